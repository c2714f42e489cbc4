//! How each series is read once the user has spoken, and what another reading would give.

use super::levels::mean_by_mix;
use super::notes::listed;
use super::outcome::Fit;
use crate::error::quoted;
use crate::series::{Column, File, Holds, MOST_BUSY, Role, Series};
use crate::units::rounded_in_words;
use crate::{Error, Result};
use std::collections::BTreeSet;

/// That a file may show. More are likelier a wrong unit.
const MOST_CORES: f64 = 100_000.0;
const MOST_USERS: f64 = 1_000_000.0;

pub(super) struct Reading<'a> {
    pub file: &'a File,
    pub series: &'a Series,
    pub column: Column,
    pub are_servers_given: bool,
    /// Whether the response times ruled out the first guess.
    is_revised: bool,
}

impl<'a> Reading<'a> {
    /// The cores can rule out a guess, and a count of busy cores shows how many there are at least.
    pub fn new(file: &'a File, series: &'a Series, column: Column, are_servers_given: bool) -> Self {
        let mut reading = Self { file, series, column, are_servers_given, is_revised: false };
        let Column { role, other_role, servers, .. } = reading.column;
        if !role.is_utilization() {
            return reading;
        }
        let (highest, _) = series.highest(role);
        let fits_in_cores = highest <= MOST_BUSY * servers as f64;
        let other_is_likelier = match (role, other_role) {
            (Role::BusyCores, Some(Role::Percent)) => !fits_in_cores,
            (Role::Percent, Some(Role::BusyCores)) => fits_in_cores,
            _ => false,
        };
        if other_is_likelier && reading.knows_servers() {
            (reading.column.role, reading.column.other_role) = (other_role.unwrap_or(role), Some(role));
        } else if !reading.knows_servers() && !role.is_of_all_cores() {
            reading.column.servers = (highest * role.size() / MOST_BUSY).ceil().clamp(1.0, MOST_CORES) as u64;
        }
        reading
    }

    pub fn holds(&self) -> Holds {
        self.column.role.holds()
    }

    pub fn knows_servers(&self) -> bool {
        self.are_servers_given || self.series.knows_servers
    }

    pub fn is_used(&self) -> bool {
        self.column.role != Role::Ignored && !self.series.is_empty()
    }

    /// Refuses a cell that is wrong, and values that its role does not allow.
    pub fn check(&self) -> Result<()> {
        if let Some(fault) = self.file.fault.as_ref().or(self.series.fault.as_ref()) {
            return Err(fault.clone());
        }
        let Column { role, servers, heading, .. } = &self.column;
        let (highest, line) = self.series.highest(*role);
        let most = if role.is_of_all_cores() { MOST_BUSY } else { MOST_BUSY * *servers as f64 };
        let cause = match role {
            _ if !self.series.allows(*role) => {
                "has a unit that does not fit what the column is said to hold".into()
            }
            Role::Cores if highest > MOST_CORES => "is past the limit of 100,000 cores".into(),
            Role::Users if highest > MOST_USERS => "is past the limit of 1,000,000 users".into(),
            _ if !role.is_utilization() || highest * role.size() <= most => return Ok(()),
            Role::Share | Role::IdleShare => "is above 1; if the column is in percent, say so".into(),
            Role::Percent => "is above 100%; if the column adds up several cores, say so".into(),
            Role::IdlePercent => "is more than 100% idle".into(),
            _ => format!("needs more cores than the {servers} given; give the station's cores"),
        };
        let error = Error::invalid(format!("{} {cause}", rounded_in_words(highest))).in_column(heading);
        Err(if line > 0 { error.on_line(line) } else { error })
    }

    /// By how much the other reading would multiply the demands, or the response times.
    fn other_factor(&self) -> Option<f64> {
        let Column { role, other_role, servers, .. } = self.column;
        let size = |role: Role| match role {
            Role::Count => 1.0 / self.series.step,
            _ if role.is_of_all_cores() => role.size() * servers as f64,
            _ => role.size(),
        };
        let factor = size(other_role?) / size(role);
        Some(if role.is_throughput() { 1.0 / factor } else { factor }).filter(|own| (own - 1.0).abs() > 0.01)
    }
}

/// The work of a request over its response time, where that is highest, by station.
fn work_over_response_time(fit: &Fit, station: &str) -> Option<f64> {
    let k = fit.model.stations.iter().position(|own| own.name == station)?;
    let least =
        fit.demands[k].iter().zip(&fit.margins[k]).map(|(demand, margin)| demand - margin.unwrap_or(0.0));
    let least: Vec<f64> = least.collect();
    let ratio = |level| Some(mean_by_mix(level, &least) / level.response_time.filter(|&time| time > 0.0)?);
    fit.model.measured.as_ref()?.levels.iter().filter_map(ratio).reduce(f64::max)
}

/// Demands fall a little as the load grows, so only a clear excess proves a misreading.
const CLEAR_EXCESS: f64 = 1.5;

/// Takes the other reading where the first gives more work than response time. Returns whether there was one.
pub(super) fn revise_by_response_times(readings: &mut [Reading<'_>], fit: &Fit) -> bool {
    let is_unit_known =
        readings.iter().all(|own| own.holds() != Holds::ResponseTime || own.column.other_role.is_none());
    for reading in readings.iter_mut().filter(|own| own.column.role.is_utilization() && is_unit_known) {
        let ratio = work_over_response_time(fit, &reading.column.name).zip(reading.other_factor());
        if ratio.is_some_and(|(ratio, factor)| ratio > CLEAR_EXCESS && ratio * factor <= CLEAR_EXCESS) {
            let column = &mut reading.column;
            column.role = column.other_role.take().unwrap_or(column.role);
            reading.is_revised = true;
        }
    }
    readings.iter().any(|own| own.is_revised)
}

/// What was guessed, and what the other reading would give.
pub(super) fn warnings(readings: &[Reading<'_>], fit: &Fit) -> Vec<String> {
    let used = || readings.iter().filter(|own| own.is_used());
    let that = |holds: &dyn Fn(&Reading<'_>) -> bool| {
        let stations = used().filter(|own| own.column.role.is_utilization() && holds(own));
        listed(stations.map(|own| &own.column.name).collect::<BTreeSet<_>>())
    };
    let mut warnings = Vec::new();
    let mut told = Vec::new();
    for reading in used() {
        let Column { role, other_role, .. } = reading.column;
        if let Some(factor) = reading.other_factor().filter(|_| !told.contains(&(role, other_role))) {
            told.push((role, other_role));
            let is_alike =
                |own: &&Reading<'_>| (own.column.role, own.column.other_role) == (role, other_role);
            let headings = listed(used().filter(is_alike).map(|own| &own.column.heading));
            warnings.extend(headings.map(|headings| other_reading(&reading.column, &headings, factor, fit)));
        }
    }
    let lacks_cores =
        |own: &Reading<'_>| !own.knows_servers() && used().all(|other| other.column.role != Role::Cores);
    let mut loads: Vec<&File> =
        used().filter(|own| own.column.role.is_throughput()).map(|own| own.file).collect();
    loads.dedup_by(|a, b| std::ptr::eq(*a, *b));
    let about =
        |holds: &dyn Fn(&Reading<'_>) -> bool, sentence: &str| Some(sentence.replace("{}", &that(holds)?));
    let more = [
        listed(loads.iter().map(|file| &file.name)).filter(|_| loads.len() > 1).map(|files| {
            format!("The requests of {files} are added up. If these saw the same requests, keep only one.")
        }),
        about(
            &|own| own.is_revised,
            "The utilization of {} is not read in the usual way, which would give more work than response \
             time.",
        ),
        about(
            &|own| work_over_response_time(fit, &own.column.name).is_some_and(|ratio| ratio > CLEAR_EXCESS),
            "A request has more work at {} than its whole response time. Unless it runs on several cores at \
             once, a unit or a number of cores is wrong, or the files are not of the same system.",
        ),
        about(
            &|own| lacks_cores(own) && own.column.role.is_of_all_cores(),
            "The cores of {} are not given, so one is assumed. With more, the work is that many times \
             larger.",
        ),
        about(
            &|own| lacks_cores(own) && !own.column.role.is_of_all_cores(),
            "The cores of {} are not given, so only as many as were seen busy are assumed. The work does \
             not depend on that.",
        ),
    ];
    warnings.extend(more.into_iter().flatten());
    warnings
}

fn other_reading(column: &Column, headings: &str, factor: f64, fit: &Fit) -> String {
    let changed = if column.role.holds() == Holds::ResponseTime { "times are" } else { "work is" };
    let (times, direction) = if factor > 1.0 { (factor, "larger") } else { (1.0 / factor, "smaller") };
    let station =
        fit.model.stations.iter().position(|own| own.name == column.name && column.role.is_utilization());
    let example = station.map_or(String::new(), |k| {
        let demand = fit.demands[k][0];
        let unit = fit.model.time_unit.as_ref().map_or(String::new(), |unit| format!(" {unit}"));
        let [other, own] = [demand * factor, demand].map(rounded_in_words);
        format!(": {other}{unit} in place of {own}{unit} for {}", quoted(&fit.model.classes[0].name))
    });
    format!(
        "The unit of {headings} is taken to be \"{}\". If it is \"{}\", the {changed} {} times \
         {direction}{example}.",
        column.role.in_words(),
        column.other_role.unwrap_or(column.role).in_words(),
        rounded_in_words(times),
    )
}
