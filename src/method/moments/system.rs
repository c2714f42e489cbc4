//! The linear system A·x = B·v that adds one job of a class: v is the basis before, and x after.

use num_bigint::BigInt;
use num_traits::{One, Zero};

#[derive(Clone)]
pub(crate) struct Term {
    pub column: usize,
    pub factor: BigInt,
}

/// One row of A and B, without its zeros.
#[derive(Default)]
pub(crate) struct Equation {
    /// By ascending column.
    pub left: Vec<Term>,
    pub right: Vec<Term>,
    /// Whether the left side is times the class's jobs so far. Nothing else changes from step to step.
    pub times_jobs: bool,
}

/// Where an entry of the next class's first basis comes from.
pub(crate) struct Source {
    /// How many steps before this class's last.
    pub age: usize,
    pub column: usize,
}

pub(crate) struct System {
    pub unknowns: usize,
    /// They are consistent, and may be more than the unknowns. Those `times_jobs` come first.
    pub equations: Vec<Equation>,
    /// After the last class, these are the constants that `ScaledNetwork::answer` takes.
    pub carried: Vec<Source>,
}

impl Equation {
    /// The start of the current class's population constraint.
    pub fn jobs_times(column: usize) -> Self {
        Self { left: vec![Term { column, factor: BigInt::one() }], right: Vec::new(), times_jobs: true }
    }

    /// A column of `None` stands for a constant with a negative population, which is 0.
    pub fn add_left(&mut self, column: impl Into<Option<usize>>, factor: BigInt) {
        if let Some(term) = term(column.into(), factor) {
            self.left.insert(self.left.partition_point(|other| other.column < term.column), term);
        }
    }

    pub fn add_right(&mut self, column: impl Into<Option<usize>>, factor: BigInt) {
        self.right.extend(term(column.into(), factor));
    }
}

fn term(column: Option<usize>, factor: BigInt) -> Option<Term> {
    column.filter(|_| !factor.is_zero()).map(|column| Term { column, factor })
}

pub(crate) fn dot(terms: &[Term], values: &[BigInt]) -> BigInt {
    terms.iter().map(|term| &values[term.column] * &term.factor).sum()
}
