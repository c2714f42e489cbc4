//! The cheapest servers, replicas and pool sizes, for all stations together.

mod answer;
mod bounds;
mod chain;
mod guess;
mod impossible;
mod items;
mod queue;
mod region;
mod search;
mod setup;
mod trials;

use super::load::scaled;
use super::{Targets, checked_network, planning_options};
use crate::study::whatif::Measure;
use crate::study::whatif::search::{Deadline, Judge};
use crate::{Error, Model, Monitor, Options, Result, Servers, Solution};
use search::Search;
use serde::Serialize;

/// Enough for most verdicts.
const FIRST_DIGITS: u32 = 3;

/// How a sizing ended.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(untagged)]
#[non_exhaustive]
pub enum SizeOutcome {
    /// These servers meet the targets.
    Found(Box<Sizing>),
    /// No servers were found that do.
    #[non_exhaustive]
    Impossible {
        /// The targets that even infinitely many would miss.
        shortfalls: Vec<Shortfall>,
        /// The same in sentences.
        summary: String,
        /// The load that was planned for, in a sentence.
        load: String,
        /// Sentences on the cause, and on the nearest thing that works.
        notes: Vec<String>,
    },
}

/// Servers that meet the targets.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Sizing {
    /// By station, at each copy; none for a station with `speeds`.
    pub servers: Vec<Option<Servers>>,
    /// By station; 1 for one without `replicas`.
    pub replicas: Vec<u64>,
    /// By pool.
    pub pool_sizes: Vec<u64>,
    /// Of all servers that can be counted, and of the places in pools that have a cost.
    pub cost: f64,
    /// The same for the model as it was.
    pub present_cost: f64,
    /// Whether every cheaper choice is ruled out, by bounds or by a solve within its stated error. Never on
    /// simulated figures.
    pub optimal: bool,
    /// Whether that rests on bounds and exact solves alone.
    pub proved: bool,
    /// Whether the patience ran out, so that a longer search might find a cheaper choice, or the proof.
    pub unfinished: bool,
    /// What to change, in a sentence.
    pub summary: String,
    /// How sure it is to be the cheapest, in a sentence.
    pub certainty: String,
    /// The load that was planned for, in a sentence.
    pub load: String,
    /// The model with these servers, at that load.
    pub model: Model,
    /// Its solution.
    pub result: Solution,
    /// The digits to which that is good; none if it is simulated, or states no error.
    pub digits: Option<u32>,
    /// The number of choices that were solved.
    pub solves: usize,
    /// Sentences on what is in doubt, and on what a little more load would do.
    pub notes: Vec<String>,
}

/// A target that is out of reach.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Shortfall {
    /// A time, the losses, or the utilization of a station with `speeds`.
    pub measure: Measure,
    /// The most that it was to be.
    pub limit: f64,
    /// What it comes down to as servers are added everywhere.
    pub best: f64,
}

/// Finds the cheapest servers that meet the targets at their `load`. The model's own may be too few for it.
///
/// A station's `cost` is the price of one server. A station with `replicas` gets more or fewer of those, and keeps
/// its servers. Delays, other stations with `speeds`, and pools without a `cost` stay as they are.
///
/// # Errors
/// The model or a target is invalid, a solve was refused, nothing was found in time, or the monitor cancelled.
pub fn size(
    model: &Model,
    targets: &Targets,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<SizeOutcome> {
    if targets.load.to_f64() <= 0.0 {
        return Err(Error::invalid("must be above zero").in_key("load"));
    }
    size_at_load(&scaled(model, &targets.load)?, targets, options, monitor)
}

/// For a model that has the targets' load already.
fn size_at_load(
    model: &Model,
    targets: &Targets,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<SizeOutcome> {
    let network = checked_network(model)?;
    let deadline = Deadline::new(monitor, targets.patience)?;
    let judge =
        Judge::new(model, targets.limits(model)?, &planning_options(options, FIRST_DIGITS)?, deadline)?;
    let items = items::items(model, &network);
    let mut search = Search::new(model, &network, &items, targets, &judge)?;
    let is_complete = judge.deadline.if_in_time(search.run())? == Some(true);
    match &search.best {
        Some(best) => {
            Ok(SizeOutcome::Found(Box::new(search.answer(best, is_complete, targets, options.digits)?)))
        }
        None => search.impossible(is_complete, targets, options),
    }
}
