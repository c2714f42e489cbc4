//! What the serial moment methods take, from the sizes of their systems' blocks.

use super::{Network, basis};
use crate::method::{Cost, Problem};
use crate::number::binomial;
use crate::{Error, Result};

/// The counts of one class's system.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    pub unknowns: f64,
    /// The entries of A and B.
    pub terms: f64,
    /// The entries of the eliminated blocks, and the same weighted by the order of their dense core,
    /// to which the length of an entry is proportional, and by its square and cube.
    pub fill: [f64; 4],
}

impl Size {
    /// Adds `count` diagonal blocks of `order`, whose convolutions leave a dense `core`.
    pub fn add_blocks(&mut self, count: f64, order: f64, core: f64) {
        if count > 0.0 && core > 0.0 {
            for (power, fill) in (0..).zip(&mut self.fill) {
                *fill += count * order * core * core.powi(power);
            }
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
        let [_, linear, square, cube] = size.fill;
        SETUP[0] * size.terms
            + SETUP[1] * linear
            + SETUP[2] * square * self.demand
            + SETUP[3] * cube * self.demand.powi(2)
    }

    /// One step with `jobs` in the network.
    pub fn step_seconds(self, size: Size, jobs: f64) -> f64 {
        let words = self.per_job * jobs;
        let short = size.terms * (STEP[0] + STEP[1] * words * self.demand.ceil());
        let long = size.fill[0] * (STEP[2] + STEP[3] * words)
            + size.fill[1] * self.demand * (STEP[4] + STEP[5] * words);
        short + long + STEP[6] * size.fill[2] * self.demand.powi(2)
    }

    pub fn elimination_bytes(self, size: Size) -> f64 {
        120.0 * size.terms + 300.0 * size.unknowns + 60.0 * size.fill[0] + 4.0 * size.fill[1] * self.demand
    }

    pub fn basis_bytes(self, size: Size, jobs: f64) -> f64 {
        size.unknowns * (48.0 + 8.0 * self.per_job * jobs)
    }
}

const SETUP: [f64; 4] = [3e-7, 3e-8, 1e-9, 1e-10];
const STEP: [f64; 7] = [6e-8, 2e-9, 5e-8, 2e-9, 1e-9, 1e-9, 1e-10];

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
        size.add_blocks(binomial(queues, kinds), sets * blocks, sets * (blocks - kinds as f64));
        if !size.fill[3].is_finite() {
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
