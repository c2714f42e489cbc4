//! Lanes in WebAssembly's vectors. The page is compiled for size, which vectorizes nothing by itself.

use super::Doubles;
use std::arch::wasm32::{
    f64x2, f64x2_add, f64x2_div, f64x2_extract_lane, f64x2_lt, f64x2_mul, f64x2_splat, f64x2_sqrt, f64x2_sub,
    i64x2_shl, v128, v128_bitselect,
};
use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy)]
pub(crate) struct Plain {
    low: v128,
    high: v128,
}

macro_rules! operator {
    ($name:ident, $method:ident, $instruction:ident) => {
        impl $name for Plain {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self { low: $instruction(self.low, other.low), high: $instruction(self.high, other.high) }
            }
        }
    };
}

operator!(Add, add, f64x2_add);
operator!(Sub, sub, f64x2_sub);
operator!(Mul, mul, f64x2_mul);
operator!(Div, div, f64x2_div);

impl Doubles for Plain {
    #[inline(always)]
    fn new([a, b, c, d]: [f64; 4]) -> Self {
        Self { low: f64x2(a, b), high: f64x2(c, d) }
    }

    #[inline(always)]
    fn all(value: f64) -> Self {
        let both = f64x2_splat(value);
        Self { low: both, high: both }
    }

    #[inline(always)]
    fn lanes(self) -> [f64; 4] {
        [
            f64x2_extract_lane::<0>(self.low),
            f64x2_extract_lane::<1>(self.low),
            f64x2_extract_lane::<0>(self.high),
            f64x2_extract_lane::<1>(self.high),
        ]
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self { low: f64x2_sqrt(self.low), high: f64x2_sqrt(self.high) }
    }

    #[inline(always)]
    fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
        Self {
            low: v128_bitselect(then.low, otherwise.low, f64x2_lt(self.low, limit.low)),
            high: v128_bitselect(then.high, otherwise.high, f64x2_lt(self.high, limit.high)),
        }
    }

    #[inline(always)]
    fn low_bits_as_exponent(self) -> Self {
        Self { low: i64x2_shl(self.low, 52), high: i64x2_shl(self.high, 52) }
    }
}
