//! From a tally to the measures.
//!
//! Only what the model does not tell is taken from the tally: the delays and the losses. A residence time
//! is the demand plus the delay of a request, a closed class's throughput is N / (Z + R), and the rest
//! follows by Little's law. That leaves out the noise in the service times and in the counts, and the
//! figures agree with each other as exact ones do. With losses or forks, a response time is no sum of
//! residence times, and is taken from the requests themselves.

use super::figures::Figures;
use super::plan::{Load, Plan};
use super::tally::{Requests, Tally};

/// With fewer requests than this, a class gets no times.
const FEWEST_REQUESTS: f64 = 30.0;

/// Works out figures in one way from the tallies of all replications, and of some of them.
pub(super) struct Estimator<'a> {
    plan: &'a Plan,
    /// By class, whether enough of its requests ended to measure them.
    pub is_measured: Vec<bool>,
    /// The same for the completed ones.
    is_timed: Vec<bool>,
}

impl<'a> Estimator<'a> {
    pub fn new(plan: &'a Plan, all: &Tally) -> Self {
        let has_enough = |count: fn(&Requests) -> f64| {
            all.classes.iter().map(|class| count(class) >= FEWEST_REQUESTS).collect()
        };
        let is_measured = has_enough(|class| class.completed + class.lost);
        Self { plan, is_measured, is_timed: has_enough(|class| class.completed) }
    }

    pub fn figures(&self, tally: &Tally) -> Figures {
        let mut figures = Figures::blank(self.plan);
        for r in self.plan.active_classes() {
            self.add_class(r, tally, &mut figures);
        }
        for (k, station) in self.plan.stations.iter().enumerate() {
            // Noise must not make a saturated station more than fully busy.
            let busy: f64 = figures.utilization[k].iter().sum();
            if busy > 1.0 && !station.is_delay() {
                figures.utilization[k].iter_mut().for_each(|share| *share /= busy);
            }
            if station.detailed {
                figures.add_distribution(k, station, &tally.occupancy[k]);
            }
        }
        for (p, pool) in self.plan.pools.iter().enumerate() {
            figures.pool_utilization[p] =
                (tally.places_taken[p] / tally.duration / pool.size as f64).min(1.0);
        }
        let powered = self.plan.stations.iter().zip(&figures.mean_power).filter(|(at, _)| at.power.is_some());
        let watts = powered.map(|(station, watts)| watts * station.queues.len() as f64).reduce(|a, b| a + b);
        figures.energy_per_job = watts.unwrap_or(f64::NAN) / figures.throughput.iter().sum::<f64>();
        figures
    }

    fn add_class(&self, r: usize, tally: &Tally, figures: &mut Figures) {
        let class = &self.plan.classes[r];
        let requests = tally.classes[r];
        let ended = (requests.completed + requests.lost).max(1.0);
        let stations = 0..self.plan.stations.len();
        let stays: Vec<Stay> = stations.map(|k| self.stay(k, r, tally, ended)).collect();
        let line = |p| tally.stays[self.plan.cell(self.plan.row_of_pool(p), r)].delay / ended;
        let lines: Vec<f64> = (0..self.plan.pools.len()).map(line).collect();
        let outside = requests.kept_out / ended + lines.iter().sum::<f64>();
        // From a request's start to its end, lost or not.
        let duration = if class.has_forks {
            (requests.response_time + requests.time_of_lost) / ended
        } else {
            outside + stays.iter().map(|stay| stay.time).sum::<f64>()
        };
        let rate = match class.load {
            Load::Open { rate, .. } if self.is_measured[r] => rate,
            Load::Closed { population, think } if self.is_measured[r] => {
                population as f64 / (think.mean + duration)
            }
            _ => ended / tally.duration,
        };
        figures.loss[r] = requests.lost / ended;
        figures.throughput[r] = rate * (requests.completed / ended);
        for (k, (stay, station)) in stays.iter().zip(&self.plan.stations).enumerate() {
            figures.utilization[k][r] = rate * stay.work / station.queues.len() as f64 / station.full_speed;
            figures.queue_length[k][r] = rate * stay.time;
        }
        for (jobs, line) in figures.pool_queue_length.iter_mut().zip(&lines) {
            *jobs += rate * line;
        }
        if !self.is_timed[r] {
            return;
        }
        let mut wait = outside;
        for (k, (stay, station)) in stays.iter().zip(&self.plan.stations).enumerate() {
            let demand = station.work[r].demand();
            figures.residence_time[k][r] =
                stay.delay_if_served + if station.has_speeds() { 0.0 } else { demand };
            figures.waiting_time[k][r] = if station.has_speeds() { f64::NAN } else { stay.delay_if_served };
            wait += if demand > 0.0 { figures.waiting_time[k][r] } else { 0.0 };
        }
        for (times, &line) in figures.pool_waiting_time.iter_mut().zip(&lines) {
            times[r] = line;
        }
        let completed = requests.completed.max(1.0);
        let is_sum = !class.can_be_lost && !class.has_forks;
        figures.response_time[r] = if is_sum { duration } else { requests.response_time / completed };
        figures.wait[r] = if is_sum && !wait.is_nan() { wait } else { requests.wait / completed };
    }

    fn stay(&self, k: usize, r: usize, tally: &Tally, requests: f64) -> Stay {
        let station = &self.plan.stations[k];
        let planned = &station.work[r];
        let stays = tally.stays[self.plan.cell(k, r)];
        let delay = stays.delay / requests;
        let (work, delay_if_served) = if self.is_measured[r] && !self.plan.classes[r].can_be_lost {
            (planned.demand(), delay)
        } else {
            // A job that is preempted and then times out has had a part of its service.
            let work =
                if station.timeout.is_some() { stays.service } else { stays.visits * planned.time.mean };
            let per_visit = (stays.delay - stays.delay_in_vain).max(0.0) / stays.visits.max(1.0);
            (work / requests, planned.visits * per_visit)
        };
        Stay { work, time: if station.has_speeds() { delay } else { work + delay }, delay_if_served }
    }
}

/// What one request of a class takes at one station, on average.
struct Stay {
    /// Over all requests, lost or not.
    work: f64,
    time: f64,
    /// Of a request that makes all its visits.
    delay_if_served: f64,
}
