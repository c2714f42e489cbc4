//! From a class's routing matrix to its visits, exactly.
//!
//! Place 0 is where a request starts and ends; place k + 1 is station k.
//!
//! A request that is routed to any station of a fork runs the whole fork. It then goes on by that station's
//! row, and passes the fork's other stations by until the routing leads out of it.

use super::validate::non_negative;
use super::{Forks, Model, Station};
use crate::error::quoted;
use crate::number::Ratio;
use crate::{Error, Number, Result};
use num_traits::{One, Signed, Zero};

/// Exact elimination takes the cube of this in long fractions, and runs on every edit.
const MOST_ROUTED_STATIONS: usize = 200;

/// A row that a program printed from doubles or floats may miss 1 by one part in this many.
const ROUNDING: u32 = 1_000_000;

pub(super) const COUNTED_AT_FIRST_STATION: &str = "The routing has no row for a request's start, so each visit to a class's first station counts as one request.";

impl Model {
    /// Class `r`'s routing, if it has any, with a row for the start and with rows that sum to exactly 1.
    pub(crate) fn routing_of(&self, r: usize) -> Option<Vec<Vec<Number>>> {
        self.classes[r].routing.as_deref().map(|routing| in_standard_form(self, r, routing))
    }

    /// Gives each routing matrix a row for the start, as the page's editor needs, and says so if it did.
    pub(crate) fn add_routing_starts(&mut self) -> Option<&'static str> {
        let mut note = None;
        for r in 0..self.classes.len() {
            let class = &self.classes[r];
            if let Some(routing) = &class.routing
                && class.population.is_some()
                && lacks_start(self, routing)
            {
                self.classes[r].routing = Some(with_start(routing));
                note = Some(COUNTED_AT_FIRST_STATION);
            }
        }
        note
    }
}

/// Whether it is the textbooks' matrix, from station to station.
pub(super) fn lacks_start(model: &Model, routing: &[Vec<Number>]) -> bool {
    let stations = model.stations.len();
    stations > 0 && routing.len() == stations && routing.iter().all(|row| row.len() == stations)
}

fn sum(row: &[Number]) -> Ratio {
    row.iter().map(Number::ratio).sum()
}

pub(super) fn is_rounded(row: &[Number]) -> bool {
    let miss = (sum(row) - Ratio::one()).abs();
    !miss.is_zero() && miss <= Ratio::new(1.into(), ROUNDING.into())
}

fn in_standard_form(model: &Model, r: usize, routing: &[Vec<Number>]) -> Vec<Vec<Number>> {
    let is_closed = model.classes[r].population.is_some();
    let mut rows =
        if is_closed && lacks_start(model, routing) { with_start(routing) } else { routing.to_vec() };
    for row in rows.iter_mut().filter(|row| is_rounded(row)) {
        let sum = sum(row);
        *row = row.iter().map(|probability| Number::from_ratio(probability.ratio() / &sum)).collect();
    }
    rows
}

/// A request starts at the first station that jobs both enter and leave, and ends where it would go there again.
fn with_start(routing: &[Vec<Number>]) -> Vec<Vec<Number>> {
    let is_entered = |k: usize| routing.iter().any(|row| !row[k].ratio().is_zero());
    let first = (0..routing.len()).find(|&k| is_entered(k) && !sum(&routing[k]).is_zero()).unwrap_or(0);
    let mut rows = vec![(0..=routing.len()).map(|to| u64::from(to == first + 1).into()).collect()];
    for row in routing {
        let mut row: Vec<Number> = row.clone();
        let to_the_end = std::mem::replace(&mut row[first], 0.into());
        row.insert(0, to_the_end);
        rows.push(row);
    }
    rows
}

/// The visits of one request of class `r` to each station, over all its copies.
pub(super) fn visits(model: &Model, forks: &Forks, r: usize, routing: &[Vec<Number>]) -> Result<Vec<Ratio>> {
    let stations = &model.stations;
    if stations.len() > MOST_ROUTED_STATIONS {
        let cause = format!("is limited to {MOST_ROUTED_STATIONS} stations; give demands or visits instead");
        return Err(Error::refused(cause));
    }
    let routing = &in_standard_form(model, r, routing);
    let places = stations.len() + 1;
    if routing.len() != places || routing.iter().any(|row| row.len() != places) {
        let cause =
            format!("needs {places} rows of {places}: one for the start and end, then one for each station");
        return Err(Error::invalid(cause));
    }
    let reached = reachable(places, |from, to| !routing[from][to].ratio().is_zero());
    let finishing = reachable(places, |to, from| !routing[from][to].ratio().is_zero());
    for (place, row) in routing.iter().enumerate() {
        check_row(row, reached[place]).map_err(|e| in_row(e, place, stations))?;
    }
    let is_forked_to = |k: usize| forks.around[k].is_some_and(|f| forks.stations(f).any(|l| reached[l + 1]));
    for (k, station) in stations.iter().enumerate() {
        let served = station.service_times.iter().any(|times| !times[r].ratio().is_zero());
        let cause = match (reached[k + 1], finishing[k + 1]) {
            (false, _) if served && !is_forked_to(k) => {
                "is unreachable, yet has a service time; route jobs to it or set that to 0"
            }
            (true, false) => "has no way on to the end, so requests never finish",
            _ => continue,
        };
        return Err(in_row(Error::invalid(cause), k + 1, stations));
    }
    Ok(with_forks(&solve(routing, &reached), routing, forks))
}

/// By station, from the `visits` by place. Each station of a fork is visited as often as the fork is entered.
fn with_forks(visits: &[Ratio], routing: &[Vec<Number>], forks: &Forks) -> Vec<Ratio> {
    let mut by_station = visits[1..].to_vec();
    for f in 0..forks.branches.len() {
        let outside = (0..visits.len()).filter(|&place| place == 0 || forks.around[place - 1] != Some(f));
        let chance_from =
            |place: usize| forks.stations(f).map(|k| routing[place][k + 1].ratio()).sum::<Ratio>();
        let entries: Ratio = outside.map(|place| &visits[place] * chance_from(place)).sum();
        for k in forks.stations(f) {
            by_station[k].clone_from(&entries);
        }
    }
    by_station
}

fn in_row(mut error: Error, place: usize, stations: &[Station]) -> Error {
    error.place.entry = Some(place);
    match place.checked_sub(1) {
        None => error.within("the start"),
        Some(k) => error.within(format_args!("station {}", quoted(&stations[k].name))),
    }
}

/// The row of a station that the class never reaches may be all zeros.
fn check_row(row: &[Number], reached: bool) -> Result<()> {
    row.iter().try_for_each(non_negative)?;
    let sum = sum(row);
    if sum.is_one() || (sum.is_zero() && !reached) {
        return Ok(());
    }
    let sum = Number::from_ratio(sum);
    Err(Error::invalid(format!("its row sums to {sum}, not to 1; write thirds and the like as fractions")))
}

/// The places that a path of `linked` pairs leads to from place 0.
pub(crate) fn reachable(places: usize, linked: impl Fn(usize, usize) -> bool) -> Vec<bool> {
    let mut seen = vec![false; places];
    let mut open = vec![0];
    while let Some(from) = open.pop() {
        if !std::mem::replace(&mut seen[from], true) {
            open.extend((0..places).filter(|&to| !seen[to] && linked(from, to)));
        }
    }
    seen
}

/// The visits to each place, by state reduction: bypasses the stations from the last to the first, then restores them in turn.
fn solve(routing: &[Vec<Number>], reached: &[bool]) -> Vec<Ratio> {
    let mut flow: Vec<Vec<Ratio>> =
        routing.iter().map(|row| row.iter().map(|p| p.ratio().clone()).collect()).collect();
    for last in (1..flow.len()).rev().filter(|&place| reached[place]) {
        let (earlier, bypassed) = flow.split_at_mut(last);
        let leaving = Ratio::one() - &bypassed[0][last];
        for row in earlier.iter_mut().filter(|row| !row[last].is_zero()) {
            row[last] /= &leaving;
            for to in (0..last).filter(|&to| !bypassed[0][to].is_zero()) {
                let detour = &row[last] * &bypassed[0][to];
                row[to] += detour;
            }
        }
    }
    let mut visits = vec![Ratio::one()];
    for to in 1..flow.len() {
        visits.push(visits.iter().zip(&flow).map(|(from, row)| from * &row[to]).sum());
    }
    visits
}
