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

    pub fn of_replication(&self, index: usize, window: Range<usize>) -> impl Iterator<Item = &Batch> {
        self.batches.range(window).map(move |batch| &batch[index])
    }

    /// By replication, the sum over a window of batches.
    pub fn tallies(&self, window: Range<usize>) -> Vec<Tally> {
        let sum = |index| {
            Tally::sum(self.plan, self.of_replication(index, window.clone()).map(|batch| &batch.tally))
        };
        (0..self.replications()).map(sum).collect()
    }

    pub fn total(&self, window: Range<usize>) -> Tally {
        Tally::sum(self.plan, self.batches.range(window).flatten().map(|batch| &batch.tally))
    }

    /// By replication, the jobs of a class at a station when a batch ended.
    pub fn backlogs(&self, batch: usize, station: usize, class: usize) -> impl Iterator<Item = f64> {
        let cell = self.plan.cell(station, class);
        self.batches[batch].iter().map(move |batch| f64::from(batch.backlog[cell]))
    }
}
