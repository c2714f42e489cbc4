//! Figures and loads for the middle of a sentence, with the digits that a person would say.

use super::{Measure, Quantity};
use crate::format::quantity::{self, TimeUnit};
use crate::units::{counted, plural, round_down};
use crate::{Model, Parameter, Resource, Sweep};
use std::fmt::Display;

/// To six digits, so that 100 × 0.07 prints as 7.
fn without_noise(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

pub(crate) fn percent_in_words(share: f64) -> String {
    format!("{}%", without_noise(100.0 * share))
}

/// In the model's unit, unless it comes out even only in a smaller one: a third of a minute is "20 s".
pub(crate) fn time_in_words(model: &Model, time: f64) -> String {
    let own = model.time_unit.as_deref().unwrap_or_default();
    let in_smaller = |unit: &'static str| {
        let factor = TimeUnit::named(own)?.seconds() / TimeUnit::named(unit)?.seconds();
        (factor > 1.0).then_some((time * factor, unit))
    };
    let mut spellings = [(time, own)].into_iter().chain(["min", "s"].into_iter().filter_map(in_smaller));
    let is_even = |&(figure, _): &(f64, &str)| (without_noise(figure) - figure).abs() <= 1e-12 * figure;
    let (figure, unit) = spellings.find(is_even).unwrap_or((time, own));
    format!("{} {unit}", without_noise(figure)).trim_end().into()
}

/// A rate in the model's units as a person counts it: the figure, and what it is per. Nobody counts per millisecond.
pub(crate) fn spoken_rate(model: &Model, rate: f64) -> (f64, &str) {
    let unit = model.time_unit.as_deref();
    match quantity::time("1 s", unit).map(|second| second.to_f64()) {
        Ok(second) if second >= 1.0 => (rate * second, "second"),
        _ => (rate, unit.unwrap_or("unit of time")),
    }
}

/// Rounded down, since only what is saturated is 100% busy.
pub(crate) fn busy_in_words(utilization: f64) -> String {
    format!("{}% busy", (1000.0 * utilization + 1e-9).floor() / 10.0)
}

/// "db", "the pool connections".
pub(crate) fn name(model: &Model, resource: Resource) -> String {
    match resource {
        Resource::Station(k) => model.stations[k].name.clone(),
        Resource::Pool(p) => format!("the pool {}", model.pools[p].name),
    }
}

/// "2 servers at db", or "2 agents" at a station that is named after its servers.
pub(crate) fn servers(count: impl Display, station: &str) -> String {
    const NOUNS: [&str; 9] =
        ["agent", "operator", "clerk", "cashier", "teller", "worker", "server", "core", "thread"];
    match NOUNS.into_iter().find(|noun| plural(noun).eq_ignore_ascii_case(station)) {
        Some(noun) => counted(count, noun),
        None => format!("{} at {station}", counted(count, "server")),
    }
}

/// "92nd", "99.9th".
pub(crate) fn ordinal(number: f64) -> String {
    let text = number.to_string();
    let suffix = match text.as_bytes() {
        [.., b'1', _] => "th",
        [.., b'1'] => "st",
        [.., b'2'] => "nd",
        [.., b'3'] => "rd",
        _ => "th",
    };
    text + suffix
}

/// The figure in the [`amount`].
pub(crate) fn short(model: &Model, vary: &Sweep, value: f64) -> String {
    match (vary.parameter, vary.class) {
        (parameter, _) if parameter.counts() => value,
        (Parameter::ArrivalRate, Some(_)) => round_down(spoken_rate(model, value).0),
        _ => round_down(value),
    }
    .to_string()
}

/// A value of a load or of something to buy: "12 users in browse".
pub(crate) fn amount(model: &Model, vary: &Sweep, value: f64) -> String {
    let figure = short(model, vary, value);
    let class = |preposition: &str| match vary.class {
        Some(r) if model.classes.len() > 1 => format!(" {preposition} {}", model.classes[r].name),
        _ => String::new(),
    };
    let place = vary.resource().map(|resource| name(model, resource)).unwrap_or_default();
    match (vary.parameter, vary.class) {
        (Parameter::ArrivalRate, Some(_)) => {
            format!("{}{} per {}", counted(figure, "arrival"), class("of"), spoken_rate(model, value).1)
        }
        (Parameter::ArrivalRate, None) => format!("{figure} times all arrivals"),
        (Parameter::Load, _) => format!("{figure} times today's load"),
        (Parameter::Servers, _) => servers(figure, &place),
        (Parameter::Replicas, _) => format!("{} of {place}", counted(figure, "replica")),
        (Parameter::Capacity, _) => format!("a capacity of {figure} at {place}"),
        (Parameter::PoolSize, _) => format!("{} in {place}", counted(figure, "place")),
        (Parameter::TotalPopulation, _) if model.classes.len() > 1 => {
            format!("{} in all", counted(figure, "user"))
        }
        _ => format!("{}{}", counted(figure, "user"), class("in")),
    }
}

impl Measure {
    /// "95th percentile".
    pub(crate) fn name(&self) -> String {
        let noun = match (self.quantity, self.station) {
            (Quantity::Throughput, _) => "throughput",
            (Quantity::Utilization, None) => "highest utilization",
            (Quantity::Utilization, _) => "utilization",
            (Quantity::QueueLength, _) => "queue length",
            (Quantity::QueueVariance, _) => "queue variance",
            (Quantity::Power, _) => "power",
            (Quantity::Loss, _) => "share of lost requests",
            (Quantity::Wait, _) => "wait",
            (_, None) => "response time",
            (_, Some(_)) => "residence time",
        };
        match self.percent() {
            None => noun.into(),
            Some(50.0) => format!("median {noun}"),
            Some(percent) if self.quantity == Quantity::Wait => {
                format!("{} percentile of the wait", ordinal(percent))
            }
            Some(percent) => format!("{} percentile", ordinal(percent)),
        }
    }

    /// "the 95th percentile of browse". The measure is checked.
    pub(crate) fn words(&self, model: &Model) -> String {
        let is_of_the_worst = self.percent().is_some() || self.quantity == Quantity::Loss;
        let class = match self.class {
            _ if model.classes.len() == 1 => String::new(),
            None if is_of_the_worst => " of the worst class".into(),
            None => String::new(),
            Some(r) => format!(" of {}", model.classes[r].name),
        };
        let station = self.station.map(|k| format!(" at {}", model.stations[k].name)).unwrap_or_default();
        format!("the {}{class}{station}", self.name())
    }

    /// One of its values, with the unit.
    pub(crate) fn figure_in_words(&self, model: &Model, value: f64) -> String {
        match self.quantity {
            time if time.is_time() => time_in_words(model, value),
            _ if self.is_share(model) => percent_in_words(value),
            _ => without_noise(value).to_string(),
        }
    }
}
