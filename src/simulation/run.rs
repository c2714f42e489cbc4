//! The course of a simulation: all replications advance by one batch, and then the run is judged.
//!
//! Only the model, the settings and the tallies decide what happens next, never the clock on the wall or
//! the order in which workers finish. So one seed gives one result.

use super::history::{GROWTH, History, SECOND_HALF};
use super::outcome::Outcome;
use super::plan::Plan;
use super::random::Stream;
use super::replication::Replication;
use super::schedule::Schedule;
use super::settings::Settings;
use super::start::Start;
use super::tally::Batch;
use super::trouble::{self, Starved};
use super::warm_up::{self, WarmUp, Watched};
use crate::context::{Context, Meter};
use crate::error::quoted;
use crate::{Error, Result};

/// Between two looks at the monitor and at the memory.
const STEPS_AT_A_TIME: u64 = 1 << 14;
/// A last batch that adds less than this to the run is not worth it.
const LEAST_GROWTH: f64 = 1.1;
/// A class counts as starved once this part of the limit has brought it no service.
const PATIENCE_WITH_STARVED: f64 = 0.05;
/// The queue that shows overload while the run could go on, and when it cannot.
const CLEAR_BACKLOG: f64 = 10_000.0;
const LIKELY_BACKLOG: f64 = 100.0;

/// Simulates until the precision or the limit is reached. `report` gets each outcome before the last.
pub(crate) fn simulate(
    plan: &Plan,
    start: &Start,
    settings: &Settings,
    context: Context<'_>,
    report: &mut dyn FnMut(Outcome),
) -> Result<Outcome> {
    let mut run = Run::new(plan, start, settings, context)?;
    let mut end = run.schedule.first_end;
    loop {
        let next_end = run.advance(end)?;
        let is_due = end >= run.schedule.shortest || run.steps() >= 1e6 || next_end.is_none();
        if is_due && run.history.is_complete() {
            let (outcome, is_final) = run.judge(end, next_end.is_none())?;
            if is_final {
                return Ok(outcome);
            }
            report(outcome);
        }
        end = next_end.ok_or_else(|| {
            Error::refused("the simulation reached its limit of visits before it could measure anything")
        })?;
    }
}

struct Run<'a> {
    plan: &'a Plan,
    settings: &'a Settings,
    context: Context<'a>,
    schedule: Schedule,
    replications: Vec<Replication<'a>>,
    /// By replication, a factor near 1 on the ends of its batches. Without it, all replications of a
    /// network with constant times would be cut at the same point of its rhythm.
    length_factors: Vec<f64>,
    history: History<'a>,
    /// Of the last batch.
    end: f64,
    meter: Meter<'a>,
    /// What the meter shows, from 0 to 1.
    done: f64,
    expected_steps: f64,
}

impl<'a> Run<'a> {
    fn new(plan: &'a Plan, start: &Start, settings: &'a Settings, context: Context<'a>) -> Result<Self> {
        let schedule = Schedule::new(plan, start, settings)?;
        let mut seeds = Stream::new(settings.seed);
        let mut replications = Vec::new();
        let mut length_factors = Vec::new();
        for _ in 0..schedule.replications {
            context.check()?;
            let mut replication = Replication::new(plan, start, seeds.split());
            replication.most_steps = 2 * settings.max_visits / schedule.replications as u64;
            replications.push(replication);
            length_factors.push(1.0 + seeds.uniform() / 16.0);
        }
        Ok(Self {
            plan,
            settings,
            context,
            schedule,
            replications,
            length_factors,
            history: History::new(plan),
            end: 0.0,
            meter: context.meter(1.0),
            done: 0.0,
            expected_steps: settings.max_visits as f64,
        })
    }

    fn steps(&self) -> f64 {
        self.replications.iter().map(|replication| replication.steps as f64).sum()
    }

    /// Runs the batch up to `end`. Gives the end of the next one, unless the limit leaves no room for it.
    fn advance(&mut self, end: f64) -> Result<Option<f64>> {
        let before = self.steps();
        let share_of_step = (1.0 - self.done) / (self.expected_steps - before).max(before).max(1.0);
        let progress = |steps: u64| self.meter.advance(steps as f64 * share_of_step);
        let most_jobs = self.schedule.most_jobs;
        // Troubles come back as values, so that the one reported is the first replication's, not the quickest's.
        let batches = self
            .context
            .map(self.replications.iter_mut().zip(&self.length_factors), |(replication, factor)| {
                Ok(run_batch(replication, end * factor, most_jobs, &progress))
            })?;
        self.history.push(batches.into_iter().collect::<Result<_>>()?);
        let steps = self.steps();
        self.done = (self.done + (steps - before) * share_of_step).min(1.0);
        let length = end - std::mem::replace(&mut self.end, end);
        let affordable = end + length * (self.settings.max_visits as f64 - steps) / (steps - before);
        let next_end = (end * GROWTH).min(affordable).min(self.schedule.longest);
        let is_cut_short =
            self.replications.iter().any(|replication| replication.steps >= replication.most_steps);
        Ok((next_end >= end * LEAST_GROWTH && !is_cut_short).then_some(next_end))
    }

    /// The outcome so far, and whether the run is over.
    fn judge(&mut self, end: f64, is_at_limit: bool) -> Result<(Outcome, bool)> {
        let is_long_enough = end >= self.schedule.shortest;
        let mut starved = Vec::new();
        let mut warm_up = WarmUp { first: SECOND_HALF, unsettled: None };
        if is_long_enough {
            if self.steps() >= PATIENCE_WITH_STARVED * self.settings.max_visits as f64 {
                starved = trouble::starved(&self.history);
            }
            warm_up = warm_up::find(&self.history);
        }
        let mut notes =
            starved.iter().map(|starved| starved.verdict(self.plan)).collect::<Result<Vec<_>>>()?;
        if is_long_enough {
            trouble::check_overload(&self.history, if is_at_limit { LIKELY_BACKLOG } else { CLEAR_BACKLOG })?;
        }
        let is_settled = is_long_enough && warm_up.unsettled.is_none();
        let mut outcome = Outcome::new(&self.history, warm_up.first, is_settled, self.context)?;
        outcome.visits = self.replications.iter().map(|replication| replication.visits).sum();
        let served: Vec<usize> = self.plan.active_classes().filter(|&r| !is_among(&starved, r)).collect();
        let precision = served.iter().map(|&r| outcome.precision(r)).fold(0.0, f64::max);
        let is_precise = is_settled && precision <= self.settings.precision;
        let needed = self.steps() * (precision / self.settings.precision).powi(2) * GROWTH;
        self.expected_steps = needed.min(self.settings.max_visits as f64);
        if is_precise {
            notes.push(format!(
                "The simulation stopped at the precision asked for, {}.",
                percent(self.settings.precision)
            ));
        } else if is_at_limit {
            notes.extend(self.notes_at_limit(&outcome, &served));
            notes.extend((!is_settled).then(|| self.note_on_unsettled(warm_up.unsettled)));
        }
        notes.extend(self.note_on_kept_out());
        outcome.notes = notes;
        Ok((outcome, is_precise || is_at_limit))
    }

    fn notes_at_limit(&self, outcome: &Outcome, classes: &[usize]) -> Vec<String> {
        let precisions = classes.iter().map(|&r| outcome.precision_of_means(r));
        let reached = precisions.filter(|precision| precision.is_finite()).reduce(f64::max);
        let reached = reached
            .map(|reached| format!(", with throughputs and mean response times within {}", percent(reached)));
        let mut notes = vec![format!(
            "The simulation stopped at its limit on work, after {} visits{}.",
            outcome.visits,
            reached.unwrap_or_default()
        )];
        for &r in classes.iter().filter(|&&r| outcome.figures.response_time[r].is_nan()) {
            let class = quoted(&self.plan.classes[r].name);
            notes.push(format!(
                "Class {class} completed too few requests to be timed: it is rare, or nearly starved."
            ));
        }
        notes
    }

    fn note_on_unsettled(&self, unsettled: Option<Watched>) -> String {
        let cause = match unsettled {
            None => "The run was too short for this model to forget its start".into(),
            Some(Watched::Station(k)) => format!(
                "The queue at station {} had not settled, as happens close to overload",
                quoted(&self.plan.stations[k].name)
            ),
            Some(Watched::Class(r)) => {
                format!("Class {} had not settled", quoted(&self.plan.classes[r].name))
            }
        };
        format!("{cause}. The margins were widened by the drift seen, and may still be too small.")
    }

    fn note_on_kept_out(&self) -> Option<String> {
        let late = self.history.total(SECOND_HALF..super::history::KEPT);
        late.classes.iter().any(|class| class.kept_out > 0.0).then(|| {
            "Some requests wait for room at their first station. That counts in their response time, and in \
             no residence time."
                .into()
        })
    }
}

fn run_batch(
    replication: &mut Replication<'_>,
    end: f64,
    most_jobs: usize,
    progress: &dyn Fn(u64) -> Result<()>,
) -> Result<Batch> {
    let mut is_over = false;
    while !is_over {
        let before = replication.steps;
        is_over = replication.run(end, STEPS_AT_A_TIME) || replication.steps >= replication.most_steps;
        progress(replication.steps - before)?;
        if replication.jobs.count() > most_jobs {
            trouble::check_deadlock(replication)?;
            return Err(trouble::overflow(replication));
        }
    }
    trouble::check_deadlock(replication)?;
    Ok(replication.end_batch())
}

fn is_among(starved: &[Starved], class: usize) -> bool {
    starved.iter().any(|starved| starved.class == class)
}

/// To two digits, rounded up.
fn percent(share: f64) -> String {
    let places = (1.0 - (100.0 * share).log10().floor()).clamp(0.0, 12.0);
    let scale = 10f64.powf(places);
    format!("{}%", (100.0 * share * scale * (1.0 - 1e-12)).ceil() / scale)
}
