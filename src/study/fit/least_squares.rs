//! Least squares from sums of products, so that the rows themselves need not be kept.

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
        Self {
            rows: 0,
            xx: (1..=terms).map(|width| vec![0.0; width]).collect(),
            xy: vec![0.0; terms],
            yy: 0.0,
        }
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

    pub fn plus(&self, other: &Self) -> Self {
        let add = |a: &Vec<f64>, b: &Vec<f64>| a.iter().zip(b).map(|(a, b)| a + b).collect();
        Self {
            rows: self.rows + other.rows,
            xx: self.xx.iter().zip(&other.xx).map(|(a, b)| add(a, b)).collect(),
            xy: add(&self.xy, &other.xy),
            yy: self.yy + other.yy,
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

    /// The best coefficients of any sign for the given `terms`. The others stay 0.
    pub fn solve(&self, terms: &[usize]) -> Solved {
        let scaled = |i: usize, j: usize| {
            if i == j { 1.0 + RIDGE } else { self.product(i, j) / self.norm(i) / self.norm(j) }
        };
        let factor = Cholesky::new(terms.len(), |a, b| scaled(terms[a], terms[b]));
        let right: Vec<f64> = terms.iter().map(|&i| self.xy[i] / self.norm(i)).collect();
        let mut coefficients = vec![0.0; self.xy.len()];
        let mut inflation = vec![0.0; self.xy.len()];
        for (place, (&i, value)) in terms.iter().zip(factor.solve(right)).enumerate() {
            coefficients[i] = value / self.norm(i);
            inflation[i] = factor.inverse_diagonal(place);
        }
        Solved { coefficients, inflation }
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

/// L, where L·Lᵀ is a symmetric matrix with a diagonal of about 1.
struct Cholesky {
    lower: Vec<Vec<f64>>,
}

impl Cholesky {
    fn new(order: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut lower: Vec<Vec<f64>> = Vec::new();
        for i in 0..order {
            let mut row = Vec::new();
            for (j, above) in lower.iter().enumerate() {
                row.push((entry(i, j) - dot(&row, above)) / above[j]);
            }
            row.push((entry(i, i) - dot(&row, &row)).max(RIDGE).sqrt());
            lower.push(row);
        }
        Self { lower }
    }

    fn forward(&self, mut right: Vec<f64>) -> Vec<f64> {
        for (i, row) in self.lower.iter().enumerate() {
            right[i] = (right[i] - dot(&row[..i], &right)) / row[i];
        }
        right
    }

    fn solve(&self, right: Vec<f64>) -> Vec<f64> {
        let mut solution = self.forward(right);
        for (i, row) in self.lower.iter().enumerate().rev() {
            solution[i] /= row[i];
            for j in 0..i {
                solution[j] -= row[j] * solution[i];
            }
        }
        solution
    }

    fn inverse_diagonal(&self, i: usize) -> f64 {
        let column = self.forward((0..self.lower.len()).map(|j| f64::from(j == i)).collect());
        dot(&column, &column)
    }
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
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
