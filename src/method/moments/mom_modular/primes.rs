//! The largest primes of a given length, as their gaps below the power of two.

use super::listed_primes;
use super::modulus::Modulus;
use crate::context::Context;
use crate::{Error, Result};

/// Beyond this, the primes of the shortest length would no longer be near their power of two.
const WIDEST_GAP: u32 = 1 << 28;

pub(super) struct LargePrimes {
    bits: usize,
    /// Empty until the first search.
    sieve: Vec<SmallPrime>,
    sieved_up_to: u32,
    /// Gaps that passed the sieve, and gaps that passed the test; the next to use is the last.
    candidates: Vec<u32>,
    found: Vec<u32>,
}

impl LargePrimes {
    pub fn new(bits: usize) -> Self {
        Self { bits, sieve: Vec::new(), sieved_up_to: 0, candidates: Vec::new(), found: Vec::new() }
    }

    /// Starts with the precomputed primes of this length, if there are any. The search goes on after them.
    pub fn listed(bits: usize) -> Self {
        let found: Vec<u32> = listed_primes::gaps(bits).iter().rev().map(|&gap| gap.into()).collect();
        Self { sieved_up_to: found.first().map_or(0, |widest| widest + 1), found, ..Self::new(bits) }
    }

    /// The next prime downwards, whatever the number of workers that test the candidates.
    pub fn next(&mut self, context: Context<'_>) -> Result<u32> {
        loop {
            if let Some(gap) = self.found.pop() {
                return Ok(gap);
            }
            if self.candidates.is_empty() {
                self.sieve_further()?;
            }
            let round = self.candidates.drain(self.candidates.len().saturating_sub(4 * context.threads)..);
            let mut moduli: Vec<_> =
                round.map(|gap| (gap, Modulus::new(self.bits, gap, 2 * self.bits))).collect();
            let passed =
                context.map(&mut moduli, |(gap, modulus)| Ok(modulus.is_probable_prime().then_some(*gap)))?;
            self.found.extend(passed.into_iter().flatten());
        }
    }

    fn sieve_further(&mut self) -> Result<()> {
        if self.sieve.is_empty() {
            self.sieve = small_primes(self.bits);
        }
        let low = self.sieved_up_to;
        let high = low + 8 * self.bits as u32;
        if high > WIDEST_GAP {
            return Err(Error::refused("there are too few primes of this length; raise the threshold"));
        }
        let mut composite = vec![false; (high - low) as usize];
        for &SmallPrime { q, remainder } in &self.sieve {
            let first = (remainder + q - low % q) % q;
            (first as usize..composite.len()).step_by(q as usize).for_each(|index| composite[index] = true);
        }
        self.candidates
            .extend((low..high).rev().filter(|gap| gap % 2 == 1 && !composite[(gap - low) as usize]));
        self.sieved_up_to = high;
        Ok(())
    }
}

/// An odd prime `q`, with 2^bits mod q: the gaps of that remainder give multiples of q.
struct SmallPrime {
    q: u32,
    remainder: u32,
}

fn small_primes(bits: usize) -> Vec<SmallPrime> {
    // A test takes bits³, so longer primes repay a deeper sieve.
    let limit = (bits.pow(2) / 8).clamp(1 << 8, 1 << 20);
    let mut composite = vec![false; limit];
    let mut primes = Vec::new();
    for q in (3..limit).step_by(2) {
        if !composite[q] {
            (q..limit).step_by(q).for_each(|multiple| composite[multiple] = true);
            let double = |power: u64, bit| ((power * power) << (bits >> bit & 1)) % q as u64;
            let remainder = (0..=bits.ilog2()).rev().fold(1, double);
            primes.push(SmallPrime { q: q as u32, remainder: remainder as u32 });
        }
    }
    primes
}

#[cfg(test)]
mod tests {
    use super::*;

    fn gaps(bits: usize, count: usize) -> Vec<u32> {
        let mut primes = LargePrimes::new(bits);
        (0..count).map(|_| primes.next(Context::new(&(), None)).unwrap()).collect()
    }

    #[test]
    fn short_primes_agree_with_trial_division() {
        let is_prime = |n: u64| (2..=n.isqrt()).all(|d| !n.is_multiple_of(d));
        let divided: Vec<u32> = (1..).filter(|&gap| is_prime((1 << 33) - u64::from(gap))).take(60).collect();
        assert_eq!(gaps(33, 60), divided);
    }

    #[test]
    fn the_list_gives_what_the_search_would_and_the_search_goes_on_after_it() {
        for bits in [64, 100, 192, 512] {
            let mut primes = LargePrimes::listed(bits);
            let listed: Vec<u32> = (0..20).map(|_| primes.next(Context::new(&(), None)).unwrap()).collect();
            assert_eq!(listed, gaps(bits, 20));
        }
    }

    #[test]
    fn the_last_listed_number_of_each_length_is_a_probable_prime() {
        for bits in (64..2500).step_by(64) {
            let gap = *listed_primes::gaps(bits).last().unwrap();
            assert!(Modulus::new(bits, gap.into(), 2 * bits).is_probable_prime(), "{bits}");
        }
    }

    #[test]
    fn it_finds_well_known_primes() {
        assert_eq!([64, 127, 255, 521, 1279].map(|bits| gaps(bits, 1)[0]), [59, 1, 19, 1, 1]);
    }
}
