//! What a search has found, in sentences.

use super::{Goal, Outcome, Search};
use crate::study::whatif::amount;

impl Search<'_> {
    pub(super) fn summary(&self, outcome: Outcome) -> String {
        let Goal { vary, measure, target, .. } = self.goal;
        let things = |rung: u64| amount(self.model, vary, &self.ladder.value(rung));
        let unit = self.model.time_unit.as_ref().filter(|_| measure.quantity.is_time());
        let unit = unit.map(|unit| format!(" {unit}")).unwrap_or_default();
        let aim = format!("{} at or under {target}{unit}", measure.words(self.model));
        let about = if self.has_simulated && !self.ties_at_turn().is_empty() { "about " } else { "" };
        match (outcome, self.best()) {
            (Outcome::Found, Some(n)) if self.adds_servers() => {
                format!("It takes {about}{} to keep {aim}.", things(n))
            }
            (Outcome::Found, Some(n)) => {
                format!("There is room for {about}{} while keeping {aim}.", things(n))
            }
            (Outcome::Unreachable, _) if self.adds_servers() => {
                format!("No number of servers there keeps {aim}.")
            }
            (Outcome::Unreachable, _) if self.raises_rate() => {
                format!("No arrival rate is low enough to keep {aim}.")
            }
            (Outcome::Unlimited, _) if self.raises_rate() => format!("Any arrival rate keeps {aim}."),
            (Outcome::Unreachable, _) => format!("Even {} is too many to keep {aim}.", things(1)),
            (Outcome::Unlimited, _) => format!("Any number of users keeps {aim}: it levels off first."),
            (_, Some(n)) => {
                format!("The search ran out of time. The best so far is {}, with {aim}.", things(n))
            }
            (_, None) => format!("The search ran out of time before it found a way to keep {aim}."),
        }
    }

    pub(super) fn notes_on_turn(&self) -> Vec<String> {
        let turn = [self.last_before_turn(), self.first_turn()];
        let troubles = self.troubles.iter().filter(|&&(value, _)| turn.contains(&Some(value)));
        let mut notes: Vec<String> =
            troubles.map(|(rung, cause)| format!("At {}, {cause}.", self.ladder.value(*rung))).collect();
        let ties = self.ties_at_turn();
        if self.has_simulated && !ties.is_empty() {
            notes.push(self.note_on_margins());
            return notes;
        }
        for tie in ties.into_iter().map(|rung| self.ladder.value(rung)) {
            notes.push(format!("At {tie}, the measure is too close to the target to tell which is larger."));
        }
        notes
    }

    /// The ties on either side of the turn.
    fn ties_at_turn(&self) -> Vec<u64> {
        let turn = [self.last_before_turn(), self.first_turn()];
        turn.into_iter().flatten().filter(|value| self.ties.contains(value)).collect()
    }

    /// The answer lies between the nearest verdicts that are no ties.
    fn note_on_margins(&self) -> String {
        let turn = self.first_turn().unwrap_or(u64::MAX);
        let sure = || self.trials.iter().filter(|trial| !self.ties.contains(&trial.value));
        let below = sure().map(|trial| trial.value).rfind(|&value| value < turn).unwrap_or(0);
        let above = sure().find(|trial| trial.value >= turn && trial.meets == self.adds_servers());
        let least = self.ladder.value(if self.adds_servers() { below + 1 } else { below });
        let range = match above {
            None => format!("{least} or more"),
            Some(above) if self.adds_servers() => format!("from {least} to {}", above.value),
            Some(above) => format!("from {least} to {}", self.ladder.value(above.value - 1)),
        };
        format!("Within the simulation's margins, the answer is {range}. A finer precision narrows that.")
    }
}
