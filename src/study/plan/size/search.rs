//! The search for the cheapest choice: a good one first, then branch and bound over all cheaper ones.

use super::bounds::SLACK;
use super::guess::LAST_LEVEL;
use super::items::UNLIMITED;
use super::region::{Pruner, Region};
use super::trials::{Monotonicity, Trials};
use crate::Result;
use crate::study::whatif::search::first_that;

/// The level of the first guess that is solved.
const FIRST_LEVEL: u64 = 4;
/// Without bounds, branch and bound could go on for long and gain little. It gets this many simulations for each
/// second of patience.
const SIMULATIONS_PER_SECOND: f64 = 3.0;

pub(super) struct Search<'a> {
    pub pruner: Pruner,
    pub trials: Trials<'a>,
    /// All choices that differ in any figure.
    pub whole: Region,
    /// Any two costs differ by a multiple of this.
    pub price_step: f64,
    /// The highest that is allowed.
    pub utilization: f64,
    /// The cheapest choice that is known to meet the limits.
    pub best: Option<Vec<u64>>,
}

impl Search<'_> {
    /// Whether every cheaper choice was dealt with.
    pub fn run(&mut self) -> Result<bool> {
        let Some(possible) = self.pruner.narrow(self.whole.clone(), f64::INFINITY) else { return Ok(true) };
        self.whole = possible;
        if !self.is_simulated() {
            self.best = self.guaranteed_guess();
        } else if self.is_too_small(&self.whole.clone())? {
            return Ok(true);
        }
        self.try_guesses()?;
        if let Some(best) = self.best.clone() {
            self.trim(best, None)?;
        }
        self.exchange()?;
        self.branch_and_bound()
    }

    /// The most that a cheaper choice can cost.
    pub fn budget(&self) -> f64 {
        // A little under a step, so that rounding does not decide. A step that is lost in the rounding is widened.
        let below = |cost: f64| cost - (0.999 * self.price_step).max(SLACK * cost);
        self.best.as_ref().map_or(f64::INFINITY, |best| below(self.pruner.cost(best)))
    }

    fn is_simulated(&self) -> bool {
        self.trials.monotonicity == Monotonicity::Assumed
    }

    /// An answer for the case that not one solve ends in time.
    fn guaranteed_guess(&self) -> Option<Vec<u64>> {
        let bounds = self.pruner.bounds.as_ref()?;
        let mut counts = self.guess(first_that(0, LAST_LEVEL, |level| bounds.guarantee(&self.guess(level)))?);
        for q in 0..counts.len() {
            let is_enough = |count| bounds.guarantee(&[&counts[..q], &[count], &counts[q + 1..]].concat());
            counts[q] = first_that(self.whole.least[q], counts[q], is_enough)?;
        }
        Some(counts)
    }

    /// Finds the lowest level whose guess meets the limits, by doubling and bisection.
    fn try_guesses(&mut self) -> Result<()> {
        let (mut low, mut high) = (0, FIRST_LEVEL);
        while !self.try_guess(high)? {
            if high == LAST_LEVEL {
                return Ok(());
            }
            (low, high) = (high + 1, 2 * high);
        }
        while low < high {
            let middle = low.midpoint(high);
            if self.try_guess(middle)? {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        Ok(())
    }

    fn try_guess(&mut self, level: u64) -> Result<bool> {
        let mut counts = self.guess(level);
        // A guess has room for all users at once. Under a loose limit that is far too much, and slow to solve.
        if !self.is_simulated() {
            for (count, least) in counts.iter_mut().zip(&self.whole.least) {
                *count = (*count).min(least << level.min(32));
            }
        }
        self.consider(&counts)
    }

    /// Whether a choice meets the limits. It is kept if it is the cheapest so far.
    fn consider(&mut self, counts: &[u64]) -> Result<bool> {
        self.trials.judge.deadline.check()?;
        let meets = self.pruner.narrow(Region::of_one(counts), f64::INFINITY).is_some()
            && self.trials.meets(counts)?;
        if meets && self.pruner.cost(counts) <= self.budget() {
            self.best = Some(counts.to_vec());
        }
        Ok(meets)
    }

    /// Lowers the counts for as long as the limits are met, the dearest item first, and never the `kept` one.
    fn trim(&mut self, mut counts: Vec<u64>, kept: Option<usize>) -> Result<()> {
        let mut order: Vec<usize> = (0..counts.len()).filter(|&q| Some(q) != kept).collect();
        order.sort_by(|&a, &b| self.pruner.prices[b].total_cmp(&self.pruner.prices[a]));
        for q in order {
            let mut stride = 1;
            while stride > 0 && counts[q] > self.whole.least[q] {
                let mut fewer = counts.clone();
                fewer[q] = counts[q].saturating_sub(stride).max(self.whole.least[q]);
                if self.consider(&fewer)? {
                    counts = fewer;
                    stride *= 2;
                } else {
                    stride /= 2;
                }
            }
        }
        Ok(())
    }

    /// Adds one to each item in turn and trims the others, until a whole round has found nothing cheaper.
    fn exchange(&mut self) -> Result<()> {
        let mut fruitless = 0;
        for q in (0..self.whole.least.len()).cycle() {
            let Some(before) = self.best.clone().filter(|best| fruitless < best.len()) else { break };
            if before[q] < self.whole.most[q] {
                let mut more = before.clone();
                more[q] += 1;
                self.trim(more, Some(q))?;
            }
            fruitless = if self.best == Some(before) { fruitless + 1 } else { 0 };
        }
        Ok(())
    }

    fn branch_and_bound(&mut self) -> Result<bool> {
        let deadline = &self.trials.judge.deadline;
        let most_trials = self.trials.verdicts.len() as f64 + SIMULATIONS_PER_SECOND * deadline.patience;
        let mut open = vec![self.whole.clone()];
        while let Some(region) = open.pop() {
            let Some(region) = self.pruner.narrow(region, self.budget()) else { continue };
            deadline.check()?;
            if self.is_simulated() && self.trials.verdicts.len() as f64 > most_trials {
                return Ok(false);
            }
            if region.least == region.most {
                self.consider(&region.least)?;
            } else if !self.is_too_small(&region)? {
                open.extend(self.split(region));
            }
        }
        Ok(true)
    }

    /// Whether the largest choice of a region fails, and so rules out the rest.
    fn is_too_small(&mut self, region: &Region) -> Result<bool> {
        if self.open_throttle(region).is_some() {
            return Ok(false);
        }
        let mut counts = region.most.clone();
        for (count, item) in counts.iter_mut().zip(self.trials.items) {
            // That is quicker to simulate, and can only do better.
            if self.is_simulated() && *count > item.ample() && !item.may_throttle {
                *count = UNLIMITED;
            }
        }
        self.trials.is_too_small(&counts)
    }

    /// In a simulated search, an item that may throttle and still has a range. Each of its counts must be tried.
    fn open_throttle(&self, region: &Region) -> Option<usize> {
        let is_open = |&q: &usize| self.trials.items[q].may_throttle && region.least[q] < region.most[q];
        (0..region.least.len()).find(is_open).filter(|_| self.is_simulated())
    }

    /// Cuts one item's range near its lower end, where the waits change most. The likelier part comes last.
    fn split(&self, region: Region) -> [Region; 2] {
        // A long wait loosens the bounds of all other queues. Without bounds, a dear item frees the most budget.
        let urgency: Vec<f64> = match &self.pruner.bounds {
            Some(bounds) => bounds.at_or_above(&region.least).iter().map(|queue| queue.most_wait).collect(),
            None => self.pruner.prices.clone(),
        };
        let wide = (0..urgency.len()).filter(|&q| region.least[q] < region.most[q]);
        let most_urgent = wide.max_by(|&a, &b| urgency[a].total_cmp(&urgency[b]));
        let q = self.open_throttle(&region).or(most_urgent).expect("the region has several choices");
        let cut = region.least[q] + (region.most[q] - region.least[q]) / 4;
        let mut lower = region.clone();
        let mut upper = region;
        lower.most[q] = cut;
        upper.least[q] = cut + 1;
        if self.best.as_ref().is_none_or(|best| best[q] <= cut) { [upper, lower] } else { [lower, upper] }
    }
}
