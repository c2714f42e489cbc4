//! What a solve would take.

use super::choice::Choice;
use crate::{Accuracy, Method, Options};
use serde::Serialize;

/// How much longer the same work takes in WebAssembly than natively.
pub(crate) const PLATFORM_FACTOR: f64 = if cfg!(target_arch = "wasm32") { 2.1 } else { 1.0 };

/// What a solve would take, from counts of operations and fixed constants.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Estimate {
    /// The method that would run.
    pub method: Method,
    /// How far its result could be trusted.
    pub accuracy: Accuracy,
    /// The relative error that its result is expected to state, if it states one.
    pub relative_error: Option<f64>,
    /// On a typical processor.
    pub seconds: f64,
    /// At the peak.
    pub bytes: f64,
    /// The workers that fit in memory.
    pub threads: usize,
    /// The size of the method's state or linear system, at most.
    pub order: Option<f64>,
    /// The number of primes or moduli.
    pub primes: Option<f64>,
    /// The length of the integers that they provide for.
    pub bits: Option<f64>,
    /// Why this method would run, if that needs saying.
    pub notes: Vec<String>,
}

impl Estimate {
    pub(super) fn new(choice: &Choice, options: &Options) -> Self {
        // Not limited to the pool's size: the page estimates on a thread that has no pool.
        let asked = options.threads.unwrap_or_else(rayon::current_num_threads).clamp(1, 1024);
        let threads = choice.threads(asked, options.max_memory);
        let cost = &choice.cost;
        Self {
            method: choice.method,
            accuracy: choice.expected_accuracy(),
            relative_error: choice.expected_error(),
            seconds: (cost.seconds(threads) * PLATFORM_FACTOR).min(f64::MAX),
            bytes: cost.bytes(threads),
            threads,
            order: cost.order,
            primes: cost.primes,
            bits: cost.bits,
            notes: Vec::new(),
        }
    }

    /// With the time and memory of work that comes after this.
    pub(super) fn followed_by(mut self, later: &Self) -> Self {
        self.seconds += later.seconds;
        self.bytes = self.bytes.max(later.bytes);
        self
    }
}
