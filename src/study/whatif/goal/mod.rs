//! Goal seek: the most users, the highest arrival rate or the fewest servers that keep a measure under a target.
//!
//! Doubling and then bisection find a value where the verdict changes. With several classes a measure
//! can rise and fall again, so every value below that one is then solved too, unless it is simulated.
//! The search itself counts the rungs of a [`Ladder`], which for users and servers are the values themselves.

mod bracket;
mod judging;
mod simulated;
mod wording;

use super::points::survivable;
use super::{Ladder, Measure};
use crate::{Accuracy, Error, Model, Monitor, Options, Parameter, Result, Solution, Sweep};
use serde::{Serialize, Serializer};

const LARGEST: u64 = 1_000_000_000;

/// What to change, and what to keep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    /// A population, the total population or an arrival rate, to raise; or servers, to lower. Its values are not used.
    pub vary: Sweep,
    /// What must not pass the target.
    pub measure: Measure,
    /// The largest acceptable value of the measure.
    pub target: f64,
    /// The search stops before its solves' estimates add up to more seconds than this; by default 60.
    pub patience: f64,
}

impl Goal {
    /// The goal of keeping `measure` at or under `target`.
    #[must_use]
    pub fn new(vary: Sweep, measure: Measure, target: f64) -> Self {
        Self { vary, measure, target, patience: 60.0 }
    }
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// The value meets the target, and one more user or one server fewer does not. Where a simulation's
    /// margins cannot tell that finely, a note gives the range.
    Found,
    /// A single user misses the target, or the measure levels off above it as servers are added.
    Unreachable,
    /// The measure levels off under the target as users are added.
    Unlimited,
    /// The patience ran out. The value, if any, meets the target, but a better one may too.
    Unfinished,
}

/// One value that was solved.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct GoalTrial {
    /// The users or servers. Of a rate, the whole part.
    #[serde(skip)]
    pub value: u64,
    /// The users, servers or rate.
    #[serde(rename = "value", serialize_with = "whole_if_possible")]
    pub amount: f64,
    /// None where there is no steady state, or the measure's class has no jobs or is starved.
    pub measure: Option<f64>,
    /// The measure's 95% margin, if it was simulated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub margin: Option<f64>,
    /// Whether the target is met.
    pub meets: bool,
}

/// The result of a search.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Finding {
    /// How the search ended.
    pub outcome: Outcome,
    /// The best number of users or servers that is known to meet the target. Of a rate, the whole part.
    #[serde(skip)]
    pub value: Option<u64>,
    /// The same, or the whole rate.
    #[serde(rename = "value", serialize_with = "whole_if_possible")]
    pub amount: Option<f64>,
    /// The goal's target.
    pub target: f64,
    /// The finding in a sentence.
    pub summary: String,
    /// The least accuracy among the solves.
    pub accuracy: Option<Accuracy>,
    /// The fewest digits to which the solves are good; none if one has no bound on its error.
    pub digits: Option<u32>,
    /// Every value solved, in rising order.
    pub trials: Vec<GoalTrial>,
    /// Sentences on what was not checked.
    pub notes: Vec<String>,
}

/// In JSON, a count stays an integer.
fn whole_if_possible<S: Serializer>(
    amount: &(impl Copy + Into<Option<f64>>),
    to: S,
) -> Result<S::Ok, S::Error> {
    match (*amount).into() {
        Some(whole) if whole.fract() == 0.0 && whole <= LARGEST as f64 => to.serialize_u64(whole as u64),
        other => other.serialize(to),
    }
}

/// Finds the most users or the highest rate up to which the target is always met, or the fewest servers that meet it.
///
/// ```
/// use exaq::study::whatif::{Goal, Measure, Quantity, seek};
/// use exaq::{Options, Parameter, Sweep};
///
/// // Without a think time, each user adds 0.5 to the response time.
/// let model = exaq::read(b"station,users\npopulation,1\ndisk,0.5\n")?.model;
/// let users = Sweep::new(Parameter::Population, []).of_class(0);
/// let goal = Goal::new(users, Measure::new(Quantity::ResponseTime), 6.2);
/// assert_eq!(seek(&model, &goal, &Options::default(), &())?.value, Some(12));
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// The goal does not fit the model, a solve was refused, or the monitor cancelled.
pub fn seek(model: &Model, goal: &Goal, options: &Options, monitor: &dyn Monitor) -> Result<Finding> {
    goal.vary.check(model)?;
    goal.measure.check(model)?;
    if !goal.vary.parameter.counts() && goal.vary.parameter != Parameter::ArrivalRate {
        return Err(Error::invalid(
            "goal seek varies a population, the total population, an arrival rate or servers",
        ));
    }
    if !(goal.target > 0.0 && goal.target.is_finite()) {
        return Err(Error::invalid("must be above zero").in_key("target"));
    }
    let options = Options {
        marginals: goal.measure.needs_marginals(),
        percentiles: goal.measure.needs_percentiles(),
        joint: false,
        ..options.clone()
    };
    let mut search = Search {
        model,
        goal,
        ladder: Ladder::new(model, &goal.vary)?,
        options,
        monitor,
        spent: 0.0,
        trials: Vec::new(),
        accuracy: None,
        digits: Some(Options::MOST_DIGITS),
        ties: Vec::new(),
        troubles: Vec::new(),
        has_simulated: false,
    };
    let mut outcome = search.bracket()?;
    let mut notes = Vec::new();
    if outcome != Outcome::Unfinished && !search.is_monotone() {
        if !search.fill_in()? {
            notes.push(
                "Not every smaller value was solved, and in this model the measure need not change steadily."
                    .into(),
            );
        }
        if search.first_turn().is_some_and(|value| search.adds_servers() || value > 1) {
            outcome = Outcome::Found;
        }
    }
    notes.extend(search.notes_on_turn());
    let amount = search.best().map(|rung| search.ladder.value(rung).to_f64());
    let trials =
        search.trials.iter().map(|&trial| GoalTrial { value: trial.amount as u64, ..trial }).collect();
    Ok(Finding {
        outcome,
        value: amount.map(|amount| amount as u64),
        amount,
        target: goal.target,
        summary: search.summary(outcome),
        accuracy: search.accuracy,
        digits: search.digits,
        trials,
        notes,
    })
}

struct Search<'a> {
    model: &'a Model,
    goal: &'a Goal,
    ladder: Ladder,
    options: Options,
    monitor: &'a dyn Monitor,
    /// The sum of the estimates so far.
    spent: f64,
    /// In rising order. Each `value` is a rung.
    trials: Vec<GoalTrial>,
    accuracy: Option<Accuracy>,
    digits: Option<u32>,
    /// The values at which the error leaves the verdict open.
    ties: Vec<u64>,
    /// The values at which a simulation gave no measure, or a doubtful one, each with the reason.
    troubles: Vec<(u64, String)>,
    has_simulated: bool,
}

impl Search<'_> {
    fn adds_servers(&self) -> bool {
        self.goal.vary.parameter == Parameter::Servers
    }

    fn raises_rate(&self) -> bool {
        self.goal.vary.parameter == Parameter::ArrivalRate
    }

    fn point(&self, rung: u64) -> Result<Model> {
        self.goal.vary.apply(self.model, &self.ladder.value(rung))
    }

    fn best(&self) -> Option<u64> {
        if self.adds_servers() { self.first_turn() } else { self.last_before_turn() }
    }

    /// The least value known at which too many users miss the target, or enough servers meet it.
    fn first_turn(&self) -> Option<u64> {
        self.trials.iter().find(|trial| trial.meets == self.adds_servers()).map(|trial| trial.value)
    }

    fn last_before_turn(&self) -> Option<u64> {
        self.trials
            .iter()
            .take_while(|trial| trial.meets != self.adds_servers())
            .last()
            .map(|trial| trial.value)
    }

    fn solve_if_affordable(&mut self, point: &Model, options: &Options) -> Result<Option<Result<Solution>>> {
        if !self.afford(crate::estimate(point, options).map_or(0.0, |estimate| estimate.seconds)) {
            return Ok(None);
        }
        survivable(crate::solve_with(point, options, self.monitor)).map(Some)
    }

    fn afford(&mut self, seconds: f64) -> bool {
        let is_affordable = self.spent + seconds <= self.goal.patience;
        if is_affordable {
            self.spent += seconds;
        }
        is_affordable
    }
}
