//! Lanes in WebAssembly's vectors. The page is compiled for size, which neither vectorizes nor unrolls.

use super::{LANES, Lanes};
use std::arch::wasm32::{
    i32x4_add, i32x4_mul, i32x4_shl, i32x4_shr, i32x4_shuffle, i32x4_sub, i64x2, i64x2_add,
    i64x2_extmul_high_i32x4, i64x2_extmul_low_i32x4, v128, v128_and,
};
use std::mem::transmute;

const VECTORS: usize = LANES / 4;

/// The array of `$value` for each of the four vectors, without a loop.
#[rustfmt::skip]
macro_rules! each {
    ($i:ident => $value:expr) => {
        [{ let $i = 0; $value }, { let $i = 1; $value }, { let $i = 2; $value }, { let $i = 3; $value }]
    };
}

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
    lanes(each!(i => i32x4_add(vectors(a)[i], vectors(b)[i])))
}

#[inline(always)]
pub(super) fn sub(a: Lanes, b: Lanes) -> Lanes {
    lanes(each!(i => i32x4_sub(vectors(a)[i], vectors(b)[i])))
}

/// 2p in the lanes where `x` is negative, and 0 elsewhere.
#[inline(always)]
pub(in crate::modular) fn twice_where_negative(x: Lanes, primes: Lanes) -> Lanes {
    lanes(each!(i => v128_and(i32x4_shr(vectors(x)[i], 31), i32x4_shl(vectors(primes)[i], 1))))
}

/// For a factor that stays the same during a loop. Read plainly, it would be widened once before the loop,
/// and then multiplied in 64 bits, which takes three times the instructions.
#[inline(always)]
pub(super) fn reload(factor: &Lanes) -> Lanes {
    let first = std::ptr::from_ref(factor).cast::<v128>();
    // SAFETY: lanes are four aligned vectors.
    lanes(unsafe { each!(i => first.add(i).read_volatile()) })
}

#[inline(always)]
fn products(a: v128, b: v128) -> [v128; 2] {
    [i64x2_extmul_low_i32x4(a, b), i64x2_extmul_high_i32x4(a, b)]
}

#[inline(always)]
fn upper_halves([first, last]: [v128; 2]) -> v128 {
    i32x4_shuffle::<1, 3, 5, 7>(first, last)
}

impl Wide {
    pub const ZERO: Self = Self([[i64x2(0, 0); 2]; VECTORS]);

    #[inline(always)]
    pub fn add_product(&mut self, a: Lanes, b: Lanes) {
        self.0 = each!(i => {
            let [first, last] = products(vectors(a)[i], vectors(b)[i]);
            [i64x2_add(self.0[i][0], first), i64x2_add(self.0[i][1], last)]
        });
    }

    #[inline(always)]
    pub(in crate::modular) fn integers(self) -> [i64; LANES] {
        // SAFETY: both are 128 bytes of plain integers.
        unsafe { transmute(self.0) }
    }

    /// Montgomery's reduction: the sum over 2^32, modulo `primes`. `inverses` are theirs modulo 2^32.
    #[inline(always)]
    pub(in crate::modular) fn reduce(self, primes: &Lanes, inverses: &Lanes) -> Lanes {
        let primes = vectors(reload(primes));
        let inverses = vectors(*inverses);
        lanes(each!(i => {
            let multiple = i32x4_mul(i32x4_shuffle::<0, 2, 4, 6>(self.0[i][0], self.0[i][1]), inverses[i]);
            // The lower halves are equal, so the upper ones subtract without a borrow.
            i32x4_sub(upper_halves(self.0[i]), upper_halves(products(multiple, primes[i])))
        }))
    }
}
