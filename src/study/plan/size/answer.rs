//! From the choice that a search found to the answer: its figures, and how sure it is to be the cheapest.

use super::Sizing;
use super::items::{UNLIMITED, apply, cost};
use super::search::Search;
use crate::study::plan::Targets;
use crate::study::plan::load::load_in_words;
use crate::study::whatif::search::{Judge, Verdict, losses_in_summary, warnings};
use crate::units::list;
use crate::{Accuracy, Method, Model, Options, Result, Servers, Solution, Station};

impl Search<'_> {
    /// `digits` are those of the result.
    pub fn answer(&self, best: &[u64], is_complete: bool, targets: &Targets, digits: u32) -> Result<Sizing> {
        let trials = &self.trials;
        let model = apply(trials.model, trials.items, best);
        let mut notes = Vec::new();
        let result = self.result(best, &model, digits, &mut notes)?;
        let is_simulated = trials.any_simulated || result.is_simulated();
        let is_unbounded =
            trials.any_unbounded || (is_complete && !is_simulated && result.relative_error.is_none());
        let doubt = self.cheapest_in_doubt(best);
        let optimal = is_complete && !is_simulated && !is_unbounded && doubt.is_none();
        let proved = optimal && trials.accuracy == Accuracy::Exact;
        let certainty = if proved {
            "It is proved that no cheaper choice meets the limits."
        } else if optimal {
            "No cheaper choice meets the limits, going by the solves' estimates of their errors."
        } else if is_simulated && is_complete && doubt.is_none() {
            "The simulations found no cheaper choice."
        } else {
            "A cheaper choice may exist."
        };
        if !is_complete {
            notes.push("The search stopped before it had ruled out every cheaper choice.".into());
        }
        if is_unbounded {
            notes.push("The method states no error, so its figures are taken at their word.".into());
        }
        notes.extend(doubt);
        notes.extend(warnings(trials.judge, &model, &result)?);
        let servers = |own: &Station| own.speeds.is_none().then(|| own.servers.unwrap_or(Servers::Count(1)));
        let present: Vec<u64> = trials.items.iter().map(|item| item.present).collect();
        Ok(Sizing {
            servers: model.stations.iter().map(servers).collect(),
            replicas: model.stations.iter().map(|station| station.replicas.unwrap_or(1)).collect(),
            pool_sizes: model.pools.iter().map(|pool| pool.size).collect(),
            cost: cost(trials.items, best),
            present_cost: cost(trials.items, &present),
            optimal,
            proved,
            unfinished: !is_complete,
            summary: self.summary(best) + &losses_in_summary(trials.judge, &model, &result),
            certainty: certainty.into(),
            load: load_in_words(&model, &targets.load),
            digits: result.analytic_digits(),
            result,
            model,
            solves: trials.verdicts.len(),
            notes,
        })
    }

    /// The search solved the choice only as closely as its verdict needed, or not at all if the bounds sufficed.
    fn result(&self, best: &[u64], model: &Model, digits: u32, notes: &mut Vec<String>) -> Result<Solution> {
        let Judge { options, deadline, .. } = self.trials.judge;
        let options = Options { digits, ..options.clone() };
        let full = deadline.if_in_time(crate::solve_with(model, &options, deadline))?;
        match (full, self.trials.solutions.get(best)) {
            // Near a limit, the verdict took the longer simulation.
            (Some(full), Some(rough)) if rough.stats.visits > full.stats.visits => Ok(rough.clone()),
            (Some(full), _) => Ok(full),
            (None, Some(rough)) => Ok(rough.clone()),
            (None, None) => {
                notes
                    .push("Bounds show that this meets the limits. Its figures are only approximate.".into());
                crate::solve_with(model, &Options { method: Method::Schweitzer, ..options }, deadline.user)
            }
        }
    }

    /// A sentence on the cheapest choice whose verdict is open, if that is cheaper than the answer.
    fn cheapest_in_doubt(&self, best: &[u64]) -> Option<String> {
        let open = self.trials.verdicts.iter().filter(|(_, verdict)| **verdict == Verdict::TooClose);
        let costs = open
            .filter(|(counts, _)| !counts.contains(&UNLIMITED))
            .map(|(own, _)| (own, self.pruner.cost(own)));
        let (counts, _) =
            costs.filter(|&(_, cost)| cost <= self.budget()).min_by(|a, b| a.1.total_cmp(&b.1))?;
        let differing = (0..best.len()).filter(|&q| counts[q] != best[q]);
        let choice = list(differing.map(|q| self.trials.items[q].in_words(self.trials.model, counts[q])));
        let errors = if self.trials.any_simulated { "the simulation's margins" } else { "the solves" };
        Some(format!(
            "With {choice}, {errors} cannot tell whether the limits are met. The safer choice is given."
        ))
    }

    fn summary(&self, best: &[u64]) -> String {
        let items = self.trials.items.iter().zip(best);
        let differing = items.filter(|(item, count)| item.present != **count);
        let changes: Vec<(String, String)> = differing
            .map(|(item, &count)| {
                let direction = if count > item.present { "up" } else { "down" };
                (item.in_words(self.trials.model, count), format!("{direction} from {}", item.present))
            })
            .collect();
        match &changes[..] {
            [] => "Nothing needs to change.".into(),
            [(what, change)] => format!("Run {what}, {change}."),
            _ => format!("Run {}.", list(changes.iter().map(|(what, change)| format!("{what} ({change})")))),
        }
    }
}
