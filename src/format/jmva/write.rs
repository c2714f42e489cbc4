//! A model in the plain dialect that JMVA itself saves.

use super::marks::{SERVERS_MARK, THINK_TIME_MARK};
use super::verdict::{judge, priority_tag};
use crate::format::export::{Export, Part, check_curves};
use crate::model::{MOST_STATIONS, Node, Service};
use crate::number::{Ratio, to_f64, whole};
use crate::{Error, Model, Number, Parameter, Result, Scheduling, Station, Sweep};
use num_traits::{One, Zero};

const THINK_TIME: &str = "Think time";

pub fn write(export: &mut Export<'_>) -> Result<String> {
    let mut holds = vec![Part::Names, Part::Priorities, Part::WhatIfs];
    let is_held =
        |at: &Station| at.scheduling.unwrap_or_default() == Scheduling::Ps || priority_tag(at).is_some();
    holds.extend(export.model.stations.iter().all(is_held).then_some(Part::Scheduling));
    export.leaves_out_all_but(&holds);
    export.divides_among_replicas();
    let class_names = export.model.classes.iter().map(|class| escaped(&class.name, export)).collect();
    let model = export.model;
    let sweep = model.what_if.iter().find(|sweep| what_if_type(model, sweep).is_some());
    let mut writer = Writer { export, class_names, written: Vec::new(), terminal: None };
    let classes = writer.classes();
    let stations = writer.stations(sweep)?;
    let references = writer.references();
    let what_if = writer.what_if(sweep);
    let class_count = writer.class_names.len();
    let station_count = writer.written.len();
    Ok(format!(
        r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<model xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="JMTmodel.xsd">
  <parameters>
    <classes number="{class_count}">
{classes}    </classes>
    <stations number="{station_count}">
{stations}    </stations>
    <ReferenceStation number="{class_count}">
{references}    </ReferenceStation>
  </parameters>
  <algParams>
    <algType maxSamples="10000" name="MVA" tolerance="1.0E-7"/>
    <compareAlgs value="false"/>
  </algParams>
{what_if}</model>
"#
    ))
}

/// A station as it goes into the file. The lists are by class.
#[derive(Clone)]
struct Entry {
    name: String,
    service: Service,
    /// In place of `listation`.
    priority_tag: Option<&'static str>,
    /// Whether it is an `ldstation`, which has a time for each number of jobs.
    is_listed: bool,
    times: Vec<Ratio>,
    visits: Vec<Ratio>,
    comment: Option<String>,
}

/// Names are kept escaped.
struct Writer<'a, 'm> {
    export: &'a mut Export<'m>,
    class_names: Vec<String>,
    written: Vec<Entry>,
    /// The name of the station that stands for the think times.
    terminal: Option<String>,
}

impl Writer<'_, '_> {
    fn classes(&mut self) -> String {
        let has_priorities = self.export.model.classes.iter().any(|class| class.priority.is_some());
        let mut lines = Vec::new();
        for (r, class) in self.export.model.classes.iter().enumerate() {
            let (tag, key, value) = match &class.arrival_rate {
                Some(rate) => ("openclass", "rate", self.decimal(rate.ratio())),
                None => ("closedclass", "population", class.population.unwrap_or(0).to_string()),
            };
            let priority = has_priorities.then(|| format!(" priority=\"{}\"", class.priority.unwrap_or(0)));
            let priority = priority.unwrap_or_default();
            lines.push(format!(
                "      <{tag} name=\"{}\" {key}=\"{value}\"{priority}/>\n",
                self.class_names[r]
            ));
        }
        lines.concat()
    }

    fn stations(&mut self, what_if: Option<&Sweep>) -> Result<String> {
        let model = self.export.model;
        let nodes = self.export.network.nodes.clone();
        let count: u64 = nodes.iter().map(|node| node.copies).sum();
        // An entry takes about a hundred bytes.
        if count > MOST_STATIONS as u64 || count * model.classes.len() as u64 > 150_000 {
            let cause =
                format!("a .jmva file lists each copy of a station, and {count} stations are too many");
            return Err(Error::refused(cause));
        }
        let lists_servers = judge(self.export, what_if);
        let mut parts = Vec::new();
        for (k, node) in nodes.iter().enumerate() {
            let entry = self.entry(k, node, lists_servers[k]);
            if matches!(node.service, Service::Speeds(_)) {
                check_curves(count as usize * model.classes.len(), self.curve_length(&entry))?;
            }
            for copy in 1..=node.copies {
                let name =
                    if node.copies == 1 { entry.name.clone() } else { format!("{} {copy}", entry.name) };
                parts.push(self.station(Entry { name, ..entry.clone() }));
            }
        }
        if model.stations.iter().any(|station| station.copies > Some(1)) {
            self.export.note("Each copy of a station became a station of its own.");
        }
        parts.extend(self.think_times());
        Ok(parts.concat())
    }

    fn entry(&mut self, k: usize, node: &Node, lists_servers: bool) -> Entry {
        let station = &self.export.model.stations[k];
        let mut entry = Entry {
            name: escaped(&station.name, self.export),
            service: node.service.clone(),
            priority_tag: priority_tag(station),
            is_listed: lists_servers || station.speeds.is_some(),
            times: node.demands.clone(),
            visits: vec![Ratio::one(); node.demands.len()],
            comment: node
                .service
                .settles_at()
                .filter(|_| lists_servers)
                .map(|count| format!("{SERVERS_MARK}{count} ")),
        };
        match (&station.service_times, &station.visits) {
            (Some(times), Some(visits)) => {
                entry.times = times.iter().map(Number::ratio).cloned().collect();
                let replicas = whole(station.replicas.unwrap_or(1));
                entry.visits = visits.iter().map(|visits| visits.ratio() / &replicas).collect();
            }
            (Some(_), None) => self.export.multiplies_visits(),
            _ => {}
        }
        if station.speeds.as_ref().is_some_and(|speeds| speeds.len() as u64 > self.curve_length(&entry)) {
            self.export
                .note("Speeds beyond the number of jobs were left out, which can change utilizations.");
        }
        entry
    }

    fn think_times(&mut self) -> Option<String> {
        let model = self.export.model;
        let times: Vec<Ratio> =
            model.classes.iter().map(|class| class.think_time.iter().map(Number::ratio).sum()).collect();
        let swept = model.what_if.iter().any(|sweep| sweep.parameter == Parameter::ThinkTime);
        if !swept && times.iter().all(Zero::is_zero) {
            return None;
        }
        let mut name = THINK_TIME.to_owned();
        while self.written.iter().any(|taken| taken.name == name) {
            name.push('_');
        }
        self.export.note(&format!("The think times became the delay station \"{name}\"."));
        self.terminal = Some(name.clone());
        let visits = vec![Ratio::one(); times.len()];
        let comment = Some(THINK_TIME_MARK.into());
        Some(self.station(Entry {
            name,
            service: Service::Infinite,
            priority_tag: None,
            is_listed: false,
            times,
            visits,
            comment,
        }))
    }

    /// JMVA wants exactly one time for each job, and takes them all for 0 otherwise. It refuses speeds
    /// beside open classes in any case, so there they are kept whole, for exaq to read.
    fn curve_length(&self, entry: &Entry) -> u64 {
        let jobs = self.export.model.jobs().max(1);
        match entry.service.settles_at() {
            _ if !entry.is_listed => 1,
            Some(settled) if self.export.network.has_open_class() => jobs.max(settled),
            _ => jobs,
        }
    }

    fn curve(&mut self, entry: &Entry, time: &Ratio) -> String {
        let length = self.curve_length(entry);
        let changing = entry.service.settles_at().unwrap_or(1).min(length);
        let mut times: Vec<String> =
            (1..=changing).map(|jobs| self.decimal(&(time / entry.service.speed(jobs)))).collect();
        times.resize(length as usize, times[times.len() - 1].clone());
        times.join(";")
    }

    fn station(&mut self, entry: Entry) -> String {
        let (tag, servers, item) = match entry.service {
            Service::Infinite => ("delaystation", String::new(), "servicetime"),
            Service::Servers(count) if !entry.is_listed => {
                (entry.priority_tag.unwrap_or("listation"), format!(" servers=\"{count}\""), "servicetime")
            }
            _ => ("ldstation", " servers=\"1\"".into(), "servicetimes"),
        };
        let mut times = Vec::new();
        let mut visits = Vec::new();
        for (r, time) in entry.times.iter().enumerate() {
            let curve = self.curve(&entry, time);
            let count = self.decimal(&entry.visits[r]);
            let class = &self.class_names[r];
            times.push(format!("          <{item} customerclass=\"{class}\">{curve}</{item}>\n"));
            visits.push(format!("          <visit customerclass=\"{class}\">{count}</visit>\n"));
        }
        let comment = entry.comment.as_ref().map(|comment| format!("<!--{comment}-->")).unwrap_or_default();
        let text = format!(
            "      <{tag} name=\"{}\"{servers}>{comment}
        <servicetimes>\n{}        </servicetimes>
        <visits>\n{}        </visits>
      </{tag}>\n",
            entry.name,
            times.concat(),
            visits.concat()
        );
        self.written.push(entry);
        text
    }

    fn references(&mut self) -> String {
        let mut lines = Vec::new();
        for (r, class) in self.export.model.classes.iter().enumerate() {
            // JMVA shows a class's throughput at its reference station, so one that it visits once is best.
            let rank = |entry: &&Entry| {
                (
                    Some(&entry.name) != self.terminal.as_ref(),
                    !entry.visits[r].is_one(),
                    entry.visits[r].is_zero(),
                )
            };
            let best = self.written.iter().min_by_key(rank).filter(|_| class.population.is_some());
            if best.is_some_and(|entry| !entry.visits[r].is_one()) {
                self.export.note(
                    "JMVA counts a class that visits no station exactly once by its visits to the reference \
                     station, so its throughput and response time will differ by that factor.",
                );
            }
            let station = best.map_or("Arrival Process", |entry| &entry.name);
            lines.push(format!("      <Class name=\"{}\" refStation=\"{station}\"/>\n", self.class_names[r]));
        }
        lines.concat()
    }

    fn what_if(&mut self, sweep: Option<&Sweep>) -> String {
        let model = self.export.model;
        if model.what_if.len() > usize::from(sweep.is_some()) {
            self.export.note(
                "JMVA holds one what-if: of a population, the mix of two classes, a rate, or a demand at \
                 one station. The others were left out.",
            );
        }
        let Some(sweep) = sweep else { return String::new() };
        let kind = what_if_type(model, sweep).unwrap_or_default();
        let station = match sweep.station {
            Some(k) => Some(escaped(&model.stations[k].name, self.export)),
            None => self.terminal.clone().filter(|_| sweep.parameter == Parameter::ThinkTime),
        };
        // A total is given as a factor on the model's own.
        let unit = if sweep.parameter == Parameter::TotalPopulation { model.jobs().max(1) } else { 1 };
        let values: Vec<String> =
            sweep.values.iter().map(|value| self.decimal(&(value.ratio() / whole(unit)))).collect();
        let class =
            sweep.class.map(|r| format!(" className=\"{}\"", self.class_names[r])).unwrap_or_default();
        let station = station.map(|name| format!(" stationName=\"{name}\"")).unwrap_or_default();
        format!("  <whatIf{class}{station} type=\"{kind}\" values=\"{}\"/>\n", values.join(";"))
    }

    fn decimal(&mut self, value: &Ratio) -> String {
        let exact = Number::from_ratio(value.clone()).to_string();
        if !exact.contains('/') && exact.len() <= 100 {
            return exact;
        }
        self.export.note(
            "JMVA reads no fractions, so those without an exact decimal were rounded to the nearest double.",
        );
        format!("{:?}", to_f64(value))
    }
}

/// JMVA's name for a what-if, if it has this one.
fn what_if_type(model: &Model, sweep: &Sweep) -> Option<&'static str> {
    sweep.check(model).ok()?;
    let station = sweep.station.map(|k| &model.stations[k]);
    if station.is_some_and(|station| station.instances() > 1 || station.speeds.is_some()) {
        return None;
    }
    let closed = model.classes.iter().filter(|class| class.population.is_some()).count();
    match sweep.parameter {
        Parameter::Population | Parameter::TotalPopulation => Some("Number of Customers"),
        Parameter::ClassMix if closed == 2 => Some("Population Mix"),
        Parameter::ArrivalRate => Some("Arrival Rates"),
        Parameter::Demand | Parameter::ThinkTime => Some("Service Demands"),
        _ => None,
    }
}

fn escaped(name: &str, export: &mut Export<'_>) -> String {
    let escape = |c: char| match c {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        '\t' | '\n' | '\r' | '\u{feff}' => format!("&#{};", u32::from(c)),
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => {
            export.note("Control characters in names became spaces, since XML cannot hold them.");
            " ".into()
        }
        _ => c.to_string(),
    };
    name.chars().map(escape).collect()
}
