//! The rules that each class and station must keep by itself.

use super::{Class, Measured, Model, Scheduling, Servers, Station, Variability};
use crate::{Error, Number, Result};
use num_traits::{Signed, Zero};

pub(crate) const MOST_CLASSES: usize = 1_000;
pub(crate) const MOST_STATIONS: usize = 10_000;
pub(crate) const LARGEST_COUNT: u64 = 1_000_000_000;
/// Beyond this, nearly all times are next to nothing, and a few giants take any simulation's whole length.
const LARGEST_VARIABILITY: f64 = 1000.0;
/// In characters, for each of `description`, `question` and `answer`.
const LONGEST_TEXT: usize = 10_000;

pub(super) fn validate(model: &Model) -> Result<()> {
    within_limit(model.classes.len(), MOST_CLASSES).map_err(|e| e.in_key("classes"))?;
    within_limit(model.stations.len(), MOST_STATIONS).map_err(|e| e.in_key("stations"))?;
    for (key, text) in model.exercise_texts() {
        short_enough(text).map_err(|e| e.in_key(key))?;
    }
    model.measured.iter().try_for_each(Measured::validate).map_err(|e| e.in_key("measured"))?;
    if model.classes.is_empty() {
        return Err(Error::invalid("a model needs at least one class").in_key("classes"));
    }
    let routed = model.classes.iter().any(|class| class.routing.is_some());
    for (r, class) in model.classes.iter().enumerate() {
        validate_class(class, routed).map_err(|e| e.in_class(r, &class.name))?;
    }
    for (k, station) in model.stations.iter().enumerate() {
        validate_work(station, &model.classes, routed)
            .and_then(|()| validate_service(station))
            .and_then(|()| validate_queueing(station, &model.classes))
            .and_then(|()| validate_timeout(station))
            .map_err(|e| e.in_station(k, &station.name))?;
    }
    Ok(())
}

pub(crate) fn within_limit(count: usize, limit: usize) -> Result<()> {
    if count > limit { Err(Error::invalid(format!("{count} are past the limit of {limit}"))) } else { Ok(()) }
}

fn short_enough(text: &str) -> Result<()> {
    let length = text.chars().count();
    if length > LONGEST_TEXT {
        return Err(Error::invalid(format!("{length} characters are past the limit of {LONGEST_TEXT}")));
    }
    Ok(())
}

pub(crate) fn one_per_class(numbers: usize, classes: usize) -> Result<()> {
    if numbers != classes {
        return Err(Error::invalid(format!("needs one number for each class: {classes}, not {numbers}")));
    }
    Ok(())
}

fn fault(key: &str, cause: &str) -> Result<()> {
    Err(Error::invalid(cause).in_key(key))
}

fn validate_class(class: &Class, routed: bool) -> Result<()> {
    match (class.population, &class.arrival_rate, &class.think_time) {
        (None, None, _) => fault("population", "is missing; a class needs a population or an arrival_rate"),
        (Some(_), Some(_), _) => {
            fault("arrival_rate", "a class has a population or an arrival_rate, not both")
        }
        (None, Some(_), Some(think)) if !think.ratio().is_zero() => {
            fault("think_time", "an open class does not think; add an infinite-server station for its delay")
        }
        _ if routed && class.routing.is_none() => fault("routing", "is missing, while another class has one"),
        (Some(jobs), _, think) => {
            count(jobs, 0).map_err(|e| e.in_key("population"))?;
            think.iter().try_for_each(non_negative).map_err(|e| e.in_key("think_time"))
        }
        (_, Some(rate), _) => non_negative(rate).map_err(|e| e.in_key("arrival_rate")),
    }?;
    if class.priority.is_some_and(|priority| priority.unsigned_abs() > LARGEST_COUNT) {
        return fault("priority", "is past the limit of ±1,000,000,000");
    }
    class.variability.iter().try_for_each(variability).map_err(|e| e.in_key("variability"))
}

fn validate_work(station: &Station, classes: &[Class], routed: bool) -> Result<()> {
    match (&station.demands, &station.service_times, &station.visits) {
        (Some(_), None, None) | (None, Some(_), Some(_)) if !routed => {}
        (None, Some(_), None) if routed => {}
        _ if routed => {
            fault("service_times", "with routing, a station has service_times and no demands or visits")?;
        }
        (Some(_), ..) => fault("demands", "a station has demands or service_times and visits, not both")?,
        (_, Some(_), _) => {
            fault("visits", "are missing; service_times need visits, or routing in each class")?;
        }
        _ => fault("demands", "are missing; give one for each class")?,
    }
    let lists = [
        ("demands", &station.demands),
        ("service_times", &station.service_times),
        ("visits", &station.visits),
    ];
    for (key, list) in lists {
        let Some(list) = list else { continue };
        by_class(list, classes, non_negative).map_err(|e| e.in_key(key))?;
    }
    Ok(())
}

fn validate_service(station: &Station) -> Result<()> {
    if station.servers.is_some() && station.speeds.is_some() {
        return fault("speeds", "a station has servers or speeds, not both");
    }
    if let Some(Servers::Count(servers)) = station.servers {
        count(servers, 1).map_err(|e| e.in_key("servers"))?;
    }
    count(station.copies.unwrap_or(1), 1).map_err(|e| e.in_key("copies"))?;
    count(station.replicas.unwrap_or(1), 1).map_err(|e| e.in_key("replicas"))?;
    if station.replicas.is_some() && station.copies > Some(1) {
        let cause =
            "a station has replicas, which share the load, or copies, which each get all of it, not both";
        return fault("replicas", cause);
    }
    curve(station.speeds.as_deref(), positive).map_err(|e| e.in_key("speeds"))?;
    curve(station.power.as_deref(), non_negative).map_err(|e| e.in_key("power"))
}

fn validate_queueing(station: &Station, classes: &[Class]) -> Result<()> {
    count(station.capacity.unwrap_or(1), 1).map_err(|e| e.in_key("capacity"))?;
    station.cost.iter().try_for_each(non_negative).map_err(|e| e.in_key("cost"))?;
    let checked = match &station.variability {
        None => Ok(()),
        Some(Variability::All(number)) => variability(number),
        Some(Variability::ByClass(numbers)) => by_class(numbers, classes, variability),
    };
    checked.map_err(|e| e.in_key("variability"))
}

fn validate_timeout(station: &Station) -> Result<()> {
    match &station.timeout {
        None if station.timeout_variability.is_some() => fault("timeout_variability", "needs a timeout"),
        None => Ok(()),
        Some(_) if station.is_delay() => {
            fault("timeout", "limits the wait for a server, and with infinite servers no job waits")
        }
        Some(_) if station.scheduling.unwrap_or_default() == Scheduling::Ps => {
            fault("timeout", "needs a scheduling under which jobs wait, such as fcfs; ps serves all at once")
        }
        Some(timeout) => {
            non_negative(timeout).map_err(|e| e.in_key("timeout"))?;
            let checked = station.timeout_variability.iter().try_for_each(variability);
            checked.map_err(|e| e.in_key("timeout_variability"))
        }
    }
}

fn by_class(numbers: &[Number], classes: &[Class], rule: fn(&Number) -> Result<()>) -> Result<()> {
    one_per_class(numbers.len(), classes.len())?;
    for (r, (number, class)) in numbers.iter().zip(classes).enumerate() {
        rule(number).map_err(|e| e.in_class(r, &class.name))?;
    }
    Ok(())
}

fn variability(number: &Number) -> Result<()> {
    if number.to_f64() > LARGEST_VARIABILITY {
        return Err(Error::invalid(format!("{number} is past the limit of {LARGEST_VARIABILITY}")));
    }
    non_negative(number)
}

fn curve(list: Option<&[Number]>, rule: fn(&Number) -> Result<()>) -> Result<()> {
    match list {
        None => Ok(()),
        Some([]) => Err(Error::invalid("the list is empty; give at least one number")),
        Some(list) => {
            list.iter().enumerate().try_for_each(|(i, number)| rule(number).map_err(|e| e.in_entry(i)))
        }
    }
}

pub(super) fn count(value: u64, least: u64) -> Result<()> {
    match value {
        _ if value < least => Err(Error::invalid(format!("is {value}; it must be at least {least}"))),
        _ if value > LARGEST_COUNT => {
            Err(Error::invalid(format!("{value} is past the limit of 1,000,000,000")))
        }
        _ => Ok(()),
    }
}

pub(crate) fn non_negative(number: &Number) -> Result<()> {
    if number.ratio().is_negative() {
        return Err(Error::invalid(format!("{number} is negative; it must be 0 or more")));
    }
    Ok(())
}

fn positive(number: &Number) -> Result<()> {
    if !number.ratio().is_positive() {
        return Err(Error::invalid(format!(
            "is {number}; a speed must be above zero, or jobs would never leave"
        )));
    }
    Ok(())
}
