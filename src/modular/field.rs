//! Arithmetic modulo the 16 primes of one batch.
#![allow(clippy::inline_always, reason = "code is only vectorized where it is inlined")]

use super::vector::twice_where_negative;
use super::{HEADROOM, LANES, Lanes, Wide, vectorized};
use num_bigint::{BigInt, Sign};
use std::sync::atomic::{AtomicU16, Ordering::Relaxed};

/// Every method takes and gives reduced residues, unless it says otherwise.
pub(crate) struct Field {
    pub(super) primes: Lanes,
    pub(super) inverses: Lanes,
    one: Lanes,
    /// 2^32 as a residue; multiplying a plain integer by it gives that integer's residue.
    radix: Lanes,
    /// The lanes in which a zero was inverted, as bits.
    unlucky: AtomicU16,
}

impl Field {
    /// The primes are odd and below 2^27.
    pub fn new(primes: [u32; LANES]) -> Self {
        let each = |value: &dyn Fn(u64) -> u64| Lanes(primes.map(|p| value(p.into()) as i32));
        // Newton's iteration doubles the correct bits, and p is its own inverse modulo 8.
        let inverse = |p: u64| (0..4).fold(p, |x, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x))));
        Self {
            primes: each(&|p| p),
            inverses: each(&inverse),
            one: each(&|p| (1 << 32) % p),
            radix: each(&|p| ((1 << 32) % p).pow(2) % p),
            unlucky: AtomicU16::new(0),
        }
    }

    #[inline(always)]
    pub fn one(&self) -> Lanes {
        self.one
    }

    #[inline(always)]
    pub fn reduce(&self, sum: Wide) -> Lanes {
        sum.reduce(&self.primes, &self.inverses)
    }

    /// One factor may be an unreduced sum.
    #[inline(always)]
    pub fn mul(&self, a: Lanes, b: Lanes) -> Lanes {
        let mut product = Wide::ZERO;
        product.add_product(a, b);
        self.reduce(product)
    }

    #[inline(always)]
    pub fn add(&self, a: Lanes, b: Lanes) -> Lanes {
        a + b + twice_where_negative(a + b, self.primes) - self.primes
    }

    #[inline(always)]
    pub fn sub(&self, a: Lanes, b: Lanes) -> Lanes {
        self.add(a, -b)
    }

    /// The sum of any number of products.
    #[inline(always)]
    pub fn dot(&self, pairs: impl IntoIterator<Item = (Lanes, Lanes)>) -> Lanes {
        let mut sum = Wide::ZERO;
        let mut terms = 0;
        for (a, b) in pairs {
            if terms == HEADROOM {
                let so_far = self.reduce(std::mem::replace(&mut sum, Wide::ZERO));
                sum.add_product(so_far, self.one);
                terms = 1;
            }
            sum.add_product(a, b);
            terms += 1;
        }
        self.reduce(sum)
    }

    /// [`mul`](Self::mul) as a call, for code that is not hot: inlined, it is long.
    #[inline(never)]
    pub fn times(&self, a: Lanes, b: Lanes) -> Lanes {
        vectorized(
            #[inline(always)]
            || self.mul(a, b),
        )
    }

    pub fn count(&self, n: u64) -> Lanes {
        match i32::try_from(n) {
            Ok(small) => self.of_plain(Lanes([small; LANES])),
            Err(_) => self.integer(&n.into()),
        }
    }

    pub fn integer(&self, n: &BigInt) -> Lanes {
        let magnitude = n.iter_u32_digits().rev().fold(Lanes::ZERO, |high, digit| {
            // A digit can pass 2^31, so it goes in two parts.
            let half = self.of_plain(Lanes([(digit / 2) as i32; LANES]));
            let odd = if digit % 2 == 1 { self.one } else { Lanes::ZERO };
            self.times(self.times(high, self.radix) + half + half + odd, self.one)
        });
        if n.sign() == Sign::Minus { -magnitude } else { magnitude }
    }

    fn of_plain(&self, integers: Lanes) -> Lanes {
        self.times(integers, self.radix)
    }

    /// The remainders that `x` stands for, from 0 to p − 1.
    pub fn remainders(&self, x: Lanes) -> [u32; LANES] {
        let plain = self.times(x, Lanes([1; LANES]));
        plain.zip(self.primes, |x, p| x + (x >> 31 & p)).0.map(|x| x as u32)
    }

    /// Whether `x` is zero in all lanes. It may be an unreduced sum.
    pub fn is_zero(&self, x: Lanes) -> bool {
        self.remainders(x) == [0; LANES]
    }

    pub fn power(&self, base: Lanes, exponent: u64) -> Lanes {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(self.one, |power, bit| {
            let square = self.times(power, power);
            if exponent >> bit & 1 == 1 { self.times(square, base) } else { square }
        })
    }

    /// By Fermat's theorem. A prime that divides `x` is marked as unlucky, and the driver replaces it.
    pub fn invert(&self, x: Lanes) -> Lanes {
        let zeros = self.remainders(x).iter().rev().fold(0, |mask, &x| mask << 1 | u16::from(x == 0));
        self.unlucky.fetch_or(zeros, Relaxed);
        (0..27).rev().fold(self.one, |power, bit| {
            let wanted = self.primes.zip(x - self.one, |p, excess| -((p - 2) >> bit & 1) & excess);
            self.times(self.times(power, power), self.one + wanted)
        })
    }

    /// The inverses of all `values`, at the price of one inversion and three products each.
    pub fn invert_all(&self, values: &[Lanes]) -> Vec<Lanes> {
        vectorized(
            #[inline(always)]
            || {
                let mut out = vec![Lanes::ZERO; values.len()];
                let mut running = self.one;
                for (before, &value) in out.iter_mut().zip(values) {
                    *before = running;
                    running = self.mul(running, value);
                }
                running = self.invert(running);
                for (inverse, &value) in out.iter_mut().zip(values).rev() {
                    *inverse = self.mul(*inverse, running);
                    running = self.mul(running, value);
                }
                out
            },
        )
    }

    /// 1/n for n up to `largest`, by n. Entry 0 is 0.
    pub fn reciprocals(&self, largest: u64) -> Vec<Lanes> {
        let counts = std::iter::successors(Some(self.one), |&n| Some(self.add(n, self.one)));
        let counts: Vec<Lanes> = std::iter::once(self.one).chain(counts.take(largest as usize)).collect();
        let mut table = self.invert_all(&counts);
        table[0] = Lanes::ZERO;
        table
    }

    pub(super) fn is_lucky(&self, lane: usize) -> bool {
        self.unlucky.load(Relaxed) >> lane & 1 == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::modular::{PRIME_CEILING, Primes};
    use num_integer::Integer;

    #[test]
    fn agrees_with_long_integers() {
        let mut rng = fastrand::Rng::with_seed(1);
        for ceiling in [100, PRIME_CEILING] {
            let primes = Primes::below(ceiling).batch(0).unwrap();
            let field = Field::new(primes);
            let expect = |x: Lanes, n: BigInt| {
                assert_eq!(field.remainders(x).map(BigInt::from), primes.map(|p| n.mod_floor(&p.into())));
            };
            for _ in 0..200 {
                let numbers: Vec<BigInt> = (0..rng.usize(2..50)).map(|_| rng.i128(..).into()).collect();
                let lanes: Vec<Lanes> = numbers.iter().map(|n| field.integer(n)).collect();
                expect(field.sub(lanes[0], lanes[1]), &numbers[0] - &numbers[1]);
                expect(field.power(lanes[0], 5), numbers[0].pow(5));
                expect(field.dot(lanes.iter().map(|&x| (x, x))), numbers.iter().map(|n| n * n).sum());
            }
        }
    }

    #[test]
    fn the_largest_sums_fit_the_headroom() {
        let field = Field::new(Primes::below(PRIME_CEILING).batch(0).unwrap());
        let extreme = field.primes - Lanes([1; LANES]);
        let sum = field.dot([(extreme, extreme); 100]);
        assert!(field.is_zero(sum - field.times(field.times(extreme, extreme), field.count(100))));
    }

    #[test]
    fn inverting_a_multiple_marks_only_its_prime() {
        let primes = Primes::below(1000).batch(0).unwrap();
        let field = Field::new(primes);
        let values = [field.count(6), field.count(primes[3].into())];
        let product = field.remainders(field.times(field.invert_all(&values)[0], values[0]));
        for (lane, product) in product.into_iter().enumerate() {
            assert_eq!((field.is_lucky(lane), product == 1), (lane != 3, lane != 3));
        }
    }
}
