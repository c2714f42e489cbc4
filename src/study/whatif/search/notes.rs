//! What a search says beside its answer: what is in doubt, and what it did not check.

use super::warnings::note_on_losses;
use super::{Search, Trial, Verdict, warnings, why_out_of_reach};
use crate::study::whatif::Outcome;
use crate::study::whatif::words::{amount, short};
use crate::{Accuracy, Result, Solution};

impl Search<'_> {
    pub fn notes(&self, outcome: Outcome) -> Result<Vec<String>> {
        let mut notes = Vec::new();
        let nearest_miss = self.past_best().first().copied();
        if let (Outcome::Unreachable, Some((index, trial))) = (outcome, nearest_miss) {
            notes.extend(why_out_of_reach(&self.judge, &self.point(index)?, trial)?);
        }
        let best = self.best().map(|index| (index, &self.trials[&index]));
        notes.extend(
            best.into_iter().chain(nearest_miss).filter_map(|(index, trial)| self.trouble(index, trial)),
        );
        notes.extend(if self.is_approximate() { self.range_of_doubt() } else { self.tie() });
        notes.extend(self.smaller_miss());
        notes.extend(self.unchecked(outcome));
        if let Some((index, Trial { solution: Ok(solution), .. })) = best {
            if outcome == Outcome::Found {
                notes.extend(warnings(&self.judge, &self.point(index)?, solution)?);
            } else {
                notes.extend(note_on_losses(&self.judge, self.model, solution));
            }
        }
        Ok(notes)
    }

    /// The answer, for the middle of a sentence: "about 350 arrivals per second".
    pub fn answer_in_words(&self) -> Option<String> {
        let about = if self.is_approximate() { "about " } else { "" };
        Some(format!("{about}{}", self.amount(self.best()?)))
    }

    /// The least accuracy among the solves.
    pub fn accuracy(&self) -> Option<Accuracy> {
        self.trials.values().flat_map(|trial| &trial.solution).map(Solution::least_accuracy).max()
    }

    /// The fewest digits among these solves; none if one is simulated, or states no error.
    pub fn digits<'t>(trials: impl IntoIterator<Item = &'t Trial>) -> Option<u32> {
        trials.into_iter().flat_map(|trial| &trial.solution).map(Solution::analytic_digits).min().flatten()
    }

    pub fn amount(&self, index: u64) -> String {
        amount(self.model, self.vary, self.grid.value(index).to_f64())
    }

    fn number(&self, index: u64) -> String {
        short(self.model, self.vary, self.grid.value(index).to_f64())
    }

    /// Whether the search was simulated, and has not shown that the very next value misses.
    fn is_approximate(&self) -> bool {
        let (Some(best), Some(&(next, trial))) = (self.best(), self.past_best().first()) else {
            return false;
        };
        self.is_simulated() && (best.abs_diff(next) > 1 || trial.verdict() == Verdict::TooClose)
    }

    fn trouble(&self, index: u64, trial: &Trial) -> Option<String> {
        let is_untimed =
            |solution| self.judge.limits.iter().any(|limit| limit.measure.is_untimed(self.model, solution));
        let cause = match &trial.solution {
            Err(error) if trial.is_simulated() && self.best().is_some() => &error.message,
            Ok(solution) if is_untimed(solution) => "too few requests were completed to be timed",
            Ok(solution) if solution.stats.settled == Some(false) && trial.verdict() != Verdict::Misses => {
                "the simulation had not settled, so its margins may be too small"
            }
            _ => return None,
        };
        Some(format!("At {}, {cause}.", self.amount(index)))
    }

    fn tie(&self) -> Option<String> {
        let &(index, trial) =
            self.past_best().first().filter(|(_, trial)| trial.verdict() == Verdict::TooClose)?;
        let limit = self.judge.limits[trial.verdicts.iter().position(|&own| own == Verdict::TooClose)?];
        // The next rate differs only in digits that nobody reads.
        (self.vary.parameter.counts() || self.best().is_none()).then(|| {
            let (amount, measure) = (self.amount(index), limit.measure.words(self.model));
            format!("At {amount}, {measure} is too close to its limit to tell, so that counts as missed.")
        })
    }

    /// The true answer lies between the one given and the nearest value that surely misses.
    fn range_of_doubt(&self) -> Option<String> {
        let best = self.number(self.best()?);
        let miss = self.past_best().into_iter().find(|(_, trial)| trial.verdict() == Verdict::Misses);
        let range = match miss.map(|(index, _)| index) {
            None if self.vary.parameter.is_load() => format!("{best} or more"),
            Some(miss) if self.vary.parameter.is_load() => {
                format!("from {best} to {}", self.number(miss - u64::from(self.vary.parameter.counts())))
            }
            miss => format!("from {} to {best}", miss.unwrap_or(0) + 1),
        };
        Some(format!("Within the simulation's margins, the answer is {range}. The safer end is given."))
    }

    fn smaller_miss(&self) -> Option<String> {
        let mut smaller = self.trials.range(..self.best().filter(|_| self.vary.parameter.is_load())?).rev();
        let (&index, _) = smaller.find(|(_, trial)| trial.verdict() == Verdict::Misses)?;
        Some(format!("Less load is not always better here: with {}, a limit is missed.", self.amount(index)))
    }

    fn unchecked(&self, outcome: Outcome) -> Option<String> {
        if self.is_monotone {
            return None;
        }
        let highest = match self.best().filter(|_| outcome == Outcome::Found) {
            Some(best) if self.vary.parameter.is_load() => best.max(self.grid.present),
            Some(best) => best,
            None => *self.trials.last_key_value()?.0,
        };
        let solved = self.trials.range(..=highest).count() as u64;
        let (last, reason) = (self.amount(highest), "and in this model a measure need not change steadily");
        match (solved == highest, outcome) {
            (true, Outcome::Found | Outcome::Unfinished) => None,
            (true, _) => Some(format!("Nothing beyond {last} was solved, {reason}.")),
            (false, _) => Some(format!("Not every value was solved, only {solved} up to {last}, {reason}.")),
        }
    }
}
