//! The way through the simulator: for a model without product form, on request, or for percentiles.

use super::estimate::{Estimate, PLATFORM_FACTOR};
use super::task::{Task, detailed_stations, solve_analytically};
use crate::context::Context;
use crate::model::Network;
use crate::simulation::{self, Outcome, Plan, Reel, Settings, Start};
use crate::{Accuracy, Error, Method, Model, Monitor, Options, Result, Solution};
use web_time::Instant;

/// What the guess of the steady state may take, on one core of the reference machine.
const SECONDS_FOR_START: f64 = 0.3;
const DIGITS_FOR_START: u32 = 4;

/// Solves a model as [`solve_with`](super::solve_with) does. While a simulation runs, `report` gets its
/// results so far, with margins that narrow.
///
/// ```
/// let model = exaq::Model::from_json(
///     r#"{ "classes": [{ "arrival_rate": 1 }],
///          "stations": [{ "demands": [0.5], "scheduling": "fcfs", "variability": 0 }] }"#,
/// )?;
/// let solution = exaq::solve_gradually(&model, &exaq::Options::default(), &(), &mut |so_far| {
///     println!("{:?} after {:?} visits", so_far.response_time, so_far.stats.visits);
/// })?;
/// assert_eq!(solution.method, exaq::Method::Simulation);
/// assert!(solution.response_time[0].is_some_and(|time| (time - 0.75).abs() < 0.02));
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// As for [`solve_with`](super::solve_with), or the simulation met an overload or a deadlock.
pub fn solve_gradually(
    model: &Model,
    options: &Options,
    monitor: &dyn Monitor,
    report: &mut dyn FnMut(Solution),
) -> Result<Solution> {
    let started = Instant::now();
    let Some(simulation) = Simulation::new(model, options)? else {
        return solve_analytically(model, options, monitor);
    };
    let means =
        simulation.is_for_percentiles.then(|| solve_analytically(model, options, monitor)).transpose()?;
    let context = Context::new(monitor, options.threads);
    let to_solution = |outcome: Outcome| {
        let mut solution = match means.clone() {
            None => {
                let mut solution = Solution::simulated(&simulation.network, outcome, options.marginals);
                solution.notes.extend(simulation.network.assumptions(model));
                solution
            }
            Some(mut solution) => {
                solution.add_response_times(outcome);
                solution
            }
        };
        solution.notes.splice(..0, simulation.reason.clone());
        solution.stats.threads = context.threads;
        solution.stats.peak_bytes = monitor.peak_bytes();
        solution.stats.seconds = started.elapsed().as_secs_f64();
        solution
    };
    let start = simulation.start(model);
    let Simulation { plan, settings, .. } = &simulation;
    simulation::simulate(plan, &start, settings, context, &mut |so_far| report(to_solution(so_far)))
        .map(to_solution)
}

/// A part of one simulated run of a model, move by move. Reels count from 0, and each takes up where the
/// one before ends.
///
/// # Errors
/// The model is invalid or beyond the simulator's limits, or the run has met a deadlock.
pub fn reel(model: &Model, options: &Options, number: u32, monitor: &dyn Monitor) -> Result<Reel> {
    let options = Options { method: Method::Simulation, marginals: false, joint: false, ..options.clone() };
    let simulation = Simulation::new(model, &options)?.ok_or_else(|| Error::internal("no simulation"))?;
    let context = Context::new(monitor, Some(1));
    simulation::reel(&simulation.plan, &simulation.start(model), &simulation.settings, number, context)
}

/// What [`solve_gradually`] would take.
pub(super) fn estimate(model: &Model, options: &Options) -> Result<Estimate> {
    let Some(simulation) = Simulation::new(model, options)? else {
        return Ok(Task::new(model, options)?.estimate());
    };
    let cost = simulation::forecast(&simulation.plan, &simulation.settings);
    let threads = options.threads.unwrap_or_else(rayon::current_num_threads).clamp(1, 1024);
    let seconds = cost.seconds(threads) * PLATFORM_FACTOR;
    if simulation.is_for_percentiles {
        let mut estimate = Task::new(model, options)?.estimate();
        estimate.seconds += seconds;
        estimate.bytes = estimate.bytes.max(cost.bytes(threads));
        return Ok(estimate);
    }
    Ok(Estimate {
        method: Method::Simulation,
        accuracy: Accuracy::Approximate,
        relative_error: None,
        seconds,
        bytes: cost.bytes(threads),
        threads,
        order: None,
        primes: None,
        bits: None,
        notes: simulation.reason.into_iter().collect(),
    })
}

/// A simulation that is checked and planned.
struct Simulation {
    network: Network,
    plan: Plan,
    settings: Settings,
    /// The means come from an analytic method.
    is_for_percentiles: bool,
    has_product_form: bool,
    /// Why it runs, if it was not asked for by name.
    reason: Option<String>,
}

impl Simulation {
    /// None if nothing is to be simulated.
    fn new(model: &Model, options: &Options) -> Result<Option<Self>> {
        let settings = Settings::new(options)?;
        let is_named = options.method == Method::Simulation;
        if !is_named && !options.percentiles && !model.may_lack_product_form() {
            return Ok(None);
        }
        let network = Network::new(model)?;
        let product_form = network.check_product_form(model);
        let is_chosen = options.method.is_policy() && product_form.is_err();
        let is_for_percentiles = !is_named && !is_chosen;
        if is_for_percentiles && (!options.percentiles || product_form.is_err()) {
            return Ok(None);
        }
        let reason = match &product_form {
            Err(cause) if is_chosen => Some(format!("The model needs simulation: {cause}.")),
            _ if is_for_percentiles => Some("The percentiles come from a simulation.".into()),
            _ => None,
        };
        if options.joint && !is_for_percentiles {
            let cause = product_form.err().map(|cause| format!("; {cause}")).unwrap_or_default();
            return Err(Error::refused(format!("simulation finds no joint distribution{cause}")));
        }
        let mut detailed = detailed_stations(model, options)?;
        if is_for_percentiles {
            detailed.fill(false);
        }
        let plan = Plan::new(model, &network, &detailed)?;
        Ok(Some(Self {
            network,
            plan,
            settings,
            is_for_percentiles,
            has_product_form: product_form.is_ok(),
            reason,
        }))
    }

    /// The means of the nearest model with product form. Classes that can be lost start empty, since they
    /// may overload that model.
    fn start(&self, model: &Model) -> Start {
        let mut nearest = model.with_product_form();
        for (_, class) in nearest.classes.iter_mut().enumerate().filter(|(r, _)| self.plan.can_be_lost(*r)) {
            class.arrival_rate = Some(0.into());
        }
        let solve_quickly = |method| {
            // On one worker, so that no rounding depends on their number.
            let options =
                Options { method, digits: DIGITS_FOR_START, threads: Some(1), ..Options::default() };
            let task = Task::new(&nearest, &options).ok()?;
            let seconds = task.estimate().seconds / PLATFORM_FACTOR;
            (seconds <= SECONDS_FOR_START).then(|| task.run(Context::new(&(), Some(1))).ok())?
        };
        let Some(means) = [Method::Quick, Method::Schweitzer].into_iter().find_map(solve_quickly) else {
            return Start::empty(&self.plan);
        };
        Start {
            is_steady: self.has_product_form && means.relative_error.is_some(),
            throughput: means.throughput,
            queue_length: means.queue_length,
        }
    }
}
