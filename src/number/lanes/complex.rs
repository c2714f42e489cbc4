//! Complex numbers in lanes, with an exponential that has no branches.

use super::{DOUBLES, Doubles};
use num_complex::Complex64;
use std::f64::consts::{LOG2_E, TAU};
use std::ops::{Add, Mul, Sub};

/// Adding this rounds a double to a whole number, and leaves that in the mantissa's lowest bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// Horner's rule, written out: the lowest coefficient comes first.
macro_rules! polynomial {
    ($x:expr; $last:expr) => { D::all($last) };
    ($x:expr; $first:expr, $($rest:expr),+) => { D::all($first) + $x * polynomial!($x; $($rest),+) };
}

/// The series of the logarithm serves four numbers whose squares add up to less than this.
const SMALL: f64 = 0.05;

/// ln(1 + z) for real z, unless they are too large for the series.
#[inline(always)]
pub(crate) fn small_ln_1p<D: Doubles>(z: D) -> Option<D> {
    if (z * z).sum() >= SMALL {
        return None;
    }
    let q = z / (z + D::all(2.0));
    let square = q * q;
    let even = polynomial!(square * square; 2.0, 2.0 / 5.0, 2.0 / 9.0, 2.0 / 13.0);
    let odd = polynomial!(square * square; 2.0 / 3.0, 2.0 / 7.0, 2.0 / 11.0, 2.0 / 15.0);
    Some(q * (even + square * odd))
}

/// For powers up to 700. Those below −700 count as −700.
#[inline(always)]
fn real_exp<D: Doubles>(power: D) -> D {
    // The first part of ln 2 is so short that its multiples are exact.
    const LN_2: [f64; 2] = [0.693_145_751_953_125, 1.428_606_820_309_417_3e-6];
    let power = power.max(D::all(-700.0));
    let biased = power * D::all(LOG2_E) + D::all(ROUNDER + 1023.0);
    let twos = biased - D::all(ROUNDER + 1023.0);
    let x = power - twos * D::all(LN_2[0]) - twos * D::all(LN_2[1]);
    let square = x * x;
    let even = polynomial!(square; 1.0, 1.0 / 2.0, 1.0 / 24.0, 1.0 / 720.0, 1.0 / 40_320.0,
            1.0 / 3_628_800.0, 1.0 / 479_001_600.0);
    let odd = polynomial!(square; 1.0, 1.0 / 6.0, 1.0 / 120.0, 1.0 / 5040.0, 1.0 / 362_880.0,
            1.0 / 39_916_800.0, 1.0 / 6_227_020_800.0);
    (even + x * odd) * biased.low_bits_as_exponent()
}

#[derive(Clone, Copy)]
pub(crate) struct Complexes<D> {
    pub re: D,
    pub im: D,
}

impl<D: Doubles> Complexes<D> {
    #[inline(always)]
    pub fn new([a, b, c, d]: [Complex64; DOUBLES]) -> Self {
        Self { re: D::new([a.re, b.re, c.re, d.re]), im: D::new([a.im, b.im, c.im, d.im]) }
    }

    #[inline(always)]
    pub fn all(value: Complex64) -> Self {
        Self { re: D::all(value.re), im: D::all(value.im) }
    }

    #[inline(always)]
    pub fn real(value: f64) -> Self {
        Self { re: D::all(value), im: D::all(0.0) }
    }

    /// e^(i·angle) − 1, which keeps its digits at small angles.
    #[inline(always)]
    pub fn chord(angle: D) -> Self {
        let turns = angle * D::all(1.0 / TAU) + D::all(ROUNDER) - D::all(ROUNDER);
        let x = (angle - turns * D::all(TAU)) * D::all(0.25);
        let square = x * x;
        let sine = polynomial!(square; 1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0,
            -1.0 / 39_916_800.0, 1.0 / 6_227_020_800.0, -1.0 / 1_307_674_368_000.0);
        let cosine = polynomial!(square; -1.0 / 2.0, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0,
            -1.0 / 3_628_800.0, 1.0 / 479_001_600.0, -1.0 / 87_178_291_200.0, 1.0 / 20_922_789_888_000.0);
        let quarter = Self { re: square * cosine, im: x * sine };
        let half = quarter * (quarter + 2.0);
        half * (half + 2.0)
    }

    #[inline(always)]
    pub fn exp(self) -> Self {
        (Self::chord(self.im) + 1.0).scaled(real_exp(self.re))
    }

    /// ln(1 + z) = 2 artanh(z / (2 + z)), by its series. Square roots of 1 + z first bring all four z near 0.
    #[inline(always)]
    pub fn ln_1p(self) -> Self {
        const MOST_ROOTS: usize = 14;
        let mut z = self;
        let mut factor = 2.0;
        for _ in 0..MOST_ROOTS {
            if z.norm_sqr().sum() < SMALL {
                break;
            }
            z = z * ((z + 1.0).sqrt() + 1.0).inverse();
            factor *= 2.0;
        }
        let q = z * (z + 2.0).inverse();
        let square = q * q;
        let fourth = square * square;
        let mut series = square * (1.0 / 15.0) + 1.0 / 13.0;
        series = series * fourth + (square * (1.0 / 11.0) + 1.0 / 9.0);
        series = series * fourth + (square * (1.0 / 7.0) + 1.0 / 5.0);
        series = series * fourth + (square * (1.0 / 3.0) + 1.0);
        q * series * factor
    }

    /// The root with no negative real part.
    #[inline(always)]
    fn sqrt(self) -> Self {
        let zero = D::all(0.0);
        let larger =
            ((self.norm_sqr().sqrt() + self.re.max(zero - self.re)) * D::all(0.5) + D::all(1e-300)).sqrt();
        let smaller = self.im / (larger + larger);
        Self {
            re: self.re.if_below(zero, smaller.max(zero - smaller), larger),
            im: self.re.if_below(zero, self.im.if_below(zero, zero - larger, larger), smaller),
        }
    }

    #[inline(always)]
    pub fn scaled(self, factor: D) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    #[inline(always)]
    pub fn norm_sqr(self) -> D {
        self.re * self.re + self.im * self.im
    }

    /// That of 0 is 0.
    #[inline(always)]
    pub fn inverse(self) -> Self {
        let factor = D::all(1.0) / (self.norm_sqr() + D::all(1e-290));
        Self { re: self.re * factor, im: D::all(0.0) - self.im * factor }
    }

    /// The real part of the product, at half its cost.
    #[inline(always)]
    pub fn real_product(self, other: Self) -> D {
        self.re * other.re - self.im * other.im
    }

    #[inline(always)]
    pub fn pow(self, exponent: u64) -> Self {
        if exponent == 0 {
            return Self::real(1.0);
        }
        let mut power = self;
        for bit in (0..exponent.ilog2()).rev() {
            power = power * power;
            if exponent >> bit & 1 == 1 {
                power = power * self;
            }
        }
        power
    }

    #[inline(always)]
    pub fn sum(self) -> Complex64 {
        Complex64::new(self.re.sum(), self.im.sum())
    }
}

impl<D: Doubles> Add for Complexes<D> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<D: Doubles> Add<f64> for Complexes<D> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: f64) -> Self {
        Self { re: self.re + D::all(other), im: self.im }
    }
}

impl<D: Doubles> Sub for Complexes<D> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<D: Doubles> Mul for Complexes<D> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { re: self.real_product(other), im: self.re * other.im + self.im * other.re }
    }
}

impl<D: Doubles> Mul<f64> for Complexes<D> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: f64) -> Self {
        self.scaled(D::all(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::{LaneWork, Plain};

    #[test]
    fn the_exponential_is_as_good_as_its_argument() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let size = 10f64.powf(rng.f64() * 5.0 - 3.0);
            let power = Complex64::new(rng.f64() - 0.5, rng.f64() - 0.5) * size;
            let found = Complexes::<Plain>::all(power).exp().sum() / 4.0;
            assert!((found / power.exp() - 1.0).norm() < 4.0 * f64::EPSILON * (1.0 + size), "{power}");
        }
    }

    #[test]
    fn the_logarithm_keeps_its_digits_at_any_size() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let z = Complex64::new(rng.f64() - 0.5, rng.f64() - 0.5) * 10f64.powf(rng.f64() * 12.0 - 9.0);
            let lanes = Complexes::<Plain>::new([z, Complex64::ZERO, Complex64::ZERO, Complex64::ZERO]);
            let found = lanes.ln_1p().sum();
            assert!(
                small_ln_1p(lanes.re).is_none_or(|ln| (ln.sum() / z.re.ln_1p() - 1.0).abs() < 1e-15),
                "{z}"
            );
            let right = Complex64::new((2.0 * z.re + z.norm_sqr()).ln_1p() / 2.0, z.im.atan2(1.0 + z.re));
            assert!((found - right).norm() < 1e-14 * right.norm() / (z + 1.0).norm_sqr().min(1.0), "{z}");
        }
    }

    #[test]
    fn a_short_chord_keeps_its_digits() {
        let chord = Complexes::chord(Plain::all(1e-9)).sum() / 4.0;
        assert!((chord.re / -5e-19 - 1.0).abs() < 1e-15 && (chord.im / 1e-9 - 1.0).abs() < 1e-15);
    }

    #[test]
    fn all_registers_give_the_same_bits() {
        struct Sample;
        impl LaneWork for Sample {
            type Output = [[f64; 4]; 2];
            fn run<D: Doubles>(self) -> Self::Output {
                let power =
                    Complexes { re: D::new([-800.0, -1.5, 0.0, 30.0]), im: D::new([0.1, 7.0, -3.0, 1e4]) };
                let found = power.exp().inverse();
                [found.norm_sqr().sqrt().lanes(), found.im.lanes()]
            }
        }
        assert_eq!(Sample.run_in_best(), Sample.run::<Plain>());
    }
}
