//! Exact numbers: as users type them, and as the methods return them.

mod big;
mod extended;
mod simplex;
mod typed;
mod value;

pub(crate) use big::{binomial, factorial, gcd, lcm, ln, ln_factorial, product, quotient, short_division};
pub(crate) use extended::Extended;
pub(crate) use simplex::{COUNTLESS, Simplex};
pub use typed::Number;
pub(crate) use value::Value;

/// A reduced fraction. Each operation takes a slow gcd, so it suits inputs; results are [`Value`]s.
pub(crate) type Ratio = num_rational::BigRational;

/// The double nearest to `ratio`.
pub(crate) fn to_f64(ratio: &Ratio) -> f64 {
    quotient(ratio.numer(), ratio.denom())
}
