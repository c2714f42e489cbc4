//! The Chinese remainder theorem: `x = Σ (x_i·c_i mod p_i)·P/p_i mod P`, with `c_i = (P/p_i)^−1 mod p_i`.

use super::{Batch, Field, LANES, Lanes};
use crate::context::Context;
use crate::{Error, Result};
use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

/// Primes to a leaf of the product tree: 32 products of 27 by 32 bits add up within 64 bits.
const LEAF: usize = 32;

#[derive(Clone, Copy)]
struct Source<'a> {
    prime: u32,
    remainders: &'a [[u32; LANES]],
    lane: usize,
}

impl Source<'_> {
    fn remainder(self, output: usize) -> u64 {
        self.remainders[output][self.lane].into()
    }
}

/// The integers, each below 2^`bits`, that have these remainders, and the number of primes used.
/// The first lucky prime is kept back as a witness, and must agree with each of them.
pub(crate) fn reconstruct(
    batches: &[Batch],
    bits: f64,
    context: Context<'_>,
) -> Result<(Vec<BigUint>, usize)> {
    if batches.iter().any(|batch| batch.remainders.len() != batches[0].remainders.len()) {
        return Err(Error::internal("the batches differ in their number of outputs"));
    }
    let mut lucky = batches
        .iter()
        .flat_map(|Batch { primes, remainders, .. }| {
            primes.iter().enumerate().map(move |(lane, &prime)| Source { prime, remainders, lane })
        })
        .filter(|source| source.prime != 0);
    let too_few = || Error::internal("too few lucky primes");
    let witness = lucky.next().ok_or_else(too_few)?;
    let (mut sources, mut held) = (Vec::new(), 0.0);
    while held <= bits {
        let source = lucky.next().ok_or_else(too_few)?;
        held += f64::from(source.prime).log2();
        sources.push(source);
    }
    let tree = Tree::new(&sources, context)?;
    let integers = context.map(0..witness.remainders.len(), |output| {
        let integer = tree.combine(&sources, output);
        if (&integer % witness.prime).to_u64() != Some(witness.remainder(output)) {
            return Err(Error::internal("the witness prime disagrees with a reconstructed value"));
        }
        Ok(integer)
    })?;
    Ok((integers, sources.len() + 1))
}

struct Tree {
    /// `c_i`.
    inverses: Vec<u32>,
    /// The 32-bit digits of the product of the other primes in each prime's leaf.
    cofactors: Vec<Vec<u32>>,
    /// The products of the leaves, of pairs of leaves, and so on up to P.
    levels: Vec<Vec<BigUint>>,
}

impl Tree {
    fn new(sources: &[Source<'_>], context: Context<'_>) -> Result<Self> {
        let primes: Vec<u32> = sources.iter().map(|source| source.prime).collect();
        let inverses = context.map(primes.chunks(LANES), |own| Ok(cofactor_inverses(own, &primes)))?.concat();
        let mut levels: Vec<Vec<BigUint>> =
            vec![primes.chunks(LEAF).map(|leaf| leaf.iter().product()).collect()];
        let cofactors =
            primes.iter().enumerate().map(|(i, p)| (&levels[0][i / LEAF] / p).to_u32_digits()).collect();
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            levels.push(level.chunks(2).map(|pair| pair.iter().product()).collect());
        }
        Ok(Self { inverses, cofactors, levels })
    }

    fn combine(&self, sources: &[Source<'_>], output: usize) -> BigUint {
        let leaves = sources.chunks(LEAF).zip(self.inverses.chunks(LEAF)).zip(self.cofactors.chunks(LEAF));
        let mut sums: Vec<BigUint> = leaves
            .map(|((sources, inverses), cofactors)| {
                let mut columns = [0u64; LEAF];
                for ((source, &inverse), cofactor) in sources.iter().zip(inverses).zip(cofactors) {
                    let share =
                        (source.remainder(output) * u64::from(inverse) % u64::from(source.prime)) as u32;
                    for (column, &digit) in columns.iter_mut().zip(cofactor) {
                        *column += u64::from(share) * u64::from(digit);
                    }
                }
                carried(columns)
            })
            .collect();
        let mut whole = &BigUint::one();
        for level in &self.levels {
            let joined = sums.chunks(2).zip(level.chunks(2)).map(|pair| match pair {
                ([left, right], [left_product, right_product]) => left * right_product + right * left_product,
                (alone, _) => alone[0].clone(),
            });
            (sums, whole) = (joined.collect(), &level[0]);
        }
        &sums[0] % whole
    }
}

fn carried(columns: [u64; LEAF]) -> BigUint {
    let mut carry = 0;
    BigUint::from_slice(&columns.map(|column| {
        let low = (column & 0xffff_ffff) + (carry & 0xffff_ffff);
        carry = (carry >> 32) + (column >> 32) + (low >> 32);
        low as u32
    }))
}

/// `c_i` for up to 16 primes. In lanes, the quadratic product is quicker than a remainder tree.
fn cofactor_inverses(own: &[u32], all: &[u32]) -> Vec<u32> {
    let primes: [u32; LANES] = std::array::from_fn(|lane| own[lane % own.len()]);
    let field = Field::new(primes);
    // Each factor goes in as a plain integer, which stands for itself over 2^32.
    let factors = all.iter().map(|&other| Lanes(primes.map(|p| if p == other { 1 } else { other as i32 })));
    let start = field.power(field.count(1 << 32), all.len() as u64);
    let product = factors.fold(start, |product, factor| field.times(product, factor));
    field.remainders(field.invert(product))[..own.len()].to_vec()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::context::Meter;
    use crate::modular::{Kernel, PRIME_CEILING, Primes, run};
    use num_bigint::BigInt;

    /// Gives its integers back after dividing by 991·997, to which those primes are unlucky.
    struct Echo(Vec<BigUint>);

    impl Kernel for Echo {
        fn work(&self) -> f64 {
            1.0
        }

        fn residues(&self, field: &Field, _: &Meter<'_>) -> Result<Vec<Lanes>> {
            let inverse = field.invert(field.count(991 * 997));
            Ok(self
                .0
                .iter()
                .map(|n| field.times(field.integer(&BigInt::from(n * 991u32 * 997u32)), inverse))
                .collect())
        }
    }

    #[test]
    fn integers_come_back_whole() {
        let context = Context::new(&(), None);
        for (ceiling, power) in [(1000, 1), (1000, 300), (PRIME_CEILING, 540), (PRIME_CEILING, 9000)] {
            let long = BigUint::from(3u32).pow(power);
            let (bits, echo) = (long.bits() as f64, Echo(vec![0u32.into(), 1u32.into(), long]));
            let batches = run(&echo, bits, Primes::below(ceiling), context).unwrap();
            assert_eq!(reconstruct(&batches, bits, context).unwrap().0, echo.0);
        }
    }

    #[test]
    fn the_witness_catches_a_bound_that_is_too_low() {
        let context = Context::new(&(), None);
        let batches =
            run(&Echo(vec![BigUint::from(3u32).pow(500)]), 100.0, Primes::below(PRIME_CEILING), context);
        assert!(reconstruct(&batches.unwrap(), 100.0, context).unwrap_err().message.contains("witness"));
    }
}
