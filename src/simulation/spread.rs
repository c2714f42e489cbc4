//! How far a figure can be trusted, from how much the replications differ.
//!
//! Figures are ratios of sums over all n replications, so their spread comes from the jackknife: each is
//! worked out n more times, with one replication left out. If those values have the mean m, then
//! (n − 1)(m − value without i) acts as replication i's deviation from the mean of n independent samples.

use super::plan::Plan;
use super::tally::Tally;
use crate::number::{mean, student_t};

/// A figure, with each replication's deviation from it.
pub(super) struct Spread {
    pub value: f64,
    pub deviations: Vec<f64>,
}

/// The spread of each of the figures that `figures` finds in a tally. There is one tally for each replication.
pub(super) fn jackknife(plan: &Plan, tallies: &[Tally], figures: &dyn Fn(&Tally) -> Vec<f64>) -> Vec<Spread> {
    let all = Tally::sum(plan, tallies);
    let partial: Vec<Vec<f64>> = tallies.iter().map(|tally| figures(&all.without(tally))).collect();
    let spread = |(index, value)| Spread::new(value, partial.iter().map(|values: &Vec<f64>| values[index]));
    figures(&all).into_iter().enumerate().map(spread).collect()
}

impl Spread {
    /// `partial` has the figure without each replication in turn.
    pub fn new(value: f64, partial: impl Iterator<Item = f64>) -> Self {
        let shifts: Vec<f64> = partial.map(|partial| partial - value).collect();
        let count = shifts.len() as f64;
        let centre = mean(shifts.iter().copied());
        Self { value, deviations: shifts.iter().map(|shift| (count - 1.0) * (centre - shift)).collect() }
    }

    pub fn minus(&self, other: &Self) -> Self {
        let deviations = self.deviations.iter().zip(&other.deviations).map(|(a, b)| a - b).collect();
        Self { value: self.value - other.value, deviations }
    }

    /// The difference between replication 1 and replication 0, 3 and 2, and so on.
    pub fn odd_minus_even(&self) -> Self {
        let differences: Vec<f64> = self.deviations.chunks_exact(2).map(|pair| pair[1] - pair[0]).collect();
        let value = mean(differences.iter().copied());
        Self { value, deviations: differences.iter().map(|difference| difference - value).collect() }
    }

    pub fn standard_error(&self) -> f64 {
        self.deviation() / (self.count() - 1.0).sqrt()
    }

    /// The half-width of a 95% confidence interval. Queues have rare, long excursions, so samples are
    /// skewed, and Student's interval alone is too short on one side. The first term of its Edgeworth
    /// expansion moves it by skewness × (2t² + 1) / 6√n, and that is added on both sides.
    pub fn margin(&self) -> f64 {
        let deviation = self.deviation();
        if deviation == 0.0 {
            return 0.0;
        }
        let t = student_t(self.deviations.len() as u64 - 1);
        let skewness = mean(self.deviations.iter().map(|each| (each / deviation).powi(3)));
        let shift = skewness.abs() * (2.0 * t * t + 1.0) / (6.0 * self.count().sqrt());
        (t + shift) * self.standard_error()
    }

    /// Across the replications.
    pub fn correlation(&self, other: &Self) -> f64 {
        let products = self.deviations.iter().zip(&other.deviations).map(|(a, b)| a * b);
        mean(products) / self.deviation() / other.deviation()
    }

    pub fn count(&self) -> f64 {
        self.deviations.len() as f64
    }

    /// The root mean square.
    fn deviation(&self) -> f64 {
        mean(self.deviations.iter().map(|each| each * each)).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plain_mean_gets_students_interval() {
        let samples = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0];
        let spread = Spread::new(4.5, samples.iter().map(|sample| (36.0 - sample) / 7.0));
        // The samples' variance is 6.
        assert!((spread.margin() - 2.3647 * (6.0f64 / 8.0).sqrt()).abs() < 1e-3);
    }
}
