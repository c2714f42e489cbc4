//! Whether a model goes to an analytic method, to the simulator, or to both.

use super::estimate::Estimate;
use super::simulate::Simulation;
use super::task::Task;
use crate::context::Context;
use crate::model::Network;
use crate::simulation::Settings;
use crate::{Method, Model, Options, Result, Solution};

pub(super) enum Dispatch<'a> {
    Analytic(Task<'a>),
    Simulated(Simulation<'a>),
    /// The means come from the task, and the percentiles from the simulation.
    Both(Task<'a>, Box<Simulation<'a>>),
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
        let task = Task::new(model, options)?;
        if options.percentiles {
            return Ok(Self::Both(task, Box::new(Simulation::for_percentiles(model, options)?)));
        }
        Ok(Self::Analytic(task))
    }

    pub fn estimate(&self) -> Estimate {
        match self {
            Self::Analytic(task) => task.estimate(),
            Self::Simulated(simulation) => simulation.estimate(),
            Self::Both(task, simulation) => task.estimate().followed_by(&simulation.estimate()),
        }
    }

    pub fn run(&self, context: Context<'_>, report: &mut dyn FnMut(Solution)) -> Result<Solution> {
        let monitor = context.monitor;
        match self {
            Self::Analytic(task) => task.run(context),
            Self::Simulated(simulation) => simulation.run(None, monitor, report),
            Self::Both(task, simulation) => simulation.run(Some(&task.run(context)?), monitor, report),
        }
    }
}
