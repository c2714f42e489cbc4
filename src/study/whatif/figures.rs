//! The tables that a measure is read from: a solution's figures, or their margins.

use crate::{Percentiles, Solution};

/// What a solution lacks is empty.
pub(super) struct Figures<'a> {
    pub throughput: &'a [f64],
    pub response_time: &'a [Option<f64>],
    pub queue_length: &'a [Vec<f64>],
    pub residence_time: &'a [Vec<Option<f64>>],
    pub utilization: &'a [Vec<f64>],
    pub loss: &'a [f64],
    pub queue_variance: &'a [Option<f64>],
    pub mean_power: &'a [Option<f64>],
    pub percentiles: Option<&'a Percentiles>,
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
            percentiles: solution.response_percentiles.as_ref(),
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
            percentiles: Some(&margins.response_percentiles),
        })
    }

    /// Of class `r`: at one station, or in all.
    pub fn time(&self, r: usize, station: Option<usize>) -> Option<f64> {
        match station {
            None => *self.response_time.get(r)?,
            Some(k) => *self.residence_time.get(k)?.get(r)?,
        }
    }

    pub fn percentile(&self, r: usize, percent: u8) -> Option<f64> {
        let (_, times) = self.percentiles?.all().into_iter().find(|&(own, _)| own == percent)?;
        *times.get(r)?
    }
}
