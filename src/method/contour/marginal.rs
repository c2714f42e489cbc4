//! Queue-length distributions, and the products behind covariances.
//!
//! The probability of n jobs at a station takes the extra factor cₙuⁿ / f(u), where cₙ is a coefficient of its
//! factor f. The sums here leave out the cₙ, which are the same at every point. A *unit* is what has the n jobs: one
//! copy, or all copies together where they share a window.
#![allow(clippy::inline_always, reason = "code is only vectorized where it is inlined")]

use super::coefficients::Coefficients;
use super::integrand::Tail;
use super::point::{Sample, Tilted};
use crate::Result;
use crate::number::{Complexes, Doubles};
use crate::problem::Wanted;

/// A line can matter to a distribution long after it has stopped mattering to G. So about this many entries of each
/// are *probes*, whose sums on the line count toward its size.
const PROBES: usize = 16;

pub(super) struct Distributions {
    pub units: Vec<Unit>,
    /// For each probe, the largest coefficient from it to the next.
    pub probe_weights: Vec<f64>,
    /// Whether the sums end with the products of the jobs of each two units' factors, in a lower triangle.
    pub with_products: bool,
}

pub(super) struct Unit {
    pub factor: usize,
    pub coefficients: Coefficients,
    /// The largest of them.
    peak: f64,
    /// The entries from one probe to the next: an even number.
    stride: usize,
}

/// Four points, with the integrand's value in two parts.
pub(super) struct Point<D> {
    pub exponent: Complexes<D>,
    pub product: Complexes<D>,
    pub value: Complexes<D>,
}

impl Distributions {
    pub fn new(factors: &[Tilted], wanted: &Wanted, jobs: f64, negligible: f64) -> Result<Self> {
        let mut units = Vec::new();
        let mut probe_weights = Vec::new();
        let largest = |weights: &[f64]| weights.iter().copied().fold(0.0, f64::max);
        for (factor, tilted) in factors.iter().enumerate() {
            if wanted.marginals.contains(&tilted.factor.node) {
                let coefficients = Coefficients::new(tilted, jobs as u64, negligible)?;
                let stride = (coefficients.weights.len() / PROBES + 1).next_multiple_of(2);
                probe_weights.extend(coefficients.weights.chunks(stride).map(largest));
                units.push(Unit { factor, peak: largest(&coefficients.weights), stride, coefficients });
            }
        }
        Ok(Self { units, probe_weights, with_products: wanted.pairs })
    }

    pub fn probabilities(&self) -> usize {
        self.units.iter().map(|unit| unit.coefficients.weights.len()).sum()
    }

    pub fn entries(&self) -> usize {
        let products = self.units.len() * (self.units.len() + 1) / 2;
        self.probabilities() + if self.with_products { products } else { 0 }
    }

    /// Adds the point's terms to `sums`, and returns the square of the largest.
    #[inline(always)]
    pub fn add<D: Doubles>(
        &self,
        factors: &[Tilted],
        point: &Point<D>,
        samples: &[Sample<D>],
        mut sums: &mut [D],
        probes: &mut [Complexes<D>],
    ) -> D {
        let mut probes = probes.iter_mut();
        let mut largest = D::all(0.0);
        for unit in &self.units {
            let tilted = &factors[unit.factor];
            let sample = &samples[unit.factor];
            let is_delay = matches!(tilted.factor.tail, Tail::Exponential(_));
            let own_exponent = sample.change * if is_delay { 1.0 } else { tilted.rate() };
            let others = point.product * sample.unit.inverse() * (point.exponent - own_exponent).exp();
            let ratio = sample.change * (1.0 / tilted.load) + 1.0;
            let mut even = others * ratio.pow(unit.coefficients.lowest);
            largest = largest.max((even * unit.peak).norm_sqr());

            // Two entries a step halve the chain of products that wait for each other.
            let square = ratio * ratio;
            let (own, rest) = sums.split_at_mut(unit.coefficients.weights.len());
            for (stretch, probe) in own.chunks_mut(unit.stride).zip(&mut probes) {
                *probe = *probe + even;
                let (pairs, last) = stretch.as_chunks_mut();
                for [first, second] in pairs {
                    *first = *first + even.re;
                    *second = *second + even.real_product(ratio);
                    even = even * square;
                }
                if let [last] = last {
                    *last = *last + even.re;
                }
            }
            sums = rest;
        }
        if self.with_products {
            self.add_products(factors, point, samples, sums);
        }
        largest
    }

    /// A factor's jobs take the extra factor u times its slope.
    #[inline(always)]
    fn add_products<D: Doubles>(
        &self,
        factors: &[Tilted],
        point: &Point<D>,
        samples: &[Sample<D>],
        sums: &mut [D],
    ) {
        let mut sums = sums.iter_mut();
        for (i, unit) in self.units.iter().enumerate() {
            let sample = &samples[unit.factor];
            let load = sample.change + factors[unit.factor].load;
            let weighted = point.value * load * sample.slope;
            for (other, sum) in self.units[..=i].iter().zip(&mut sums) {
                let theirs = &samples[other.factor];
                let jobs = (theirs.change + factors[other.factor].load) * theirs.slope;
                *sum = *sum + weighted.real_product(jobs);
                if other.factor == unit.factor {
                    *sum = *sum + weighted.re + point.value.real_product(load * load * sample.curvature);
                }
            }
        }
    }
}
