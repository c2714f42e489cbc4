//! Bounds on a closed class's throughput X and response time R, and the knee.
//!
//! With n jobs of the class, think time Z and time T at the stations, X = n / (Z + T) and R = T, so each
//! bound on T gives one on X. The balanced-job bounds are those of Zahorjan, Sevcik, Eager and Galler, in
//! the form with a think time; tests hold all of them against exact solutions.

use super::points::swept_class;
use crate::model::{Network, Node, Service, Workload};
use crate::number::to_f64;
use crate::{Model, Parameter, Result, Sweep};
use serde::Serialize;
use tsify::Tsify;

/// What is known of a sweep's curves without solving.
#[derive(Clone, Debug, Default, Serialize, Tsify)]
#[non_exhaustive]
pub struct Guides {
    /// The population at which a station would fill up if no job ever queued.
    pub knee: Option<f64>,
    /// For each class that the sweep varies, in the order of the population.
    pub bounds: Vec<Bounds>,
    /// Sentences on what is left out, and why.
    pub notes: Vec<String>,
}

/// The bounds of one class at one point.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Bounds {
    /// The index of the class.
    pub class: usize,
    /// One of the sweep's values, or the knee.
    pub at: f64,
    /// On its throughput.
    pub throughput: Limits,
    /// On its response time.
    pub response_time: Limits,
}

/// Each is present only where it is valid.
#[derive(Clone, Copy, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Limits {
    /// The asymptotic lower bound.
    pub lower: Option<f64>,
    /// The asymptotic upper bound.
    pub upper: Option<f64>,
    /// The balanced-job lower bound.
    pub balanced_lower: Option<f64>,
    /// The balanced-job upper bound.
    pub balanced_upper: Option<f64>,
}

/// The bounds and the knee of a sweep of a population. Other sweeps have none.
///
/// # Errors
/// The sweep does not fit the model, or the model is invalid.
pub fn guides(model: &Model, sweep: &Sweep) -> Result<Guides> {
    sweep.check(model)?;
    if !matches!(sweep.parameter, Parameter::Population | Parameter::TotalPopulation) {
        return Ok(Guides::default());
    }
    let network = Network::new(model)?;
    let jobs =
        |model: &Model| model.classes.iter().map(|class| class.population.unwrap_or(0) as f64).collect();
    let populations: Vec<f64> = jobs(model);
    let total: f64 = populations.iter().sum();
    let mut values = Vec::new();
    for value in sweep.values.iter().filter(|value| value.count().is_ok_and(|n| n > 0)) {
        insert_in_order(&mut values, value.to_f64());
    }
    let mut guides = Guides::default();
    let profiles: Vec<Profile> = match swept_class(model, sweep) {
        Some(r) => Profile::new(&network, r).into_iter().collect(),
        None => (0..populations.len()).filter_map(|r| Profile::new(&network, r)).collect(),
    };
    if let (Some(r), [profile]) = (swept_class(model, sweep), &profiles[..]) {
        guides.knee = knee(&[(profile, 1.0)]);

        // The asymptotes meet at the knee, so a plot needs that point too.
        if let Some(knee) = guides.knee
            && values.first() < Some(&knee)
            && values.last() > Some(&knee)
        {
            insert_in_order(&mut values, knee);
        }
        guides.bounds = values.iter().map(|&at| profile.bounds(at, at, total - populations[r])).collect();
    } else {
        let share = |r: usize| if total > 0.0 { populations[r] / total } else { 1.0 / profiles.len() as f64 };
        guides.knee =
            knee(&profiles.iter().map(|profile| (profile, share(profile.class))).collect::<Vec<_>>());
        for at in values {
            let populations: Vec<f64> = jobs(&sweep.apply(model, &(at as u64).into())?);
            let present = profiles
                .iter()
                .map(|profile| (profile, populations[profile.class]))
                .filter(|(_, n)| *n > 0.0);
            guides.bounds.extend(present.map(|(profile, n)| profile.bounds(at, n, at - n)));
        }
    }
    if guides.bounds.iter().any(|bounds| bounds.throughput.lower.is_none()) {
        guides
            .notes
            .push("There is no pessimistic bound: open classes share a station whose speed varies.".into());
    }
    if guides.bounds.iter().any(|bounds| bounds.throughput.balanced_upper.is_none()) {
        guides
            .notes
            .push("Balanced-job bounds hold only for one closed class on single servers and delays.".into());
    }
    if sweep.class.is_some_and(|r| total > populations[r]) && guides.knee.is_some() {
        guides
            .notes
            .push("The knee is that of this class alone; the other classes' jobs bring it sooner.".into());
    }
    Ok(guides)
}

/// Leaves out a value that is there already.
fn insert_in_order(values: &mut Vec<f64>, value: f64) {
    if let Err(at) = values.binary_search_by(|own| own.total_cmp(&value)) {
        values.insert(at, value);
    }
}

/// The jobs in all at which the classes, each with its share of them, fill a station without queueing.
fn knee(shares: &[(&Profile, f64)]) -> Option<f64> {
    let load = |k: usize| {
        shares.iter().map(|(class, share)| share * class.loads[k] / (class.think_time + class.least)).sum()
    };
    let busiest = (0..shares.first()?.0.loads.len()).map(load).fold(0.0, f64::max);
    Some(1.0 / busiest).filter(|knee| knee.is_finite())
}

/// What one closed class needs of the stations.
#[derive(Default)]
struct Profile {
    class: usize,
    think_time: f64,
    /// The time at the infinite-server stations.
    delay: f64,
    /// The least time at all the stations.
    least: f64,
    /// By station, the share of the capacity left by the open classes that one request per unit of time takes.
    loads: Vec<f64>,
    /// The most that each job in the network adds to a request's time at the queues; none if unknown.
    crowding: Option<f64>,
    /// The number of queues visited, if all are single servers.
    single_servers: Option<f64>,
}

impl Profile {
    fn new(network: &Network, class: usize) -> Option<Self> {
        let Workload::Closed { think_time, .. } = &network.classes[class] else { return None };
        let (think_time, crowding, single_servers) = (to_f64(think_time), Some(0.0), Some(0.0));
        let mut profile = Self { class, think_time, crowding, single_servers, ..Self::default() };
        for node in &network.nodes {
            profile.add(network, node);
        }
        (profile.think_time + profile.least > 0.0).then_some(profile)
    }

    fn add(&mut self, network: &Network, node: &Node) {
        let (demand, copies) = (to_f64(&node.demands[self.class]), node.copies as f64);
        if demand == 0.0 || node.service == Service::Infinite {
            self.loads.push(0.0);
            self.delay += copies * demand;
            self.least += copies * demand;
            return;
        }
        let open_load = network.open_load(node);
        let load = demand / to_f64(&(node.service.capacity() - &open_load));
        self.loads.push(load);
        if node.service == Service::SINGLE {
            // The open classes slow a single server down, and do nothing else to the closed ones.
            self.least += copies * load;
            self.crowding = self.crowding.map(|sum| sum + copies * load);
            self.single_servers = self.single_servers.map(|count| count + copies);
            return;
        }
        let speeds = match &node.service {
            Service::Speeds(speeds) => speeds.iter().map(to_f64).collect(),
            _ => vec![1.0],
        };
        let fastest_job =
            speeds.iter().zip(1..).map(|(speed, jobs)| speed / f64::from(jobs)).fold(0.0, f64::max);
        let slowest = speeds.into_iter().fold(f64::INFINITY, f64::min);
        self.least += copies * demand / fastest_job;
        self.crowding =
            self.crowding.filter(|_| to_f64(&open_load) == 0.0).map(|sum| sum + copies * demand / slowest);
        self.single_servers = None;
    }

    /// With `n` jobs of this class, and `others` of the other closed classes.
    fn bounds(&self, at: f64, n: f64, others: f64) -> Bounds {
        let heaviest = self.loads.iter().copied().fold(0.0, f64::max);
        let lower = self.least.max(n * heaviest - self.think_time);
        let upper = self.crowding.map(|crowding| self.delay + (n + others) * crowding);
        let balanced = self.single_servers.filter(|_| others == 0.0).map(|queues| {
            let (demand, away) = (self.least - self.delay, self.think_time + self.delay);
            let time = |queue: f64, jobs: f64| {
                self.least
                    + if queues == 0.0 { 0.0 } else { (n - 1.0) * queue / (1.0 + away / (jobs * demand)) }
            };
            (time(demand / queues, 1.0).max(lower), time(heaviest, n))
        });
        let (balanced_lower, balanced_upper) = balanced.unzip();
        let rate = |time: Option<f64>| time.map(|time| n / (self.think_time + time));
        Bounds {
            class: self.class,
            at,
            throughput: Limits {
                lower: rate(upper),
                upper: rate(Some(lower)),
                balanced_lower: rate(balanced_upper),
                balanced_upper: rate(balanced_lower),
            },
            response_time: Limits { lower: Some(lower), upper, balanced_lower, balanced_upper },
        }
    }
}
