//! Chandy and Neuse's Linearizer (Comm. ACM 25, 1982).
//!
//! Schweitzer's approximation takes the share of a class's jobs at a station
//! to stay the same when one job leaves. This one measures how those shares change, by solving the
//! network with one job fewer of each class, and takes the changes to stay the same instead.

use super::common::Pace;
use super::schweitzer::{Equations, Guess};
use super::{Algorithm, Engine, Precision};
use crate::Result;
use crate::context::Context;
use crate::method::rates::linearizer as rates;
use crate::problem::{Answer, Cost, Problem};

pub(super) const ALGORITHM: Algorithm =
    Algorithm::new(Precision::Unbounded { typical_error: 0.002 }, cost, Engine::Direct(run));

/// As its authors chose.
const ROUNDS: usize = 3;

fn cost(problem: &Problem) -> Result<Cost> {
    let mut cost = Equations::cost(problem)?;
    let classes = problem.populations.len() as f64;
    let seconds = rates::PRODUCT * Equations::work(problem);
    let table = 8.0 * classes * problem.nodes.len() as f64;
    cost.serial_seconds += (ROUNDS + 1) as f64 * seconds;
    cost.parallel_seconds = ROUNDS as f64 * classes * seconds;
    cost.tasks = classes;
    cost.shared_bytes += 2.0 * classes * table;
    cost.worker_bytes = 6.0 * table;
    Ok(cost)
}

fn run(problem: &Problem, context: Context<'_>) -> Result<Answer> {
    let equations = Equations::new(problem, context)?;
    let work = Equations::work(problem);
    let populations = &equations.populations;
    let classes = equations.populations.len();
    let meter = context.meter(work * (1 + ROUNDS * (classes + 1)) as f64);
    let solve = |populations: &[f64], shifts: Option<&[f64]>, start: Option<&[f64]>| {
        equations.solve(populations, shifts, start, Pace::new(&meter, work))
    };
    let mut full = solve(populations, None, None)?;
    // By the class that lacks a job, by node and by class: how the share of that class there changes.
    let mut changes = vec![vec![0.0; full.queues.len()]; classes];
    // By node and arriving class: what the changes add to the queue that it finds.
    let mut shifts = vec![0.0; full.queues.len()];
    let mut converged = true;
    for _ in 0..ROUNDS {
        let fewer = context.map(0..classes, |lacking| {
            let mut fewer = populations.clone();
            fewer[lacking] -= 1.0;
            let shift = |(i, shift): (usize, &f64)| shift - changes[i % classes][i - i % classes + lacking];
            let shifts: Vec<f64> = shifts.iter().enumerate().map(shift).collect();
            let estimate = solve(&fewer, Some(&shifts), Some(&full.queues))?;
            Ok((changed_shares((&estimate, &fewer), (&full, populations)), estimate.converged))
        })?;
        converged = fewer.iter().all(|(_, converged)| *converged);
        changes = fewer.into_iter().map(|(changes, _)| changes).collect();
        for (i, shift) in shifts.iter_mut().enumerate() {
            let arriving = i % classes;
            let changes = &changes[arriving][i - arriving..][..classes];
            *shift = changes.iter().zip(populations).map(|(change, jobs)| change * jobs).sum::<f64>()
                - changes[arriving];
        }
        full = solve(populations, Some(&shifts), Some(&full.queues))?;
    }
    full.converged &= converged;
    equations.answer(full, context)
}

/// Each estimate comes with its populations. A class without jobs has no shares, so they do not change.
fn changed_shares((after, fewer): (&Guess, &[f64]), (before, all): (&Guess, &[f64])) -> Vec<f64> {
    let queues = after.queues.iter().zip(&before.queues).zip(fewer.iter().zip(all).cycle());
    queues
        .map(|((after, before), (&fewer, all))| if fewer > 0.0 { after / fewer - before / all } else { 0.0 })
        .collect()
}
