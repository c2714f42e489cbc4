//! The integrand at four points of the contour, over its value at the saddle.
//!
//! Everything is computed from the change z/x − 1, never from z. So the large exponents of a million users do not
//! cancel.
#![allow(clippy::inline_always, reason = "code is only vectorized where it is inlined")]

use super::horner::Horner;
use super::integrand::{Factor, Tail};
use super::polynomial::Terms;
use super::window::Scratch;
use crate::number::{Complexes, Doubles};

/// A factor, prepared for one contour.
pub(super) struct Tilted {
    pub factor: Factor,
    /// At the saddle, by class.
    pub loads: Vec<f64>,
    /// Their sum.
    pub closed_load: f64,
    /// u at the saddle.
    pub load: f64,
    pub slack: f64,
    /// The derivative of the factor's logarithm at the saddle.
    pub slope: f64,
    /// The polynomial, in u over its value at the saddle.
    pub terms: Terms,
    horner: Horner,
    window_mass: f64,
}

/// A factor's value is `product` times e^(`rate` · the change of u).
#[derive(Clone, Copy)]
pub(super) struct Sample<D> {
    /// Of u, from the saddle.
    pub change: Complexes<D>,
    pub product: Complexes<D>,
    /// The part of `product` from one copy, or all of it under a window.
    pub unit: Complexes<D>,
    /// The first two derivatives in u of the logarithm.
    pub slope: Complexes<D>,
    pub curvature: Complexes<D>,
}

impl Tilted {
    pub fn new(factor: &Factor, x: &[f64], slope: f64, negligible: f64) -> Self {
        let loads = factor.loads(x);
        let closed_load: f64 = loads.iter().sum();
        let load = factor.open_load + closed_load;
        let slack = factor.spare - closed_load;
        let terms = factor.polynomial.terms(load, negligible);
        let window_mass = if let Tail::Window(window) = &factor.tail { window.mass(slack) } else { 1.0 };
        let horner = Horner::new(&terms.shares);
        Self { factor: factor.clone(), loads, closed_load, load, slack, slope, terms, horner, window_mass }
    }

    /// The exponential parts of all factors are added up, and take one exponential.
    #[inline(always)]
    pub fn rate(&self) -> f64 {
        match &self.factor.tail {
            Tail::Window(window) => window.from,
            Tail::Exponential(t) => *t,
            Tail::None | Tail::Pole => 0.0,
        }
    }

    #[inline(always)]
    pub fn sample<D: Doubles>(&self, change: Complexes<D>, scratch: &mut Scratch<D>) -> Sample<D> {
        let mut sample = self.polynomial(change);
        let slack = Complexes::real(self.slack) - change;
        if matches!(self.factor.tail, Tail::Pole) {
            let pole = slack.inverse();
            sample.unit = sample.unit * pole * self.slack;
            sample.slope = sample.slope + pole;
            sample.curvature = sample.curvature + pole * pole;
        }
        sample.product = sample.unit;
        if self.factor.copies > 1 {
            sample.product = sample.unit.pow(self.factor.copies);
            sample.slope = sample.slope * self.factor.copies as f64;
            sample.curvature = sample.curvature * self.factor.copies as f64;
        }
        sample.slope = sample.slope + self.rate();
        if let Tail::Window(window) = &self.factor.tail {
            let [mass, first, second] = window.moments(slack, scratch);
            let inverse = mass.inverse();
            let mean = first * inverse;
            sample.product = sample.product * mass * (1.0 / self.window_mass);
            sample.unit = sample.product;
            sample.slope = sample.slope + mean * window.length;
            sample.curvature =
                sample.curvature + (second * inverse - mean * mean) * (window.length * window.length);
        }
        sample
    }

    /// Of one copy.
    #[inline(always)]
    fn polynomial<D: Doubles>(&self, change: Complexes<D>) -> Sample<D> {
        let zero = Complexes::real(0.0);
        let one = Complexes::real(1.0);
        let mut sample = Sample { change, product: one, unit: one, slope: zero, curvature: zero };
        let per_load = 1.0 / self.load;
        let w = change * per_load + 1.0;
        if self.terms.shares.len() > 1 {
            let [value, first, second] = self.horner.at(w);
            let inverse = value.inverse() * per_load;
            sample.unit = value;
            sample.slope = first * inverse;
            sample.curvature = second * inverse * per_load - sample.slope * sample.slope;
        }
        if self.terms.lowest > 0 {
            let power = self.terms.lowest as f64;
            let inverse = w.inverse() * per_load;
            sample.unit = sample.unit * w.pow(self.terms.lowest);
            sample.slope = sample.slope + inverse * power;
            sample.curvature = sample.curvature - inverse * inverse * power;
        }
        sample
    }
}
