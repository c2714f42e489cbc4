//! The inner loop: sparse rows of signed sums, evaluated in place.
//!
//! A row sets one slot to Σ factor·(± slots). Terms with the same factor are summed before they are
//! multiplied, since an addition costs a fraction of a product.

use super::{Lanes, Wide};
use crate::modular::Field;

/// The factor of a group whose rows each have their own.
pub(in crate::modular) const OWN: u32 = u32::MAX;

/// The terms of a row that share a factor.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::modular) struct Group {
    /// An index into the weights, or [`OWN`].
    pub factor: u32,
    pub plus: u8,
    pub minus: u8,
}

/// Rows of one shape, so that the processor can predict every loop.
struct Run {
    shape: Box<[Group]>,
    /// For each row, its target and then its terms.
    slots: Box<[u32]>,
    rows: usize,
    /// The slots of one row.
    width: usize,
}

/// Rows in the order of their evaluation. It holds only indices, so all primes share it.
#[derive(Default)]
pub(crate) struct Program {
    runs: Vec<Run>,
    /// Above every slot.
    size: usize,
}

impl Program {
    pub(in crate::modular) fn push_run(&mut self, shape: &[Group], slots: &[u32]) {
        let width =
            1 + shape.iter().map(|group| usize::from(group.plus) + usize::from(group.minus)).sum::<usize>();
        self.size = slots.iter().fold(self.size, |size, &slot| size.max((slot as usize).saturating_add(1)));
        self.runs.push(Run { shape: shape.into(), slots: slots.into(), rows: slots.len() / width, width });
    }

    /// The slots that a state needs.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The number of targets and terms.
    pub fn len(&self) -> usize {
        self.runs.iter().map(|run| run.slots.len()).sum()
    }

    /// The targets of the rows with a factor of their own, in the order in which `run` takes those.
    pub fn scaled_targets(&self) -> impl Iterator<Item = usize> {
        let scaled =
            self.runs.iter().filter(|run| run.shape.first().is_some_and(|group| group.factor == OWN));
        scaled.flat_map(|run| run.slots.iter().step_by(run.width).map(|&slot| slot as usize))
    }

    /// Uses the widest vectors of this processor.
    #[inline(never)]
    pub fn run(&self, field: &Field, state: &mut [Lanes], weights: &[Lanes], own: &[Lanes]) {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx512f")]
            fn with_avx512(program: &Program, field: &Field, state: &mut [Lanes], factors: [&[Lanes]; 2]) {
                // SAFETY: this function has the feature.
                unsafe { program.run_in::<super::x86::Avx512>(field, state, factors) }
            }
            #[target_feature(enable = "avx2")]
            fn with_avx2(program: &Program, field: &Field, state: &mut [Lanes], factors: [&[Lanes]; 2]) {
                // SAFETY: this function has the feature.
                unsafe { program.run_in::<super::x86::Avx2>(field, state, factors) }
            }
            if is_x86_feature_detected!("avx512f") {
                // SAFETY: the processor has just reported the feature.
                return unsafe { with_avx512(self, field, state, [weights, own]) };
            }
            if is_x86_feature_detected!("avx2") {
                // SAFETY: likewise.
                return unsafe { with_avx2(self, field, state, [weights, own]) };
            }
        }
        self.run_portably(field, state, weights, own);
    }

    pub(in crate::modular) fn run_portably(&self, field: &Field, state: &mut [Lanes], weights: &[Lanes], own: &[Lanes]) {
        // SAFETY: plain lanes need nothing of the processor.
        unsafe { self.run_in::<Lanes>(field, state, [weights, own]) }
    }

    /// # Safety
    /// The processor has the registers `V`.
    #[inline(always)]
    unsafe fn run_in<V: Registers>(&self, field: &Field, state: &mut [Lanes], [weights, mut own]: [&[Lanes]; 2]) {
        assert!(state.len() >= self.size, "the state is too short for the program");
        let (primes, inverses) = (V::load(field.primes), V::load(field.inverses));
        for run in &self.runs {
            let rows = run.slots.chunks_exact(run.width);
            if let [group @ Group { factor: OWN, .. }] = *run.shape {
                let factors;
                (factors, own) = own.split_at(run.rows);
                for (row, &factor) in rows.zip(factors) {
                    let (mut total, mut terms) = (V::NO_SUM, row[1..].as_ptr());
                    // SAFETY: `push_run` keeps the slots below `size`, and the rows as wide as their shape.
                    unsafe {
                        V::add_product(&mut total, signed_sum(state, &mut terms, group), V::load(factor));
                        state[row[0] as usize] = V::reduce(total, primes, inverses);
                    }
                }
                continue;
            }
            for row in rows {
                let (mut total, mut terms) = (V::NO_SUM, row[1..].as_ptr());
                // SAFETY: as above.
                unsafe {
                    for &group in &run.shape {
                        let weight = V::load(weights[group.factor as usize]);
                        V::add_product(&mut total, signed_sum(state, &mut terms, group), weight);
                    }
                    state[row[0] as usize] = V::reduce(total, primes, inverses);
                }
            }
        }
    }
}

/// Sums the next group of `terms`, and moves past it.
///
/// # Safety
/// `terms` points to that many slots, all within `state`, and the processor has the registers `V`.
#[inline(always)]
unsafe fn signed_sum<V: Registers>(state: &[Lanes], terms: &mut *const u32, group: Group) -> V {
    let mut sum = V::load(Lanes::ZERO);
    // SAFETY: by the caller's promise.
    unsafe {
        for _ in 0..group.plus {
            sum.add(V::load(*state.get_unchecked(**terms as usize)));
            *terms = terms.add(1);
        }
        for _ in 0..group.minus {
            sum.sub(V::load(*state.get_unchecked(**terms as usize)));
            *terms = terms.add(1);
        }
    }
    sum
}

/// Lanes as one kind of processor holds them. The unsafe methods need that processor.
pub(super) trait Registers: Copy {
    /// Of products.
    type Sum;
    const NO_SUM: Self::Sum;

    fn load(lanes: Lanes) -> Self;
    unsafe fn add(&mut self, other: Self);
    unsafe fn sub(&mut self, other: Self);
    unsafe fn add_product(sum: &mut Self::Sum, a: Self, b: Self);
    unsafe fn reduce(sum: Self::Sum, primes: Self, inverses: Self) -> Lanes;
}

impl Registers for Lanes {
    type Sum = Wide;
    const NO_SUM: Wide = Wide::ZERO;

    #[inline(always)]
    fn load(lanes: Lanes) -> Self {
        lanes
    }

    #[inline(always)]
    unsafe fn add(&mut self, other: Self) {
        *self = *self + other;
    }

    #[inline(always)]
    unsafe fn sub(&mut self, other: Self) {
        *self = *self - other;
    }

    #[inline(always)]
    unsafe fn add_product(sum: &mut Wide, a: Self, b: Self) {
        sum.add_product(a, b);
    }

    #[inline(always)]
    unsafe fn reduce(sum: Wide, primes: Self, inverses: Self) -> Lanes {
        sum.reduce(primes, inverses)
    }
}
