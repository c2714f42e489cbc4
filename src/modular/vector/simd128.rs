//! Lanes in WebAssembly's vectors, whose 64-bit products the compiler does not find by itself.

use super::{LANES, Lanes};
use std::arch::wasm32::{
    i32x4_add, i32x4_mul, i32x4_shuffle, i32x4_sub, i64x2, i64x2_add, i64x2_extmul_high_i32x4,
    i64x2_extmul_low_i32x4, v128,
};
use std::mem::transmute;

const VECTORS: usize = LANES / 4;

/// A sum of products, not yet reduced: of each vector's first two lanes, and of its last two.
#[derive(Clone, Copy)]
pub(crate) struct Wide([[v128; 2]; VECTORS]);

#[inline(always)]
fn vectors(lanes: Lanes) -> [v128; VECTORS] {
    // SAFETY: both are 64 bytes of plain integers.
    unsafe { transmute(lanes) }
}

#[inline(always)]
fn lanes(vectors: [v128; VECTORS]) -> Lanes {
    // SAFETY: both are 64 bytes of plain integers.
    unsafe { transmute(vectors) }
}

#[inline(always)]
pub(super) fn add(a: Lanes, b: Lanes) -> Lanes {
    let (a, b) = (vectors(a), vectors(b));
    lanes([i32x4_add(a[0], b[0]), i32x4_add(a[1], b[1]), i32x4_add(a[2], b[2]), i32x4_add(a[3], b[3])])
}

#[inline(always)]
pub(super) fn sub(a: Lanes, b: Lanes) -> Lanes {
    let (a, b) = (vectors(a), vectors(b));
    lanes([i32x4_sub(a[0], b[0]), i32x4_sub(a[1], b[1]), i32x4_sub(a[2], b[2]), i32x4_sub(a[3], b[3])])
}

/// For a factor that stays the same during a loop. Read plainly, it would be widened once before the loop,
/// and then multiplied in 64 bits, which takes three times the instructions.
#[inline(always)]
pub(super) fn reload(factor: &Lanes) -> Lanes {
    let first = std::ptr::from_ref(factor).cast::<v128>();
    // SAFETY: lanes are four aligned vectors.
    lanes(unsafe {
        [
            first.read_volatile(),
            first.add(1).read_volatile(),
            first.add(2).read_volatile(),
            first.add(3).read_volatile(),
        ]
    })
}

#[inline(always)]
fn products(a: v128, b: v128) -> [v128; 2] {
    [i64x2_extmul_low_i32x4(a, b), i64x2_extmul_high_i32x4(a, b)]
}

impl Wide {
    pub const ZERO: Self = Self([[i64x2(0, 0); 2]; VECTORS]);

    #[inline(always)]
    pub fn add_product(&mut self, a: Lanes, b: Lanes) {
        let (a, b) = (vectors(a), vectors(b));
        for i in 0..VECTORS {
            let [first, last] = products(a[i], b[i]);
            self.0[i] = [i64x2_add(self.0[i][0], first), i64x2_add(self.0[i][1], last)];
        }
    }

    /// Montgomery's reduction: the sum over 2^32, modulo `primes`. `inverses` are theirs modulo 2^32.
    #[inline(always)]
    pub(in crate::modular) fn reduce(self, primes: &Lanes, inverses: &Lanes) -> Lanes {
        let (primes, inverses, mut out) = (vectors(reload(primes)), vectors(*inverses), vectors(Lanes::ZERO));
        let upper_halves = |[first, last]: [v128; 2]| i32x4_shuffle::<1, 3, 5, 7>(first, last);
        for i in 0..VECTORS {
            let multiple = i32x4_mul(i32x4_shuffle::<0, 2, 4, 6>(self.0[i][0], self.0[i][1]), inverses[i]);
            // The lower halves are equal, so the upper ones subtract without a borrow.
            out[i] = i32x4_sub(upper_halves(self.0[i]), upper_halves(products(multiple, primes[i])));
        }
        lanes(out)
    }
}
