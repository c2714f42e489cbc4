//! Non-negative doubles that never overflow or underflow.

use super::{Ratio, quotient};
use num_traits::{ToPrimitive, Zero};
use std::f64::consts::LN_2;
use std::iter::Sum;
use std::ops::{Add, Div, Mul};

const BITS: i64 = 256;
const RADIX: f64 = f64::from_bits((1023 + 256) << 52);
const ROOT: f64 = f64::from_bits((1023 + 128) << 52);

/// `mantissa · RADIX^exponent`, with the mantissa in [1/ROOT, ROOT). So wide a range is seldom left, and
/// the operations cost little more than a double's.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Extended {
    exponent: i64,
    mantissa: f64,
}

impl Extended {
    pub const ZERO: Self = Self { exponent: i64::MIN / 4, mantissa: 0.0 };
    pub const ONE: Self = Self { exponent: 0, mantissa: 1.0 };

    /// The mantissa is at most one step out of its range.
    #[inline]
    fn new(mantissa: f64, exponent: i64) -> Self {
        if mantissa >= ROOT {
            Self { exponent: exponent + 1, mantissa: mantissa / RADIX }
        } else if mantissa >= 1.0 / ROOT {
            Self { exponent, mantissa }
        } else if mantissa > 0.0 {
            Self { exponent: exponent - 1, mantissa: mantissa * RADIX }
        } else {
            Self::ZERO
        }
    }

    pub fn count(n: u64) -> Self {
        Self::new(n as f64, 0)
    }

    pub fn exp(power: f64) -> Self {
        let exponent = (power / (BITS as f64 * LN_2)).round();
        Self::new((power - exponent * BITS as f64 * LN_2).exp(), exponent as i64)
    }

    pub fn ln(self) -> f64 {
        self.mantissa.ln() + self.exponent as f64 * BITS as f64 * LN_2
    }

    #[inline]
    pub fn to_f64(self) -> f64 {
        let step = if self.exponent < 0 { 1.0 / RADIX } else { RADIX };
        (0..self.exponent.abs().min(6)).fold(self.mantissa, |x, _| x * step)
    }
}

impl From<f64> for Extended {
    #[inline]
    fn from(x: f64) -> Self {
        let mut wide = Self::new(x, 0);
        while wide.mantissa.is_normal() && !(1.0 / ROOT..ROOT).contains(&wide.mantissa) {
            wide = Self::new(wide.mantissa, wide.exponent);
        }
        wide
    }
}

impl From<&Ratio> for Extended {
    fn from(ratio: &Ratio) -> Self {
        let top = ratio.numer();
        let bottom = ratio.denom();
        if let (Some(top), Some(bottom)) = (top.to_u32(), bottom.to_u32()) {
            return Self::new(f64::from(top) / f64::from(bottom), 0);
        }
        let exponent = if top.is_zero() { 0 } else { (top.bits() as i64 - bottom.bits() as i64) / BITS };
        let up = (-exponent).max(0) * BITS;
        let down = exponent.max(0) * BITS;
        Self::new(quotient(&(top << up), &(bottom << down)), exponent)
    }
}

impl Add for Extended {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        match self.exponent - other.exponent {
            0 => Self::new(self.mantissa + other.mantissa, self.exponent),
            1 => Self::new(self.mantissa + other.mantissa / RADIX, self.exponent),
            -1 => Self::new(self.mantissa / RADIX + other.mantissa, other.exponent),
            2.. => self,
            _ => other,
        }
    }
}

impl Mul for Extended {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for Extended {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

impl Sum for Extended {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_bigint::BigInt;

    #[test]
    fn gives_the_bits_of_doubles_within_their_range() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let [a, b] = [(); 2].map(|()| (0.5 + rng.f64()) * 2f64.powi(rng.i32(-500..500)));
            let x = Extended::from(a);
            let y = Extended::from(b);
            let found = [x + y, x * y, x / y, x + Extended::ZERO, x * Extended::ZERO].map(Extended::to_f64);
            assert_eq!(found.map(f64::to_bits), [a + b, a * b, a / b, a, 0.0].map(f64::to_bits));
            assert_eq!(x < y, a < b);
        }
    }

    #[test]
    fn reaches_far_beyond_doubles() {
        let huge = Ratio::from_integer(BigInt::from(10).pow(5000));
        let large = Extended::from(&huge);
        let small = Extended::from(&huge.recip());
        assert!(((large * small).to_f64() - 1.0).abs() < 1e-15);
        assert!((large.ln() / 10f64.ln() - 5000.0).abs() < 1e-9);
        assert!(((Extended::exp(large.ln()) / large).to_f64() - 1.0).abs() < 1e-10);
        assert!(large.to_f64().is_infinite() && small.to_f64() == 0.0);
    }
}
