//! How many replications to run and for how long at least, judged from the guess.

use super::history;
use super::job::Job;
use super::plan::{Load, Plan};
use super::settings::Settings;
use super::start::{CROWDING, Guess};
use super::station::StationPlan;
use crate::units::bytes_in_words;
use crate::{Error, Result};

/// The steps of a replication's first batch.
const FIRST_STEPS: f64 = 40.0;
/// A replication takes at least this many steps, times the largest variability.
const FEWEST_STEPS: f64 = 4000.0;
/// It lasts at least this many of the longest mean response time,
const FEWEST_RESPONSES: f64 = 16.0;
/// and, unless it starts in the steady state, this many of the longest cycle of thinking and response.
const FEWEST_CYCLES: f64 = 2.0;
/// The clock is a double. At this many times a response time, it still resolves a 4000th of it.
const CLOCK_RANGE: f64 = 1e12;
/// More replications than fit in this are not worth their memory. It is fixed, so that a result does not
/// depend on the machine.
const MODEST_BYTES: f64 = 256e6;
/// With its entries in lists that grow by doubling.
const BYTES_PER_JOB: f64 = 2.0 * (size_of::<Job>() + 16) as f64;

pub(super) struct Schedule {
    pub replications: usize,
    /// When the first batch ends.
    pub first_end: f64,
    /// No run that is shorter counts as settled.
    pub shortest: f64,
    /// The clock allows no more.
    pub longest: f64,
    /// That one replication has room for.
    pub most_jobs: usize,
}

impl Schedule {
    pub fn new(plan: &Plan, guess: &Guess, settings: &Settings) -> Result<Self> {
        let steps_per_time = steps_per_time(plan, guess);
        let shortest = shortest_run(plan, guess).max(FEWEST_STEPS * plan.variability() / steps_per_time);
        let services = plan.classes.iter().map(|class| class.service).filter(|&service| service > 0.0);
        let longest = CLOCK_RANGE * services.fold(f64::INFINITY, f64::min);
        if shortest > longest || !shortest.is_normal() {
            return Err(Error::refused(
                "the model's longest and shortest times are too far apart for the clock of a simulation",
            ));
        }
        let bytes = bytes_per_replication(plan, guess);
        let is_affordable = |&count: &usize| {
            let count = count as f64;
            count * shortest * steps_per_time <= settings.max_visits as f64 / 4.0
                && count * bytes <= MODEST_BYTES
        };
        let replications = [32, 16].into_iter().find(is_affordable).unwrap_or(8);
        let spare = settings.max_memory as f64 / replications as f64 - bytes;
        if spare < 0.0 {
            let needed = bytes_in_words(bytes * replications as f64);
            let limit = bytes_in_words(settings.max_memory as f64);
            return Err(Error::refused(format!(
                "the simulation needs {needed} of memory, past the limit of {limit}"
            )));
        }
        let most_jobs = (jobs_at_stations(plan, guess) + spare / BYTES_PER_JOB) as usize;
        Ok(Self { replications, first_end: FIRST_STEPS / steps_per_time, shortest, longest, most_jobs })
    }
}

/// In one replication. A network without jobs counts as taking one.
pub(super) fn steps_per_time(plan: &Plan, guess: &Guess) -> f64 {
    let steps = plan.active_classes().map(|r| guess.rate(plan, r) * plan.visits(r).max(1.0));
    steps.reduce(|a, b| a + b).unwrap_or(1.0)
}

fn shortest_run(plan: &Plan, guess: &Guess) -> f64 {
    let mut shortest =
        FEWEST_RESPONSES * plan.stations.iter().map(StationPlan::longest_rest).fold(0.0, f64::max);
    for r in plan.active_classes() {
        let response_time = guess.response_time(plan, r);
        shortest = shortest.max(FEWEST_RESPONSES * response_time);
        if let Load::Closed { think, .. } = plan.classes[r].load
            && !guess.is_steady_state(plan)
        {
            shortest = shortest.max(FEWEST_CYCLES * (think.mean + response_time));
        }
    }
    shortest
}

/// With room for the open queues at their longest, for a crowded start, and for every closed job that does not think.
fn jobs_at_stations(plan: &Plan, guess: &Guess) -> f64 {
    let crowding = if guess.is_steady_state(plan) { 1.0 } else { CROWDING };
    let falling = plan.stations.iter().filter(|station| station.has_falling_speeds());
    let past_speeds: f64 = falling.map(|at| at.jobs_for_final_speed() as f64 * at.queues.len() as f64).sum();
    let jobs = |r: usize| match plan.classes[r].load {
        Load::Closed { population, think } if think.mean == 0.0 => population as f64,
        Load::Closed { population, .. } => (crowding * (guess.jobs(r) + past_speeds)).min(population as f64),
        _ => 4.0 * guess.jobs(r) + crowding * past_speeds,
    };
    plan.active_classes().map(jobs).sum()
}

pub(super) fn bytes_per_replication(plan: &Plan, guess: &Guess) -> f64 {
    let jobs = jobs_at_stations(plan, guess);
    let alarms = plan.classes.iter().map(|class| match class.load {
        Load::Closed { population, think } if !think.is_exponential() => 16.0 * population as f64,
        _ => 0.0,
    });
    let classes = plan.classes.len() as f64;
    let cells = classes * plan.rows() as f64;
    let lines: usize = plan.stations.iter().map(|station| station.queues.len() * (station.levels + 10)).sum();
    let occupancy = if plan.stations.iter().any(|station| station.detailed) { 16.0 * jobs } else { 0.0 };
    let batch = 28e3 * classes + 48.0 * cells + occupancy;
    BYTES_PER_JOB * jobs + alarms.sum::<f64>() + 32.0 * lines as f64 + (history::KEPT + 3) as f64 * batch
}
