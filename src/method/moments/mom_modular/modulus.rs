//! Arithmetic modulo 2^b − c for a small c, which the largest primes of b bits all are.
//!
//! Since 2^b ≡ c, a number is reduced by adding c times its high part to its low part: no division.

use super::limbs::{BITS, Limb, add_product, compare, room, shift_right, square, subtract};
use num_bigint::BigInt;

pub(super) struct Modulus {
    bits: usize,
    gap: Limb,
    limbs: Vec<Limb>,
    /// −1/modulus, modulo 2^[`BITS`].
    negated_inverse: Limb,
    high: Vec<Limb>,
    scratch: [Vec<Limb>; 4],
}

impl Modulus {
    /// `gap` is odd and below 2^(`bits` − 1). Numbers of up to `longest` bits reduce without allocating.
    pub fn new(bits: usize, gap: u32, longest: usize) -> Self {
        let mut limbs = vec![0; bits / BITS];
        limbs.push(1 << (bits % BITS));
        subtract(&mut limbs, &[Limb::from(gap)]);
        // Newton's iteration doubles the correct bits, and an odd number is its own inverse modulo 8.
        let low = limbs[0];
        let inverse =
            (0..5).fold(low, |x, _| x.wrapping_mul(low.wrapping_mul(x).wrapping_neg().wrapping_add(2)));
        let high = room(longest);
        let scratch = [(); 4].map(|()| room(2 * bits));
        Self { bits, gap: Limb::from(gap), limbs, negated_inverse: inverse.wrapping_neg(), high, scratch }
    }

    pub fn to_integer(&self) -> BigInt {
        (BigInt::from(1) << self.bits) - self.gap
    }

    pub fn reduce(&mut self, magnitude: &mut Vec<Limb>) {
        let whole = self.bits / BITS;
        let part = self.bits % BITS;
        while magnitude.len() > whole + 1 || magnitude.get(whole).is_some_and(|top| top >> part != 0) {
            self.high.clear();
            self.high.extend_from_slice(&magnitude[whole..]);
            shift_right(&mut self.high, part);
            magnitude.truncate(whole + 1);
            magnitude[whole] &= (1 << part) - 1;
            add_product(magnitude, &self.high, &[self.gap]);
        }
        if compare(magnitude, &self.limbs).is_ge() {
            subtract(magnitude, &self.limbs);
        }
    }

    /// Inverts a reduced magnitude in place, by the binary extended Euclid. False if it has no inverse.
    pub fn invert(&mut self, magnitude: &mut Vec<Limb>) -> bool {
        // Throughout, u ≡ x·magnitude and v ≡ y·magnitude, and v is odd.
        let [u, v, x, y] = &mut self.scratch;
        u.clone_from(magnitude);
        v.clone_from(&self.limbs);
        x.clear();
        x.push(1);
        y.clear();
        while let Some(&low) = u.first() {
            if low % 2 == 0 {
                let zeros = (low.trailing_zeros() as usize).min(BITS - 1);
                let times =
                    x.first().map_or(0, |low| low.wrapping_mul(self.negated_inverse) & ((1 << zeros) - 1));
                add_product(x, &self.limbs, &[times]);
                shift_right(x, zeros);
                shift_right(u, zeros);
                continue;
            }
            if compare(u, v).is_lt() {
                std::mem::swap(u, v);
                std::mem::swap(x, y);
            }
            subtract(u, v);
            if compare(x, y).is_lt() {
                add_product(x, &self.limbs, &[1]);
            }
            subtract(x, y);
        }
        magnitude.clone_from(y);
        v[..] == [1]
    }

    /// Fermat's test. Not to base 2, which every 2^b − 1 with a prime b would pass.
    pub fn is_probable_prime(&mut self) -> bool {
        let [mut power, mut next] = [0, 1].map(|index| std::mem::take(&mut self.scratch[index]));
        let passes = [3, 5].into_iter().all(|base| {
            power.clear();
            power.push(1);
            for bit in (0..self.bits).rev() {
                square(&mut next, &power);
                self.reduce(&mut next);
                // The exponent is the modulus with its last bit cleared.
                let set = bit > 0 && self.limbs[bit / BITS] >> (bit % BITS) & 1 == 1;
                power.clear();
                add_product(&mut power, &next, &[if set { base } else { 1 }]);
            }
            self.reduce(&mut power);
            power == [1]
        });
        self.scratch[0] = power;
        self.scratch[1] = next;
        passes
    }
}

#[cfg(test)]
mod tests {
    use super::super::limbs::{Signed, Sum};
    use super::*;
    use num_bigint::Sign;
    use num_traits::Signed as _;

    fn random(rng: &mut fastrand::Rng, digits: usize) -> BigInt {
        let sign = if rng.bool() { Sign::Plus } else { Sign::Minus };
        // Runs of zeros and ones make the carries travel.
        let digits = (0..rng.usize(..=digits)).map(|_| [0, u32::MAX, rng.u32(..)][rng.usize(..3)]);
        BigInt::new(sign, digits.collect())
    }

    #[test]
    fn agrees_with_long_integers() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let mut modulus = Modulus::new(rng.usize(32..200), rng.u32(..1 << 20) | 1, 0);
            let whole = modulus.to_integer();
            let numbers = [(); 4].map(|()| random(&mut rng, 12));
            let [a, b, c, d] = numbers.each_ref().map(Signed::from_integer);
            let mut sum = Sum::with_room(0);
            let mut total = Signed::default();
            sum.add(&a, &b, false);
            sum.add(&c, &d, true);
            sum.take(&mut total);
            let expected = &numbers[0] * &numbers[1] - &numbers[2] * &numbers[3];
            assert_eq!(total.to_integer(), expected);
            modulus.reduce(&mut total.limbs);
            assert_eq!(total.to_integer(), &expected % &whole);
            let inverse = modulus.invert(&mut total.limbs).then(|| total.to_integer().abs());
            assert_eq!(inverse, expected.abs().modinv(&whole));
            square(&mut total.limbs, &a.limbs);
            assert_eq!(total.to_integer().abs(), numbers[0].pow(2));
        }
    }
}
