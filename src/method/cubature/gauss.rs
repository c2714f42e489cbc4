//! Gauss rules from moments. The weight may be signed, so the nodes may be complex.
//!
//! Chebyshev's algorithm gives the recurrence p(k+1) = (x − αₖ) p(k) − βₖ p(k−1) of the orthogonal polynomials. The
//! nodes of the rule of size n are the roots of p(n), and their weights are 1 / Σ p(k)² / (β₁⋯βₖ) over k < n.

use super::surrogate::MOMENTS;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// A rule is passed over if it reaches this many times further than the next. Nodes spread as rules grow, but where a
/// βₖ is near 0, one of them strays far out. It weighs next to nothing there, and the integrand may be huge.
const STRAY: f64 = 1.25;

#[derive(Clone, Copy)]
pub(super) struct GaussNode {
    pub place: Complex64,
    pub weight: Complex64,
}

impl GaussNode {
    /// Only far up the real line does a true node weigh very little. Elsewhere the integrand may be huge.
    pub fn may_stray_below(&self, weight: f64) -> bool {
        let is_in_tail = self.place.im == 0.0 && self.place.re > 0.0 && self.weight.re > 0.0;
        self.weight.norm() < weight && !is_in_tail
    }
}

/// The rules of 2, 3, … nodes. A node is exactly real, or comes with its exact conjugate.
pub(super) struct Rules {
    alpha: Vec<f64>,
    beta: Vec<f64>,
    /// The next size, and its rule once that is known.
    size: usize,
    ahead: Option<Vec<GaussNode>>,
}

impl Rules {
    /// The first two `moments` must be 1 and about 0.
    pub fn new(moments: &[f64; MOMENTS]) -> Self {
        // Entry l of row k is the mean of p(k) · x^l.
        let mut row = *moments;
        let mut before = [0.0; MOMENTS];
        let mut alpha = vec![row[1] / row[0]];
        let mut beta = vec![1.0];
        for k in 1..MOMENTS / 2 {
            let mut next = [0.0; MOMENTS];
            for l in k..MOMENTS - k {
                next[l] = row[l + 1] - alpha[k - 1] * row[l] - beta[k - 1] * before[l];
            }
            alpha.push(next[k + 1] / next[k] - row[k] / row[k - 1]);
            beta.push(next[k] / row[k - 1]);
            before = std::mem::replace(&mut row, next);
        }
        Self { alpha, beta, size: 2, ahead: None }
    }

    /// p(n) over its derivative.
    fn newton_step(&self, n: usize, x: Complex64) -> Complex64 {
        let [mut value, mut value_before] = [Complex64::ONE, Complex64::ZERO];
        let [mut slope, mut slope_before] = [Complex64::ZERO; 2];
        for (alpha, beta) in self.alpha.iter().zip(&self.beta).take(n) {
            let next_slope = value + (x - alpha) * slope - beta * slope_before;
            let next_value = (x - alpha) * value - beta * value_before;
            slope_before = std::mem::replace(&mut slope, next_slope);
            value_before = std::mem::replace(&mut value, next_value);
        }
        value / slope
    }

    fn node(&self, n: usize, place: Complex64) -> GaussNode {
        let [mut value, mut before] = [Complex64::ONE, Complex64::ZERO];
        let mut sum = Complex64::ZERO;
        let mut norm = 1.0;
        for (alpha, beta) in self.alpha.iter().zip(&self.beta).take(n) {
            norm *= beta;
            sum += value * value / norm;
            let next = (place - alpha) * value - beta * before;
            before = std::mem::replace(&mut value, next);
        }
        GaussNode { place, weight: sum.inv() }
    }

    /// Of p(n), all at once by Aberth's method. There are none if it does not converge.
    fn roots(&self, n: usize) -> Option<Vec<Complex64>> {
        let middle = self.alpha[..n].iter().sum::<f64>() / n as f64;
        let radius =
            (1..n).map(|k| (self.alpha[k] - middle).abs() + self.beta[k].abs().sqrt()).fold(0.0, f64::max);
        let start = |j: usize| middle + Complex64::from_polar(radius, 0.4 + TAU * j as f64 / n as f64);
        let mut roots: Vec<Complex64> = (0..n).map(start).collect();
        for _ in 0..100 {
            let mut moved = 0.0;
            for j in 0..n {
                let newton = self.newton_step(n, roots[j]);
                let repulsion: Complex64 =
                    (0..n).filter(|&i| i != j).map(|i| (roots[j] - roots[i]).inv()).sum();
                let step = newton / (1.0 - newton * repulsion);
                roots[j] -= step;
                moved += step.norm_sqr();
            }
            // The error after a step is about the cube of that step.
            if moved.sqrt() <= 1e-9 * radius {
                return Some(roots);
            }
        }
        None
    }

    fn rule(&self, n: usize) -> Option<Vec<GaussNode>> {
        let mut nodes = Vec::with_capacity(n);
        for root in self.roots(n)? {
            if root.im.abs() <= 1e-9 * (1.0 + root.re.abs()) {
                nodes.push(self.node(n, root.re.into()));
            } else if root.im > 0.0 {
                let node = self.node(n, root);
                nodes.extend([node, GaussNode { place: root.conj(), weight: node.weight.conj() }]);
            }
        }
        let mass: Complex64 = nodes.iter().map(|node| node.weight).sum();
        (nodes.len() == n && (mass - 1.0).norm() < 1e-9).then_some(nodes)
    }
}

impl Iterator for Rules {
    type Item = Vec<GaussNode>;

    fn next(&mut self) -> Option<Vec<GaussNode>> {
        let reach = |rule: &[GaussNode]| rule.iter().map(|node| node.place.norm()).fold(0.0, f64::max);
        while self.size < self.alpha.len() {
            let rule = self.ahead.take().or_else(|| self.rule(self.size));
            self.size += 1;
            self.ahead = self.rule(self.size);
            let is_stray = |rule: &[GaussNode]| {
                self.ahead.as_ref().is_some_and(|next| reach(rule) > STRAY * reach(next))
            };
            if let Some(rule) = rule.filter(|rule| !is_stray(rule)) {
                return Some(rule);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_negative_variance_gives_imaginary_hermite_nodes() {
        // The moments of i times a standard normal variable.
        let mut moments = [0.0; MOMENTS];
        moments[0] = 1.0;
        for j in (2..MOMENTS).step_by(2) {
            moments[j] = -moments[j - 2] * (j - 1) as f64;
        }
        let rules: Vec<Vec<GaussNode>> = Rules::new(&moments).collect();
        assert_eq!(rules.len(), 15);
        for node in &rules[1] {
            let (place, weight) =
                if node.place.norm() < 1.0 { (0.0, 2.0 / 3.0) } else { (3f64.sqrt(), 1.0 / 6.0) };
            assert!(
                node.place.re.abs() + (node.place.im.abs() - place).abs() + (node.weight - weight).norm()
                    < 1e-14
            );
        }
    }
}
