//! From a class's routing matrix to its visits, exactly.
//!
//! Place 0 is where a request starts and ends; place k + 1 is station k.

use super::validate::non_negative;
use super::{Model, Station};
use crate::error::quoted;
use crate::number::Ratio;
use crate::{Error, Number, Result};
use num_traits::{One, Zero};

/// Exact elimination takes the cube of this in long fractions, and runs on every edit.
const MOST_ROUTED_STATIONS: usize = 200;

/// The visits of one request of class `r` to each station, over all its copies.
pub(super) fn visits(model: &Model, r: usize, routing: &[Vec<Number>]) -> Result<Vec<Ratio>> {
    let stations = &model.stations;
    if stations.len() > MOST_ROUTED_STATIONS {
        let cause = format!("is limited to {MOST_ROUTED_STATIONS} stations; give demands or visits instead");
        return Err(Error::refused(cause));
    }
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
    for (k, station) in stations.iter().enumerate() {
        let served = station.service_times.iter().any(|times| !times[r].ratio().is_zero());
        let cause = match (reached[k + 1], finishing[k + 1]) {
            (false, _) if served => {
                "is unreachable, yet has a service time; route jobs to it or set that to 0"
            }
            (true, false) => "has no way on to the end, so requests never finish",
            _ => continue,
        };
        return Err(in_row(Error::invalid(cause), k + 1, stations));
    }
    Ok(solve(routing, &reached))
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
    let sum: Ratio = row.iter().map(Number::ratio).sum();
    if sum.is_one() || (sum.is_zero() && !reached) {
        return Ok(());
    }
    let sum = Number::from_ratio(sum);
    Err(Error::invalid(format!("its row sums to {sum}, not to 1; write thirds and the like as fractions")))
}

/// The places that a path of `linked` pairs leads to from place 0.
fn reachable(places: usize, linked: impl Fn(usize, usize) -> bool) -> Vec<bool> {
    let mut seen = vec![false; places];
    let mut open = vec![0];
    while let Some(from) = open.pop() {
        if !std::mem::replace(&mut seen[from], true) {
            open.extend((0..places).filter(|&to| !seen[to] && linked(from, to)));
        }
    }
    seen
}

/// State reduction: bypasses the stations from the last to the first, then restores them in turn.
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
    visits.split_off(1)
}
