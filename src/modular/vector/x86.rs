//! Lanes in the registers of AVX2 and AVX-512, for the inner loop.
//!
//! These units multiply the low halves of 64-bit lanes. So the even and the odd residues keep separate
//! sums, and no shuffle is needed.

use super::Lanes;
use super::registers::Registers;
use std::arch::x86_64 as arch;
use std::mem::transmute;

/// Copies the odd residues over the even. With a shift instead, the compiler hoists a sign extension of
/// the primes out of the loop, and then multiplies in 64 bits.
const ODD: i32 = 0b11_11_01_01;

macro_rules! registers {
    ($name:ident: [$register:ty; $count:literal], $add:ident, $sub:ident, $mul:ident,
     $add64:ident, $sub64:ident, $shift:ident, $shuffle:ident, $or:ident) => {
        #[derive(Clone, Copy)]
        pub(in crate::modular) struct $name([$register; $count]);

        impl Registers for $name {
            type Sum = [Self; 2];

            // SAFETY: both are 64 bytes of plain integers.
            const NO_SUM: Self::Sum = unsafe { transmute([Lanes::ZERO; 2]) };

            #[inline(always)]
            fn load(lanes: Lanes) -> Self {
                // SAFETY: as above.
                unsafe { transmute(lanes) }
            }

            #[inline(always)]
            unsafe fn add(&mut self, other: Self) {
                for i in 0..$count {
                    // SAFETY: the caller has checked the processor.
                    self.0[i] = unsafe { arch::$add(self.0[i], other.0[i]) };
                }
            }

            #[inline(always)]
            unsafe fn sub(&mut self, other: Self) {
                for i in 0..$count {
                    // SAFETY: the caller has checked the processor.
                    self.0[i] = unsafe { arch::$sub(self.0[i], other.0[i]) };
                }
            }

            #[inline(always)]
            unsafe fn add_product([even, odd]: &mut Self::Sum, a: Self, b: &Lanes) {
                let b = Self::load(*b);
                for i in 0..$count {
                    // SAFETY: the caller has checked the processor.
                    unsafe {
                        let high = arch::$mul(arch::$shift::<32>(a.0[i]), arch::$shuffle::<ODD>(b.0[i]));
                        even.0[i] = arch::$add64(even.0[i], arch::$mul(a.0[i], b.0[i]));
                        odd.0[i] = arch::$add64(odd.0[i], high);
                    }
                }
            }

            #[inline(always)]
            unsafe fn reduce([mut even, odd]: Self::Sum, primes: &Lanes, inverses: &Lanes) -> Lanes {
                let primes = Self::load(*primes);
                let inverses = Self::load(*inverses);
                // SAFETY: the caller has checked the processor, and both types are plain integers.
                unsafe {
                    for i in 0..$count {
                        let p = primes.0[i];
                        let q = inverses.0[i];
                        let low = arch::$mul(arch::$mul(even.0[i], q), p);
                        let high = arch::$mul(
                            arch::$mul(odd.0[i], arch::$shuffle::<ODD>(q)),
                            arch::$shuffle::<ODD>(p),
                        );
                        // The low half of each difference is zero.
                        let low = arch::$shift::<32>(arch::$sub64(even.0[i], low));
                        even.0[i] = arch::$or(low, arch::$sub64(odd.0[i], high));
                    }
                    transmute(even)
                }
            }
        }
    };
}

registers!(Avx2: [arch::__m256i; 2], _mm256_add_epi32, _mm256_sub_epi32, _mm256_mul_epi32,
    _mm256_add_epi64, _mm256_sub_epi64, _mm256_srli_epi64, _mm256_shuffle_epi32, _mm256_or_si256);
registers!(Avx512: [arch::__m512i; 1], _mm512_add_epi32, _mm512_sub_epi32, _mm512_mul_epi32,
    _mm512_add_epi64, _mm512_sub_epi64, _mm512_srli_epi64, _mm512_shuffle_epi32, _mm512_or_si512);
