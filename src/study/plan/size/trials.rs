//! The choices that were solved.

use super::items::{Item, apply};
use crate::study::whatif::Quantity;
use crate::study::whatif::search::{Judge, Trial, Verdict};
use crate::{Accuracy, Model, Result, Solution};
use std::collections::BTreeMap;

pub(super) struct Trials<'a> {
    pub model: &'a Model,
    pub items: &'a [Item],
    pub judge: &'a Judge<'a>,
    pub monotonicity: Monotonicity,
    pub verdicts: BTreeMap<Vec<u64>, Verdict>,
    /// The choices that fail in such a way that every smaller one does too.
    too_small: Vec<Vec<u64>>,
    /// Of each choice that meets the limits.
    pub solutions: BTreeMap<Vec<u64>, Solution>,
    /// The least among the solves.
    pub accuracy: Accuracy,
    pub any_simulated: bool,
    /// Whether a solve stated no error, and was taken at its word.
    pub any_unbounded: bool,
}

/// Whether a choice that is too slow, or loses too much, tells the same of all smaller ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Monotonicity {
    /// It does with one closed class and no `speeds`.
    Proved,
    /// A simulated search takes it so, since it has no bounds to go by. Items that may throttle are left out.
    Assumed,
    /// With several classes, fewer servers can hold one class back and so make room for another.
    Unknown,
}

impl<'a> Trials<'a> {
    pub fn new(
        model: &'a Model,
        items: &'a [Item],
        judge: &'a Judge<'a>,
        monotonicity: Monotonicity,
    ) -> Self {
        Self {
            model,
            items,
            judge,
            monotonicity,
            verdicts: BTreeMap::new(),
            too_small: Vec::new(),
            solutions: BTreeMap::new(),
            accuracy: Accuracy::Exact,
            any_simulated: false,
            any_unbounded: false,
        }
    }

    pub fn meets(&mut self, counts: &[u64]) -> Result<bool> {
        if !self.verdicts.contains_key(counts) && !self.is_known_too_small(counts) {
            self.solve(counts)?;
        }
        Ok(self.verdicts.get(counts) == Some(&Verdict::Meets))
    }

    /// Whether these counts, and all smaller ones, fail.
    pub fn is_too_small(&mut self, counts: &[u64]) -> Result<bool> {
        Ok(self.monotonicity != Monotonicity::Unknown
            && !self.meets(counts)?
            && self.is_known_too_small(counts))
    }

    fn is_known_too_small(&self, counts: &[u64]) -> bool {
        let covers = |larger: &Vec<u64>| {
            let mut items = self.items.iter().zip(larger.iter().zip(counts));
            items.all(|(item, (larger, count))| larger == count || (larger > count && !item.may_throttle))
        };
        self.too_small.iter().any(covers)
    }

    fn solve(&mut self, counts: &[u64]) -> Result<()> {
        let model = apply(self.model, self.items, counts);
        let trial = self.judge.trial(&model)?;
        self.verdicts.insert(counts.to_vec(), trial.verdict());
        self.any_simulated |= trial.is_simulated();
        if self.rules_out_smaller(&model, &trial) {
            self.too_small.push(counts.to_vec());
        }
        let meets = trial.meets();
        if let Ok(solution) = trial.solution {
            self.accuracy = self.accuracy.max(solution.least_accuracy());
            self.any_unbounded |= solution.relative_error.is_none() && !solution.is_simulated();
            if meets {
                self.solutions.insert(counts.to_vec(), solution);
            }
        }
        Ok(())
    }

    /// A station that closed jobs keep too busy does not count: fewer servers elsewhere would send it less.
    fn rules_out_smaller(&self, model: &Model, trial: &Trial) -> bool {
        let failure = match self.monotonicity {
            Monotonicity::Unknown => return false,
            Monotonicity::Proved => Verdict::Misses,
            Monotonicity::Assumed => Verdict::TooClose,
        };
        let Ok(solution) = &trial.solution else { return true };
        let mut failed =
            self.judge.limits.iter().zip(&trial.verdicts).filter(|(_, verdict)| **verdict >= failure);
        failed.any(|(limit, _)| {
            limit.measure.quantity != Quantity::Utilization || limit.is_given(model, solution)
        })
    }
}
