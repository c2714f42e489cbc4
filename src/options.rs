//! How to solve.

use crate::Method;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// How to solve a model, and what to find beyond the means. Start from `Options::default()`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, Tsify)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// By default, [`Method::Auto`].
    pub method: Method,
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
}

impl Default for Options {
    fn default() -> Self {
        let max_memory = if cfg!(target_arch = "wasm32") { 1 << 30 } else { 4 << 30 };
        Self {
            method: Method::Auto,
            threads: None,
            marginals: false,
            stations: None,
            joint: false,
            max_memory,
        }
    }
}
