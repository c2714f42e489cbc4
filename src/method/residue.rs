//! Exact methods as kernels of the modular driver: what they share.

use crate::context::{Context, Meter};
use crate::modular::{self, Batch, Field, Kernel, LANES, Lanes, Primes};
use crate::number::Value;
use crate::problem::{Answer, Cost, Integers, Problem, Weights};
use crate::{Error, Result};
use num_bigint::BigInt;

/// Computes the weights of `problem.integers()` in any field. It may divide freely.
pub(crate) trait Recursion: Sync {
    /// What one call of `weights` reports to its meter in all.
    fn work(&self) -> f64;

    /// The size of its state, if planning has found it smaller than the cost said.
    fn order(&self) -> Option<u64> {
        None
    }

    /// The marginals have N + 1 entries, and the pairs are there if they are wanted.
    fn weights(&self, field: &Field, meter: &Meter<'_>) -> Result<Weights<Lanes>>;
}

/// Prepares a recursion, once for all primes.
pub(crate) type Planner = for<'a> fn(&'a Problem, Context<'_>) -> Result<Box<dyn Recursion + 'a>>;

/// The cost of a recursion that takes `seconds` and `lanes` of memory for one batch of primes.
pub(crate) fn cost(problem: &Problem, seconds: f64, lanes: f64) -> Result<Cost> {
    let integers = problem.integers()?;
    Ok(cost_of_outputs(integers.bits, outputs(problem), seconds, lanes).with_exact_constant(integers))
}

/// The number of weights, at most.
pub(super) fn outputs(problem: &Problem) -> f64 {
    let classes = problem.populations.len() as f64;
    let nodes = problem.nodes.len() as f64;
    let wanted = problem.wanted.marginals.len() as f64;
    1.0 + classes * (1.0 + nodes) + wanted * (problem.jobs() as f64 + 1.0 + wanted)
}

pub(super) fn cost_of_outputs(bits: f64, outputs: f64, seconds: f64, lanes: f64) -> Cost {
    let batches = modular::batches_needed(bits);
    let primes = batches * LANES as f64;
    let recombination = outputs * (1.5e-6 + 4e-9 * primes.powf(1.6)) + 1e-8 * primes * batches;
    Cost {
        serial_seconds: 1e-4,
        parallel_seconds: batches * seconds + recombination,
        tasks: batches,
        shared_bytes: outputs * (12.0 * primes + 200.0) + 250.0 * primes + 4.5 * primes.min(512.0).powi(2),
        worker_bytes: (lanes + outputs) * size_of::<Lanes>() as f64,
        order: None,
        primes: Some(primes),
        bits: Some(bits),
    }
}

/// A recursion's weights as a flat list of integers.
pub(crate) struct Residues<'a> {
    problem: &'a Problem,
    integers: &'a Integers,
    recursion: Box<dyn Recursion + 'a>,
    /// The first integer is G times this, in the units of `integers`.
    pub multiplier: BigInt,
}

impl<'a> Residues<'a> {
    pub fn new(problem: &'a Problem, plan: Planner, context: Context<'_>) -> Result<Self> {
        let integers = problem.integers()?;
        Ok(Self { problem, integers, recursion: plan(problem, context)?, multiplier: integers.multiplier() })
    }

    /// All the integers are below 2 to this power.
    pub fn bits(&self) -> f64 {
        self.integers.bits
    }

    pub fn run(&self, primes: Primes, context: Context<'_>) -> Result<Vec<Batch>> {
        modular::run(self, self.integers.bits, primes, context)
    }

    pub fn answer(self, batches: &[Batch], context: Context<'_>) -> Result<Answer> {
        let (integers, primes) = modular::reconstruct(batches, self.integers.bits, context)?;
        let mut answer = decode(self.problem, &mut integers.into_iter().map(BigInt::from), self.multiplier)?;
        answer.order = self.recursion.order();
        answer.primes = Some(primes as u64);
        answer.bits = Some(self.integers.bits.ceil() as u64);
        Ok(answer)
    }
}

impl Kernel for Residues<'_> {
    fn work(&self) -> f64 {
        self.recursion.work()
    }

    fn residues(&self, field: &Field, meter: &Meter<'_>) -> Result<Vec<Lanes>> {
        Ok(flatten(vec![self.recursion.weights(field, meter)?], &self.multiplier, field))
    }
}

/// All the weights in one list, each times `multiplier`.
pub(super) fn flatten(all: Vec<Weights<Lanes>>, multiplier: &BigInt, field: &Field) -> Vec<Lanes> {
    let multiplier = field.integer(multiplier);
    let mut flat = Vec::new();
    for weights in all {
        weights.map(|weight| flat.push(field.times(weight, multiplier)));
    }
    flat
}

/// Takes the next weights of `problem` from a flat list, each times `multiplier`.
pub(super) fn decode(
    problem: &Problem,
    flat: &mut dyn Iterator<Item = BigInt>,
    multiplier: BigInt,
) -> Result<Answer> {
    let classes = problem.populations.len();
    let wanted = problem.wanted.marginals.len();
    let paired = if problem.wanted.in_full { wanted } else { 0 };
    let shape = Weights {
        total: (),
        throughput: vec![(); classes],
        queue_length: vec![vec![(); classes]; problem.nodes.len()],
        marginals: vec![vec![(); problem.jobs() as usize + 1]; wanted],
        pairs: vec![vec![(); paired]; paired],
    };
    let mut complete = true;
    let weights = shape.map(|()| {
        let weight = flat.next();
        complete &= weight.is_some();
        Value::from(weight.unwrap_or_default())
    });
    if !complete {
        return Err(Error::internal("a recursion gave too few weights"));
    }
    Ok(problem.integers()?.answer(weights, multiplier))
}
