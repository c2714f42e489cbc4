//! The class-oriented Method of Moments, with pro-CoMoM for distributions.
//!
//! Its basis removes jobs where that of `mom` adds queues, so it stays small with many classes.
//!
//! Source: G. Casale, "`CoMoM`: Class-Oriented Evaluation of Multiclass Models", sections 3.1 and 3.2.

mod basis;
mod cost;
mod marginal;

use super::plan::{Plan, Stage};
use super::recursion::{Phases, Serial};
use super::scaled::ScaledNetwork;
use crate::Result;
use crate::context::Context;
use crate::method::{Algorithm, Engine, Method, Omits, Precision};
use crate::problem::{Answer, Problem};
use basis::Shape;
use marginal::Marginal;

pub(crate) const ALGORITHM: Algorithm = Algorithm {
    omits: Omits::Covariances,
    ..Algorithm::new(Precision::Exact, cost::cost, Engine::Direct(run))
};

fn run(problem: &Problem, context: Context<'_>) -> Result<Answer> {
    let network = ScaledNetwork::new(problem)?;
    let shape = Shape { network: &network, tagged: None };
    let plan = Plan::new(Method::Comom, &network, &|classes| shape.system(classes), context)?;
    // All are planned first, so that a singular one refuses before the long work.
    let marginals = problem.wanted.marginals.iter().map(|&node| Marginal::new(problem, node, context));
    let marginals = marginals.collect::<Result<Vec<_>>>()?;
    let meter = context.meter(plan.total(Stage::work) + marginals.iter().map(Marginal::work).sum::<f64>());
    let constants = plan.run(&mut Serial(context), &mut Phases::default(), &meter, context)?;
    let weights =
        marginals.iter().map(|marginal| marginal.weights(&meter, context)).collect::<Result<_>>()?;
    let mut answer = network.answer(problem, &plan.order, &constants, weights)?;
    answer.order = plan.stages.last().map(|stage| stage.rows.len() as u64);
    Ok(answer)
}
