//! The network as the simulator reads it: in doubles, with each copy or replica of a station as a *queue* of its own.

use super::random::Time;
use super::route::Route;
use super::station::{StationPlan, usable};
use crate::model::Network;
use crate::{Class, Error, Model, Number, Pool, Resource, Result};

const MOST_QUEUES: u64 = 10_000;

pub(crate) struct Plan {
    pub(super) classes: Vec<ClassPlan>,
    pub(super) stations: Vec<StationPlan>,
    pub(super) pools: Vec<PoolPlan>,
    /// By queue.
    pub(super) station_of: Vec<usize>,
}

pub(super) struct ClassPlan {
    pub name: String,
    pub load: Load,
    pub route: Route,
    /// Whether it visits a station with a timeout, or is open and visits one with a capacity.
    pub can_be_lost: bool,
    pub has_forks: bool,
    /// A lower bound on its mean response time: the service alone, in the longest branch of each fork.
    pub service: f64,
}

pub(super) struct PoolPlan {
    pub name: String,
    pub size: usize,
    pub stations: Vec<usize>,
    /// The pool right around it, and the number of all those around it.
    pub outer: Option<usize>,
    pub depth: usize,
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

impl Plan {
    /// `detailed` tells for each station whether its distribution is wanted.
    pub fn new(model: &Model, network: &Network, detailed: &[bool]) -> Result<Self> {
        let queues: u64 = network.nodes.iter().map(|node| node.copies).sum();
        if queues > MOST_QUEUES {
            return Err(Error::refused(format!(
                "the stations have {queues} copies and replicas in all, and the limit for simulation is 10,000"
            )));
        }
        let pools = (0..model.pools.len()).map(|p| PoolPlan::new(model, network, p)).collect();
        let mut plan = Self { classes: Vec::new(), stations: Vec::new(), pools, station_of: Vec::new() };
        for (k, station) in model.stations.iter().enumerate() {
            let planned = StationPlan::new(model, network, k, plan.station_of.len(), detailed[k]);
            let planned = planned.map_err(|e| e.in_station(k, &station.name))?;
            plan.station_of.resize(planned.queues.end, k);
            plan.stations.push(planned);
        }
        for (r, class) in model.classes.iter().enumerate() {
            let planned = ClassPlan::new(model, network, r, &plan.stations);
            plan.classes.push(planned.map_err(|e| e.in_class(r, &class.name))?);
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

    /// Tables by class have a *row* for each station, and then one for the line of each pool.
    pub(super) fn rows(&self) -> usize {
        self.stations.len() + self.pools.len()
    }

    pub(super) fn row_of_pool(&self, pool: usize) -> usize {
        self.stations.len() + pool
    }

    /// The station or pool of a row, with its name.
    pub(super) fn resource(&self, row: usize) -> (Resource, &str) {
        match row.checked_sub(self.stations.len()) {
            None => (Resource::Station(row), &self.stations[row].name),
            Some(pool) => (Resource::Pool(pool), &self.pools[pool].name),
        }
    }

    /// The position of a row and a class in a flat table.
    pub(super) fn cell(&self, row: usize, class: usize) -> usize {
        row * self.classes.len() + class
    }

    /// A pool and all those around it.
    pub(super) fn outward_from(&self, pool: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(pool, |&pool| self.pools[pool].outer)
    }

    pub(super) fn uses_pool(&self, r: usize, pool: usize) -> bool {
        self.pools[pool].stations.iter().any(|&k| self.stations[k].work[r].visits > 0.0)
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
        let arrivals = self.classes.iter().filter_map(ClassPlan::gap);
        services.chain(arrivals).map(|time| time.variability).fold(1.0, f64::max)
    }
}

impl PoolPlan {
    fn new(model: &Model, network: &Network, p: usize) -> Self {
        let stations = network.pools.stations[p].clone();
        let around = network.pools.around[stations[0]].iter().copied().take_while(|&pool| pool != p);
        let Pool { name, size, .. } = &model.pools[p];
        Self {
            name: name.clone(),
            size: *size as usize,
            outer: around.clone().last(),
            depth: around.count(),
            stations,
        }
    }
}

impl ClassPlan {
    fn new(model: &Model, network: &Network, r: usize, stations: &[StationPlan]) -> Result<Self> {
        let class = &model.classes[r];
        let visited = || stations.iter().filter(|station| station.work[r].visits > 0.0);
        let loses = |at: &StationPlan| at.timeout.is_some() || (at.can_fill() && class.population.is_none());
        let planned = Self {
            name: class.name.clone(),
            load: Load::new(class)?,
            route: Route::new(r, model.routing_of(r).as_deref(), stations, &network.forks),
            can_be_lost: visited().any(loses),
            has_forks: visited().any(|station| station.fork.is_some()),
            service: network
                .forks
                .longest_path(|k| stations[k].work[r].demand() / stations[k].fastest_rate()),
        };
        if planned.never_thinks() && visited().any(|at| at.timeout.is_some_and(|timeout| timeout.mean == 0.0))
        {
            let cause = "is 0, so with a timeout of 0 a job could fail without end in no time; raise either";
            return Err(Error::refused(cause).in_key("think_time"));
        }
        Ok(planned)
    }

    pub fn is_open(&self) -> bool {
        matches!(self.load, Load::Open { .. })
    }

    /// The time between its arrivals, if it is open.
    pub fn gap(&self) -> Option<Time> {
        if let Load::Open { gap, .. } = self.load { Some(gap) } else { None }
    }

    /// The requests that it would make per unit of time if none ever waited.
    pub fn unhindered_rate(&self) -> f64 {
        match self.load {
            Load::Idle => 0.0,
            Load::Open { rate, .. } => rate,
            Load::Closed { population, think } => population as f64 / (think.mean + self.service),
        }
    }

    /// The most jobs that it can have at once.
    pub fn most_jobs(&self) -> u64 {
        match self.load {
            Load::Idle => 0,
            Load::Open { .. } => u64::MAX,
            Load::Closed { population, .. } => population,
        }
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
            return Ok(Self::Open { rate, gap: Time::new(gap, variability, class.distribution) });
        }
        let think = class.think_time.as_ref().map_or(0.0, Number::to_f64);
        let think =
            Time::new(usable(think).map_err(|e| e.in_key("think_time"))?, variability, class.distribution);
        Ok(Self::Closed { population: class.population.unwrap_or(0), think })
    }
}
