//! Counts the work of a prediction, which nobody can know beforehand, and stops it at a limit.

use super::network::{Core, Flow, Machine};
use crate::{Error, Monitor, Result};
use std::cell::Cell;

/// A solve with this many requests takes about a second.
const MOST_IN_FLIGHT: u64 = 20_000;
/// The numbers of 16 bytes that a solve may keep from its forward pass.
const MOST_STORED: u64 = 1 << 24;

/// Work is in terms of a convolution, each of which takes a nanosecond or two.
pub(super) struct Budget<'a> {
    monitor: &'a dyn Monitor,
    left: Cell<f64>,
}

impl<'a> Budget<'a> {
    /// A minute or two.
    pub const PREDICTION: f64 = 6e10;
    /// For one of the plots beside a prediction: a few seconds.
    pub const ASIDE: f64 = 2e9;

    pub fn new(monitor: &'a dyn Monitor, work: f64) -> Self {
        Self { monitor, left: Cell::new(work) }
    }

    pub fn spend(&self, work: f64) -> Result<()> {
        self.left.set(self.left.get() - work);
        if self.monitor.cancelled() {
            return Err(Error::cancelled());
        }
        if self.left.get() < 0.0 {
            return Err(Error::refused(
                "this mix passes the limit on work: too many combinations of phases meet; use a coarser step, \
                 fewer phases, or fewer copies with starts of their own",
            ));
        }
        Ok(())
    }

    /// Pays for [`Machine::solve`], and runs it.
    pub fn solve(&self, machine: &Machine, cores: &[(Core, u32)]) -> Result<Vec<Flow>> {
        let mut requests = 0;
        let mut stored = 0;
        let mut work = 200.0;
        for &(core, copies) in cores {
            requests += u64::from(core.requests) * u64::from(copies);
            stored += requests;
            work += 3.0 * requests as f64 * f64::from(core.requests + 5) * f64::from(copies);
        }
        if requests > MOST_IN_FLIGHT || stored > MOST_STORED {
            return Err(Error::refused(format!(
                "{requests} requests from {} different cores are in flight at once, which is past the limit; \
                 run fewer copies, or combine the cores",
                cores.len()
            )));
        }
        self.spend(work)?;
        Ok(machine.solve(cores))
    }
}
