//! From a tally to the measures.
//!
//! Only what the model does not tell is taken from the tally: the delays and the losses. A residence time
//! is the demand plus the delay of a request, a closed class's throughput is N / (Z + R), and the rest
//! follows by Little's law. That leaves out the noise in the service times and in the counts, and the
//! figures agree with each other as exact ones do.

use super::plan::{Load, Plan, StationPlan};
use super::tally::Tally;

/// With fewer requests than this, a class gets no times.
const FEWEST_REQUESTS: f64 = 30.0;
/// An event that was never seen can well have a mean of 3 in a run, and congestion comes in bursts.
const UNSEEN_EVENTS: f64 = 5.0;

/// Measures, or their margins. Tables are `[station][class]`, and NaN stands for none.
#[derive(Clone)]
pub(crate) struct Figures {
    pub throughput: Vec<f64>,
    pub response_time: Vec<f64>,
    pub loss: Vec<f64>,
    pub queue_length: Vec<Vec<f64>>,
    pub residence_time: Vec<Vec<f64>>,
    pub waiting_time: Vec<Vec<f64>>,
    pub utilization: Vec<Vec<f64>>,
    /// By station; empty where it is not wanted.
    pub marginal: Vec<Vec<f64>>,
    pub queue_variance: Vec<f64>,
    pub mean_power: Vec<f64>,
    pub energy_per_job: f64,
}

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
        Self {
            plan,
            is_measured: all
                .classes
                .iter()
                .map(|class| class.completed + class.lost >= FEWEST_REQUESTS)
                .collect(),
            is_timed: all.classes.iter().map(|class| class.completed >= FEWEST_REQUESTS).collect(),
        }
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
        let powered = self.plan.stations.iter().zip(&figures.mean_power).filter(|(at, _)| at.power.is_some());
        let watts = powered.map(|(station, watts)| watts * station.queues.len() as f64).reduce(|a, b| a + b);
        figures.energy_per_job = watts.unwrap_or(f64::NAN) / figures.throughput.iter().sum::<f64>();
        figures
    }

    /// The tally with a few more of the events that are too rare to count on having seen: a burst of
    /// waiting at each station, a lost request, a request of a class that has next to none.
    pub fn with_unseen(&self, tally: &Tally) -> Tally {
        let mut tally = tally.clone();
        let can_block = self.plan.stations.iter().any(StationPlan::can_fill);
        for r in self.plan.active_classes() {
            if self.plan.classes[r].can_be_lost {
                tally.classes[r].lost += UNSEEN_EVENTS;
            }
            if !self.is_measured[r] {
                tally.classes[r].completed += UNSEEN_EVENTS;
            }
        }
        for (k, station) in self.plan.stations.iter().enumerate() {
            let servers = if station.has_speeds() { 1.0 } else { station.full_speed };
            let can_delay = can_block || !station.is_delay();
            let burst = if can_delay { station.longest_rest() / servers.sqrt() } else { 0.0 };
            for (r, _) in station.work.iter().enumerate().filter(|(_, work)| work.visits > 0.0) {
                let stays = &mut tally.stays[self.plan.cell(k, r)];
                stays.delay += UNSEEN_EVENTS * burst;
                if !self.is_measured[r] {
                    stays.visits += UNSEEN_EVENTS * station.work[r].visits;
                }
            }
        }
        tally
    }

    fn add_class(&self, r: usize, tally: &Tally, figures: &mut Figures) {
        let class = &self.plan.classes[r];
        let requests = tally.classes[r];
        let ended = (requests.completed + requests.lost).max(1.0);
        let follows_plan = self.is_measured[r] && !class.can_be_lost;
        // First, the work and the time at each station for each request that ended.
        let mut cycle = requests.kept_out / ended;
        for (k, station) in self.plan.stations.iter().enumerate() {
            let work = &station.work[r];
            let stays = tally.stays[self.plan.cell(k, r)];
            let visits = if follows_plan { work.visits } else { stays.visits / ended };
            let service = if station.has_speeds() { 0.0 } else { work.time.mean };
            let delay = stays.delay / ended;
            figures.utilization[k][r] =
                visits * work.time.mean / station.queues.len() as f64 / station.full_speed;
            figures.queue_length[k][r] = visits * service + delay;
            cycle += figures.queue_length[k][r];
            if self.is_timed[r] {
                // Of a request that gets through.
                let delay =
                    if follows_plan { delay } else { work.visits * stays.delay / stays.visits.max(1.0) };
                figures.residence_time[k][r] = work.visits * service + delay;
                figures.waiting_time[k][r] = if station.has_speeds() { f64::NAN } else { delay };
            }
        }
        let rate = match class.load {
            Load::Open { rate, .. } if self.is_measured[r] => rate,
            Load::Closed { population, think } if self.is_measured[r] => {
                population as f64 / (think.mean + cycle)
            }
            _ => ended / tally.duration,
        };
        for k in 0..self.plan.stations.len() {
            figures.utilization[k][r] *= rate;
            figures.queue_length[k][r] *= rate;
        }
        figures.loss[r] = requests.lost / ended;
        figures.throughput[r] = rate * (requests.completed / ended);
        if self.is_timed[r] {
            figures.response_time[r] =
                if follows_plan { cycle } else { requests.response_time / requests.completed.max(1.0) };
        }
    }
}

impl Figures {
    /// Those of a network without jobs.
    fn blank(plan: &Plan) -> Self {
        let by_class = |value| vec![value; plan.classes.len()];
        let table = |value| vec![by_class(value); plan.stations.len()];
        Self {
            throughput: by_class(0.0),
            response_time: by_class(f64::NAN),
            loss: by_class(0.0),
            queue_length: table(0.0),
            residence_time: table(f64::NAN),
            waiting_time: table(f64::NAN),
            utilization: table(0.0),
            marginal: vec![Vec::new(); plan.stations.len()],
            queue_variance: vec![f64::NAN; plan.stations.len()],
            mean_power: vec![f64::NAN; plan.stations.len()],
            energy_per_job: f64::NAN,
        }
    }

    fn add_distribution(&mut self, k: usize, station: &StationPlan, times: &[f64]) {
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

    /// Every figure, in a fixed order.
    pub(super) fn values_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let lists = [
            &mut self.throughput,
            &mut self.response_time,
            &mut self.loss,
            &mut self.queue_variance,
            &mut self.mean_power,
        ];
        let tables = [
            &mut self.queue_length,
            &mut self.residence_time,
            &mut self.waiting_time,
            &mut self.utilization,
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
