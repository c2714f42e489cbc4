//! The vertex recurrence; `docs/engine.md` explains it.
//!
//! Each class and each station is a plane in R dimensions. The state has one normalizing constant for each
//! basis, a set of R planes that meet in one point. A step adds a job or a copy in two sparse passes.

mod arrangement;
mod basis;
mod census;
mod cost;
mod knot;
mod plan;
mod polynomial;
mod probe;
mod reader;
mod route;
mod spectrum;
mod step;
mod stepper;
pub(crate) mod stops;
#[cfg(test)]
mod tests;

use super::residue::{self, Recursion};
use super::{Accuracy, Algorithm, Engine};
use crate::context::{Context, Meter};
use crate::model::Service;
use crate::modular::{Field, Lanes};
use crate::problem::{Cost, Integers, Problem, Weights};
use crate::{Error, Result};
use cost::{Effort, effort};
use plan::Plan;
use reader::Reader;
use route::Route;

pub(super) const ALGORITHM: Algorithm =
    Algorithm { accuracy: Accuracy::Exact, cost, engine: Engine::Modular(plan) };

fn cost(problem: &Problem) -> Result<Cost> {
    check_order(problem)?;
    let integers = problem.integers()?;
    let mut total = Effort::default();
    for route in routes(problem, integers) {
        total = total.and(effort(&route, integers, 1));
        // Thousands of distributions would be slow even to count, and this is far past any patience.
        if total.plan_bytes > 1e13 {
            break;
        }
    }
    Ok(total.planned(residue::cost(problem, total.seconds, total.lanes)?))
}

fn check_order(problem: &Problem) -> Result<()> {
    let planes = problem.nodes.iter().filter(|node| node.service != Service::Infinite).count();
    let probed = usize::from(planes < problem.nodes.len() && !problem.wanted.marginals.is_empty());
    if cost::is_addressable(cost::order(problem.populations.len(), planes + probed)) {
        return Ok(());
    }
    let classes = problem.populations.len();
    Err(Error::refused(format!(
        "with {classes} classes on {planes} different stations, its state is past any memory"
    )))
}

/// The route to the means, and then one for each distribution.
fn routes<'a>(problem: &'a Problem, integers: &'a Integers) -> impl Iterator<Item = Route> + 'a {
    // The longest list of speeds can go into the walk or be probed.
    let longest = (0..problem.nodes.len()).max_by_key(|&k| integers.speeds[k].len());
    let candidates = [None, longest.filter(|&k| !integers.speeds[k].is_empty())];
    let [walked, probed] = candidates.map(|probed| Route::new(problem, integers, probed, None));
    let seconds = |route: &Route| effort(route, integers, 1).seconds;
    let means = if seconds(&walked) <= seconds(&probed) { walked } else { probed };
    [means]
        .into_iter()
        .chain(problem.wanted.marginals.iter().map(|&k| Route::new(problem, integers, Some(k), None)))
}

fn plan<'a>(problem: &'a Problem, context: Context<'_>) -> Result<Box<dyn Recursion + 'a>> {
    let plans = routes(problem, problem.integers()?).map(|route| Plan::new(problem, route, false, context));
    Ok(Box::new(Plans(plans.collect::<Result<_>>()?)))
}

/// In the order of `routes`.
struct Plans<'a>(Vec<Plan<'a>>);

impl Recursion for Plans<'_> {
    fn work(&self) -> f64 {
        self.0.iter().map(|plan| plan.work(1)).sum()
    }

    fn order(&self) -> Option<u64> {
        Some(self.0[0].order as u64)
    }

    fn weights(&self, field: &Field, meter: &Meter<'_>) -> Result<Weights<Lanes>> {
        let (means, wanted) = (&self.0[0], &self.0[0].problem.wanted);
        let mut weights = match means.route.probed {
            Some(_) => probe::means(means, field, meter)?,
            None => {
                means_at(means, &means.route.populations[means.sweeps.len() - 1..], field, meter)?.remove(0)
            }
        };
        for plan in &self.0[1..] {
            let (marginal, pairs) = probe::distribution(plan, field, meter)?;
            weights.marginals.push(marginal);
            weights
                .pairs
                .extend(wanted.in_full.then(|| wanted.marginals.iter().map(|&k| pairs[k]).collect()));
        }
        Ok(weights)
    }
}

/// The means at each of `stops`: ascending populations of the class that is swept last.
fn means_at(plan: &Plan<'_>, stops: &[u64], field: &Field, meter: &Meter<'_>) -> Result<Vec<Weights<Lanes>>> {
    let mut all = Vec::new();
    Reader::new(plan, field, meter)?.sweep(stops, |reader, state| {
        let reading = reader.read(state)?;
        all.push(reader.weights(&reading));
        Ok(())
    })?;
    Ok(all)
}
