//! A simulation's outcome in the result format.

use super::margins::{Margins, Percentiles};
use super::solution::{PoolUsage, Solution};
use crate::model::Network;
use crate::simulation::{Figures, Outcome, Sampled, Times};
use crate::{Accuracy, Method};

impl Percentiles {
    fn new(classes: &[Times], part: fn(Sampled) -> f64) -> Self {
        let by_class =
            |index: usize| classes.iter().map(|times| times.percentiles[index].map(part)).collect();
        Self { p50: by_class(0), p90: by_class(1), p95: by_class(2), p99: by_class(3) }
    }
}

impl Solution {
    /// Everything from a simulation. The stats of time and memory are left to the caller.
    pub(crate) fn simulated(network: &Network, outcome: Outcome, has_distributions: bool) -> Self {
        let figures = outcome.figures.clone();
        let mut margins = Margins::of_means(&outcome.margins);
        let mut solution = Self {
            pools: pools(&figures),
            throughput: figures.throughput,
            response_time: list(&figures.response_time),
            wait: list(&figures.wait),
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
        solution.find_bottlenecks(network);
        solution.add_percentiles(outcome);
        solution
    }

    /// Takes only the distributions of the response times and the waits from a simulation. Exact waits stay.
    pub(crate) fn add_percentiles(&mut self, outcome: Outcome) {
        let curves = |classes: Vec<Times>| classes.into_iter().map(|times| times.distribution).collect();
        let margins = self.margins.get_or_insert_default();
        let mut keys = vec!["response_percentiles", "response_distribution"];
        margins.response_percentiles = Percentiles::new(&outcome.response_times, |time| time.margin);
        self.response_percentiles = Some(Percentiles::new(&outcome.response_times, |time| time.value));
        self.response_distribution = Some(curves(outcome.response_times));
        if self.wait_distribution.is_none() {
            keys.extend(["wait_percentiles", "wait_distribution"]);
            margins.wait_percentiles = Some(Percentiles::new(&outcome.waits, |time| time.margin));
            self.wait_percentiles = Some(Percentiles::new(&outcome.waits, |time| time.value));
            self.wait_distribution = Some(curves(outcome.waits));
        }
        if self.accuracy != Accuracy::Approximate {
            self.accuracy_of.extend(keys.into_iter().map(|key| (key, Accuracy::Approximate)));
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
            wait: Some(list(&margins.wait)),
            pools: Some(pools(margins)).filter(|pools| !pools.is_empty()),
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

fn pools(figures: &Figures) -> Vec<PoolUsage> {
    let usage = |p: usize| PoolUsage {
        utilization: figures.pool_utilization[p],
        queue_length: figures.pool_queue_length[p],
        waiting_time: list(&figures.pool_waiting_time[p]),
    };
    (0..figures.pool_utilization.len()).map(usage).collect()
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
