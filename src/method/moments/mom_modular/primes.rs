//! The largest primes of a given length, as their gaps below the power of two.

use super::modulus::Modulus;
use crate::context::Context;
use crate::{Error, Result};

/// Beyond this, the primes of the shortest length would no longer be near their power of two.
const WIDEST_GAP: u32 = 1 << 28;

pub(super) struct LargePrimes {
    bits: usize,
    /// The small odd primes q, each with 2^`bits` mod q: the gaps of that remainder give multiples of q.
    sieve: Vec<(u32, u32)>,
    sieved_up_to: u32,
    /// Gaps that passed the sieve, and gaps that passed the test; the next to use is the last.
    candidates: Vec<u32>,
    found: Vec<u32>,
}

impl LargePrimes {
    pub fn new(bits: usize) -> Self {
        // A test takes bits³, so longer primes repay a deeper sieve.
        let limit = (bits.pow(2) / 8).clamp(1 << 8, 1 << 20);
        let (mut composite, mut sieve) = (vec![false; limit], Vec::new());
        for q in (3..limit).step_by(2) {
            if !composite[q] {
                (q..limit).step_by(q).for_each(|multiple| composite[multiple] = true);
                let double = |power: u64, bit| ((power * power) << (bits >> bit & 1)) % q as u64;
                sieve.push((q as u32, (0..=bits.ilog2()).rev().fold(1, double) as u32));
            }
        }
        Self { bits, sieve, sieved_up_to: 0, candidates: Vec::new(), found: Vec::new() }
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
        let (low, high) = (self.sieved_up_to, self.sieved_up_to + 8 * self.bits as u32);
        if high > WIDEST_GAP {
            return Err(Error::refused("there are too few primes of this length; raise the threshold"));
        }
        let mut composite = vec![false; (high - low) as usize];
        for &(q, remainder) in &self.sieve {
            let first = (remainder + q - low % q) % q;
            (first as usize..composite.len()).step_by(q as usize).for_each(|index| composite[index] = true);
        }
        self.candidates
            .extend((low..high).rev().filter(|gap| gap % 2 == 1 && !composite[(gap - low) as usize]));
        self.sieved_up_to = high;
        Ok(())
    }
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
    fn it_finds_well_known_primes() {
        assert_eq!([64, 127, 255, 521, 1279].map(|bits| gaps(bits, 1)[0]), [59, 1, 19, 1, 1]);
    }
}
