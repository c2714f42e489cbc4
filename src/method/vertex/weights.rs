//! The factors that a compiled step refers to by index, since their values change with each use and each prime.

use crate::modular::Term;

// A step's weights, after `ONE`. Each is over n + e, where e is 0 or, in a knot, an eigenvalue.
pub(super) const ONE_OVER: u32 = 1;
pub(super) const EIGENVALUE_OVER: u32 = 2;
pub(super) const NEW_POWER_OVER: u32 = 3;
/// The powers follow, from here on.
pub(super) const POWERS_OVER: u32 = 4;

/// A plane's jobs so far, or its copies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Power {
    Fixed(u64),
    /// That of this plane, which changes between uses of the step.
    Of(usize),
}

pub(super) fn negated(term: Term) -> Term {
    Term { negative: !term.negative, ..term }
}
