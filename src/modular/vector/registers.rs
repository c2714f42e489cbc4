//! What the inner loop asks of a processor, and how plain lanes do it.

use super::{Lanes, Wide};

/// Lanes as one kind of processor holds them. The unsafe methods need that processor.
pub(in crate::modular) trait Registers: Copy {
    /// Of products.
    type Sum;
    const NO_SUM: Self::Sum;

    fn load(lanes: Lanes) -> Self;
    unsafe fn add(&mut self, other: Self);
    unsafe fn sub(&mut self, other: Self);
    unsafe fn add_product(sum: &mut Self::Sum, a: Self, b: &Lanes);
    unsafe fn reduce(sum: Self::Sum, primes: &Lanes, inverses: &Lanes) -> Lanes;
}

impl Registers for Lanes {
    type Sum = Wide;
    const NO_SUM: Wide = Wide::ZERO;

    #[inline(always)]
    fn load(lanes: Lanes) -> Self {
        lanes
    }

    #[inline(always)]
    unsafe fn add(&mut self, other: Self) {
        *self = *self + other;
    }

    #[inline(always)]
    unsafe fn sub(&mut self, other: Self) {
        *self = *self - other;
    }

    #[inline(always)]
    unsafe fn add_product(sum: &mut Wide, a: Self, b: &Lanes) {
        sum.add_product(a, super::lanes::reload(b));
    }

    #[inline(always)]
    unsafe fn reduce(sum: Wide, primes: &Lanes, inverses: &Lanes) -> Lanes {
        sum.reduce(primes, inverses)
    }
}
