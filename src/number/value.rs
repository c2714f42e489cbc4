//! A result on its way to being rounded.

use super::{Ratio, gcd, lcm, ln, quotient};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use std::iter::Sum;
use std::ops::{Add, Div, Mul, Sub};

/// An exact fraction or a double, so that measures are derived in one way from every method.
/// A double among the operands makes the result a double.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    /// A numerator and a positive denominator, not reduced: a gcd would cost more than all else.
    Exact(BigInt, BigInt),
    Float(f64),
}

impl Value {
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Exact(top, bottom) => quotient(top, bottom),
            Self::Float(x) => *x,
        }
    }

    /// `self / whole`, rounded once.
    pub fn over(&self, whole: &Self) -> f64 {
        match (self, whole) {
            (Self::Exact(a, b), Self::Exact(c, d)) if b == d && c.is_positive() => quotient(a, c),
            _ => (self / whole).to_f64(),
        }
    }

    /// The sum of `terms` over `whole`, rounded once.
    ///
    /// The exact sum of many fractions has a denominator as long as all of theirs. So each is first cut to a fixed
    /// number of bits, which brackets the sum, and nearly always decides how it rounds.
    pub fn sum_over(terms: &[Self], whole: &Self) -> f64 {
        const FEW: usize = 32;
        const BITS: u64 = 160;
        let exact = || terms.iter().cloned().sum::<Self>().over(whole);
        let fractions = terms.iter().filter(|term| !term.is_zero()).map(|term| match term {
            Self::Exact(top, bottom) => Some((top, bottom)),
            Self::Float(_) => None,
        });
        let Some(fractions) = fractions.collect::<Option<Vec<_>>>().filter(|all| all.len() > FEW) else {
            return exact();
        };
        let shifts = fractions.iter().map(|(top, bottom)| (bottom.bits() + BITS).saturating_sub(top.bits()));
        let shift = shifts.min().unwrap_or(0);
        let cut: BigInt = fractions.iter().map(|&(top, bottom)| (top << shift) / bottom).sum();
        let rounded = |sum: BigInt| Self::Exact(sum, BigInt::one() << shift).over(whole);
        let [low, high] = [&cut - terms.len(), &cut + terms.len()].map(rounded);
        if low < high { exact() } else { low }
    }

    pub fn is_zero(&self) -> bool {
        match self {
            Self::Exact(top, _) => top.is_zero(),
            Self::Float(x) => *x == 0.0,
        }
    }

    pub fn ln(&self) -> f64 {
        match self {
            Self::Exact(top, bottom) => ln(top, bottom),
            Self::Float(x) => x.ln(),
        }
    }

    /// The reduced fraction. A double is one too, unless it is not finite; that gives 0.
    pub fn to_ratio(&self) -> Ratio {
        match self {
            Self::Exact(top, bottom) => {
                let common = gcd(top, bottom);
                Ratio::new_raw(top / &common, bottom / &common)
            }
            Self::Float(x) => Ratio::from_float(*x).unwrap_or_default(),
        }
    }

    fn combine(&self, other: &Self, exact: fn(BigInt, BigInt) -> BigInt, float: fn(f64, f64) -> f64) -> Self {
        match (self, other) {
            (Self::Exact(a, b), Self::Exact(c, d)) if b == d => {
                Self::Exact(exact(a.clone(), c.clone()), b.clone())
            }
            (Self::Exact(a, b), Self::Exact(c, d)) => {
                let common = lcm(b, d);
                Self::Exact(exact(a * (&common / b), c * (&common / d)), common)
            }
            _ => Self::Float(float(self.to_f64(), other.to_f64())),
        }
    }
}

impl Add for &Value {
    type Output = Value;
    fn add(self, other: Self) -> Value {
        self.combine(other, Add::add, Add::add)
    }
}

impl Sub for &Value {
    type Output = Value;
    fn sub(self, other: Self) -> Value {
        self.combine(other, Sub::sub, Sub::sub)
    }
}

impl Mul for &Value {
    type Output = Value;
    fn mul(self, other: Self) -> Value {
        match (self, other) {
            (Value::Exact(a, b), Value::Exact(c, d)) => Value::Exact(a * c, b * d),
            _ => Value::Float(self.to_f64() * other.to_f64()),
        }
    }
}

impl Div for &Value {
    type Output = Value;
    fn div(self, other: Self) -> Value {
        match (self, other) {
            (Value::Exact(a, b), Value::Exact(c, d)) if c.is_positive() => Value::Exact(a * d, b * c),
            (Value::Exact(a, b), Value::Exact(c, d)) if c.is_negative() => Value::Exact(-(a * d), -(b * c)),
            _ => Value::Float(self.to_f64() / other.to_f64()),
        }
    }
}

impl Sum for Value {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.reduce(|sum, term| &sum + &term).unwrap_or_else(|| 0u64.into())
    }
}

impl From<BigInt> for Value {
    fn from(n: BigInt) -> Self {
        Self::Exact(n, BigInt::one())
    }
}

impl From<u64> for Value {
    fn from(n: u64) -> Self {
        BigInt::from(n).into()
    }
}

impl From<&Ratio> for Value {
    fn from(ratio: &Ratio) -> Self {
        Self::Exact(ratio.numer().clone(), ratio.denom().clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_sum_rounds_as_the_exact_one() {
        // 1 / (k (k + 1)) telescopes to n / (n + 1).
        for n in [5u64, 40, 999] {
            let terms: Vec<Value> = (1..=n).map(|k| Value::Exact(1.into(), (k * (k + 1)).into())).collect();
            let right = n as f64 / (3 * (n + 1)) as f64;
            assert_eq!(Value::sum_over(&terms, &3.into()).to_bits(), right.to_bits());
        }
        // Exactly between two doubles, where the brackets round apart and the even one is right.
        let third = Value::Exact(((1u64 << 53) + 3).into(), 33.into());
        assert_eq!(Value::sum_over(&vec![third; 33], &1.into()).to_bits(), (2f64.powi(53) + 4.0).to_bits());
    }
}
