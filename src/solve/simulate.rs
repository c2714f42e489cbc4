//! The way through the simulator: for all of a model's figures, or for its percentiles alone.

use super::estimate::{Estimate, PLATFORM_FACTOR};
use super::task::{Task, detailed_stations};
use crate::context::Context;
use crate::model::Network;
use crate::simulation::{self, Guess, Outcome, Plan, Playback, Settings};
use crate::{Accuracy, Error, Method, Model, Monitor, Options, Result, Solution};
use web_time::Instant;

/// What the guess of the steady state may take, on one core of the reference machine.
const SECONDS_FOR_GUESS: f64 = 0.3;
const DIGITS_FOR_GUESS: u32 = 4;

/// A part of one simulated run of a model, move by move. Parts count from 0, and each takes up where the
/// one before ends.
///
/// # Errors
/// The model is invalid or beyond the simulator's limits, or the run has met a deadlock.
pub fn playback(model: &Model, options: &Options, number: u32, monitor: &dyn Monitor) -> Result<Playback> {
    let options = Options { marginals: false, joint: false, ..options.clone() };
    let simulation = Simulation::new(model, &options, None)?;
    let context = Context::new(monitor, Some(1));
    simulation::playback(&simulation.plan, &simulation.guess(None), &simulation.settings, number, context)
}

/// A simulation that is checked and planned.
pub(super) struct Simulation<'a> {
    model: &'a Model,
    options: Options,
    network: Network,
    plan: Plan,
    settings: Settings,
    has_product_form: bool,
    /// Why it runs, if it was not asked for by name.
    reason: Option<String>,
    started: Instant,
}

impl<'a> Simulation<'a> {
    pub fn new(model: &'a Model, options: &Options, reason: Option<String>) -> Result<Self> {
        let started = Instant::now();
        let settings = Settings::new(options)?;
        let network = Network::new(model)?;
        let product_form = network.check_product_form(model);
        if options.joint {
            let cause = product_form.err().map(|cause| format!("; {cause}")).unwrap_or_default();
            return Err(Error::refused(format!("simulation finds no joint distribution{cause}")));
        }
        let plan = Plan::new(model, &network, &detailed_stations(model, options)?)?;
        let has_product_form = product_form.is_ok();
        Ok(Self {
            model,
            options: options.clone(),
            network,
            plan,
            settings,
            has_product_form,
            reason,
            started,
        })
    }

    /// For a model whose other figures come from an analytic method.
    pub fn for_percentiles(model: &'a Model, options: &Options) -> Result<Self> {
        let options = Options { marginals: false, joint: false, ..options.clone() };
        Self::new(model, &options, Some("The percentiles come from a simulation.".into()))
    }

    pub fn estimate(&self) -> Estimate {
        let cost = simulation::forecast(&self.plan, &self.settings);
        let threads = self.options.threads.unwrap_or_else(rayon::current_num_threads).clamp(1, 1024);
        Estimate {
            method: Method::Simulation,
            accuracy: Accuracy::Approximate,
            relative_error: None,
            seconds: cost.seconds(threads) * PLATFORM_FACTOR,
            bytes: cost.bytes(threads),
            threads,
            order: None,
            primes: None,
            bits: None,
            notes: self.reason.iter().cloned().collect(),
        }
    }

    /// Given the `means` of an analytic method, it only adds the distributions of times to them.
    pub fn run(
        &self,
        means: Option<&Solution>,
        monitor: &dyn Monitor,
        report: &mut dyn FnMut(Solution),
    ) -> Result<Solution> {
        let context = Context::new(monitor, self.options.threads);
        let to_solution = |outcome: Outcome| {
            let mut solution = match means.cloned() {
                None => {
                    let mut solution = Solution::simulated(&self.network, outcome, self.options.marginals);
                    solution.notes.extend(self.network.assumptions(self.model));
                    solution
                }
                Some(mut solution) => {
                    solution.add_percentiles(outcome);
                    solution
                }
            };
            solution.notes.splice(..0, self.reason.clone());
            solution.stats.threads = context.threads;
            solution.stats.peak_bytes = monitor.peak_bytes();
            solution.stats.seconds = self.started.elapsed().as_secs_f64();
            solution
        };
        let mut report = |so_far| report(to_solution(so_far));
        simulation::simulate(&self.plan, &self.guess(means), &self.settings, context, &mut report)
            .map(to_solution)
    }

    /// The means of the nearest model with product form. Open classes that can be lost are left out, since
    /// they may overload that model. The model's own `means`, if they are at hand, come second to a quick solve,
    /// whose roundings do not depend on the number of workers.
    fn guess(&self, means: Option<&Solution>) -> Guess {
        let mut nearest = self.model.with_product_form();
        for (_, class) in nearest.classes.iter_mut().enumerate().filter(|(r, _)| self.plan.can_be_lost(*r)) {
            class.arrival_rate = class.arrival_rate.as_ref().map(|_| 0.into());
        }
        let solve_quickly = |method| {
            // On one worker, so that no rounding depends on their number.
            let options = Options {
                method,
                digits: DIGITS_FOR_GUESS,
                budget: Some(SECONDS_FOR_GUESS),
                threads: Some(1),
                ..Options::default()
            };
            Task::new(&nearest, &options)
                .ok()
                .filter(Task::is_affordable)?
                .run(Context::new(&(), Some(1)))
                .ok()
        };
        let means = solve_quickly(Method::Quick).or_else(|| means.cloned());
        let Some(means) = means.or_else(|| solve_quickly(Method::Schweitzer)) else {
            return Guess::empty(&self.plan);
        };
        Guess {
            error: means.relative_error.filter(|_| self.has_product_form),
            throughput: means.throughput,
            queue_length: means.queue_length,
        }
    }
}
