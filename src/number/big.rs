//! Arithmetic on long integers that num-bigint lacks, or does too slowly.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::f64::consts::{LN_2, TAU};

/// Lehmer's gcd. It takes about 30 bits a pass, where num-bigint's binary gcd takes one or two.
pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    if let (Some(a), Some(b)) = (a.magnitude().to_u64(), b.magnitude().to_u64()) {
        return num_integer::gcd(a, b).into();
    }
    let mut large = a.abs();
    let mut small = b.abs();
    if large < small {
        std::mem::swap(&mut large, &mut small);
    }
    while !small.is_zero() {
        let shift = large.bits().saturating_sub(62);
        let top = |x: &BigInt| (x >> shift).to_i64().expect("62 bits fit");
        (large, small) = match euclid_on_leading_bits(top(&large), top(&small)) {
            Some(rows) => rows.map(|[p, q]| &large * p + &small * q).into(),
            None => (small.clone(), large % small),
        };
    }
    large
}

/// The product of those steps of Euclid's algorithm that the lower bits cannot change, if any.
fn euclid_on_leading_bits(mut large: i64, mut small: i64) -> Option<[[i64; 2]; 2]> {
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while small + r > 0 && small + s > 0 && (large + p) / (small + r) == (large + q) / (small + s) {
        let times = (large + p) / (small + r);
        (p, q, r, s) = (r, s, p - times * r, q - times * s);
        (large, small) = (small, large - times * small);
    }
    (q != 0).then_some([[p, q], [r, s]])
}

pub(crate) fn lcm(a: &BigInt, b: &BigInt) -> BigInt {
    if a == b || b.is_one() { a.clone() } else { a / gcd(a, b) * b }
}

/// Multiplies in a balanced tree, which keeps long products subquadratic.
pub(crate) fn product(factors: impl IntoIterator<Item = BigInt>) -> BigInt {
    let mut level: Vec<BigInt> = factors.into_iter().collect();
    while level.len() > 1 {
        level = level.chunks(2).map(|pair| pair.iter().product()).collect();
    }
    level.pop().unwrap_or_else(BigInt::one)
}

pub(crate) fn factorial(n: u64) -> BigInt {
    product((2..=n).map(BigInt::from))
}

/// ln n!, by Stirling's series from 16 on, where its error is below a double's.
pub(crate) fn ln_factorial(n: u64) -> f64 {
    if n < 16 {
        return ((1..=n).product::<u64>() as f64).ln();
    }
    let x = n as f64;
    let square = (n as f64).powi(2);
    let series =
        (1.0 / 12.0 - (1.0 / 360.0 - (1.0 / 1260.0 - 1.0 / (1680.0 * square)) / square) / square) / x;
    x * x.ln() - x + (TAU * x).ln() / 2.0 + series
}

/// C(n, k) as a double, for estimates: exact while it is small, and infinite on overflow.
pub(crate) fn binomial(n: u64, k: u64) -> f64 {
    if k > n {
        return 0.0;
    }
    // C(2200, 1100) has overflowed already, so longer products need not be finished.
    (0..k.min(n - k).min(1100)).fold(1.0, |c, i| (c * (n - i) as f64 / (i + 1) as f64).round())
}

/// The natural logarithm of `numerator / denominator`, both positive and of any length.
pub(crate) fn ln(numerator: &BigInt, denominator: &BigInt) -> f64 {
    let excess = numerator.bits() as i64 - denominator.bits() as i64;
    match excess {
        // Next to 1, the logarithm of a rounded quotient would lose its digits.
        -1..=1 => quotient(&(numerator - denominator), denominator).ln_1p(),
        ..-1 => quotient(&(numerator << -excess), denominator).ln() + excess as f64 * LN_2,
        _ => quotient(numerator, &(denominator << excess)).ln() + excess as f64 * LN_2,
    }
}

/// Division whose quotient has at most 64 bits. num-bigint's takes as long as for a quotient of full length.
pub(crate) fn short_division(dividend: &BigUint, divisor: &BigUint) -> (u64, BigUint) {
    let shift = divisor.bits().saturating_sub(96);
    // The leading bits give the quotient, or one less.
    let estimate = (dividend >> shift) / ((divisor >> shift) + u32::from(shift > 0));
    let estimate = estimate.to_u64().expect("the quotient is short");
    let rest = dividend - divisor * estimate;
    if rest < *divisor { (estimate, rest) } else { (estimate + 1, rest - divisor) }
}

/// The double nearest to `numerator / denominator`, ties to even. The denominator is positive.
pub(crate) fn quotient(numerator: &BigInt, denominator: &BigInt) -> f64 {
    const LEAST_EXPONENT: i64 = -1074;
    // Doubles hold such numbers exactly, and their division rounds rightly.
    if let (Some(top), Some(bottom)) = (numerator.to_i32(), denominator.to_u32()) {
        return f64::from(top) / f64::from(bottom);
    }
    if numerator.is_zero() {
        return 0.0;
    }
    // The quotient in units of 2^unit has 55 or 56 bits.
    let unit = numerator.bits() as i64 - denominator.bits() as i64 - 55;
    let top = numerator.magnitude();
    let bottom = denominator.magnitude();
    let (whole, rest) = if unit < 0 {
        short_division(&(top << -unit), bottom)
    } else {
        short_division(top, &(bottom << unit))
    };
    let dropped = (i64::from(whole.ilog2()) - 52).max(LEAST_EXPONENT - unit).min(58);
    let whole = whole | u64::from(!rest.is_zero());
    let kept = whole >> dropped;
    let tail = whole % (1 << dropped);
    let half = 1 << (dropped - 1);
    let rounded = kept + u64::from(tail > half || (tail == half && kept % 2 == 1));
    // Two factors, because one power of two alone could leave the range.
    let exponent = (unit + dropped).clamp(-2000, 2000) as i32;
    let magnitude = rounded as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2);
    if numerator.sign() == Sign::Minus { -magnitude } else { magnitude }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Ratio;
    use num_integer::Integer;

    fn random(rng: &mut fastrand::Rng, longest: usize) -> BigInt {
        let digits = (0..rng.usize(1..=longest)).map(|_| rng.u32(..)).collect();
        (BigInt::new(Sign::Plus, digits) >> rng.u32(0..32)) + 1
    }

    #[test]
    fn gcd_agrees_with_the_binary_gcd() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let common = random(&mut rng, 6);
            let a = random(&mut rng, 12) * &common;
            let b = -random(&mut rng, 12) * &common;
            assert_eq!(gcd(&a, &b), a.gcd(&b));
        }
        assert_eq!(gcd(&0.into(), &7.into()), 7.into());
    }

    #[test]
    fn short_division_is_right_next_to_whole_quotients() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            let divisor = random(&mut rng, 8).into_parts().1;
            let whole = rng.u64(..) >> rng.u32(..64);
            for rest in [BigUint::ZERO, &divisor / 3u32, &divisor - 1u32] {
                assert_eq!(short_division(&(&divisor * whole + &rest), &divisor), (whole, rest));
            }
        }
    }

    #[test]
    fn quotients_are_correctly_rounded_over_the_whole_range() {
        let mut rng = fastrand::Rng::with_seed(2);
        let halfway = [((1u64 << 53) + 1, 1u64), ((1 << 53) + 3, 1)].map(|(a, b)| (a.into(), b.into()));
        let pairs = (0..20_000).map(|_| (random(&mut rng, 40), random(&mut rng, 40)));
        for (a, b) in pairs.chain(halfway) {
            let expected = Ratio::new_raw(a.clone(), b.clone()).to_f64().unwrap();
            assert_eq!(quotient(&a, &b).to_bits(), expected.to_bits(), "{a}/{b}");
        }
    }

    #[test]
    fn logarithms_keep_their_digits() {
        for n in [0, 1, 15, 16, 17, 1000] {
            let exact = ln(&factorial(n), &1.into());
            assert!((ln_factorial(n) - exact).abs() <= 1e-14 * exact, "{n}");
        }
        let long = BigInt::from(10).pow(40);
        assert!((ln(&(&long + 1), &long) / 1e-40 - 1.0).abs() < 1e-15);
    }
}
