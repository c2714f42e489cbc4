//! The generating function F(z), on the positive real axes.
//!
//! At a positive x, the terms G(n) xⁿ / F(x) are a probability distribution of the populations n: the *tilt* by x.
//! Its mean and covariance are the derivatives of ln F in ln x.

use super::polynomial::Polynomial;
use super::window::Window;
use crate::number::{Matrix, dot};
use std::f64::consts::TAU;

/// exp(Z·z) times the factors, and times a constant.
#[derive(Clone)]
pub(super) struct Integrand {
    pub think_times: Vec<f64>,
    pub factors: Vec<Factor>,
    pub ln_constant: f64,
}

/// Equal stations: the polynomial to the power of their copies, times the tail. Both are functions of the load
/// u = `open_load` + `demands`·z, in units of the speed that a long queue gets.
#[derive(Clone)]
pub(super) struct Factor {
    /// Its node in the problem.
    pub node: usize,
    pub demands: Vec<f64>,
    pub open_load: f64,
    /// 1 less the open load, rounded once.
    pub spare: f64,
    pub copies: u64,
    pub polynomial: Polynomial,
    pub tail: Tail,
}

#[derive(Clone)]
pub(super) enum Tail {
    /// 1: the queue is no longer than the polynomial.
    None,
    /// 1 / (1 − u) for each copy.
    Pole,
    Window(Window),
    /// e^(tu): delays, with t their number, or a window that has shrunk to one t.
    Exponential(f64),
}

#[derive(Clone)]
pub(super) struct Tilt {
    pub ln_x: Vec<f64>,
    pub x: Vec<f64>,
    pub ln_f: f64,
    pub mean: Vec<f64>,
    pub covariance: Matrix,
    /// By factor, the derivative of its logarithm in u. Times a demand and a throughput, it is about a queue.
    pub slopes: Vec<f64>,
}

impl Factor {
    /// The load of each class.
    pub fn loads(&self, x: &[f64]) -> Vec<f64> {
        self.demands.iter().zip(x).map(|(demand, x)| demand * x).collect()
    }

    /// 1 − u.
    pub fn slack(&self, x: &[f64]) -> f64 {
        self.spare - dot(&self.demands, x)
    }

    /// Its logarithm and the first two derivatives in u, with `stiffness` added to the order of its pole.
    fn logs(&self, closed_load: f64, stiffness: f64) -> [f64; 3] {
        let copies = self.copies as f64;
        let u = self.open_load + closed_load;
        let slack = self.spare - closed_load;
        let order = copies + stiffness;
        let [mut value, mut slope, mut curvature] = match &self.tail {
            Tail::None => [0.0; 3],
            Tail::Pole if slack <= 0.0 => return [f64::INFINITY; 3],
            Tail::Pole => [-order * slack.ln(), order / slack, order / (slack * slack)],
            Tail::Window(window) => window.logs(slack),
            Tail::Exponential(t) => [t * u, *t, 0.0],
        };
        if !self.polynomial.is_one() {
            let terms = self.polynomial.terms(u, 1e-13);
            let [first, second] = terms.moments();
            value += copies * terms.ln_sum;
            slope += copies * first / u;
            curvature += copies * second / u / u;
        }
        [value, slope, curvature]
    }
}

impl Integrand {
    /// There is none beyond a pole.
    pub fn tilt(&self, ln_x: Vec<f64>, stiffness: f64) -> Option<Tilt> {
        let x: Vec<f64> = ln_x.iter().map(|ln_x| ln_x.exp()).collect();
        let mut mean: Vec<f64> = x.iter().zip(&self.think_times).map(|(x, time)| x * time).collect();
        let mut ln_f = self.ln_constant + mean.iter().sum::<f64>();
        let mut covariance = Matrix::zero(x.len());
        let mut slopes = Vec::with_capacity(self.factors.len());
        let mut loads = vec![0.0; x.len()];
        for factor in &self.factors {
            for (r, load) in loads.iter_mut().enumerate() {
                *load = factor.demands[r] * x[r];
            }
            let [value, slope, curvature] = factor.logs(loads.iter().sum(), stiffness);
            if !(value + slope + curvature).is_finite() {
                return None;
            }
            ln_f += value;
            for (mean, load) in mean.iter_mut().zip(&loads) {
                *mean += slope * load;
            }
            covariance.add_square(curvature, &loads);
            slopes.push(slope);
        }
        for (r, mean) in mean.iter().enumerate() {
            covariance[r][r] += mean;
        }
        ln_f.is_finite().then_some(Tilt { ln_x, x, ln_f, mean, covariance, slopes })
    }
}

impl Tilt {
    /// Chernoff's bound on ln G(n). It is least where the mean is n.
    pub fn bound(&self, n: &[f64]) -> f64 {
        self.ln_f - dot(n, &self.ln_x)
    }

    /// Laplace's estimate of ln G(n) where the mean is n, up to a constant. It is ln F − n·ln x − ½ ln det(Σ + I/2π)
    /// for the covariance Σ. The added I/2π keeps a probability below 1 where a count hardly varies.
    pub fn estimate(&self, n: &[f64]) -> f64 {
        self.bound(n) - self.covariance.cholesky(1.0 / TAU).half_ln_determinant()
    }

    /// How many times larger a throughput or queue can be here than under `base`; at least 1. An unlikely part of
    /// the network's states adds that much more to the measures than to G.
    pub fn leverage(&self, base: &Self) -> f64 {
        let largest_ratio =
            |here: &[f64], there: &[f64]| here.iter().zip(there).map(|(a, b)| a / b).fold(1.0, f64::max);
        largest_ratio(&self.x, &base.x) * largest_ratio(&self.slopes, &base.slopes)
    }
}
