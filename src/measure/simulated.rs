//! A simulation's outcome in the result format.

use super::{Solution, bottlenecks};
use crate::model::Network;
use crate::simulation::{Figures, Outcome, Sampled};
use crate::{Accuracy, Method};
use serde::Serialize;

/// The half-widths of 95% confidence intervals. Each has the name and shape of a field of [`Solution`], and
/// is present if that was simulated.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is documented in Solution")]
pub struct Margins {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub throughput: Option<Vec<f64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub response_time: Option<Vec<Option<f64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub queue_length: Option<Vec<Vec<f64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub residence_time: Option<Vec<Vec<Option<f64>>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub waiting_time: Option<Vec<Vec<Option<f64>>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub utilization: Option<Vec<Vec<f64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub loss: Option<Vec<f64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub marginal: Option<Vec<Vec<f64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub queue_variance: Option<Vec<Option<f64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_power: Option<Vec<Option<f64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub energy_per_job: Option<f64>,
    pub response_percentiles: Percentiles,
}

/// By class, the response times that given shares of the completed requests do not exceed. A class with
/// too few requests has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Percentiles {
    /// The median.
    #[serde(rename = "50")]
    pub p50: Vec<Option<f64>>,
    /// One request in 10 takes longer.
    #[serde(rename = "90")]
    pub p90: Vec<Option<f64>>,
    /// One in 20 does.
    #[serde(rename = "95")]
    pub p95: Vec<Option<f64>>,
    /// One in 100 does.
    #[serde(rename = "99")]
    pub p99: Vec<Option<f64>>,
}

impl Percentiles {
    /// Each percentile with its list, from the 50th to the 99th.
    #[must_use]
    pub fn all(&self) -> [(u8, &[Option<f64>]); 4] {
        [(50, &self.p50), (90, &self.p90), (95, &self.p95), (99, &self.p99)]
    }

    fn new(outcome: &Outcome, part: fn(Sampled) -> f64) -> Self {
        let by_class =
            |index: usize| outcome.tails.iter().map(|tail| tail.percentiles[index].map(part)).collect();
        Self { p50: by_class(0), p90: by_class(1), p95: by_class(2), p99: by_class(3) }
    }
}

impl Solution {
    /// Everything from a simulation. The stats of time and memory are left to the caller.
    pub(crate) fn simulated(network: &Network, outcome: Outcome, has_distributions: bool) -> Self {
        let figures = outcome.figures.clone();
        let mut margins = Margins::of_means(&outcome.margins);
        let mut solution = Self {
            throughput: figures.throughput,
            response_time: list(&figures.response_time),
            queue_length: figures.queue_length,
            residence_time: table(&figures.residence_time),
            waiting_time: table(&figures.waiting_time),
            utilization: figures.utilization,
            loss: Some(figures.loss),
            ..Self::new(Method::Simulation, Accuracy::Approximate, None)
        };
        if has_distributions {
            solution.marginal = Some(figures.marginal);
            solution.queue_variance = Some(list(&figures.queue_variance));
            solution.mean_power = Some(list(&figures.mean_power));
            solution.energy_per_job = known(figures.energy_per_job);
            margins.add_distributions(&outcome.margins);
        }
        solution.margins = Some(margins);
        solution.bottlenecks = bottlenecks(network, &solution);
        solution.add_response_times(outcome);
        solution
    }

    /// Takes only the percentiles and the distributions of the response times from a simulation.
    pub(crate) fn add_response_times(&mut self, outcome: Outcome) {
        self.response_percentiles = Some(Percentiles::new(&outcome, |sampled| sampled.value));
        self.margins.get_or_insert_default().response_percentiles =
            Percentiles::new(&outcome, |sampled| sampled.margin);
        self.response_distribution = Some(outcome.tails.into_iter().map(|tail| tail.distribution).collect());
        if self.accuracy != Accuracy::Approximate {
            let keys = ["response_percentiles", "response_distribution"];
            self.accuracy_of.extend(keys.map(|key| (key, Accuracy::Approximate)));
        }
        self.stats.visits = Some(outcome.visits);
        self.stats.settled = Some(outcome.is_settled);
        self.notes.extend(outcome.notes);
    }
}

impl Margins {
    fn of_means(margins: &Figures) -> Self {
        Self {
            throughput: Some(margins.throughput.clone()),
            response_time: Some(list(&margins.response_time)),
            queue_length: Some(margins.queue_length.clone()),
            residence_time: Some(table(&margins.residence_time)),
            waiting_time: Some(table(&margins.waiting_time)),
            utilization: Some(margins.utilization.clone()),
            loss: Some(margins.loss.clone()),
            ..Self::default()
        }
    }

    fn add_distributions(&mut self, margins: &Figures) {
        self.marginal = Some(margins.marginal.clone());
        self.queue_variance = Some(list(&margins.queue_variance));
        self.mean_power = Some(list(&margins.mean_power));
        self.energy_per_job = known(margins.energy_per_job);
    }
}

fn known(figure: f64) -> Option<f64> {
    figure.is_finite().then_some(figure)
}

fn list(figures: &[f64]) -> Vec<Option<f64>> {
    figures.iter().copied().map(known).collect()
}

fn table(rows: &[Vec<f64>]) -> Vec<Vec<Option<f64>>> {
    rows.iter().map(|row| list(row)).collect()
}
