//! The inner loop: sparse rows of signed sums, evaluated in place.
//!
//! A row sets one slot to Σ factor·(± slots). Terms with the same factor are summed before they are
//! multiplied, since an addition costs a fraction of a product.

use super::{Lanes, Wide, vectorized};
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
        self.runs.push(Run { shape: shape.into(), slots: slots.into(), width });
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

    #[inline(never)]
    pub fn run(&self, field: &Field, state: &mut [Lanes], weights: &[Lanes], mut own: &[Lanes]) {
        assert!(state.len() >= self.size, "the state is too short for the program");
        vectorized(
            #[inline(always)]
            || {
                for run in &self.runs {
                    let rows = run.slots.chunks_exact(run.width);
                    match *run.shape {
                        [group @ Group { factor: OWN, .. }] => {
                            let factors;
                            (factors, own) = own.split_at(rows.len());
                            for (row, &factor) in rows.zip(factors) {
                                // SAFETY: `push_run` keeps the slots below `size`, and the rows as wide as their shape.
                                let sum = unsafe { signed_sum(state, &mut row.as_ptr().add(1), group) };
                                state[row[0] as usize] = field.mul(sum, factor);
                            }
                        }
                        ref shape => {
                            for row in rows {
                                let (mut total, mut terms) = (Wide::ZERO, row[1..].as_ptr());
                                for &group in shape {
                                    // SAFETY: as above.
                                    let sum = unsafe { signed_sum(state, &mut terms, group) };
                                    total.add_product(sum, weights[group.factor as usize]);
                                }
                                state[row[0] as usize] = field.reduce(total);
                            }
                        }
                    }
                }
            },
        );
    }
}

/// Sums the next group of `terms`, and moves past it.
///
/// # Safety
/// `terms` points to that many slots, all within `state`.
#[inline(always)]
unsafe fn signed_sum(state: &[Lanes], terms: &mut *const u32, group: Group) -> Lanes {
    let mut sum = Lanes::ZERO;
    // SAFETY: by the caller's promise.
    unsafe {
        let (middle, end) =
            (terms.add(group.plus.into()), terms.add(usize::from(group.plus) + usize::from(group.minus)));
        while *terms != middle {
            sum = sum + *state.get_unchecked(**terms as usize);
            *terms = terms.add(1);
        }
        while *terms != end {
            sum = sum - *state.get_unchecked(**terms as usize);
            *terms = terms.add(1);
        }
    }
    sum
}
