//! Which values goal seek tries.

use super::{LARGEST, Outcome, Search};
use crate::study::whatif::{Measure, Quantity, estimate, sweep};
use crate::{Method, Number, Result, Sampled, Solution, Sweep};

/// A measure and a throughput, each with its error.
#[derive(Clone, Copy)]
struct Level {
    measure: Sampled,
    throughput: Sampled,
}

impl Level {
    fn is_same_as(self, other: Self) -> bool {
        let is_same =
            |a: Sampled, b: Sampled| (a.value - b.value).abs() <= 1e-9 * b.value + a.margin + b.margin;
        is_same(self.measure, other.measure) && is_same(self.throughput, other.throughput)
    }
}

impl Search<'_> {
    /// Doubles until the verdict turns, and then halves the gap.
    pub(super) fn bracket(&mut self) -> Result<Outcome> {
        let first = self.first_value();
        let mut earlier: Option<Level> = None;
        let mut is_level = false;
        loop {
            let value = match (self.last_before_turn().unwrap_or(0), self.first_turn()) {
                (0, Some(1)) if !self.adds_servers() => return Ok(Outcome::Unreachable),
                (low, Some(high)) if high == low + 1 || self.are_beyond_telling(low, high) => {
                    return Ok(Outcome::Found);
                }
                (low, Some(high)) if self.raises_rate() => round_midpoint(low, high),
                (low, Some(high)) => low.midpoint(high),
                (low, None) if is_level || low == LARGEST => {
                    return Ok(if self.adds_servers() { Outcome::Unreachable } else { Outcome::Unlimited });
                }
                (0, None) => first,
                (low, None) => (2 * low).min(LARGEST),
            };
            let point = self.point(value)?;
            let solution = if self.is_simulated(&point) {
                self.simulate(&point)?
            } else {
                self.solve_if_affordable(&point, &self.options.clone())?
            };
            let Some(solution) = solution else { return Ok(Outcome::Unfinished) };
            let level = solution.as_ref().ok().and_then(|solution| self.level(solution));
            is_level =
                value >= 64 && earlier.zip(level).is_some_and(|(earlier, now)| earlier.is_same_as(now));
            earlier = level;
            self.record(value, solution)?;
        }
    }

    /// A measure can be flat at light load too, so the throughput must have levelled off with it.
    fn level(&self, solution: &Solution) -> Option<Level> {
        let sampled = |measure: Measure| {
            let margin = measure.margin(self.model, solution).unwrap_or(0.0);
            Some(Sampled { value: measure.of(self.model, solution)?, margin })
        };
        let throughput = Measure { class: self.goal.vary.class, ..Measure::new(Quantity::Throughput) };
        Some(Level { measure: sampled(self.goal.measure)?, throughput: sampled(throughput)? })
    }

    /// Solves every value below the turn, or below the last one tried. False if that would take too long.
    pub(super) fn fill_in(&mut self) -> Result<bool> {
        if self.raises_rate() {
            return Ok(false);
        }
        let untried = (1..self.last_before_turn().unwrap_or(0))
            .filter(|value| self.trials.binary_search_by_key(value, |trial| trial.value).is_err());
        let values: Vec<Number> = untried.take(Sweep::MOST_POINTS + 1).map(Number::from).collect();
        let rest = Sweep { values, ..self.goal.vary.clone() };
        if rest.values.len() > Sweep::MOST_POINTS || (self.has_simulated && !rest.values.is_empty()) {
            return Ok(false);
        }
        let seconds = estimate(self.model, &rest, &self.options)?.seconds;
        // Whoever asks for `quick` would rather have the answer now, with a note.
        let is_slow = self.options.method == Method::Quick && seconds > 0.2 * self.goal.patience;
        if is_slow || !self.afford(seconds) {
            return Ok(false);
        }
        let mut recorded = Ok(());
        sweep(self.model, &rest, &self.options.clone(), self.monitor, &mut |point| {
            if recorded.is_ok() {
                recorded = point.value.count().and_then(|value| self.record(value, point.solution));
            }
        })?;
        recorded.map(|()| true)
    }

    /// With one closed class, and speeds that grow ever more slowly, every user adds to every queue and
    /// utilization, and every server takes from the response time. Among open classes alone, so does every arrival.
    pub(super) fn is_monotone(&self) -> bool {
        let Measure { quantity, class, station } = self.goal.measure;
        let steady = match quantity {
            _ if quantity.is_time() => !self.adds_servers() || station.is_none(),
            Quantity::Utilization | Quantity::QueueLength | Quantity::Throughput => !self.adds_servers(),
            _ => false,
        };
        // More of a quick class can lower the mean time of all.
        let shifts_mix = quantity.is_time() && class.is_none() && self.goal.vary.class.is_some();
        let is_open = self.model.classes.iter().all(|class| class.arrival_rate.is_some());
        let is_simple = self.model.classes.len() == 1 || (self.raises_rate() && is_open && !shifts_mix);
        steady && is_simple && self.model.stations.iter().all(|at| at.speeds.is_none())
    }
}

/// A rung near the middle with few digits, since a simulated search may end at it.
fn round_midpoint(low: u64, high: u64) -> u64 {
    let unit = 10u64.pow(((high - low) / 4).max(1).ilog10());
    (low.midpoint(high) + unit / 2) / unit * unit
}
