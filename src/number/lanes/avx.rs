//! Lanes in AVX registers. Left to itself, the compiler vectorizes complex arithmetic only in part.
#![allow(unsafe_code, reason = "a vector kernel")]

use super::Doubles;
use std::arch::x86_64::{
    __m256d, _CMP_LT_OQ, _mm256_add_pd, _mm256_blendv_pd, _mm256_castpd_si256, _mm256_castsi256_pd,
    _mm256_cmp_pd, _mm256_div_pd, _mm256_mul_pd, _mm256_set1_pd, _mm256_slli_epi64, _mm256_sqrt_pd,
    _mm256_sub_pd,
};
use std::mem::transmute;
use std::ops::{Add, Div, Mul, Sub};

/// Only `run_in_best` names this type, after it has found AVX2. Its instructions are safe for that reason.
#[derive(Clone, Copy)]
pub(super) struct Avx(__m256d);

macro_rules! operator {
    ($name:ident, $method:ident, $instruction:ident) => {
        impl $name for Avx {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: the processor has AVX2.
                Self(unsafe { $instruction(self.0, other.0) })
            }
        }
    };
}

operator!(Add, add, _mm256_add_pd);
operator!(Sub, sub, _mm256_sub_pd);
operator!(Mul, mul, _mm256_mul_pd);
operator!(Div, div, _mm256_div_pd);

impl Doubles for Avx {
    #[inline(always)]
    fn new(lanes: [f64; 4]) -> Self {
        // SAFETY: both are four doubles.
        Self(unsafe { transmute::<[f64; 4], __m256d>(lanes) })
    }

    #[inline(always)]
    fn all(value: f64) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_set1_pd(value) })
    }

    #[inline(always)]
    fn lanes(self) -> [f64; 4] {
        // SAFETY: both are four doubles.
        unsafe { transmute(self.0) }
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_sqrt_pd(self.0) })
    }

    #[inline(always)]
    fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_blendv_pd(otherwise.0, then.0, _mm256_cmp_pd::<_CMP_LT_OQ>(self.0, limit.0)) })
    }

    #[inline(always)]
    fn low_bits_as_exponent(self) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_castsi256_pd(_mm256_slli_epi64::<52>(_mm256_castpd_si256(self.0))) })
    }

    #[inline(always)]
    fn vectorized<T>(work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has AVX2.
        unsafe { with_avx2(work) }
    }
}
