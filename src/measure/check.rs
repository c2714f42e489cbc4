//! Checks that every answer must pass before it becomes a result.

use super::solution::Solution;
use crate::method::Method;
use crate::number::Value;
use crate::problem::{Problem, Weights};
use crate::{Error, Result};

/// Each class's jobs are thinking or at a station, and each distribution sums to 1.
pub(super) fn jobs_add_up(problem: &Problem, weights: &Weights<Value>, solution: &Solution) -> Result<()> {
    let method = solution.method;
    let slack = solution.relative_error.unwrap_or(0.0).max(1e-6);
    let agree = |found: Value, expected: &Value| match &found - expected {
        Value::Float(excess) if !excess.is_finite() => Err(beyond_doubles(method)),
        Value::Float(excess) if excess.abs() <= slack * expected.to_f64() => Ok(()),
        excess if excess.is_zero() => Ok(()),
        _ => Err(Error::internal(format!("the jobs that {method} found do not add up"))),
    };
    for (r, (&population, think_time)) in problem.populations.iter().zip(&problem.think_times).enumerate() {
        let queues =
            weights.queue_length.iter().zip(&problem.nodes).map(|(row, node)| &row[r] * &node.copies.into());
        let thinking = &weights.throughput[r] * &think_time.into();
        agree(queues.chain([thinking]).sum(), &(&weights.total * &population.into()))?;
    }
    let mut in_full = weights.marginals.iter().filter(|_| problem.wanted.in_full);
    in_full.try_for_each(|marginal| agree(marginal.iter().cloned().sum(), &weights.total))
}

/// JSON has no infinity, so a measure past a double's range must not pass for a missing one.
pub(super) fn in_range(solution: &Solution) -> Result<()> {
    let times = solution.response_time.iter().flatten();
    let mut measures = solution.throughput.iter().chain(times).chain(solution.queue_length.iter().flatten());
    if measures.all(|measure| measure.is_finite()) { Ok(()) } else { Err(beyond_doubles(solution.method)) }
}

fn beyond_doubles(method: Method) -> Error {
    Error::refused(format!(
        "{method} met a value past the range of doubles, about 1e308; use another unit of time"
    ))
}
