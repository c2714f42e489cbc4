//! Solving the values that doubling and bisection stepped over.

use super::monotone::holds_back;
use super::{Judge, Search};
use crate::study::whatif::{estimate, sweep};
use crate::{Result, Sweep};

/// The values that were stepped over are all solved if that takes less than this part of the patience.
const SHARE_FOR_ALL: f64 = 0.1;
/// Otherwise a sample of them is: as many as take this part, within these numbers.
const SHARE_FOR_SAMPLE: f64 = 0.02;
const SMALLEST_SAMPLE: usize = 16;
const LARGEST_SAMPLE: usize = 256;
/// A sample also has every count below this, since those are quick to solve and one job can change the verdict.
const FEW: u64 = 32;

impl Search<'_> {
    /// Solves the values between two indices that were stepped over, if they could have another verdict.
    pub(super) fn solve_between(&mut self, a: u64, b: u64, may_sample: bool) -> Result<()> {
        let (low, high) = (a.min(b), a.max(b));
        if self.is_monotone || high - low < 2 {
            return Ok(());
        }
        if self.is_simulated() {
            // Simulations are too slow for this, except where the best value is often a small one.
            if may_sample && (holds_back(self.vary) || self.model.has_falling_speeds()) {
                for index in self.untried(low, high, SMALLEST_SAMPLE) {
                    self.meets(index)?;
                }
            }
            return Ok(());
        }
        let indices = match self.all_if_quick(low, high)? {
            Some(all) => all,
            None if may_sample => self.sample(low, high)?,
            None => return Ok(()),
        };
        let mut solutions = Vec::new();
        let Judge { options, deadline, .. } = &self.judge;
        sweep(self.model, &self.sweep_of(&indices), options, deadline, &mut |at| {
            solutions.push(at.solution);
        })?;
        for (index, solution) in indices.into_iter().zip(solutions) {
            self.trials.insert(index, self.judge.conclude(&self.point(index)?, solution)?);
        }
        Ok(())
    }

    /// The small counts are solved on the way up, so that a search that runs out of time has not stepped over them.
    pub(super) fn solves_each_count_after(&self, index: u64) -> bool {
        index < FEW && self.vary.parameter.counts() && !self.is_monotone && !self.is_simulated()
    }

    fn all_if_quick(&self, low: u64, high: u64) -> Result<Option<Vec<u64>>> {
        if high - low > Sweep::MOST_POINTS as u64 {
            return Ok(None);
        }
        let all = self.untried(low, high, Sweep::MOST_POINTS);
        Ok((self.seconds(&all)? <= SHARE_FOR_ALL * self.judge.deadline.patience).then_some(all))
    }

    fn sample(&self, low: u64, high: u64) -> Result<Vec<u64>> {
        let largest = self.untried(low, high, LARGEST_SAMPLE);
        let affordable =
            SHARE_FOR_SAMPLE * self.judge.deadline.patience / self.seconds(&largest)? * largest.len() as f64;
        let mut sample =
            self.untried(low, high, (affordable as usize).clamp(SMALLEST_SAMPLE, LARGEST_SAMPLE));
        if self.vary.parameter.counts() {
            sample.retain(|&index| index >= FEW);
            sample.splice(..0, (low + 1..high.min(FEW)).filter(|index| !self.trials.contains_key(index)));
        }
        Ok(sample)
    }

    /// At most `most` untried indices between `low` and `high`. They are spread by equal ratios if they are
    /// counts, which a few more change most while they are small, and else by equal differences.
    fn untried(&self, low: u64, high: u64, most: usize) -> Vec<u64> {
        let mut indices = Vec::new();
        let mut index = low;
        for left in (1..=most).rev() {
            let part = 1.0 / (left + 1) as f64;
            let next = match self.vary.parameter.counts() {
                _ if high - index <= left as u64 + 1 => 0.0,
                true => index as f64 * (high as f64 / index.max(1) as f64).powf(part),
                false => index as f64 + (high - index) as f64 * part,
            };
            index = (next as u64).max(index + 1);
            if index == high {
                break;
            }
            indices.push(index);
        }
        indices.retain(|index| !self.trials.contains_key(index));
        indices
    }

    fn seconds(&self, indices: &[u64]) -> Result<f64> {
        Ok(estimate(self.model, &self.sweep_of(indices), &self.judge.options)?.seconds)
    }

    fn sweep_of(&self, indices: &[u64]) -> Sweep {
        Sweep { values: indices.iter().map(|&index| self.grid.value(index)).collect(), ..self.vary.clone() }
    }
}
