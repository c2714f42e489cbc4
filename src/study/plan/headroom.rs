//! The most load that meets the targets, and what saturates next.

use super::load::load_in_words;
use super::{Targets, checked_network, planning_options};
use crate::study::whatif::search::{Deadline, Judge, Search, Trial, losses_in_summary};
use crate::study::whatif::words::{busy_in_words, name, percent_in_words};
use crate::study::whatif::{Measure, Outcome, present_value};
use crate::{Accuracy, Error, Model, Monitor, Options, Parameter, Resource, Result, Solution, Sweep};
use serde::Serialize;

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
    /// The present load in a sentence.
    pub load: String,
    /// The least accuracy among the solves.
    pub accuracy: Option<Accuracy>,
    /// The fewer digits of the two solves that enclose `value`; none if one is simulated, or states no error.
    pub digits: Option<u32>,
    /// Whether any load was simulated.
    pub simulated: bool,
    /// Sentences on what is in doubt or was not checked, on why the limits are out of reach, and on what a little
    /// more load would do.
    pub notes: Vec<String>,
}

/// Raises a load from the model's own until a target is missed, or lowers it until all are met. The values of
/// `vary` are not used, and [`growing_load`](super::growing_load) gives the usual one.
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
/// The question does not fit the model, a solve was refused, or the monitor cancelled.
pub fn headroom(
    model: &Model,
    vary: &Sweep,
    targets: &Targets,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Headroom> {
    checked_network(model)?;
    vary.check(model)?;
    if !vary.parameter.is_load() {
        return Err(Error::invalid(
            "headroom is of the load, a population, the total population or an arrival rate",
        ));
    }
    let deadline = Deadline::new(monitor, targets.patience)?;
    let judge =
        Judge::new(model, targets.limits(model)?, &planning_options(options, FIRST_DIGITS)?, deadline)?;
    let mut search = Search::new(model, vary, judge)?;
    let outcome = search.run()?;

    let met = search.best().map(|index| &search.trials[&index]);
    let missed =
        search.past_best().first().map(|&(_, trial)| trial).filter(|_| outcome != Outcome::Unfinished);
    let solution = met.and_then(|trial| trial.solution.as_ref().ok());
    let grown = search.best().map(|index| search.point(index)).transpose()?;
    let lost = solution.map(|solution| losses_in_summary(&search.judge, model, solution));
    let limited_by = missed.and_then(|trial| first_limit_passed(&search, trial));
    let filling = solution.map(|solution| filling_order(model, vary, solution)).unwrap_or_default();
    let station =
        |&(resource, _): &(Resource, f64)| if let Resource::Station(k) = resource { Some(k) } else { None };
    let by_station = solution.iter().flat_map(|solution| &solution.utilization);
    let reasons = [limit_in_words(&search, outcome, limited_by), next_to_saturate(model, &filling)];
    Ok(Headroom {
        outcome,
        value: search.best().map(|index| search.grid.value(index).to_f64()),
        present: present_value(model, vary).unwrap_or(0.0),
        limited_by,
        saturates: filling.iter().filter_map(station).collect(),
        utilization: by_station.map(|shares| shares.iter().sum()).collect(),
        model: grown.map(|grown| Model { what_if: model.what_if.clone(), ..grown }),
        summary: summary(&search, outcome) + &lost.unwrap_or_default(),
        reason: reasons.into_iter().flatten().collect::<Vec<String>>().join(" "),
        load: load_in_words(model, &1.into()),
        accuracy: search.accuracy(),
        digits: Search::digits(met.into_iter().chain(missed)),
        simulated: search.is_simulated(),
        notes: search.notes(outcome)?,
    })
}

/// The measure that is farthest past its limit in a trial that misses. None if a station is saturated there.
fn first_limit_passed(search: &Search<'_>, missed: &Trial) -> Option<Measure> {
    let solution = missed.solution.as_ref().ok()?;
    let limits = search.judge.limits.iter().zip(&missed.verdicts);
    let ratios = limits.map(|(limit, &verdict)| {
        (limit.measure, verdict, limit.ratio(search.model, solution).map_or(0.0, |ratio| ratio.value))
    });
    ratios.max_by(|a, b| a.1.cmp(&b.1).then(a.2.total_cmp(&b.2))).map(|(measure, ..)| measure)
}

/// What the growing classes use, with its utilization. First comes that with the least free share for the share
/// that they take.
fn filling_order(model: &Model, vary: &Sweep, solution: &Solution) -> Vec<(Resource, f64)> {
    let grows = |&r: &usize| match (vary.class, vary.parameter) {
        (Some(own), _) => own == r,
        (None, Parameter::Load) => true,
        (None, parameter) => model.classes[r].arrival_rate.is_some() == (parameter == Parameter::ArrivalRate),
    };
    let mut rooms = Vec::new();
    for (k, shares) in solution.utilization.iter().enumerate() {
        let busy: f64 = shares.iter().sum();
        let growing: f64 = (0..shares.len()).filter(grows).map(|r| shares[r]).sum();
        if growing > 0.0 && !model.stations[k].is_delay() {
            rooms.push((Resource::Station(k), busy, (1.0 - busy) / growing));
        }
    }
    // A pool's use is not known by class, so all of it counts as growing.
    for (p, pool) in solution.pools.iter().enumerate().filter(|(_, pool)| pool.utilization > 0.0) {
        rooms.push((Resource::Pool(p), pool.utilization, (1.0 - pool.utilization) / pool.utilization));
    }
    rooms.sort_by(|a, b| a.2.total_cmp(&b.2));
    rooms.into_iter().map(|(resource, busy, _)| (resource, busy)).collect()
}

fn summary(search: &Search<'_>, outcome: Outcome) -> String {
    match (outcome, search.best().zip(search.answer_in_words())) {
        (Outcome::Found, Some((index, load))) => {
            let present = present_value(search.model, search.vary).unwrap_or(0.0);
            let is_factor = search.vary.class.is_none() && !search.vary.parameter.counts();
            let ratio = search.grid.value(index).to_f64() / present;
            let compared = if is_factor || present == 0.0 { String::new() } else { compared_with_now(ratio) };
            format!("There is room for {load}{compared}.")
        }
        (Outcome::Unreachable, _) if search.vary.parameter.counts() => {
            format!("Even {} is too many.", search.amount(search.least_tried()))
        }
        (Outcome::Unreachable, _) => "No load is light enough.".into(),
        (Outcome::Unlimited, _) => "The limits hold however much this load grows.".into(),
        (_, Some((_, load))) => format!("The search ran out of time. There is room for at least {load}."),
        (_, None) => "The search ran out of time.".into(),
    }
}

fn compared_with_now(ratio: f64) -> String {
    match 100.0 * (ratio - 1.0) {
        0.0 => ", as now".into(),
        change @ ..=-0.5 => format!(", {:.0}% less than now", (-change).min(99.0)),
        ..0.0 => ", just less than now".into(),
        ..0.5 => ", just more than now".into(),
        change @ ..100.0 => format!(", {change:.0}% more than now"),
        _ => format!(", {} times as many as now", (10.0 * ratio + 1e-9).floor() / 10.0),
    }
}

fn limit_in_words(search: &Search<'_>, outcome: Outcome, limited_by: Option<Measure>) -> Option<String> {
    let model = search.model;
    let passes = |measure: Measure| {
        let limit = search.judge.limits.iter().find(|limit| limit.measure == measure);
        match measure.station.zip(limit) {
            Some((k, limit)) => {
                format!("{} passes {} busy", model.stations[k].name, percent_in_words(limit.most))
            }
            None => format!("{} passes its limit", measure.words(model)),
        }
    };
    match (outcome, limited_by.map(passes)) {
        (Outcome::Found, Some(passes)) => Some(format!("Beyond that, {passes}.")),
        (Outcome::Found, None) => Some("Beyond that, a queue grows without end.".into()),
        (Outcome::Unreachable, Some(passes)) => Some(format!("Even then, {passes}.")),
        (Outcome::Unreachable, None) => Some("The other classes are too much by themselves.".into()),
        _ => None,
    }
}

fn next_to_saturate(model: &Model, filling: &[(Resource, f64)]) -> Option<String> {
    let named =
        |&(resource, busy): &(Resource, f64)| format!("{} ({})", name(model, resource), busy_in_words(busy));
    let next: Vec<String> = filling.iter().take(2).map(named).collect();
    (!next.is_empty()).then(|| format!("Next to saturate is {}.", next.join(", and then ")))
}
