//! From a program's DRAM requests to its phases.

mod bins;
mod kmeans;
mod phases;
mod reader;
mod sensitivity;
mod synthetic;
mod table;

pub(crate) use phases::Sample;
pub use reader::{LatencyUnit, TraceReader, TraceSettings};
pub(crate) use sensitivity::Sensitivity;
pub use synthetic::synthetic_trace;

use std::iter::Sum;

/// Steps times the cores kept apart. Each takes 36 bytes.
const MOST_STEPS: usize = 10_000_000;

/// A program's traffic at the controller, in steps of equal length.
#[derive(Clone, Debug)]
pub struct Trace {
    step_ns: f64,
    /// For the cores combined, or for each core. All are equally long, and not empty.
    lanes: Vec<Vec<Step>>,
    /// `None` if the file was binned already.
    requests: Option<u64>,
}

/// Totals, so that steps merge by adding.
#[derive(Clone, Copy, Debug, Default)]
struct Step {
    /// The requests served, in parts where a service crosses the step's edge.
    served: f64,
    /// The time that all requests spent at the controller during the step.
    occupied_ns: f64,
    /// The requests that arrived.
    arrivals: f64,
    /// The sum of their latencies.
    waited_ns: f64,
}

impl Step {
    fn add(&mut self, other: &Self) {
        self.served += other.served;
        self.occupied_ns += other.occupied_ns;
        self.arrivals += other.arrivals;
        self.waited_ns += other.waited_ns;
    }

    /// 0 if nothing arrived.
    fn latency_ns(&self) -> f64 {
        if self.arrivals > 0.0 { self.waited_ns / self.arrivals } else { 0.0 }
    }
}

impl<'a> Sum<&'a Step> for Step {
    fn sum<I: Iterator<Item = &'a Step>>(steps: I) -> Self {
        let mut total = Self::default();
        steps.for_each(|step| total.add(step));
        total
    }
}

impl Trace {
    /// The length of a step.
    #[must_use]
    pub fn step_ns(&self) -> f64 {
        self.step_ns
    }

    /// The number of steps.
    #[must_use]
    pub fn steps(&self) -> usize {
        self.lanes[0].len()
    }

    /// The number of requests in a raw trace.
    #[must_use]
    pub fn requests(&self) -> Option<u64> {
        self.requests
    }

    /// Merges every `factor` steps. Idle time fills up the last.
    fn coarser(&self, factor: usize) -> Self {
        let merged = |lane: &Vec<Step>| lane.chunks(factor).map(|steps| steps.iter().sum()).collect();
        Self {
            step_ns: self.step_ns * factor as f64,
            lanes: self.lanes.iter().map(merged).collect(),
            ..*self
        }
    }

    /// All cores in one step.
    fn combined(&self, index: usize) -> Step {
        self.lanes.iter().map(|lane| &lane[index]).sum()
    }
}
