//! The vector kernel: 16 residues side by side, one for each prime of a batch.
//!
//! Residues are signed and in Montgomery form, with |x| ≤ p < 2^27. So [`HEADROOM`] of them add up
//! within 32 bits, and that many products reduce to 16·p²/2^32 + p/2 ≤ p again.
#![allow(unsafe_code, clippy::inline_always, reason = "code is only vectorized where it is inlined")]

#[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
#[path = "portable.rs"]
mod lanes;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
#[path = "simd128.rs"]
mod lanes;

pub(super) mod program;
pub(super) mod registers;
#[cfg(target_arch = "x86_64")]
pub(super) mod x86;

pub(crate) use lanes::Wide;
pub(super) use lanes::twice_where_negative;

use std::ops::{Add, Neg, Sub};

pub(crate) const LANES: usize = 16;

/// How many residues, or products of two, may be summed before a reduction.
pub(crate) const HEADROOM: usize = 16;

/// The operators do not reduce: see [`HEADROOM`], and `Field::add` for one that does.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub(super) [i32; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0; LANES]);

    #[inline(always)]
    pub(super) fn zip(mut self, other: Self, operation: impl Fn(i32, i32) -> i32) -> Self {
        for lane in 0..LANES {
            self.0[lane] = operation(self.0[lane], other.0[lane]);
        }
        self
    }
}

impl Add for Lanes {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        lanes::add(self, other)
    }
}

impl Sub for Lanes {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        lanes::sub(self, other)
    }
}

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

/// Runs `work` compiled for AVX2, if the processor has it. That reaches only what is inlined into it, so
/// write `vectorized(#[inline(always)] || …)` around a hot loop.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has just reported the feature.
        return unsafe { with_avx2(work) };
    }
    work()
}
