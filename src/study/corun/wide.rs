//! Doubles with a wider exponent. The terms of the constant span thousands of orders of magnitude.

use std::ops::Mul;

/// The positive number `mantissa` × 2^`exponent`, with the mantissa from 1 to 2.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wide {
    mantissa: f64,
    exponent: i64,
}

const BIAS: i64 = 1023;
const FRACTION_BITS: u32 = 52;

/// 2^`exponent`, or 0 where that is below the normal doubles.
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + BIAS).clamp(0, 2 * BIAS) as u64) << FRACTION_BITS)
}

impl Wide {
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    /// `value` × 2^`exponent`, for a positive, normal `value`.
    fn new(value: f64, exponent: i64) -> Self {
        let own = (value.to_bits() >> FRACTION_BITS) as i64 - BIAS;
        Self { mantissa: value * power_of_two(-own), exponent: exponent + own }
    }

    /// `self / whole`, as a double.
    pub fn over(self, whole: Self) -> f64 {
        self.mantissa / whole.mantissa * power_of_two(self.exponent - whole.exponent)
    }

    /// The sum of the products of `pairs`, of which there is at least one.
    pub fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let top = pairs.clone().fold(i64::MIN, |top, (a, b)| top.max(a.exponent + b.exponent));
        let terms = pairs.map(|(a, b)| a.mantissa * b.mantissa * power_of_two(a.exponent + b.exponent - top));
        Self::new(terms.sum(), top)
    }
}

impl Mul<f64> for Wide {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::new(self.mantissa * factor, self.exponent)
    }
}

impl Mul for Wide {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}
