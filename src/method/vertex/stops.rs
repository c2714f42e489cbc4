//! The means at many populations of one class, from one recursion.

use super::cost::{check_order, effort};
use super::plan::Plan;
use super::reader::means_at;
use super::scheme::Scheme;
use crate::Result;
use crate::context::{Context, Meter};
use crate::method::residue::{cost_of_outputs, decode, flatten, outputs};
use crate::modular::{self, Field, Kernel, Lanes, PRIME_CEILING, Primes};
use crate::problem::{Answer, Cost, Problem};
use num_bigint::BigInt;

/// `problem` has the largest population, and wants only means.
pub(crate) fn cost(problem: &Problem, class: usize, stops: usize) -> Result<Cost> {
    check_order(problem)?;
    let integers = problem.integers()?;
    let effort = effort(&Scheme::new(problem, integers, None, Some(class)), integers, stops);
    let mut cost =
        cost_of_outputs(integers.bits, stops as f64 * outputs(problem), effort.seconds, effort.lanes);
    cost.parallel_seconds +=
        stops as f64 * (1e-4 + Cost::default().with_exact_constant(integers).serial_seconds);
    Ok(effort.planned(cost))
}

/// The `problems` differ only in the population of `class`, which ascends.
pub(crate) fn solve(problems: &[&Problem], class: usize, context: Context<'_>) -> Result<Vec<Answer>> {
    let Some(&largest) = problems.last() else { return Ok(Vec::new()) };
    let integers = largest.integers()?;
    // The largest problem's multiplier is a multiple of all the others'.
    let bounds =
        context.map(problems, |problem| problem.integers().map(|own| own.bits - own.multiplier_bits()))?;
    let bits = bounds.into_iter().fold(0.0, f64::max) + integers.multiplier_bits();
    let stops = Stops {
        plan: Plan::new(largest, Scheme::new(largest, integers, None, Some(class)), true, context)?,
        populations: problems.iter().map(|problem| problem.populations[class]).collect(),
        multiplier: integers.multiplier(),
    };
    let batches = modular::run(&stops, bits, Primes::below(PRIME_CEILING), context)?;
    let (flat, primes) = modular::reconstruct(&batches, bits, context)?;
    context.for_arithmetic(bits).map(
        problems.iter().zip(flat.chunks(outputs(largest) as usize)),
        |(problem, flat)| {
            let answer =
                decode(problem, &mut flat.iter().cloned().map(BigInt::from), stops.multiplier.clone())?;
            let primes = Some(primes as u64);
            let bits = Some(bits.ceil() as u64);
            let order = Some(stops.plan.order as u64);
            Ok(Answer { primes, bits, order, ..answer })
        },
    )
}

struct Stops<'a> {
    plan: Plan<'a>,
    populations: Vec<u64>,
    multiplier: BigInt,
}

impl Kernel for Stops<'_> {
    fn work(&self) -> f64 {
        self.plan.work(self.populations.len())
    }

    fn residues(&self, field: &Field, meter: &Meter<'_>) -> Result<Vec<Lanes>> {
        Ok(flatten(means_at(&self.plan, &self.populations, field, meter)?, &self.multiplier, field))
    }
}
