//! From a file's words to a model.

use super::words::Words;
use crate::error::quoted;
use crate::format::export::LONGEST_CURVE;
use crate::model::{MOST_CLASSES, MOST_STATIONS, within_limit};
use crate::number::Ratio;
use crate::{Class, Error, Model, Number, Result, Servers, Station};
use num_traits::{One, Zero};

pub(in crate::format) fn read(text: &str, notes: &mut Vec<String>) -> Result<Model> {
    let mut words = Words::new(text);
    model(&mut words, notes).map_err(|mut error| {
        if let Some(misfit) = words.first_misfit {
            error.message = format!("{} ({misfit})", error.message);
        }
        error
    })
}

fn model(words: &mut Words<'_>, notes: &mut Vec<String>) -> Result<Model> {
    let count = words.count("the number of classes", MOST_CLASSES)?;
    let mut classes: Vec<Class> =
        words.row("the populations", count, |row| row.iter().enumerate().map(class).collect())?;
    let think_times = words.row("the think times", count, Ok)?;
    let mut stations = Vec::new();
    for k in 1..=words.count("the number of stations", MOST_STATIONS)? {
        let what = format!("the copies and demands of station {k}");
        stations.push(words.row(&what, count + 1, |row| station(k, row))?);
    }
    let mut has_rates = false;
    let mut has_speeds = false;
    while let Some(word) = words.peek() {
        if !has_rates && words.keyword("LAMBDA") {
            words.row("the arrival rates", count, |rates| set_rates(&mut classes, rates))?;
            has_rates = true;
        } else if !has_speeds && words.keyword("MU") {
            let lengths = curve_lengths(words, &classes, stations.len())
                .map_err(|e| e.in_key("MU").on_line(word.line))?;
            for (station, length) in stations.iter_mut().zip(lengths) {
                let speeds = words.row(&format!("the speeds of {}", station.name), length, Ok)?;
                set_speeds(station, speeds);
            }
            has_speeds = true;
        } else {
            let cause = format!(
                "expected LAMBDA, MU or the end, not {}; is the number of stations right?",
                quoted(word.text)
            );
            return Err(Error::invalid(cause).on_line(word.line));
        }
    }
    if let Some(r) = classes.iter().position(|class| class.population.is_none() && !has_rates) {
        return Err(
            Error::invalid("is open, but no LAMBDA gives its arrival rate").in_class(r, &classes[r].name)
        );
    }
    stations.extend(set_think_times(&mut classes, think_times, notes));
    Ok(Model::new(classes, stations))
}

/// The solvers take one speed for each closed job. Lists of other lengths need a line for each station.
fn curve_lengths(words: &Words<'_>, classes: &[Class], stations: usize) -> Result<Vec<usize>> {
    let lines: Vec<usize> = words.section().map(|word| word.line).collect();
    let jobs = classes.iter().filter_map(|class| class.population).fold(0, u64::saturating_add);
    let lengths: Vec<usize> = if jobs > 0 && jobs.saturating_mul(stations as u64) == lines.len() as u64 {
        vec![jobs as usize; stations]
    } else {
        lines.chunk_by(usize::eq).map(<[usize]>::len).collect()
    };
    if lengths.len() != stations {
        return Err(Error::invalid(format!(
            "has {} speeds, but each of {stations} stations needs {jobs}, or a line of its own",
            lines.len()
        )));
    }
    within_limit(lengths.iter().copied().max().unwrap_or(0), LONGEST_CURVE).map(|()| lengths)
}

fn class((r, population): (usize, &Number)) -> Result<Class> {
    let open = *population.ratio() == -Ratio::one();
    let population = if open { None } else { Some(population.count()?) };
    Ok(Class { name: format!("class {}", r + 1), population, ..Class::default() })
}

fn station(k: usize, mut row: Vec<Number>) -> Result<Station> {
    let copies = row.remove(0);
    if !copies.ratio().is_integer() {
        return Err(Error::refused(format!("{copies} copies are a fraction; copies must be a whole number")));
    }
    let copies = Some(copies.count()?).filter(|&copies| copies != 1);
    Ok(Station { copies, ..Station::new(format!("station {k}"), row) })
}

fn set_rates(classes: &mut [Class], rates: Vec<Number>) -> Result<()> {
    for (r, (class, rate)) in classes.iter_mut().zip(rates).enumerate() {
        if class.population.is_none() {
            class.arrival_rate = Some(rate);
        } else if !rate.ratio().is_zero() {
            let cause = "has a population, so its rate must be 0; a population of -1 marks an open class";
            return Err(Error::invalid(cause).in_class(r, &class.name));
        }
    }
    Ok(())
}

/// An open class does not think, so its pause becomes a station, which this returns.
fn set_think_times(
    classes: &mut [Class],
    mut times: Vec<Number>,
    notes: &mut Vec<String>,
) -> Option<Station> {
    for (class, time) in classes.iter_mut().zip(&mut times).filter(|(class, _)| class.population.is_some()) {
        class.think_time = Some(std::mem::replace(time, 0.into()));
    }
    times.iter().any(|time| !time.ratio().is_zero()).then(|| {
        notes.push("The think times of the open classes became the station \"delay\".".into());
        Station { servers: Some(Servers::Infinite), ..Station::new("delay", times) }
    })
}

/// Gives `station` the simplest form of these speeds: 1, 2, 3, 3 are three servers.
pub(in crate::format) fn set_speeds(station: &mut Station, mut speeds: Vec<Number>) {
    while matches!(&speeds[..], [.., before, last] if before == last) {
        speeds.pop();
    }
    if !speeds.iter().zip(1..).all(|(speed, jobs)| *speed == Number::from(jobs)) {
        station.speeds = Some(speeds);
    } else if speeds.len() > 1 {
        station.servers = Some(Servers::Count(speeds.len() as u64));
    }
}
