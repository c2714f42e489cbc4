//! The tables that a measure is read from: a solution's figures, or their margins.

use super::{Measure, Quantity};
use crate::{Percentiles, ResponseDistribution, Sampled, Solution};

/// What a solution lacks is empty.
pub(super) struct Figures<'a> {
    pub throughput: &'a [f64],
    response_time: &'a [Option<f64>],
    pub queue_length: &'a [Vec<f64>],
    residence_time: &'a [Vec<Option<f64>>],
    pub utilization: &'a [Vec<f64>],
    pub loss: &'a [f64],
    pub queue_variance: &'a [Option<f64>],
    pub mean_power: &'a [Option<f64>],
    wait: &'a [Option<f64>],
    waiting_time: &'a [Vec<Option<f64>>],
    response_percentiles: Option<&'a Percentiles>,
    wait_percentiles: Option<&'a Percentiles>,
    solution: &'a Solution,
    /// The value or the margin, of a figure that is in no table.
    part: fn(Sampled) -> f64,
}

impl<'a> Figures<'a> {
    pub fn values(solution: &'a Solution) -> Self {
        Self {
            throughput: &solution.throughput,
            response_time: &solution.response_time,
            queue_length: &solution.queue_length,
            residence_time: &solution.residence_time,
            utilization: &solution.utilization,
            loss: solution.loss.as_deref().unwrap_or_default(),
            queue_variance: solution.queue_variance.as_deref().unwrap_or_default(),
            mean_power: solution.mean_power.as_deref().unwrap_or_default(),
            wait: &solution.wait,
            waiting_time: &solution.waiting_time,
            response_percentiles: solution.response_percentiles.as_ref(),
            wait_percentiles: solution.wait_percentiles.as_ref(),
            solution,
            part: |figure| figure.value,
        }
    }

    /// None if nothing was simulated.
    pub fn margins(solution: &'a Solution) -> Option<Self> {
        let margins = solution.margins.as_ref()?;
        Some(Self {
            throughput: margins.throughput.as_deref().unwrap_or_default(),
            response_time: margins.response_time.as_deref().unwrap_or_default(),
            queue_length: margins.queue_length.as_deref().unwrap_or_default(),
            residence_time: margins.residence_time.as_deref().unwrap_or_default(),
            utilization: margins.utilization.as_deref().unwrap_or_default(),
            loss: margins.loss.as_deref().unwrap_or_default(),
            queue_variance: margins.queue_variance.as_deref().unwrap_or_default(),
            mean_power: margins.mean_power.as_deref().unwrap_or_default(),
            wait: margins.wait.as_deref().unwrap_or_default(),
            waiting_time: margins.waiting_time.as_deref().unwrap_or_default(),
            response_percentiles: Some(&margins.response_percentiles),
            wait_percentiles: margins.wait_percentiles.as_ref(),
            solution,
            part: |figure| figure.margin,
        })
    }

    /// The mean response time or wait of class `r`: at the measure's station, or in all.
    pub fn time(&self, measure: &Measure, r: usize) -> Option<f64> {
        let by_class = match (measure.quantity, measure.station) {
            (Quantity::Wait, None) => self.wait,
            (Quantity::Wait, Some(k)) => self.waiting_time.get(k)?,
            (_, None) => self.response_time,
            (_, Some(k)) => self.residence_time.get(k)?,
        };
        *by_class.get(r)?
    }

    /// The usual percentiles are listed in a solution, and others are read off the distribution.
    pub fn percentile(&self, measure: &Measure, r: usize) -> Option<f64> {
        let percent = measure.percent()?;
        let listed = if measure.quantity == Quantity::Wait {
            self.wait_percentiles
        } else {
            self.response_percentiles
        };
        match listed?.all().into_iter().find(|&(own, _)| f64::from(own).total_cmp(&percent).is_eq()) {
            Some((_, times)) => *times.get(r)?,
            None => self.distributions(measure)?.get(r)?.percentile(percent / 100.0).map(self.part),
        }
    }

    /// By class.
    pub fn distributions(&self, measure: &Measure) -> Option<&'a [ResponseDistribution]> {
        let Solution { wait_distribution, response_distribution, .. } = self.solution;
        if measure.quantity == Quantity::Wait { wait_distribution } else { response_distribution }.as_deref()
    }
}
