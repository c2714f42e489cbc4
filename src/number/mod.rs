//! Exact numbers: as users type them, and as the methods return them.

mod big;
mod extended;
mod lanes;
mod matrix;
mod simplex;
mod student;
mod summary;
mod typed;
mod value;

pub(crate) use big::{binomial, factorial, gcd, lcm, ln, ln_factorial, product, quotient, short_division};
pub(crate) use extended::Extended;
pub(crate) use lanes::{Complexes, DOUBLES, Doubles, LaneWork, Plain, small_ln_1p};
pub(crate) use matrix::{Cholesky, Matrix, dot};
pub(crate) use simplex::{COUNTLESS, Simplex};
pub(crate) use student::student_t;
pub(crate) use summary::{mean, median, significant};
pub use typed::Number;
pub(crate) use value::Value;

/// A reduced fraction. Each operation takes a slow gcd, so it suits inputs; results are [`Value`]s.
pub(crate) type Ratio = num_rational::BigRational;

pub(crate) fn whole(count: u64) -> Ratio {
    Ratio::from_integer(count.into())
}

/// The double nearest to `ratio`.
pub(crate) fn to_f64(ratio: &Ratio) -> f64 {
    quotient(ratio.numer(), ratio.denom())
}

/// The relative error of a figure that is good to so many `digits`.
pub(crate) fn tolerance(digits: u32) -> f64 {
    1.0 / 10u64.pow(digits) as f64
}

/// The digits to which a figure with this relative error is good, up to 15.
pub(crate) fn digits_of(relative_error: f64) -> u32 {
    (1..=15).take_while(|&digits| relative_error <= tolerance(digits)).count() as u32
}
