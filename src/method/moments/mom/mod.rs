//! The serial Method of Moments (Casale, 2006), and what `mom_modular` and `comom` share with it.
//!
//! Each job that is added takes one linear system, from a basis of normalizing constants to the next.
//! A class's systems differ only on a diagonal, so they share one elimination.

pub(crate) mod basis;
pub(crate) mod cost;
pub(crate) mod elimination;
pub(crate) mod multisets;
mod network;
mod plan;
mod recursion;
pub(crate) mod system;

pub(crate) use network::Network;
pub(crate) use plan::{Plan, Stage, Trail};
pub(crate) use recursion::{Phases, Serial, Solver, timed};

use crate::Result;
use crate::context::Context;
use crate::method::{Accuracy, Algorithm, Engine, Method};
use crate::problem::{Answer, Problem};

pub(crate) const ALGORITHM: Algorithm = Algorithm {
    accuracy: Accuracy::Exact,
    cost: cost::serial,
    engine: Engine::Direct(|problem, context| run(problem, &mut Phases::default(), context)),
};

pub(crate) fn run(problem: &Problem, phases: &mut Phases, context: Context<'_>) -> Result<Answer> {
    let network = Network::new(problem)?;
    let plan = timed(&mut phases.setup, || plan(Method::Mom, &network, context))?;
    let constants =
        plan.run(&mut Serial(context), phases, &context.meter(plan.total(Stage::work)), context)?;
    network.answer(problem, &plan.order, &constants, Vec::new())
}

pub(crate) fn plan(method: Method, network: &Network, context: Context<'_>) -> Result<Plan> {
    Plan::new(method, network, &|classes| basis::system(network, classes), context)
}
