//! Runs a kernel once for each batch of primes, in parallel.

use super::{Field, LANES, Lanes, Primes};
use crate::Result;
use crate::context::{Context, Meter};

/// A computation of non-negative integers that can be done in any field.
pub(crate) trait Kernel: Sync {
    /// What one call of `residues` reports to its meter in all.
    fn work(&self) -> f64;

    fn residues(&self, field: &Field, meter: &Meter<'_>) -> Result<Vec<Lanes>>;
}

/// A kernel's outputs modulo the primes of one batch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Batch {
    /// A 0 stands for a prime that was unlucky.
    pub primes: [u32; LANES],
    /// By output, then by prime.
    pub remainders: Vec<[u32; LANES]>,
    /// The index of the thread that computed it.
    pub worker: usize,
}

/// How many batches hold integers of `bits`, with the witness and a few primes to spare.
pub(crate) fn batches_needed(bits: f64) -> f64 {
    // The primes shrink as more are needed; about one number in 18.7 is prime.
    let smallest = (f64::from(super::PRIME_CEILING) - bits / 26.0 * 19.0).max(1e6);
    ((bits / smallest.log2() * 1.005 + 3.0) / LANES as f64).ceil()
}

/// Runs `kernel` until its lucky primes hold integers of `bits`, with one more as a witness.
pub(crate) fn run(
    kernel: &dyn Kernel,
    bits: f64,
    primes: Primes,
    context: Context<'_>,
) -> Result<Vec<Batch>> {
    complete(kernel, bits, Vec::new(), primes, context)
}

/// Like [`run`], where the first `batches` are done already, in any order.
pub(crate) fn complete(
    kernel: &dyn Kernel,
    bits: f64,
    mut batches: Vec<Batch>,
    mut primes: Primes,
    context: Context<'_>,
) -> Result<Vec<Batch>> {
    while let Some(missing) = missing_bits(&batches, bits) {
        let indices = batches.len()..batches.len() + batches_needed(missing) as usize;
        batches.extend(run_batches(kernel, indices, &mut primes, context)?);
    }
    Ok(batches)
}

fn missing_bits(batches: &[Batch], bits: f64) -> Option<f64> {
    let lucky = batches.iter().flat_map(|batch| batch.primes).filter(|&p| p != 0);
    let held: f64 = lucky.skip(1).map(|p| f64::from(p).log2()).sum();
    (held <= bits).then_some(bits - held)
}

/// Runs `kernel` on the batches with these indices.
pub(crate) fn run_batches(
    kernel: &dyn Kernel,
    indices: impl Iterator<Item = usize>,
    primes: &mut Primes,
    context: Context<'_>,
) -> Result<Vec<Batch>> {
    let batches = indices.map(|index| primes.batch(index)).collect::<Result<Vec<_>>>()?;
    let meter = context.meter(kernel.work() * batches.len() as f64);
    context.map(batches, |primes| {
        let field = Field::new(primes);
        let outputs = kernel.residues(&field, &meter)?;
        Ok(Batch {
            primes: std::array::from_fn(|lane| if field.is_lucky(lane) { primes[lane] } else { 0 }),
            remainders: outputs.into_iter().map(|x| field.remainders(x)).collect(),
            worker: rayon::current_thread_index().unwrap_or(0),
        })
    })
}
