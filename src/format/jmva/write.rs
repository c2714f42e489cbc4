//! A model in the plain dialect that JMVA itself saves.

use super::THINK_TIME_MARK;
use crate::format::export::{Export, check_curves};
use crate::model::{MOST_STATIONS, Service};
use crate::number::{Ratio, to_f64};
use crate::{Error, Number, Parameter, Result, Sweep};
use num_traits::{One, Zero};

const THINK_TIME: &str = "Think time";

pub fn write(export: &mut Export<'_>) -> Result<String> {
    export.leaves_out_title();
    export.leaves_out_time_unit();
    export.leaves_out_power();
    let class_names = export.model.classes.iter().map(|class| escaped(&class.name, export)).collect();
    let mut writer = Writer { export, class_names, written: Vec::new(), terminal: None };
    let (classes, stations) = (writer.classes(), writer.stations()?);
    let (references, what_if) = (writer.references(), writer.what_if());
    let (class_count, station_count) = (writer.class_names.len(), writer.written.len());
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

/// Names are kept escaped.
struct Writer<'a, 'm> {
    export: &'a mut Export<'m>,
    class_names: Vec<String>,
    /// The name of each station so far, and each class's visits to it.
    written: Vec<(String, Vec<Ratio>)>,
    /// The name of the station that stands for the think times.
    terminal: Option<String>,
}

impl Writer<'_, '_> {
    fn classes(&mut self) -> String {
        let mut lines = Vec::new();
        for (r, class) in self.export.model.classes.iter().enumerate() {
            let (tag, key, value) = match &class.arrival_rate {
                Some(rate) => ("openclass", "rate", self.decimal(rate.ratio())),
                None => ("closedclass", "population", class.population.unwrap_or(0).to_string()),
            };
            lines.push(format!("      <{tag} name=\"{}\" {key}=\"{value}\"/>\n", self.class_names[r]));
        }
        lines.concat()
    }

    fn stations(&mut self) -> Result<String> {
        let (model, nodes) = (self.export.model, self.export.network.nodes.clone());
        let count: u64 = nodes.iter().map(|node| node.copies).sum();
        // An entry takes about a hundred bytes.
        if count > MOST_STATIONS as u64 || count * model.classes.len() as u64 > 150_000 {
            let cause =
                format!("a .jmva file lists each copy of a station, and {count} stations are too many");
            return Err(Error::refused(cause));
        }
        let once = vec![Ratio::one(); model.classes.len()];
        let mut parts = Vec::new();
        for (station, node) in model.stations.iter().zip(&nodes) {
            let exact =
                |list: &[Number]| list.iter().map(|number| number.ratio().clone()).collect::<Vec<_>>();
            let (times, visits) = match (&station.service_times, &station.visits) {
                (Some(times), Some(visits)) => (exact(times), exact(visits)),
                (times, _) => {
                    if times.is_some() {
                        self.export.multiplies_visits();
                    }
                    (node.demands.clone(), once.clone())
                }
            };
            if let Service::Speeds(speeds) = &node.service {
                check_curves((count as usize) * times.len(), self.export.jobs().max(speeds.len() as u64))?;
            }
            let name = escaped(&station.name, self.export);
            for copy in 1..=node.copies {
                let name = if node.copies == 1 { name.clone() } else { format!("{name} {copy}") };
                parts.push(self.station(name, &node.service, &times, &visits, ""));
            }
        }
        if count > nodes.len() as u64 {
            self.export.note("Each copy of a station became a station of its own.");
        }
        let think_times: Vec<Ratio> =
            model.classes.iter().map(|c| c.think_time.iter().map(Number::ratio).sum()).collect();
        let swept = model.what_if.iter().any(|sweep| sweep.parameter == Parameter::ThinkTime);
        if swept || think_times.iter().any(|time| !time.is_zero()) {
            let mut name = THINK_TIME.to_owned();
            while self.written.iter().any(|(taken, _)| *taken == name) {
                name.push('_');
            }
            self.export.note(&format!("The think times became the delay station \"{name}\"."));
            let mark = format!("<!--{THINK_TIME_MARK}-->");
            parts.push(self.station(name.clone(), &Service::Infinite, &think_times, &once, &mark));
            self.terminal = Some(name);
        }
        Ok(parts.concat())
    }

    fn station(
        &mut self,
        name: String,
        service: &Service,
        times: &[Ratio],
        visits: &[Ratio],
        mark: &str,
    ) -> String {
        let (tag, servers, entry, length) = match service {
            Service::Infinite => ("delaystation", String::new(), "servicetime", 1),
            Service::Servers(count) => ("listation", format!(" servers=\"{count}\""), "servicetime", 1),
            Service::Speeds(speeds) => {
                let length = self.export.jobs().max(speeds.len() as u64);
                ("ldstation", " servers=\"1\"".into(), "servicetimes", length)
            }
        };
        let (mut time_lines, mut visit_lines) = (Vec::new(), Vec::new());
        for (r, (time, visits)) in times.iter().zip(visits).enumerate() {
            let curve: Vec<String> =
                (1..=length).map(|jobs| self.decimal(&(time / service.speed(jobs)))).collect();
            let (curve, visits, class) = (curve.join(";"), self.decimal(visits), &self.class_names[r]);
            time_lines.push(format!("          <{entry} customerclass=\"{class}\">{curve}</{entry}>\n"));
            visit_lines.push(format!("          <visit customerclass=\"{class}\">{visits}</visit>\n"));
        }
        let (time_lines, visit_lines) = (time_lines.concat(), visit_lines.concat());
        let text = format!(
            "      <{tag} name=\"{name}\"{servers}>{mark}
        <servicetimes>\n{time_lines}        </servicetimes>
        <visits>\n{visit_lines}        </visits>
      </{tag}>\n"
        );
        self.written.push((name, visits.to_vec()));
        text
    }

    /// JMVA shows a class's throughput at its reference station, so one that it visits once is best.
    fn references(&self) -> String {
        let line = |(r, class): (usize, &String)| {
            let best =
                self.written.iter().min_by_key(|(_, visits)| (!visits[r].is_one(), visits[r].is_zero()));
            let station = match self.terminal.as_ref().or(best.map(|(name, _)| name)) {
                Some(name) if self.export.model.classes[r].population.is_some() => name,
                _ => "Arrival Process",
            };
            format!("      <Class name=\"{class}\" refStation=\"{station}\"/>\n")
        };
        self.class_names.iter().enumerate().map(line).collect()
    }

    fn what_if(&mut self) -> String {
        let sweeps = &self.export.model.what_if;
        let first = sweeps.iter().find_map(|sweep| self.sweep(sweep));
        if sweeps.len() > usize::from(first.is_some()) {
            self.export.note(
                "JMVA holds one what-if: of a population, the mix of two classes, a rate, or a demand at \
                 one station. The others were left out.",
            );
        }
        first.unwrap_or_default()
    }

    fn sweep(&mut self, sweep: &Sweep) -> Option<String> {
        let model = self.export.model;
        sweep.check(model).ok()?;
        let station = match sweep.station.map(|k| &model.stations[k]) {
            Some(station) if station.copies.unwrap_or(1) > 1 || station.speeds.is_some() => return None,
            Some(station) => Some(escaped(&station.name, self.export)),
            None => self.terminal.clone().filter(|_| sweep.parameter == Parameter::ThinkTime),
        };
        let closed = model.classes.iter().filter(|class| class.population.is_some()).count();
        let (kind, unit) = match sweep.parameter {
            Parameter::Population => ("Number of Customers", 1),
            Parameter::TotalPopulation => ("Number of Customers", self.export.jobs().max(1)),
            Parameter::ClassMix if closed == 2 => ("Population Mix", 1),
            Parameter::ArrivalRate => ("Arrival Rates", 1),
            Parameter::Demand | Parameter::ThinkTime => ("Service Demands", 1),
            _ => return None,
        };
        let unit = Ratio::from_integer(unit.into());
        let values: Vec<String> =
            sweep.values.iter().map(|value| self.decimal(&(value.ratio() / &unit))).collect();
        let class =
            sweep.class.map(|r| format!(" className=\"{}\"", self.class_names[r])).unwrap_or_default();
        let station = station.map(|name| format!(" stationName=\"{name}\"")).unwrap_or_default();
        Some(format!("  <whatIf{class}{station} type=\"{kind}\" values=\"{}\"/>\n", values.join(";")))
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
