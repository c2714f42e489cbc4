//! The eigenvalues of the matrix Ω of a local system; see `degenerate`.
//!
//! Each is the sum of the powers of some planes through the vertex. So they are found by trying such sums as roots
//! of Ω's minimal polynomial. That comes from the sequence v, Ωv, Ω²v, … for a random v, modulo the prime 2^61 − 1.
//! A power that changes between uses of the step is given a random value, and the result names its plane instead.
//! With a chance near 2^−50 the random values hide a root. The result would then fail the check by the witness prime.

use super::step_weights::Power;
use crate::context::Context;
use crate::modular::Term;
use crate::{Error, Result};
use std::collections::{BTreeMap, BTreeSet};

const PRIME: u64 = (1 << 61) - 1;

/// With more sums than this to try, those that are no root so far are dropped.
const MOST_CANDIDATES: usize = 4096;

/// `fixed` plus the powers of `planes`.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Eigenvalue {
    fixed: u64,
    planes: Vec<usize>,
}

impl Eigenvalue {
    pub fn at(&self, powers: &[u64]) -> u64 {
        self.fixed + self.planes.iter().map(|&plane| powers[plane]).sum::<u64>()
    }
}

/// Ω = F·L, by the rows of L and of F. The weight of a feedback term is the index of its plane.
pub(super) struct Operator {
    pub dependents: Vec<Vec<Term>>,
    pub feedback: Vec<Vec<Term>>,
}

impl Operator {
    /// The roots of the minimal polynomial, repeated ones included.
    pub fn eigenvalues(&self, powers: &[Power], context: Context<'_>) -> Result<Vec<Eigenvalue>> {
        let planes: BTreeSet<usize> =
            self.feedback.iter().flatten().map(|term| term.weight as usize).collect();
        let mut rng = fastrand::Rng::with_seed(61);
        let mut values = vec![0; powers.len()];
        let mut candidates = BTreeMap::from([(0, Eigenvalue::default())]);
        for plane in planes {
            if candidates.len() > MOST_CANDIDATES {
                candidates = roots(self.minimal_polynomial(&values, &mut rng, context)?, &candidates)?
                    .into_iter()
                    .collect();
            }
            values[plane] = if let Power::Fixed(power) = powers[plane] { power } else { rng.u64(..PRIME) };
            for (value, mut sum) in candidates.clone() {
                match powers[plane] {
                    Power::Fixed(power) => sum.fixed += power,
                    Power::Of(_) => sum.planes.push(plane),
                }
                candidates.insert(add(value, values[plane]), sum);
            }
        }
        let roots = roots(self.minimal_polynomial(&values, &mut rng, context)?, &candidates)?;
        Ok(roots.into_iter().map(|(_, eigenvalue)| eigenvalue).collect())
    }

    fn apply(&self, x: &[u64], values: &[u64]) -> Vec<u64> {
        let signed = |term: &Term, of: &[u64]| {
            if term.negative { neg(of[term.slot as usize]) } else { of[term.slot as usize] }
        };
        let y: Vec<u64> =
            self.dependents.iter().map(|terms| terms.iter().map(|t| signed(t, x)).fold(0, add)).collect();
        let weighted = |term: &Term| mul(signed(term, &y), values[term.weight as usize]);
        self.feedback.iter().map(|terms| terms.iter().map(weighted).fold(0, add)).collect()
    }

    /// From the constant term up, and up to a factor: the first dependence among v, Ωv, Ω²v, ….
    fn minimal_polynomial(
        &self,
        values: &[u64],
        rng: &mut fastrand::Rng,
        context: Context<'_>,
    ) -> Result<Vec<u64>> {
        let size = self.feedback.len();
        // Each row is p(Ω)v followed by the coefficients of p, and is zero at the earlier rows' pivots.
        let mut row: Vec<u64> = (0..size).map(|_| rng.u64(..PRIME)).chain([1]).collect();
        let mut echelon: Vec<(usize, Vec<u64>)> = Vec::new();
        while let Some(pivot) = row[..size].iter().position(|&x| x != 0) {
            context.check()?;
            let next = [&self.apply(&row[..size], values), &[0][..], &row[size..]].concat();
            echelon.push((pivot, std::mem::replace(&mut row, next)));
            for (pivot, earlier) in &echelon {
                let keep = earlier[*pivot];
                let remove = neg(row[*pivot]);
                for (index, x) in row.iter_mut().enumerate() {
                    *x = add(mul(*x, keep), earlier.get(index).map_or(0, |&y| mul(y, remove)));
                }
            }
        }
        Ok(row.split_off(size))
    }
}

fn roots(mut polynomial: Vec<u64>, candidates: &BTreeMap<u64, Eigenvalue>) -> Result<Vec<(u64, Eigenvalue)>> {
    let mut found = Vec::new();
    for (&value, candidate) in candidates {
        while polynomial.iter().rev().fold(0, |sum, &coefficient| add(mul(sum, value), coefficient)) == 0 {
            for i in (1..polynomial.len()).rev() {
                polynomial[i - 1] = add(polynomial[i - 1], mul(polynomial[i], value));
            }
            polynomial.remove(0);
            found.push((value, candidate.clone()));
        }
    }
    if polynomial.len() == 1 { Ok(found) } else { Err(Error::internal("an eigenvalue is no sum of powers")) }
}

fn add(a: u64, b: u64) -> u64 {
    if a + b >= PRIME { a + b - PRIME } else { a + b }
}

fn neg(a: u64) -> u64 {
    if a == 0 { 0 } else { PRIME - a }
}

fn mul(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    add(product as u64 & PRIME, (product >> 61) as u64)
}
