//! From the cells of a table whose layout is known to a model, with all its times in one unit.

use super::keyword::Keyword;
use super::layout::{Layout, members};
use super::lines::Line;
use crate::error::quoted;
use crate::format::quantity::{Dimension, TimeUnit, Unit, check_remark, mentions_time, split_unit};
use crate::format::sheet::{Heading, is_infinite, remarks};
use crate::{Class, Model, Number, Result, Servers, Station, Variability};

pub(in crate::format) struct Values<'a> {
    layout: &'a Layout<'a>,
    /// What times and rates that have a unit are converted to.
    unit: Option<TimeUnit>,
    /// Whether the demands are known to be in it.
    labels_model: bool,
}

impl<'a> Values<'a> {
    /// Without a `wanted` unit, the table keeps its own; if it has several, seconds are preferred.
    pub fn new(layout: &'a Layout<'a>, wanted: Option<TimeUnit>, notes: &mut Vec<String>) -> Self {
        let mut found = Vec::new();
        let mut labels_model = false;
        for station in &layout.stations {
            // A unit that is not understood is refused later, with its cell.
            let units = members(&layout.classes).filter_map(|class| unit_of(layout, class, station).ok()?);
            for unit in units.map(|unit| unit.time) {
                labels_model |= station.keyword.is_none();
                if !found.contains(&unit) {
                    found.push(unit);
                }
            }
        }
        let own = found.iter().find(|&&unit| unit == TimeUnit::SECOND).or(found.first());
        let unit = wanted.or(own.copied());
        found.retain(|&other| Some(other) != unit);
        if let Some(unit) = unit.filter(|_| !found.is_empty()) {
            let others: Vec<&str> = found.iter().map(|other| other.symbol).collect();
            notes.push(format!("Converted {} to {}.", others.join(" and "), unit.symbol));
            labels_model = true;
        }
        let names = members(&layout.classes).chain(members(&layout.stations)).filter_map(Line::name);
        notes.extend(names.filter(|name| remarks(name).any(mentions_time)).take(1).map(|name| {
            format!(
                "The brackets in {} hold no unit that is understood, so they are part of its name.",
                quoted(name)
            )
        }));
        Self { layout, unit, labels_model }
    }

    /// A class or station without a heading has an empty name, and an empty demand is 0.
    pub fn model(&self) -> Result<Model> {
        let time_unit = self.unit.filter(|_| self.labels_model).map(|unit| unit.symbol.into());
        let mut model = Model { time_unit, ..Model::default() };
        for (r, line) in members(&self.layout.classes).enumerate() {
            model.classes.push(self.class(line).map_err(|e| e.in_class(r, &label(line, r)))?);
        }
        for (k, line) in members(&self.layout.stations).enumerate() {
            model.stations.push(self.station(line).map_err(|e| e.in_station(k, &label(line, k)))?);
        }
        Ok(model)
    }

    /// Reads the cell where two lines cross, unless it is empty.
    fn cell<T>(
        &self,
        class: &Line<'_>,
        station: &Line<'_>,
        read: impl Fn(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let (row, text) = self.layout.cell(class, station);
        (!text.is_empty()).then(|| read(text)).transpose().map_err(|e| e.on_line(row.line))
    }

    /// A demand, a think time or an arrival rate.
    fn measure(&self, class: &Line<'_>, station: &Line<'_>) -> Result<Option<Number>> {
        let notation = self.layout.sheet.notation;
        self.cell(class, station, |text| {
            let (Some(dimension), Some(from), Some(to)) =
                (dimension(station), unit_of(self.layout, class, station)?, self.unit)
            else {
                return notation.number(text);
            };
            let (digits, unit) = split_unit(text);
            let digits = if dimension.is_unit(unit) { digits } else { text };
            dimension.convert(notation.number(digits)?, &from, to)
        })
    }

    fn property<T>(
        &self,
        owner: &Line<'_>,
        keyword: Keyword,
        read: impl Fn(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(line) = self.layout.line_of(keyword) else { return Ok(None) };
        let (class, station) = if keyword.describes_a_class() { (owner, line) } else { (line, owner) };
        // Costs are in any currency, and in any multiple of it.
        let checked = |text: &str| {
            line.remarks().filter(|_| keyword != Keyword::Cost).try_for_each(check_remark)?;
            read(text)
        };
        self.cell(class, station, checked).map_err(|e| e.in_key(keyword.key()))
    }

    fn number(&self, text: &str) -> Result<Number> {
        self.layout.sheet.notation.number(text)
    }

    fn count(&self, text: &str) -> Result<u64> {
        self.number(text)?.count()
    }

    fn list(&self, text: &str) -> Result<Vec<Number>> {
        text.split_whitespace().map(|word| self.number(word)).collect()
    }

    fn variability(&self, text: &str) -> Result<Variability> {
        let mut numbers = self.list(text)?;
        Ok(if numbers.len() == 1 {
            Variability::All(numbers.remove(0))
        } else {
            Variability::ByClass(numbers)
        })
    }

    fn class(&self, line: &Line<'_>) -> Result<Class> {
        let measure = |keyword: Keyword| match self.layout.line_of(keyword) {
            Some(property) => self.measure(line, property).map_err(|e| e.in_key(keyword.key())),
            None => Ok(None),
        };
        let mut class = Class {
            name: line.name().unwrap_or_default().into(),
            population: self.property(line, Keyword::Population, |text| self.count(text))?,
            think_time: measure(Keyword::ThinkTime)?,
            arrival_rate: measure(Keyword::ArrivalRate)?,
            priority: self.property(line, Keyword::Priority, |text| self.number(text)?.priority())?,
            variability: self.property(line, Keyword::ArrivalVariability, |text| self.number(text))?,
            ..Class::default()
        };
        // Spreadsheets often have a 0 for the one that does not apply.
        if class.population.is_some() && class.arrival_rate == Some(0.into()) {
            class.arrival_rate = None;
        } else if class.population == Some(0) && class.arrival_rate.is_some() {
            class.population = None;
        }
        Ok(class)
    }

    fn station(&self, line: &Line<'_>) -> Result<Station> {
        let servers = |text: &str| {
            if is_infinite(text) { Ok(Servers::Infinite) } else { self.count(text).map(Servers::Count) }
        };
        let mut demands = Vec::new();
        for (r, class) in members(&self.layout.classes).enumerate() {
            let demand =
                self.measure(class, line).map_err(|e| e.in_class(r, &label(class, r)).in_key("demands"))?;
            demands.push(demand.unwrap_or_else(|| 0.into()));
        }
        Ok(Station {
            servers: self.property(line, Keyword::Servers, servers)?,
            copies: self.property(line, Keyword::Copies, |text| self.count(text))?,
            speeds: self.property(line, Keyword::Speeds, |text| self.list(text))?,
            power: self.property(line, Keyword::Power, |text| self.list(text))?,
            scheduling: self.property(line, Keyword::Scheduling, str::parse)?,
            variability: self.property(line, Keyword::Variability, |text| self.variability(text))?,
            capacity: self.property(line, Keyword::Capacity, |text| self.count(text))?,
            cost: self.property(line, Keyword::Cost, |text| self.number(text))?,
            ..Station::new(line.name().unwrap_or_default(), demands)
        })
    }
}

/// For messages.
fn label(line: &Line<'_>, index: usize) -> String {
    line.name().map_or_else(|| format!("no. {} of the block", index + 1), String::from)
}

/// What the cells along a line on the stations' side measure.
fn dimension(station: &Line<'_>) -> Option<Dimension> {
    match station.keyword {
        None | Some(Keyword::ThinkTime) => Some(Dimension::Time),
        Some(Keyword::ArrivalRate) => Some(Dimension::Rate),
        Some(_) => None,
    }
}

/// The nearest unit holds: the cell's own, then those of its headings, then the corner's.
fn unit_of(layout: &Layout<'_>, class: &Line<'_>, station: &Line<'_>) -> Result<Option<Unit>> {
    let (_, text) = layout.cell(class, station);
    let Some(dimension) = dimension(station).filter(|_| !text.is_empty()) else { return Ok(None) };
    // A class's unit and the corner's may be meant for other lines. This line's must fit it.
    station.remarks().filter(|remark| !dimension.is_unit(remark)).try_for_each(check_remark)?;
    let is_unit = |remark: &str| [Dimension::Time, Dimension::Rate].iter().any(|own| own.is_unit(remark));
    class.remarks().chain(remarks(layout.corner)).filter(|own| !is_unit(own)).try_for_each(check_remark)?;
    let (_, own) = split_unit(text);
    let units = [own, station.unit(), class.unit(), Heading::new(layout.corner).unit];
    units.into_iter().find_map(|unit| dimension.unit(unit).transpose()).transpose()
}
