//! The way from a model to its solution: check, reduce, choose a method, run it, measure.

mod choice;
mod choose;
mod dispatch;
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
pub use simulate::playback;
pub(crate) use task::Task;

use crate::context::Context;
use crate::{Model, Monitor, Options, Result, Solution};
use dispatch::Dispatch;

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

/// Solves a model as [`solve_with`] does. While a simulation runs, `report` gets its
/// results so far, with margins that narrow.
///
/// ```
/// let model = exaq::Model::from_json(
///     r#"{ "classes": [{ "arrival_rate": 1 }],
///          "stations": [{ "demands": [0.5], "scheduling": "fcfs", "variability": 0 }] }"#,
/// )?;
/// let solution = exaq::solve_gradually(&model, &exaq::Options::default(), &(), &mut |so_far| {
///     println!("{:?} after {:?} visits", so_far.response_time, so_far.stats.visits);
/// })?;
/// assert_eq!(solution.method, exaq::Method::Simulation);
/// assert!(solution.response_time[0].is_some_and(|time| (time - 0.75).abs() < 0.02));
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// As for [`solve_with`], or the simulation met an overload or a deadlock.
pub fn solve_gradually(
    model: &Model,
    options: &Options,
    monitor: &dyn Monitor,
    report: &mut dyn FnMut(Solution),
) -> Result<Solution> {
    Dispatch::solve(model, options, Context::new(monitor, options.threads), report)
}

/// What [`solve`] would do and take, found quickly and in little memory.
///
/// # Errors
/// Those that [`solve`] would give before it starts to compute.
pub fn estimate(model: &Model, options: &Options) -> Result<Estimate> {
    Ok(Dispatch::new(model, options)?.estimate())
}
