//! Long integers in buffers that are allocated once.
//!
//! WebAssembly has one allocator lock, so workers that allocate for every product wait for each other.
#![allow(clippy::modulo_one, clippy::unnecessary_cast, reason = "true only where limbs have 32 bits")]

use num_bigint::{BigInt, Sign};
use std::cmp::Ordering;

/// The widest digit whose products the processor has.
#[cfg(target_pointer_width = "64")]
mod width {
    pub type Limb = u64;
    pub type Double = u128;
}
#[cfg(not(target_pointer_width = "64"))]
mod width {
    pub type Limb = u32;
    pub type Double = u64;
}
use width::Double;
pub(super) use width::Limb;

pub(super) const BITS: usize = Limb::BITS as usize;
const HALVES: usize = BITS / 32;

/// A sign and a magnitude, so that a small negative number stays short.
#[derive(Default)]
pub(super) struct Signed {
    pub negative: bool,
    /// The least significant first, and without zeros at the end, as all magnitudes here.
    pub limbs: Vec<Limb>,
}

impl Signed {
    pub fn with_room(bits: usize) -> Self {
        Self { negative: false, limbs: room(bits) }
    }

    pub fn from_integer(integer: &BigInt) -> Self {
        let mut signed = Self::default();
        signed.load(integer);
        signed
    }

    pub fn load(&mut self, integer: &BigInt) {
        self.negative = integer.sign() == Sign::Minus;
        self.limbs.clear();
        self.limbs.resize(integer.iter_u32_digits().len().div_ceil(HALVES), 0);
        for (index, digit) in integer.iter_u32_digits().enumerate() {
            self.limbs[index / HALVES] |= Limb::from(digit) << (index % HALVES * 32);
        }
    }

    pub fn copy(&mut self, other: &Self) {
        self.negative = other.negative;
        self.limbs.clone_from(&other.limbs);
    }

    pub fn to_integer(&self) -> BigInt {
        let digits =
            self.limbs.iter().flat_map(|limb| (0..HALVES).map(move |half| (limb >> (half * 32)) as u32));
        BigInt::new(if self.negative { Sign::Minus } else { Sign::Plus }, digits.collect())
    }
}

/// An empty magnitude that can take `bits`, and the carries of sums and products of that length.
pub(super) fn room(bits: usize) -> Vec<Limb> {
    Vec::with_capacity(bits / BITS + 5)
}

/// A sum of signed products. The two signs are kept apart until the end.
pub(super) struct Sum {
    parts: [Vec<Limb>; 2],
}

impl Sum {
    pub fn with_room(bits: usize) -> Self {
        Self { parts: [room(bits), room(bits)] }
    }

    pub fn add(&mut self, a: &Signed, b: &Signed, subtracted: bool) {
        add_product(&mut self.parts[usize::from(a.negative ^ b.negative ^ subtracted)], &a.limbs, &b.limbs);
    }

    /// Moves the total out, and starts again from 0.
    pub fn take(&mut self, total: &mut Signed) {
        total.negative = compare(&self.parts[0], &self.parts[1]).is_lt();
        total.limbs.clone_from(&self.parts[usize::from(total.negative)]);
        subtract(&mut total.limbs, &self.parts[usize::from(!total.negative)]);
        self.parts.iter_mut().for_each(Vec::clear);
    }
}

fn trim(limbs: &mut Vec<Limb>) {
    while limbs.last() == Some(&0) {
        limbs.pop();
    }
}

pub(super) fn compare(a: &[Limb], b: &[Limb]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// `sum` is long enough for the carry.
fn add_multiple(sum: &mut [Limb], limbs: &[Limb], times: Limb) {
    let (low, high) = sum.split_at_mut(limbs.len());
    let mut carry = 0;
    for (digit, &limb) in low.iter_mut().zip(limbs) {
        let wide = Double::from(limb) * Double::from(times) + Double::from(*digit) + Double::from(carry);
        *digit = wide as Limb;
        carry = (wide >> BITS) as Limb;
    }
    for digit in high {
        let overflowed;
        (*digit, overflowed) = digit.overflowing_add(carry);
        if !overflowed {
            break;
        }
        carry = 1;
    }
}

pub(super) fn add_product(sum: &mut Vec<Limb>, a: &[Limb], b: &[Limb]) {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    sum.resize(sum.len().max(a.len() + b.len()) + 1, 0);
    for (index, &times) in short.iter().enumerate() {
        add_multiple(&mut sum[index..], long, times);
    }
    trim(sum);
}

/// Half the products of [`add_product`], since each pair of different limbs occurs twice.
pub(super) fn square(square: &mut Vec<Limb>, limbs: &[Limb]) {
    square.clear();
    square.resize(2 * limbs.len(), 0);
    for (index, &times) in limbs.iter().enumerate() {
        add_multiple(&mut square[2 * index + 1..], &limbs[index + 1..], times);
    }
    let mut carry: Double = 0;
    for (pair, &limb) in square.chunks_exact_mut(2).zip(limbs) {
        let own = Double::from(limb) * Double::from(limb);
        for (digit, own) in pair.iter_mut().zip([own as Limb, (own >> BITS) as Limb]) {
            carry += 2 * Double::from(*digit) + Double::from(own);
            *digit = carry as Limb;
            carry >>= BITS;
        }
    }
    trim(square);
}

/// `a` is at least `b`.
pub(super) fn subtract(a: &mut Vec<Limb>, b: &[Limb]) {
    let mut borrow = false;
    for (index, digit) in a.iter_mut().enumerate() {
        if index >= b.len() && !borrow {
            break;
        }
        let taken = Double::from(b.get(index).copied().unwrap_or(0)) + Double::from(borrow);
        let wide = Double::from(*digit).wrapping_sub(taken);
        *digit = wide as Limb;
        borrow = wide >> BITS != 0;
    }
    trim(a);
}

/// Drops fewer than [`BITS`] bits.
pub(super) fn shift_right(limbs: &mut Vec<Limb>, bits: usize) {
    let mut above: Limb = 0;
    for limb in limbs.iter_mut().rev() {
        let pair = Double::from(above) << BITS | Double::from(*limb);
        above = *limb;
        *limb = (pair >> bits) as Limb;
    }
    trim(limbs);
}
