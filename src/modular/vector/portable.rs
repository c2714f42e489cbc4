//! Lanes in plain loops, which the compiler vectorizes as well as it can.

use super::{LANES, Lanes};

#[inline(always)]
pub(super) fn add(a: Lanes, b: Lanes) -> Lanes {
    a.zip(b, i32::wrapping_add)
}

#[inline(always)]
pub(super) fn sub(a: Lanes, b: Lanes) -> Lanes {
    a.zip(b, i32::wrapping_sub)
}

/// 2p in the lanes where `x` is negative, and 0 elsewhere.
#[inline(always)]
pub(in crate::modular) fn twice_where_negative(x: Lanes, primes: Lanes) -> Lanes {
    x.zip(primes, |x, p| (x >> 31) & (p << 1))
}

/// Only WebAssembly needs more than this.
#[inline(always)]
pub(super) fn reload(factor: &Lanes) -> Lanes {
    *factor
}

/// A sum of products, not yet reduced.
#[derive(Clone, Copy)]
pub(crate) struct Wide([i64; LANES]);

#[inline(always)]
fn product(a: i32, b: i32) -> i64 {
    i64::from(a).wrapping_mul(b.into())
}

impl Wide {
    pub const ZERO: Self = Self([0; LANES]);

    #[inline(always)]
    pub fn add_product(&mut self, a: Lanes, b: Lanes) {
        for lane in 0..LANES {
            self.0[lane] = self.0[lane].wrapping_add(product(a.0[lane], b.0[lane]));
        }
    }

    #[inline(always)]
    pub(in crate::modular) fn integers(self) -> [i64; LANES] {
        self.0
    }

    /// Montgomery's reduction: the sum over 2^32, modulo `primes`. `inverses` are theirs modulo 2^32.
    #[inline(always)]
    pub(in crate::modular) fn reduce(self, primes: &Lanes, inverses: &Lanes) -> Lanes {
        let mut out = Lanes::ZERO;
        for lane in 0..LANES {
            let multiple = (self.0[lane] as i32).wrapping_mul(inverses.0[lane]);
            out.0[lane] = (self.0[lane].wrapping_sub(product(multiple, primes.0[lane])) >> 32) as i32;
        }
        out
    }
}
