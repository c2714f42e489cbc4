//! What is counted over a batch of simulated time.

use super::histogram::Histogram;
use super::plan::Plan;

/// Sums, which can be added across batches and replications.
#[derive(Clone)]
pub(super) struct Tally {
    pub duration: f64,
    pub classes: Vec<Requests>,
    /// By [`Plan::cell`].
    pub stays: Vec<Stays>,
    /// By pool, the places taken, times how long.
    pub places_taken: Vec<f64>,
    /// By station, the time that its copies spent with 0, 1, … jobs, if that is wanted.
    pub occupancy: Vec<Vec<f64>>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Requests {
    pub completed: f64,
    pub lost: f64,
    /// Of the completed ones.
    pub response_time: f64,
    pub wait: f64,
    /// From the start of each lost one to its end.
    pub time_of_lost: f64,
    /// The time spent outside a full station, waiting for room.
    pub kept_out: f64,
}

/// Of one class at one station. In the line of a pool there is only `delay`.
#[derive(Clone, Copy, Default)]
pub(super) struct Stays {
    /// Those that did not time out.
    pub visits: f64,
    /// The work done.
    pub service: f64,
    /// The time spent there, less the service received. At a station with speeds, all of that time.
    pub delay: f64,
    /// The part of the delay that ended in a timeout.
    pub delay_in_vain: f64,
}

/// All that one replication saw in one batch.
pub(super) struct Batch {
    pub tally: Tally,
    /// By class, of the completed requests.
    pub response_times: Vec<Histogram>,
    pub waits: Vec<Histogram>,
    /// By [`Plan::cell`], the jobs present at the end.
    pub backlog: Vec<u32>,
}

impl Tally {
    pub fn new(plan: &Plan) -> Self {
        Self {
            duration: 0.0,
            classes: vec![Requests::default(); plan.classes.len()],
            stays: vec![Stays::default(); plan.rows() * plan.classes.len()],
            places_taken: vec![0.0; plan.pools.len()],
            occupancy: vec![Vec::new(); plan.stations.len()],
        }
    }

    pub fn sum<'a>(plan: &Plan, tallies: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut sum = Self::new(plan);
        for tally in tallies {
            sum.add(tally, 1.0);
        }
        sum
    }

    pub fn without(&self, part: &Self) -> Self {
        let mut rest = self.clone();
        rest.add(part, -1.0);
        rest
    }

    pub fn occupy(&mut self, station: usize, jobs: usize, time: f64) {
        let times = &mut self.occupancy[station];
        if times.len() <= jobs {
            times.resize(jobs + 1, 0.0);
        }
        times[jobs] += time;
    }

    fn add(&mut self, other: &Self, sign: f64) {
        self.duration += sign * other.duration;
        for (sum, term) in self.classes.iter_mut().zip(&other.classes) {
            sum.completed += sign * term.completed;
            sum.lost += sign * term.lost;
            sum.response_time += sign * term.response_time;
            sum.wait += sign * term.wait;
            sum.time_of_lost += sign * term.time_of_lost;
            sum.kept_out += sign * term.kept_out;
        }
        for (sum, term) in self.stays.iter_mut().zip(&other.stays) {
            sum.visits += sign * term.visits;
            sum.service += sign * term.service;
            sum.delay += sign * term.delay;
            sum.delay_in_vain += sign * term.delay_in_vain;
        }
        for (sum, term) in self.places_taken.iter_mut().zip(&other.places_taken) {
            *sum += sign * term;
        }
        for (station, times) in other.occupancy.iter().enumerate() {
            for (jobs, time) in times.iter().enumerate().rev() {
                self.occupy(station, jobs, sign * time);
            }
        }
    }
}
