//! What a queueing network is: the model as typed, and the checked network that it stands for.

mod assumptions;
mod fork;
mod measured;
mod names;
mod network;
mod pool;
mod power_law;
mod product_form;
mod restate;
mod routing;
mod saturation;
mod service;
mod sweep;
mod validate;
mod vary;

pub use fork::Fork;
pub(crate) use fork::Forks;
pub use measured::{LoadLevel, Measured};
pub(crate) use network::{Network, Node, Service, Workload};
pub use pool::Pool;
pub(crate) use pool::{MOST_POOLS, Pools};
pub(crate) use power_law::power_law_speeds;
pub use restate::WorkEntry;
pub(crate) use routing::reachable;
pub use service::{Scheduling, TimeDistribution, Variability};
pub use sweep::{Parameter, Sweep};
pub(crate) use validate::{
    LARGEST_COUNT, MOST_CLASSES, MOST_STATIONS, non_negative, one_per_class, within_limit,
};

use crate::Number;
use serde::{Serialize, Serializer};

/// A queueing network, field for field as in a model file.
///
/// ```
/// use exaq::{Class, Model, Station};
///
/// let users = Class::closed("users", 20, "1.5".parse()?);
/// let disk = Station::new("disk", vec!["1/30".parse()?]);
/// Model::new(vec![users], vec![disk]).validate()?;
/// # Ok::<(), exaq::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Model {
    /// A title.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// What the model stands for, in plain text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    /// What a reader is asked to find out, in plain text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub question: Option<String>,
    /// The answer to the `question`, in plain text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub answer: Option<String>,
    /// The unit of all times, such as `ms`. It only labels the results.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_unit: Option<String>,
    /// The kinds of job.
    pub classes: Vec<Class>,
    /// The places where jobs wait and are served.
    pub stations: Vec<Station>,
    /// Limits on the requests within groups of stations.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pools: Vec<Pool>,
    /// Stations that a request visits at the same time.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub forks: Vec<Fork>,
    /// Questions saved with the model. They do not change its solution.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub what_if: Vec<Sweep>,
    /// What it was fitted to. That does not change its solution.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub measured: Option<Measured>,
}

/// A kind of job: closed, with a `population`, or open, with an `arrival_rate`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Class {
    /// Its name.
    pub name: String,
    /// The number of jobs of a closed class.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub population: Option<u64>,
    /// The mean pause between a closed job's requests, by default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub think_time: Option<Number>,
    /// The arrivals of an open class per unit of time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub arrival_rate: Option<Number>,
    /// The probabilities of going from row to column. Row 0 is a request's start and column 0 its end;
    /// the stations follow. A closed class may leave those two out, and then counts each visit to its first
    /// station as a request.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub routing: Option<Vec<Vec<Number>>>,
    /// Higher goes first at a station that is scheduled by priority. By default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub priority: Option<i64>,
    /// The squared coefficient of variation of its interarrival or think times, by default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variability: Option<Number>,
    /// The family of those times, by default gamma.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distribution: Option<TimeDistribution>,
}

/// A place of service. It has `demands`, or `service_times` with `visits` or the classes' routing.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Station {
    /// Its name.
    pub name: String,
    /// For each class, the service that one request needs here in all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demands: Option<Vec<Number>>,
    /// For each class, the mean service of one visit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub service_times: Option<Vec<Number>>,
    /// For each class, the mean number of visits of one request.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub visits: Option<Vec<Number>>,
    /// The number of servers behind its one queue, by default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub servers: Option<Servers>,
    /// In place of `servers`, the total speed with 1, 2, … jobs present. The last entry repeats.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub speeds: Option<Vec<Number>>,
    /// The number of separate, equal stations that this one stands for, by default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub copies: Option<u64>,
    /// In place of `copies`, the number of equal stations that share the load: each visit goes to one of
    /// them at random. By default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub replicas: Option<u64>,
    /// The watts with 0, 1, … jobs present. The last entry repeats.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power: Option<Vec<Number>>,
    /// The order of service, by default processor sharing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scheduling: Option<Scheduling>,
    /// The squared coefficient of variation of one visit's service time, by default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variability: Option<Variability>,
    /// The family of those times, by default gamma.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distribution: Option<TimeDistribution>,
    /// The most jobs at one copy, waiting and in service. By default there is no limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<u64>,
    /// A job that has waited this long for a server leaves, and its request is lost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timeout: Option<Number>,
    /// The squared coefficient of variation of the `timeout`, by default 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timeout_variability: Option<Number>,
    /// The price of one server, by default 1. It does not change the solution.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<Number>,
}

/// How many jobs a station serves at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Servers {
    /// This many.
    Count(u64),
    /// All of them: a pure delay.
    Infinite,
}

#[cfg(target_arch = "wasm32")]
#[wasm_bindgen::prelude::wasm_bindgen(typescript_custom_section)]
const TYPESCRIPT: &str = r#"export type Servers = number | "infinite";"#;

impl Serialize for Servers {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Count(count) => serializer.serialize_u64(*count),
            Self::Infinite => serializer.serialize_str("infinite"),
        }
    }
}

impl Model {
    /// A model of these classes and stations.
    #[must_use]
    pub fn new(classes: Vec<Class>, stations: Vec<Station>) -> Self {
        Self { classes, stations, ..Self::default() }
    }

    /// The jobs of all closed classes.
    pub(crate) fn jobs(&self) -> u64 {
        self.classes.iter().filter_map(|class| class.population).fold(0, u64::saturating_add)
    }

    /// The indices of the stations that are no delays.
    pub(crate) fn queues(&self) -> impl Iterator<Item = usize> {
        (0..self.stations.len()).filter(|&k| !self.stations[k].is_delay())
    }

    /// The texts that make the model an exercise, with their keys. Absent ones are left out.
    pub(crate) fn exercise_texts(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let texts =
            [("description", &self.description), ("question", &self.question), ("answer", &self.answer)];
        texts.into_iter().filter_map(|(key, text)| Some((key, text.as_deref()?)))
    }
}

impl Class {
    /// A fixed number of jobs, each of which thinks between its requests.
    pub fn closed(name: impl Into<String>, population: u64, think_time: Number) -> Self {
        Self {
            name: name.into(),
            population: Some(population),
            think_time: Some(think_time),
            ..Self::default()
        }
    }

    /// A Poisson stream of requests.
    pub fn open(name: impl Into<String>, arrival_rate: Number) -> Self {
        Self { name: name.into(), arrival_rate: Some(arrival_rate), ..Self::default() }
    }
}

impl Station {
    /// A single server with one demand for each class.
    pub fn new(name: impl Into<String>, demands: Vec<Number>) -> Self {
        Self { name: name.into(), demands: Some(demands), ..Self::default() }
    }

    /// The separate stations that it stands for: its `copies` or its `replicas`.
    #[must_use]
    pub fn instances(&self) -> u64 {
        self.replicas.or(self.copies).unwrap_or(1)
    }

    pub(crate) fn is_delay(&self) -> bool {
        self.servers == Some(Servers::Infinite)
    }

    /// Of one copy. A delay, or a station with speeds, counts as one.
    pub(crate) fn server_count(&self) -> u64 {
        if let Some(Servers::Count(count)) = self.servers { count } else { 1 }
    }

    /// Whether it can turn a request away, or have one give up.
    pub(crate) fn sheds_load(&self) -> bool {
        self.capacity.is_some() || self.timeout.is_some()
    }

    /// The mean service of one visit of class `r`, in a checked model.
    pub(crate) fn service_time(&self, r: usize) -> &Number {
        let times = self.service_times.as_ref().or(self.demands.as_ref());
        &times.expect("a checked station has demands or service times")[r]
    }
}
