//! The inner loop: sparse rows of signed sums, evaluated in place.
//!
//! A row sets one slot to Σ factor·(± slots). Terms with the same factor are summed before they are
//! multiplied, since an addition costs a fraction of a product.

use super::Lanes;
use super::registers::Registers;
use crate::modular::Field;
use std::iter::repeat_n;

/// The factor of a group whose rows each have their own.
pub(in crate::modular) const OWN: u32 = u32::MAX;

const SLOT: u32 = size_of::<Lanes>() as u32;

/// Offsets have 32 bits.
pub(crate) const MOST_SLOTS: u32 = u32::MAX / SLOT;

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
    /// For each row, its target and then its terms, in bytes from the start of the state.
    offsets: Box<[u32]>,
    rows: usize,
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
        self.size = slots.iter().fold(self.size, |size, &slot| size.max(slot as usize + 1));
        self.runs.push(Run {
            shape: shape.into(),
            offsets: slots
                .iter()
                .map(|&slot| slot.checked_mul(SLOT).expect("the planner keeps to `MOST_SLOTS`"))
                .collect(),
            rows: slots.len() / width,
        });
    }

    /// The slots that a state needs.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The number of targets and terms.
    pub fn len(&self) -> usize {
        self.runs.iter().map(|run| run.offsets.len()).sum()
    }

    /// The targets of the rows with a factor of their own, in the order in which `run` takes those.
    pub fn scaled_targets(&self) -> impl Iterator<Item = usize> {
        let scaled =
            self.runs.iter().filter(|run| run.shape.first().is_some_and(|group| group.factor == OWN));
        scaled.flat_map(|run| {
            run.offsets.iter().step_by(run.offsets.len() / run.rows).map(|&offset| (offset / SLOT) as usize)
        })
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

    pub(in crate::modular) fn run_portably(
        &self,
        field: &Field,
        state: &mut [Lanes],
        weights: &[Lanes],
        own: &[Lanes],
    ) {
        // SAFETY: plain lanes need nothing of the processor.
        unsafe { self.run_in::<Lanes>(field, state, [weights, own]) }
    }

    /// # Safety
    /// The processor has the registers `V`.
    #[inline(always)]
    unsafe fn run_in<V: Registers>(
        &self,
        field: &Field,
        state: &mut [Lanes],
        [weights, mut own]: [&[Lanes]; 2],
    ) {
        assert!(state.len() >= self.size, "the state is too short for the program");
        let state = state.as_mut_ptr();
        let weight = {
            #[inline(always)]
            |group: Group| &weights[group.factor as usize]
        };
        for run in &self.runs {
            // SAFETY: `push_run` keeps the offsets within `size`, and the rows as wide as their shape.
            unsafe {
                match *run.shape {
                    [only @ Group { factor: OWN, .. }] => {
                        let factors;
                        (factors, own) = own.split_at(run.rows);
                        run.short_rows::<V, 1>([only], factors.iter().map(|factor| [factor]), field, state);
                    }
                    [a] => run.short_rows::<V, 1>([a], repeat_n([weight(a)], run.rows), field, state),
                    [a, b] => {
                        run.short_rows::<V, 2>(
                            [a, b],
                            repeat_n([weight(a), weight(b)], run.rows),
                            field,
                            state,
                        );
                    }
                    [a, b, c] => run.short_rows::<V, 3>(
                        [a, b, c],
                        repeat_n([weight(a), weight(b), weight(c)], run.rows),
                        field,
                        state,
                    ),
                    _ => run.long_rows::<V>(weights, field, state),
                }
            }
        }
    }
}

/// The safety of these rests on the processor having the registers `V`, and on `state` holding all offsets.
impl Run {
    /// All sums come first, because they take half the registers that products do.
    #[inline(always)]
    unsafe fn short_rows<'a, V: Registers, const GROUPS: usize>(
        &self,
        shape: [Group; GROUPS],
        factors: impl Iterator<Item = [&'a Lanes; GROUPS]>,
        field: &Field,
        state: *mut Lanes,
    ) {
        let mut next = self.offsets.as_ptr();
        for factors in factors {
            // SAFETY: by the caller's promise, with one item of `factors` for each row.
            unsafe {
                // Written out, because a build for size would not unroll a loop.
                let target = take(state, &mut next);
                let none = V::load(Lanes::ZERO);
                let mut total = V::NO_SUM;
                let first = signed_sum(state, &mut next, shape[0]);
                let second = if GROUPS > 1 { signed_sum(state, &mut next, shape[1]) } else { none };
                let third = if GROUPS > 2 { signed_sum(state, &mut next, shape[2]) } else { none };
                V::add_product(&mut total, first, factors[0]);
                if GROUPS > 1 {
                    V::add_product(&mut total, second, factors[1]);
                }
                if GROUPS > 2 {
                    V::add_product(&mut total, third, factors[2]);
                }
                *target = V::reduce(total, &field.primes, &field.inverses);
            }
        }
    }

    #[inline(always)]
    unsafe fn long_rows<V: Registers>(&self, weights: &[Lanes], field: &Field, state: *mut Lanes) {
        let mut next = self.offsets.as_ptr();
        for _ in 0..self.rows {
            // SAFETY: by the caller's promise.
            unsafe {
                let target = take(state, &mut next);
                let mut total = V::NO_SUM;
                for &group in &self.shape {
                    V::add_product(
                        &mut total,
                        signed_sum(state, &mut next, group),
                        &weights[group.factor as usize],
                    );
                }
                *target = V::reduce(total, &field.primes, &field.inverses);
            }
        }
    }
}

/// The slot at the `next` offset, which it moves past.
#[inline(always)]
unsafe fn take(state: *mut Lanes, next: &mut *const u32) -> *mut Lanes {
    // SAFETY: the callers take each offset of a run once, and `state` holds them all.
    unsafe { state.byte_add(*std::mem::replace(next, next.add(1)) as usize) }
}

/// Sums the `next` group of terms.
#[inline(always)]
unsafe fn signed_sum<V: Registers>(state: *mut Lanes, next: &mut *const u32, group: Group) -> V {
    let mut sum = V::load(Lanes::ZERO);
    // SAFETY: as for `take`; and the processor has the registers.
    unsafe {
        let middle = next.add(group.plus.into());
        let end = middle.add(group.minus.into());
        while *next < middle {
            sum.add(V::load(*take(state, next)));
        }
        while *next < end {
            sum.sub(V::load(*take(state, next)));
        }
    }
    sum
}
