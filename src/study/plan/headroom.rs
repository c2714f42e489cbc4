//! The most load that meets the targets, and what saturates next.

use super::Targets;
use super::solving::{CancelOnly, checked_network, planning_options, solve};
use crate::model::LARGEST_COUNT;
use crate::study::whatif::{
    Ceiling, Ladder, Measure, Outcome, Verdict, amount, present_value, settle, verdict,
};
use crate::{Accuracy, Error, Model, Monitor, Options, Parameter, Progress, Result};
use crate::{Servers, Solution, Sweep};
use serde::Serialize;
use web_time::Instant;

/// Enough for most verdicts, and for the utilizations.
const FIRST_DIGITS: u32 = 4;

/// How far the load can grow.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Headroom {
    /// How the search ended.
    pub outcome: Outcome,
    /// The most users, the highest rate or the largest factor that is known to meet the targets.
    pub value: Option<f64>,
    /// The same in the model as it is.
    pub present: f64,
    /// What passes its limit first. None if a station saturates before anything does.
    pub limited_by: Option<Measure>,
    /// The stations that the growing classes load, in the order in which more of them would fill them up.
    pub saturates: Vec<usize>,
    /// By station, at `value`.
    pub utilization: Vec<f64>,
    /// The model at `value`.
    pub model: Option<Model>,
    /// The finding in a sentence.
    pub summary: String,
    /// What sets the limit, and what saturates next.
    pub reason: String,
    /// The least accuracy among the solves.
    pub accuracy: Option<Accuracy>,
    /// The fewer digits of the two solves that enclose `value`; none if one has no bound on its error.
    pub digits: Option<u32>,
    /// Sentences on what is in doubt.
    pub notes: Vec<String>,
}

/// Raises a population, the total population or an arrival rate until a target is missed. The values of `vary`
/// are not used. The model's own load may be more than it can take.
///
/// ```
/// use exaq::study::plan::{Targets, headroom};
/// use exaq::{Options, Parameter, Sweep};
///
/// let model = exaq::Model::from_json(r#"{"classes": [{"arrival_rate": 1}], "stations": [{"demands": [0.05]}]}"#)?;
/// let rate = Sweep::new(Parameter::ArrivalRate, []).of_class(0);
/// let targets = Targets::read(&model, &[(None, "0.2")], None)?;
/// assert_eq!(headroom(&model, &rate, &targets, &Options::default(), &())?.value, Some(15.0));
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// The question does not fit the model, that lacks product form, a solve was refused, or the monitor cancelled.
pub fn headroom(
    model: &Model,
    vary: &Sweep,
    targets: &Targets,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Headroom> {
    checked_network(model)?;
    vary.check(model)?;
    targets.check(model)?;
    if !matches!(vary.parameter, Parameter::Population | Parameter::TotalPopulation | Parameter::ArrivalRate)
    {
        return Err(Error::invalid("headroom is of a population, the total population or an arrival rate"));
    }
    let mut climb = Climb {
        model,
        vary,
        ladder: Ladder::new(model, vary)?,
        ceilings: targets.ceilings(model),
        options: Options { digits: FIRST_DIGITS, ..planning_options(options)? },
        monitor,
        started: Instant::now(),
        patience: targets.patience,
        met: None,
        missed: None,
        accuracy: None,
    };
    let outcome = climb.run()?;
    Ok(climb.conclusion(outcome))
}

/// A load that was tried.
struct Rung {
    index: u64,
    model: Model,
    /// None where a station is saturated.
    solution: Option<Solution>,
}

struct Climb<'a> {
    model: &'a Model,
    vary: &'a Sweep,
    ladder: Ladder,
    ceilings: Vec<Ceiling>,
    options: Options,
    monitor: &'a dyn Monitor,
    started: Instant,
    patience: f64,
    /// The highest that meets the targets, and the lowest that does not.
    met: Option<Rung>,
    missed: Option<Rung>,
    accuracy: Option<Accuracy>,
}

impl Climb<'_> {
    /// Doubles until a target is missed, and then halves the gap.
    fn run(&mut self) -> Result<Outcome> {
        loop {
            let low = self.met.as_ref().map_or(0, |rung| rung.index);
            let index = match self.missed.as_ref().map(|rung| rung.index) {
                Some(1) => return Ok(Outcome::Unreachable),
                Some(high) if high == low + 1 => return Ok(Outcome::Found),
                Some(high) => low.midpoint(high),
                None if low == LARGEST_COUNT => return Ok(Outcome::Unlimited),
                None => self.ladder.saturated.unwrap_or(1).max(2 * low).min(LARGEST_COUNT),
            };
            let spent = self.started.elapsed().as_secs_f64() / self.patience;
            if spent > 1.0 {
                return Ok(Outcome::Unfinished);
            }
            self.monitor.progress(Progress { worker: 0, added: 0.0, done: spent });
            let rung = self.try_rung(index)?;
            let meets =
                |solution| self.ceilings.iter().all(|ceiling| ceiling.seems_met(&rung.model, solution));
            if !rung.solution.as_ref().is_some_and(meets) {
                self.missed = Some(rung);
            } else if self.missed.is_none() && self.has_levelled_off(&rung) {
                self.met = Some(rung);
                return Ok(Outcome::Unlimited);
            } else {
                self.met = Some(rung);
            }
        }
    }

    fn try_rung(&mut self, index: u64) -> Result<Rung> {
        let mut model = self.vary.apply(self.model, &self.ladder.value(index))?;
        model.what_if.clone_from(&self.model.what_if);
        let rough = match solve(&model, &self.options, self.monitor) {
            Err(error) if error.saturation.is_some() => return Ok(Rung { index, model, solution: None }),
            solved => solved?,
        };
        let mut afford =
            |seconds: f64| seconds < 0.2 * (self.patience - self.started.elapsed().as_secs_f64());
        let solution =
            settle(&self.ceilings, &model, rough, &self.options, &CancelOnly(self.monitor), &mut afford)?;
        self.accuracy = self.accuracy.max(Some(solution.accuracy));
        Ok(Rung { index, model, solution: Some(solution) })
    }

    /// Whether doubling the load changed no throughput, and nothing that has a limit.
    fn has_levelled_off(&self, rung: &Rung) -> bool {
        let earlier = self.met.as_ref().and_then(|met| met.solution.as_ref());
        let Some((before, after)) = earlier.zip(rung.solution.as_ref()) else { return false };
        let doubt =
            1e-9 + 4.0 * before.relative_error.unwrap_or(0.0).max(after.relative_error.unwrap_or(0.0));
        let figures = |solution: &Solution| {
            let strains =
                self.ceilings.iter().map(|ceiling| ceiling.strain(self.model, solution).unwrap_or(0.0));
            strains.chain(solution.throughput.iter().copied()).collect::<Vec<f64>>()
        };
        rung.index >= 64
            && figures(before).into_iter().zip(figures(after)).all(|(a, b)| (a - b).abs() <= doubt * b)
    }

    fn grows(&self, r: usize) -> bool {
        let is_open = self.model.classes[r].arrival_rate.is_some();
        self.vary.class.map_or(is_open == (self.vary.parameter == Parameter::ArrivalRate), |own| own == r)
    }

    /// By the share of each station that is free, over that which the growing classes take.
    fn filling_order(&self, solution: &Solution) -> Vec<usize> {
        let room = |k: usize| {
            let shares = &solution.utilization[k];
            let growing: f64 = (0..shares.len()).filter(|&r| self.grows(r)).map(|r| shares[r]).sum();
            let can_fill = growing > 0.0 && self.model.stations[k].servers != Some(Servers::Infinite);
            can_fill.then(|| (k, (1.0 - shares.iter().sum::<f64>()) / growing))
        };
        let mut rooms: Vec<(usize, f64)> = (0..self.model.stations.len()).filter_map(room).collect();
        rooms.sort_by(|(_, own), (_, other)| own.total_cmp(other));
        rooms.into_iter().map(|(k, _)| k).collect()
    }

    fn limited_by(&self) -> Option<Measure> {
        let solution = self.missed.as_ref()?.solution.as_ref()?;
        let strain = |ceiling: &Ceiling| ceiling.strain(self.model, solution).unwrap_or(0.0);
        self.ceilings.iter().max_by(|a, b| strain(a).total_cmp(&strain(b))).map(|ceiling| ceiling.measure)
    }

    fn conclusion(&self, outcome: Outcome) -> Headroom {
        let solution = self.met.as_ref().and_then(|rung| rung.solution.as_ref());
        let by_station = solution.iter().flat_map(|solution| &solution.utilization);
        let deciding = self.met.iter().chain(&self.missed).filter_map(|rung| rung.solution.as_ref());
        let mut found = Headroom {
            outcome,
            value: self.met.as_ref().map(|rung| self.ladder.value(rung.index).to_f64()),
            present: present_value(self.model, self.vary).unwrap_or(0.0),
            limited_by: self.limited_by().filter(|_| outcome != Outcome::Unfinished),
            saturates: solution.map(|solution| self.filling_order(solution)).unwrap_or_default(),
            utilization: by_station.map(|shares| shares.iter().sum()).collect(),
            model: self.met.as_ref().map(|rung| rung.model.clone()),
            summary: self.summary(outcome),
            reason: String::new(),
            accuracy: self.accuracy,
            digits: deciding.map(Solution::digits).min().flatten(),
            notes: self.met.iter().chain(&self.missed).filter_map(|rung| self.doubt(rung)).collect(),
        };
        found.reason = found.reason_in_words(self.model);
        found
    }

    fn summary(&self, outcome: Outcome) -> String {
        let value = self.ladder.value(self.met.as_ref().map_or(1, |rung| rung.index));
        let load = amount(self.model, self.vary, &value);
        let present = present_value(self.model, self.vary).unwrap_or(0.0);
        let compared = match 100.0 * (value.to_f64() / present - 1.0) {
            _ if present == 0.0 => String::new(),
            0.0 => ", as now".into(),
            ..=-0.5 => format!(", {:.0}% less than now", 100.0 - 100.0 * value.to_f64() / present),
            ..0.0 => ", just less than now".into(),
            ..0.5 => ", just more than now".into(),
            gain => format!(", {gain:.0}% more than now"),
        };
        match outcome {
            Outcome::Found => format!("There is room for {load}{compared}."),
            Outcome::Unreachable if self.vary.parameter.counts() => format!("Even {load} is too many."),
            Outcome::Unreachable => "No arrival rate is low enough.".into(),
            Outcome::Unlimited => "The limits hold under any such load.".into(),
            Outcome::Unfinished if self.met.is_none() => "The search ran out of time.".into(),
            Outcome::Unfinished => format!("The search ran out of time. There is room for at least {load}."),
        }
    }

    fn doubt(&self, rung: &Rung) -> Option<String> {
        let is_open = verdict(&self.ceilings, &rung.model, rung.solution.as_ref()?) == Verdict::TooClose;
        let value = self.ladder.value(rung.index);
        is_open.then(|| format!("At {value}, a measure is too close to its limit to tell which is larger."))
    }
}

impl Headroom {
    fn reason_in_words(&self, model: &Model) -> String {
        let busy = |k: usize| {
            let percent = (1000.0 * self.utilization[k]).floor() / 10.0;
            format!("{} ({percent}% busy)", model.stations[k].name)
        };
        let limit = match (self.outcome, self.limited_by) {
            (Outcome::Found, Some(measure)) => {
                Some(format!("Beyond that, {} passes its limit.", measure.words(model)))
            }
            (Outcome::Unreachable, Some(measure)) => {
                Some(format!("Even then, {} is past its limit.", measure.words(model)))
            }
            (Outcome::Found, None) => Some("Beyond that, a queue grows without end.".into()),
            (Outcome::Unreachable, None) => {
                Some("The other classes saturate a station by themselves.".into())
            }
            _ => None,
        };
        let next = match self.saturates[..] {
            [] => None,
            [first] => Some(format!("Next to saturate is {}.", busy(first))),
            [first, second, ..] => {
                Some(format!("Next to saturate is {}, and then {}.", busy(first), busy(second)))
            }
        };
        limit.into_iter().chain(next).collect::<Vec<String>>().join(" ")
    }
}
