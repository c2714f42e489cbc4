//! Bounds on times and loads that hold for whole ranges of choices, in a model with product form.
//!
//! With several classes, one more server can make another class slower. So a choice that misses a limit says
//! nothing of a smaller one, and only bounds can rule that out. Each [`Queue`] bounds its own wait from above.
//! Those bounds limit the time T that a request of a class spends at the queues. With N jobs and the time away Z,
//! the class's throughput is then X ≥ N / (Z + T), which bounds the loads from below:
//!
//! - The load on a queue while it is empty is λ(0) = ρ + Σ X·D, with the throughputs of the network without that
//!   queue. An arriving job sees it less its own part.
//! - The mean load is ρ + Σ X·D. In a choice that meets the limit R on a response time, X ≥ N / (think time + R).
//! - Without `speeds`, λ(n) never rises with n. So a queue that is at most u busy has no more jobs waiting than
//!   under Poisson arrivals, at most u / (1 − u). If W jobs wait in all, the mean load falls short of that without
//!   any waiting by at most W · max D / (think time + least response time).

use super::items::{Item, Unit};
use super::queue::Queue;
use crate::model::{Network, Service};
use crate::number::to_f64;
use crate::study::plan::Targets;
use crate::{Model, Number};

/// Far more than the relative rounding error of any bound.
pub(super) const SLACK: f64 = 1e-10;

pub(super) struct Bounds {
    pub classes: Vec<ClassTimes>,
    /// By item.
    pub queues: Vec<Queue>,
    /// The highest utilization allowed.
    pub utilization: f64,
}

pub(super) struct ClassTimes {
    /// 0 for an open class.
    pub jobs: f64,
    think_time: f64,
    /// At stations of infinitely many servers.
    delay: f64,
    /// Its response time if it never waited.
    pub least_time: f64,
    /// On its mean response time. Infinite if it has none, or makes no requests.
    pub limit: f64,
}

/// What holds at one queue in all choices from some counts upwards.
pub(super) struct QueueBounds {
    pub most_wait: f64,
    /// λ(0), as an arrival sees it, is at least this.
    pub least_empty_load: f64,
    /// In a choice that meets the limits, the mean load is at least this.
    pub least_load: f64,
}

impl ClassTimes {
    /// The time between a job's stays at the queues.
    pub fn away(&self) -> f64 {
        self.think_time + self.delay
    }
}

impl Bounds {
    /// `network` is that of the model without its arrivals, and all `items` are stations.
    pub fn new(model: &Model, network: &Network, items: &[Item], targets: &Targets) -> Self {
        let (delays, nodes): (Vec<_>, Vec<_>) =
            network.nodes.iter().partition(|at| at.service == Service::Infinite);
        let times = |(r, class): (usize, &crate::Class)| {
            let delay = delays.iter().map(|node| to_f64(&node.total_demand(r))).sum();
            ClassTimes {
                jobs: class.population.unwrap_or(0) as f64,
                think_time: class.think_time.as_ref().map_or(0.0, Number::to_f64),
                delay,
                least_time: delay,
                limit: f64::INFINITY,
            }
        };
        let mut classes: Vec<ClassTimes> = model.classes.iter().enumerate().map(times).collect();
        let queues: Vec<Queue> =
            items.iter().zip(nodes).map(|(item, node)| Queue::new(item, node, &classes)).collect();
        for (r, class) in classes.iter_mut().enumerate() {
            for queue in &queues {
                class.least_time +=
                    queue.demands[r] * queue.speeds.as_ref().map_or(1.0, |own| own.least_time);
            }
            // A limit on a percentile says next to nothing of the mean.
            if model.classes[r].is_active() && targets.percentile.is_none() {
                let own = |limits: &[Option<f64>]| limits.get(r).copied().flatten().unwrap_or(f64::INFINITY);
                let wait = if queues.iter().all(|queue| queue.speeds.is_none()) {
                    own(&targets.wait)
                } else {
                    f64::INFINITY
                };
                class.limit = own(&targets.response_time).min(class.least_time + wait);
            }
        }
        Self { classes, queues, utilization: targets.utilization.unwrap_or(1.0) }
    }

    /// Whether the upper bounds alone show that a choice keeps the limits on means and on utilization.
    pub fn guarantee(&self, counts: &[u64]) -> bool {
        let waits = self.most_waits(counts);
        let is_quick = |(r, class): (usize, &ClassTimes)| {
            (class.delay + self.most_time_at_queues(r, &waits, None)) * (1.0 + SLACK) <= class.limit
        };
        let keeps_utilization = |(queue, &count): (&Queue, &u64)| {
            self.most_load(queue) * (1.0 + SLACK) <= self.utilization * queue.capacity(count)
        };
        waits.iter().all(|wait| wait.is_finite())
            && self.classes.iter().enumerate().all(is_quick)
            && self.queues.iter().zip(counts).all(keeps_utilization)
    }

    /// By queue, for all choices with at least these counts.
    pub fn at_or_above(&self, least: &[u64]) -> Vec<QueueBounds> {
        let waits = self.most_waits(least);
        let longest: Vec<f64> =
            (0..self.classes.len()).map(|r| self.most_time_at_queues(r, &waits, None)).collect();
        let bounds = |(q, queue): (usize, &Queue)| {
            let mut load = queue.open_load;
            let mut empty_load = queue.open_load;
            let mut largest_of_one_job = 0.0;
            for (r, class) in self.closed_visitors(queue) {
                let demand = queue.demands[r];
                load += class.jobs * demand / (class.think_time + class.limit.min(class.delay + longest[r]));
                if class.away() > 0.0 {
                    let of_one_job = demand / (class.away() + self.most_time_at_queues(r, &waits, Some(q)));
                    empty_load += class.jobs * of_one_job;
                    largest_of_one_job = of_one_job.max(largest_of_one_job);
                }
            }
            QueueBounds {
                most_wait: waits[q],
                least_empty_load: empty_load - largest_of_one_job,
                least_load: load.max(self.least_load_with_few_waiting(queue)),
            }
        };
        self.queues.iter().enumerate().map(bounds).collect()
    }

    fn most_waits(&self, least: &[u64]) -> Vec<f64> {
        self.queues.iter().zip(least).map(|(queue, &count)| queue.most_wait(count)).collect()
    }

    /// With their indices.
    fn closed_visitors<'a>(&'a self, queue: &'a Queue) -> impl Iterator<Item = (usize, &'a ClassTimes)> {
        self.classes.iter().enumerate().filter(|&(r, class)| class.jobs > 0.0 && queue.demands[r] > 0.0)
    }

    /// T for class `r`, in the whole network or in that `without` one copy of a queue. One replica can be any
    /// small part of its station, so nothing is taken off for it.
    fn most_time_at_queues(&self, r: usize, waits: &[f64], without: Option<usize>) -> f64 {
        let mut time = 0.0;
        for (q, queue) in self.queues.iter().enumerate() {
            let is_less = without == Some(q) && queue.layout.unit != Unit::Replica;
            let demand = queue.demands[r] * (1.0 - f64::from(is_less) / queue.layout.queues as f64);
            if demand > 0.0 {
                time += demand / queue.speed() * (1.0 + waits[q]);
            }
        }
        time
    }

    /// The third bound above. With replicas, the number of queues has no bound, and so neither has W.
    fn least_load_with_few_waiting(&self, queue: &Queue) -> f64 {
        let is_plain = |queue: &Queue| queue.speeds.is_none() && queue.layout.unit == Unit::Server;
        if self.utilization >= 1.0 || !self.queues.iter().all(is_plain) {
            return 0.0;
        }
        let queues: f64 = self.queues.iter().map(|queue| queue.layout.queues as f64).sum();
        let waiting = queues * self.utilization / (1.0 - self.utilization);
        self.most_load(queue)
            - waiting * self.loads_of_one_job(queue).map(|(_, load)| load).fold(0.0, f64::max)
    }

    /// Its load if no job ever waited.
    pub fn most_load(&self, queue: &Queue) -> f64 {
        queue.open_load + self.loads_of_one_job(queue).map(|(jobs, load)| jobs * load).sum::<f64>()
    }

    /// For each closed class that comes there, its jobs and the load of one that never waits.
    fn loads_of_one_job<'a>(&'a self, queue: &'a Queue) -> impl Iterator<Item = (f64, f64)> {
        let visitors = self.closed_visitors(queue);
        visitors.map(|(r, class)| (class.jobs, queue.demands[r] / (class.think_time + class.least_time)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Class, Options, Resource, Servers, Station};

    fn random_model(rng: &mut fastrand::Rng) -> Model {
        let mut pick = |pool: &[&str]| pool[rng.usize(..pool.len())].parse::<Number>().unwrap();
        let mut classes = Vec::new();
        for _ in 0..2 {
            let jobs = pick(&["0", "1", "3", "8", "20"]).count().unwrap();
            classes.push(Class::closed("", jobs, pick(&["0", "0.5", "4", "30"])));
        }
        classes.push(Class::open("", pick(&["0", "0", "0.2"])));
        let mut stations = Vec::new();
        for _ in 0..3 {
            let mut station = Station::new("", (0..3).map(|_| pick(&["0", "0.1", "1", "3"])).collect());
            match pick(&["0", "1", "1", "2", "3", "5", "9"]).count().unwrap() {
                0 => station.speeds = Some((0..3).map(|_| pick(&["1", "1.5", "3"])).collect()),
                9 => station.servers = Some(Servers::Infinite),
                servers => station.servers = Some(Servers::Count(servers)),
            }
            match pick(&["0", "0", "1", "2", "3"]).count().unwrap() {
                0 => {}
                2 => station.copies = Some(2),
                replicas => station.replicas = Some(replicas),
            }
            stations.push(station);
        }
        Model::new(classes, stations)
    }

    #[test]
    fn solutions_lie_within_the_bounds() {
        let mut rng = fastrand::Rng::with_seed(1);
        let options =
            Options { method: crate::Method::Quick, digits: 10, threads: Some(1), ..Options::default() };
        for _ in 0..600 {
            let model = random_model(&mut rng);
            let Ok(solution) = crate::solve(&model, &options) else { continue };
            let network = Network::new(&model).unwrap();
            let busy = |k: usize| solution.utilization[k].iter().sum::<f64>();
            let targets = Targets {
                response_time: solution
                    .response_time
                    .iter()
                    .map(|time| time.filter(|_| rng.bool()))
                    .collect(),
                utilization: solution.bottlenecks.first().map(|&k| busy(k)),
                ..Targets::default()
            };
            let items = super::super::items::items(&model, &network);
            let bounds = Bounds::new(&model, &network, &items, &targets);
            let counts: Vec<u64> = items.iter().map(|item| item.present).collect();
            let at_most = |low: f64, high: f64| assert!(low <= high * (1.0 + 1e-8), "{}", model.to_json());
            for (q, own) in bounds.at_or_above(&counts).into_iter().enumerate() {
                let (queue, Resource::Station(k)) = (&bounds.queues[q], items[q].resource) else { panic!() };
                let least = queue.least_busy(own.least_empty_load, counts[q]);
                at_most(least.utilization - 1e-12, busy(k));
                at_most(own.least_load, busy(k) * queue.capacity(counts[q]));
                at_most(busy(k) * queue.capacity(counts[q]), bounds.most_load(queue));
                for (r, time) in solution.residence_time[k].iter().enumerate() {
                    let Some(time) = time.filter(|&time| time > 0.0) else { continue };
                    let per_demand = time / queue.demands[r];
                    at_most(per_demand, (1.0 + own.most_wait) / queue.speed());
                    at_most(queue.speeds.as_ref().map_or(1.0 + least.wait, |own| own.least_time), per_demand);
                }
            }
        }
    }
}
