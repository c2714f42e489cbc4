//! The serial solver of Makaronidis and Casale: Gaussian elimination in rationals, afresh at every step.
//!
//! It is the base of their speedups. It takes the same rows and pivots as the residual systems of
//! `mom-modular`, and like them touches only the entries that are not zero.

use super::fraction::Fraction;
use crate::context::Context;
use crate::method::moments::elimination::Row;
use crate::method::moments::plan::Stage;
use crate::method::moments::recursion::{Phases, Solver, timed};
use crate::method::moments::system::dot;
use crate::{Error, Result};
use num_bigint::BigInt;

pub(super) struct Rational<'a>(pub Context<'a>);

struct Entry {
    column: usize,
    value: Fraction,
}

/// A row of the triangular system.
struct Reduced {
    pivot_column: usize,
    inverse_pivot: Fraction,
    rest: Vec<Entry>,
    side: Fraction,
}

impl Solver for Rational<'_> {
    fn solve(
        &mut self,
        stage: &Stage,
        jobs: u64,
        right: Vec<BigInt>,
        phases: &mut Phases,
    ) -> Result<Vec<BigInt>> {
        timed(&mut phases.systems, || solve(&stage.rows, jobs, right, self.0))
    }
}

fn solve(rows: &[Row], jobs: u64, right: Vec<BigInt>, context: Context<'_>) -> Result<Vec<BigInt>> {
    let mut solution = vec![BigInt::ZERO; rows.len()];
    let mut reduced = Vec::with_capacity(rows.len());
    for (index, (row, side)) in rows.iter().zip(right).enumerate() {
        if index % 64 == 63 {
            context.check()?;
        }
        let side = side - dot(&row.known, &solution);
        reduced.push(reduce(row, jobs, side.into(), &reduced));
        for &solved in &row.solves {
            solution[reduced[solved].pivot_column] = back_substitute(&reduced[solved], &solution)?;
        }
    }
    Ok(solution)
}

fn reduce(row: &Row, jobs: u64, mut side: Fraction, earlier: &[Reduced]) -> Reduced {
    let scale = if row.equation.times_jobs { jobs } else { 1 };
    let terms = row.equation.left.iter();
    let mut entries: Vec<Entry> =
        terms.map(|term| Entry { column: term.column, value: (&term.factor * scale).into() }).collect();
    for reduction in &row.reductions {
        let other = &earlier[reduction.by];
        let multiple = take(&mut entries, other.pivot_column).times(&other.inverse_pivot);
        for above in &other.rest {
            entry(&mut entries, above.column).subtract(&multiple.times(&above.value));
        }
        side.subtract(&multiple.times(&other.side));
    }
    entries.retain(|entry| !entry.value.is_zero());
    let inverse_pivot = take(&mut entries, row.pivot.column).reciprocal();
    Reduced { pivot_column: row.pivot.column, inverse_pivot, rest: entries, side }
}

fn back_substitute(row: &Reduced, solution: &[BigInt]) -> Result<BigInt> {
    let mut side = row.side.clone();
    for entry in &row.rest {
        side.subtract(&entry.value.times(&solution[entry.column].clone().into()));
    }
    let unknown = side.times(&row.inverse_pivot).into_integer();
    unknown.ok_or_else(|| Error::internal("a scaled normalizing constant is not an integer"))
}

/// The entry in `column`, which is filled in with a zero if there is none.
fn entry(entries: &mut Vec<Entry>, column: usize) -> &mut Fraction {
    let at = entries.partition_point(|entry| entry.column < column);
    if entries.get(at).is_none_or(|entry| entry.column != column) {
        entries.insert(at, Entry { column, value: BigInt::ZERO.into() });
    }
    &mut entries[at].value
}

fn take(entries: &mut Vec<Entry>, column: usize) -> Fraction {
    let at = entries.binary_search_by_key(&column, |entry| entry.column);
    entries.remove(at.expect("the elimination in integers met the same entry")).value
}
