//! What the serial moment methods take, from the sizes of their systems' blocks.
//!
//! The constants are fitted to runs on some fifty shapes, with 1 to 30 classes and 1 to 200 queues.

use super::scaled::ScaledNetwork;
use crate::Result;
use crate::problem::Problem;

/// The counts of one class's system.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    pub unknowns: f64,
    /// The entries of A and B.
    pub terms: f64,
    /// The entries of the eliminated blocks, and the updates that eliminating them takes.
    pub fill: f64,
    pub updates: f64,
    /// The same, weighted by the length of the entries in demands, or by its square.
    pub fill_length: f64,
    pub fill_square: f64,
    pub updates_square: f64,
}

impl Size {
    /// Adds `rows` that fill in to a `band`, in diagonal blocks whose convolutions leave a `core` of
    /// unknowns. Their entries are about as long as that many demands together.
    pub fn add_blocks(&mut self, rows: f64, band: f64, core: f64) {
        if core > 0.0 {
            let fill = rows * band;
            self.fill += fill;
            self.updates += fill * band;
            self.fill_length += fill * core;
            self.fill_square += fill * core * core;
            self.updates_square += fill * band * core * core;
        }
    }
}

/// The lengths of a problem's numbers, in words of 64 bits.
#[derive(Clone, Copy)]
pub(crate) struct Lengths {
    pub demand: f64,
    /// What one job adds to a constant.
    pub per_job: f64,
}

impl Lengths {
    pub fn new(problem: &Problem, network: &ScaledNetwork) -> Result<Self> {
        let demands = || network.queues.iter().flat_map(|queue| &queue.demands);
        let bits =
            demands().map(|demand| demand.bits() as f64).sum::<f64>() / (demands().count() as f64).max(1.0);
        Ok(Self {
            demand: (bits + 1.0) / 64.0,
            per_job: problem.integers()?.bits / problem.jobs() as f64 / 64.0,
        })
    }

    /// The elimination.
    pub fn setup_seconds(self, size: Size) -> f64 {
        2.4e-7 * (size.terms + size.updates) + 1e-9 * size.updates_square * self.demand.powi(2)
    }

    /// One step with `jobs` in the network.
    pub fn step_seconds(self, size: Size, jobs: f64) -> f64 {
        let words = self.per_job * jobs;
        let sparse = size.terms * (2e-7 + 5e-9 * words * self.demand.ceil());
        let long = self.demand * (7e-10 * size.fill_length * words + 8e-9 * size.fill_square * self.demand);
        sparse + 1.4e-7 * size.fill + long
    }

    pub fn elimination_bytes(self, size: Size) -> f64 {
        100.0 * size.terms + 250.0 * size.unknowns + 60.0 * size.fill + 4.0 * size.fill_length * self.demand
    }

    pub fn basis_bytes(self, size: Size, jobs: f64) -> f64 {
        size.unknowns * (48.0 + 8.0 * self.per_job * jobs)
    }
}

/// For each class, its jobs and the mean number in the network during its steps.
pub(crate) fn steps(network: &ScaledNetwork) -> impl Iterator<Item = (f64, f64)> {
    network.populations.iter().scan(0.0, |before, &jobs| {
        *before += jobs as f64;
        Some((jobs as f64, *before - (jobs as f64 - 1.0) / 2.0))
    })
}
