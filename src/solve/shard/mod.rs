//! One exact solve on many machines. The primes are independent, so each shard takes its share of them.
//!
//! ```
//! use exaq::{Options, shard};
//!
//! let model = exaq::read(b"2\n300 200\n0 10\n2\n1 3 5\n1 4 1\n")?.model;
//! let options = Options::default();
//! let first = shard::solve(&model, &options, 1, 2, &())?;
//! let second = shard::solve(&model, &options, 2, 2, &())?;
//!
//! let files = [("1.shard", first.as_bytes()), ("2.shard", second.as_bytes())];
//! let (_, solution) = shard::combine(&files, &options, &())?;
//! assert_eq!(solution.g, exaq::solve(&model, &options)?.g);
//! # Ok::<(), exaq::Error>(())
//! ```

mod audit;
mod file;

use super::task::Task;
use crate::context::Context;
use crate::method::Engine;
use crate::method::residue::Residues;
use crate::modular::{PRIME_CEILING, Primes, batches_needed, complete, run_batches};
use crate::{Error, Method, Model, Monitor, Options, Result, Solution};
use file::{Shard, check_position};

/// Solves shard `index` of `count`, counted from 1, and gives the text of its file. `auto` takes the
/// cheapest method that works prime by prime, however long that takes.
///
/// # Errors
/// As for [`solve`](crate::solve), or the method does not work prime by prime.
pub fn solve(
    model: &Model,
    options: &Options,
    index: u32,
    count: u32,
    monitor: &dyn Monitor,
) -> Result<String> {
    check_position(index.into(), count.into())?;
    if options.joint || options.stations.is_some() {
        return Err(Error::refused(
            "shards hold the means and the marginals of all stations, and nothing else",
        ));
    }
    let task = task(model, options)?;
    let (residues, context) = plan(&task, Context::new(monitor, options.threads))?;
    let all = batches_needed(residues.bits()) as usize;
    let own = (index as usize - 1..all).step_by(count as usize);
    let batches = run_batches(&residues, own, &mut Primes::below(PRIME_CEILING), context)?;
    let method = task.choice.method;
    Ok(Shard { index, count, method, marginals: options.marginals, model: model.clone(), batches }.write())
}

/// The model and its solution, from the name and the content of every shard's file. Of `options`, only
/// the threads and the memory count.
///
/// # Errors
/// Names every shard that is missing, and every file that is repeated, damaged or from another solve.
pub fn combine(
    files: &[(&str, &[u8])],
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<(Model, Solution)> {
    let shards = audit::whole_set(files)?;
    let Shard { method, marginals, .. } = shards[0];
    let model = shards[0].model.clone();
    let count = shards.len();
    let options = Options { method, marginals, joint: false, stations: None, ..options.clone() };
    let task = task(&model, &options)?;
    let (residues, context) = plan(&task, Context::new(monitor, options.threads))?;
    // If too many primes were unlucky, their replacements are computed here.
    let batches = shards.into_iter().flat_map(|shard| shard.batches).collect();
    let batches = complete(&residues, residues.bits(), batches, Primes::below(PRIME_CEILING), context)?;
    let mut solution = task.conclude(residues.answer(&batches, context)?, context)?;
    solution.notes =
        vec![format!("Combined from {count} shards; the statistics are of the combining alone.")];
    Ok((model, solution))
}

fn works_by_primes(method: Method) -> bool {
    method.algorithm().is_some_and(|algorithm| matches!(algorithm.engine, Engine::Modular(_)))
}

fn task<'a>(model: &'a Model, options: &Options) -> Result<Task<'a>> {
    Task::among(model, options, &works_by_primes).or_else(|_| Task::new(model, options))
}

fn plan<'a, 'b>(task: &'a Task<'a>, context: Context<'b>) -> Result<(Residues<'a>, Context<'b>)> {
    let problem = &task.choice.reduction.problem;
    if problem.populations.is_empty() {
        return Err(Error::refused("a model without closed jobs needs no shards; solve it whole"));
    }
    if let Engine::Modular(planner) = task.choice.algorithm.engine {
        let context = task.narrowed(context);
        return Ok((Residues::new(problem, planner, context)?, context));
    }
    let names: Vec<String> =
        Method::all().filter(|&method| works_by_primes(method)).map(|method| method.to_string()).collect();
    Err(Error::refused(format!(
        "shards need one of these methods, within the memory limit: {}",
        names.join(", ")
    )))
}
