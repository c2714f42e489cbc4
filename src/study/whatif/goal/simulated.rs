//! How goal seek simulates one value: a short run first, and longer ones only while the verdict is open.
//!
//! Most values of a search are far from the target, where a rough figure decides. With the defaults, the
//! runs go to 10%, 3% and 1%, and take at most 2, 20 and 200 million visits.

use super::{Goal, LARGEST, Search};
use crate::simulation::{FEWEST_VISITS, ROUGHEST_PRECISION};
use crate::study::whatif::measure::has_jobs;
use crate::study::whatif::present_value;
use crate::{ErrorKind, Method, Model, Options, Result, Solution};

/// A short run decides only if the target is this many of its margins away. A search looks many times,
/// and one wrong verdict would send it astray.
const CLEAR_MARGINS: f64 = 2.0;

impl Search<'_> {
    /// A simulated search starts from the model's own value: a class of a few users is rare, and slow to time.
    /// Any other search for a rate starts where a station saturates.
    pub(super) fn first_value(&self) -> u64 {
        let present = present_value(self.model, &self.goal.vary).filter(|_| self.is_simulated(self.model));
        present.map(|value| self.ladder.rung(value)).or(self.ladder.saturated).unwrap_or(1).clamp(1, LARGEST)
    }

    pub(super) fn is_simulated(&self, point: &Model) -> bool {
        let is_needed = || self.options.method.is_policy() && point.check_product_form().is_err();
        let is_asked = self.options.percentiles || self.options.method == Method::Simulation;
        (is_asked || is_needed()) && point.validate().is_ok()
    }

    /// Between two simulated ties, only noise would decide.
    pub(super) fn are_beyond_telling(&self, low: u64, high: u64) -> bool {
        self.has_simulated && self.ties.contains(&low) && self.ties.contains(&high)
    }

    /// The closest look that the verdict needs and the patience allows, if any.
    pub(super) fn simulate(&mut self, point: &Model) -> Result<Option<Result<Solution>>> {
        self.has_simulated = true;
        let mut closest = None;
        for options in looks(&self.options, self.goal.measure.needs_percentiles()) {
            let Some(solution) = self.solve_if_affordable(point, &options)? else { break };
            let is_decided = match &solution {
                Ok(solution) => self.is_clear(solution),
                // A short run may have been too short to measure anything.
                Err(error) => error.kind != ErrorKind::Refused,
            };
            closest = Some(solution);
            if is_decided {
                break;
            }
        }
        Ok(closest)
    }

    /// Whether a longer simulation would give the same verdict. Before it has settled, a queue may still grow.
    fn is_clear(&self, solution: &Solution) -> bool {
        let Goal { measure, target, .. } = self.goal;
        let Some(found) = measure.of(self.model, solution) else { return !self.lacks_times(solution) };
        let doubt = CLEAR_MARGINS * measure.margin(self.model, solution).unwrap_or(0.0);
        found - doubt > *target || (found + doubt < *target && solution.stats.settled == Some(true))
    }

    /// Whether a simulation has no measure although there are jobs to measure: they are starved, or too few.
    pub(super) fn lacks_times(&self, solution: &Solution) -> bool {
        let measure = self.goal.measure;
        let mut classes = measure.class.map_or(0..self.model.classes.len(), |r| r..r + 1);
        solution.margins.is_some()
            && measure.quantity.is_time()
            && measure.of(self.model, solution).is_none()
            && classes.any(|r| has_jobs(solution, r))
    }
}

/// Ever closer looks at one value. The last is what `options` ask for.
fn looks(options: &Options, is_for_percentiles: bool) -> [Options; 3] {
    // Exact means beside a percentile would take time, and go unused.
    let method =
        if is_for_percentiles && options.method.is_policy() { Method::Simulation } else { options.method };
    [100, 10, 1].map(|saving: u32| {
        let precision = options.precision * f64::from(saving).sqrt();
        let max_visits = options.max_visits / u64::from(saving);
        Options {
            method,
            precision: precision.min(ROUGHEST_PRECISION).max(options.precision),
            max_visits: max_visits.max(FEWEST_VISITS).min(options.max_visits),
            ..options.clone()
        }
    })
}
