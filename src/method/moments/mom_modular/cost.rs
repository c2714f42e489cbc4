//! What `mom-modular` takes.

use super::{MODULUS_BITS, Moduli, Threshold};
use crate::method::moments::mom::basis;
use crate::method::moments::mom::cost::{Lengths, Size, size, steps, treatable};
use crate::problem::{Cost, Problem};
use crate::units::bytes_in_words;
use crate::{Error, Result};

/// With the moduli of two workers. More workers take more of them, but shorter ones.
pub(super) fn cost(problem: &Problem) -> Result<Cost> {
    cost_with(problem, 2, MODULUS_BITS)
}

/// Many short moduli take more memory than the default ones, for which the method was admitted.
pub(crate) fn check_memory(problem: &Problem, workers: usize, modulus_bits: u32, limit: u64) -> Result<()> {
    let bytes = cost_with(problem, workers, modulus_bits)?.shared_bytes;
    if bytes <= limit as f64 {
        return Ok(());
    }
    Err(Error::refused(format!("with moduli this short it needs {} of memory", bytes_in_words(bytes))))
}

fn cost_with(problem: &Problem, workers: usize, modulus_bits: u32) -> Result<Cost> {
    let network = treatable(problem)?;
    let lengths = Lengths::new(problem, &network)?;
    let threshold = Threshold::new(&network).safe;
    let Moduli { count, bits } = Moduli::select(threshold, workers, modulus_bits);
    let words = (bits / 64.0).ceil();
    let mut cost = Cost {
        order: Some(basis::order(network.classes(), network.queues.len())),
        ..Cost::serial(1e-4, 0.0)
    };
    let mut last = Size::default();
    for (index, (jobs, in_network)) in steps(&network).enumerate() {
        last = size(&network, index + 1);
        cost.serial_seconds += lengths.setup_seconds(last);
        cost.shared_bytes += lengths.elimination_bytes(last);
        if index == 0 {
            cost.serial_seconds += jobs * lengths.step_seconds(last, in_network);
            continue;
        }
        // Most entries stay short. Those of full length are the inverse, and a few for each unknown.
        let residual =
            1.5e-6 * last.terms + 3.5e-7 * last.updates + 2.8e-9 * (last.unknowns + 100.0) * words * words;
        let recombination = 4.6e-10 * last.unknowns * count * words * words;
        cost.parallel_seconds += jobs * count * (residual + recombination);
        cost.serial_seconds += jobs * (3e-5 + last.unknowns * (1e-6 + 1e-8 * count * words));
    }
    cost.shared_bytes += 4.0 * lengths.basis_bytes(last, problem.jobs() as f64);
    if network.classes() > 1 {
        // A prime takes about bits/30 tests, each with a squaring for every bit.
        cost.parallel_seconds += count * bits / 30.0 * bits * 8.4e-10 * (50.0 + words * words);
        let cells = last.terms / 2.0 + 4.0 * last.unknowns + last.fill;
        cost.shared_bytes +=
            count * (cells + 5.0 * count) * (88.0 + 8.0 * words) + 20.0 * last.updates + bits * bits / 4.0;
        // With more workers than that, each has a modulus of its own.
        cost.worker_bytes = 88.0 * cells;
        (cost.tasks, cost.primes, cost.bits) = (count.max(64.0), Some(count), Some(threshold));
    }
    Ok(cost.with_exact_constant(problem.integers()?))
}
