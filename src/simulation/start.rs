//! Where the jobs are when a replication begins.
//!
//! A network can have two modes, such as a station that copes with a short queue and thrashes under a long one.
//! Replications that all began alike would agree with each other, and all miss the other mode. So they start
//! apart, in turns empty and crowded. Only a model with product form whose speeds never fall is sure to have
//! one mode, and its replications start right in its steady state.

use super::plan::{ClassPlan, Load, Plan};
use super::random::Stream;
use super::station::StationPlan;
use crate::Scheduling;

/// A crowded start has this many times the jobs of the guess, and a few more at each queue.
pub(super) const CROWDING: f64 = 2.0;
const FEW_JOBS: f64 = 2.0;

/// The means of the nearest model with product form, or any other guess.
pub(crate) struct Guess {
    /// By class.
    pub throughput: Vec<f64>,
    /// By station and class, over all copies.
    pub queue_length: Vec<Vec<f64>>,
    /// Their relative error, if these are the model's own means and that is known.
    pub error: Option<f64>,
}

/// How one replication begins.
#[derive(Clone, Copy)]
pub(super) enum Start {
    /// Near the guess.
    Typical,
    Empty,
    /// Closed jobs may run out, so the stations take turns at being filled first.
    Crowded {
        turn: usize,
    },
}

impl Guess {
    /// For lack of a better one: no job is at a station yet, and none will wait.
    pub fn empty(plan: &Plan) -> Self {
        Self {
            throughput: plan.classes.iter().map(ClassPlan::unhindered_rate).collect(),
            queue_length: vec![vec![0.0; plan.classes.len()]; plan.stations.len()],
            error: None,
        }
    }

    /// Whether it is the one mode that the model has.
    pub(super) fn is_steady_state(&self, plan: &Plan) -> bool {
        self.error.is_some() && !plan.stations.iter().any(StationPlan::has_falling_speeds)
    }

    pub(super) fn start_of(&self, plan: &Plan, replication: usize) -> Start {
        match replication % 2 {
            _ if self.is_steady_state(plan) => Start::Typical,
            0 => Start::Empty,
            _ => Start::Crowded { turn: replication / 2 },
        }
    }

    /// The requests that class `r` makes per unit of time, lost ones included.
    pub(super) fn rate(&self, plan: &Plan, r: usize) -> f64 {
        match plan.classes[r].load {
            Load::Open { rate, .. } => rate,
            _ => self.throughput[r],
        }
    }

    /// Of class `r`, at all stations.
    pub(super) fn jobs(&self, r: usize) -> f64 {
        self.queue_length.iter().map(|row| row[r]).sum()
    }

    pub(super) fn response_time(&self, plan: &Plan, r: usize) -> f64 {
        (self.jobs(r) / self.rate(plan, r)).max(plan.classes[r].service)
    }

    /// The class and the queue of each job at the start, in their order of arrival.
    pub(super) fn draw(&self, plan: &Plan, start: Start, stream: &mut Stream) -> Vec<(usize, usize)> {
        // Fractions of a job are carried on from queue to queue, from a random first one.
        let mut carried: Vec<f64> = plan.classes.iter().map(|_| stream.uniform()).collect();
        let mut unplaced: Vec<u64> = plan.classes.iter().map(ClassPlan::most_jobs).collect();
        let mut jobs = Vec::new();
        for queue in filling_order(plan, start) {
            let mut classes = Vec::new();
            for (r, wanted) in self.jobs_at(plan, plan.station_of[queue], start, stream) {
                carried[r] += wanted;
                let count = (carried[r] as u64).min(unplaced[r]);
                carried[r] = carried[r].fract();
                unplaced[r] -= count;
                classes.extend(std::iter::repeat_n(r, count as usize));
            }
            stream.shuffle(&mut classes);
            classes.truncate(plan.station_at(queue).capacity);
            jobs.extend(classes.into_iter().map(|r| (r, queue)));
        }
        jobs
    }

    /// The classes that come to station `k`, each with its jobs at one queue there.
    fn jobs_at(&self, plan: &Plan, k: usize, start: Start, stream: &mut Stream) -> Vec<(usize, f64)> {
        let station = &plan.stations[k];
        let copies = station.queues.len() as f64;
        let visitors: Vec<usize> = plan.active_classes().filter(|&r| station.work[r].visits > 0.0).collect();
        // Under heavy open load, the number of jobs that wait is nearly exponential.
        let is_open = visitors.iter().all(|&r| plan.classes[r].is_open());
        let chance = if is_open && matches!(start, Start::Typical) { stream.exponential() } else { 1.0 };
        let on_waiting = if is_open { chance * kingman_factor(plan, station) } else { 1.0 };
        let typical = |&r: &usize| {
            let mean = self.queue_length[k][r];
            let served = mean.min(self.throughput[r] * station.work[r].demand());
            (served + (mean - served) * on_waiting) / copies
        };
        let mut jobs: Vec<f64> = visitors.iter().map(typical).collect();
        if matches!(start, Start::Crowded { .. }) {
            let all: f64 = jobs.iter().sum();
            let more = (crowded(station, all) - all).max(0.0);
            for own in &mut jobs {
                *own += more * if all > 0.0 { *own / all } else { 1.0 / visitors.len() as f64 };
            }
        }
        visitors.into_iter().zip(jobs).collect()
    }
}

/// The jobs at a crowded queue that has these on average.
fn crowded(station: &StationPlan, mean: f64) -> f64 {
    let jobs = CROWDING * mean + FEW_JOBS;
    if station.has_falling_speeds() {
        // From here on the speed stays the same, so the queue grows to a slow mode if there is one.
        jobs.max(CROWDING * station.jobs_for_final_speed() as f64)
    } else {
        // Queues that all began full could be in a deadlock that the network would never come near.
        jobs.min(f64::midpoint(mean, station.capacity as f64 - 1.0))
    }
}

fn filling_order(plan: &Plan, start: Start) -> Vec<usize> {
    let queues = 0..plan.station_of.len();
    match start {
        Start::Typical => queues.collect(),
        Start::Empty => Vec::new(),
        Start::Crowded { turn } => {
            let (mut first, mut others): (Vec<usize>, Vec<usize>) =
                queues.partition(|&queue| plan.station_at(queue).has_falling_speeds());
            for part in [&mut first, &mut others] {
                let shift = turn % part.len().max(1);
                part.rotate_left(shift);
            }
            [first, others].concat()
        }
    }
}

/// By Kingman's formula, the open jobs that wait their turn grow with the variability of arrivals and services.
fn kingman_factor(plan: &Plan, station: &StationPlan) -> f64 {
    if station.scheduling == Scheduling::Ps {
        return 1.0;
    }
    let visitors = plan.classes.iter().zip(&station.work).filter(|(_, work)| work.visits > 0.0);
    let variabilities =
        visitors.filter_map(|(class, work)| Some(class.gap()?.variability.midpoint(work.time.variability)));
    variabilities.fold(10.0, f64::min)
}
