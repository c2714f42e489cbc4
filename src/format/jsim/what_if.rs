//! A file's what-if analysis, as a sweep.

use super::distribution::tidy;
use super::file::Element;
use crate::error::quoted;
use crate::format::xml::{attribute, children};
use crate::model::{Network, within_limit};
use crate::number::to_f64;
use crate::{Error, Model, Number, Parameter, Result, Sweep};

/// A what-if that makes no sense costs a note, not the model.
pub(super) fn read(root: Element<'_>, model: &Model, notes: &mut Vec<String>) -> Option<Sweep> {
    let mut analyses = root.children().flat_map(|part| children(part, "parametric"));
    let element = analyses.find(|&analysis| attribute(analysis, "enabled") == Some("true"))?;
    let sweep = Analysis { element, model }.sweep().and_then(|sweep| sweep.check(model).map(|()| sweep));
    sweep.map_err(|error| notes.push(format!("The what-if was left out: {error}."))).ok()
}

struct Analysis<'a> {
    element: Element<'a>,
    model: &'a Model,
}

impl Analysis<'_> {
    fn sweep(&self) -> Result<Sweep> {
        let model = self.model;
        let kind = self.field("Type").unwrap_or_default();
        let is_single = self.field("Is single class") != Some("false");
        let class = || self.find("Class", model.classes.iter().map(|class| &class.name));
        let station = || self.find("Station", model.stations.iter().map(|station| &station.name));
        let total = model.jobs() as f64;
        let percentages = |parameter| self.of(parameter, 100.0, &|percent| percent / 100.0);
        Ok(match kind.to_ascii_lowercase().as_str() {
            "arrival rates" if is_single => {
                let rate = model.classes[class()?].arrival_rate.as_ref().map_or(0.0, Number::to_f64);
                self.of(Parameter::ArrivalRate, rate, &|rate| rate)?.of_class(class()?)
            }
            "arrival rates" => percentages(Parameter::ArrivalRate)?,
            // JSIM counts the jobs of all classes, even if only one of them grows.
            "number of customers" if is_single => {
                let others = total - model.classes[class()?].population.unwrap_or(0) as f64;
                self.of(Parameter::Population, total, &|jobs| whole(jobs) - others)?.of_class(class()?)
            }
            // It takes only the totals that keep the mix.
            "number of customers" => {
                let populations = model.classes.iter().filter_map(|class| class.population);
                let step = total / populations.fold(0, num_integer::gcd) as f64;
                self.of(Parameter::TotalPopulation, total, &|jobs| whole(jobs / step) * step)?
            }
            "population mix" => {
                let share = model.classes[class()?].population.unwrap_or(0) as f64 / total;
                self.of(Parameter::ClassMix, share, &|share| (share * total).round() / total)?
                    .of_class(class()?)
            }
            "service times" if is_single => {
                let (k, r) = (station()?, class()?);
                let time = model.stations[k].service_time(r).to_f64();
                let visits = to_f64(&Network::new(&model.without_arrivals())?.nodes[k].demands[r]) / time;
                self.of(Parameter::Demand, time, &|time| time * visits)?.of_class(r).at_station(k)
            }
            "service times" => percentages(Parameter::Demand)?.at_station(station()?),
            "number of servers" => {
                let servers = model.stations[station()?].server_count() as f64;
                self.of(Parameter::Servers, servers, &whole)?.at_station(station()?)
            }
            _ => return Err(Error::refused(format!("exaq has none of the type {}", quoted(kind)))),
        })
    }

    /// In even steps, which begin at the model's `own` value unless the file says otherwise.
    fn of(&self, parameter: Parameter, own: f64, convert: &dyn Fn(f64) -> f64) -> Result<Sweep> {
        let from = if self.field("From").is_some() { self.number("From")?.to_f64() } else { own };
        let to = self.number("To")?.to_f64();
        let steps = self.number("Steps")?.count()?.clamp(1, u32::MAX.into()) as usize;
        within_limit(steps, Sweep::MOST_POINTS).map_err(|e| e.within("Steps"))?;
        let last = (steps - 1).max(1) as f64;
        let value = |step: usize| tidy(convert((from * (last - step as f64) + to * step as f64) / last));
        let mut values: Vec<Number> = (0..steps).map(value).collect::<Result<_>>()?;
        values.dedup();
        Ok(Sweep::new(parameter, values))
    }

    fn field(&self, name: &str) -> Option<&str> {
        let field = children(self.element, "field").find(|&field| attribute(field, "name") == Some(name))?;
        attribute(field, "value")
    }

    fn number(&self, name: &str) -> Result<Number> {
        self.field(name).unwrap_or_default().parse().map_err(|e: Error| e.within(name))
    }

    fn find<'n>(&self, field: &str, mut names: impl Iterator<Item = &'n String>) -> Result<usize> {
        let name = self.field(field).unwrap_or_default();
        let unknown = || Error::invalid(format!("there is no {} {}", field.to_lowercase(), quoted(name)));
        names.position(|known| known == name).ok_or_else(unknown)
    }
}

/// Rounded down, as JSIM does, unless only the rounding of doubles keeps it below the next.
fn whole(count: f64) -> f64 {
    (count + 1e-9).floor()
}
