//! What the page solves while the answer that was asked for is on its way.

use super::{Estimate, PLATFORM_FACTOR, estimate, solve_with};
use crate::{Method, Model, Monitor, Options, Result, Solution};
use serde::Serialize;

/// Nobody notices a shorter wait.
const BLINK_SECONDS: f64 = 0.06;
/// The first solve gives up after this, for fewer digits or a preview.
const AT_ONCE_SECONDS: f64 = 0.3;
/// No first answer takes longer, and a shorter wait gets no preview.
const SOON_SECONDS: f64 = 2.5;
/// An answer for the meantime must be this many times quicker than the one that follows it.
const LEAD: f64 = 4.0;
const DIGITS_FOR_THE_MEANTIME: [u32; 3] = [8, 6, 4];

/// One solve, and what it is expected to take.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Stage {
    pub options: Options,
    pub cost: Estimate,
}

impl Stage {
    /// Mean power takes the distributions, so a model with power gets them too when they come cheap.
    pub fn new(model: &Model, options: Options) -> Result<Self> {
        let costed = |options: Options| Ok(Self { cost: estimate(model, &options)?, options });
        let means: Self = costed(options)?;
        if model.stations.iter().all(|station| station.power.is_none()) {
            return Ok(means);
        }
        let is_cheap =
            |all: &Self| all.cost.accuracy == means.cost.accuracy && all.cost.seconds < 2.0 * AT_ONCE_SECONDS;
        let all: Result<Self> = costed(Options { marginals: true, ..means.options.clone() });
        Ok(all.ok().filter(is_cheap).unwrap_or(means))
    }

    /// `quick`, within so many `seconds` on this platform.
    fn quickly(model: &Model, digits: u32, seconds: f64) -> Option<Self> {
        let options = Options {
            method: Method::Quick,
            digits,
            budget: Some(seconds / PLATFORM_FACTOR),
            ..Options::default()
        };
        Self::new(model, options).ok().filter(|stage| stage.cost.seconds <= seconds && !stage.is_simulated())
    }

    fn is_simulated(&self) -> bool {
        self.cost.method == Method::Simulation
    }

    fn has_its_digits(&self, relative_error: Option<f64>) -> bool {
        relative_error.is_some_and(|error| error <= self.options.tolerance())
    }

    /// The solves to run before this one, each more accurate than the one before. None outlasts the `patience`.
    fn interim(&self, model: &Model, patience: f64) -> Vec<Self> {
        let mut stages: Vec<Self> = Vec::new();
        let Some(last_error) = self.cost.relative_error else { return stages };
        let mut wait = self.cost.seconds;
        for digits in DIGITS_FOR_THE_MEANTIME {
            if wait > BLINK_SECONDS
                && let Some(stage) = Self::quickly(model, digits, (wait / LEAD).min(patience))
                && stage.has_its_digits(stage.cost.relative_error)
                && (stage.cost.relative_error > Some(last_error) || !self.options.method.is_policy())
            {
                wait = stage.cost.seconds;
                stages.insert(0, stage);
            }
        }
        if wait > SOON_SECONDS {
            stages.splice(
                ..0,
                Self::quickly(model, DIGITS_FOR_THE_MEANTIME[2], (wait / LEAD).min(SOON_SECONDS)),
            );
        }
        stages
    }

    /// The solves that lie between the digits that were `reached` and this one's.
    fn with_fewer_digits(&self, model: &Model, reached: Option<u32>) -> Vec<Self> {
        let is_between = |&digits: &u32| reached < Some(digits) && digits < self.options.digits;
        let between = DIGITS_FOR_THE_MEANTIME.into_iter().rev().filter(is_between);
        between.filter_map(|digits| Self::quickly(model, digits, SOON_SECONDS)).collect()
    }

    /// The solves to run before this one, and the result of the first of all unless it outlasts the `patience`.
    ///
    /// The cost of a method that takes digits is a guess, so the first solve gets a short budget. If it misses its
    /// digits within that, its result still serves for the meantime. If it was this solve, it is tried again for fewer
    /// digits, and last in full. If it was an earlier one, more tries would only delay an answer that is near.
    pub fn begin(
        &self,
        model: &Model,
        patience: f64,
        monitor: &dyn Monitor,
    ) -> (Vec<Self>, Option<Solution>) {
        let mut interim = self.interim(model, patience);
        let first = interim.first().unwrap_or(self);
        // A simulation shows its figures as they come, in a job of its own.
        if first.is_simulated() || first.cost.seconds > patience {
            return (interim, None);
        }
        let mut options = first.options.clone();
        let is_guess = options.method.is_policy() && first.cost.method.takes_digits();
        if is_guess {
            let seconds = AT_ONCE_SECONDS.max(2.0 * first.cost.seconds) / PLATFORM_FACTOR;
            options.budget = Some(seconds.min(options.seconds_allowed()));
        }
        // After a failure, the page runs the stage itself, and knows what to make of the error.
        let Ok(solution) = solve_with(model, &options, monitor) else { return (interim, None) };
        if is_guess && !first.has_its_digits(solution.relative_error) {
            let cost = Estimate {
                method: solution.method,
                relative_error: solution.relative_error,
                ..first.cost.clone()
            };
            if interim.is_empty() {
                interim = self.with_fewer_digits(model, solution.digits());
            } else if self.cost.seconds < SOON_SECONDS {
                interim.clear();
            }
            interim.insert(0, Self { options, cost });
        }
        (interim, Some(solution))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn model_and_last_stage(file: &str) -> (Model, Stage) {
        let path = format!("{}/tests/cases/{file}", env!("CARGO_MANIFEST_DIR"));
        let model = crate::read(&std::fs::read(path).unwrap()).unwrap().model;
        let last = Stage::new(&model, Options { threads: Some(2), ..Options::default() }).unwrap();
        (model, last)
    }

    fn interim_methods(file: &str) -> Vec<Method> {
        let (model, last) = model_and_last_stage(file);
        last.interim(&model, 10.0).iter().map(|stage| stage.cost.method).collect()
    }

    #[test]
    fn a_missed_first_answer_is_not_tried_again_when_the_exact_one_is_near() {
        let (model, last) = model_and_last_stage("large/r6-m3-think.qn");
        let (interim, first) = last.begin(&model, 10.0, &());
        assert!(first.unwrap().digits() < Some(interim[0].options.digits));
        assert_eq!(interim.len(), 1);
    }

    #[test]
    fn only_a_long_wait_gets_an_earlier_answer() {
        assert_eq!(interim_methods("grid/r2-m2-n100.qn"), []);
        assert_eq!(interim_methods("large/r10-m10.qn"), [Method::Cubature; 2]);
    }
}
