//! What a scenario may hold. The limits keep every input within time and memory.

use super::network::Machine;
use super::scenario::{Phase, Scenario, Traffic, Workload, in_phase, in_workload};
use crate::{Error, Result};
use std::ops::RangeInclusive;

/// Workloads times their copies.
pub(super) const MOST_RUNS: usize = 1024;
/// In all workloads together.
pub(super) const MOST_PHASES: usize = 100_000;
/// Kept apart in one workload.
pub(super) const MOST_CORES: usize = 64;
/// Of one core; also the most servers anywhere.
pub(super) const MOST_REQUESTS: u32 = 1000;
/// A femtosecond to some decades. No product of a few of these leaves the range of a double.
pub(super) const TIMES: RangeInclusive<f64> = 1e-6..=1e18;
pub(super) const TIMES_OR_ZERO: RangeInclusive<f64> = 0.0..=1e18;
/// A throughput may be this many times the capacity: measuring and binning blur it.
pub(super) const CAPACITY_TOLERANCE: f64 = 1.05;

pub(super) fn check_range(key: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    let (low, high) = range.clone().into_inner();
    let cause = match value {
        _ if range.contains(&value) => return Ok(()),
        ..=0.0 if low > 0.0 && low < 1.0 => "above 0".into(),
        _ if value < low => format!("at least {}", short(low)),
        _ => format!("at most {}", short(high)),
    };
    Err(Error::invalid(format!("is {}; it must be {cause}", short(value))).in_key(key))
}

pub(super) fn check_count(key: &str, value: u32, range: RangeInclusive<u32>) -> Result<()> {
    check_range(key, value.into(), f64::from(*range.start())..=f64::from(*range.end()))
}

/// A number for a message, to seven digits or to its units.
pub(super) fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    match value.abs() {
        1e7..1e15 => format!("{value:.0}"),
        0.0 | 1e-4..1e7 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

pub(super) fn over_capacity(throughput: f64, machine: &Machine) -> Error {
    Error::invalid(format!(
        "a throughput of {} per ns is well above the controller's capacity of {} per ns; check the units, and \
         the controller's service time and servers",
        short(throughput),
        short(machine.capacity())
    ))
}

impl Scenario {
    pub(super) fn check_settings(&self) -> Result<()> {
        check_range("controller_ns", self.controller_ns, TIMES)?;
        check_count("controller_servers", self.controller_servers, 1..=MOST_REQUESTS)?;
        check_count("default_requests", self.default_requests, 1..=MOST_REQUESTS)?;
        match (self.core_servers, self.core_exponent) {
            (Some(_), Some(_)) => Err(Error::invalid("cannot go with core_servers").in_key("core_exponent")),
            (Some(servers), _) => check_count("core_servers", servers, 1..=MOST_REQUESTS),
            (_, Some(exponent)) => check_range("core_exponent", exponent, 0.0..=8.0),
            _ => Ok(()),
        }
    }

    pub(super) fn check_workloads(&self, machine: &Machine) -> Result<()> {
        for (index, workload) in self.workloads.iter().enumerate() {
            check_workload(workload, machine).map_err(|e| in_workload(e, index, &workload.name))?;
        }
        let runs: usize = self.workloads.iter().map(|workload| workload.copies as usize).sum();
        let phases: usize = self.workloads.iter().map(|workload| workload.phases.len()).sum();
        let cause = match () {
            () if runs == 0 => "nothing runs; add a workload, or a copy of one".into(),
            () if runs > MOST_RUNS => format!("{runs} copies in all are past the limit of {MOST_RUNS}"),
            () if phases > MOST_PHASES => format!("{phases} phases are past the limit of {MOST_PHASES}"),
            () => return Ok(()),
        };
        Err(Error::invalid(cause).in_key("workloads"))
    }
}

fn check_workload(workload: &Workload, machine: &Machine) -> Result<()> {
    check_count("copies", workload.copies, 0..=MOST_RUNS as u32)?;
    check_range("start_ns", workload.start_ns, TIMES_OR_ZERO)?;
    check_range("stagger_ns", workload.stagger_ns, TIMES_OR_ZERO)?;
    if workload.phases.is_empty() {
        return Err(Error::invalid("is empty; add a phase").in_key("phases"));
    }
    match (workload.step_ns, &workload.sequence) {
        (None, None) => {}
        (Some(step_ns), None) => check_range("step_ns", step_ns, TIMES)?,
        (None, Some(_)) => return Err(Error::invalid("is missing; a sequence needs it").in_key("step_ns")),
        (Some(step_ns), Some(sequence)) => {
            check_range("step_ns", step_ns, TIMES)?;
            let last = sequence.stretches.iter().map(|stretch| stretch.phase as usize + 1).max();
            let last = last.ok_or_else(|| Error::invalid("is empty").in_key("sequence"))?;
            if last > workload.phases.len() {
                let cause = format!("names phase {last}, but the last is {}", workload.phases.len());
                return Err(Error::invalid(cause).in_key("sequence"));
            }
        }
    }
    for (index, phase) in workload.phases.iter().enumerate() {
        check_phase(phase, workload.sequence.is_some(), machine).map_err(|e| in_phase(e, index))?;
    }
    Ok(())
}

fn check_phase(phase: &Phase, in_sequence: bool, machine: &Machine) -> Result<()> {
    match (phase.duration_ns, in_sequence) {
        (Some(duration), false) => check_range("duration_ns", duration, TIMES)?,
        (None, true) => {}
        (Some(_), true) => return Err(Error::invalid("cannot go with a sequence").in_key("duration_ns")),
        (None, false) => return Err(Error::invalid("is missing").in_key("duration_ns")),
    }
    if phase.cores.is_empty() {
        check_traffic(&phase.combined)?;
    } else if phase.combined != Traffic::default() {
        return Err(Error::invalid("cannot go with values for the cores combined").in_key("cores"));
    }
    for (index, traffic) in phase.cores.iter().enumerate() {
        check_traffic(traffic).map_err(|e| e.in_entry(index).in_key("cores"))?;
    }
    let throughput: f64 = phase.traffic().iter().filter_map(|traffic| traffic.throughput(machine)).sum();
    if throughput > CAPACITY_TOLERANCE * machine.capacity() {
        return Err(over_capacity(throughput, machine).in_key("throughput_per_ns"));
    }
    Ok(())
}

fn check_traffic(traffic: &Traffic) -> Result<()> {
    let refuse = |key, cause: &str| Err(Error::invalid(cause).in_key(key));
    if let Some(share) = traffic.utilization.filter(|&share| share > 1.0) {
        let cause =
            format!("is {}% of the controller's capacity; it cannot be above 100%", short(100.0 * share));
        return refuse("utilization", &cause);
    }
    let rates = [("utilization", traffic.utilization), ("throughput_per_ns", traffic.throughput_per_ns)];
    let targets = [("latency_ns", traffic.latency_ns), ("requests_in_dram", traffic.requests_in_dram)];
    for (key, value) in rates.into_iter().chain(targets) {
        match value {
            Some(value) if value > 0.0 => check_range(key, value, 1e-30..=1e18)?,
            value => check_range(key, value.unwrap_or(0.0), TIMES_OR_ZERO)?,
        }
    }
    check_count("requests", traffic.requests.unwrap_or(0), 0..=MOST_REQUESTS)?;

    let mut rates = rates.into_iter().filter_map(|(key, value)| Some((key, value?)));
    match (rates.next(), rates.next(), traffic.gap_ns, traffic.requests) {
        (Some(_), Some((key, _)), ..) => refuse(key, "cannot go with utilization; give one of them"),
        (Some((key, _)), _, Some(_), _) => refuse("gap_ns", &format!("is fitted to {key}; give one of them")),
        (Some((_, rate)), .., Some(0)) if rate > 0.0 => refuse("requests", "is 0, but the phase has traffic"),
        (Some(_), ..) | (.., Some(0)) => Ok(()),
        (.., Some(gap_ns), Some(_)) => check_range("gap_ns", gap_ns, TIMES),
        (.., Some(_), None) => refuse("requests", "is missing; gap_ns needs it"),
        (.., None, Some(_)) => refuse("gap_ns", "is missing; give it, a utilization or a throughput_per_ns"),
        (.., None, None) => {
            refuse("utilization", "is missing; give it, a throughput_per_ns, or requests and gap_ns")
        }
    }
}

impl Traffic {
    /// The measured requests per ns.
    pub(super) fn throughput(&self, machine: &Machine) -> Option<f64> {
        self.throughput_per_ns.or(self.utilization.map(|share| share * machine.capacity()))
    }
}
