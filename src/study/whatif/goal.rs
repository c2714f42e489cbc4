//! Goal seek: the most load, or the fewest servers, that keep one measure at or under a target.

use super::Measure;
use super::search::{Deadline, Judge, Limit, Search, Trial};
use crate::model::LARGEST_COUNT;
use crate::{Accuracy, Error, Model, Monitor, Options, Parameter, Result, Sweep};
use serde::{Serialize, Serializer};

/// What to change, and what to keep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    /// A load to raise, or servers to lower. Its values are not used.
    pub vary: Sweep,
    /// What must not pass the target.
    pub measure: Measure,
    /// The largest acceptable value of the measure.
    pub target: f64,
    /// The seconds after which the search settles for what it has. By default 60.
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
    /// No load that was tried meets the target, or the measure levels off above it as servers are added.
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
    /// The fewest digits to which the solves are good; none if one is simulated, or states no error.
    pub digits: Option<u32>,
    /// Whether any value was simulated.
    pub simulated: bool,
    /// Every value solved, in rising order.
    pub trials: Vec<GoalTrial>,
    /// Sentences on what is in doubt or was not checked, and on why a target is out of reach.
    pub notes: Vec<String>,
}

/// In JSON, a count stays an integer.
fn whole_if_possible<S: Serializer>(
    amount: &(impl Copy + Into<Option<f64>>),
    to: S,
) -> Result<S::Ok, S::Error> {
    match (*amount).into() {
        Some(whole) if whole.fract() == 0.0 && whole <= LARGEST_COUNT as f64 => {
            to.serialize_u64(whole as u64)
        }
        other => other.serialize(to),
    }
}

/// Finds how far the load can grow from the model's own with the target met all the way, or how far it must
/// shrink to meet it; or the fewest servers that meet it.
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
    if !goal.vary.parameter.is_load() && !goal.vary.parameter.counts() {
        return Err(Error::invalid(
            "goal seek varies the load, users or arrivals; or servers, replicas, a capacity or a pool's size",
        ));
    }
    let limit = Limit::new(goal.measure, goal.target).map_err(|e| e.in_key("target"))?;
    let judge = Judge::new(model, vec![limit], options, Deadline::new(monitor, goal.patience)?)?;
    let mut search = Search::new(model, &goal.vary, judge)?;
    let outcome = search.run()?;
    check_has_value(model, goal.measure, &search)?;
    let amount = |index: u64| search.grid.value(index).to_f64();
    let as_goal_trial = |(&index, trial): (&u64, &Trial)| {
        let solution = trial.solution.as_ref().ok();
        GoalTrial {
            value: amount(index) as u64,
            amount: amount(index),
            measure: solution.and_then(|solution| goal.measure.of(model, solution)),
            margin: solution.and_then(|solution| goal.measure.margin(model, solution)),
            meets: trial.meets(),
        }
    };
    Ok(Finding {
        outcome,
        value: search.best().map(|index| amount(index) as u64),
        amount: search.best().map(amount),
        target: goal.target,
        summary: summary(&search, goal, outcome),
        accuracy: search.accuracy(),
        digits: Search::digits(search.trials.values()),
        simulated: search.is_simulated(),
        trials: search.trials.iter().map(as_goal_trial).collect(),
        notes: search.notes(outcome)?,
    })
}

/// A measure that no trial has, like the power of a station without watts, would meet any target.
fn check_has_value(model: &Model, measure: Measure, search: &Search<'_>) -> Result<()> {
    let mut solutions = search.trials.values().flat_map(|trial| &trial.solution).peekable();
    let is_missing = |solution| measure.of(model, solution).is_none() && !measure.is_untimed(model, solution);
    if solutions.peek().is_some() && solutions.all(is_missing) {
        return Err(Error::invalid(format!("{} has no value in this model", measure.words(model))));
    }
    Ok(())
}

fn summary(search: &Search<'_>, goal: &Goal, outcome: Outcome) -> String {
    let target = goal.measure.figure_in_words(search.model, goal.target);
    let aim = format!("{} at or under {target}", goal.measure.words(search.model));
    let parameter = goal.vary.parameter;
    match (outcome, search.answer_in_words()) {
        (Outcome::Found, Some(load)) if parameter.is_load() => {
            format!("There is room for {load} while keeping {aim}.")
        }
        (Outcome::Found, Some(servers)) => format!("It takes {servers} to keep {aim}."),
        (Outcome::Unlimited, _) if parameter.counts() => {
            format!("Any more users keep {aim}: it levels off first.")
        }
        (Outcome::Unlimited, _) => format!("Any higher load keeps {aim}."),
        (Outcome::Unreachable, _) if !parameter.is_load() => {
            let what = match parameter {
                Parameter::Servers => "number of servers there",
                Parameter::Replicas => "number of replicas there",
                Parameter::PoolSize => "size of that pool",
                _ => "capacity there",
            };
            format!("No {what} keeps {aim}.")
        }
        (Outcome::Unreachable, _) if parameter.counts() => {
            format!("Even {} is too many to keep {aim}.", search.amount(search.least_tried()))
        }
        (Outcome::Unreachable, _) => format!("No load is light enough to keep {aim}."),
        (_, Some(best)) => format!("The search ran out of time. The best so far is {best}, with {aim}."),
        (_, None) => format!("The search ran out of time before it found a way to keep {aim}."),
    }
}
