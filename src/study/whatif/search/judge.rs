//! Solves one model only as closely as the verdict on its limits needs.
//!
//! Most models of a search are far from the limits, where a few digits or a short simulation decide. Near a limit,
//! an analytic solve is repeated with more digits, and a simulation runs on. All simulations use one seed, so the
//! same requests arrive in each, and their figures differ by little more than the models do.

use super::{Deadline, Limit, Verdict};
use crate::model::Network;
use crate::simulation::{FEWEST_VISITS, Settings};
use crate::study::whatif::{Quantity, survivable};
use crate::{Error, Method, Model, Monitor, Options, Progress, Result, Solution};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A simulation that is under way decides only if the limit is this many margins away, since it is looked at
/// many times.
const CLEAR_MARGINS: f64 = 2.0;
/// The part of the patience that one solve may take, unless that is under a second.
const SHARE_FOR_ONE: f64 = 0.1;
/// For each second of patience, one simulation may have this many visits, which take about as long.
const VISITS_PER_SECOND: f64 = 1e6;
/// The part of the time left that one solve with more digits may take.
const SHARE_FOR_DIGITS: f64 = 0.2;
/// Of a simulation whose figures are only quoted.
const ROUGH_PRECISION: f64 = 0.03;

pub(crate) struct Judge<'a> {
    pub limits: Vec<Limit>,
    pub options: Options,
    pub deadline: Deadline<'a>,
}

/// A model that was solved.
pub(crate) struct Trial {
    /// By limit.
    pub verdicts: Vec<Verdict>,
    /// An error names what is saturated.
    pub solution: Result<Solution>,
}

impl Trial {
    pub fn verdict(&self) -> Verdict {
        let worst = self.verdicts.iter().copied().max().unwrap_or(Verdict::Meets);
        if self.solution.is_ok() { worst } else { Verdict::Misses }
    }

    pub fn meets(&self) -> bool {
        self.verdict() == Verdict::Meets
    }

    pub fn is_simulated(&self) -> bool {
        match &self.solution {
            Ok(solution) => solution.is_simulated(),
            Err(error) => error.saturation.is_some_and(|saturation| saturation.utilization.is_none()),
        }
    }
}

impl<'a> Judge<'a> {
    pub fn new(model: &Model, limits: Vec<Limit>, options: &Options, deadline: Deadline<'a>) -> Result<Self> {
        options.check()?;
        Settings::new(options)?;
        let means =
            Options { marginals: false, joint: false, percentiles: false, waits: false, ..options.clone() };
        let mut options = limits.iter().fold(means, |options, limit| limit.measure.ask(options));
        options.max_visits =
            options.max_visits.min(FEWEST_VISITS.max((VISITS_PER_SECOND * deadline.patience) as u64));
        if options.method.is_policy() {
            options.budget =
                Some(options.seconds_allowed().min((SHARE_FOR_ONE * deadline.patience).max(1.0)));
        }
        let has_speeds = model.stations.iter().any(|station| station.speeds.is_some());
        if has_speeds && limits.iter().any(|limit| limit.measure.quantity == Quantity::Wait) {
            if !options.method.is_policy() && options.method != Method::Simulation {
                return Err(Error::refused("only a simulation finds the wait at a station with speeds"));
            }
            options.method = Method::Simulation;
        } else if options.method == Method::Auto && (options.percentiles || options.waits) {
            // Exact means beside a percentile would take time, and go unused.
            options.method = Method::Quick;
        }
        Ok(Self { limits, options, deadline })
    }

    /// Whether the figures of `model` may have to be simulated.
    pub fn simulates(&self, model: &Model) -> bool {
        let Options { method, percentiles, waits, .. } = self.options;
        method == Method::Simulation || percentiles || waits || !has_product_form(model)
    }

    pub fn trial(&self, model: &Model) -> Result<Trial> {
        self.deadline.check()?;
        self.conclude(model, self.solve(model))
    }

    /// The trial of a model that has had its first solve.
    pub fn conclude(&self, model: &Model, solution: Result<Solution>) -> Result<Trial> {
        match solution.and_then(|solution| self.with_more_digits(model, solution)) {
            Ok(mut solution) => {
                let margins = if solution.stats.settled == Some(false) { CLEAR_MARGINS } else { 1.0 };
                let verdicts =
                    self.limits.iter().map(|limit| limit.verdict(model, &solution, margins)).collect();
                // A search keeps thousands of trials, and reads no distribution again.
                solution.marginal = None;
                Ok(Trial { verdicts, solution: Ok(solution) })
            }
            Err(error) if error.saturation.is_some() => {
                Ok(Trial { verdicts: vec![Verdict::Misses; self.limits.len()], solution: Err(error) })
            }
            Err(error) => Err(error),
        }
    }

    /// A solution to the digits or the precision that were asked for.
    pub fn solve_fully(&self, model: &Model) -> Result<Solution> {
        crate::solve_with(model, &self.options, &self.deadline)
    }

    /// A solution whose figures are good enough to be quoted in a note.
    pub fn solve_roughly(&self, model: &Model) -> Result<Solution> {
        let precision = self.options.precision.max(ROUGH_PRECISION);
        let max_visits = FEWEST_VISITS.max(self.options.max_visits / 4);
        crate::solve_with(model, &Options { precision, max_visits, ..self.options.clone() }, &self.deadline)
    }

    /// Stops a simulation as soon as it has decided.
    fn solve(&self, model: &Model) -> Result<Solution> {
        let monitor = Stoppable { deadline: &self.deadline, is_stopped: AtomicBool::new(false) };
        // The simulator's own precision is that of all means, which may be more or less than a verdict needs.
        let options = Options { precision: self.options.precision.min(1e-6), ..self.options.clone() };
        let mut decided = None;
        let last = crate::solve_gradually(model, &options, &monitor, &mut |so_far| {
            if decided.is_none() && so_far.is_simulated() && self.has_decided(model, &so_far) {
                decided = Some(so_far);
                monitor.is_stopped.store(true, Relaxed);
            }
        });
        decided.map_or(last, Ok)
    }

    /// One clear miss decides. Anything else must wait until the run has settled, since a queue may still grow.
    fn has_decided(&self, model: &Model, so_far: &Solution) -> bool {
        let verdict = |limit: &Limit| limit.verdict(model, so_far, CLEAR_MARGINS);
        let is_missed =
            |limit: &Limit| verdict(limit) == Verdict::Misses && !limit.measure.is_untimed(model, so_far);
        let is_known = |limit: &Limit| {
            verdict(limit) == Verdict::Meets || limit.is_precise(model, so_far, self.options.precision)
        };
        self.limits.iter().any(is_missed)
            || (so_far.stats.settled == Some(true) && self.limits.iter().all(is_known))
    }

    /// Solves a near tie again, at last exactly, as far as the method and the time allow.
    fn with_more_digits(&self, model: &Model, mut solution: Solution) -> Result<Solution> {
        for digits in [6, 8, 11, Options::MOST_DIGITS] {
            let verdict = self.limits.iter().map(|limit| limit.verdict(model, &solution, 1.0)).max();
            if verdict != Some(Verdict::TooClose) || solution.is_simulated() {
                break;
            }
            let options = Options { digits, ..self.options.clone() };
            let is_worthwhile = |estimate: crate::Estimate| {
                estimate.relative_error < solution.relative_error
                    && estimate.seconds < SHARE_FOR_DIGITS * self.deadline.seconds_left()
            };
            if solution.digits() < Some(digits) && crate::estimate(model, &options).is_ok_and(is_worthwhile) {
                let closer = survivable(crate::solve_with(model, &options, &self.deadline))?.ok();
                solution = closer.filter(|closer| closer.digits() >= solution.digits()).unwrap_or(solution);
            }
        }
        Ok(solution)
    }
}

/// The model's load may be too much for it.
pub(crate) fn has_product_form(model: &Model) -> bool {
    Network::new(&model.without_arrivals()).is_ok_and(|idle| idle.check_product_form(model).is_ok())
}

struct Stoppable<'a> {
    deadline: &'a Deadline<'a>,
    is_stopped: AtomicBool,
}

impl Monitor for Stoppable<'_> {
    fn cancelled(&self) -> bool {
        self.is_stopped.load(Relaxed) || self.deadline.cancelled()
    }

    fn progress(&self, progress: Progress) {
        self.deadline.progress(progress);
    }
}
