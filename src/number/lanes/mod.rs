//! Four doubles side by side, and four complex numbers, for loops that run in vector registers.
//!
//! No operation is fused, so every processor gives the same bits.
#![allow(clippy::inline_always, reason = "code is only vectorized where it is inlined")]

#[cfg(target_arch = "x86_64")]
mod avx;
mod complex;
#[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
#[path = "portable.rs"]
mod plain;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
#[path = "simd128.rs"]
mod plain;

pub(crate) use complex::{Complexes, small_ln_1p};
pub(crate) use plain::Plain;
use std::ops::{Add, Div, Mul, Sub};

pub(crate) const DOUBLES: usize = 4;

/// Four doubles, in one kind of register.
pub(crate) trait Doubles:
    Copy + Send + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn new(lanes: [f64; DOUBLES]) -> Self;

    fn all(value: f64) -> Self;

    fn lanes(self) -> [f64; DOUBLES];

    fn sqrt(self) -> Self;

    /// `then` where this is below `limit`, and `otherwise` elsewhere.
    fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self;

    /// Moves the lowest bits of each mantissa into the exponent.
    fn low_bits_as_exponent(self) -> Self;

    /// Runs `work` compiled for these registers. That reaches only what is inlined into it.
    #[inline(always)]
    fn vectorized<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn sum(self) -> f64 {
        let [a, b, c, d] = self.lanes();
        (a + b) + (c + d)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.if_below(other, other, self)
    }
}

/// Work that can be done in any registers.
pub(crate) trait LaneWork: Sized {
    type Output;

    fn run<D: Doubles>(self) -> Self::Output;

    /// In the best that this processor has.
    fn run_in_best(self) -> Self::Output {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            return self.run::<avx::Avx>();
        }
        self.run::<Plain>()
    }
}
