//! The settings of `mom-modular`: the paper's own, and four switches that go beyond it.

use super::listed_primes::LENGTH_STEP;
use super::threshold::{MODULUS_BITS, Moduli, Threshold, tight_bound};
use crate::Result;
use crate::method::moments::scaled::ScaledNetwork;
use crate::problem::Problem;
use serde::Deserialize;

/// With none of them, the method is the published one. The first two are the paper's future work.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[expect(clippy::struct_excessive_bools, reason = "they combine freely")]
pub struct Switches {
    /// Takes the moduli from a list, in place of a search.
    pub precomputed_primes: bool,
    /// Provides only for the constants, in place of `M_thres`, which also holds the determinant.
    pub tight_bound: bool,
    /// Eliminates once for each class, in place of at every step.
    pub reuse_elimination: bool,
    /// Takes each modulus through all steps, and recombines only the last constants. Many moduli then cost
    /// no more than few, so they are the modular driver's primes of 27 bits, which need no list.
    pub recombine_at_end: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// No modulus is longer.
    pub modulus_bits: u32,
    pub switches: Switches,
}

impl Tuning {
    pub const PUBLISHED: Self = Self {
        modulus_bits: MODULUS_BITS,
        switches: Switches {
            precomputed_primes: false,
            tight_bound: false,
            reuse_elimination: false,
            recombine_at_end: false,
        },
    };

    /// The binary logarithm that the product of the moduli must pass.
    pub(super) fn threshold(self, problem: &Problem, network: &ScaledNetwork) -> Result<f64> {
        if self.switches.tight_bound { tight_bound(problem) } else { Ok(Threshold::new(network).safe) }
    }

    /// Precomputed primes come only in some lengths.
    pub(super) fn moduli(self, threshold: f64, workers: usize) -> Moduli {
        if !self.switches.precomputed_primes || self.modulus_bits < LENGTH_STEP {
            return Moduli::select(threshold, workers, self.modulus_bits);
        }
        let moduli = Moduli::select(threshold, workers, self.modulus_bits / LENGTH_STEP * LENGTH_STEP);
        let step = f64::from(LENGTH_STEP);
        Moduli { bits: (moduli.bits / step).ceil() * step, ..moduli }
    }
}
