//! The vertex recurrence, which is exaq's own. `docs/engine.md` derives it, and works an example by hand.
//!
//! Each class and each station is a plane in R dimensions. The state has one normalizing constant for each
//! basis, a set of R planes that meet in one point. A step adds a job or a copy in two sparse passes.
//!
//! With one class this is LBANC. Demands 1 and 2 give the planes z, 1 − z and 1 − 2z, each a basis by itself.
//! Their entries are G(N), −G(+1, N − 1) and −2 G(+2, N − 1), and two steps take them from (1, 0, 0) to (3, −1, −2)
//! and (7, −4, −10).
//!
//! A `scheme` says which steps a solve takes. A `plan` compiles them once for all primes. For each batch of primes,
//! a `stepper` takes them, and a `reader` picks the constants out of the last state.

mod arrangement;
mod basis;
mod cost;
mod degenerate;
mod density;
mod plan;
mod polynomial;
mod probe;
mod reader;
mod scheme;
mod spectrum;
mod step;
mod step_weights;
mod stepper;
pub(crate) mod stops;
#[cfg(test)]
mod tests;

use super::residue::{self, Recursion};
use super::{Algorithm, Engine, Precision};
use crate::Result;
use crate::context::{Context, Meter};
use crate::modular::{Field, Lanes};
use crate::problem::{Cost, Integers, Problem, Weights};
use cost::{Effort, check_order, effort};
use plan::Plan;
use reader::means_at;
use scheme::Scheme;

pub(super) const ALGORITHM: Algorithm = Algorithm::new(Precision::Exact, cost, Engine::Modular(plan));

fn cost(problem: &Problem) -> Result<Cost> {
    check_order(problem)?;
    let integers = problem.integers()?;
    let mut total = Effort::default();
    for scheme in schemes(problem, integers) {
        total = total.and(effort(&scheme, integers, 1));
        // Thousands of distributions would be slow even to count, and this is far past any patience.
        if total.plan_bytes > 1e13 {
            break;
        }
    }
    Ok(total.planned(residue::cost(problem, total.seconds, total.lanes)?))
}

/// The scheme to the means, and then one for each distribution.
fn schemes<'a>(problem: &'a Problem, integers: &'a Integers) -> impl Iterator<Item = Scheme> + 'a {
    // The station with the most speeds is treated as a polynomial or by a probe, whichever is cheaper.
    let longest = (0..problem.nodes.len()).max_by_key(|&k| integers.speeds[k].len());
    let candidates = [None, longest.filter(|&k| !integers.speeds[k].is_empty())];
    let [walked, probed] = candidates.map(|probed| Scheme::new(problem, integers, probed, None));
    let seconds = |scheme: &Scheme| effort(scheme, integers, 1).seconds;
    let means = if seconds(&walked) <= seconds(&probed) { walked } else { probed };
    [means]
        .into_iter()
        .chain(problem.wanted.marginals.iter().map(|&k| Scheme::new(problem, integers, Some(k), None)))
}

fn plan<'a>(problem: &'a Problem, context: Context<'_>) -> Result<Box<dyn Recursion + 'a>> {
    let plans =
        schemes(problem, problem.integers()?).map(|scheme| Plan::new(problem, scheme, false, context));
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
        let mut weights = match means.scheme.probed {
            Some(_) => probe::means(means, field, meter)?,
            None => {
                means_at(means, &means.scheme.populations[means.sweeps.len() - 1..], field, meter)?.remove(0)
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
