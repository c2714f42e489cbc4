//! The planes of a network, and the determinants of their normals.
//!
//! Class r has the normal `e_r`, and station k has `−D_k`.

use super::basis::{Basis, ORIGIN, Ranking};
use crate::Result;
use crate::context::Context;
use crate::modular::{Field, Lanes, PRIME_CEILING, Primes, Program, Rows, Term, batches_needed};
use num_bigint::BigInt;
use num_traits::Zero;

pub(super) struct Arrangement {
    pub ranking: Ranking,
    /// By station and class.
    pub demands: Vec<Vec<BigInt>>,
    pub think_times: Vec<BigInt>,
    /// Laplace's expansion of each determinant, with the demands as its weights.
    expansion: Program,
}

/// The determinants modulo primes whose product is larger than any of them. So what is zero modulo all is zero.
pub(super) struct ExactZeros {
    batches: Vec<(Field, Vec<Lanes>)>,
    is_basis: Vec<bool>,
}

/// The batches of primes for [`ExactZeros`]. By Hadamard's bound, a determinant is at most the product of its rows'
/// lengths. A row of up to 16 entries is at most 2² times its largest, and a sum has at most 17 < 2⁵ determinants.
pub(super) fn batches_for_minors<'a>(demands: impl Iterator<Item = &'a Vec<BigInt>>, classes: usize) -> f64 {
    let mut row_bits: Vec<u64> =
        demands.map(|row| row.iter().map(BigInt::bits).max().unwrap_or(0) + 2).collect();
    row_bits.sort_unstable();
    batches_needed((row_bits.iter().rev().take(classes).sum::<u64>() + 5) as f64)
}

impl Arrangement {
    pub fn new(demands: Vec<Vec<BigInt>>, think_times: Vec<BigInt>, context: Context<'_>) -> Result<Self> {
        let classes = think_times.len();
        let ranking = Ranking::new(classes, demands.len());
        let mut rows = Rows::new(ranking.slots());
        let mut terms = Vec::new();
        for size in 1..=classes.min(demands.len()) {
            for basis in ranking.sets_of(size, classes) {
                poll(&basis, context)?;
                let plane = ranking.station_planes(&basis).next().expect("the size is at least 1");
                for r in basis.lacking().filter(|&r| !demands[plane - classes][r].is_zero()) {
                    let minor = ranking.exchange(&basis, plane, r);
                    let weight = (1 + (plane - classes) * classes + r) as u32;
                    terms.push(Term { weight, negative: !minor.negative, slot: minor.slot });
                }
                rows.weighted(basis.slot, &mut terms);
            }
            rows.barrier();
        }
        Ok(Self { ranking, demands, think_times, expansion: rows.finish() })
    }

    /// By slot.
    pub fn determinants(&self, field: &Field) -> Vec<Lanes> {
        let demands = self.demands.iter().flatten().map(|demand| field.integer(demand));
        let weights: Vec<Lanes> = [field.one()].into_iter().chain(demands).collect();
        let mut determinants = vec![Lanes::ZERO; self.ranking.slots() as usize];
        determinants[ORIGIN] = field.one();
        self.expansion.run(field, &mut determinants, &weights, &[]);
        determinants
    }

    pub fn exact_zeros(&self, context: Context<'_>) -> Result<ExactZeros> {
        let mut primes = Primes::below(PRIME_CEILING);
        let mut zeros =
            ExactZeros { batches: Vec::new(), is_basis: vec![false; self.ranking.slots() as usize] };
        for index in 0..batches_for_minors(self.demands.iter(), self.ranking.classes) as usize {
            context.check()?;
            let field = Field::new(primes.batch(index)?);
            let determinants = self.determinants(&field);
            for (is_basis, &determinant) in zeros.is_basis.iter_mut().zip(&determinants) {
                *is_basis = *is_basis || !field.is_zero(determinant);
            }
            zeros.batches.push((field, determinants));
        }
        Ok(zeros)
    }
}

impl ExactZeros {
    pub fn is_basis(&self, slot: u32) -> bool {
        self.is_basis[slot as usize]
    }

    pub fn order(&self) -> usize {
        self.is_basis.iter().filter(|&&is_basis| is_basis).count()
    }

    /// Whether this signed sum of determinants is zero.
    pub fn cancel(&self, terms: &[Term]) -> bool {
        self.batches.iter().all(|(field, determinants)| {
            field.is_zero(terms.iter().fold(Lanes::ZERO, |sum, term| {
                let determinant = determinants[term.slot as usize];
                field.add(sum, if term.negative { -determinant } else { determinant })
            }))
        })
    }
}

/// Looks for a cancellation now and then, in a loop over the bases.
pub(super) fn poll(basis: &Basis, context: Context<'_>) -> Result<()> {
    if basis.slot.is_multiple_of(1024) { context.check() } else { Ok(()) }
}
