//! How to solve.

use crate::{Error, Method, Result};
use serde::{Deserialize, Serialize};

/// How to solve a model, and what to find beyond the means. Start from `Options::default()`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[allow(clippy::struct_excessive_bools, reason = "each asks for a part of the result")]
pub struct Options {
    /// By default, [`Method::Auto`].
    pub method: Method,
    /// The digits wanted of a result that is not exact, from 1 to 15. By default 8.
    pub digits: u32,
    /// The most workers to use, out of the current rayon pool. By default, all.
    pub threads: Option<usize>,
    /// Whether to find queue-length distributions, and from them variances, covariances and power.
    pub marginals: bool,
    /// Limits `marginals` to the stations with these indices.
    pub stations: Option<Vec<usize>>,
    /// Whether to find the joint distribution of a closed model.
    pub joint: bool,
    /// In bytes. A method that is estimated to need more refuses. By default 4 GiB, and 1 GiB in
    /// WebAssembly.
    pub max_memory: u64,
    /// The seconds that a method may take, on two cores of a typical processor. They are counted in operations and
    /// not by the clock, so the result is the same on every machine. By default, `auto` and `quick` allow a minute, and
    /// a named method has no limit. Of the named ones, only those that take digits heed it.
    pub budget: Option<f64>,
    /// Whether to add simulated percentiles of the response times and the waits to an analytic result.
    pub percentiles: bool,
    /// Whether to add the distribution of the waits: by Erlang C where that holds, and else by simulation.
    pub waits: bool,
    /// Of a simulation. One seed gives one result, for any number of workers. By default 1.
    pub seed: u64,
    /// A simulation stops once the margins of all throughputs and mean response times are within this part
    /// of them, and those of the 95th percentiles within twice that. By default 0.01.
    pub precision: f64,
    /// It also stops after about this many services. By default 200 million.
    pub max_visits: u64,
}

// A precision or budget that is not a number is refused wherever it is used.
impl Eq for Options {}

impl Default for Options {
    fn default() -> Self {
        let max_memory = if cfg!(target_arch = "wasm32") { 1 << 30 } else { 4 << 30 };
        Self {
            method: Method::Auto,
            digits: 8,
            threads: None,
            marginals: false,
            stations: None,
            joint: false,
            max_memory,
            budget: None,
            percentiles: false,
            waits: false,
            seed: 1,
            precision: 0.01,
            max_visits: 200_000_000,
        }
    }
}

impl Options {
    pub(crate) const MOST_DIGITS: u32 = 15;

    pub(crate) fn check(&self) -> Result<()> {
        if !(1..=Self::MOST_DIGITS).contains(&self.digits) {
            let cause = format!("is {}; it must be from 1 to {}", self.digits, Self::MOST_DIGITS);
            return Err(Error::invalid(cause).in_key("digits"));
        }
        if let Some(budget) = self.budget.filter(|&budget| budget.is_nan() || budget <= 0.0) {
            let cause = format!("is {budget}; it must be above 0");
            return Err(Error::invalid(cause).in_key("budget"));
        }
        Ok(())
    }

    /// By `auto` and `quick`.
    pub(crate) fn seconds_allowed(&self) -> f64 {
        self.budget.unwrap_or(60.0)
    }

    /// The relative error that `digits` allows.
    pub(crate) fn tolerance(&self) -> f64 {
        crate::number::tolerance(self.digits)
    }
}
