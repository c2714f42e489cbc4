//! A small model's constant modulo each prime, and how the remainders give it back.
//!
//! The remainders are those that `vertex` computes. They are joined here one prime at a time, which
//! shows the value settle; the solver joins them in a tree, to the same result.

use super::checks::task;
use crate::context::Context;
use crate::method::Engine;
use crate::method::residue::Residues;
use crate::modular::{LANES, PRIME_CEILING, Primes, run_batches};
use crate::{Error, Method, Model, Monitor, Result};
use num_bigint::BigInt;
use num_integer::Integer;
use serde::Serialize;

/// Longer constants no longer teach anything, and the primes below 1,000 would run out.
const MOST_BITS: f64 = 1000.0;
const MOST_SECONDS: f64 = 5.0;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Recombination {
    /// The constant of the model as typed.
    g: String,
    /// The integer that the remainders are of: G with times in whole units and denominators cleared.
    integer: String,
    /// The bound on its length, known before anything is computed.
    bound_bits: f64,
    /// How many of the steps it takes for the product of the primes to pass that bound.
    needed: usize,
    /// Primes that divide a number that the recurrence divides by, and so were dropped.
    unlucky: Vec<u32>,
    steps: Vec<RecombinationStep>,
}

/// `value` is the step before's, plus `digit` times the step before's `product`.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct RecombinationStep {
    prime: u32,
    remainder: u32,
    /// Counted from 0.
    worker: usize,
    digit: String,
    /// The least number that has all remainders so far.
    value: String,
    /// Of the primes so far.
    product: String,
}

/// With the primes below `ceiling`, from the largest down.
pub(crate) fn recombination(model: &Model, ceiling: u32, monitor: &dyn Monitor) -> Result<Recombination> {
    let task = task(model, Method::Vertex)?;
    let choice = &task.choice;
    let problem = &choice.reduction.problem;
    let context = Context::new(monitor, None);
    let bits = problem.integers()?.bits;
    if bits > MOST_BITS || choice.cost.seconds(1) > MOST_SECONDS {
        return Err(Error::refused(format!(
            "this model is too large to follow by eye: its constant has up to {bits:.0} bits, and the explorer \
             shows at most {MOST_BITS}, from a solve of a few seconds"
        )));
    }
    let Engine::Modular(plan) = choice.algorithm.engine else {
        return Err(Error::internal("vertex does not use residues"));
    };
    let ceiling = ceiling.clamp(1000, PRIME_CEILING);
    let residues = Residues::new(problem, plan, context)?;
    let mut primes = Primes::below(ceiling);
    let mut batches = Vec::new();
    let mut steps = Vec::new();
    let mut unlucky = Vec::new();
    let mut value = BigInt::ZERO;
    let mut product = BigInt::from(1);
    let mut needed = None;
    // Two more than the bound needs: the solver keeps one back as a witness, and it may be the longest.
    while needed.is_none_or(|needed| steps.len() < needed + 2) {
        let missing = (bits - product.bits() as f64).max(0.0) / f64::from(ceiling).log2() + 2.0;
        let indices = batches.len()..batches.len() + (missing / LANES as f64).ceil() as usize;
        for batch in run_batches(&residues, indices, &mut primes, context)? {
            for (lane, prime) in primes.batch(batches.len())?.into_iter().enumerate() {
                let Some(inverse) = product.modinv(&prime.into()).filter(|_| batch.primes[lane] != 0) else {
                    unlucky.push(prime);
                    continue;
                };
                let remainder = batch.remainders[0][lane];
                let digit = ((remainder - &value) * inverse).mod_floor(&prime.into());
                value += &digit * &product;
                product *= prime;
                steps.push(RecombinationStep {
                    prime,
                    remainder,
                    worker: batch.worker,
                    digit: digit.to_string(),
                    value: value.to_string(),
                    product: product.to_string(),
                });
                needed = needed.or((product.bits() as f64 - 1.0 > bits).then_some(steps.len()));
            }
            batches.push(batch);
        }
    }
    let g = task.conclude(residues.answer(&batches, context)?, context)?.g;
    let g =
        g.ok_or_else(|| Error::refused("a model with an open class has no normalizing constant to show"))?;
    let needed = needed.unwrap_or_default();
    Ok(Recombination { g, integer: value.to_string(), bound_bits: bits.ceil(), needed, unlucky, steps })
}

#[cfg(test)]
mod tests {
    use super::super::grid::GridShape;
    use super::*;
    use crate::Options;

    #[test]
    fn the_remainders_are_those_of_the_constant_and_give_it_back() {
        let model = GridShape::new(3, 4).model(30).unwrap();
        let g =
            crate::solve(&model, &Options { method: Method::Mom, ..Options::default() }).unwrap().g.unwrap();
        for ceiling in [1000, PRIME_CEILING] {
            let found = recombination(&model, ceiling, &()).unwrap();
            assert_eq!([&found.g, &found.integer, &found.steps[found.needed - 1].value], [&g; 3]);
            assert_ne!(found.steps[0].value, g);
            let whole: BigInt = g.parse().unwrap();
            assert!(found.steps.iter().all(|step| &whole % step.prime == step.remainder.into()));
        }
        let error = recombination(&GridShape::new(3, 4).model(900).unwrap(), 1000, &()).err().unwrap();
        assert!(error.message.contains("too large to follow"), "{error}");
    }
}
