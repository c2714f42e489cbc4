//! A station as the simulator reads it.

use super::random::Time;
use crate::model::{Network, Service};
use crate::number::to_f64;
use crate::{Class, Error, Model, Number, Result, Scheduling, Station};

/// Of one request to one copy.
const MOST_VISITS: f64 = 1e9;
/// Leaves room to add up and square the times.
const USABLE_TIMES: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

pub(super) struct StationPlan {
    pub name: String,
    pub queues: std::ops::Range<usize>,
    /// Whether a visit goes to one of its queues at random.
    pub has_replicas: bool,
    pub scheduling: Scheduling,
    /// The most jobs in service at one copy. With sharing there is no limit.
    pub most_in_service: usize,
    pub capacity: usize,
    pub timeout: Option<Time>,
    /// From the outermost to the innermost.
    pub pools: Vec<usize>,
    pub fork: Option<usize>,
    pub speed: Speed,
    /// What a unit of work takes a job that is alone.
    pub time_per_work: f64,
    /// What the work done at one copy is divided by to give the utilization.
    pub full_speed: f64,
    /// By class.
    pub work: Vec<Work>,
    /// The number of different priorities that it tells apart.
    pub levels: usize,
    /// Whether the distribution of its jobs is wanted.
    pub detailed: bool,
    pub power: Option<Vec<f64>>,
}

pub(super) enum Speed {
    /// Each does one unit of work per unit of time.
    Servers(usize),
    /// In all, with 1, 2, … jobs present.
    Listed(Vec<f64>),
}

/// What one class asks of one station.
pub(super) struct Work {
    /// Of one visit.
    pub time: Time,
    /// Of one request, over all copies. It is 0 where a visit would take no time.
    pub visits: f64,
    /// The class's rank among the priorities here, where 0 goes first.
    pub level: usize,
}

impl StationPlan {
    pub fn new(
        model: &Model,
        network: &Network,
        k: usize,
        first_queue: usize,
        detailed: bool,
    ) -> Result<Self> {
        let station = &model.stations[k];
        let node = &network.nodes[k];
        let scheduling = station.scheduling.unwrap_or_default();
        let priority = |class: &Class| class.priority.filter(|_| scheduling.heeds_priority()).unwrap_or(0);
        let mut priorities: Vec<i64> = model.classes.iter().map(priority).collect();
        priorities.sort_unstable();
        priorities.dedup();
        let mut work = Vec::new();
        for (r, class) in model.classes.iter().enumerate() {
            let time = station.service_time(r);
            let variability = station.variability.as_ref().map_or(1.0, |all| all.of_class(r).to_f64());
            let is_visitor = network.is_visitor(model, k, r);
            let visits = if is_visitor { to_f64(&(node.total_demand(r) / time.ratio())) } else { 0.0 };
            if visits / node.copies as f64 > MOST_VISITS {
                let cause = "its visits are past the limit for simulation, 1,000,000,000 for a request";
                return Err(Error::refused(cause).in_class(r, &class.name));
            }
            work.push(Work {
                time: Time::new(usable(time.to_f64())?, variability, station.distribution),
                visits,
                level: priorities.len() - priorities.partition_point(|&other| other <= priority(class)),
            });
        }
        let speed = match &node.service {
            Service::Servers(servers) => Speed::Servers(*servers as usize),
            Service::Infinite => Speed::Servers(usize::MAX),
            Service::Speeds(speeds) => {
                Speed::Listed(speeds.iter().map(|speed| usable(to_f64(speed))).collect::<Result<_>>()?)
            }
        };
        let most_in_service = match speed {
            _ if scheduling == Scheduling::Ps => usize::MAX,
            Speed::Servers(servers) => servers,
            Speed::Listed(_) => 1,
        };
        Ok(Self {
            name: station.name.clone(),
            queues: first_queue..first_queue + node.copies as usize,
            has_replicas: station.replicas.is_some(),
            scheduling,
            most_in_service,
            capacity: station.capacity.map_or(usize::MAX, |capacity| capacity as usize),
            timeout: timeout(station).map_err(|e| e.in_key("timeout"))?,
            pools: network.pools.around[k].clone(),
            fork: network.forks.around[k],
            speed,
            time_per_work: to_f64(&node.service.speed(1)).recip(),
            full_speed: to_f64(&node.service.capacity()),
            work,
            levels: priorities.len(),
            detailed,
            power: station.power.as_ref().map(|watts| watts.iter().map(Number::to_f64).collect()),
        })
    }

    /// The work that each job in service gets done per unit of time, with `present` jobs at the copy.
    #[inline]
    pub fn rate(&self, present: usize) -> f64 {
        let sharing = present.clamp(1, self.most_in_service);
        match &self.speed {
            Speed::Servers(servers) if sharing <= *servers => 1.0,
            Speed::Servers(servers) => *servers as f64 / sharing as f64,
            Speed::Listed(speeds) => speeds[present.clamp(1, speeds.len()) - 1] / sharing as f64,
        }
    }

    pub fn fastest_rate(&self) -> f64 {
        if self.has_speeds() { self.full_speed } else { 1.0 }
    }

    /// A station with speeds, or a delay, counts as one.
    pub fn servers(&self) -> f64 {
        if self.has_speeds() { 1.0 } else { self.full_speed }
    }

    pub fn has_speeds(&self) -> bool {
        matches!(self.speed, Speed::Listed(_))
    }

    /// From this many jobs on, the speed of one copy stays the same.
    pub fn jobs_for_final_speed(&self) -> usize {
        match &self.speed {
            Speed::Servers(servers) => *servers,
            Speed::Listed(speeds) => speeds.len(),
        }
    }

    pub fn is_delay(&self) -> bool {
        matches!(self.speed, Speed::Servers(usize::MAX))
    }

    pub fn can_fill(&self) -> bool {
        self.capacity != usize::MAX
    }

    /// Whether its queue is bounded by turning jobs away, or by their giving up.
    pub fn sheds_load(&self) -> bool {
        self.can_fill() || self.timeout.is_some()
    }

    /// Whether more jobs can make it slower, which can give the network a second mode.
    pub fn has_falling_speeds(&self) -> bool {
        matches!(&self.speed, Speed::Listed(speeds) if !speeds.is_sorted())
    }

    /// Those of the classes that come here.
    pub fn service_times(&self) -> impl Iterator<Item = Time> {
        self.work.iter().filter(|work| work.visits > 0.0).map(|work| work.time)
    }

    /// The longest that a service under way takes to end, on average.
    pub fn longest_rest(&self) -> f64 {
        self.service_times().map(|time| time.mean_rest()).fold(0.0, f64::max) / self.fastest_rate()
    }
}

impl Work {
    /// Of one request, over all copies.
    pub fn demand(&self) -> f64 {
        self.visits * self.time.mean
    }
}

fn timeout(station: &Station) -> Result<Option<Time>> {
    let Some(timeout) = &station.timeout else { return Ok(None) };
    let variability = station.timeout_variability.as_ref().map_or(0.0, Number::to_f64);
    Ok(Some(Time::new(usable(timeout.to_f64())?, variability, None)))
}

pub(super) fn usable(time: f64) -> Result<f64> {
    if time == 0.0 || USABLE_TIMES.contains(&time) {
        return Ok(time);
    }
    Err(Error::refused("simulation needs times and speeds from 1e-100 to 1e100; use another unit of time"))
}
