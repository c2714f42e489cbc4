//! Lanes as a plain array, which the compiler puts into the processor's vectors.

use super::Doubles;
use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy)]
#[repr(align(32))]
pub(crate) struct Plain([f64; 4]);

/// The lanes of `$value`, without a loop.
#[rustfmt::skip]
macro_rules! each {
    ($i:ident => $value:expr) => {
        Plain([{ let $i = 0; $value }, { let $i = 1; $value }, { let $i = 2; $value }, { let $i = 3; $value }])
    };
}

macro_rules! operator {
    ($name:ident, $method:ident, $sign:tt) => {
        impl $name for Plain {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each!(i => self.0[i] $sign other.0[i])
            }
        }
    };
}

operator!(Add, add, +);
operator!(Sub, sub, -);
operator!(Mul, mul, *);
operator!(Div, div, /);

impl Doubles for Plain {
    #[inline(always)]
    fn new(lanes: [f64; 4]) -> Self {
        Self(lanes)
    }

    #[inline(always)]
    fn all(value: f64) -> Self {
        Self([value; 4])
    }

    #[inline(always)]
    fn lanes(self) -> [f64; 4] {
        self.0
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        each!(i => self.0[i].sqrt())
    }

    #[inline(always)]
    fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
        each!(i => if self.0[i] < limit.0[i] { then.0[i] } else { otherwise.0[i] })
    }

    #[inline(always)]
    fn low_bits_as_exponent(self) -> Self {
        each!(i => f64::from_bits(self.0[i].to_bits() << 52))
    }
}
