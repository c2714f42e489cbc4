//! Whether a solution keeps a measure under its limit. This is the one rule for ties, in every search.
//!
//! A figure that equals its limit meets it. One whose error reaches across the limit does not: it is too close
//! to tell, and the safer choice is taken.

use crate::study::whatif::{Measure, Quantity};
use crate::{Error, Model, Result, Sampled, Solution};

/// A sum of exact figures has been rounded a few times.
const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// The error of a solution is that of its throughputs and queue lengths. A time is a ratio of two of those, and
/// a variance a difference.
const ERROR_FACTOR: f64 = 4.0;
/// Waits, losses and slow requests come in bursts, so they are simulated to this many times the `precision`.
const BURST_FACTOR: f64 = 5.0;

/// A measure, and the most that it may be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    pub measure: Measure,
    pub most: f64,
    /// Whether it is on a station only for as long as that can queue. Sizing tries infinite servers.
    pub only_if_queueing: bool,
}

/// The worst comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Meets,
    TooClose,
    Misses,
}

impl Limit {
    pub fn new(measure: Measure, most: f64) -> Result<Self> {
        // Most requests may well not wait at all.
        let may_be_zero = measure.quantity == Quantity::Wait && measure.percent().is_some();
        if most.is_finite() && (most > 0.0 || (may_be_zero && most == 0.0)) {
            return Ok(Self { measure, most, only_if_queueing: false });
        }
        Err(Error::invalid("must be above zero"))
    }

    /// A simulated figure is taken to be within this many of its `margins`. A result that states no error is
    /// taken at its word.
    pub fn verdict(&self, model: &Model, solution: &Solution, margins: f64) -> Verdict {
        let Some(Sampled { value, margin }) = self.ratio(model, solution) else {
            return if self.measure.is_untimed(model, solution) { Verdict::Misses } else { Verdict::Meets };
        };
        let error = margins * margin + self.analytic_error(model, solution, value);
        // The lower end is a ratio, value / (1 + error / value), so that 100 ± 100 is still far above 1.
        if value + error <= 1.0 + ROUNDING {
            Verdict::Meets
        } else if value / (1.0 + error / value) > 1.0 + ROUNDING {
            Verdict::Misses
        } else {
            Verdict::TooClose
        }
    }

    /// Whether a simulation has the figure to this relative `precision`, however close to the limit it is.
    pub fn is_precise(&self, model: &Model, solution: &Solution, precision: f64) -> bool {
        let is_bursty = self.measure.percent().is_some()
            || matches!(self.measure.quantity, Quantity::Loss | Quantity::Wait);
        let allowed = if is_bursty { BURST_FACTOR * precision } else { precision };
        // As in any simulation, a percentile's time needs only twice the precision. That can come sooner.
        let time = self.measure.percent().and_then(|_| self.measure.sampled(model, solution));
        time.is_some_and(|time| time.margin < 2.0 * precision * self.most)
            || self.ratio(model, solution).is_some_and(|ratio| ratio.margin <= allowed)
    }

    /// The figure over its limit, with its simulated margin.
    ///
    /// A 95th percentile is within a time exactly if at most 5% of the requests take longer. So a percentile is
    /// judged by that share, whose margin stays small even when the queues are long.
    pub fn ratio(&self, model: &Model, solution: &Solution) -> Option<Sampled> {
        if self.only_if_queueing && !self.measure.is_share(model) {
            return None;
        }
        let (figure, most) = match self.measure.percent() {
            Some(percent) => (self.measure.share_beyond(self.most, model, solution)?, 1.0 - percent / 100.0),
            None => (self.measure.sampled(model, solution)?, self.most),
        };
        let margin = if self.is_given(model, solution) { 0.0 } else { figure.margin };
        Some(Sampled { value: figure.value / most, margin: margin / most })
    }

    fn analytic_error(&self, model: &Model, solution: &Solution, ratio: f64) -> f64 {
        if self.measure.percent().is_some() || self.is_given(model, solution) {
            return 0.0;
        }
        let relative_error = ERROR_FACTOR * solution.relative_error.unwrap_or(0.0);
        if self.measure.quantity == Quantity::Wait {
            // A wait is a response time less the demand, and has the error of the whole.
            let whole = Measure { quantity: Quantity::ResponseTime, ..self.measure };
            relative_error * whole.of(model, solution).unwrap_or(0.0) / self.most
        } else if self.measure.is_share(model) {
            // No error makes a station more than fully busy.
            (relative_error * ratio).min(1.0 / self.most - ratio).max(0.0)
        } else {
            relative_error * ratio
        }
    }

    /// The utilization of a station that only open classes visit follows from the model, unless they are lost.
    pub fn is_given(&self, model: &Model, solution: &Solution) -> bool {
        let Measure { quantity: Quantity::Utilization, station, .. } = self.measure else { return false };
        let mut stations = station.map_or(0..model.stations.len(), |k| k..k + 1);
        let is_known = |k: usize, r: usize| {
            let is_lost = solution.loss.as_ref().is_some_and(|loss| loss[r] > 0.0);
            let is_absent = model.stations[k].service_time(r).to_f64() == 0.0;
            is_absent || (model.classes[r].arrival_rate.is_some() && !is_lost)
        };
        stations.all(|k| (0..model.classes.len()).all(|r| is_known(k, r)))
    }
}
