//! What `mom-modular` takes.

use super::threshold::Moduli;
use super::tuning::{Switches, Tuning};
use crate::Result;
use crate::method::moments::cost::{Lengths, Size, steps};
use crate::method::moments::mom::basis;
use crate::method::moments::mom::cost::{size, treatable};
use crate::method::moments::scaled::ScaledNetwork;
use crate::method::rates::mom_modular::FACTOR;
use crate::modular::{LANES, batches_needed};
use crate::problem::{Cost, Problem};

pub(crate) fn cost_with(problem: &Problem, workers: usize, tuning: Tuning) -> Result<Cost> {
    let network = treatable(problem)?;
    let lengths = Lengths::new(problem, &network)?;
    let threshold = tuning.threshold(problem, &network)?;
    let mut cost = if tuning.switches.recombine_at_end {
        at_end(&network, threshold, tuning.switches)
    } else {
        each_step(&network, lengths, tuning.moduli(threshold, workers), tuning.switches)
    };
    for classes in 1..=network.classes() {
        let size = size(&network, classes);
        cost.serial_seconds += lengths.setup_seconds(size);
        cost.shared_bytes += lengths.elimination_bytes(size);
    }
    cost.order = Some(basis::order(network.classes(), network.queues.len()));
    cost.bits = cost.primes.map(|_| threshold);
    Ok(cost.slower_by(FACTOR).with_exact_constant(problem.integers()?))
}

/// The cells of a program.
fn cells(size: Size) -> f64 {
    size.terms / 2.0 + 4.0 * size.unknowns + size.fill
}

fn each_step(network: &ScaledNetwork, lengths: Lengths, moduli: Moduli, switches: Switches) -> Cost {
    let Moduli { count, bits } = moduli;
    let words = (bits / 64.0).ceil();
    let mut cost = Cost::serial(1e-4, 0.0);
    let mut last = Size::default();
    for (index, (jobs, in_network)) in steps(network).enumerate() {
        last = size(network, index + 1);
        if index == 0 {
            cost.serial_seconds += jobs * lengths.step_seconds(last, in_network);
            continue;
        }
        // Most entries stay short. Those of full length are the inverse, and a few for each unknown.
        let residual =
            1.5e-6 * last.terms + 3.5e-7 * last.updates + 2.8e-9 * (last.unknowns + 100.0) * words * words;
        let repeated = if switches.reuse_elimination { 0.4 } else { 1.0 };
        let recombination = 4.6e-10 * last.unknowns * count * words * words;
        cost.parallel_seconds += jobs * count * (repeated * residual + recombination);
        cost.serial_seconds += jobs * (3e-5 + last.unknowns * (1e-6 + 1e-8 * count * words));
    }
    cost.shared_bytes += 4.0 * lengths.basis_bytes(last, network.populations.iter().sum::<u64>() as f64);
    if network.classes() == 1 {
        return cost;
    }
    if !switches.precomputed_primes {
        // A prime takes about bits/30 tests, each with a squaring for every bit.
        cost.parallel_seconds += count * bits / 30.0 * bits * 8.4e-10 * (50.0 + words * words);
    }
    cost.shared_bytes +=
        count * (cells(last) + 5.0 * count) * (88.0 + 8.0 * words) + 20.0 * last.updates + bits * bits / 4.0;
    // With more workers than moduli, each has a modulus of its own.
    Cost { worker_bytes: 88.0 * cells(last), tasks: count.max(64.0), primes: Some(count), ..cost }
}

fn at_end(network: &ScaledNetwork, threshold: f64, switches: Switches) -> Cost {
    let batches = batches_needed(threshold);
    let mut cost = Cost::serial(1e-4, 0.0);
    for (index, (jobs, _)) in steps(network).enumerate() {
        let size = size(network, index + 1);
        let eliminations = if switches.reuse_elimination { 1.0 } else { jobs };
        let elimination = 2e-8 * (size.terms + size.updates);
        let substitution = 2e-6 + 1e-8 * (size.terms + size.fill);
        cost.parallel_seconds += batches * (eliminations * elimination + jobs * substitution);
        cost.shared_bytes += 100.0 * cells(size) + 40.0 * size.updates;
        cost.worker_bytes = 64.0 * (cells(size) + size.terms);
    }
    Cost { tasks: batches, primes: Some(batches * LANES as f64), ..cost }
}

/// With the moduli of two workers. More workers take more of them, but shorter ones.
pub(super) fn published(problem: &Problem) -> Result<Cost> {
    cost_with(problem, 2, Tuning::PUBLISHED)
}
