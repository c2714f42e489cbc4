//! Bounds on a closed class's throughput X and response time R, and the knee.
//!
//! With n jobs of the class, think time Z and time T at the stations, X = n / (Z + T) and R = T, so each
//! bound on T gives one on X. The balanced-job bounds are those of Zahorjan, Sevcik, Eager and Galler, in
//! the form with a think time; tests hold all of them against exact solutions.

use super::knee::{Flow, knee};
use super::points::swept_class;
use crate::model::{Network, Node, Service, Workload};
use crate::number::to_f64;
use crate::{Model, Parameter, Result, Sweep};
use serde::Serialize;
use std::collections::BTreeSet;

/// What is known of a sweep's curves without solving.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Guides {
    /// The population at which a station would fill up if no job queued before that. It counts
    /// what the other classes take of the station.
    pub knee: Option<f64>,
    /// For each class that the sweep varies, in the order of the population.
    pub bounds: Vec<Bounds>,
    /// Sentences on what is left out, and why.
    pub notes: Vec<String>,
}

/// The bounds of one class at one point.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Bounds {
    /// The index of the class.
    pub class: usize,
    /// One of the sweep's values, or the population at which the asymptotes meet.
    pub at: f64,
    /// On its throughput.
    pub throughput: Limits,
    /// On its response time.
    pub response_time: Limits,
}

/// Each is present only where it is valid.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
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
    let counts: BTreeSet<u64> = sweep.values.iter().filter_map(|value| value.count().ok()).collect();
    // More jobs can fill a station, or make them wait, where the model's own do not.
    let fullest = counts.last().and_then(|&jobs| sweep.apply(model, &jobs.into()).ok());
    if network.check_product_form(fullest.as_ref().unwrap_or(model)).is_err() {
        let note = "There are no bounds and no knee: they hold only for models with product form.";
        return Ok(Guides { notes: vec![note.into()], ..Guides::default() });
    }
    let populations = populations(model);
    let profiles: Vec<Profile> = (0..populations.len()).filter_map(|r| Profile::new(&network, r)).collect();
    let values: Vec<f64> = counts.range(1..).map(|&jobs| jobs as f64).collect();
    let mut guides = match swept_class(model, sweep) {
        Some(r) => of_one_class(r, &profiles, &populations, values),
        None => of_the_mix(model, sweep, &profiles, &values)?,
    };
    if guides.bounds.iter().any(|bounds| bounds.throughput.lower.is_none()) {
        let note =
            "There is no pessimistic bound: open classes share a station with several servers or speeds.";
        guides.notes.push(note.into());
    }
    if guides.bounds.iter().any(|bounds| bounds.throughput.balanced_upper.is_none()) {
        let note = "Balanced-job bounds hold only for one closed class on single servers and delays.";
        guides.notes.push(note.into());
    }
    Ok(guides)
}

fn populations(model: &Model) -> Vec<f64> {
    model.classes.iter().map(|class| class.population.unwrap_or(0) as f64).collect()
}

fn of_one_class(r: usize, profiles: &[Profile], populations: &[f64], mut values: Vec<f64>) -> Guides {
    let mut guides = Guides::default();
    let Some(own) = profiles.iter().find(|profile| profile.class == r) else { return guides };
    let others = profiles.iter().filter(|profile| profile.class != r);
    let others: Vec<Flow<'_>> = others.map(|profile| profile.flow(populations[profile.class])).collect();
    let other_jobs: f64 = others.iter().map(|flow| flow.jobs).sum();
    // A plot needs the point at which the asymptotes meet.
    let corner = knee(&[own.flow(1.0)], &[]);
    if let Some(corner) = corner
        && let Err(at) = values.binary_search_by(|value| value.total_cmp(&corner))
        && (1..values.len()).contains(&at)
    {
        values.insert(at, corner);
    }
    guides.bounds = values.iter().map(|&at| own.bounds(at, at, other_jobs)).collect();
    guides.knee = knee(&[own.flow(1.0)], &others).filter(|&knee| knee > 0.0);
    if other_jobs > 0.0 && corner.is_some() {
        let note = if guides.knee.is_some() {
            "The knee counts the other classes' load. The optimistic bound is that of this class alone."
        } else {
            "There is no knee: the other classes fill one of this class's stations by themselves."
        };
        guides.notes.push(note.into());
    }
    guides
}

fn of_the_mix(model: &Model, sweep: &Sweep, profiles: &[Profile], values: &[f64]) -> Result<Guides> {
    let present = populations(model);
    let total: f64 = present.iter().sum();
    let share = |r: usize| if total > 0.0 { present[r] / total } else { 1.0 / profiles.len() as f64 };
    let mix: Vec<Flow<'_>> = profiles.iter().map(|profile| profile.flow(share(profile.class))).collect();
    let mut guides = Guides { knee: knee(&mix, &[]), ..Guides::default() };
    for &at in values {
        let jobs = populations(&sweep.apply(model, &(at as u64).into())?);
        for profile in profiles.iter().filter(|profile| jobs[profile.class] > 0.0) {
            let own = jobs[profile.class];
            guides.bounds.push(profile.bounds(at, own, at - own));
        }
    }
    Ok(guides)
}

/// A request's time at a queue is at most `time` × max(1, jobs in the network / `servers`).
struct WorstCase {
    time: f64,
    servers: f64,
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
    /// For each queue that it visits; none if one is unknown.
    worst_cases: Option<Vec<WorstCase>>,
    /// The number of queues visited, if all are single servers.
    single_servers: Option<f64>,
}

impl Profile {
    fn new(network: &Network, class: usize) -> Option<Self> {
        let Workload::Closed { think_time, .. } = &network.classes[class] else { return None };
        let mut profile = Self {
            class,
            think_time: to_f64(think_time),
            worst_cases: Some(Vec::new()),
            single_servers: Some(0.0),
            ..Self::default()
        };
        for node in &network.nodes {
            profile.add(network, node);
        }
        (profile.think_time + profile.least > 0.0).then_some(profile)
    }

    fn flow(&self, jobs: f64) -> Flow<'_> {
        Flow { jobs, cycle: self.think_time + self.least, loads: &self.loads }
    }

    fn add_worst_case(&mut self, time: f64, servers: f64) {
        if let Some(cases) = &mut self.worst_cases {
            cases.push(WorstCase { time, servers });
        }
    }

    fn add(&mut self, network: &Network, node: &Node) {
        let demand = to_f64(&node.demands[self.class]);
        let copies = node.copies as f64;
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
            self.add_worst_case(copies * load, 1.0);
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
        let servers = if let Service::Servers(servers) = node.service { servers as f64 } else { 1.0 };
        self.add_worst_case(copies * demand / slowest, servers);
        if to_f64(&open_load) > 0.0 {
            self.worst_cases = None;
        }
        self.single_servers = None;
    }

    /// With `n` jobs of this class, and `others` of the other closed classes.
    fn bounds(&self, at: f64, n: f64, others: f64) -> Bounds {
        let heaviest = self.loads.iter().copied().fold(0.0, f64::max);
        let lower = self.least.max(n * heaviest - self.think_time);
        let longest = |case: &WorstCase| case.time * ((n + others) / case.servers).max(1.0);
        let upper =
            self.worst_cases.as_ref().map(|cases| self.delay + cases.iter().map(longest).sum::<f64>());
        let balanced = self.single_servers.filter(|_| others == 0.0).map(|queues| {
            let demand = self.least - self.delay;
            let away = self.think_time + self.delay;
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
