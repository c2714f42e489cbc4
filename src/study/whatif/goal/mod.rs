//! Goal seek: the most users, the highest arrival rate or the fewest servers that keep a measure under a target.
//!
//! Doubling and then bisection find a value where the verdict changes. With several classes a measure
//! can rise and fall again, so every value below that one is then solved too, unless it is simulated.
//! The search itself counts the rungs of a [`Ladder`], which for users and servers are the values themselves.

mod simulated;
mod wording;

use super::points::survivable;
use super::{Ceiling, Ladder, Measure, Quantity, Verdict, estimate, settle, sweep};
use crate::{
    Accuracy, Error, ErrorKind, Method, Model, Monitor, Number, Options, Parameter, Result, Sampled,
    Solution, Sweep,
};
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

/// A measure and a throughput, each with its error.
#[derive(Clone, Copy)]
struct Level {
    measure: Sampled,
    throughput: Sampled,
}

impl Level {
    fn is_same_as(self, other: Self) -> bool {
        let is_same =
            |a: Sampled, b: Sampled| (a.value - b.value).abs() <= 1e-9 * b.value + a.margin + b.margin;
        is_same(self.measure, other.measure) && is_same(self.throughput, other.throughput)
    }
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

    /// Doubles until the verdict turns, and then halves the gap.
    fn bracket(&mut self) -> Result<Outcome> {
        let first = self.first_value();
        let mut earlier: Option<Level> = None;
        let mut is_level = false;
        loop {
            let value = match (self.last_before_turn().unwrap_or(0), self.first_turn()) {
                (0, Some(1)) if !self.adds_servers() => return Ok(Outcome::Unreachable),
                (low, Some(high)) if high == low + 1 || self.are_beyond_telling(low, high) => {
                    return Ok(Outcome::Found);
                }
                (low, Some(high)) => low.midpoint(high),
                (low, None) if is_level || low == LARGEST => {
                    return Ok(if self.adds_servers() { Outcome::Unreachable } else { Outcome::Unlimited });
                }
                (0, None) => first,
                (low, None) => (2 * low).min(LARGEST),
            };
            let point = self.point(value)?;
            let solution = if self.is_simulated(&point) {
                self.simulate(&point)?
            } else {
                self.solve_if_affordable(&point, &self.options.clone())?
            };
            let Some(solution) = solution else { return Ok(Outcome::Unfinished) };
            let level = solution.as_ref().ok().and_then(|solution| self.level(solution));
            is_level =
                value >= 64 && earlier.zip(level).is_some_and(|(earlier, now)| earlier.is_same_as(now));
            earlier = level;
            self.record(value, solution)?;
        }
    }

    /// A measure can be flat at light load too, so the throughput must have levelled off with it.
    fn level(&self, solution: &Solution) -> Option<Level> {
        let sampled = |measure: Measure| {
            let margin = measure.margin(self.model, solution).unwrap_or(0.0);
            Some(Sampled { value: measure.of(self.model, solution)?, margin })
        };
        let throughput = Measure { class: self.goal.vary.class, ..Measure::new(Quantity::Throughput) };
        Some(Level { measure: sampled(self.goal.measure)?, throughput: sampled(throughput)? })
    }

    fn solve_if_affordable(&mut self, point: &Model, options: &Options) -> Result<Option<Result<Solution>>> {
        if !self.afford(crate::estimate(point, options).map_or(0.0, |estimate| estimate.seconds)) {
            return Ok(None);
        }
        survivable(crate::solve_with(point, options, self.monitor)).map(Some)
    }

    /// Solves every value below the turn, or below the last one tried. False if that would take too long.
    fn fill_in(&mut self) -> Result<bool> {
        if self.raises_rate() {
            return Ok(false);
        }
        let untried = (1..self.last_before_turn().unwrap_or(0))
            .filter(|value| self.trials.binary_search_by_key(value, |trial| trial.value).is_err());
        let values: Vec<Number> = untried.take(Sweep::MOST_POINTS + 1).map(Number::from).collect();
        let rest = Sweep { values, ..self.goal.vary.clone() };
        if rest.values.len() > Sweep::MOST_POINTS || (self.has_simulated && !rest.values.is_empty()) {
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
    /// utilization, and every server takes from the response time. Among open classes alone, so does every arrival.
    fn is_monotone(&self) -> bool {
        let Measure { quantity, class, station } = self.goal.measure;
        let steady = match quantity {
            _ if quantity.is_time() => !self.adds_servers() || station.is_none(),
            Quantity::Utilization | Quantity::QueueLength | Quantity::Throughput => !self.adds_servers(),
            _ => false,
        };
        // More of a quick class can lower the mean time of all.
        let shifts_mix = quantity.is_time() && class.is_none() && self.goal.vary.class.is_some();
        let is_open = self.model.classes.iter().all(|class| class.arrival_rate.is_some());
        let is_simple = self.model.classes.len() == 1 || (self.raises_rate() && is_open && !shifts_mix);
        steady && is_simple && self.model.stations.iter().all(|at| at.speeds.is_none())
    }

    fn afford(&mut self, seconds: f64) -> bool {
        let is_affordable = self.spent + seconds <= self.goal.patience;
        if is_affordable {
            self.spent += seconds;
        }
        is_affordable
    }

    fn is_near_tie(&self, ceiling: Ceiling, solution: &Solution) -> bool {
        match ceiling.measure.margin(self.model, solution) {
            Some(margin) => ceiling
                .measure
                .of(self.model, solution)
                .is_some_and(|found| (found - ceiling.target).abs() < margin),
            None => ceiling.verdict(self.model, solution) == Verdict::TooClose,
        }
    }

    /// With as many digits as the verdict needs, as far as time allows.
    fn settled(&mut self, value: u64, point: &Model, mut solution: Solution) -> Result<Solution> {
        let ceiling = Ceiling { measure: self.goal.measure, target: self.goal.target };
        if solution.margins.is_none() {
            let options = self.options.clone();
            let monitor = self.monitor;
            // A measure that levels off at the target ties at every value, so no one tie gets much of the time.
            let mut afford =
                |seconds: f64| seconds < 0.2 * (self.goal.patience - self.spent) && self.afford(seconds);
            solution = settle(&[ceiling], point, solution, &options, monitor, &mut afford)?;
        }
        if self.is_near_tie(ceiling, &solution) {
            self.ties.push(value);
        }
        Ok(solution)
    }

    fn record(&mut self, value: u64, solution: Result<Solution>) -> Result<()> {
        let point = self.point(value)?;
        let missed = self.missed(value);
        let trial = match solution {
            Ok(solution) => {
                let solution = self.settled(value, &point, solution)?;
                self.judge(value, &solution)?
            }
            // Too few servers for the open classes.
            Err(error)
                if error.kind == ErrorKind::Invalid
                    && self.adds_servers()
                    && error.place.station == self.goal.vary.station =>
            {
                missed
            }
            // A deadlock or an overload. Any other fault would be the same at every value.
            Err(error)
                if error.kind == ErrorKind::Invalid
                    && error.place.station.is_some()
                    && self.is_simulated(&point) =>
            {
                self.troubles.push((value, error.message));
                missed
            }
            // The rate saturates a station.
            Err(error)
                if error.kind == ErrorKind::Invalid
                    && self.raises_rate()
                    && error.place.station.is_some() =>
            {
                missed
            }
            Err(error) => return Err(error),
        };
        let at = self.trials.partition_point(|trial| trial.value < value);
        self.trials.insert(at, trial);
        Ok(())
    }

    fn judge(&mut self, value: u64, solution: &Solution) -> Result<GoalTrial> {
        self.accuracy = self.accuracy.max(Some(solution.least_accuracy()));
        self.digits = self.digits.min(solution.digits().filter(|_| solution.margins.is_none()));
        if self.lacks_times(solution) {
            self.troubles.push((value, "too few requests were completed to be timed".into()));
            return Ok(self.missed(value));
        }
        if solution.stats.settled == Some(false) {
            self.troubles
                .push((value, "the simulation had not settled, so its margin may be too small".into()));
        }
        let measure = self.goal.measure.of(self.model, solution);
        // A class with a small share of the total gets its first job only after a while.
        let is_joining = |r: usize| {
            self.goal.vary.parameter == Parameter::TotalPopulation
                && self.model.classes[r].population > Some(0)
        };
        if measure.is_none() && !self.goal.measure.class.is_some_and(is_joining) {
            let words = self.goal.measure.words(self.model);
            return Err(Error::invalid(format!("{words} has no value in this model")));
        }
        let margin = self.goal.measure.margin(self.model, solution);
        let meets = measure.is_none_or(|measure| measure <= self.goal.target);
        Ok(GoalTrial { measure, margin, meets, ..self.missed(value) })
    }

    fn missed(&self, value: u64) -> GoalTrial {
        GoalTrial {
            value,
            amount: self.ladder.value(value).to_f64(),
            measure: None,
            margin: None,
            meets: false,
        }
    }
}
