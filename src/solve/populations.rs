//! Many populations of one class from one recursion.

use super::task::Task;
use crate::context::Context;
use crate::method::vertex::stops;
use crate::problem::Problem;
use crate::{Estimate, Method, Model, Monitor, Options, Result, Solution};
use std::collections::BTreeMap;

/// The solutions with each of `populations` in `class`, in their order. It is `None` where one recursion
/// cannot give them, or separate solves are quicker.
pub(crate) fn solve_populations(
    model: &Model,
    class: usize,
    populations: &[u64],
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Option<Vec<Solution>>> {
    let Some(largest) = with_population(model, class, populations.iter().copied().max()) else {
        return Ok(None);
    };
    let Some((task, swept)) = plan(&largest, class, populations, options) else { return Ok(None) };
    let context = task.narrowed(Context::new(monitor, options.threads));
    // The reduction of the largest model holds for all the others, as long as the class has jobs.
    let tasks: BTreeMap<u64, Task<'_>> = populations
        .iter()
        .filter(|&&jobs| jobs > 0)
        .map(|&jobs| (jobs, task.with_jobs(swept, jobs)))
        .collect();
    let problems: Vec<&Problem> = tasks.values().map(|task| &task.choice.reduction.problem).collect();
    let answers = stops::solve(&problems, swept, context)?;
    let finishers = context.for_arithmetic(task.choice.cost.bits.unwrap_or(0.0));
    let solved = finishers.map(tasks.iter().zip(answers), |((&jobs, task), answer)| {
        Ok((jobs, task.conclude(answer, context)?))
    })?;
    let mut solved: BTreeMap<u64, Solution> = solved.into_iter().collect();
    if let Some(empty) = with_population(model, class, populations.contains(&0).then_some(0)) {
        solved.insert(0, Task::new(&empty, options)?.run(context)?);
    }
    Ok(Some(populations.iter().map(|jobs| solved[jobs].clone()).collect()))
}

/// What [`solve_populations`] would take, where it applies.
pub(crate) fn estimate_populations(
    model: &Model,
    class: usize,
    populations: &[u64],
    options: &Options,
) -> Option<Estimate> {
    let largest = with_population(model, class, populations.iter().copied().max())?;
    let (task, _) = plan(&largest, class, populations, options)?;
    Some(task.estimate())
}

fn with_population(model: &Model, class: usize, population: Option<u64>) -> Option<Model> {
    let mut model = model.clone();
    *model.classes.get_mut(class)?.population.as_mut()? = population?;
    Some(model)
}

/// The task at the largest population, with the recursion's cost, and the class's index in the problem.
fn plan<'a>(
    largest: &'a Model,
    class: usize,
    populations: &[u64],
    options: &Options,
) -> Option<(Task<'a>, usize)> {
    if options.percentiles
        || options.marginals
        || options.joint
        || !(options.method.is_policy() || options.method == Method::Vertex)
    {
        return None;
    }
    let single = Task::new(largest, options).ok()?.choice;
    if options.method == Method::Auto && !single.algorithm.is_exact() {
        return None;
    }
    let by_vertex = Options { method: Method::Vertex, ..options.clone() };
    let mut task = Task::new(largest, &by_vertex).ok()?;
    let reduction = &task.choice.reduction;
    let swept = reduction.classes[class]?;
    if !reduction.problem.wanted.marginals.is_empty() {
        return None;
    }
    let cost = stops::cost(&reduction.problem, swept, populations.len()).ok()?;
    // The smaller populations take less, by half or so.
    let separately = single.cost.seconds(2) * populations.len() as f64 / 2.0;
    task.choice.cost = cost;
    (cost.bytes(1) <= options.max_memory as f64 && cost.seconds(2) <= separately).then_some((task, swept))
}
