//! Bounds on waiting and load that hold for whole ranges of servers, without a solve.
//!
//! With several classes, one more server can make another class slower. So a choice of servers that misses a
//! target says nothing of a smaller one, and a proof needs bounds that hold whatever the other stations are.
//!
//! In product form, the jobs at one station form a [`Chain`] with some load λ(n). A job that is away for Z
//! between requests, and has the demand D there, adds b = D / Z to the load while it is away. Given which jobs
//! are at other stations, λ(n) is the open load ρ, plus the b of all jobs that are left, less those of the n
//! that are present. Averaged over those cases:
//!
//! - λ(n) is at most what it would be if no other station held any job. That bounds the wait from above.
//! - λ(0) is ρ + Σ Xᵣ·Dᵣ, with the throughputs X of the network without the station, which the upper bounds on
//!   all other waits bound from below. From there λ falls by at most the largest b for each job. That bounds
//!   the wait and the utilization from below.
//! - Without `speeds`, λ never rises with n. So a station that is at most u busy has no more jobs waiting than
//!   under Poisson arrivals, which is at most u / (1 − u).
//!
//! For open classes alone, both bounds are Erlang's formula, and exact.

use super::chain::{Chain, Side};
use crate::model::{Network, Node, Service};
use crate::number::to_f64;
use crate::study::plan::Targets;
use crate::{Model, Number};

/// Far more than the rounding of any bound.
pub(super) const SLACK: f64 = 1e-10;

pub(super) struct Bounds {
    pub classes: Vec<ClassFacts>,
    /// The stations that can queue.
    pub queues: Vec<Queue>,
    /// The highest utilization allowed.
    pub utilization: f64,
}

pub(super) struct ClassFacts {
    /// 0 for an open class.
    jobs: f64,
    think_time: f64,
    /// At stations of infinitely many servers.
    delay: f64,
    /// Its response time if it never waited.
    pub least_time: f64,
    /// Infinite if it has none, or makes no requests.
    pub limit: f64,
}

pub(super) struct Queue {
    /// Its index in the model.
    pub station: usize,
    pub copies: f64,
    /// At one copy, by class.
    pub demands: Vec<f64>,
    open_load: f64,
    /// Of the jobs that visit it and are ever away: their number, the sum of their b, and the largest.
    sources: f64,
    source_load: f64,
    largest_source: f64,
    /// The jobs that visit it and are never away.
    restless: u64,
    pub speeds: Option<Speeds>,
}

/// A station with `speeds` is at least as fast as some equal servers.
pub(super) struct Speeds {
    pub servers: u64,
    /// Of each of those.
    speed: f64,
    pub top: f64,
    /// The least time that a unit of demand takes.
    least_stretch: f64,
}

/// What holds at one queue for all choices with at least some servers.
pub(super) struct Outlook {
    /// The wait is at most this.
    pub most_wait: f64,
    /// λ(0) is at least this, as an arrival sees it.
    empty_load: f64,
    /// In a choice that meets the targets, the mean load is at least this.
    pub least_load: f64,
}

impl Bounds {
    /// `network` is that of the model without its arrivals.
    pub fn new(model: &Model, network: &Network, targets: &Targets) -> Self {
        let delays = || network.nodes.iter().filter(|node| node.service == Service::Infinite);
        let class = |(r, class): (usize, &crate::Class)| {
            let delay = delays().map(|node| node.copies as f64 * to_f64(&node.demands[r])).sum();
            ClassFacts {
                jobs: class.population.unwrap_or(0) as f64,
                think_time: class.think_time.as_ref().map_or(0.0, Number::to_f64),
                delay,
                least_time: delay,
                limit: targets.of_class(r).filter(|_| class.is_active()).unwrap_or(f64::INFINITY),
            }
        };
        let mut classes: Vec<ClassFacts> = model.classes.iter().enumerate().map(class).collect();
        let queueing = network.nodes.iter().enumerate().filter(|(_, node)| node.service != Service::Infinite);
        let queues: Vec<Queue> = queueing.map(|(k, node)| Queue::new(k, node, model, &classes)).collect();
        for queue in &queues {
            let stretch = queue.speeds.as_ref().map_or(1.0, |speeds| speeds.least_stretch);
            for (class, demand) in classes.iter_mut().zip(&queue.demands) {
                class.least_time += queue.copies * demand * stretch;
            }
        }
        Self { classes, queues, utilization: targets.utilization.unwrap_or(1.0) }
    }

    /// By queue, for all choices with at least these servers.
    pub fn outlooks(&self, least: &[u64]) -> Vec<Outlook> {
        let waits: Vec<f64> =
            self.queues.iter().zip(least).map(|(queue, &own)| queue.most_wait(own)).collect();
        let longest: Vec<f64> = (0..self.classes.len()).map(|r| self.longest_stay(r, &waits, None)).collect();
        let outlook = |(q, queue): (usize, &Queue)| {
            let mut load = queue.open_load;
            let mut empty_load = queue.open_load;
            let mut arrivals_own = 0.0;
            for (r, class) in self.visitors(queue) {
                let demand = queue.demands[r];
                load += class.jobs * demand / (class.think_time + class.limit.min(class.delay + longest[r]));
                if class.away() > 0.0 {
                    let each = demand / (class.away() + self.longest_stay(r, &waits, Some(q)));
                    empty_load += class.jobs * each;
                    arrivals_own = each.max(arrivals_own);
                }
            }
            let least_load = load.max(self.load_with_short_queues(queue));
            Outlook { most_wait: waits[q], empty_load: empty_load - arrivals_own, least_load }
        };
        self.queues.iter().enumerate().map(outlook).collect()
    }

    /// The closed classes that come to a queue, with their indices.
    fn visitors<'a>(&'a self, queue: &'a Queue) -> impl Iterator<Item = (usize, &'a ClassFacts)> {
        self.classes.iter().enumerate().filter(|&(r, class)| class.jobs > 0.0 && queue.demands[r] > 0.0)
    }

    /// The most time that a request of class `r` spends at the queues, `without` one copy of one of them.
    fn longest_stay(&self, r: usize, waits: &[f64], without: Option<usize>) -> f64 {
        let mut time = 0.0;
        for (q, queue) in self.queues.iter().enumerate() {
            let work = queue.demands[r] * (queue.copies - f64::from(without == Some(q)));
            if work > 0.0 {
                time += work / queue.speed() * (1.0 + waits[q]);
            }
        }
        time
    }

    /// The least load, given that a limit on utilization leaves few jobs waiting anywhere.
    fn load_with_short_queues(&self, queue: &Queue) -> f64 {
        if self.utilization >= 1.0 || self.queues.iter().any(|queue| queue.speeds.is_some()) {
            return 0.0;
        }
        let places: f64 = self.queues.iter().map(|queue| queue.copies).sum();
        let waiting = places * self.utilization / (1.0 - self.utilization);
        let each =
            self.visitors(queue).map(|(r, class)| queue.demands[r] / (class.think_time + class.least_time));
        self.most_load(queue) - waiting * each.fold(0.0, f64::max)
    }

    /// Its load if no job ever waited.
    pub fn most_load(&self, queue: &Queue) -> f64 {
        let load = |(r, class): (usize, &ClassFacts)| {
            class.jobs * queue.demands[r] / (class.think_time + class.least_time)
        };
        queue.open_load + self.visitors(queue).map(load).sum::<f64>()
    }
}

impl ClassFacts {
    /// The time between a job's stays at the queues.
    fn away(&self) -> f64 {
        self.think_time + self.delay
    }
}

impl Queue {
    fn new(station: usize, node: &Node, model: &Model, classes: &[ClassFacts]) -> Self {
        let mut queue = Self {
            station,
            copies: node.copies as f64,
            demands: node.demands.iter().map(to_f64).collect(),
            open_load: 0.0,
            sources: 0.0,
            source_load: 0.0,
            largest_source: 0.0,
            restless: 0,
            speeds: match &node.service {
                Service::Speeds(speeds) => Some(Speeds::new(&speeds.iter().map(to_f64).collect::<Vec<_>>())),
                _ => None,
            },
        };
        for (r, class) in classes.iter().enumerate() {
            let demand = queue.demands[r];
            queue.open_load += demand * model.classes[r].arrival_rate.as_ref().map_or(0.0, Number::to_f64);
            if demand == 0.0 || class.jobs == 0.0 {
                continue;
            }
            if class.away() == 0.0 {
                queue.restless += class.jobs as u64;
                continue;
            }
            queue.sources += class.jobs;
            queue.source_load += class.jobs * demand / class.away();
            queue.largest_source = queue.largest_source.max(demand / class.away());
        }
        queue
    }

    fn speed(&self) -> f64 {
        self.speeds.as_ref().map_or(1.0, |speeds| speeds.speed)
    }

    /// With these servers or more, whatever the other stations are.
    pub fn most_wait(&self, servers: u64) -> f64 {
        let mean_source = self.source_load / self.sources.max(1.0);
        let load = |jobs: u64| {
            // Of n jobs, at least the share 1 − ρ/λ are closed, and their b are at least the mean on average.
            // That makes λ ≤ ρ + Σb − mean·n·(1 − ρ/λ), a quadratic.
            let present = (jobs - self.restless) as f64;
            let taken = mean_source * present;
            let left = self.open_load + self.source_load - taken;
            let root = (left * left + 4.0 * taken * self.open_load).sqrt();
            let load =
                if left >= 0.0 { left.midpoint(root) } else { 2.0 * taken * self.open_load / (root - left) };
            // Restless jobs are counted as always present.
            load * (jobs + 1) as f64 / (present + 1.0) / self.speed()
        };
        Chain::new(servers, self.restless, load, self.open_load / self.speed(), Side::Above).wait
    }

    /// With exactly these servers, the wait and the utilization are at least this chain's.
    pub fn least_busy(&self, outlook: &Outlook, servers: u64) -> Chain {
        if self.speeds.is_some() {
            return Chain { wait: 0.0, utilization: 0.0 };
        }
        let load = |jobs: u64| (outlook.empty_load - self.largest_source * jobs as f64).max(self.open_load);
        Chain::new(servers, 0, load, self.open_load, Side::Below)
    }
}

impl Speeds {
    fn new(speeds: &[f64]) -> Self {
        let top = speeds.iter().copied().fold(0.0, f64::max);
        let servers = 1 + speeds.iter().take_while(|&&speed| speed < top).count() as u64;
        let by_jobs = || speeds.iter().zip(1u64..);
        let least = |values: &mut dyn Iterator<Item = f64>| values.fold(f64::INFINITY, f64::min);
        Self {
            servers,
            speed: least(&mut by_jobs().map(|(speed, jobs)| speed / jobs.min(servers) as f64)),
            top,
            least_stretch: least(&mut by_jobs().map(|(speed, jobs)| jobs as f64 / speed)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Class, Options, Servers, Station};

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
            station.copies = pick(&["1", "1", "2"]).count().ok();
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
            let bounds = Bounds::new(&model, &network, &targets);
            let servers_at = |queue: &Queue| match (&queue.speeds, &network.nodes[queue.station].service) {
                (Some(speeds), _) => speeds.servers,
                (_, service) => service.settles_at().unwrap(),
            };
            let servers: Vec<u64> = bounds.queues.iter().map(servers_at).collect();
            let at_most = |low: f64, high: f64| assert!(low <= high * (1.0 + 1e-8), "{}", model.to_json());
            for ((queue, outlook), &servers) in
                bounds.queues.iter().zip(bounds.outlooks(&servers)).zip(&servers)
            {
                let least = queue.least_busy(&outlook, servers);
                let capacity = to_f64(&network.nodes[queue.station].service.capacity());
                at_most(least.utilization - 1e-12, busy(queue.station));
                at_most(outlook.least_load, busy(queue.station) * capacity);
                for (r, time) in solution.residence_time[queue.station].iter().enumerate() {
                    let Some(time) = time.filter(|&time| time > 0.0) else { continue };
                    let stretch = time / queue.copies / queue.demands[r];
                    at_most(stretch, (1.0 + outlook.most_wait) / queue.speed());
                    at_most(queue.speeds.as_ref().map_or(1.0 + least.wait, |own| own.least_stretch), stretch);
                }
            }
        }
    }
}
