//! One method as a candidate for a question, and how it ranks.

use crate::method::{Algorithm, Method, Omits, Precision};
use crate::problem::{Cost, Reduction};
use crate::units::bytes_in_words;
use crate::{Accuracy, Error, Options, Result};
use std::sync::Arc;

/// An exact answer that takes fewer seconds is as quick as any.
pub(super) const INSTANT: f64 = 1e-3;

/// A method, with the problem that it would get.
#[derive(Clone)]
pub(crate) struct Choice {
    pub method: Method,
    pub algorithm: &'static Algorithm,
    pub reduction: Arc<Reduction>,
    pub cost: Cost,
    /// The seconds after which a method that takes digits gives up.
    pub budget: f64,
}

/// Lower is better.
#[derive(PartialEq, PartialOrd)]
pub(super) struct Rank {
    pub standing: Standing,
    /// Covariances are worth a longer wait.
    lacks_covariances: bool,
    seconds: f64,
}

/// Each holds the error that is expected.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Standing {
    Exact,
    HasTheDigits,
    FewerDigits(f64),
    Unbounded(f64),
    TooSlow,
}

impl Choice {
    pub(super) fn new(
        method: Method,
        algorithm: &'static Algorithm,
        reduction: Arc<Reduction>,
        max_memory: u64,
    ) -> Result<Self> {
        let problem = &reduction.problem;
        let cost = if problem.populations.is_empty() { Cost::default() } else { (algorithm.cost)(problem)? };
        if cost.bytes(1) <= max_memory as f64 {
            return Ok(Self { method, algorithm, reduction, cost, budget: f64::INFINITY });
        }
        let needed = bytes_in_words(cost.bytes(1));
        let limit = bytes_in_words(max_memory as f64);
        Err(Error::refused(format!("it needs {needed} of memory, past the limit of {limit}")))
    }

    /// The most workers, up to `threads`, whose tables fit in memory together.
    pub fn threads(&self, threads: usize, max_memory: u64) -> usize {
        (1..=threads).rev().find(|&n| self.cost.bytes(n) <= max_memory as f64).unwrap_or(1)
    }

    /// On two cores of the reference machine.
    pub(super) fn seconds(&self) -> f64 {
        self.cost.seconds(2)
    }

    pub(super) fn expected_error(&self) -> Option<f64> {
        self.algorithm.expected_error(&self.reduction.problem)
    }

    pub(super) fn expected_accuracy(&self) -> Accuracy {
        self.algorithm.accuracy(self.expected_error())
    }

    pub(super) fn rank(&self, options: &Options) -> Rank {
        let error = self.expected_error().unwrap_or(f64::INFINITY);
        let standing = match self.algorithm.precision {
            _ if self.seconds() > options.seconds_allowed() => Standing::TooSlow,
            Precision::Unbounded { typical_error } => Standing::Unbounded(typical_error),
            Precision::Exact if options.method != Method::Quick || self.seconds() < INSTANT => {
                Standing::Exact
            }
            _ if error <= options.tolerance() => Standing::HasTheDigits,
            _ => Standing::FewerDigits(error),
        };
        let lacks_covariances = self.algorithm.omits == Omits::Covariances
            && self.reduction.problem.wanted.pairs
            && standing != Standing::TooSlow;
        Rank { standing, lacks_covariances, seconds: self.seconds() }
    }
}
