//! The way from a model to its solution: check, reduce, choose a method, run it, measure.

mod choose;
mod estimate;
mod pair;
mod populations;
pub mod shard;
mod simulate;
#[cfg(any(target_arch = "wasm32", test))]
pub(crate) mod stages;
mod task;

pub use estimate::Estimate;
pub(crate) use estimate::PLATFORM_FACTOR;
pub use pair::{Pair, solve_pair};
pub(crate) use pair::{PairCost, PairTask};
pub(crate) use populations::{estimate_populations, solve_populations};
pub use simulate::{reel, solve_gradually};
pub(crate) use task::{Task, solve_analytically};

use crate::{Model, Monitor, Options, Result, Solution};

/// Solves a model.
///
/// ```
/// let model = exaq::Model::from_json(
///     r#"{ "classes": [{ "name": "users", "population": 2 }],
///          "stations": [{ "name": "cpu", "demands": [1] }, { "name": "disk", "demands": [2] }] }"#,
/// )?;
/// let solution = exaq::solve(&model, &exaq::Options::default())?;
/// assert_eq!(solution.g.as_deref(), Some("7"));
/// assert_eq!(solution.throughput, [3.0 / 7.0]);
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// The model is invalid, or beyond the method or the memory limit; or its simulation met an overload or a
/// deadlock.
pub fn solve(model: &Model, options: &Options) -> Result<Solution> {
    solve_with(model, options, &())
}

/// Solves a model, with a monitor for progress and cancellation.
///
/// # Errors
/// As for [`solve`], or the monitor cancelled.
pub fn solve_with(model: &Model, options: &Options, monitor: &dyn Monitor) -> Result<Solution> {
    solve_gradually(model, options, monitor, &mut drop)
}

/// What [`solve`] would do and take, found quickly and in little memory.
///
/// # Errors
/// Those that [`solve`] would give before it starts to compute.
pub fn estimate(model: &Model, options: &Options) -> Result<Estimate> {
    simulate::estimate(model, options)
}
