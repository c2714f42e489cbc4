//! The vertex recurrence, which is exaq's own. `docs/engine.md` derives it, and works an example by hand.
//!
//! Each class and each station is a plane in R dimensions. The state has one normalizing constant for each
//! basis, a set of R planes that meet in one point. A step adds a job or a copy in two sparse passes.
//!
//! With one class this is LBANC. Demands 1 and 2 give the planes z, 1 − z and 1 − 2z, each a basis by itself.
//! Their entries are G(N), −G(+1, N − 1) and −2 G(+2, N − 1), and two steps take them from (1, 0, 0) to (3, −1, −2)
//! and (7, −4, −10).
//!
//! A `route` says which steps to take, a `plan` compiles them once, and a `reader` runs them for each batch of
//! primes.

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
mod weights;

use super::residue::{self, Recursion};
use super::{Algorithm, Engine, Precision};
use crate::Result;
use crate::context::{Context, Meter};
use crate::modular::{Field, Lanes};
use crate::problem::{Cost, Integers, Problem, Weights};
use cost::{Effort, check_order, effort};
use plan::Plan;
use reader::means_at;
use route::Route;

pub(super) const ALGORITHM: Algorithm = Algorithm::new(Precision::Exact, cost, Engine::Modular(plan));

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
    let mut distributions: Vec<Plan<'a>> = plans.collect::<Result<_>>()?;
    let means = distributions.remove(0);
    Ok(Box::new(Plans { means, distributions }))
}

struct Plans<'a> {
    means: Plan<'a>,
    distributions: Vec<Plan<'a>>,
}

impl Recursion for Plans<'_> {
    fn work(&self) -> f64 {
        self.means.work(1) + self.distributions.iter().map(|plan| plan.work(1)).sum::<f64>()
    }

    fn order(&self) -> Option<u64> {
        Some(self.means.order as u64)
    }

    fn weights(&self, field: &Field, meter: &Meter<'_>) -> Result<Weights<Lanes>> {
        let means = &self.means;
        let wanted = &means.problem.wanted;
        let mut weights = match means.route.probed {
            Some(_) => probe::means(means, field, meter)?,
            None => {
                means_at(means, &means.route.populations[means.sweeps.len() - 1..], field, meter)?.remove(0)
            }
        };
        for plan in &self.distributions {
            let probe::Distribution { marginal, pairs } = probe::distribution(plan, field, meter)?;
            weights.marginals.push(marginal);
            if wanted.in_full {
                weights.pairs.push(wanted.marginals.iter().map(|&k| pairs[k]).collect());
            }
        }
        Ok(weights)
    }
}
