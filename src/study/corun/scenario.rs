//! What runs, and on what: field for field as in a scenario file.

use super::network::{CoreRate, Machine};
use super::sequence::Sequence;
use crate::error::quoted;
use crate::{Error, Result};
use serde::Serialize;

/// Programs that run together, and the controller that they share.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
#[non_exhaustive]
pub struct Scenario {
    /// The controller's service time for one request.
    pub controller_ns: f64,
    /// How many requests the controller serves at once.
    pub controller_servers: u32,
    /// C in a core's rate min(C, k)·μ, with k requests at home; by default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub core_servers: Option<u32>,
    /// In place of `core_servers`, α in the rate (k/N)^α·μ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub core_exponent: Option<f64>,
    /// What the number of requests is fitted to, where a phase gives both.
    pub fit: Criterion,
    /// The number of requests of a phase that gives nothing to fit it to.
    pub default_requests: u32,
    /// Whether to find the bursts inside each phase, and to predict ranges.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub bursts: bool,
    /// The programs.
    pub workloads: Vec<Workload>,
}

/// The measure that a phase matches beside its throughput.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Criterion {
    /// The mean number of requests at the controller.
    #[default]
    Count,
    /// The mean time that a request spends there.
    Latency,
}

/// A program, as its phases.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
#[non_exhaustive]
pub struct Workload {
    /// Its name.
    pub name: String,
    /// How many copies of it run.
    pub copies: u32,
    /// When the first copy starts.
    pub start_ns: f64,
    /// How long after each copy the next one starts.
    pub stagger_ns: f64,
    pub(super) phases: Vec<Phase>,
    /// The step of the trace that it came from. The phases then run in the order of `sequence`, or,
    /// where that was too long for a link, each in one piece.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) step_ns: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "string", optional))]
    pub(super) sequence: Option<Sequence>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
pub(super) struct Phase {
    /// When the workload runs alone. A workload with a sequence has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duration_ns: Option<f64>,
    #[serde(flatten)]
    pub combined: Traffic,
    /// In place of the traffic of all cores combined, that of each.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cores: Vec<Traffic>,
}

/// The model's parameters, or measurements to fit them to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
pub(super) struct Traffic {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub requests: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap_ns: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub utilization: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub throughput_per_ns: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub latency_ns: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub requests_in_dram: Option<f64>,
}

/// The simulated machine of the PARSEC measurements, with nothing to run.
impl Default for Scenario {
    fn default() -> Self {
        Self {
            controller_ns: 9.01,
            controller_servers: 1,
            core_servers: None,
            core_exponent: None,
            fit: Criterion::default(),
            default_requests: 4,
            bursts: false,
            workloads: Vec::new(),
        }
    }
}

impl Scenario {
    /// The scenario file's text.
    #[must_use]
    #[expect(clippy::missing_panics_doc, reason = "a scenario holds nothing that JSON cannot")]
    pub fn to_json(&self) -> String {
        let text = serde_json::to_string_pretty(self).expect("a scenario is JSON");
        text.replacen('{', "{\n  \"version\": 1,", 1) + "\n"
    }

    pub(super) fn machine(&self) -> Result<Machine> {
        self.check_settings()?;
        let servers = CoreRate::Servers(self.core_servers.unwrap_or(1));
        Ok(Machine {
            controller_ns: self.controller_ns,
            controller_servers: self.controller_servers,
            core_rate: self.core_exponent.map_or(servers, CoreRate::PowerLaw),
        })
    }
}

impl Workload {
    /// A program known only by its run time alone, and the share of the controller's capacity that it
    /// uses, from 0 to 1.
    pub fn steady(name: impl Into<String>, duration_ns: f64, utilization: f64) -> Self {
        let combined = Traffic { utilization: Some(utilization), ..Traffic::default() };
        Self::of_phases(
            name.into(),
            vec![Phase { duration_ns: Some(duration_ns), combined, cores: Vec::new() }],
        )
    }

    pub(super) fn of_phases(name: String, phases: Vec<Phase>) -> Self {
        Self { name, copies: 1, start_ns: 0.0, stagger_ns: 0.0, phases, step_ns: None, sequence: None }
    }
}

impl Phase {
    pub fn traffic(&self) -> &[Traffic] {
        if self.cores.is_empty() { std::slice::from_ref(&self.combined) } else { &self.cores }
    }
}

/// A workload's jobs are a class, so its index goes where a class's would.
pub(super) fn in_workload(mut error: Error, index: usize, name: &str) -> Error {
    error.place.class = Some(index);
    error.within(format_args!("workload {}", quoted(name)))
}

pub(super) fn in_phase(mut error: Error, index: usize) -> Error {
    error.place.entry = Some(index);
    error.within(format_args!("phase {}", index + 1))
}
