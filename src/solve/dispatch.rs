//! Whether a model goes to an analytic method, to the simulator, or to both.

use super::estimate::{Estimate, PLATFORM_FACTOR};
use super::simulate::Simulation;
use super::task::Task;
use crate::context::Context;
use crate::measure::ExactWaits;
use crate::model::Network;
use crate::simulation::Settings;
use crate::{Error, ErrorKind, Method, Model, Options, Result, Solution};

/// Of a simulation, about.
const REPLICATIONS: f64 = 32.0;

pub(super) enum Dispatch<'a> {
    Analytic(Task<'a>, Option<ExactWaits>),
    Simulated(Simulation<'a>),
    /// The means come from the task, and the percentiles from the simulation.
    Both(Task<'a>, Option<ExactWaits>, Box<Simulation<'a>>),
}

impl<'a> Dispatch<'a> {
    pub fn new(model: &'a Model, options: &Options) -> Result<Self> {
        // A bad setting is refused whether or not this model needs it.
        Settings::new(options)?;
        if options.method == Method::Simulation {
            return Simulation::new(model, options, None).map(Self::Simulated);
        }
        if options.method.is_policy()
            && model.may_lack_product_form()
            && let Err(cause) = Network::new(model)?.check_product_form(model)
        {
            let reason = format!("The model needs simulation: {cause}.");
            return Simulation::new(model, options, Some(reason)).map(Self::Simulated);
        }
        let task = Task::among(model, options, &Method::states_an_error);
        let is_in_reach = task.as_ref().map_or_else(|error| !is_refusal(error), Task::is_affordable);
        if options.method.is_policy()
            && !is_in_reach
            && let Some(dispatch) = Self::without_a_bound(model, options)
        {
            return Ok(dispatch);
        }
        Self::analytic(task?, model, options)
    }

    /// For a model with product form whose error no analytic method can state. A simulation at least has margins, so
    /// an approximation is the last resort.
    fn without_a_bound(model: &'a Model, options: &Options) -> Option<Self> {
        let reason =
            "No analytic method can state an error for this model in the time allowed, so it was simulated.";
        // A run in which the users do not each go round once would only return its own start.
        let jobs: f64 =
            model.classes.iter().filter_map(|class| class.population).map(|jobs| jobs as f64).sum();
        let is_too_large = REPLICATIONS * jobs * model.stations.len() as f64 > options.max_visits as f64;
        let simulation = Simulation::new(model, options, Some(reason.into())).ok().filter(|_| !is_too_large);
        let is_affordable = |simulation: &Simulation<'_>| {
            simulation.estimate().seconds / PLATFORM_FACTOR <= options.seconds_allowed()
        };
        simulation.filter(is_affordable).map(Self::Simulated).or_else(|| Self::approximate(model, options))
    }

    fn approximate(model: &'a Model, options: &Options) -> Option<Self> {
        let task = Task::among(model, options, &|method| !method.states_an_error()).ok()?;
        Self::analytic(task, model, options).ok()
    }

    fn analytic(task: Task<'a>, model: &'a Model, options: &Options) -> Result<Self> {
        if !options.percentiles && !options.waits {
            return Ok(Self::Analytic(task, None));
        }
        let waits = ExactWaits::new(model, &Network::new(model)?);
        if options.percentiles || waits.is_none() {
            return Ok(Self::Both(task, waits, Box::new(Simulation::for_percentiles(model, options)?)));
        }
        Ok(Self::Analytic(task, waits))
    }

    pub fn estimate(&self) -> Estimate {
        match self {
            Self::Analytic(task, _) => task.estimate(),
            Self::Simulated(simulation) => simulation.estimate(),
            Self::Both(task, _, simulation) => task.estimate().followed_by(&simulation.estimate()),
        }
    }

    /// Under `auto` and `quick`, each way that refuses hands the model on to the next.
    pub fn solve(
        model: &'a Model,
        options: &Options,
        context: Context<'_>,
        report: &mut dyn FnMut(Solution),
    ) -> Result<Solution> {
        let first = Self::new(model, options)?;
        let outcome = first.run(context, report);
        if !options.method.is_policy() || !outcome.as_ref().is_err_and(is_refusal) {
            return outcome;
        }
        let without_a_bound =
            (!matches!(first, Self::Simulated(_))).then(|| Self::without_a_bound(model, options));
        for next in without_a_bound.flatten().into_iter().chain(Self::approximate(model, options)) {
            let later = next.run(context, report);
            if !later.as_ref().is_err_and(is_refusal) {
                return later;
            }
        }
        outcome
    }

    fn run(&self, context: Context<'_>, report: &mut dyn FnMut(Solution)) -> Result<Solution> {
        let monitor = context.monitor;
        let means = |task: &Task<'_>, waits: &Option<ExactWaits>| {
            let mut solution = task.run(context)?;
            if let Some(waits) = waits {
                waits.add_to(&mut solution);
            }
            Ok(solution)
        };
        match self {
            Self::Analytic(task, waits) => means(task, waits),
            Self::Simulated(simulation) => simulation.run(None, monitor, report),
            Self::Both(task, waits, simulation) => {
                simulation.run(Some(&means(task, waits)?), monitor, report)
            }
        }
    }
}

fn is_refusal(error: &Error) -> bool {
    error.kind == ErrorKind::Refused
}
