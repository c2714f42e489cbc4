//! The factors that a compiled step refers to by index, since their values change with each use and each prime.

use crate::modular::Term;

// With n the new power, and e an eigenvalue in a round of a local system and else 0, these follow `ONE`.
/// 1 / (n + e).
pub(super) const ONE_OVER: u32 = 1;
/// e / (n + e).
pub(super) const EIGENVALUE_OVER: u32 = 2;
/// n / (n + e).
pub(super) const NEW_POWER_OVER: u32 = 3;
/// a / (n + e) for each of the step's different powers a, from here on.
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
