//! How large the product of the moduli must be, and how it is split among them.

use crate::Result;
use crate::method::moments::mom::basis;
use crate::method::moments::scaled::ScaledNetwork;
use crate::number::ln;
use crate::problem::Problem;
use num_bigint::BigInt;
use serde::Serialize;
use std::f64::consts::LN_2;
use std::ops::RangeInclusive;

/// The paper's limit on the length of a modulus, in bits.
pub(crate) const MODULUS_BITS: u32 = 2500;
/// What that limit may be set to. Shorter primes run out, and longer ones take minutes to find.
pub(crate) const MODULUS_BITS_RANGE: RangeInclusive<u32> = 32..=10_000;

/// The top bits of the tight bound. A correct constant leaves them empty, which checks the recombination.
pub(super) const WITNESS_BITS: f64 = 32.0;

/// The binary logarithm of `M_thres`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threshold {
    /// By the paper's eq. 16.
    pub printed: f64,
    /// With two things that eq. 16 overlooks: the populations are entries of A too, and every copy of a
    /// queue adds to G.
    pub safe: f64,
}

impl Threshold {
    pub fn new(network: &ScaledNetwork) -> Self {
        let ScaledNetwork { populations, think_times, queues, .. } = network;
        let times = queues.iter().flat_map(|queue| &queue.demands).chain(think_times);
        let longest = times.max().cloned().unwrap_or_default().max(1.into());
        let copies = || queues.iter().map(|queue| queue.copies);
        let classes = network.classes() as u64;
        let jobs: u64 = populations.iter().sum();
        let order = basis::order(network.classes(), queues.len());
        let entry = &longest * (copies().max().unwrap_or(0) + classes);
        let constant =
            |queues: u64| jobs as f64 * (&longest * (jobs + queues + classes) - 1u32).bits() as f64;
        let largest_population = populations.iter().copied().max().unwrap_or(0).into();
        Self {
            printed: hadamard(order, &entry, constant(queues.len() as u64)),
            safe: hadamard(order, &entry.max(largest_population), constant(copies().sum())),
        }
    }
}

/// Twice Hadamard's bound on the determinant, or on the numerators in Cramer's rule, of a system of order
/// `n` with entries up to `entry` and constants of `constant_bits`. The factor 2 makes room for the sign.
fn hadamard(n: f64, entry: &BigInt, constant_bits: f64) -> f64 {
    let entries = n * ln(entry, &1.into()) / LN_2;
    let determinant = n / 2.0 * n.log2();
    let numerator = 2.0 * n.log2() + (n - 1.0) / 2.0 * (n - 1.0).max(1.0).log2() + constant_bits;
    1.0 + entries + determinant.max(numerator)
}

/// The binary logarithm of a bound on every entry of every basis.
///
/// The unknowns are integers, so their own residues give them back, and the determinant needs no room. The
/// problem has a bound on G and on each G(N − `1_r`), and fewer jobs give no more. One more copy of a queue
/// multiplies G by 1 plus that queue's length, so by at most N + 1, and a basis adds at most R queues.
pub(super) fn tight_bound(problem: &Problem) -> Result<f64> {
    let added_queues = problem.populations.len() as f64 * (problem.jobs() as f64 + 1.0).log2();
    Ok(problem.integers()?.bits + added_queues + WITNESS_BITS)
}

/// The outcome of the paper's modulus size selection.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Moduli {
    /// How many. One more is added in the rare case that their product falls just short.
    pub count: f64,
    /// The length of each.
    pub bits: f64,
}

impl Moduli {
    /// One modulus for each worker, then twice as many of half the length until they are short enough.
    pub(crate) fn select(product_bits: f64, workers: usize, modulus_bits: u32) -> Self {
        let mut count = workers as f64;
        let mut bits = (product_bits.min(1e300) / count).ceil();
        while bits > f64::from(modulus_bits) {
            bits = (bits / 2.0).ceil();
            count *= 2.0;
        }
        Self { count, bits: bits.max(f64::from(*MODULUS_BITS_RANGE.start())) }
    }
}
