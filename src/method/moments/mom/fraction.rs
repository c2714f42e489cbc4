//! Fractions in lowest terms, for elimination.
//!
//! num-rational cancels each whole result with a binary gcd, which takes the square of a constant's length
//! even beside a short denominator. These cancel crosswise (Knuth, volume 2, section 4.5.1), so every gcd has a
//! short side, and whole numbers take none.

use crate::number;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Fraction {
    numerator: BigInt,
    /// Positive.
    denominator: BigInt,
}

impl From<BigInt> for Fraction {
    fn from(numerator: BigInt) -> Self {
        Self { numerator, denominator: BigInt::one() }
    }
}

impl Fraction {
    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub fn into_integer(self) -> Option<BigInt> {
        self.denominator.is_one().then_some(self.numerator)
    }

    /// It must not be zero.
    pub fn reciprocal(&self) -> Self {
        Self { numerator: &self.denominator * self.numerator.signum(), denominator: self.numerator.abs() }
    }

    pub fn times(&self, other: &Self) -> Self {
        let first = gcd(&self.numerator, &other.denominator);
        let second = gcd(&other.numerator, &self.denominator);
        if first.is_one() && second.is_one() {
            return Self {
                numerator: &self.numerator * &other.numerator,
                denominator: &self.denominator * &other.denominator,
            };
        }
        Self {
            numerator: (&self.numerator / &first) * (&other.numerator / &second),
            denominator: (&self.denominator / &second) * (&other.denominator / &first),
        }
    }

    pub fn subtract(&mut self, other: &Self) {
        let common = if self.denominator == other.denominator {
            self.numerator -= &other.numerator;
            other.denominator.clone()
        } else {
            let common = gcd(&self.denominator, &other.denominator);
            let widening = &other.denominator / &common;
            self.numerator *= &widening;
            self.numerator -= &other.numerator * (&self.denominator / &common);
            self.denominator *= widening;
            common
        };
        // Only a factor of both denominators can cancel.
        let cancelled = gcd(&self.numerator, &common);
        if !cancelled.is_one() {
            self.numerator /= &cancelled;
            self.denominator /= cancelled;
        }
    }
}

/// In machine words, where the positive `short` fits one.
fn gcd(long: &BigInt, short: &BigInt) -> BigInt {
    match short.to_u64() {
        Some(1) => BigInt::one(),
        Some(word) => {
            let remainder = (long.magnitude() % word).to_u64().expect("it is below the word");
            remainder.gcd(&word).into()
        }
        None => number::gcd(long, short),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Ratio;

    #[test]
    fn agrees_with_num_rational() {
        let mut rng = fastrand::Rng::with_seed(1);
        let own =
            |ratio: &Ratio| Fraction { numerator: ratio.numer().clone(), denominator: ratio.denom().clone() };
        for _ in 0..2000 {
            // Powers of small numbers share many factors, and some pass a word.
            let mut power = |least| BigInt::from(rng.i32(least..13)).pow(rng.u32(..30));
            let [a, b] = [(); 2].map(|()| Ratio::new(power(-12), power(1)));
            let mut difference = own(&a);
            difference.subtract(&own(&b));
            assert_eq!(difference, own(&(&a - &b)));
            assert_eq!(own(&a).times(&own(&b)), own(&(&a * &b)));
            assert!(a.is_zero() || own(&a).reciprocal() == own(&a.recip()));
        }
    }
}
