//! Sparse Gaussian elimination in integers, once for all steps of a class.
//!
//! The equations come one at a time. Unknowns that are solved by then go to the right side; the other
//! pivots' columns are eliminated; an equation that vanishes was dependent, and is dropped. So the rank is
//! found exactly, and a block-triangular system fills in only inside its blocks.
//!
//! Rows are divided by their greatest common divisor, which keeps the entries below the minors of A. Since
//! the solution is in integers, the right sides divide too, and no fraction ever arises.

use super::system::{Equation, System, Term, dot};
use crate::context::Context;
use crate::number::gcd;
use crate::{Error, Result};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

/// An independent equation, and what elimination made of it.
pub(crate) struct Row {
    pub equation: Equation,
    /// The terms whose unknowns are solved before this row's turn. They have left the equation.
    pub known: Vec<Term>,
    pub reductions: Vec<Reduction>,
    pub pivot: Term,
    pub rest: Vec<Term>,
    /// The rows to back-substitute once this one is reduced, in order.
    pub solves: Vec<usize>,
}

/// row ← (keep·row − take·rows[by]) / divisor.
pub(crate) struct Reduction {
    pub by: usize,
    keep: BigInt,
    take: BigInt,
    divisor: BigInt,
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Free,
    PivotOf(usize),
    Solved,
}

/// As many rows as unknowns, or `None` if the system lacks full column rank.
pub(crate) fn eliminate(system: System, context: Context<'_>) -> Result<Option<Vec<Row>>> {
    let Some(mut spare) = system.equations.len().checked_sub(system.unknowns) else { return Ok(None) };
    let mut columns = vec![Column::Free; system.unknowns];
    let mut rows: Vec<Row> = Vec::new();
    let mut unsolved = Vec::new();
    for equation in system.equations {
        let Some(row) = reduce(equation, &rows, &columns, context)? else {
            if spare == 0 {
                return Ok(None);
            }
            spare -= 1;
            continue;
        };
        let is_solved =
            |row: &Row, columns: &[Column]| row.rest.iter().all(|t| columns[t.column] == Column::Solved);
        let last = rows.len();
        columns[row.pivot.column] = Column::PivotOf(last);
        unsolved.push(last);
        rows.push(row);
        if is_solved(&rows[last], &columns) {
            // A row holds no pivot of an earlier one, so one pass backwards finds all that follow.
            for &index in unsolved.iter().rev() {
                if is_solved(&rows[index], &columns) {
                    columns[rows[index].pivot.column] = Column::Solved;
                    rows[last].solves.push(index);
                }
            }
            unsolved.retain(|&index| columns[rows[index].pivot.column] != Column::Solved);
        }
    }
    Ok(Some(rows))
}

/// `None` if the equation follows from the `rows` before it.
fn reduce(
    mut equation: Equation,
    rows: &[Row],
    columns: &[Column],
    context: Context<'_>,
) -> Result<Option<Row>> {
    let known = equation.left.extract_if(.., |term| columns[term.column] == Column::Solved).collect();
    let mut entries = equation.left.clone();
    let mut reductions = Vec::new();
    let pivot_row = |(at, term): (usize, &Term)| match columns[term.column] {
        Column::PivotOf(row) => Some((at, row)),
        _ => None,
    };
    while let Some((at, by)) = entries.iter().enumerate().find_map(pivot_row) {
        context.check()?;
        let eliminated = entries.remove(at).factor;
        reductions.push(subtract(&mut entries, &eliminated, by, &rows[by]));
    }
    let Some(at) = entries.iter().position(|term| columns[term.column] == Column::Free) else {
        return Ok(None);
    };
    let pivot = entries.remove(at);
    Ok(Some(Row { equation, known, reductions, pivot, rest: entries, solves: Vec::new() }))
}

fn subtract(entries: &mut Vec<Term>, eliminated: &BigInt, by: usize, other: &Row) -> Reduction {
    let common = gcd(eliminated, &other.pivot.factor);
    let keep = &other.pivot.factor / &common;
    let take = eliminated / common;
    if !keep.is_one() {
        for entry in &mut *entries {
            entry.factor *= &keep;
        }
    }
    for Term { column, factor } in &other.rest {
        match entries.binary_search_by_key(column, |entry| entry.column) {
            Ok(at) => entries[at].factor -= &take * factor,
            Err(at) => entries.insert(at, Term { column: *column, factor: -(&take * factor) }),
        }
    }
    entries.retain(|entry| !entry.factor.is_zero());
    let mut divisor = BigInt::zero();
    for entry in &*entries {
        if !divisor.is_one() {
            divisor = gcd(&entry.factor, &divisor);
        }
    }
    if !divisor.is_one() {
        for entry in entries {
            entry.factor /= &divisor;
        }
    }
    Reduction { by, keep, take, divisor }
}

/// Takes the `right` sides, one for each row, through the recorded elimination.
pub(crate) fn substitute(
    rows: &[Row],
    jobs: u64,
    mut right: Vec<BigInt>,
    context: Context<'_>,
) -> Result<Vec<BigInt>> {
    let mut solution = vec![BigInt::zero(); rows.len()];
    for (index, row) in rows.iter().enumerate() {
        if index % 64 == 63 {
            context.check()?;
        }
        let mut side = std::mem::take(&mut right[index]) - dot(&row.known, &solution);
        if row.equation.times_jobs {
            side = divide_exactly(side, &jobs.into())?;
        }
        for Reduction { by, keep, take, divisor } in &row.reductions {
            side = divide_exactly(side * keep - &right[*by] * take, divisor)?;
        }
        right[index] = side;
        for &solved in &row.solves {
            let Row { pivot, rest, .. } = &rows[solved];
            let side = std::mem::take(&mut right[solved]) - dot(rest, &solution);
            solution[pivot.column] = divide_exactly(side, &pivot.factor)?;
        }
    }
    Ok(solution)
}

pub(crate) fn divide_exactly(dividend: BigInt, divisor: &BigInt) -> Result<BigInt> {
    if divisor.is_one() {
        return Ok(dividend);
    }
    match dividend.div_rem(divisor) {
        (quotient, remainder) if remainder.is_zero() => Ok(quotient),
        _ => Err(Error::internal("a scaled normalizing constant is not an integer")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Ratio;

    fn dense_rank(matrix: &[Vec<i64>]) -> usize {
        let mut rows: Vec<Vec<Ratio>> =
            matrix.iter().map(|row| row.iter().map(|&x| Ratio::from_integer(x.into())).collect()).collect();
        let mut rank = 0;
        for column in 0..matrix[0].len() {
            let Some(found) = rows.iter().position(|row| !row[column].is_zero()) else { continue };
            let pivot = rows.swap_remove(found);
            for row in &mut rows {
                let times = &row[column] / &pivot[column];
                row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= &times * above);
            }
            rank += 1;
        }
        rank
    }

    #[test]
    fn it_solves_exactly_the_systems_of_full_column_rank() {
        let mut rng = fastrand::Rng::with_seed(1);
        let context = Context::new(&(), Some(1));
        let mut regular = 0;
        for _ in 0..2000 {
            let unknowns = rng.usize(1..8);
            let matrix: Vec<Vec<i64>> = (0..unknowns + rng.usize(..3))
                .map(|_| (0..unknowns).map(|_| [0, 0, 0, 0, 1, -2, 3][rng.usize(..7)]).collect())
                .collect();
            let equation = |row: &Vec<i64>| {
                let mut equation = Equation::default();
                for (column, &factor) in row.iter().enumerate() {
                    equation.add_left(column, factor.into());
                    equation.add_right(column, factor.into());
                }
                equation
            };
            let system =
                System { unknowns, equations: matrix.iter().map(equation).collect(), carried: Vec::new() };
            let rows = eliminate(system, context).unwrap();
            assert_eq!(rows.is_some(), dense_rank(&matrix) == unknowns, "{matrix:?}");
            if let Some(rows) = rows {
                let solution: Vec<BigInt> = (0..unknowns).map(|_| rng.i64(..).into()).collect();
                let right = rows.iter().map(|row| dot(&row.equation.right, &solution)).collect();
                assert_eq!(substitute(&rows, 1, right, context).unwrap(), solution);
                regular += 1;
            }
        }
        assert!((500..1500).contains(&regular), "{regular}");
    }
}
