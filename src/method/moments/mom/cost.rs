//! What `mom` takes.

use super::basis;
use crate::method::moments::cost::{Lengths, Size, steps};
use crate::method::moments::scaled::ScaledNetwork;
use crate::method::rates::mom::FACTOR;
use crate::number::binomial;
use crate::problem::{Cost, Problem};
use crate::{Error, Result};

/// The network of a problem that `mom` and `mom-modular` can treat.
pub(crate) fn treatable(problem: &Problem) -> Result<ScaledNetwork> {
    let network = ScaledNetwork::new(problem)?;
    if !problem.wanted.marginals.is_empty() {
        return Err(Error::refused("it finds no distributions"));
    }
    Ok(network)
}

/// The system of `mom` for the last of `classes`. It has a block for each set of queues that are added.
pub(crate) fn size(network: &ScaledNetwork, classes: usize) -> Size {
    let top = network.classes() as u64;
    let queues = network.queues.len() as u64;
    let blocks = classes as f64;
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
    with_steps(problem, Lengths::step_seconds)
}

/// Each step repeats the elimination, and each operation on the right side also cancels a fraction.
pub(crate) fn in_rationals(problem: &Problem) -> Result<Cost> {
    with_steps(problem, |lengths, size, jobs| {
        lengths.setup_seconds(size) + 2.0 * lengths.step_seconds(size, jobs)
    })
}

fn with_steps(problem: &Problem, step_seconds: impl Fn(Lengths, Size, f64) -> f64) -> Result<Cost> {
    let network = treatable(problem)?;
    let lengths = Lengths::new(problem, &network)?;
    let mut cost = Cost {
        order: Some(basis::order(network.classes(), network.queues.len())),
        ..Cost::serial(2e-5, 0.0)
    };
    let mut size = Size::default();
    for (index, (jobs, in_network)) in steps(&network).enumerate() {
        size = self::size(&network, index + 1);
        cost.serial_seconds += lengths.setup_seconds(size) + jobs * step_seconds(lengths, size, in_network);
        cost.shared_bytes += lengths.elimination_bytes(size);
    }
    cost.shared_bytes += 4.0 * lengths.basis_bytes(size, problem.jobs() as f64);
    Ok(cost.slower_by(FACTOR).with_exact_constant(problem.integers()?))
}
