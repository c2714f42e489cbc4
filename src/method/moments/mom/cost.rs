//! What the serial moment methods take, from the sizes of their systems' blocks.
//!
//! The constants are fitted to runs on some fifty shapes, with 1 to 30 classes and 1 to 200 queues.

use super::{Network, basis};
use crate::number::binomial;
use crate::problem::{Cost, Problem};
use crate::{Error, Result};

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
    pub fn new(problem: &Problem, network: &Network) -> Result<Self> {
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
pub(crate) fn steps(network: &Network) -> impl Iterator<Item = (f64, f64)> {
    network.populations.iter().scan(0.0, |before, &jobs| {
        *before += jobs as f64;
        Some((jobs as f64, *before - (jobs as f64 - 1.0) / 2.0))
    })
}

/// The network of a problem that `mom` and `mom-modular` can treat.
pub(crate) fn treatable(problem: &Problem) -> Result<Network> {
    let network = Network::new(problem)?;
    if !problem.wanted.marginals.is_empty() {
        return Err(Error::refused("it finds no distributions"));
    }
    Ok(network)
}

/// The system of `mom` for the last of `classes`. It has a block for each set of queues that are added.
pub(crate) fn size(network: &Network, classes: usize) -> Size {
    let (top, queues, blocks) = (network.classes() as u64, network.queues.len() as u64, classes as f64);
    let unknowns = binomial(top + queues, top) * blocks;
    let highest = unknowns * queues as f64 / (top + queues) as f64;
    let terms = (unknowns - highest) * (queues + 2) as f64 + highest * (blocks + 2.0);
    let mut size =
        Size { unknowns, terms: if unknowns.is_finite() { terms } else { unknowns }, ..Size::default() };
    for kinds in 1..=queues.min(classes as u64 - 1) {
        let sets = binomial(top - 1, kinds - 1);
        let free = blocks - kinds as f64;
        let band = free * (sets * (kinds - 1) as f64 / (top - 1) as f64).max(1.0);
        size.add_blocks(binomial(queues, kinds) * sets * blocks, band, sets * free);
        if !size.fill.is_finite() {
            break;
        }
    }
    size
}

pub(super) fn serial(problem: &Problem) -> Result<Cost> {
    let network = treatable(problem)?;
    let lengths = Lengths::new(problem, &network)?;
    let mut cost = Cost {
        order: Some(basis::order(network.classes(), network.queues.len())),
        ..Cost::serial(2e-5, 0.0)
    };
    let mut size = Size::default();
    for (index, (jobs, in_network)) in steps(&network).enumerate() {
        size = self::size(&network, index + 1);
        cost.serial_seconds += lengths.setup_seconds(size) + jobs * lengths.step_seconds(size, in_network);
        cost.shared_bytes += lengths.elimination_bytes(size);
    }
    cost.shared_bytes += 4.0 * lengths.basis_bytes(size, problem.jobs() as f64);
    Ok(cost.with_exact_constant(problem.integers()?))
}
