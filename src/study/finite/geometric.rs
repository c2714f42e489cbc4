//! The number of jobs in an M/M/1/K queue: P(j) ∝ ρʲ for j = 0…K.
//!
//! With a = |ln ρ|, n = K + 1 and f(x) = 1/(eˣ − 1), the mean distance from the likelier end is
//! f(a) − n f(na), and the variance is minus its derivative in a. Near load 1 both terms are about 1/a,
//! and all digits cancel. There f(x) = 1/x − 1/2 + h(x) lets the poles cancel on paper.

/// h(x) = Σ B₂ₖ x²ᵏ⁻¹ / (2k)!, with the Bernoulli numbers B.
const SERIES: [f64; 6] = [
    1.0 / 12.0,
    -1.0 / 720.0,
    1.0 / 30_240.0,
    -1.0 / 1_209_600.0,
    1.0 / 47_900_160.0,
    -691.0 / 1_307_674_368_000.0,
];
/// Below this na the series' first missing term is under 10⁻¹⁵ of the sum. Above it the closed form
/// loses under three digits.
const SERIES_REACH: f64 = 0.25;

/// A geometric distribution cut off at a capacity.
#[derive(Clone, Copy, Debug)]
pub(super) struct Truncated {
    /// ln ρ, since ρ itself has too few digits next to 1. It is −∞ for a queue that gets no jobs.
    pub ln_load: f64,
    pub capacity: u64,
}

impl Truncated {
    /// a and n.
    fn shape(self) -> (f64, f64) {
        (self.ln_load.abs(), self.capacity as f64 + 1.0)
    }

    /// Converts between a number of jobs and its distance from the likelier end.
    fn mirrored(self, jobs: u64) -> u64 {
        if self.ln_load > 0.0 { self.capacity - jobs } else { jobs }
    }

    pub fn probability(self, jobs: u64) -> f64 {
        let (a, n) = self.shape();
        let likeliest = if a == 0.0 { 1.0 / n } else { (-a).exp_m1() / (-n * a).exp_m1() };
        match self.mirrored(jobs) {
            0 => likeliest,
            distance => likeliest * (-a * distance as f64).exp(),
        }
    }

    pub fn mean(self) -> f64 {
        let (a, n) = self.shape();
        let h = |x: f64| x * SERIES.iter().rev().fold(0.0, |sum, term| sum * x * x + term);
        let distance = if n * a < SERIES_REACH {
            (n - 1.0) / 2.0 + (h(a) - n * h(n * a))
        } else {
            1.0 / a.exp_m1() - n / (n * a).exp_m1()
        };
        if self.ln_load > 0.0 { self.capacity as f64 - distance } else { distance }
    }

    pub fn variance(self) -> f64 {
        let (a, n) = self.shape();
        if n * a < SERIES_REACH {
            let terms = || SERIES.iter().enumerate().rev().map(|(k, term)| (2 * k + 1) as f64 * term);
            let h_slope = |x: f64| terms().fold(0.0, |sum, term| sum * x * x + term);
            n * n * h_slope(n * a) - h_slope(a)
        } else {
            let f_descent = |x: f64| (-x).exp() / (-x).exp_m1().powi(2);
            f_descent(a) - n * n * f_descent(n * a)
        }
    }

    /// Up to `points` numbers of jobs in rising order, with their probabilities.
    pub fn outline(self, points: u64) -> Vec<(u64, f64)> {
        // Past this distance the probabilities have fallen by a factor of a billion.
        let (a, _) = self.shape();
        let reach = ((21.0 / a) as u64).max(points - 1).min(self.capacity);
        let intervals = reach.min(points - 1);
        let jobs =
            |i: u64| self.mirrored(if self.ln_load > 0.0 { intervals - i } else { i } * reach / intervals);
        (0..=intervals).map(|i| (jobs(i), self.probability(jobs(i)))).collect()
    }
}
