//! Whether a solution keeps under its limits, given its error.

use super::points::survivable;
use super::{Measure, Quantity};
use crate::{Method, Model, Monitor, Options, Result, Solution};

/// A sum of exact figures has been rounded a few times.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A measure, and the most that it may be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ceiling {
    pub measure: Measure,
    pub target: f64,
}

/// The worst comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Meets,
    /// The error leaves it open.
    TooClose,
    Misses,
}

impl Ceiling {
    /// The measure over the target, if it has a value.
    pub fn strain(&self, model: &Model, solution: &Solution) -> Option<f64> {
        Some(self.measure.of(model, solution)? / self.target)
    }

    /// By the figure alone. A measure without a value is under any ceiling.
    pub fn seems_met(&self, model: &Model, solution: &Solution) -> bool {
        self.strain(model, solution).is_none_or(|strain| strain <= 1.0 + ROUNDING)
    }

    /// A result with no bound on its error is taken at its word.
    pub fn verdict(&self, model: &Model, solution: &Solution) -> Verdict {
        // A response time is a ratio of two figures, and a variance a difference.
        let doubt = if self.is_given(model) { 0.0 } else { 4.0 * solution.relative_error.unwrap_or(0.0) };
        match self.strain(model, solution) {
            Some(strain) if (strain - 1.0).abs() < doubt => Verdict::TooClose,
            _ if self.seems_met(model, solution) => Verdict::Meets,
            _ => Verdict::Misses,
        }
    }

    /// The utilization of a station that only open classes visit follows from the model alone.
    fn is_given(&self, model: &Model) -> bool {
        let Measure { quantity: Quantity::Utilization, station: Some(k), .. } = self.measure else {
            return false;
        };
        let is_absent = |r: usize| model.stations[k].service_time(r).to_f64() == 0.0;
        (0..model.classes.len()).all(|r| model.classes[r].arrival_rate.is_some() || is_absent(r))
    }
}

pub(crate) fn verdict(ceilings: &[Ceiling], model: &Model, solution: &Solution) -> Verdict {
    ceilings.iter().map(|ceiling| ceiling.verdict(model, solution)).max().unwrap_or(Verdict::Meets)
}

/// Under `quick`, a near tie is solved again with more digits, and at last exactly. `afford` is asked before
/// each solve, with its estimate in seconds.
pub(crate) fn settle(
    ceilings: &[Ceiling],
    model: &Model,
    mut solution: Solution,
    options: &Options,
    monitor: &dyn Monitor,
    afford: &mut dyn FnMut(f64) -> bool,
) -> Result<Solution> {
    for digits in [6, 8, 11, Options::MOST_DIGITS] {
        if options.method != Method::Quick || verdict(ceilings, model, &solution) != Verdict::TooClose {
            break;
        }
        let options = Options { digits, ..options.clone() };
        let seconds = || crate::estimate(model, &options).map_or(f64::INFINITY, |estimate| estimate.seconds);
        if solution.digits() < Some(digits) && afford(seconds()) {
            let closer = survivable(crate::solve_with(model, &options, monitor))?.ok();
            solution = closer.filter(|closer| closer.digits() >= solution.digits()).unwrap_or(solution);
        }
    }
    Ok(solution)
}
