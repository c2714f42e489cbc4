//! The serial Method of Moments.
//!
//! Each job that is added takes one linear system, from a basis of normalizing constants to the next.
//! A class's systems differ only on a diagonal, so they share one elimination.
//!
//! Source: G. Casale, "An efficient algorithm for the exact analysis of multiclass queueing networks with
//! large population sizes", SIGMETRICS/Performance 2006, as section 2 of the source of `mom_modular` states it.

pub(crate) mod basis;
pub(crate) mod cost;
mod fraction;
mod rational;

use super::plan::{Plan, Stage};
use super::recursion::{Phases, Serial, Solver, timed};
use super::scaled::ScaledNetwork;
use crate::Result;
use crate::context::Context;
use crate::method::{Algorithm, Engine, Method, Precision};
use crate::problem::{Answer, Problem};
use rational::Rational;

pub(crate) const ALGORITHM: Algorithm = Algorithm::new(
    Precision::Exact,
    cost::serial,
    Engine::Direct(|problem, context| run(problem, &mut Phases::default(), context)),
);

pub(crate) fn run(problem: &Problem, phases: &mut Phases, context: Context<'_>) -> Result<Answer> {
    run_with(&mut Serial(context), problem, phases, context)
}

/// With the serial solver that the paper on `mom-modular` measures its speedup against.
pub(crate) fn run_in_rationals(
    problem: &Problem,
    phases: &mut Phases,
    context: Context<'_>,
) -> Result<Answer> {
    run_with(&mut Rational(context), problem, phases, context)
}

fn run_with(
    solver: &mut dyn Solver,
    problem: &Problem,
    phases: &mut Phases,
    context: Context<'_>,
) -> Result<Answer> {
    let network = ScaledNetwork::new(problem)?;
    let plan = timed(&mut phases.setup, || plan(Method::Mom, &network, context))?;
    let meter = context.meter(plan.total(Stage::work));
    let constants = plan.run(solver, phases, &meter, context)?;
    network.answer(problem, &plan.order, &constants, Vec::new())
}

pub(super) fn plan(method: Method, network: &ScaledNetwork, context: Context<'_>) -> Result<Plan> {
    Plan::new(method, network, &|classes| basis::system(network, classes), context)
}
