//! Evenly spaced values for a sweep, and its name.

use super::guides;
use crate::model::{Network, within_limit};
use crate::number::{Ratio, to_f64};
use crate::{Error, Model, Number, Parameter, Result, Servers, Sweep};
use num_traits::{Signed, Zero};
use serde::Serialize;

/// Evenly spaced values, both ends included.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Range {
    /// The first value.
    pub from: Number,
    /// The last value.
    pub to: Number,
    /// The most values. A parameter that counts things has fewer where whole numbers run out.
    pub points: usize,
}

impl Range {
    /// A range around the model's own value of the sweep's parameter that shows its effect:
    /// past the knee for a population, and up to saturation for an arrival rate.
    ///
    /// # Errors
    /// The sweep does not fit the model.
    pub fn suggested(model: &Model, sweep: &Sweep) -> Result<Self> {
        sweep.check(model)?;
        let jobs = model.classes.iter().filter_map(|class| class.population).sum::<u64>() as f64;
        let own = present_value(model, sweep).unwrap_or(0.0);
        let (from, to) = match sweep.parameter {
            Parameter::Population | Parameter::TotalPopulation => {
                let knee = guides(model, sweep).ok().and_then(|guides| guides.knee).unwrap_or(0.0);
                (1, (2.0 * knee).min(4.0 * own + 100.0).max(2.0 * own).clamp(10.0, 1e9))
            }
            Parameter::Servers => (1, (2.0 * own).clamp(8.0, 1e9)),
            Parameter::ThinkTime | Parameter::Demand => (0, 2.0 * own),
            Parameter::Load if jobs > 0.0 => (0, (0.99 * saturating(model, None)?).min(3.0)),
            Parameter::ArrivalRate | Parameter::Load => (0, 0.99 * saturating(model, sweep.class)?),
            Parameter::ClassMix => (0, 1.0),
        };
        // Two digits, cut rather than rounded, so that a rate stays below saturation.
        let digits = format!("{:.12e}", if (1e-290..1e290).contains(&to) { to } else { 1.0 });
        let to: Number = format!("{}{}", &digits[..3], &digits[14..]).parse()?;
        let to = if sweep.parameter.counts() { to.ratio().floor() } else { to.ratio().clone() };
        let points = match sweep.parameter {
            Parameter::ClassMix if (1.0..=40.0).contains(&jobs) => jobs as usize + 1,
            parameter if parameter.counts() => 40,
            _ => 21,
        };
        Ok(Self { from: from.into(), to: Number::from_ratio(to), points })
    }

    /// The exact values for `parameter`.
    ///
    /// # Errors
    /// The range runs backwards, has too few or too many points, or does not end on whole numbers where
    /// the parameter counts things.
    pub fn values(&self, parameter: Parameter) -> Result<Vec<Number>> {
        for (key, end) in [("from", &self.from), ("to", &self.to)] {
            if parameter.counts() || end.ratio().is_negative() {
                end.count().map_err(|e| e.in_key(key))?;
            }
        }
        let from = self.from.ratio();
        let span = self.to.ratio() - self.from.ratio();
        if span.is_negative() {
            return Err(
                Error::invalid(format!("{} is below the first value, {}", self.to, self.from)).in_key("to")
            );
        }
        if self.points < 2 && !span.is_zero() {
            return Err(Error::invalid("a range needs at least 2").in_key("points"));
        }
        let most = if parameter.counts() || span.is_zero() { to_f64(&span) as usize } else { usize::MAX };
        let steps = self.points.saturating_sub(1).min(most);
        within_limit(steps + 1, Sweep::MOST_POINTS).map_err(|e| e.in_key("points"))?;
        let value = |step: usize| from + &span * Ratio::new(step.into(), steps.max(1).into());
        let whole = |value: Ratio| if parameter.counts() { value.round() } else { value };
        Ok((0..=steps).map(value).map(whole).map(Number::from_ratio).collect())
    }
}

/// The value that the parameter of a checked sweep has in the model itself.
pub(crate) fn present_value(model: &Model, sweep: &Sweep) -> Option<f64> {
    let jobs = model.classes.iter().filter_map(|class| class.population).sum::<u64>() as f64;
    let class = sweep.class.map(|r| &model.classes[r]);
    Some(match (sweep.parameter, class) {
        (Parameter::Population, _) => class?.population? as f64,
        (Parameter::TotalPopulation, _) => jobs,
        (Parameter::ClassMix, _) => class?.population? as f64 / jobs.max(1.0),
        (Parameter::ThinkTime, _) => class?.think_time.as_ref().map_or(0.0, Number::to_f64),
        (Parameter::ArrivalRate | Parameter::Demand, None) | (Parameter::Load, _) => 1.0,
        (Parameter::ArrivalRate, Some(class)) => class.arrival_rate.as_ref()?.to_f64(),
        (Parameter::Demand, _) => {
            to_f64(&Network::new(&model.without_arrivals()).ok()?.nodes[sweep.station?].demands[sweep.class?])
        }
        (Parameter::Servers, _) => {
            match model.stations[sweep.station?].servers.unwrap_or(Servers::Count(1)) {
                Servers::Count(servers) => servers as f64,
                Servers::Infinite => return None,
            }
        }
    })
}

/// The rate of `class`, or else the factor on all rates, at which the first station saturates.
pub(super) fn saturating(model: &Model, class: Option<usize>) -> Result<f64> {
    let network = Network::new(&model.without_arrivals())?;
    let limits = network.nodes.iter().filter_map(|node| {
        let rates = model.classes.iter().map(|class| class.arrival_rate.as_ref().map_or(0.0, Number::to_f64));
        let loads = rates.zip(&node.demands).map(|(rate, demand)| rate * to_f64(demand));
        let others: f64 = loads.enumerate().filter(|(r, _)| Some(*r) != class).map(|(_, load)| load).sum();
        let speed = to_f64(&node.service.final_speed()?);
        Some(class.map_or(speed / others, |r| (speed - others) / to_f64(&node.demands[r])))
    });
    Ok(limits.fold(f64::INFINITY, f64::min))
}

/// What the sweep varies, as for the axis of a plot: "Think time of browse (ms)".
///
/// # Errors
/// The sweep does not fit the model.
pub fn label(model: &Model, sweep: &Sweep) -> Result<String> {
    sweep.check(model)?;
    let unit =
        |before: &str| model.time_unit.as_ref().map(|unit| format!(" ({before}{unit})")).unwrap_or_default();
    let (what, unit) = match (sweep.parameter, sweep.class) {
        (Parameter::Population, _) => ("Population", String::new()),
        (Parameter::TotalPopulation, _) => ("Total population", String::new()),
        (Parameter::ClassMix, _) => ("Share", String::new()),
        (Parameter::ThinkTime, _) => ("Think time", unit("")),
        (Parameter::ArrivalRate, Some(_)) => ("Arrival rate", unit("per ")),
        (Parameter::ArrivalRate, None) => ("Factor on all arrival rates", String::new()),
        (Parameter::Demand, Some(_)) => ("Demand", unit("")),
        (Parameter::Demand, None) => ("Factor on all demands", String::new()),
        (Parameter::Servers, _) => ("Servers", String::new()),
        (Parameter::Load, _) => ("Factor on the load", String::new()),
    };
    let class = sweep.class.map(|r| format!(" of {}", model.classes[r].name)).unwrap_or_default();
    let station = sweep.station.map(|k| format!(" at {}", model.stations[k].name)).unwrap_or_default();
    Ok(format!("{what}{class}{station}{unit}"))
}
