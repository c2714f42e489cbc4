//! From a phase's measurements to its parameters: the gap matches the throughput, and the number of
//! requests comes as near as it can to the latency or the mean count.

use super::budget::Budget;
use super::gaps::match_throughputs;
use super::network::{Core, Flow, Machine};
use super::scenario::{Criterion, Scenario, Traffic};
use crate::Result;
use serde::Serialize;

/// The latency hardly grows past this many requests: the core is then nearly a Poisson source.
const MOST_REQUESTS: u32 = 40;
/// A full controller takes a gap of 0, so this is the highest utilization that is aimed at.
pub(super) const HIGHEST_UTILIZATION: f64 = 0.999;
/// A fitted latency or count within this share of the measured one is a match.
const MATCH_TOLERANCE: f64 = 0.1;

/// The parameters of one core in one phase, and how well they reproduce its measurements.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
#[non_exhaustive]
pub struct Fit {
    /// The requests that cycle between the core and the controller.
    pub requests: u32,
    /// The core's mean service time, unless it has no requests. In a bursty phase, it is that of the bursts.
    pub gap_ns: Option<f64>,
    /// Requests per ns.
    pub throughput_per_ns: Comparison,
    /// The time at the controller, without the fixed DRAM latency.
    pub latency_ns: Comparison,
    /// The mean number of requests at the controller.
    pub requests_in_dram: Comparison,
    /// What the number of requests was fitted to, if anything.
    pub criterion: Option<Criterion>,
    /// The fitted value of that measure divided by the measured one, less 1.
    pub error: Option<f64>,
    /// Whether the model can reproduce the measurements.
    pub quality: Quality,
}

/// One measure of a workload that runs alone.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
#[non_exhaustive]
pub struct Comparison {
    /// As measured or typed, if it was.
    pub measured: Option<f64>,
    /// In the model.
    pub fitted: f64,
}

/// How a fit turned out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Quality {
    /// The parameters were given, or the core is idle.
    Given,
    /// The throughput matches, and the criterion, if any, does within 10%.
    Matched,
    /// The criterion lies between two whole numbers of requests, and neither is within 10%.
    Nearest,
    /// No number of requests queues as much as was measured.
    TooBursty,
    /// Even the fewest requests queue more than was measured.
    TooSmooth,
    /// The throughput is out of reach: it is at the controller's capacity, or needs more requests.
    Saturated,
}

impl Quality {
    /// Whether the model cannot reproduce the measurements.
    #[must_use]
    pub fn is_misfit(self) -> bool {
        matches!(self, Self::TooBursty | Self::TooSmooth | Self::Saturated)
    }
}

impl std::fmt::Display for Quality {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Given => "given",
            Self::Matched => "matched",
            Self::Nearest => "nearest",
            Self::TooBursty => "too bursty",
            Self::TooSmooth => "too smooth",
            Self::Saturated => "saturated",
        })
    }
}

/// A busy core on its way to being fitted.
struct Candidate {
    /// Its position among the phase's cores.
    index: usize,
    core: Core,
    /// What the gap aims at, unless it is given.
    throughput: Option<f64>,
    /// What the number of requests aims at, unless it is given.
    target: Option<(Criterion, f64)>,
    most_requests: u32,
    /// The relative error with one request fewer.
    earlier_error: Option<f64>,
    /// Whether the target was passed.
    settled: bool,
}

/// Fits the cores of one phase together, since they queue behind each other even when the workload runs
/// alone. `fixed_requests` takes the place of the search for each core's number of requests.
pub(super) fn fit(
    traffic: &[Traffic],
    fixed_requests: Option<u32>,
    scenario: &Scenario,
    machine: &Machine,
    budget: &Budget<'_>,
) -> Result<Vec<Fit>> {
    let total: f64 = traffic.iter().filter_map(|traffic| traffic.throughput(machine)).sum();
    let reachable = (HIGHEST_UTILIZATION * machine.capacity() / total).min(1.0);
    let candidates = traffic.iter().enumerate();
    let mut candidates: Vec<Candidate> = candidates
        .filter_map(|(index, traffic)| {
            Candidate::new(index, traffic, fixed_requests, reachable, scenario, machine)
        })
        .collect();
    let flows = loop {
        let mut cores: Vec<_> = candidates.iter().map(|candidate| (candidate.core, 1)).collect();
        let aims: Vec<_> = candidates.iter().map(|candidate| candidate.throughput).collect();
        let (flows, starved) = match_throughputs(&mut cores, &aims, machine, budget)?;
        candidates.iter_mut().zip(cores).for_each(|(candidate, (core, _))| candidate.core = core);
        let changed = match starved {
            Some(index) => candidates[index].add_request(None),
            None => {
                candidates.iter_mut().zip(&flows).fold(false, |any, (one, &flow)| one.adjust(flow) || any)
            }
        };
        if !changed {
            break flows;
        }
    };
    let mut fits: Vec<Fit> = traffic.iter().map(|traffic| idle(traffic, machine)).collect();
    for (candidate, flow) in candidates.iter().zip(flows) {
        candidate.report(flow, &mut fits[candidate.index]);
    }
    Ok(fits)
}

/// The measure to fit beside the throughput, and its value: the scenario's choice, or else the other one.
pub(super) fn target(traffic: &Traffic, scenario: &Scenario) -> Option<(Criterion, f64)> {
    let count = traffic.requests_in_dram.filter(|&x| x > 0.0).map(|x| (Criterion::Count, x));
    let latency = traffic.latency_ns.filter(|&x| x > 0.0).map(|x| (Criterion::Latency, x));
    if scenario.fit == Criterion::Count { count.or(latency) } else { latency.or(count) }
}

fn idle(traffic: &Traffic, machine: &Machine) -> Fit {
    let unfitted = |measured| Comparison { measured, fitted: 0.0 };
    Fit {
        requests: 0,
        gap_ns: None,
        throughput_per_ns: unfitted(traffic.throughput(machine)),
        latency_ns: unfitted(traffic.latency_ns),
        requests_in_dram: unfitted(traffic.requests_in_dram),
        criterion: None,
        error: None,
        quality: Quality::Given,
    }
}

impl Candidate {
    /// `None` for an idle core.
    fn new(
        index: usize,
        traffic: &Traffic,
        fixed_requests: Option<u32>,
        reachable: f64,
        scenario: &Scenario,
        machine: &Machine,
    ) -> Option<Self> {
        let throughput = traffic.throughput(machine).map(|throughput| throughput * reachable);
        if throughput == Some(0.0) || traffic.requests == Some(0) {
            return None;
        }
        let target = target(traffic, scenario);
        // It takes more requests than the servers that they keep busy.
        let fewest = (throughput.unwrap_or(0.0) * machine.controller_ns) as u32 + 1;
        let (requests, most_requests) = match (traffic.requests.or(fixed_requests), target) {
            (Some(given), _) => (given, given),
            (None, Some(_)) => (fewest, fewest - 1 + MOST_REQUESTS),
            (None, None) => (scenario.default_requests.max(fewest), scenario.default_requests.max(fewest)),
        };
        Some(Self {
            index,
            core: Core { requests, gap_ns: traffic.gap_ns.or(throughput.map(f64::recip))? },
            throughput,
            target: target.filter(|_| traffic.requests.is_none()),
            most_requests,
            earlier_error: None,
            settled: false,
        })
    }

    fn error(&self, flow: Flow) -> Option<f64> {
        self.target.map(|(criterion, measured)| match criterion {
            Criterion::Count => flow.count / measured - 1.0,
            Criterion::Latency => flow.latency() / measured - 1.0,
        })
    }

    /// Says whether there was room for one.
    fn add_request(&mut self, error: Option<f64>) -> bool {
        let has_room = self.core.requests < self.most_requests;
        self.core.requests += u32::from(has_room);
        self.earlier_error = error;
        has_room
    }

    /// Adds a request while too few queue, and settles on the nearer side. Says whether it changed any.
    fn adjust(&mut self, flow: Flow) -> bool {
        match (self.error(flow), self.earlier_error) {
            _ if self.settled => false,
            (Some(error), _) if error < -1e-9 => self.add_request(Some(error)),
            (Some(error), Some(earlier)) => {
                self.settled = true;
                self.core.requests -= u32::from(-earlier < error);
                -earlier < error
            }
            _ => false,
        }
    }

    fn report(&self, flow: Flow, fit: &mut Fit) {
        fit.requests = self.core.requests;
        fit.gap_ns = Some(self.core.gap_ns);
        fit.throughput_per_ns.fitted = flow.throughput;
        fit.latency_ns.fitted = flow.latency();
        fit.requests_in_dram.fitted = flow.count;
        fit.criterion = self.target.map(|(criterion, _)| criterion);
        fit.error = self.error(flow);
        fit.quality = match (fit.throughput_per_ns.measured, fit.error.unwrap_or(0.0)) {
            (None, _) => Quality::Given,
            (Some(measured), _) if (flow.throughput / measured - 1.0).abs() > 1e-6 => Quality::Saturated,
            (_, error) if error.abs() <= MATCH_TOLERANCE => Quality::Matched,
            _ if self.settled => Quality::Nearest,
            (_, error) if error < 0.0 => Quality::TooBursty,
            _ => Quality::TooSmooth,
        };
    }
}
