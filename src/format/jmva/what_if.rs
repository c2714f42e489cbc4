//! A file's `whatIf` elements: as sweeps, and as the values of its `$variables`.

use super::outline::{Kind, Outline};
use crate::error::quoted;
use crate::format::xml::{attribute, children};
use crate::model::within_limit;
use crate::number::{Ratio, to_f64, whole};
use crate::{Error, Model, Number, Parameter, Result, Sweep};
use num_traits::Zero;
use roxmltree::Node;

const MOST_WHAT_IFS: usize = 1000;

pub(super) struct WhatIf {
    sweep: Sweep,
    /// The values are service times, not yet demands.
    per_visit: bool,
}

impl WhatIf {
    /// A what-if that makes no sense costs a note, not the model.
    pub fn all<'a>(root: Node<'a, 'a>, outline: &Outline<'_>, notes: &mut Vec<String>) -> Vec<Self> {
        let mut leave_out = |error: Error| notes.push(format!("A what-if was left out: {error}."));
        if let Err(error) = within_limit(children(root, "whatIf").count(), MOST_WHAT_IFS) {
            leave_out(error);
        }
        let elements = children(root, "whatIf").take(MOST_WHAT_IFS);
        elements.filter_map(|node| Self::new(node, outline).map_err(&mut leave_out).ok()).collect()
    }

    fn new<'a>(node: Node<'a, 'a>, outline: &Outline<'_>) -> Result<Self> {
        let class = position(attribute(node, "className"), "class", outline.classes.iter().map(|c| &c.name))?;
        let stations = outline.stations.iter().map(|station| &station.name);
        let mut station = position(attribute(node, "stationName"), "station", stations)?;
        let kind = attribute(node, "type").unwrap_or_default();
        let (parameter, per_visit) = match (kind.trim().to_ascii_lowercase().as_str(), class, station) {
            ("number of customers" | "customer numbers", Some(_), _) => (Parameter::Population, false),
            ("number of customers" | "customer numbers", None, _) => (Parameter::TotalPopulation, false),
            ("population mix", Some(_), _) => (Parameter::ClassMix, false),
            ("arrival rates", ..) => (Parameter::ArrivalRate, false),
            ("number of servers", _, Some(_)) => (Parameter::Servers, false),
            ("service demands", _, Some(_)) => (Parameter::Demand, false),
            ("service time" | "think time", Some(_), Some(_)) => (Parameter::Demand, true),
            ("think time", Some(r), None) => {
                station = Some(terminal(outline, r)?);
                (Parameter::Demand, true)
            }
            _ => {
                return Err(Error::invalid(format!(
                    "the type {} is unknown, or lacks its class or station",
                    quoted(kind)
                )));
            }
        };
        let values = attribute(node, "values").unwrap_or_default().trim().trim_end_matches(';');
        within_limit(values.split(';').count(), Sweep::MOST_POINTS).map_err(|e| e.in_key("values"))?;
        let values =
            values.split(';').map(str::parse).collect::<Result<_>>().map_err(|e| e.in_key("values"))?;
        let class = class.filter(|_| parameter != Parameter::Servers);
        let station = station.filter(|_| matches!(parameter, Parameter::Servers | Parameter::Demand));
        Ok(Self { sweep: Sweep { parameter, class, station, pool: None, values }, per_visit })
    }

    /// The name of the variable that stands in the place that this what-if varies.
    fn variable<'a>(&self, outline: &Outline<'a>) -> Option<&'a str> {
        let text = match (self.sweep.parameter, self.sweep.class, self.sweep.station) {
            (Parameter::Population | Parameter::ArrivalRate, Some(r), _) => outline.classes[r].load,
            (Parameter::Servers, _, Some(k)) => outline.stations[k].servers,
            (Parameter::Demand, Some(r), Some(k)) => outline.stations[k].service_times[r],
            _ => return None,
        };
        text.trim().strip_prefix('$')
    }

    /// The sweep to offer, unless the what-if only gives a variable its one value.
    pub fn sweep(&self, outline: &Outline<'_>, model: &Model) -> Option<Sweep> {
        if self.sweep.values.len() == 1 && self.variable(outline).is_some() {
            return None;
        }
        let jobs = whole(model.jobs());
        let visits = || Some(model.stations[self.sweep.station?].visits.as_ref()?[self.sweep.class?].ratio());
        let mut sweep = self.sweep.clone();
        for value in &mut sweep.values {
            // JMVA gives populations as doubles: factors on the total, or shares of it.
            let near_whole = |x: Ratio| Some(x.round()).filter(|nearest| to_f64(&(x - nearest)).abs() < 1e-6);
            let exact = match sweep.parameter {
                Parameter::TotalPopulation => Some((value.ratio() * &jobs).round()),
                Parameter::ClassMix if !jobs.is_zero() => {
                    near_whole(value.ratio() * &jobs).map(|n| n / &jobs)
                }
                Parameter::Population => near_whole(value.ratio().clone()),
                Parameter::Demand if self.per_visit => visits().map(|visits| value.ratio() * visits),
                _ => None,
            };
            if let Some(exact) = exact {
                *value = Number::from_ratio(exact).to_string().parse().ok()?;
            }
        }
        Some(sweep)
    }
}

fn position<'a>(
    name: Option<&str>,
    kind: &str,
    mut names: impl Iterator<Item = &'a String>,
) -> Result<Option<usize>> {
    let find = |name: &str| {
        let found = names.position(|known| known.trim() == name.trim());
        found.ok_or_else(|| Error::invalid(format!("there is no {kind} {}", quoted(name))))
    };
    name.filter(|name| !name.is_empty()).map(find).transpose()
}

/// The delay station at which class `r` thinks: the one with a variable, or else the first that it visits.
fn terminal(outline: &Outline<'_>, r: usize) -> Result<usize> {
    let unvisited =
        |k: usize| outline.stations[k].visits[r].parse::<Number>().is_ok_and(|n| n.ratio().is_zero());
    (0..outline.stations.len())
        .filter(|&k| matches!(outline.stations[k].kind, Kind::Delay | Kind::ThinkTime) && !unvisited(k))
        .min_by_key(|&k| !outline.stations[k].service_times[r].starts_with('$'))
        .ok_or_else(|| Error::invalid("it varies a think time, but the class visits no delay station"))
}

/// Each `$variable` takes the first value of the what-if that varies its place.
/// They are in the order of their names.
pub(super) struct Variables<'a>(Vec<(&'a str, Number)>);

impl<'a> Variables<'a> {
    pub fn bind(what_ifs: &[WhatIf], outline: &Outline<'a>, notes: &mut Vec<String>) -> Result<Self> {
        let mut values: Vec<(&str, Number)> = Vec::new();
        for what_if @ WhatIf { sweep, per_visit } in what_ifs {
            let Some(name) = what_if.variable(outline) else { continue };
            let mut value = sweep.values[0].clone();
            if let (Some(r), Some(k), false) = (sweep.class, sweep.station, per_visit) {
                let station = &outline.stations[k];
                let visits: Number = station.visits[r]
                    .parse()
                    .map_err(|e: Error| e.in_key("visits").in_station(k, &station.name))?;
                if !visits.ratio().is_zero() {
                    value = Number::from_ratio(value.ratio() / visits.ratio()).to_string().parse()?;
                }
            }
            let at = values.partition_point(|(earlier, _)| *earlier < name);
            if values.get(at).is_some_and(|(earlier, bound)| *earlier == name && *bound != value) {
                return Err(Error::invalid(format!(
                    "two what-ifs give the variable {} different values",
                    quoted(name)
                )));
            }
            values.insert(at, (name, value));
        }
        if !values.is_empty() {
            notes.push("Each $variable has the first value of its what-if.".into());
        }
        Ok(Self(values))
    }

    pub fn number(&self, text: &str) -> Result<Number> {
        let Some(name) = text.trim().strip_prefix('$') else { return text.parse() };
        let value = self.0.binary_search_by_key(&name, |(name, _)| name).ok().map(|at| self.0[at].1.clone());
        value.ok_or_else(|| Error::invalid(format!("no whatIf gives the variable {} a value", quoted(text))))
    }
}
