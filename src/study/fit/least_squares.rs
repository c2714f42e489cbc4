//! Least squares from sums of products.

use crate::number::{Cholesky, Matrix, student_t};

/// A term whose variance is inflated this much is a combination of the others, but for rounding.
pub(super) const INSEPARABLE: f64 = 1e8;
/// Added to the diagonal of the scaled equations. Terms that cannot be told apart then share their effect
/// evenly, and the others hardly change.
const RIDGE: f64 = 1e-12;

/// Of rows (x, y): the sums of the products x·x, x·y and y·y.
#[derive(Clone)]
pub(super) struct Sums {
    pub rows: u64,
    /// The lower triangle.
    xx: Vec<Vec<f64>>,
    xy: Vec<f64>,
    pub yy: f64,
}

impl Sums {
    pub fn new(terms: usize) -> Self {
        let xx = (1..=terms).map(|width| vec![0.0; width]).collect();
        Self { rows: 0, xx, xy: vec![0.0; terms], yy: 0.0 }
    }

    pub fn add_row(&mut self, x: &[f64], y: f64) {
        self.rows += 1;
        self.yy += y * y;
        for (i, &own) in x.iter().enumerate() {
            self.xy[i] += own * y;
            for (sum, other) in self.xx[i].iter_mut().zip(x) {
                *sum += own * other;
            }
        }
    }

    /// Without the rows of `other`, which are among its own.
    pub fn less(&self, other: &Self) -> Self {
        let subtract = |a: &Vec<f64>, b: &Vec<f64>| a.iter().zip(b).map(|(a, b)| a - b).collect();
        Self {
            rows: self.rows - other.rows,
            xx: self.xx.iter().zip(&other.xx).map(|(a, b)| subtract(a, b)).collect(),
            xy: subtract(&self.xy, &other.xy),
            yy: self.yy - other.yy,
        }
    }

    /// Σ xᵢ·xⱼ.
    pub fn product(&self, i: usize, j: usize) -> f64 {
        self.xx[i.max(j)][i.min(j)]
    }

    /// Σ xᵢ·y.
    pub fn with_y(&self, i: usize) -> f64 {
        self.xy[i]
    }

    /// The sum of the squared residuals of these coefficients.
    pub fn misfit(&self, coefficients: &[f64]) -> f64 {
        let explained = |(i, own): (usize, &f64)| own * (self.xy[i] + self.pull(coefficients, i));
        (self.yy - coefficients.iter().enumerate().map(explained).sum::<f64>()).max(0.0)
    }

    /// Σ xᵢ·residual, which is positive where a larger coefficient would fit better.
    fn pull(&self, coefficients: &[f64], i: usize) -> f64 {
        self.xy[i] - coefficients.iter().enumerate().map(|(j, own)| self.product(i, j) * own).sum::<f64>()
    }

    fn norm(&self, i: usize) -> f64 {
        self.product(i, i).sqrt().max(1e-150)
    }

    /// The terms that are not 0 in every row.
    pub fn present_terms(&self) -> Vec<usize> {
        self.fitted_terms(true)
    }

    /// The same, with the last term only if the fit has a background.
    pub fn fitted_terms(&self, has_background: bool) -> Vec<usize> {
        (0..self.xy.len() - usize::from(!has_background)).filter(|&i| self.product(i, i) > 0.0).collect()
    }

    /// The normal equations of the given `terms`. By term, `noise` is the share of Σx² that is taken out.
    pub fn factor(&self, terms: &[usize], noise: &[f64]) -> Equations {
        let norms: Vec<f64> = terms.iter().map(|&i| self.norm(i)).collect();
        let scaled = |a: usize, b: usize| {
            if a == b {
                1.0 - noise.get(terms[a]).unwrap_or(&0.0)
            } else {
                self.product(terms[a], terms[b]) / norms[a] / norms[b]
            }
        };
        let factor = Matrix::from_fn(terms.len(), scaled).cholesky(RIDGE);
        Equations { factor, terms: terms.to_vec(), norms }
    }

    /// The best coefficients of any sign for the given `terms`. The others stay 0.
    pub fn solve(&self, terms: &[usize]) -> Solved {
        self.solve_without_noise(terms, &[])
    }

    pub fn solve_without_noise(&self, terms: &[usize], noise: &[f64]) -> Solved {
        let equations = self.factor(terms, noise);
        let mut coefficients = vec![0.0; self.xy.len()];
        let mut inflation = vec![0.0; self.xy.len()];
        for (place, value) in equations.factor.solve(&equations.scaled(&self.xy)).into_iter().enumerate() {
            let unit: Vec<f64> = (0..terms.len()).map(|other| f64::from(other == place)).collect();
            coefficients[terms[place]] = value / equations.norms[place];
            inflation[terms[place]] = equations.factor.inverse_form(&unit);
        }
        Solved { coefficients, inflation }
    }

    /// By term, for errors that are independent and alike.
    pub fn textbook_margins(&self, terms: &[usize], solved: &Solved) -> Vec<f64> {
        let spare_rows = self.rows.saturating_sub(terms.len() as u64).max(1);
        let variance = self.misfit(&solved.coefficients) / spare_rows as f64;
        let margin = |(i, inflation): (usize, &f64)| {
            student_t(spare_rows) * (variance * inflation).sqrt() / self.norm(i)
        };
        solved.inflation.iter().enumerate().map(margin).collect()
    }

    /// The best coefficients that are not negative, by the active-set method of Lawson and Hanson. It starts
    /// with all terms free, so that those which cannot be told apart are treated alike.
    pub fn solve_non_negative(&self, terms: &[usize]) -> Vec<f64> {
        let mut free = terms.to_vec();
        let mut point = vec![0.0; self.xy.len()];
        for _ in 0..=10 * terms.len() {
            self.descend(&mut point, &mut free);
            let pull = |i: usize| self.pull(&point, i) / self.norm(i);
            let held = terms.iter().copied().filter(|i| !free.contains(i));
            match held.max_by(|&i, &j| pull(i).total_cmp(&pull(j))) {
                Some(i) if pull(i) > 1e-10 * self.yy.sqrt() => free.push(i),
                _ => break,
            }
        }
        point
    }

    /// Moves toward the best fit of the `free` terms. Each that reaches 0 on the way is held there.
    fn descend(&self, point: &mut [f64], free: &mut Vec<usize>) {
        loop {
            let best = self.solve(free).coefficients;
            let reach = |i: usize| point[i] / (point[i] - best[i]);
            let negative = free.iter().copied().filter(|&i| best[i] < 0.0);
            let Some(first) = negative.min_by(|&i, &j| reach(i).total_cmp(&reach(j))) else {
                point.copy_from_slice(&best);
                return;
            };
            let step = reach(first);
            for (own, best) in point.iter_mut().zip(best) {
                *own = (*own + step * (best - *own)).max(0.0);
            }
            point[first] = 0.0;
            free.retain(|&i| i != first);
        }
    }
}

pub(super) struct Solved {
    pub coefficients: Vec<f64>,
    /// By term, its coefficient's variance over what that would be without the other terms.
    pub inflation: Vec<f64>,
}

/// `XᵀX` for some of the terms, scaled to a diagonal of 1 and factored.
pub(super) struct Equations {
    factor: Cholesky,
    terms: Vec<usize>,
    norms: Vec<f64>,
}

impl Equations {
    fn scaled(&self, by_term: &[f64]) -> Vec<f64> {
        self.terms.iter().zip(&self.norms).map(|(&i, norm)| by_term[i] / norm).collect()
    }

    /// `vᵀ (XᵀX)⁻¹ v`: a row's leverage, or for `Xᵀy` the sum of squares that the fit explains.
    pub fn inverse_form(&self, by_term: &[f64]) -> f64 {
        self.factor.inverse_form(&self.scaled(by_term))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_choice_of_free_terms_fits_better() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let mut sums = Sums::new(4);
            for _ in 0..7 {
                sums.add_row(&[rng.f64(), rng.f64(), 100.0 * rng.f64(), 1.0], rng.f64());
            }
            let subsets = (0..16).map(|bits| (0..4).filter(|i| bits >> i & 1 == 1).collect::<Vec<usize>>());
            let fits = subsets.map(|terms| sums.solve(&terms).coefficients);
            let allowed = fits.filter(|fit| fit.iter().all(|&own| own >= 0.0));
            let least = allowed.map(|fit| sums.misfit(&fit)).fold(f64::INFINITY, f64::min);
            let found = sums.solve_non_negative(&[0, 1, 2, 3]);
            assert!(found.iter().all(|&own| own >= 0.0) && sums.misfit(&found) < least + 1e-9);
        }
    }
}
