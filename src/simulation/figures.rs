//! The measures that a simulation gives.

use super::plan::Plan;
use super::station::StationPlan;

/// Measures, or their margins. Tables are `[station][class]`, and NaN stands for none.
#[derive(Clone)]
pub(crate) struct Figures {
    pub throughput: Vec<f64>,
    pub response_time: Vec<f64>,
    pub wait: Vec<f64>,
    pub loss: Vec<f64>,
    pub queue_length: Vec<Vec<f64>>,
    pub residence_time: Vec<Vec<f64>>,
    pub waiting_time: Vec<Vec<f64>>,
    pub utilization: Vec<Vec<f64>>,
    pub pool_utilization: Vec<f64>,
    pub pool_queue_length: Vec<f64>,
    /// By pool and class.
    pub pool_waiting_time: Vec<Vec<f64>>,
    /// By station; empty where it is not wanted.
    pub marginal: Vec<Vec<f64>>,
    pub queue_variance: Vec<f64>,
    pub mean_power: Vec<f64>,
    pub energy_per_job: f64,
}

impl Figures {
    /// Those of a network without jobs.
    pub(super) fn blank(plan: &Plan) -> Self {
        let by_class = |value| vec![value; plan.classes.len()];
        let table = |value| vec![by_class(value); plan.stations.len()];
        Self {
            throughput: by_class(0.0),
            response_time: by_class(f64::NAN),
            wait: by_class(f64::NAN),
            loss: by_class(0.0),
            queue_length: table(0.0),
            residence_time: table(f64::NAN),
            waiting_time: table(f64::NAN),
            utilization: table(0.0),
            pool_utilization: vec![0.0; plan.pools.len()],
            pool_queue_length: vec![0.0; plan.pools.len()],
            pool_waiting_time: vec![by_class(f64::NAN); plan.pools.len()],
            marginal: vec![Vec::new(); plan.stations.len()],
            queue_variance: vec![f64::NAN; plan.stations.len()],
            mean_power: vec![f64::NAN; plan.stations.len()],
            energy_per_job: f64::NAN,
        }
    }

    pub(super) fn add_distribution(&mut self, k: usize, station: &StationPlan, times: &[f64]) {
        let total: f64 = times.iter().sum();
        let shares: Vec<f64> = times.iter().map(|time| time / total).collect();
        let mean_of = |value: &dyn Fn(usize) -> f64| -> f64 {
            shares.iter().enumerate().map(|(jobs, share)| share * value(jobs)).sum()
        };
        let mean = mean_of(&|jobs| jobs as f64);
        self.queue_variance[k] = mean_of(&|jobs| (jobs as f64 - mean).powi(2));
        if let Some(watts) = &station.power {
            self.mean_power[k] = mean_of(&|jobs| watts[jobs.min(watts.len() - 1)]);
        }
        self.marginal[k] = shares;
    }

    /// Those that have a place in pool `p`, and those in its line.
    pub(super) fn jobs_at_pool(&self, plan: &Plan, p: usize) -> f64 {
        self.pool_utilization[p] * plan.pools[p].size as f64 + self.pool_queue_length[p]
    }

    /// Every figure, in a fixed order.
    pub(super) fn values_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let lists = [
            &mut self.throughput,
            &mut self.response_time,
            &mut self.wait,
            &mut self.loss,
            &mut self.pool_utilization,
            &mut self.pool_queue_length,
            &mut self.queue_variance,
            &mut self.mean_power,
        ];
        let tables = [
            &mut self.queue_length,
            &mut self.residence_time,
            &mut self.waiting_time,
            &mut self.utilization,
            &mut self.pool_waiting_time,
            &mut self.marginal,
        ];
        let rows = lists.into_iter().chain(tables.into_iter().flatten());
        std::iter::once(&mut self.energy_per_job).chain(rows.flatten())
    }

    pub(super) fn into_values(mut self) -> Vec<f64> {
        self.values_mut().map(|value| *value).collect()
    }

    /// Adds `factor` times the distance between `a` and `b` to each margin, where both have the figure.
    pub(super) fn widen(&mut self, factor: f64, a: Self, b: Self) {
        let distances = a.into_values().into_iter().zip(b.into_values()).map(|(a, b)| (a - b).abs());
        for (margin, distance) in self.values_mut().zip(distances).filter(|(_, d)| d.is_finite()) {
            *margin += factor * distance;
        }
    }
}
