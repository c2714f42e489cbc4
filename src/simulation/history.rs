//! The recent past of all replications.
//!
//! Time is cut into *batches* that each end √2 times as late as the one before. Only the last seven are
//! kept, however long the run. If it has reached T, they begin near T/11, T/8, T/5.7, T/4, T/2.8, T/2 and T/1.4.

use super::plan::Plan;
use super::tally::{Batch, Tally};
use std::collections::VecDeque;
use std::ops::Range;

pub(super) const GROWTH: f64 = std::f64::consts::SQRT_2;
pub(super) const KEPT: usize = 7;
/// The first batch of the second half of the run.
pub(super) const SECOND_HALF: usize = KEPT - 2;

pub(super) struct History<'a> {
    pub plan: &'a Plan,
    /// The oldest first, each by replication.
    batches: VecDeque<Vec<Batch>>,
}

impl<'a> History<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, batches: VecDeque::new() }
    }

    pub fn push(&mut self, batch: Vec<Batch>) {
        if self.is_complete() {
            self.batches.pop_front();
        }
        self.batches.push_back(batch);
    }

    pub fn is_complete(&self) -> bool {
        self.batches.len() == KEPT
    }

    pub fn replications(&self) -> usize {
        self.batches[0].len()
    }

    pub fn sample(&self, batches: Range<usize>) -> Sample<'_> {
        let of_replication = |index| self.batches.range(batches.clone()).map(|all| &all[index]).collect();
        Sample { plan: self.plan, batches: (0..self.replications()).map(of_replication).collect() }
    }

    /// By replication, the jobs of a class at a station or in a pool's line when a batch ended.
    pub fn backlogs(&self, batch: usize, row: usize, class: usize) -> impl Iterator<Item = f64> {
        let cell = self.plan.cell(row, class);
        self.batches[batch].iter().map(move |batch| f64::from(batch.backlog[cell]))
    }
}

/// Some batches of some replications.
pub(super) struct Sample<'a> {
    pub plan: &'a Plan,
    /// By replication.
    pub batches: Vec<Vec<&'a Batch>>,
}

impl Sample<'_> {
    /// Only the replications whose index passes.
    pub fn only(&self, passes: impl Fn(usize) -> bool) -> Self {
        let indices = (0..self.batches.len()).filter(|&index| passes(index));
        Self { plan: self.plan, batches: indices.map(|index| self.batches[index].clone()).collect() }
    }

    /// By replication.
    pub fn tallies(&self) -> Vec<Tally> {
        self.batches
            .iter()
            .map(|batches| Tally::sum(self.plan, batches.iter().map(|batch| &batch.tally)))
            .collect()
    }

    pub fn total(&self) -> Tally {
        Tally::sum(self.plan, self.batches.iter().flatten().map(|batch| &batch.tally))
    }
}
