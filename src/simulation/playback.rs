//! One replication, move by move, for showing it as it goes.

use super::plan::Plan;
use super::queue::Queue;
use super::random::Stream;
use super::replication::Replication;
use super::schedule::{Schedule, steps_per_time};
use super::settings::Settings;
use super::start::{Guess, Start};
use super::trouble;
use crate::context::Context;
use crate::{Error, Result};
use serde::Serialize;

const STEPS_PER_PART: u64 = 10_000;
/// Each part is found by running the earlier ones again, so the later ones take longer.
const PARTS: u32 = 200;

/// A part of one simulated run: about ten thousand services.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Playback {
    /// When it begins.
    pub time: f64,
    /// By station, the jobs that are there then, over all copies.
    pub jobs: Vec<usize>,
    /// In the order of time.
    pub moves: Vec<Move>,
    /// About how many services end per unit of time.
    pub visit_rate: f64,
    /// Whether the run ends with it.
    pub is_last: bool,
}

/// A job goes from one station to another.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Move {
    /// Since the run began.
    pub time: f64,
    /// The index of its class.
    pub class: usize,
    /// The index of the station; none if it arrives, has been thinking or waiting outside, or begins a further
    /// branch of a fork.
    pub from: Option<usize>,
    /// Likewise; none if it leaves, starts to think or to wait outside, or ends a branch before the last.
    pub to: Option<usize>,
    /// It is lost: it finds `to` full, or times out at `from`.
    pub lost: bool,
    /// The requests that its class has completed so far.
    pub completed: f64,
    /// Their mean response time.
    pub mean_response_time: Option<f64>,
}

/// The part with this number, counting from 0.
pub(crate) fn playback(
    plan: &Plan,
    guess: &Guess,
    settings: &Settings,
    number: u32,
    context: Context<'_>,
) -> Result<Playback> {
    if number >= PARTS {
        return Err(Error::invalid(format!("a run has {PARTS} parts, counting from 0")));
    }
    let schedule = Schedule::new(plan, guess, settings)?;
    let mut replication = Replication::new(plan, guess, Start::Typical, Stream::new(settings.seed));
    replication.most_steps = 2 * u64::from(PARTS) * STEPS_PER_PART;
    let end = schedule.longest.min(f64::MAX);
    for _ in 0..number {
        context.check()?;
        replication.run(end, STEPS_PER_PART);
    }
    trouble::check_deadlock(&replication)?;
    let time = replication.now;
    let present = |copies: &[Queue<'_>]| copies.iter().map(|queue| queue.present).sum();
    let jobs =
        plan.stations.iter().map(|station| present(&replication.queues[station.queues.clone()])).collect();
    replication.moves = Some(Vec::new());
    let has_ended = replication.run(end, STEPS_PER_PART);
    Ok(Playback {
        time,
        jobs,
        moves: replication.moves.unwrap_or_default(),
        visit_rate: steps_per_time(plan, guess),
        is_last: has_ended || number + 1 == PARTS,
    })
}
