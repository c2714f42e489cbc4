//! Finds the bursts inside a phase, from how long its requests wait.
//!
//! The *ratio* of a phase is its mean count over its utilization, which is also its latency in service times. A
//! steady phase cannot pass 1/(1 − utilization), but a phase that is *active* for only the share f of its time can:
//! the ratio is that of the bursts, whatever f. So the gap is fitted to the ratio, and then f to the throughput.
//!
//! For example, a utilization of 12% at a latency of 18.02 ns is a ratio of 2. That takes 5 requests, which keep
//! the controller 56% busy, so f is 0.12/0.56.

use super::budget::Budget;
use super::fit::{Fit, HIGHEST_UTILIZATION, fit, target};
use super::limits::MOST_REQUESTS;
use super::network::{Core, Machine};
use super::scenario::{Criterion, Scenario, Traffic};
use crate::Result;

/// With this ratio and bodytrack's utilization, one phase slows two copies in step about as much as its own phases do.
const RATIO_OF_BODYTRACK: f64 = 1.75;
/// A burst of this ratio keeps the controller 99% busy, so a higher one would change little.
const HIGHEST_RATIO: f64 = 39.0;
/// The rule for the requests, 2·ratio + 1 and at least these, was chosen with the published slowdowns in view.
const FEWEST_REQUESTS: u32 = 4;

/// A phase that sends its requests in bursts.
pub(super) struct Bursts {
    /// The share f.
    pub active_share: f64,
    /// Of each core, during a burst.
    pub fits: Vec<Fit>,
    /// False where only the throughput is known, and the phase is taken to be as bursty as bodytrack.
    pub is_measured: bool,
}

/// `None` if the phase is idle, has its parameters given, or queues no more than a steady one. Cores that are kept
/// apart burst together.
pub(super) fn find(
    traffic: &[Traffic],
    scenario: &Scenario,
    machine: &Machine,
    budget: &Budget<'_>,
) -> Result<Option<Bursts>> {
    let throughput: f64 = traffic.iter().filter_map(|core| core.throughput(machine)).sum();
    if throughput == 0.0 || traffic.iter().any(|core| core.requests.is_some_and(|requests| requests > 0)) {
        return Ok(None);
    }
    let count: Option<f64> = traffic.iter().map(|core| mean_count(core, scenario, machine)).sum();
    let ratio = count.map_or(RATIO_OF_BODYTRACK, |count| count / (throughput * machine.controller_ns));
    let ratio = ratio.min(HIGHEST_RATIO);
    let requests = FEWEST_REQUESTS.max((2.0 * ratio) as u32 + 1) * machine.controller_servers;
    let requests = requests.min(MOST_REQUESTS);

    let in_burst =
        throughput_at(ratio, requests, machine, budget)?.min(HIGHEST_UTILIZATION * machine.capacity());
    let active_share = throughput / in_burst;
    if active_share >= 1.0 {
        return Ok(None);
    }
    let active: Vec<Traffic> = traffic.iter().map(|core| while_active(core, active_share, machine)).collect();
    let fits = fit(&active, (traffic.len() == 1).then_some(requests), scenario, machine, budget)?;
    Ok(Some(Bursts { active_share, fits, is_measured: count.is_some() }))
}

/// As measured, directly or by Little's law.
fn mean_count(core: &Traffic, scenario: &Scenario, machine: &Machine) -> Option<f64> {
    let throughput = core.throughput(machine).unwrap_or(0.0);
    match target(core, scenario) {
        _ if throughput == 0.0 => Some(0.0),
        Some((Criterion::Count, count)) => Some(count),
        Some((Criterion::Latency, latency)) => Some(latency * throughput),
        None => None,
    }
}

/// Of a core with the gap that gives it this `ratio`. The ratio falls as the gap grows, so this is a bisection.
fn throughput_at(ratio: f64, requests: u32, machine: &Machine, budget: &Budget<'_>) -> Result<f64> {
    let mut shortest = 1e-9 * machine.controller_ns;
    let mut longest = 1e9 * machine.controller_ns;
    loop {
        let gap_ns = (shortest * longest).sqrt();
        let flow = budget.solve(machine, &[(Core { requests, gap_ns }, 1)])?[0];
        if longest / shortest < 1.0 + 1e-12 {
            return Ok(flow.throughput);
        } else if flow.latency() > ratio * machine.controller_ns {
            shortest = gap_ns;
        } else {
            longest = gap_ns;
        }
    }
}

fn while_active(core: &Traffic, active_share: f64, machine: &Machine) -> Traffic {
    Traffic {
        utilization: None,
        throughput_per_ns: core.throughput(machine).map(|throughput| throughput / active_share),
        requests_in_dram: core.requests_in_dram.map(|count| count / active_share),
        ..*core
    }
}

impl Bursts {
    /// The fits with the means over the whole phase, beside the measurements of `traffic`.
    pub fn over_the_phase(&self, traffic: &[Traffic], machine: &Machine) -> Vec<Fit> {
        let mut fits = self.fits.clone();
        for (fit, core) in fits.iter_mut().zip(traffic) {
            fit.throughput_per_ns.measured = core.throughput(machine);
            fit.throughput_per_ns.fitted *= self.active_share;
            fit.requests_in_dram.measured = core.requests_in_dram;
            fit.requests_in_dram.fitted *= self.active_share;
        }
        fits
    }

    /// The same requests, sent evenly.
    pub fn spread_out(&self, machine: &Machine) -> Vec<Traffic> {
        let even = |fit: &Fit| Traffic {
            requests: Some(fit.requests),
            utilization: Some(self.active_share * fit.throughput_per_ns.fitted / machine.capacity()),
            ..Traffic::default()
        };
        self.fits.iter().map(even).collect()
    }
}
