//! The network as the simulator reads it: in doubles, with each copy of a station as a *queue* of its own.

use super::random::Time;
use super::route::Route;
use crate::model::{Network, Service};
use crate::number::to_f64;
use crate::{Class, Error, Model, Number, Result, Scheduling};

const MOST_QUEUES: u64 = 10_000;
/// Of one request to one copy.
const MOST_VISITS: f64 = 1e9;
/// Leaves room to add up and square the times.
const USABLE_TIMES: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

pub(crate) struct Plan {
    pub(super) classes: Vec<ClassPlan>,
    pub(super) stations: Vec<StationPlan>,
    /// By queue.
    pub(super) station_of: Vec<usize>,
}

pub(super) struct ClassPlan {
    pub name: String,
    pub load: Load,
    pub route: Route,
    /// Whether it is open and visits a station with a capacity.
    pub can_be_lost: bool,
    /// The least mean response time: that of a request which never waits.
    pub service: f64,
}

#[derive(Clone, Copy)]
pub(super) enum Load {
    /// No jobs, or no arrivals.
    Idle,
    Open {
        rate: f64,
        gap: Time,
    },
    Closed {
        population: u64,
        think: Time,
    },
}

pub(super) struct StationPlan {
    pub name: String,
    pub queues: std::ops::Range<usize>,
    pub has_replicas: bool,
    pub scheduling: Scheduling,
    /// The most jobs in service at one copy. With sharing there is no limit.
    pub most_in_service: usize,
    pub capacity: usize,
    pub speed: Speed,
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

impl Plan {
    /// `detailed` tells for each station whether its distribution is wanted.
    pub fn new(model: &Model, network: &Network, detailed: &[bool]) -> Result<Self> {
        let queues: u64 = network.nodes.iter().map(|node| node.copies).sum();
        if queues > MOST_QUEUES {
            return Err(Error::refused(format!(
                "the stations have {queues} copies in all, and the limit for simulation is 10,000"
            )));
        }
        if !model.pools.is_empty()
            || !model.forks.is_empty()
            || model.stations.iter().any(|at| at.timeout.is_some())
        {
            return Err(Error::refused("pools, forks and timeouts are not simulated yet"));
        }
        let mut plan = Self { classes: Vec::new(), stations: Vec::new(), station_of: Vec::new() };
        for (k, station) in model.stations.iter().enumerate() {
            let planned = StationPlan::new(model, network, k, plan.station_of.len(), detailed[k]);
            let planned = planned.map_err(|e| e.in_station(k, &station.name))?;
            plan.station_of.resize(planned.queues.end, k);
            plan.stations.push(planned);
        }
        for (r, class) in model.classes.iter().enumerate() {
            let visited = || plan.stations.iter().filter(|station| station.work[r].visits > 0.0);
            let queues = plan
                .stations
                .iter()
                .map(|station| (station.queues.clone(), station.work[r].visits, station.has_replicas));
            plan.classes.push(ClassPlan {
                name: class.name.clone(),
                load: Load::new(class).map_err(|e| e.in_class(r, &class.name))?,
                route: Route::new(model.routing_of(r).as_deref(), queues),
                can_be_lost: class.population.is_none() && visited().any(StationPlan::can_fill),
                service: visited().map(|station| station.work[r].demand() / station.fastest_rate()).sum(),
            });
        }
        Ok(plan)
    }

    /// Whether requests of class `r` may be turned away.
    pub fn can_be_lost(&self, r: usize) -> bool {
        self.classes[r].can_be_lost
    }

    pub(super) fn station_at(&self, queue: usize) -> &StationPlan {
        &self.stations[self.station_of[queue]]
    }

    /// The position of a station and a class in a flat table.
    pub(super) fn cell(&self, station: usize, class: usize) -> usize {
        station * self.classes.len() + class
    }

    pub(super) fn active_classes(&self) -> impl Iterator<Item = usize> {
        (0..self.classes.len()).filter(|&r| !matches!(self.classes[r].load, Load::Idle))
    }

    /// Of one request, if it is not lost.
    pub(super) fn visits(&self, r: usize) -> f64 {
        self.stations.iter().map(|station| station.work[r].visits).sum()
    }

    /// The largest variability of the arrivals and services, and at least 1.
    pub(super) fn variability(&self) -> f64 {
        let services = self.stations.iter().flat_map(StationPlan::service_times);
        let arrivals = self.classes.iter().filter_map(|class| match class.load {
            Load::Open { gap, .. } => Some(gap),
            _ => None,
        });
        services.chain(arrivals).map(|time| time.variability).fold(1.0, f64::max)
    }
}

impl ClassPlan {
    pub fn is_open(&self) -> bool {
        matches!(self.load, Load::Open { .. })
    }

    /// Whether each of its jobs makes its next request at once.
    pub fn never_thinks(&self) -> bool {
        matches!(self.load, Load::Closed { think, .. } if think.mean == 0.0)
    }
}

impl Load {
    fn new(class: &Class) -> Result<Self> {
        let variability = class.variability.as_ref().map_or(1.0, Number::to_f64);
        if !class.is_active() {
            return Ok(Self::Idle);
        }
        if let Some(rate) = class.arrival_rate.as_ref().map(Number::to_f64) {
            let gap = usable(rate.recip()).map_err(|e| e.in_key("arrival_rate"))?;
            return Ok(Self::Open { rate, gap: Time::new(gap, variability) });
        }
        let think = class.think_time.as_ref().map_or(0.0, Number::to_f64);
        let think = Time::new(usable(think).map_err(|e| e.in_key("think_time"))?, variability);
        Ok(Self::Closed { population: class.population.unwrap_or(0), think })
    }
}

impl StationPlan {
    fn new(model: &Model, network: &Network, k: usize, first_queue: usize, detailed: bool) -> Result<Self> {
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
                time: Time::new(usable(time.to_f64())?, variability),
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
            speed,
            full_speed: to_f64(&node.service.capacity()),
            work,
            levels: priorities.len(),
            detailed,
            power: station.power.as_ref().map(|watts| watts.iter().map(Number::to_f64).collect()),
        })
    }

    /// The work that each job in service gets done per unit of time, with `present` jobs at the copy.
    pub fn rate(&self, present: usize) -> f64 {
        let sharing = present.clamp(1, self.most_in_service);
        match &self.speed {
            Speed::Servers(servers) if sharing <= *servers => 1.0,
            Speed::Servers(servers) => *servers as f64 / sharing as f64,
            Speed::Listed(speeds) => speeds[present.clamp(1, speeds.len()) - 1] / sharing as f64,
        }
    }

    fn fastest_rate(&self) -> f64 {
        if self.has_speeds() { self.full_speed } else { 1.0 }
    }

    pub fn has_speeds(&self) -> bool {
        matches!(self.speed, Speed::Listed(_))
    }

    pub fn is_delay(&self) -> bool {
        matches!(self.speed, Speed::Servers(usize::MAX))
    }

    pub fn can_fill(&self) -> bool {
        self.capacity != usize::MAX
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

fn usable(time: f64) -> Result<f64> {
    if time == 0.0 || USABLE_TIMES.contains(&time) {
        return Ok(time);
    }
    Err(Error::refused("simulation needs times and speeds from 1e-100 to 1e100; use another unit of time"))
}
