//! A model against the measurements that it carries.

use super::predictor::Predictor;
use crate::number::significant;
use crate::units::{list, rounded_in_words};
use crate::{Error, LoadLevel, Model, Monitor, Result};
use serde::Serialize;

/// The model agrees with a level if it misses its throughput and its response time by at most these shares.
const CLOSE_THROUGHPUT: f64 = 0.1;
const CLOSE_RESPONSE_TIME: f64 = 0.25;
/// About this many points make the curve.
const CURVE_POINTS: usize = 30;

/// How well a model agrees with its `measured` levels.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Agreement {
    /// For each level, from light to heavy.
    pub checks: Vec<Check>,
    /// The model at and between the levels. Empty if they differ in their servers.
    pub curve: Vec<LoadLevel>,
    /// Whether it is close at all levels. None if nothing was measured that it could miss.
    pub agrees: Option<bool>,
    /// That in a sentence or two, with the worst miss.
    pub summary: String,
}

/// One level of load.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Check {
    /// If they were counted.
    pub users: Option<f64>,
    /// In the files.
    pub measured: CheckedFigures,
    /// By the model: a closed one with those users, or an open one with the measured throughputs as its arrivals.
    pub predicted: CheckedFigures,
}

/// Of all classes together. An overloaded model has neither.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct CheckedFigures {
    /// In requests for each unit of time.
    pub throughput: Option<f64>,
    /// The mean.
    pub response_time: Option<f64>,
}

/// Solves the model at each level of its `measured` key, with that level's mix of requests.
///
/// # Errors
/// It has no such key, is invalid, or cannot be solved.
pub fn check(model: &Model, monitor: &dyn Monitor) -> Result<Agreement> {
    let measured = model.measured.as_ref().ok_or_else(|| Error::invalid("is missing").in_key("measured"))?;
    let predictor = Predictor::new(model, &measured.classes)?;
    let predict = |level: &LoadLevel| -> Result<CheckedFigures> {
        let solution = predictor.solve(level, monitor)?;
        let throughput = solution.as_ref().map(|own| significant(own.throughput[0], 6));
        let response_time = solution.and_then(|own| own.response_time[0]).map(|time| significant(time, 4));
        Ok(CheckedFigures { throughput, response_time })
    };
    let mut checks = Vec::new();
    for level in &measured.levels {
        let figures =
            CheckedFigures { throughput: Some(level.throughput), response_time: level.response_time };
        checks.push(Check { users: level.users, measured: figures, predicted: predict(level)? });
    }
    let mut curve = Vec::new();
    for level in between(&measured.levels) {
        if let CheckedFigures { throughput: Some(throughput), response_time } = predict(&level)? {
            curve.push(LoadLevel { throughput, response_time, mix: Vec::new(), ..level });
        }
    }
    let is_closed = predictor.think_time.is_some() && checks.iter().all(|check| check.users.is_some());
    let (agrees, summary) = verdict(&checks, is_closed, model.time_unit.as_deref());
    Ok(Agreement { checks, curve, agrees, summary })
}

/// The levels, and others on the straight lines between them.
fn between(levels: &[LoadLevel]) -> Vec<LoadLevel> {
    if levels.iter().any(|level| level.servers != levels[0].servers) {
        return Vec::new();
    }
    let parts = CURVE_POINTS.div_ceil(levels.len().max(1));
    let mut all = Vec::new();
    for (low, high) in levels.iter().zip(levels.iter().skip(1)) {
        all.extend((0..parts).map(|part| {
            let mixed = |low: f64, high: f64| low + (high - low) * part as f64 / parts as f64;
            LoadLevel {
                users: low.users.zip(high.users).map(|(low, high)| mixed(low, high).round()),
                throughput: mixed(low.throughput, high.throughput),
                mix: low.mix.iter().zip(&high.mix).map(|(&low, &high)| mixed(low, high)).collect(),
                ..low.clone()
            }
        }));
    }
    all.extend(levels.last().cloned());
    all
}

/// By how much the model is off, as a share of the measured figure.
fn miss(predicted: Option<f64>, measured: Option<f64>) -> Option<f64> {
    let measured = measured.filter(|&figure| figure > 0.0)?;
    Some(predicted.map_or(f64::INFINITY, |predicted| (predicted / measured - 1.0).abs()))
}

fn verdict(checks: &[Check], is_closed: bool, time_unit: Option<&str>) -> (Option<bool>, String) {
    // An open model is given its throughput, so it can only miss that by being overloaded.
    let in_throughput = |check: &Check| {
        miss(check.predicted.throughput, check.measured.throughput)
            .filter(|own| is_closed || own.is_infinite())
    };
    let in_time = |check: &Check| miss(check.predicted.response_time, check.measured.response_time);
    let badness = |check: &Check| {
        (in_throughput(check).unwrap_or(0.0) / CLOSE_THROUGHPUT)
            .max(in_time(check).unwrap_or(0.0) / CLOSE_RESPONSE_TIME)
    };
    let comparable = checks.iter().filter(|check| in_throughput(check).or(in_time(check)).is_some());
    let Some(worst) = comparable.max_by(|a, b| badness(a).total_cmp(&badness(b))) else {
        let summary = "No mean response times were measured, so the model's own could not be checked.";
        return (None, summary.into());
    };
    let close: Vec<&Check> = checks.iter().filter(|check| badness(check) <= 1.0).collect();
    let within = |miss: &dyn Fn(&Check) -> Option<f64>, what: &str| {
        let widest = close.iter().filter_map(|check| miss(check)).reduce(f64::max)?;
        Some(format!("{}% of the measured {what}", (100.0 * widest).ceil().max(1.0)))
    };
    let figures = [within(&in_throughput, "throughput"), within(&in_time, "response time")];
    let figures = list(figures.into_iter().flatten());
    let levels = match (close.len(), checks.len()) {
        (1, 1) => "at the one level of load".into(),
        (2, 2) => "at both levels of load".into(),
        (some, all) if some == all => format!("at all {all} levels of load"),
        (some, all) => format!("at {some} of {all} levels of load"),
    };
    let agreement = if 2 * close.len() < checks.len() || figures.is_empty() {
        "The model does not agree with the measurements.".into()
    } else {
        format!("The model is within {figures} {levels}.")
    };
    if close.len() == checks.len() {
        return (Some(true), agreement);
    }
    let unit = time_unit.unwrap_or("units of time");
    let figure = |value: Option<f64>| rounded_in_words(value.unwrap_or(0.0));
    let load = match worst.users.filter(|_| is_closed) {
        Some(users) => format!("{users} users"),
        None => format!("{} requests per {unit}", figure(worst.measured.throughput)),
    };
    let Check { predicted, measured, .. } = worst;
    let outcome = if predicted.throughput.is_none() {
        "it is overloaded, although the system carried that load".into()
    } else if in_throughput(worst).is_some_and(|miss| miss > CLOSE_THROUGHPUT) {
        let [predicted, measured] = [predicted.throughput, measured.throughput].map(figure);
        format!("it gives {predicted} requests per {unit}, and {measured} were measured")
    } else {
        let [predicted, measured] = [predicted.response_time, measured.response_time].map(figure);
        format!("it answers in {predicted} {unit}, and {measured} {unit} were measured")
    };
    (Some(false), format!("{agreement} It is furthest off at {load}, where {outcome}."))
}
