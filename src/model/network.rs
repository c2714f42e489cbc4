//! A checked model, with its defaults filled in and its demands worked out.

use super::names::StationNames;
use super::{Class, Forks, Model, Pools, Servers, Station, routing, validate::validate};
use crate::number::{Ratio, whole};
use crate::{Error, Number, Result};
use num_traits::{One, Zero};

/// Classes and stations keep the model's order.
pub(crate) struct Network {
    pub classes: Vec<Workload>,
    pub nodes: Vec<Node>,
    pub pools: Pools,
    pub forks: Forks,
}

pub(crate) enum Workload {
    Closed { population: u64, think_time: Ratio },
    Open { arrival_rate: Ratio },
}

/// Equal, separate stations. Replicas are copies that each have their share of the demands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    /// At each copy, by class.
    pub demands: Vec<Ratio>,
    pub copies: u64,
    pub service: Service,
}

/// How a station's total speed depends on the jobs present.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Service {
    Servers(u64),
    Infinite,
    /// With 1, 2, … jobs; the last entry repeats.
    Speeds(Vec<Ratio>),
}

impl Workload {
    pub fn arrival_rate(&self) -> Option<&Ratio> {
        if let Self::Open { arrival_rate } = self { Some(arrival_rate) } else { None }
    }
}

impl Node {
    /// Of class `r`, over all copies.
    pub fn total_demand(&self, r: usize) -> Ratio {
        &self.demands[r] * whole(self.copies)
    }
}

impl Service {
    pub const SINGLE: Self = Self::Servers(1);

    /// The speed with `jobs` present, from 1 on.
    pub fn speed(&self, jobs: u64) -> Ratio {
        match self {
            Self::Servers(servers) => whole(jobs.min(*servers)),
            Self::Infinite => whole(jobs),
            Self::Speeds(speeds) => speeds[jobs.min(speeds.len() as u64) as usize - 1].clone(),
        }
    }

    /// The number of jobs from which on the speed stays the same.
    pub fn settles_at(&self) -> Option<u64> {
        match self {
            Self::Servers(servers) => Some(*servers),
            Self::Infinite => None,
            Self::Speeds(speeds) => Some(speeds.len() as u64),
        }
    }

    /// The speed that a long queue is served at.
    pub fn final_speed(&self) -> Option<Ratio> {
        self.settles_at().map(|jobs| self.speed(jobs))
    }

    /// What throughput × demand is divided by to give the utilization.
    pub fn capacity(&self) -> Ratio {
        match self {
            Self::Speeds(speeds) => speeds.iter().max().cloned(),
            _ => self.final_speed(),
        }
        .unwrap_or_else(Ratio::one)
    }
}

impl Network {
    pub fn new(model: &Model) -> Result<Self> {
        validate(model)?;
        let names = StationNames::new(&model.stations);
        let pools = Pools::new(&model.pools, &names)?;
        let forks = Forks::new(&model.forks, &names)?;
        let mut routed_visits = Vec::new();
        for (r, class) in model.classes.iter().enumerate() {
            if let Some(matrix) = &class.routing {
                let visits = routing::visits(model, &forks, r, matrix);
                routed_visits.push(visits.map_err(|e| e.in_key("routing").in_class(r, &class.name))?);
            }
        }
        let nodes = model.stations.iter().enumerate().map(|(k, station)| node(station, k, &routed_visits));
        let classes = model.classes.iter().map(workload).collect();
        let network = Self { classes, nodes: nodes.collect(), pools, forks };
        for (r, class) in model.classes.iter().enumerate() {
            network.check_somewhere_to_be(r).map_err(|e| e.in_class(r, &class.name))?;
        }
        network.check_saturation(model)?;
        Ok(network)
    }

    /// The work that the open classes bring to one copy of `node` per unit of time.
    pub fn open_load(&self, node: &Node) -> Ratio {
        let classes = self.classes.iter().zip(&node.demands);
        classes.filter_map(|(class, demand)| Some(class.arrival_rate()? * demand)).sum()
    }

    pub fn has_open_class(&self) -> bool {
        self.classes.iter().any(|class| class.arrival_rate().is_some())
    }

    fn check_somewhere_to_be(&self, r: usize) -> Result<()> {
        match &self.classes[r] {
            Workload::Closed { population: 1.., think_time }
                if think_time.is_zero() && self.nodes.iter().all(|node| node.demands[r].is_zero()) =>
            {
                Err(Error::invalid(
                    "its jobs have nowhere to be; give it a think_time or a demand at some station",
                ))
            }
            _ => Ok(()),
        }
    }
}

fn exact(number: &Number) -> Ratio {
    number.ratio().clone()
}

fn workload(class: &Class) -> Workload {
    match &class.arrival_rate {
        Some(rate) => Workload::Open { arrival_rate: exact(rate) },
        None => Workload::Closed {
            population: class.population.unwrap_or(0),
            think_time: class.think_time.as_ref().map(exact).unwrap_or_default(),
        },
    }
}

fn node(station: &Station, k: usize, routed_visits: &[Vec<Ratio>]) -> Node {
    let copies = station.instances();
    let times = station.service_times.iter().flatten().map(Number::ratio);
    let mut demands: Vec<Ratio> = match (&station.demands, &station.visits) {
        (Some(demands), _) => demands.iter().map(exact).collect(),
        (_, Some(visits)) => times.zip(visits).map(|(time, visits)| time * visits.ratio()).collect(),
        _ => times.zip(routed_visits).map(|(time, visits)| time * &visits[k]).collect(),
    };
    // A job that is routed to a station picks one of its copies, as any job picks a replica.
    if copies > 1 && (station.replicas.is_some() || !routed_visits.is_empty()) {
        for demand in &mut demands {
            *demand /= whole(copies);
        }
    }
    let service = match (&station.speeds, station.servers) {
        (Some(speeds), _) => Service::Speeds(speeds.iter().map(exact).collect()),
        (_, Some(Servers::Infinite)) => Service::Infinite,
        (_, Some(Servers::Count(servers))) => Service::Servers(servers),
        _ => Service::SINGLE,
    };
    Node { demands, copies, service }
}

impl Model {
    /// Checks the model without solving it.
    ///
    /// # Errors
    /// Names the first value that is wrong, or a station or pool that the open classes saturate.
    pub fn validate(&self) -> Result<()> {
        Network::new(self).map(drop)
    }
}
