//! Schweitzer's approximation: mean value analysis at the full population alone. A job that arrives is
//! taken to find the mean queue, less its own share of it.

mod fixed_point;
mod stretch;

pub(super) use fixed_point::{Estimate, Network};

use super::common::Pace;
use super::{Accuracy, Algorithm, Engine};
use crate::Result;
use crate::context::Context;
use crate::problem::{Answer, Cost, Problem};

pub(super) const ALGORITHM: Algorithm =
    Algorithm { accuracy: Accuracy::Approximate, cost, engine: Engine::Direct(run) };

fn cost(problem: &Problem) -> Result<Cost> {
    let mut cost = Network::cost(problem)?;
    cost.serial_seconds += 1e-9 * Network::work(problem);
    Ok(cost)
}

fn run(problem: &Problem, context: Context<'_>) -> Result<Answer> {
    let (network, work) = (Network::new(problem, context)?, Network::work(problem));
    let meter = context.meter(work);
    let estimate = network.solve(&network.populations, None, None, Pace::new(&meter, work))?;
    network.answer(estimate, context)
}
