//! The search behind goal seek and headroom: the most load, or the fewest servers, that meet some limits.
//!
//! It starts from the model's own value, doubles or halves until the verdict changes, and then bisects. That
//! settles a model in which more load is always worse. In others, one class's users can crowd another class out
//! of a station, so that a measure rises and falls again. There the values that were stepped over are solved
//! too, and a note says if some were not.

mod cause;
mod deadline;
mod grid;
mod judge;
mod limit;
mod monotone;
mod notes;
mod scan;
mod warnings;

pub(crate) use cause::why_out_of_reach;
pub(crate) use deadline::Deadline;
pub(crate) use judge::{Judge, Trial, has_product_form};
pub(crate) use limit::{Limit, Verdict};
pub(crate) use warnings::{losses_in_summary, warnings};

use super::{Measure, Outcome, Quantity};
use crate::{Model, Result, Sampled, Station, Sweep};
use grid::Grid;
use std::collections::BTreeMap;

/// If no smaller load meets the limits, a larger one is looked for up to this many times the model's own.
const FARTHEST_RELIEF: u64 = 64;
/// A simulated search goes no lower than the model's own rate over this, since a rare class is slow to time.
const LIGHTEST_SIMULATED: u64 = 1000;
/// A figure that stands still at fewer users or servers than this may only be slow to start.
const FIRST_LEVEL: u64 = 64;

pub(crate) struct Search<'a> {
    pub model: &'a Model,
    pub vary: &'a Sweep,
    pub grid: Grid,
    pub judge: Judge<'a>,
    /// By the index of their value in the grid.
    pub trials: BTreeMap<u64, Trial>,
    /// Whether the verdict is known to change only once.
    is_monotone: bool,
}

impl<'a> Search<'a> {
    /// For a checked sweep of a load, or of something to buy.
    pub fn new(model: &'a Model, vary: &'a Sweep, judge: Judge<'a>) -> Result<Self> {
        let is_monotone = judge.limits.iter().all(|limit| monotone::is_monotone(model, vary, limit.measure));
        Ok(Self { model, vary, grid: Grid::new(model, vary)?, judge, trials: BTreeMap::new(), is_monotone })
    }

    pub fn run(&mut self) -> Result<Outcome> {
        let outcome = if self.vary.parameter.is_load() { self.find_most() } else { self.find_fewest() };
        Ok(self.judge.deadline.if_in_time(outcome)?.unwrap_or(Outcome::Unfinished))
    }

    /// The index of the answer so far. A load is the last of the stretch that meets the limits and holds the
    /// present load, or else is the nearest below it, or else the nearest above.
    pub fn best(&self) -> Option<u64> {
        let met = |(&index, trial): (&u64, &Trial)| trial.meets().then_some(index);
        if !self.vary.parameter.is_load() {
            return self.trials.iter().find_map(met);
        }
        let below = self.trials.range(..=self.grid.present).rev().find_map(met);
        let within = below.or_else(|| self.trials.iter().find_map(met))?;
        self.trials.range(within..).map_while(met).last()
    }

    /// The trials past the answer, nearest first: with more load, or fewer servers. Without an answer, all of
    /// them, from the one with the best chance.
    pub fn past_best(&self) -> Vec<(u64, &Trial)> {
        let all = self.trials.iter().map(|(&index, trial)| (index, trial));
        let best = self.best();
        if self.vary.parameter.is_load() {
            all.filter(|&(index, _)| best.is_none_or(|best| index > best)).collect()
        } else {
            all.rev().filter(|&(index, _)| best.is_none_or(|best| index < best)).collect()
        }
    }

    /// The index of the least value that was tried.
    pub fn least_tried(&self) -> u64 {
        self.trials.keys().next().copied().unwrap_or(1)
    }

    pub fn point(&self, index: u64) -> Result<Model> {
        self.vary.apply(self.model, &self.grid.value(index))
    }

    pub fn is_simulated(&self) -> bool {
        self.trials.values().any(Trial::is_simulated)
    }

    fn find_fewest(&mut self) -> Result<Outcome> {
        self.meets(self.grid.present)?;
        if !self.meets(1)? && self.find_change(1, self.grid.last)?.is_none() {
            return Ok(Outcome::Unreachable);
        }
        self.narrow_doubt()?;
        Ok(Outcome::Found)
    }

    fn find_most(&mut self) -> Result<Outcome> {
        let Some(met) = self.find_any_load()? else { return Ok(Outcome::Unreachable) };
        let is_limited = self.find_change(met, self.grid.last)?.is_some();
        self.narrow_doubt()?;
        // Smaller loads are no part of the answer, but the user should hear if they miss.
        self.solve_between(0, met, false)?;
        Ok(if is_limited { Outcome::Found } else { Outcome::Unlimited })
    }

    /// The present load if it meets the limits, or else the nearest below that does, or else the nearest above.
    fn find_any_load(&mut self) -> Result<Option<u64>> {
        let present = self.grid.present;
        if self.meets(present)? {
            return Ok(Some(present));
        }
        let is_simulated = self.judge.simulates(self.model);
        let lightest = match self.grid.saturated.unwrap_or(present).min(present) {
            rate if is_simulated && !self.vary.parameter.counts() => rate.div_ceil(LIGHTEST_SIMULATED),
            _ => self.fewest_users(),
        };
        // One short simulation can save all those on the way down.
        if is_simulated && self.is_monotone && !self.meets(lightest)? {
            return Ok(None);
        }
        let below = self.find_change(present, lightest)?;
        if below.is_some() || self.is_monotone || is_simulated {
            return Ok(below);
        }
        let farthest = self.grid.saturated.unwrap_or(FARTHEST_RELIEF * present);
        self.find_change(present, farthest.clamp(present, self.grid.last))
    }

    /// The least load at which each class with a limit of its own has a user. Below that, the limit would hold
    /// only because nobody is there to miss it.
    fn fewest_users(&self) -> u64 {
        let limited = self.judge.limits.iter().filter_map(|limit| limit.measure.class);
        let classes: Vec<usize> = limited.filter(|&r| self.model.classes[r].is_active()).collect();
        let has_all = |point: Model| classes.iter().all(|&r| point.classes[r].is_active());
        let present = self.grid.present;
        first_that(1, present, |index| self.point(index).is_ok_and(has_all)).unwrap_or(present)
    }

    /// The nearest index on the way from `start` to `end` whose verdict differs from that at `start`.
    fn find_change(&mut self, start: u64, end: u64) -> Result<Option<u64>> {
        loop {
            let (same, other) = self.known_change(start, end);
            let next = match other {
                Some(other) if !self.are_neighbours(same, other) => round_midpoint(same, other),
                None if same > end => (same / 2).max(end),
                None if same < end && self.solves_each_count_after(same) => same + 1,
                None if same < end && !self.has_levelled_off(same) => {
                    let saturated = self.grid.saturated.filter(|&index| index > same);
                    (2 * same).min(saturated.unwrap_or(end)).min(end)
                }
                _ => {
                    self.solve_between(start, same, true)?;
                    if self.known_change(start, end).1 == other {
                        return Ok(other);
                    }
                    continue;
                }
            };
            self.meets(next)?;
        }
    }

    /// Among the trials from `start` to `end`: the last with the verdict of `start`, and the one after it.
    fn known_change(&self, start: u64, end: u64) -> (u64, Option<u64>) {
        let mut indices: Vec<u64> =
            self.trials.range(start.min(end)..=start.max(end)).map(|(&at, _)| at).collect();
        if start > end {
            indices.reverse();
        }
        let same =
            indices.iter().take_while(|at| self.trials[at].meets() == self.trials[&start].meets()).count();
        (indices[same - 1], indices.get(same).copied())
    }

    /// A simulation tells loads apart only to its precision.
    fn are_neighbours(&self, a: u64, b: u64) -> bool {
        let is_noisy = self.vary.parameter.is_load() && self.is_simulated();
        let resolution = if is_noisy { self.judge.options.precision * a.min(b) as f64 } else { 0.0 };
        a.abs_diff(b) as f64 <= resolution.max(1.0)
    }

    /// Where the values past a simulated answer are too close to tell, looks for a nearer one that surely misses.
    fn narrow_doubt(&mut self) -> Result<()> {
        while let Some(best) = self.best().filter(|_| self.is_simulated()) {
            let past = self.past_best();
            let ties = past.iter().take_while(|(_, trial)| trial.verdict() == Verdict::TooClose).count();
            if ties == 0 || ties == past.len() {
                break;
            }
            let (tie, miss) = (past[ties - 1].0, past[ties].0);
            if self.are_neighbours(tie, miss) || tie.abs_diff(miss) <= 2 * best.abs_diff(tie) {
                break;
            }
            self.meets(round_midpoint(tie, miss))?;
        }
        Ok(())
    }

    /// Whether the last doubling changed no limited measure. Those can be flat at light load too, so the
    /// throughput must have levelled off with them, unless nothing can hold it back.
    fn has_levelled_off(&self, index: u64) -> bool {
        let Some(before) = self.trials.get(&(index / 2)).filter(|_| index >= FIRST_LEVEL) else {
            return false;
        };
        let (before, after) = match (&before.solution, &self.trials[&index].solution) {
            (Ok(before), Ok(after)) => (before, after),
            (Err(before), Err(after)) => {
                let full = after.saturation.map(|saturation| saturation.resource);
                return before.saturation == after.saturation && full != self.vary.resource();
            }
            _ => return false,
        };
        let error = 1e-9 + before.relative_error.unwrap_or(0.0) + after.relative_error.unwrap_or(0.0);
        let is_same =
            |a: Sampled, b: Sampled| (a.value - b.value).abs() <= error * b.value + a.margin + b.margin;
        let throughputs = (0..self.model.classes.len())
            .map(|r| Measure { class: Some(r), ..Measure::new(Quantity::Throughput) });
        let is_delay = |at: &Station| at.is_delay() && at.capacity.is_none();
        let can_fill = !self.model.pools.is_empty() || !self.model.stations.iter().all(is_delay);
        let growing = throughputs
            .filter(|_| can_fill)
            .filter(|own| self.vary.class.is_none_or(|r| own.class == Some(r)));
        self.judge.limits.iter().map(|limit| limit.measure).chain(growing).all(|measure| {
            let figures = measure.sampled(self.model, before).zip(measure.sampled(self.model, after));
            figures.is_none_or(|(before, after)| is_same(before, after))
        })
    }

    fn meets(&mut self, index: u64) -> Result<bool> {
        if !self.trials.contains_key(&index) {
            self.trials.insert(index, self.judge.trial(&self.point(index)?)?);
        }
        Ok(self.trials[&index].meets())
    }
}

/// An index near the middle with few digits, since the search may end at it.
fn round_midpoint(a: u64, b: u64) -> u64 {
    let unit = 10u64.pow((a.abs_diff(b) / 4).max(1).ilog10());
    (a.midpoint(b) + unit / 2) / unit * unit
}

/// The first number from `low` to `high` for which something holds that goes on holding from there.
pub(crate) fn first_that(mut low: u64, mut high: u64, holds: impl Fn(u64) -> bool) -> Option<u64> {
    if holds(low) {
        return Some(low);
    }
    if !holds(high) {
        return None;
    }
    while high - low > 1 {
        let middle = low.midpoint(high);
        if holds(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    Some(high)
}
