//! Where the jobs are when a replication begins: near a guess of the steady state.

use super::plan::{Load, Plan, StationPlan};
use super::random::Stream;
use crate::Scheduling;

/// The means of the nearest model with product form, or any other guess.
pub(crate) struct Start {
    /// By class.
    pub throughput: Vec<f64>,
    /// By station and class, over all copies.
    pub queue_length: Vec<Vec<f64>>,
    /// Whether these are the model's own means, and no guess.
    pub is_steady: bool,
}

impl Start {
    /// For lack of a better guess: no job is at a station yet, and none will wait.
    pub fn empty(plan: &Plan) -> Self {
        let unhindered = |class: &super::plan::ClassPlan| match class.load {
            Load::Idle => 0.0,
            Load::Open { rate, .. } => rate,
            Load::Closed { population, think } => population as f64 / (think.mean + class.service),
        };
        Self {
            throughput: plan.classes.iter().map(unhindered).collect(),
            queue_length: vec![vec![0.0; plan.classes.len()]; plan.stations.len()],
            is_steady: false,
        }
    }

    /// The requests that class `r` makes per unit of time, lost ones included.
    pub(super) fn rate(&self, plan: &Plan, r: usize) -> f64 {
        match plan.classes[r].load {
            Load::Open { rate, .. } => rate,
            _ => self.throughput[r],
        }
    }

    pub(super) fn response_time(&self, plan: &Plan, r: usize) -> f64 {
        let jobs: f64 = self.queue_length.iter().map(|row| row[r]).sum();
        (jobs / self.rate(plan, r)).max(plan.classes[r].service)
    }

    /// By queue, the classes of its jobs in their order of arrival.
    pub(super) fn draw(&self, plan: &Plan, stream: &mut Stream) -> Vec<Vec<usize>> {
        // Fractions of a job are carried on from queue to queue, from a random first one.
        let mut carried: Vec<f64> = plan.classes.iter().map(|_| stream.uniform()).collect();
        let mut unplaced: Vec<u64> = plan.classes.iter().map(|class| most_jobs(class.load)).collect();
        let mut queues = Vec::new();
        for &k in &plan.station_of {
            let station = &plan.stations[k];
            let swing = swing(plan, station, stream);
            let mut classes = Vec::new();
            for (r, work) in station.work.iter().enumerate().filter(|(_, work)| work.visits > 0.0) {
                let mean = self.queue_length[k][r];
                let served = mean.min(self.throughput[r] * work.demand());
                carried[r] += (served + (mean - served) * swing) / station.queues.len() as f64;
                let jobs = (carried[r] as u64).min(unplaced[r]);
                carried[r] = carried[r].fract();
                unplaced[r] -= jobs;
                classes.extend(std::iter::repeat_n(r, jobs as usize));
            }
            stream.shuffle(&mut classes);
            classes.truncate(station.capacity);
            queues.push(classes);
        }
        queues
    }
}

fn most_jobs(load: Load) -> u64 {
    match load {
        Load::Closed { population, .. } => population,
        _ => u64::MAX,
    }
}

/// A random factor on the jobs that wait at one queue. With open classes alone, their number is nearly
/// exponential under heavy load, and by Kingman's formula its mean grows with the variabilities.
fn swing(plan: &Plan, station: &StationPlan, stream: &mut Stream) -> f64 {
    let factor = stream.exponential();
    let mut least_variability = f64::INFINITY;
    for (class, work) in plan.classes.iter().zip(&station.work).filter(|(_, work)| work.visits > 0.0) {
        let Load::Open { gap, .. } = class.load else { return 1.0 };
        least_variability = least_variability.min(f64::midpoint(gap.variability, work.time.variability));
    }
    if station.scheduling == Scheduling::Ps { factor } else { factor * least_variability.min(10.0) }
}
