//! Evenly spaced values for a sweep, and its name.

use super::guides;
use crate::model::{Network, within_limit};
use crate::number::{Ratio, to_f64};
use crate::{Error, Model, Number, Parameter, Result, Sweep};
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
        let jobs = model.jobs() as f64;
        let own = present_value(model, sweep).unwrap_or(0.0);
        let (from, to) = match sweep.parameter {
            Parameter::Population | Parameter::TotalPopulation => {
                let knee = guides(model, sweep).ok().and_then(|guides| guides.knee).unwrap_or(0.0);
                (1, (2.0 * knee).min(4.0 * own + 100.0).max(2.0 * own).clamp(10.0, 1e9))
            }
            Parameter::Servers | Parameter::Replicas | Parameter::PoolSize | Parameter::Capacity => {
                (1, (2.0 * own).clamp(8.0, 1e9))
            }
            Parameter::ThinkTime | Parameter::Demand | Parameter::Timeout => (0, 2.0 * own),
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
    let jobs = model.jobs() as f64;
    let class = sweep.class.map(|r| &model.classes[r]);
    let station = sweep.station.map(|k| &model.stations[k]);
    Some(match (sweep.parameter, class) {
        (Parameter::Population, _) => class?.population? as f64,
        (Parameter::TotalPopulation, _) => jobs,
        (Parameter::ClassMix, _) => class?.population? as f64 / jobs.max(1.0),
        (Parameter::ThinkTime, _) => class?.think_time.as_ref().map_or(0.0, Number::to_f64),
        (Parameter::ArrivalRate | Parameter::Demand, None) | (Parameter::Load, _) => 1.0,
        (Parameter::ArrivalRate, Some(class)) => class.arrival_rate.as_ref()?.to_f64(),
        (Parameter::Demand, _) => {
            let network = Network::new(&model.without_arrivals()).ok()?;
            station?.typed_demands(&network.nodes[sweep.station?])[sweep.class?].to_f64()
        }
        (Parameter::Servers, _) => station.filter(|station| !station.is_delay())?.server_count() as f64,
        (Parameter::Replicas, _) => station?.replicas.unwrap_or(1) as f64,
        (Parameter::Capacity, _) => station?.capacity? as f64,
        (Parameter::Timeout, _) => station?.timeout.as_ref()?.to_f64(),
        (Parameter::PoolSize, _) => model.pools[sweep.pool?].size as f64,
    })
}

/// The rate of `class`, or else the factor on all rates, at which the first station saturates, or the first pool
/// would even if no job waited within it.
pub(super) fn saturating(model: &Model, class: Option<usize>) -> Result<f64> {
    let network = Network::new(&model.without_arrivals())?;
    let limit = |capacity: f64, demand: &dyn Fn(usize) -> Ratio| {
        let load = |r: usize| {
            model.classes[r].arrival_rate.as_ref().map_or(0.0, |rate| to_f64(&(rate.ratio() * demand(r))))
        };
        let others: f64 = (0..model.classes.len()).filter(|&r| Some(r) != class).map(load).sum();
        class.map_or(capacity / others, |r| (capacity - others) / to_f64(&demand(r)))
    };
    let stations = network
        .nodes
        .iter()
        .filter_map(|node| Some(limit(to_f64(&node.service.final_speed()?), &|r| node.demands[r].clone())));
    let pools = model.pools.iter().zip(&network.pools.stations).map(|(pool, inside)| {
        let time_at = |k: usize, r: usize| {
            if inside.contains(&k) { network.nodes[k].total_demand(r) } else { Ratio::zero() }
        };
        limit(pool.size as f64, &|r| network.forks.longest_path(|k| time_at(k, r)))
    });
    Ok(stations.chain(pools).fold(f64::INFINITY, f64::min))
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
        (Parameter::Population, _) => ("Users", String::new()),
        (Parameter::TotalPopulation, _) => ("All users", String::new()),
        (Parameter::ClassMix, _) => ("Share", String::new()),
        (Parameter::ThinkTime, _) => ("Think time", unit("")),
        (Parameter::ArrivalRate, Some(_)) => ("Arrivals", unit("per ")),
        (Parameter::ArrivalRate, None) => ("Factor on all arrivals", String::new()),
        (Parameter::Demand, Some(_)) => ("Work", unit("")),
        (Parameter::Demand, None) => ("Factor on all work", String::new()),
        (Parameter::Servers, _) => ("Servers", String::new()),
        (Parameter::Replicas, _) => ("Replicas", String::new()),
        (Parameter::PoolSize, _) => ("Size", String::new()),
        (Parameter::Timeout, _) => ("Timeout", unit("")),
        (Parameter::Capacity, _) => ("Capacity", String::new()),
        (Parameter::Load, _) => ("Factor on the whole load", String::new()),
    };
    let class = sweep.class.map(|r| format!(" of {}", model.classes[r].name)).unwrap_or_default();
    let station = sweep.station.map(|k| format!(" at {}", model.stations[k].name)).unwrap_or_default();
    let pool = sweep.pool.map(|p| format!(" of {}", model.pools[p].name)).unwrap_or_default();
    Ok(format!("{what}{class}{station}{pool}{unit}"))
}
