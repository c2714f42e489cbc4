//! 64-bit products in plain loops, which the compiler vectorizes for any width.
//!
//! Vector units multiply the low halves of 64-bit lanes. So the lanes are taken in pairs, and the low
//! and the high ones keep separate sums: no shuffle is needed.

use super::{LANES, Lanes};
use std::mem::transmute;

const PAIRS: usize = LANES / 2;

/// A sum of products, not yet reduced.
#[derive(Clone, Copy)]
pub(crate) struct Wide {
    low: [i64; PAIRS],
    high: [i64; PAIRS],
}

#[inline(always)]
fn pairs(lanes: Lanes) -> [i64; PAIRS] {
    // SAFETY: both are 64 bytes of plain integers.
    unsafe { transmute(lanes) }
}

#[inline(always)]
fn low_product(a: i64, b: i64) -> i64 {
    i64::from(a as i32).wrapping_mul(i64::from(b as i32))
}

impl Wide {
    pub const ZERO: Self = Self { low: [0; PAIRS], high: [0; PAIRS] };

    #[inline(always)]
    pub fn add_product(&mut self, a: Lanes, b: Lanes) {
        let (a, b) = (pairs(a), pairs(b));
        for i in 0..PAIRS {
            self.low[i] = self.low[i].wrapping_add(low_product(a[i], b[i]));
            self.high[i] = self.high[i].wrapping_add(low_product(a[i] >> 32, b[i] >> 32));
        }
    }

    /// Montgomery's reduction: the sum over 2^32, modulo `primes`. `inverses` are theirs modulo 2^32.
    #[inline(always)]
    pub(in crate::modular) fn reduce(self, primes: Lanes, inverses: Lanes) -> Lanes {
        let (primes, inverses, mut out) = (pairs(primes), pairs(inverses), [0; PAIRS]);
        for i in 0..PAIRS {
            let clear =
                |sum: i64, p, inverse| sum.wrapping_sub(low_product(low_product(sum, inverse), p)) as u64;
            let low = clear(self.low[i], primes[i], inverses[i]);
            out[i] = low >> 32 | clear(self.high[i], primes[i] >> 32, inverses[i] >> 32);
        }
        // SAFETY: both are 64 bytes of plain integers.
        unsafe { transmute::<[u64; PAIRS], Lanes>(out) }
    }
}
