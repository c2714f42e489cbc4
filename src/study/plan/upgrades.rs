//! What one more server, or 10% less demand, does at each station.

use super::solving::{checked_network, countable_servers, planning_options, solve};
use crate::context::Context;
use crate::study::whatif::{Measure, Quantity};
use crate::{Accuracy, Model, Monitor, Number, Options, Parameter, Result, Solution, Sweep};
use serde::Serialize;

/// Every upgrade of a model, ranked.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Upgrades {
    /// The one that shortens the mean response time of all requests most comes first.
    pub upgrades: Vec<Upgrade>,
    /// The least accuracy among the solves.
    pub accuracy: Accuracy,
    /// The fewest digits to which they are good; none if one has no bound on its error.
    pub digits: Option<u32>,
    /// No effect is off by more than this, times 1 plus itself.
    pub error: Option<f64>,
}

/// One change at one station, and its effects.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Upgrade {
    /// The station's index.
    pub station: usize,
    /// What changes there.
    pub change: Change,
    /// On all requests together. Their response times are weighted by throughput.
    pub overall: Effect,
    /// On each class.
    pub classes: Vec<Effect>,
}

/// A way to upgrade a station.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Change {
    /// One more server, at each of its copies.
    OneMoreServer,
    /// 10% less demand, for every class.
    LessDemand,
}

/// Relative changes, where −0.25 is a quarter less. A figure that was 0, or had no value, has none.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Effect {
    /// Of the mean response time.
    pub response_time: Option<f64>,
    /// Of the throughput.
    pub throughput: Option<f64>,
}

/// Solves the model as it is, and with each upgrade alone.
///
/// ```
/// use exaq::study::plan::{Change, upgrades};
///
/// let model = exaq::read(b"station,users\npopulation,10\ncpu,1\ndisk,2\n")?.model;
/// let best = &upgrades(&model, &exaq::Options::default(), &())?.upgrades[0];
/// assert_eq!((best.station, best.change), (1, Change::OneMoreServer));
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// The model is invalid or lacks product form, a solve was refused, or the monitor cancelled.
pub fn upgrades(model: &Model, options: &Options, monitor: &dyn Monitor) -> Result<Upgrades> {
    checked_network(model)?;
    let options = planning_options(options)?;
    let mut changes = Vec::new();
    for (k, station) in model.stations.iter().enumerate() {
        if let Some(servers) = countable_servers(station) {
            changes.push((k, Change::OneMoreServer, Parameter::Servers, Number::from(servers + 1)));
        }
        changes.push((k, Change::LessDemand, Parameter::Demand, "0.9".parse()?));
    }
    let meter = Context::new(monitor, Some(1)).meter(changes.len() as f64);
    let before = solve(model, &options, monitor)?;
    let error_of = |solution: &Solution| solution.relative_error.map(|error| 2.0 * error);
    let mut found = Upgrades {
        upgrades: Vec::new(),
        accuracy: before.accuracy,
        digits: before.digits(),
        error: error_of(&before),
    };
    for (station, change, parameter, value) in changes {
        let upgraded = Sweep::new(parameter, []).at_station(station).apply(model, &value)?;
        let after = solve(&upgraded, &options, monitor)?;
        let effect = |class| effect(model, class, &before, &after);
        let classes = (0..model.classes.len()).map(Some).map(effect).collect();
        found.upgrades.push(Upgrade { station, change, overall: effect(None), classes });
        found.accuracy = found.accuracy.max(after.accuracy);
        found.digits = found.digits.min(after.digits());
        let own_error = error_of(&before).zip(error_of(&after)).map(|(first, second)| first + second);
        found.error = found.error.zip(own_error).map(|(so_far, own)| so_far.max(own));
        meter.advance(1.0)?;
    }
    let time = |upgrade: &Upgrade| upgrade.overall.response_time.unwrap_or(0.0);
    found.upgrades.sort_by(|a, b| time(a).total_cmp(&time(b)));
    Ok(found)
}

fn effect(model: &Model, class: Option<usize>, before: &Solution, after: &Solution) -> Effect {
    let change = |quantity| {
        let measure = Measure { class, ..Measure::new(quantity) };
        let earlier = measure.of(model, before).filter(|&earlier| earlier > 0.0)?;
        Some(measure.of(model, after)? / earlier - 1.0)
    };
    Effect { response_time: change(Quantity::ResponseTime), throughput: change(Quantity::Throughput) }
}
