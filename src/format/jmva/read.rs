//! From a file's outline to a model.

use super::outline::{ClassEntry, Kind, Outline, StationEntry};
use super::reference::{Reference, references};
use super::what_if::{Variables, WhatIf};
use crate::error::quoted;
use crate::format::export::LONGEST_CURVE;
use crate::format::qn::set_speeds;
use crate::format::xml::parse_xml;
use crate::model::within_limit;
use crate::{Class, Error, Model, Number, Parameter, Result, Scheduling, Servers, Station};
use num_traits::{Signed, Zero};

/// How far the speeds that two classes imply may differ: well above the rounding of printed doubles.
const ROUNDING: f64 = 1e-12;

pub fn read(text: &str, notes: &mut Vec<String>, differing: &mut Vec<Reference>) -> Result<Model> {
    let xml = parse_xml(text)?;
    let outline = Outline::new(xml.root_element())?;
    let what_ifs = WhatIf::all(xml.root_element(), &outline, notes);
    let variables = Variables::bind(&what_ifs, &outline, notes)?;
    let mut model = Model::default();
    for (r, entry) in outline.classes.iter().enumerate() {
        model.classes.push(class(entry, &variables).map_err(|e| e.in_class(r, &entry.name))?);
    }
    for (k, entry) in outline.stations.iter().enumerate() {
        let station = station(entry, &outline.classes, &variables, notes);
        model.stations.push(station.map_err(|e| e.in_station(k, &entry.name))?);
    }
    if model.stations.iter().any(|station| station.scheduling.is_some_and(Scheduling::heeds_priority)) {
        read_priorities(&outline, &variables, &mut model)?;
    }
    model.what_if = what_ifs.iter().filter_map(|what_if| what_if.sweep(&outline, &model)).collect();
    *differing = references(xml.root_element(), &outline, &model, notes);
    let once = Number::from(1);
    if model.stations.iter().flat_map(|station| station.visits.iter().flatten()).all(|visits| *visits == once)
    {
        for station in &mut model.stations {
            station.demands = station.service_times.take();
            station.visits = None;
        }
    }
    if outline.stations.last().is_some_and(|entry| entry.kind == Kind::ThinkTime) {
        restore_think_times(&mut model);
    }
    Ok(model)
}

fn class(entry: &ClassEntry<'_>, variables: &Variables<'_>) -> Result<Class> {
    let load = variables.number(entry.load);
    if entry.open {
        return Ok(Class::open(&entry.name, load.map_err(|e| e.in_key("rate"))?));
    }
    let population = load.and_then(|jobs| jobs.count()).map_err(|e| e.in_key("population"))?;
    Ok(Class::closed(&entry.name, population, 0.into()))
}

fn read_priorities(outline: &Outline<'_>, variables: &Variables<'_>, model: &mut Model) -> Result<()> {
    for (r, (class, entry)) in model.classes.iter_mut().zip(&outline.classes).enumerate() {
        let priority = variables.number(entry.priority).and_then(|priority| priority.priority());
        class.priority = Some(priority.map_err(|e| e.in_key("priority").in_class(r, &entry.name))?);
    }
    Ok(())
}

fn station(
    entry: &StationEntry<'_>,
    classes: &[ClassEntry<'_>],
    variables: &Variables<'_>,
    notes: &mut Vec<String>,
) -> Result<Station> {
    let mut curves = Vec::new();
    let mut visits = Vec::new();
    for (r, class) in classes.iter().enumerate() {
        let curve = curve(entry.service_times[r], entry.kind, variables);
        curves.push(curve.map_err(|e| e.in_class(r, &class.name).in_key("service_times"))?);
        visits.push(
            variables.number(entry.visits[r]).map_err(|e| e.in_class(r, &class.name).in_key("visits"))?,
        );
    }
    let served =
        |&r: &usize| !visits[r].ratio().is_zero() && curves[r].iter().any(|time| !time.ratio().is_zero());
    let users: Vec<usize> = (0..classes.len()).filter(served).collect();
    let priority = |r: usize| classes[r].priority.trim();
    let scheduling = match entry.kind {
        Kind::Priority(scheduling) if users.iter().any(|&r| priority(r) != priority(users[0])) => {
            Some(scheduling)
        }
        // JMT serves equal priorities in their order of arrival.
        Kind::Priority(_) => Some(Scheduling::Fcfs),
        _ => None,
    };
    if !entry.is_standard() {
        let scheduling = scheduling.map(|scheduling| format!(", with the scheduling {scheduling}"));
        notes.push(format!(
            "JMT does not define the tag {} of {}, and will not open this file. exaq went by the tag's words{}.",
            quoted(entry.tag),
            quoted(&entry.name),
            scheduling.unwrap_or_default()
        ));
    }
    let servers = variables.number(entry.servers).and_then(|n| n.count()).map_err(|e| e.in_key("servers"))?;
    let mut station = Station {
        name: entry.name.clone(),
        service_times: Some(curves.iter().map(|curve| curve[0].clone()).collect()),
        visits: Some(visits),
        scheduling,
        servers: match entry.kind {
            Kind::Delay | Kind::ThinkTime => Some(Servers::Infinite),
            _ => (servers != 1).then_some(Servers::Count(servers)),
        },
        ..Station::default()
    };
    let still_fits =
        |&count: &u64| servers == 1 && users.iter().all(|&r| is_curve_of_servers(&curves[r], count));
    if let Some(count) = entry.marked_servers.filter(still_fits) {
        station.servers = Some(Servers::Count(count));
    } else if users.iter().any(|&r| curves[r].iter().any(|time| *time != curves[r][0])) {
        if servers != 1 {
            return Err(Error::invalid("has both several servers and a list of service times; keep one"));
        }
        let (speeds, rounded) = speeds(&curves, &users, classes)?;
        if rounded {
            notes.push(format!(
                "The classes' service times at {} are proportional only up to rounding; the speeds are those of {}.",
                quoted(&entry.name),
                quoted(&classes[users[0]].name)
            ));
        }
        set_speeds(&mut station, speeds);
    }
    Ok(station)
}

/// One class's service times with 1, 2, … jobs present.
fn curve(text: &str, kind: Kind, variables: &Variables<'_>) -> Result<Vec<Number>> {
    if kind != Kind::LoadDependent {
        return Ok(vec![variables.number(text)?]);
    }
    within_limit(text.matches(';').count(), LONGEST_CURVE)?;
    text.trim_end_matches(';').split(';').map(|time| variables.number(time)).collect()
}

fn is_curve_of_servers(curve: &[Number], servers: u64) -> bool {
    let first = curve[0].to_f64();
    let fits = |(time, jobs): (&Number, u64)| {
        (time.to_f64() * jobs.min(servers) as f64 / first - 1.0).abs() <= ROUNDING
    };
    curve.iter().zip(1..).all(fits)
}

/// The speeds that the curves of all `users` share, and whether they share them only up to rounding.
fn speeds(
    curves: &[Vec<Number>],
    users: &[usize],
    classes: &[ClassEntry<'_>],
) -> Result<(Vec<Number>, bool)> {
    if let Some(&r) = users.iter().find(|&&r| curves[r].iter().any(|time| !time.ratio().is_positive())) {
        return Err(Error::invalid("its service times must all be above zero, or all zero")
            .in_class(r, &classes[r].name));
    }
    let length = users.iter().map(|&r| curves[r].len()).max().unwrap_or(1);
    let speed = |r: usize, j: usize| curves[r][0].ratio() / curves[r][j.min(curves[r].len() - 1)].ratio();
    let speeds: Vec<Number> = (0..length).map(|j| Number::from_ratio(speed(users[0], j))).collect();
    let mut rounded = false;
    for &r in &users[1..] {
        // A short list is compared as far as it goes, and then at the end.
        for j in (0..curves[r].len()).chain([length - 1]) {
            let own = speed(r, j);
            rounded |= own != *speeds[j].ratio();
            if (crate::number::to_f64(&(own / speeds[j].ratio())) - 1.0).abs() > ROUNDING {
                return Err(Error::refused(format!(
                    "the service times of {} and {} are not proportional: they part at {} jobs, \
                     and such a station is not product form",
                    quoted(&classes[users[0]].name),
                    quoted(&classes[r].name),
                    j + 1
                )));
            }
        }
    }
    // A quotient of two long numbers could not be saved and read again.
    speeds
        .iter()
        .try_for_each(|speed| speed.to_string().parse::<Number>().map(drop))
        .map_err(|e| e.in_key("speeds"))?;
    Ok((speeds, rounded))
}

/// Turns the last station back into the think times that it was written for, unless it has been edited.
fn restore_think_times(model: &mut Model) {
    let last = model.stations.len() - 1;
    let Station { demands, service_times, visits, .. } = &model.stations[last];
    let times = demands.as_ref().or(service_times.as_ref()).cloned().unwrap_or_default();
    let sweeps_fit = model.what_if.iter().filter(|sweep| sweep.station == Some(last)).all(|sweep| {
        sweep.parameter == Parameter::Demand
            && sweep.class.is_some_and(|r| model.classes[r].population.is_some())
    });
    if !sweeps_fit
        || visits.iter().flatten().any(|visits| *visits != Number::from(1))
        || model
            .classes
            .iter()
            .zip(&times)
            .any(|(class, time)| class.population.is_none() && !time.ratio().is_zero())
    {
        return;
    }
    model.stations.pop();
    for (class, time) in model.classes.iter_mut().zip(times).filter(|(class, _)| class.population.is_some()) {
        class.think_time = Some(time);
    }
    for sweep in model.what_if.iter_mut().filter(|sweep| sweep.station == Some(last)) {
        sweep.parameter = Parameter::ThinkTime;
        sweep.station = None;
    }
}
