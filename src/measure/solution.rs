//! The result of a solve.

use crate::number::digits_of;
use crate::problem::Joint;
use crate::{Accuracy, Margins, Method, Percentiles, ResponseDistribution};
use serde::Serialize;
use std::collections::BTreeMap;

/// The measures of a model. Lists follow the model's order, and tables are `[station][class]`.
/// It serializes as the result format.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Solution {
    /// The version of the result format.
    pub version: u32,
    /// The method that ran.
    pub method: Method,
    /// How far the figures can be trusted.
    pub accuracy: Accuracy,
    /// An estimate, made to be on the safe side, of the largest relative error of any throughput or queue length. It is 0 for an exact
    /// result, and there is none where nothing is known.
    pub relative_error: Option<f64>,
    /// The keys that are less accurate than the rest.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, Accuracy>", optional))]
    pub accuracy_of: BTreeMap<&'static str, Accuracy>,
    /// The normalizing constant of the model as typed, as a reduced `n` or `n/d`. There is none if the
    /// method is not exact, or a class is open.
    pub g: Option<String>,
    /// Its natural logarithm, where the method finds it.
    pub ln_g: Option<f64>,
    /// By class, the requests completed per unit of time.
    pub throughput: Vec<f64>,
    /// By class, the time of a request without the think time; none for a class without jobs.
    pub response_time: Vec<Option<f64>>,
    /// By class, the mean time of a request that is neither service nor delay; in a fork, along the branch that
    /// ends last. An analytic method gives none for a class that visits a station with speeds.
    pub wait: Vec<Option<f64>>,
    /// The jobs waiting and in service, over all copies.
    pub queue_length: Vec<Vec<f64>>,
    /// The time that a request spends there, over all copies; none for a class without jobs.
    pub residence_time: Vec<Vec<Option<f64>>>,
    /// The residence time less the demand; none at a station with speeds, too.
    pub waiting_time: Vec<Vec<Option<f64>>>,
    /// Of one copy: throughput × demand ÷ its servers or top speed. Undivided for infinite servers.
    pub utilization: Vec<Vec<f64>>,
    /// The indices of the busiest stations among those that can queue: several if they tie, none if all are idle
    /// or if a pool is the bottleneck.
    pub bottlenecks: Vec<usize>,
    /// By pool.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pools: Vec<PoolUsage>,
    /// The indices of the pools that hold the network back.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pool_bottlenecks: Vec<usize>,
    /// By class, the share of requests that are lost at a full station or by a timeout. Only from a simulation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub loss: Option<Vec<f64>>,
    /// Always simulated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub response_percentiles: Option<Percentiles>,
    /// By class, and present with the percentiles.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub response_distribution: Option<Vec<ResponseDistribution>>,
    /// Of the completed requests' waits.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wait_percentiles: Option<Percentiles>,
    /// By class, and present with those percentiles.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wait_distribution: Option<Vec<ResponseDistribution>>,
    /// How far each simulated figure can be trusted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub margins: Option<Margins>,
    /// By station, the probabilities of 0, 1, … jobs at one copy; empty for a station not asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub marginal: Option<Vec<Vec<f64>>>,
    /// By station, the variance of that distribution.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub queue_variance: Option<Vec<Option<f64>>>,
    /// By station, the mean watts of one copy, if it has a `power` list.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_power: Option<Vec<Option<f64>>>,
    /// The watts of all copies over the throughput of all classes: joules, if times are in seconds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub energy_per_job: Option<f64>,
    /// By two stations, the covariance of their jobs, each over all its copies. Closed models only.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub covariance: Option<Vec<Vec<Option<f64>>>>,
    /// The joint distribution, always in floating point.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "{ jobs: number[]; probability: number }[]"))]
    pub joint: Option<Joint>,
    /// What the solve took.
    pub stats: Stats,
    /// Sentences for the user, such as why this method ran.
    pub notes: Vec<String>,
}

/// How much a pool is used.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct PoolUsage {
    /// The mean share of its places that are taken.
    pub utilization: f64,
    /// The mean number of requests in its line.
    pub queue_length: f64,
    /// By class, the time that a request spends in its line; none for a class without jobs.
    pub waiting_time: Vec<Option<f64>>,
}

/// What a solve took.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Stats {
    /// By the clock.
    pub seconds: f64,
    /// The workers that it could use.
    pub threads: usize,
    /// As measured by the [`Monitor`](crate::Monitor), if that measures it.
    pub peak_bytes: Option<u64>,
    /// The size of the method's state or linear system.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub order: Option<u64>,
    /// The number of primes or moduli.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub primes: Option<u64>,
    /// The length of the integers that they provided for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bits: Option<u64>,
    /// The services that were simulated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub visits: Option<u64>,
    /// Whether the simulation had forgotten its start. If not, its margins may be too small.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub settled: Option<bool>,
}

impl Solution {
    pub(crate) fn new(method: Method, accuracy: Accuracy, relative_error: Option<f64>) -> Self {
        Self {
            version: 1,
            method,
            accuracy,
            relative_error,
            accuracy_of: BTreeMap::new(),
            g: None,
            ln_g: None,
            throughput: Vec::new(),
            response_time: Vec::new(),
            wait: Vec::new(),
            queue_length: Vec::new(),
            residence_time: Vec::new(),
            waiting_time: Vec::new(),
            utilization: Vec::new(),
            loss: None,
            response_percentiles: None,
            response_distribution: None,
            wait_percentiles: None,
            wait_distribution: None,
            margins: None,
            bottlenecks: Vec::new(),
            pools: Vec::new(),
            pool_bottlenecks: Vec::new(),
            marginal: None,
            queue_variance: None,
            mean_power: None,
            energy_per_job: None,
            covariance: None,
            joint: None,
            stats: Stats::default(),
            notes: Vec::new(),
        }
    }

    /// Says that these keys are in floating point, even if the means are exact.
    pub(crate) fn mark_floating(&mut self, keys: &[&'static str]) {
        if self.accuracy == Accuracy::Exact {
            self.accuracy_of.extend(keys.iter().map(|&key| (key, Accuracy::Floating)));
        }
    }

    /// Whether any of it is, if only the percentiles.
    pub(crate) fn is_simulated(&self) -> bool {
        self.stats.visits.is_some()
    }

    /// None if any of it is simulated, or nothing is known.
    pub(crate) fn analytic_digits(&self) -> Option<u32> {
        self.digits().filter(|_| !self.is_simulated())
    }

    /// Over all of its keys.
    #[must_use]
    pub fn least_accuracy(&self) -> Accuracy {
        self.accuracy_of.values().copied().fold(self.accuracy, Accuracy::max)
    }

    /// The digits to which its throughputs and queue lengths are good: 15 if they are exact, and none where
    /// nothing is known.
    #[must_use]
    pub fn digits(&self) -> Option<u32> {
        self.relative_error.map(digits_of)
    }

    /// The absolute error of a probability, beyond its rounding. It is 0 unless the method takes digits: then
    /// the smallest probabilities are noise.
    #[must_use]
    pub fn probability_error(&self) -> f64 {
        10.0 * self.relative_error.filter(|_| self.method.takes_digits()).unwrap_or(0.0)
    }

    /// The probability of more than `jobs` at one copy of `station`, if its marginal was asked for.
    /// It is summed from the far end, so a tiny tail keeps its digits.
    #[must_use]
    pub fn probability_above(&self, station: usize, jobs: usize) -> Option<f64> {
        let marginal = self.marginal.as_ref()?.get(station).filter(|marginal| !marginal.is_empty())?;
        Some(marginal.iter().skip(jobs.saturating_add(1)).rev().fold(0.0, |tail, p| tail + p).min(1.0))
    }

    /// The fewest jobs that one copy of `station` does not exceed for this `share` of the time, such as
    /// 0.99, if its marginal was asked for.
    #[must_use]
    pub fn percentile(&self, station: usize, share: f64) -> Option<usize> {
        let marginal = self.marginal.as_ref()?.get(station).filter(|marginal| !marginal.is_empty())?;
        let mut tail = 0.0;
        // The slack keeps rounding from moving a percentile that lies exactly on a step.
        let passed = marginal.iter().rposition(|p| {
            tail += p;
            tail > (1.0 - share) * (1.0 + 1e-12)
        });
        Some(passed.unwrap_or(0))
    }
}
