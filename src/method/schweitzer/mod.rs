//! Schweitzer's approximation (1979): mean value analysis at the full population alone. A job that arrives
//! is taken to find the mean queue, less its own share of it.

mod fixed_point;
mod stretch;

pub(super) use fixed_point::{Equations, Guess};

use super::common::Pace;
use super::{Algorithm, Engine, Precision};
use crate::Result;
use crate::context::Context;
use crate::method::rates::schweitzer as rates;
use crate::problem::{Answer, Cost, Problem};

pub(super) const ALGORITHM: Algorithm =
    Algorithm::new(Precision::Unbounded { typical_error: 0.02 }, cost, Engine::Direct(run));

fn cost(problem: &Problem) -> Result<Cost> {
    let mut cost = Equations::cost(problem)?;
    cost.serial_seconds += rates::PRODUCT * Equations::work(problem);
    Ok(cost)
}

fn run(problem: &Problem, context: Context<'_>) -> Result<Answer> {
    let equations = Equations::new(problem, context)?;
    let work = Equations::work(problem);
    let meter = context.meter(work);
    let estimate = equations.solve(&equations.populations, None, None, Pace::new(&meter, work))?;
    equations.answer(estimate, context)
}
