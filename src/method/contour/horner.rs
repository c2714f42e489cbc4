//! A real polynomial and its first two derivatives, at four complex points.
//!
//! Horner's rule in w⁴, on blocks of four terms. A term then takes a real factor instead of a complex one, and does
//! not wait for the term before it.
#![allow(clippy::inline_always, reason = "code is only vectorized where it is inlined")]

use crate::number::{Complexes, Doubles};

/// The coefficients of four successive powers, in the polynomial and in each derivative.
type Block = [[f64; 4]; 3];

pub(super) struct Horner {
    /// The lowest powers come first.
    blocks: Vec<Block>,
}

impl Horner {
    pub fn new(coefficients: &[f64]) -> Self {
        let coefficient = |derivative: usize, power: usize| {
            let falling: f64 = (1..=derivative).map(|i| (power + i) as f64).product();
            coefficients.get(power + derivative).map_or(0.0, |own| own * falling)
        };
        let block = |first: usize| [0, 1, 2].map(|order| [0, 1, 2, 3].map(|i| coefficient(order, first + i)));
        Self { blocks: (0..coefficients.len()).step_by(4).map(block).collect() }
    }

    #[inline(always)]
    pub fn at<D: Doubles>(&self, w: Complexes<D>) -> [Complexes<D>; 3] {
        let [lower @ .., top] = &self.blocks[..] else { return [Complexes::real(0.0); 3] };
        let square = w * w;
        let powers = [w, square, square * w];
        let fourth = square * square;
        let mut value = cubic(&top[0], &powers);
        let mut first = cubic(&top[1], &powers);
        let mut second = cubic(&top[2], &powers);
        for block in lower.iter().rev() {
            value = value * fourth + cubic(&block[0], &powers);
            first = first * fourth + cubic(&block[1], &powers);
            second = second * fourth + cubic(&block[2], &powers);
        }
        [value, first, second]
    }
}

#[inline(always)]
fn cubic<D: Doubles>(coefficients: &[f64; 4], [w, square, cube]: &[Complexes<D>; 3]) -> Complexes<D> {
    (*w * coefficients[1] + coefficients[0]) + (*square * coefficients[2] + *cube * coefficients[3])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Plain;
    use num_complex::Complex64;

    #[test]
    fn agrees_with_the_binomial_theorem() {
        let w = Complex64::new(0.6, -0.3);
        for degree in 0..12 {
            let coefficients: Vec<f64> = (0..=degree).map(|n| crate::number::binomial(degree, n)).collect();
            let found = Horner::new(&coefficients).at(Complexes::<Plain>::all(w));
            let n = degree as f64;
            let base = w + 1.0;
            let right = [base.powf(n), n * base.powf(n - 1.0), n * (n - 1.0) * base.powf(n - 2.0)];
            for (found, right) in found.into_iter().zip(right) {
                assert!((found.sum() / 4.0 - right).norm() <= 1e-13 * right.norm(), "degree {degree}");
            }
        }
    }
}
