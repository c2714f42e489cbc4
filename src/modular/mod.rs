//! Computes long integers modulo many primes at once. It knows nothing of queues.

mod crt;
mod driver;
mod field;
mod primes;
mod rows;
#[cfg(test)]
mod tests;
mod vector;

pub(crate) use crt::reconstruct;
pub(crate) use driver::{Batch, Kernel, batches_needed, complete, run, run_batches};
pub(crate) use field::Field;
pub(crate) use primes::{PRIME_CEILING, Primes};
pub(crate) use rows::{ONE, Rows, Term};
pub(crate) use vector::program::{MOST_SLOTS, Program};
pub(crate) use vector::{HEADROOM, LANES, Lanes, Wide, vectorized};
