//! The course of a simulation: all replications advance by one batch, and then the run is judged.
//!
//! Only the model, the settings and the tallies decide what happens next, never the clock on the wall or
//! the order in which workers finish. So one seed gives one result.

use super::history::{GROWTH, History, KEPT, SECOND_HALF};
use super::notes;
use super::outcome::{Disagreement, Outcome};
use super::plan::Plan;
use super::random::Stream;
use super::replication::Replication;
use super::schedule::Schedule;
use super::settings::Settings;
use super::start::Guess;
use super::tally::Batch;
use super::trouble;
use super::warm_up::{self, Unsettled, WarmUp};
use crate::context::{Context, Meter};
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
/// A figure that drifts evenly all through the run has moved, by the second half, less than this many times as
/// far from its start as from its mean over the earlier batches.
const DRIFT_FACTOR: f64 = 2.0;
/// A figure that is more margins than this from the exact one, or five standard errors, is not off by chance.
const MARGINS_BY_CHANCE: f64 = 2.5;

/// Simulates until the precision or the limit is reached. `report` gets each outcome before the last.
pub(crate) fn simulate(
    plan: &Plan,
    guess: &Guess,
    settings: &Settings,
    context: Context<'_>,
    report: &mut dyn FnMut(Outcome),
) -> Result<Outcome> {
    let mut run = Run::new(plan, guess, settings, context)?;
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
    guess: &'a Guess,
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
    fn new(plan: &'a Plan, guess: &'a Guess, settings: &'a Settings, context: Context<'a>) -> Result<Self> {
        let schedule = Schedule::new(plan, guess, settings)?;
        let mut seeds = Stream::new(settings.seed);
        let mut replications = Vec::new();
        let mut length_factors = Vec::new();
        for index in 0..schedule.replications {
            context.check()?;
            let mut replication = Replication::new(plan, guess, guess.start_of(plan, index), seeds.split());
            replication.most_steps = 2 * settings.max_visits / schedule.replications as u64;
            replications.push(replication);
            length_factors.push(1.0 + seeds.uniform() / 16.0);
        }
        Ok(Self {
            plan,
            guess,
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
        let mut starved = Vec::new();
        let mut notes = Vec::new();
        let mut warm_up = WarmUp::Unsettled(Unsettled::Early);
        if end >= self.schedule.shortest {
            if self.steps() >= PATIENCE_WITH_STARVED * self.settings.max_visits as f64 {
                starved = trouble::starved(&self.history);
            }
            notes = starved.iter().map(|starved| starved.verdict(self.plan)).collect::<Result<_>>()?;
            trouble::check_overload(&self.history, if is_at_limit { LIKELY_BACKLOG } else { CLEAR_BACKLOG })?;
            warm_up = warm_up::find(&self.history);
        }
        let mut outcome = self.outcome(&warm_up)?;
        let contradicted = self.compare_with_exact_means(&mut outcome);
        let is_served = |r: &usize| starved.iter().all(|starved| starved.class != *r);
        let served: Vec<usize> = self.plan.active_classes().filter(is_served).collect();
        let precision = served.iter().map(|&r| outcome.precision(r)).fold(0.0, f64::max);
        let is_precise = outcome.is_settled && precision <= self.settings.precision;
        let needed = self.steps() * (precision / self.settings.precision).powi(2) * GROWTH;
        self.expected_steps = needed.min(self.settings.max_visits as f64);
        if is_precise {
            notes.push(notes::at_precision(self.settings.precision));
        } else if is_at_limit {
            notes.extend(notes::at_limit(self.plan, &outcome, &served));
            if let WarmUp::Unsettled(unsettled) = &warm_up {
                notes.push(notes::on_unsettled(self.plan, unsettled));
            }
        }
        notes.extend(contradicted.map(|class| notes::on_contradiction(self.plan, class)));
        notes.extend(notes::on_kept_out(&self.history.sample(SECOND_HALF..KEPT).total()));
        outcome.notes = notes;
        Ok((outcome, is_precise || is_at_limit))
    }

    fn outcome(&self, warm_up: &WarmUp) -> Result<Outcome> {
        let first = if let WarmUp::EndsAt(first) = warm_up { *first } else { SECOND_HALF };
        let sample = self.history.sample(first..KEPT);
        let mut disagreements = Vec::new();
        if let WarmUp::Unsettled(unsettled) = warm_up {
            disagreements
                .push(Disagreement { part: self.history.sample(0..SECOND_HALF), factor: DRIFT_FACTOR });
            if let Unsettled::Split(_, is_high) = unsettled {
                // The smaller group is the farther from the mean, so a margin that reaches it takes in both.
                let are_high_fewer = 2 * is_high.iter().filter(|&&is_high| is_high).count() <= is_high.len();
                let part = sample.only(|index| is_high[index] == are_high_fewer);
                disagreements.push(Disagreement { part, factor: 1.0 });
            }
        }
        let mut outcome = Outcome::new(&sample, &disagreements, self.context)?;
        outcome.visits = self.replications.iter().map(|replication| replication.visits).sum();
        Ok(outcome)
    }

    /// Gives the first class whose exact means are known and contradict the `outcome`. That then counts as
    /// unsettled. The margins of an unsettled outcome are made to reach them.
    fn compare_with_exact_means(&self, outcome: &mut Outcome) -> Option<usize> {
        let error = self.guess.error?;
        let mut contradicted = None;
        for r in self.plan.active_classes() {
            let Outcome { figures, margins, is_settled, .. } = outcome;
            let throughput = self.guess.throughput[r];
            for (exact, simulated, margin) in [
                (throughput, figures.throughput[r], &mut margins.throughput[r]),
                (self.guess.jobs(r) / throughput, figures.response_time[r], &mut margins.response_time[r]),
            ] {
                let distance = (simulated - exact).abs();
                if distance > MARGINS_BY_CHANCE * *margin + (2.0 * error + 1e-9) * exact {
                    contradicted = contradicted.or(Some(r));
                    *is_settled = false;
                }
                if !*is_settled && distance > *margin {
                    *margin += distance;
                }
            }
        }
        contradicted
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Network;
    use crate::{Model, Options};

    #[test]
    fn a_run_that_contradicts_the_exact_means_is_not_called_sound() {
        let model = r#"{ "classes": [{ "arrival_rate": 1 }], "stations": [{ "demands": [0.5] }] }"#;
        let model = Model::from_json(model).unwrap();
        let plan = Plan::new(&model, &Network::new(&model).unwrap(), &[false]).unwrap();
        let settings =
            Settings::new(&Options { precision: 0.1, max_visits: 400_000, ..Options::default() }).unwrap();
        let run_against = |jobs: f64| {
            let guess = Guess { throughput: vec![1.0], queue_length: vec![vec![jobs]], error: Some(0.0) };
            simulate(&plan, &guess, &settings, Context::new(&(), Some(1)), &mut drop).unwrap()
        };
        assert!(run_against(1.0).is_settled);
        let contradicted = run_against(1.5);
        assert!(
            !contradicted.is_settled && contradicted.notes.concat().contains("contradicts the exact means")
        );
        assert!(contradicted.figures.response_time[0] + contradicted.margins.response_time[0] > 1.5);
    }
}
