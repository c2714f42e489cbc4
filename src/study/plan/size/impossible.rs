//! When no choice meets the limits: by how much the best case misses, why, and the nearest thing that works.

use super::items::{UNLIMITED, apply};
use super::search::Search;
use super::{Shortfall, SizeOutcome, size_at_load};
use crate::study::plan::Targets;
use crate::study::plan::load::load_in_words;
use crate::study::whatif::search::{Limit, Trial, Verdict, why_out_of_reach};
use crate::units::{list, round_up};
use crate::{Error, Model, Options, Pool, Result};

/// A limit this close above the best case would take more servers than any count.
const AT_THE_LIMIT: f64 = 1.0 - 1e-9;

impl Search<'_> {
    pub fn impossible(&self, is_complete: bool, targets: &Targets, options: &Options) -> Result<SizeOutcome> {
        let (model, judge) = (self.trials.model, self.trials.judge);
        let unlimited = apply(model, self.trials.items, &vec![UNLIMITED; self.trials.items.len()]);
        let not_found =
            |cause: &str| Error::refused(format!("no servers were found that meet the limits: {cause}"));
        let trial = judge.deadline.if_in_time(judge.trial(&unlimited))?;
        let trial = trial.ok_or_else(|| not_found("the search ran out of time"))?;
        // Then the unlimited choice need not be the best case.
        let is_throttled = self.trials.items.iter().any(|item| item.may_throttle);
        let shortfalls = self.shortfalls(&unlimited, &trial);
        if shortfalls.is_empty() && trial.meets() {
            return Err(not_found(if is_complete {
                "the solves are too rough to tell"
            } else {
                "the search stopped first"
            }));
        }
        let notes = match self.with_free_pools(targets, options)? {
            Some(SizeOutcome::Found(sizing)) => {
                let pools = model.pools.iter().zip(&sizing.pool_sizes);
                let fault = |(pool, &size): (&Pool, &u64)| {
                    let fault = if size > pool.size { "small" } else { "large" };
                    let is_in_the_way = pool.cost.is_none() && size != pool.size;
                    is_in_the_way.then(|| format!("The pool {} is too {fault}.", pool.name))
                };
                let remedy = format!(
                    "Only a pool with a cost is sized. With a cost of 0, the answer is: {}",
                    sizing.summary
                );
                pools.filter_map(fault).chain([remedy]).collect()
            }
            Some(impossible) => return Ok(impossible),
            None if is_throttled => {
                vec!["A speed falls, so fewer servers or places can do better than more.".into()]
            }
            None => why_out_of_reach(judge, &unlimited, &trial)?,
        };
        let clause = |Shortfall { measure, best, .. }: &Shortfall| {
            format!("{} is {}", measure.words(model), measure.figure_in_words(model, round_up(*best)))
        };
        let is_sure = is_complete && trial.verdict() != Verdict::TooClose;
        let verdict = if is_sure {
            "No servers meet the limits."
        } else {
            "No servers were found that meet the limits."
        };
        let best_case = match &shortfalls[..] {
            [] => String::new(),
            _ if is_throttled => format!(" With no limit on them, {}.", list(shortfalls.iter().map(clause))),
            _ => format!(" At best, {}.", list(shortfalls.iter().map(clause))),
        };
        let load = load_in_words(model, &targets.load);
        Ok(SizeOutcome::Impossible { summary: format!("{verdict}{best_case}"), shortfalls, load, notes })
    }

    fn shortfalls(&self, unlimited: &Model, trial: &Trial) -> Vec<Shortfall> {
        let Ok(solution) = &trial.solution else { return Vec::new() };
        let shortfall = |(limit, &verdict): (&Limit, &Verdict)| {
            let is_short =
                verdict != Verdict::Meets || limit.ratio(unlimited, solution)?.value >= AT_THE_LIMIT;
            let best = limit.measure.of(unlimited, solution).filter(|_| is_short)?;
            Some(Shortfall { measure: limit.measure, limit: limit.most, best })
        };
        self.trials.judge.limits.iter().zip(&trial.verdicts).filter_map(shortfall).collect()
    }

    /// The sizing in which the pools that have no cost can grow too, if there are any, and time is left.
    fn with_free_pools(&self, targets: &Targets, options: &Options) -> Result<Option<SizeOutcome>> {
        let mut model = self.trials.model.clone();
        for pool in &mut model.pools {
            pool.cost.get_or_insert(0.into());
        }
        if model == *self.trials.model {
            return Ok(None);
        }
        let deadline = &self.trials.judge.deadline;
        let targets = Targets { patience: deadline.seconds_left().max(0.0), ..targets.clone() };
        Ok(crate::study::whatif::survivable(size_at_load(&model, &targets, options, deadline.user))?.ok())
    }
}
