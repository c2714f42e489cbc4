//! The primes below a ceiling, from the largest down, in batches.

use super::LANES;
use crate::{Error, Result};

/// The lanes' headroom rests on this.
pub(crate) const PRIME_CEILING: u32 = 1 << 27;

/// Sieves as far as it is asked. Tests lower the ceiling, to make unlucky primes common.
pub(crate) struct Primes {
    found: Vec<u32>,
    sieved_down_to: u32,
}

impl Primes {
    pub fn below(ceiling: u32) -> Self {
        Self { found: Vec::new(), sieved_down_to: ceiling }
    }

    pub fn batch(&mut self, index: usize) -> Result<[u32; LANES]> {
        while self.found.len() < (index + 1) * LANES {
            if self.sieved_down_to <= 3 {
                return Err(Error::refused(
                    "the exact answer is too long: there are not enough primes for it",
                ));
            }
            self.sieve_further();
        }
        Ok(std::array::from_fn(|lane| self.found[index * LANES + lane]))
    }

    fn sieve_further(&mut self) {
        let high = self.sieved_down_to;
        let low = high.saturating_sub((20 * self.found.len() as u32).clamp(1 << 12, 1 << 20)).max(3);
        let mut composite = vec![false; (high - low) as usize];
        for divisor in (3..=high.isqrt()).step_by(2) {
            for multiple in (low.div_ceil(divisor).max(divisor) * divisor..high).step_by(divisor as usize) {
                composite[(multiple - low) as usize] = true;
            }
        }
        self.found.extend((low..high).rev().filter(|n| n % 2 == 1 && !composite[(n - low) as usize]));
        self.sieved_down_to = low;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_trial_division() {
        for ceiling in [10_000, PRIME_CEILING] {
            let mut primes = Primes::below(ceiling);
            let sieved: Vec<u32> = (0..70).flat_map(|index| primes.batch(index).unwrap()).collect();
            let divided = (3..ceiling).rev().filter(|n| (2..=n.isqrt()).all(|d| n % d != 0));
            assert_eq!(sieved, divided.take(sieved.len()).collect::<Vec<_>>());
        }
        assert!(Primes::below(50).batch(0).is_err());
    }
}
