//! What `mom-modular` takes.

use super::{MODULUS_BITS, Moduli, Threshold};
use crate::Result;
use crate::method::mom::basis;
use crate::method::mom::cost::{Lengths, Size, size, steps, treatable};
use crate::method::{Cost, Problem};

const RESIDUAL: [f64; 6] = [3e-8, 2e-9, 2e-8, 1e-9, 1e-9, 1e-9];

/// With the moduli of two workers. More workers take more of them, but shorter ones.
pub(super) fn cost(problem: &Problem) -> Result<Cost> {
    let network = treatable(problem)?;
    let lengths = Lengths::new(problem, &network)?;
    let threshold = Threshold::new(&network).safe;
    let Moduli { count, bits } = Moduli::select(threshold, 2, MODULUS_BITS);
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
        let sparse = last.terms * (RESIDUAL[0] + RESIDUAL[1] * words)
            + RESIDUAL[4] * (last.unknowns + 100.0) * words * words;
        let dense = last.fill[1] * (RESIDUAL[2] + RESIDUAL[3] * words * words);
        let sums = RESIDUAL[5] * last.unknowns * count * words * words;
        cost.parallel_seconds += jobs * count * (sparse + dense + sums);
        cost.serial_seconds += jobs * (3e-5 + last.unknowns * (5e-7 + 2e-8 * count * words));
    }
    cost.shared_bytes += 4.0 * lengths.basis_bytes(last, problem.jobs() as f64);
    if network.classes() > 1 {
        // About one candidate in 30·ln 2 bits passes the sieve and is tested, with a squaring for each bit.
        cost.parallel_seconds += count * bits / 30.0 * bits * (5e-8 + 1e-9 * words * words);
        let cells = last.terms / 2.0 + 4.0 * last.unknowns + last.fill[0];
        cost.shared_bytes += count * (cells + 5.0 * count) * (88.0 + 8.0 * words) + 20.0 * last.fill[1];
        (cost.tasks, cost.primes, cost.bits) = (count.max(64.0), Some(count), Some(threshold));
    }
    Ok(cost.with_exact_constant(problem.integers()?))
}
