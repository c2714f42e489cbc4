//! Which angles the rule samples.
//!
//! A *line* is a circle z = y·e^(iφ), on which all classes turn together. Sampling it at K angles keeps the
//! populations whose total differs from the model's by a multiple of K. The lines lie on a lattice in the angles of
//! all classes but the last, which likewise keeps the mixes that differ from the model's by a vector of the dual
//! lattice. The other populations that are kept are the *aliases*, and the lattice must put them where the tilt has no
//! weight.
//!
//! The dual is a checkerboard lattice, the whole-numbered points with an even sum, stretched to an ellipsoid around
//! the mixes that have weight. In five dimensions it takes a third of the lines of a square one.

use super::integrand::{Integrand, Tail, Tilt};
use super::saddle::Stopping;
use crate::number::{Cholesky, DOUBLES, Matrix, dot};
use std::f64::consts::FRAC_1_SQRT_2;

pub(super) struct Lattice {
    /// The dual lattice's basis: whole numbers, in a lower triangle.
    pub basis: Matrix,
    /// The angles on a line.
    pub angles: u64,
    /// Linear forms in a change of the populations. Their squares add up to 1 or more at every alias.
    pub metric: Matrix,
    pub alias_weights: AliasWeights,
}

/// What the nearest aliases are expected to add.
#[derive(Clone, Copy, Default)]
pub(super) struct AliasWeights {
    /// To G, as a share of it.
    pub to_constant: f64,
    /// To any measure.
    pub to_measures: f64,
}

pub(super) struct Planner<'a> {
    pub integrand: &'a Integrand,
    pub n: &'a [f64],
    pub tilt: &'a Tilt,
    /// Each alias should weigh about e^−depth of the model's population.
    pub depth: f64,
}

impl Planner<'_> {
    /// From the covariance alone. It is somewhat too coarse, and serves to estimate the cost.
    pub fn sketch(&self) -> Lattice {
        self.lattice(&self.first_shape(), AliasWeights::default())
    }

    /// Widens the sketch until the nearest aliases are light enough.
    pub fn plan(&self) -> Lattice {
        let mut shape = self.first_shape();
        let allowed = (-self.depth).exp();
        for round in 0.. {
            let steps = nearest(&axes(&self.basis(&shape), self.dimensions()), self.dimensions());
            let weights: Vec<AliasWeights> = steps.iter().map(|step| self.aliases_at(step)).collect();
            let alias_weights = AliasWeights {
                to_constant: weights.iter().map(|weight| weight.to_constant).sum(),
                to_measures: weights.iter().map(|weight| weight.to_measures).sum(),
            };
            if alias_weights.to_measures <= allowed * steps.len() as f64 || round == 40 {
                return self.lattice(&shape, alias_weights);
            }
            let before = shape.cholesky(0.0);
            for (step, weight) in
                steps.iter().zip(&weights).filter(|(_, weight)| weight.to_measures > allowed)
            {
                let shortfall = self.depth / (-weight.to_measures.ln()).max(self.depth / 3.0);
                let wanted = before.inverse_form(step) / (1.02 * shortfall);
                let present = shape.cholesky(0.0).inverse_form(step);
                shape.add_square(0.8 * (1.0 / wanted - 1.0 / present).max(0.0), step);
            }
        }
        unreachable!("the last round returns")
    }

    fn dimensions(&self) -> usize {
        self.n.len() - 1
    }

    /// The ellipsoid on which a Gaussian with the covariance of the mix, given the total, has fallen by the depth.
    fn first_shape(&self) -> Matrix {
        let mut covariance = self.tilt.covariance.clone();
        for factor in &self.integrand.factors {
            // A window has hard ends, so the tilt reaches less far than a Gaussian of its variance would.
            if let Tail::Window(window) = &factor.tail {
                let [.., variance] = window.logs(factor.slack(&self.tilt.x));
                let effective = window.length.powi(2) / (4.0 * self.depth);
                covariance.add_square((effective - variance).min(0.0), &factor.loads(&self.tilt.x));
            }
        }
        let with_total: Vec<f64> = (0..self.n.len()).map(|r| covariance[r].iter().sum()).collect();
        covariance.add_square(-1.0 / with_total.iter().sum::<f64>().max(1e-9), &with_total);
        let mut shape = Matrix::zero(self.dimensions());
        for r in 0..self.dimensions() {
            for s in 0..self.dimensions() {
                shape[r][s] = 2.0 * self.depth * covariance[r][s];
            }
            shape[r][r] += 1.0;
        }
        shape
    }

    fn basis(&self, shape: &Matrix) -> Matrix {
        let root = shape.cholesky(0.0).rows;
        // In one dimension the shortest vector is twice an axis, and in more it is the sum of two.
        let scale = if self.dimensions() == 1 { 0.5 } else { FRAC_1_SQRT_2 };
        let mut basis = Matrix::zero(self.dimensions());
        for i in 0..self.dimensions() {
            for r in 0..=i {
                let entry = scale * (root[i][r] + root[0][r]);
                basis[i][r] = if r == i { entry.ceil() } else { entry.round() };
            }
        }
        basis
    }

    /// The weights of the two aliases at ± `step` from the model's mix.
    fn aliases_at(&self, step: &[f64]) -> AliasWeights {
        let mut weights = AliasWeights::default();
        for sign in [1.0, -1.0] {
            let mut change: Vec<f64> = step.iter().map(|jobs| sign * jobs).collect();
            change.push(-change.iter().sum::<f64>());
            let alias: Vec<f64> = self.n.iter().zip(&change).map(|(n, change)| n + change).collect();
            if alias.iter().any(|&jobs| jobs < -0.999) {
                continue;
            }
            let alias: Vec<f64> = alias.iter().map(|jobs| jobs.max(0.01)).collect();
            let stopping = Stopping { tolerance: 0.3, floor: self.tilt.bound(&alias) - self.depth - 12.0 };
            let there = self.integrand.saddle(&alias, self.tilt.clone(), stopping).tilt;
            let weight = (there.estimate(&alias) - self.tilt.estimate(&alias)).exp();
            weights.to_constant += weight;
            weights.to_measures += weight * there.leverage(self.tilt);
        }
        weights
    }

    fn lattice(&self, shape: &Matrix, alias_weights: AliasWeights) -> Lattice {
        let basis = self.basis(shape);
        let jobs: f64 = self.n.iter().sum();
        let reach = self.reach_of_total(1.0).max(self.reach_of_total(-1.0).min(jobs + 1.0));
        let angles = (reach.clamp(2.0, 1e15).ceil() as u64).next_multiple_of(DOUBLES as u64);

        // The mix is measured from where it is expected at that total.
        let dimensions = self.dimensions();
        let with_total: Vec<f64> = (0..self.n.len()).map(|r| self.tilt.covariance[r].iter().sum()).collect();
        let variance = with_total.iter().sum::<f64>().max(1e-9);
        let axes = axes(&basis, dimensions);
        let mut metric = Matrix::zero(self.n.len());
        for r in 0..self.n.len() {
            let change: Vec<f64> =
                (0..dimensions).map(|s| f64::from(r == s) - with_total[s] / variance).collect();
            for (i, coordinate) in axes.coordinates(&change).into_iter().enumerate() {
                metric[i][r] = if dimensions == 1 { 0.5 } else { FRAC_1_SQRT_2 } * coordinate;
            }
            metric[dimensions][r] = 1.0 / angles as f64;
        }
        Lattice { basis, angles, metric, alias_weights }
    }

    /// The distance d past which the total population weighs under e^−depth, on one `side`. For any s > 0, Chernoff's
    /// bound on that weight is F(x·e^(±s)) / F(x) · e^(∓sN − sd), so d is the least over s of what that needs.
    fn reach_of_total(&self, side: f64) -> f64 {
        const GOLDEN: f64 = 0.381_966;
        let jobs: f64 = self.n.iter().sum();
        let reach = |ln_shift: f64| {
            let shift = ln_shift.exp();
            let ln_x = self.tilt.ln_x.iter().map(|ln_x| ln_x + side * shift).collect();
            self.integrand.tilt(ln_x, 0.0).map_or(f64::INFINITY, |there| {
                let depth = self.depth + there.leverage(self.tilt).ln();
                (there.ln_f - self.tilt.ln_f + depth) / shift - side * jobs
            })
        };
        let variance: f64 = (0..self.n.len()).map(|r| self.tilt.covariance[r].iter().sum::<f64>()).sum();
        let gaussian = (2.0 * self.depth / variance.max(1.0)).sqrt();
        // A golden-section search. A pole with a small load adds little variance, and can still be near.
        let mut far = (gaussian * 100.0).min(20.0).ln();
        let mut near = (gaussian * 1e-3).ln();
        let mut best = near + GOLDEN * (far - near);
        let mut least = reach(best);
        for _ in 0..14 {
            let probe = best + GOLDEN * (far - best);
            let value = reach(probe);
            if value < least || (least.is_infinite() && probe < best) {
                near = best;
                best = probe;
                least = value;
            } else {
                far = near;
                near = probe;
            }
        }
        least
    }
}

impl Lattice {
    /// The number of points on the whole torus.
    pub fn points(&self, dimensions: usize) -> f64 {
        (0..dimensions).map(|i| self.basis[i][i]).product::<f64>() * self.angles as f64
    }

    /// The angle of class `i` on the lines with the `earlier` angles, is this plus whole steps of 2π / `basis[i][i]`.
    pub fn offset(&self, earlier: &[f64]) -> f64 {
        let i = earlier.len();
        -dot(&self.basis[i][..i], earlier) / self.basis[i][i]
    }
}

/// The vectors aᵢ for which the lattice is the sums Σ kᵢaᵢ with whole kᵢ and an even Σ kᵢ.
fn axes(basis: &Matrix, dimensions: usize) -> Cholesky {
    let mut rows = basis.clone();
    for i in 0..dimensions {
        rows[i][0] -= basis[0][0] / 2.0;
    }
    Cholesky { rows }
}

/// One of each pair ±v of the short vectors.
fn nearest(axes: &Cholesky, dimensions: usize) -> Vec<Vec<f64>> {
    let combined = |i: usize, sign: f64, j: usize| -> Vec<f64> {
        axes.rows[i].iter().zip(&axes.rows[j]).map(|(a, b)| a + sign * b).collect()
    };
    let mut vectors = Vec::new();
    for i in 0..dimensions {
        vectors.extend((0..=i).map(|j| combined(i, 1.0, j)));
        vectors.extend((0..i).map(|j| combined(i, -1.0, j)));
    }
    vectors
}
