//! Whether a value that was tried meets the target.

use super::{GoalTrial, Search};
use crate::study::whatif::{Ceiling, Verdict, settle};
use crate::{Error, Model, Parameter, Result, Solution};

impl Search<'_> {
    fn is_near_tie(&self, ceiling: Ceiling, solution: &Solution) -> bool {
        match ceiling.measure.margin(self.model, solution) {
            Some(margin) => ceiling
                .measure
                .of(self.model, solution)
                .is_some_and(|found| (found - ceiling.target).abs() < margin),
            None => ceiling.verdict(self.model, solution) == Verdict::TooClose,
        }
    }

    /// With as many digits as the verdict needs, as far as time allows.
    fn settled(&mut self, value: u64, point: &Model, mut solution: Solution) -> Result<Solution> {
        let ceiling = Ceiling { measure: self.goal.measure, target: self.goal.target };
        if solution.margins.is_none() {
            let options = self.options.clone();
            let monitor = self.monitor;
            // A measure that levels off at the target ties at every value, so no one tie gets much of the time.
            let mut afford =
                |seconds: f64| seconds < 0.2 * (self.goal.patience - self.spent) && self.afford(seconds);
            solution = settle(&[ceiling], point, solution, &options, monitor, &mut afford)?;
        }
        if self.is_near_tie(ceiling, &solution) {
            self.ties.push(value);
        }
        Ok(solution)
    }

    pub(super) fn record(&mut self, value: u64, solution: Result<Solution>) -> Result<()> {
        let point = self.point(value)?;
        let missed = self.missed(value);
        let trial = match solution {
            Ok(solution) => {
                let solution = self.settled(value, &point, solution)?;
                self.judge(value, &solution)?
            }
            Err(error) if error.saturation.is_some() => {
                if self.is_simulated(&point) {
                    self.troubles.push((value, error.message));
                }
                missed
            }
            Err(error) => return Err(error),
        };
        let at = self.trials.partition_point(|trial| trial.value < value);
        self.trials.insert(at, trial);
        Ok(())
    }

    fn judge(&mut self, value: u64, solution: &Solution) -> Result<GoalTrial> {
        self.accuracy = self.accuracy.max(Some(solution.least_accuracy()));
        self.digits = self.digits.min(solution.digits().filter(|_| solution.margins.is_none()));
        if self.lacks_times(solution) {
            self.troubles.push((value, "too few requests were completed to be timed".into()));
            return Ok(self.missed(value));
        }
        if solution.stats.settled == Some(false) {
            self.troubles
                .push((value, "the simulation had not settled, so its margin may be too small".into()));
        }
        let measure = self.goal.measure.of(self.model, solution);
        // A class with a small share of the total gets its first job only after a while.
        let is_joining = |r: usize| {
            self.goal.vary.parameter == Parameter::TotalPopulation
                && self.model.classes[r].population > Some(0)
        };
        if measure.is_none() && !self.goal.measure.class.is_some_and(is_joining) {
            let words = self.goal.measure.words(self.model);
            return Err(Error::invalid(format!("{words} has no value in this model")));
        }
        let margin = self.goal.measure.margin(self.model, solution);
        let meets = measure.is_none_or(|measure| measure <= self.goal.target);
        Ok(GoalTrial { measure, margin, meets, ..self.missed(value) })
    }

    fn missed(&self, value: u64) -> GoalTrial {
        GoalTrial {
            value,
            amount: self.ladder.value(value).to_f64(),
            measure: None,
            margin: None,
            meets: false,
        }
    }
}
