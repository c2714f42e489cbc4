//! The Chinese remainder theorem: `x = Σ (x_i·c_i mod p_i)·P/p_i mod P`, with `c_i = (P/p_i)^−1 mod p_i`.

use super::{Batch, Field, LANES, Lanes, Wide, vectorized};
use crate::context::Context;
use crate::number::short_division;
use crate::{Error, Result};
use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// 4,096 products of a remainder and such a digit add up within 63 bits.
const DIGIT_BITS: usize = 24;
const DIGIT_BYTES: usize = DIGIT_BITS / 8;

/// A leaf of n primes has about n² digits. The leaves are as large as keeps them all in the cache,
/// so none has more than 512 primes.
const TABLE_DIGITS: usize = 1 << 18;
const SMALLEST_LEAF: usize = 32;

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
    let mut sources = Vec::new();
    let mut held = 0.0;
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
    leaves: Vec<Leaf>,
    /// The products of the leaves, of pairs of leaves, and so on up to P.
    levels: Vec<Vec<BigUint>>,
}

impl Tree {
    fn new(sources: &[Source<'_>], context: Context<'_>) -> Result<Self> {
        let primes: Vec<u32> = sources.iter().map(|source| source.prime).collect();
        let inverses = context.map(primes.chunks(LANES), |own| Ok(cofactor_inverses(own, &primes)))?.concat();
        let count = primes.len().div_ceil((TABLE_DIGITS / primes.len()).max(SMALLEST_LEAF));
        let groups = primes.chunks(primes.len().div_ceil(count));
        let mut levels: Vec<Vec<BigUint>> = vec![groups.clone().map(|own| own.iter().product()).collect()];
        let leaves = groups.zip(&levels[0]).map(|(own, product)| Leaf::new(own, product)).collect();
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            levels.push(level.chunks(2).map(|pair| pair.iter().product()).collect());
        }
        Ok(Self { inverses, leaves, levels })
    }

    fn combine(&self, sources: &[Source<'_>], output: usize) -> BigUint {
        let mut shares = sources.iter().zip(&self.inverses).map(|(source, &inverse)| {
            (source.remainder(output) * u64::from(inverse) % u64::from(source.prime)) as i32
        });
        let mut sums: Vec<BigUint> = self.leaves.iter().map(|leaf| leaf.sum(&mut shares)).collect();
        let (top, below) = self.levels.split_last().expect("a tree has a level");
        for level in below {
            let joined = sums.chunks(2).zip(level.chunks(2)).map(|pair| match pair {
                ([left, right], [left_product, right_product]) => left * right_product + right * left_product,
                (alone, _) => alone[0].clone(),
            });
            sums = joined.collect();
        }
        // The sum is less than P times the number of primes.
        let (_, remainder) = short_division(&sums[0], &top[0]);
        remainder
    }
}

/// Some primes, each with the product of the others. Its sums are made in lanes, and hardly allocate.
struct Leaf {
    primes: usize,
    /// The digits of those products: by block of 16 digits, and then by prime.
    cofactors: Vec<Lanes>,
}

impl Leaf {
    fn new(primes: &[u32], product: &BigUint) -> Self {
        let digit = |bytes: &[u8]| bytes.iter().rev().fold(0, |high, &byte| high << 8 | u64::from(byte));
        let digits: Vec<u64> = product.to_bytes_le().chunks(DIGIT_BYTES).map(digit).collect();
        // A sum is less than the product times the primes, so one more digit holds it.
        let mut cofactors = vec![Lanes::ZERO; (digits.len() + 1).div_ceil(LANES) * primes.len()];
        for (index, &prime) in primes.iter().enumerate() {
            let mut rest = 0;
            for (place, &digit) in digits.iter().enumerate().rev() {
                let dividend = rest << DIGIT_BITS | digit;
                let quotient = dividend / u64::from(prime);
                rest = dividend - quotient * u64::from(prime);
                cofactors[place / LANES * primes.len() + index].0[place % LANES] = quotient as i32;
            }
        }
        Self { primes: primes.len(), cofactors }
    }

    /// Σ share·cofactor, with the next of `shares`.
    fn sum(&self, shares: &mut dyn Iterator<Item = i32>) -> BigUint {
        let mut factors = Vec::with_capacity(self.primes);
        factors.extend(shares.take(self.primes).map(|share| Lanes([share; LANES])));
        let mut bytes = Vec::with_capacity(self.cofactors.len() / self.primes * LANES * DIGIT_BYTES);
        let mut carry = 0;
        for block in self.cofactors.chunks(self.primes) {
            for column in columns(&factors, block) {
                carry += column;
                bytes.extend_from_slice(&carry.to_le_bytes()[..DIGIT_BYTES]);
                carry >>= DIGIT_BITS;
            }
        }
        BigUint::from_bytes_le(&bytes)
    }
}

#[allow(clippy::inline_always, reason = "code is only vectorized where it is inlined")]
fn columns(factors: &[Lanes], digits: &[Lanes]) -> [i64; LANES] {
    vectorized(
        #[inline(always)]
        || {
            let mut sum = Wide::ZERO;
            for index in 0..factors.len().min(digits.len()) {
                sum.add_product(factors[index], digits[index]);
            }
            sum.integers()
        },
    )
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
        for (ceiling, power) in [
            (1000, 1),
            (1000, 300),
            (PRIME_CEILING, 540),
            (PRIME_CEILING, 8600),
            (PRIME_CEILING, 9000),
            (PRIME_CEILING, 200_000),
        ] {
            let long = BigUint::from(3u32).pow(power);
            let bits = long.bits() as f64;
            let echo = Echo(vec![0u32.into(), 1u32.into(), long]);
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
