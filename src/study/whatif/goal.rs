//! Goal seek: the most users, or the fewest servers, that keep a measure at or under a target.
//!
//! Doubling and then bisection find a value where the verdict changes. With several classes a measure
//! can rise and fall again, so every value below that one is then solved too.

use super::points::survivable;
use super::{Measure, Quantity, estimate, sweep};
use crate::{
    Accuracy, Error, ErrorKind, Method, Model, Monitor, Number, Options, Parameter, Result, Solution, Sweep,
};
use serde::Serialize;

const LARGEST: u64 = 1_000_000_000;

/// What to change, and what to keep.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    /// A population or the total population, to raise; or servers, to lower. Its values are not used.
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
    /// The value meets the target, and one more user or one server fewer does not.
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
    /// The users or servers.
    pub value: u64,
    /// None where a station is saturated, or the measure's class has no jobs.
    pub measure: Option<f64>,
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
    /// The best number of users or servers that is known to meet the target.
    pub value: Option<u64>,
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

/// Finds the most users up to which the target is always met, or the fewest servers that meet it.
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
    if !goal.vary.parameter.counts() {
        return Err(Error::invalid("goal seek varies a population, the total population or servers"));
    }
    if !(goal.target > 0.0 && goal.target.is_finite()) {
        return Err(Error::invalid("must be above zero").in_key("target"));
    }
    let options = Options { marginals: goal.measure.needs_marginals(), joint: false, ..options.clone() };
    let mut search = Search {
        model,
        goal,
        options,
        monitor,
        spent: 0.0,
        trials: Vec::new(),
        accuracy: None,
        digits: Some(Options::MOST_DIGITS),
        ties: Vec::new(),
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
    let (value, summary) = search.conclusion(outcome);
    let turn = [search.last_before_turn(), search.first_turn()];
    for tie in search.ties.iter().filter(|&&tie| turn.contains(&Some(tie))) {
        notes.push(format!("At {tie}, the measure is too close to the target to tell which is larger."));
    }
    let trials = search.trials;
    Ok(Finding {
        outcome,
        value,
        target: goal.target,
        summary,
        accuracy: search.accuracy,
        digits: search.digits,
        trials,
        notes,
    })
}

struct Search<'a> {
    model: &'a Model,
    goal: &'a Goal,
    options: Options,
    monitor: &'a dyn Monitor,
    /// The sum of the estimates so far.
    spent: f64,
    /// In rising order.
    trials: Vec<GoalTrial>,
    accuracy: Option<Accuracy>,
    digits: Option<u32>,
    /// The values at which the error leaves the verdict open.
    ties: Vec<u64>,
}

impl Search<'_> {
    fn adds_servers(&self) -> bool {
        self.goal.vary.parameter == Parameter::Servers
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

    /// Doubles until the verdict turns, and then halves the gap.
    fn bracket(&mut self) -> Result<Outcome> {
        let (mut earlier, mut level) = (None, false);
        loop {
            let value = match (self.last_before_turn().unwrap_or(0), self.first_turn()) {
                (0, Some(1)) if !self.adds_servers() => return Ok(Outcome::Unreachable),
                (low, Some(high)) if high == low + 1 => return Ok(Outcome::Found),
                (low, Some(high)) => low.midpoint(high),
                (low, None) if level || low == LARGEST => {
                    return Ok(if self.adds_servers() { Outcome::Unreachable } else { Outcome::Unlimited });
                }
                (low, None) => (2 * low).clamp(1, LARGEST),
            };
            let point = self.goal.vary.apply(self.model, &value.into())?;
            if !self.afford(crate::estimate(&point, &self.options).map_or(0.0, |estimate| estimate.seconds)) {
                return Ok(Outcome::Unfinished);
            }
            let solution = survivable(crate::solve_with(&point, &self.options, self.monitor))?;
            // A measure can be flat at light load too, so the throughput must have levelled off with it.
            let figures = solution.as_ref().ok().and_then(|solution| {
                let throughput =
                    self.goal.vary.class.map_or(solution.throughput.iter().sum(), |r| solution.throughput[r]);
                Some([self.goal.measure.of(self.model, solution)?, throughput])
            });
            let same = |(a, b): ([f64; 2], [f64; 2])| a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-9 * b);
            level = earlier.zip(figures).is_some_and(same) && value >= 64;
            earlier = figures;
            self.record(value, solution)?;
        }
    }

    /// Solves every value below the turn, or below the last one tried. False if that would take too long.
    fn fill_in(&mut self) -> Result<bool> {
        let untried = (1..self.last_before_turn().unwrap_or(0))
            .filter(|value| self.trials.binary_search_by_key(value, |trial| trial.value).is_err());
        let values: Vec<Number> = untried.take(Sweep::MOST_POINTS + 1).map(Number::from).collect();
        let rest = Sweep { values, ..self.goal.vary.clone() };
        if rest.values.len() > Sweep::MOST_POINTS {
            return Ok(false);
        }
        let seconds = estimate(self.model, &rest, &self.options)?.seconds;
        // Whoever asks for `quick` would rather have the answer now, with a note.
        let is_slow = self.options.method == Method::Quick && seconds > 0.2 * self.goal.patience;
        if is_slow || !self.afford(seconds) {
            return Ok(false);
        }
        let mut recorded = Ok(());
        sweep(self.model, &rest, &self.options.clone(), self.monitor, &mut |point| {
            if recorded.is_ok() {
                recorded = point.value.count().and_then(|value| self.record(value, point.solution));
            }
        })?;
        recorded.map(|()| true)
    }

    /// With one closed class, and speeds that grow ever more slowly, every user adds to every queue and
    /// utilization, and every server takes from the response time.
    fn is_monotone(&self) -> bool {
        let Measure { quantity, station, .. } = self.goal.measure;
        let steady = match quantity {
            Quantity::ResponseTime => !self.adds_servers() || station.is_none(),
            Quantity::Utilization | Quantity::QueueLength | Quantity::Throughput => !self.adds_servers(),
            _ => false,
        };
        steady && self.model.classes.len() == 1 && self.model.stations.iter().all(|at| at.speeds.is_none())
    }

    fn afford(&mut self, seconds: f64) -> bool {
        self.spent += seconds;
        self.spent <= self.goal.patience
    }

    fn is_near_tie(&self, solution: &Solution) -> bool {
        // A response time is a ratio of two figures, and a variance a difference.
        let doubt = 4.0 * solution.relative_error.unwrap_or(0.0) * self.goal.target;
        self.goal
            .measure
            .of(self.model, solution)
            .is_some_and(|found| (found - self.goal.target).abs() < doubt)
    }

    /// Under `quick`, a near tie is solved again with more digits, and at last exactly, as far as time allows.
    fn settled(&mut self, value: u64, mut solution: Solution) -> Result<Solution> {
        for digits in [8, 11, Options::MOST_DIGITS] {
            if self.options.method != Method::Quick
                || !self.is_near_tie(&solution)
                || solution.digits() >= Some(digits)
            {
                continue;
            }
            let point = self.goal.vary.apply(self.model, &value.into())?;
            let options = Options { digits, ..self.options.clone() };
            let seconds =
                crate::estimate(&point, &options).map_or(f64::INFINITY, |estimate| estimate.seconds);
            // A measure that levels off at the target ties at every value, so no one tie gets much of the time.
            if seconds < 0.2 * (self.goal.patience - self.spent) && self.afford(seconds) {
                let closer = survivable(crate::solve_with(&point, &options, self.monitor))?.ok();
                solution = closer.filter(|closer| closer.digits() >= solution.digits()).unwrap_or(solution);
            }
        }
        self.ties.extend(self.is_near_tie(&solution).then_some(value));
        Ok(solution)
    }

    fn record(&mut self, value: u64, solution: Result<Solution>) -> Result<()> {
        let (measure, meets) = match solution {
            Ok(solution) => {
                let solution = self.settled(value, solution)?;
                self.accuracy = self.accuracy.max(Some(solution.least_accuracy()));
                self.digits = self.digits.min(solution.digits());
                let measure = self.goal.measure.of(self.model, &solution);
                // A class with a small share of the total gets its first job only after a while.
                let is_joining = |r: usize| {
                    self.goal.vary.parameter == Parameter::TotalPopulation
                        && self.model.classes[r].population > Some(0)
                };
                if measure.is_none() && !self.goal.measure.class.is_some_and(is_joining) {
                    return Err(Error::invalid(format!(
                        "{} has no value in this model",
                        self.goal.measure.words(self.model)
                    )));
                }
                (measure, measure.is_none_or(|measure| measure <= self.goal.target))
            }
            // Too few servers for the open classes. Any other fault would be the same at every value.
            Err(error)
                if error.kind == ErrorKind::Invalid
                    && self.adds_servers()
                    && error.place.station == self.goal.vary.station =>
            {
                (None, false)
            }
            Err(error) => return Err(error),
        };
        let at = self.trials.partition_point(|trial| trial.value < value);
        self.trials.insert(at, GoalTrial { value, measure, meets });
        Ok(())
    }

    fn conclusion(&self, outcome: Outcome) -> (Option<u64>, String) {
        let Goal { vary, measure, target, .. } = self.goal;
        let value = if self.adds_servers() { self.first_turn() } else { self.last_before_turn() };
        let things = |count: u64| {
            let plural = if count == 1 { "" } else { "s" };
            match (vary.class, vary.station) {
                (_, Some(k)) => format!("{count} server{plural} at {}", self.model.stations[k].name),
                (Some(r), _) => format!("{count} user{plural} in {}", self.model.classes[r].name),
                _ => format!("{count} user{plural} in all"),
            }
        };
        let unit = self.model.time_unit.as_ref().filter(|_| measure.quantity == Quantity::ResponseTime);
        let unit = unit.map(|unit| format!(" {unit}")).unwrap_or_default();
        let aim = format!("{} at or under {target}{unit}", measure.words(self.model));
        let summary = match (outcome, value) {
            (Outcome::Found, Some(n)) if self.adds_servers() => {
                format!("It takes {} to keep {aim}.", things(n))
            }
            (Outcome::Found, Some(n)) => format!("There is room for {} while keeping {aim}.", things(n)),
            (Outcome::Unreachable, _) if self.adds_servers() => {
                format!("No number of servers there keeps {aim}.")
            }
            (Outcome::Unreachable, _) => format!("Even {} is too many to keep {aim}.", things(1)),
            (Outcome::Unlimited, _) => format!("Any number of users keeps {aim}: it levels off first."),
            (_, Some(n)) => {
                format!("The search ran out of time. The best so far is {}, with {aim}.", things(n))
            }
            (_, None) => format!("The search ran out of time before it found a way to keep {aim}."),
        };
        (value, summary)
    }
}
