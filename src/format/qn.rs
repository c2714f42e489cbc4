//! The `.qn` files of the `mp_pfqn` solvers: bare rows of numbers.

use super::export::{self, Export};
use super::notation::Notation;
use crate::error::quoted;
use crate::model::{MOST_CLASSES, MOST_STATIONS, Node, Service, Workload, within_limit};
use crate::number::Ratio;
use crate::{Class, Error, Model, Number, Result, Servers, Station};
use num_traits::{One, Zero};
use std::iter::Peekable;

/// The lines that hold something, with their numbers, less comments and a title.
fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().map(|line| line.split(['#', '%']).next().unwrap_or_default().trim());
    let lines = (1..).zip(lines).filter(|(_, line)| !line.is_empty() && !line.starts_with("//"));
    lines.skip_while(|(_, line)| line.starts_with(char::is_alphabetic) && !line.contains(['\t', ';']))
}

/// A `.qn` file starts with a lone number, and its next line with a number too.
pub(super) fn recognizes(text: &str) -> bool {
    let mut lines = content(text).map(|(_, line)| line);
    let numeric = |c: char| c.is_ascii_digit() || "+-−".contains(c);
    lines.next().is_some_and(|line| line.chars().all(numeric))
        && lines.next().is_none_or(|line| line.starts_with(numeric))
}

struct Lines<'a, I: Iterator<Item = (usize, &'a str)>> {
    rest: Peekable<I>,
    notation: Notation,
}

impl<'a, I: Iterator<Item = (usize, &'a str)>> Lines<'a, I> {
    /// Reads the next line, which holds `what` in `count` numbers, or in any number of them.
    fn row<T>(
        &mut self,
        what: &str,
        count: Option<usize>,
        read: impl FnOnce(Vec<Number>) -> Result<T>,
    ) -> Result<T> {
        let (line, text) =
            self.rest.next().ok_or_else(|| Error::invalid(format!("the file ends before {what}")))?;
        let numbers = match (count, text.split_whitespace().count()) {
            (Some(count), found) if found != count => {
                Err(Error::invalid(format!("expected {count} numbers, but found {found}")))
            }
            (None, found) if found > export::LONGEST_CURVE => {
                within_limit(found, export::LONGEST_CURVE).map(|()| vec![])
            }
            _ => text.split_whitespace().map(|word| self.notation.number(word)).collect(),
        };
        numbers.and_then(read).map_err(|e| e.within(what).on_line(line))
    }

    fn count(&mut self, what: &str, limit: usize) -> Result<usize> {
        self.row(what, Some(1), |numbers| {
            let count = usize::try_from(numbers[0].count()?).unwrap_or(usize::MAX);
            within_limit(count, limit).map(|()| count)
        })
    }

    fn keyword(&mut self, word: &str) -> bool {
        self.rest.next_if(|(_, line)| line.eq_ignore_ascii_case(word)).is_some()
    }
}

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<Model> {
    let notation = Notation::of(content(text).flat_map(|(_, line)| line.split_whitespace()), b' ');
    let mut lines = Lines { rest: content(text).peekable(), notation };
    let count = lines.count("the number of classes", MOST_CLASSES)?;
    let mut classes: Vec<Class> =
        lines.row("the populations", Some(count), |row| row.iter().enumerate().map(class).collect())?;
    let think_times = lines.row("the think times", Some(count), Ok)?;
    let mut stations = Vec::new();
    for k in 1..=lines.count("the number of stations", MOST_STATIONS)? {
        let what = format!("the copies and demands of station {k}");
        stations.push(lines.row(&what, Some(count + 1), |row| station(k, row))?);
    }
    let (mut has_rates, mut has_speeds) = (false, false);
    while let Some(&(line, text)) = lines.rest.peek() {
        if !has_rates && lines.keyword("LAMBDA") {
            lines.row("the arrival rates", Some(count), |rates| set_rates(&mut classes, rates))?;
            has_rates = true;
        } else if !has_speeds && lines.keyword("MU") {
            for station in &mut stations {
                let speeds = lines.row(&format!("the speeds of {}", station.name), None, Ok)?;
                set_speeds(station, speeds);
            }
            has_speeds = true;
        } else {
            let cause = format!(
                "expected LAMBDA, MU or the end, not {}; is the number of stations right?",
                quoted(text)
            );
            return Err(Error::invalid(cause).on_line(line));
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
pub(super) fn set_speeds(station: &mut Station, mut speeds: Vec<Number>) {
    while matches!(&speeds[..], [.., before, last] if before == last) {
        speeds.pop();
    }
    if !speeds.iter().zip(1..).all(|(speed, jobs)| *speed == Number::from(jobs)) {
        station.speeds = Some(speeds);
    } else if speeds.len() > 1 {
        station.servers = Some(Servers::Count(speeds.len() as u64));
    }
}

pub(super) fn write(export: &mut Export<'_>) -> Result<String> {
    export.leaves_out_names();
    export.leaves_out_title();
    export.leaves_out_time_unit();
    export.leaves_out_power();
    export.leaves_out_what_ifs();
    export.multiplies_visits();
    let (mut populations, mut think_times, mut rates) = (Vec::new(), Vec::new(), Vec::new());
    for (r, class) in export.model.classes.iter().enumerate() {
        let delays = export.network.nodes.iter().filter(|node| node.service == Service::Infinite);
        let delay: Ratio =
            delays.map(|node| &node.demands[r] * Ratio::from_integer(node.copies.into())).sum();
        if let Workload::Closed { population, think_time } = &export.network.classes[r] {
            populations.push(Ratio::from_integer((*population).into()));
            think_times.push(think_time + delay);
        } else if delay.is_zero() {
            populations.push(-Ratio::one());
            think_times.push(delay);
        } else {
            let cause = "a .qn file cannot hold an open class's visits to an infinite-server station";
            return Err(Error::refused(cause).in_class(r, &class.name));
        }
        rates.push(class.arrival_rate.as_ref().map(|rate| rate.ratio().clone()).unwrap_or_default());
    }
    let queues: Vec<Node> =
        export.network.nodes.iter().filter(|node| node.service != Service::Infinite).cloned().collect();
    if queues.len() < export.network.nodes.len() {
        export.note(
            "Infinite-server stations were added to the think times, so response times leave them out.",
        );
    }
    let mut lines =
        vec![rates.len().to_string(), row(populations), row(think_times), queues.len().to_string()];
    lines.extend(queues.iter().map(|node| format!("{} {}", node.copies, row(node.demands.clone()))));
    if export.network.has_open_class() {
        lines.extend(["LAMBDA".into(), row(rates)]);
    }
    if queues.iter().any(|node| node.service != Service::SINGLE) {
        let length = curve_length(export, &queues)?;
        lines.push("MU".into());
        lines.extend(
            queues.iter().map(|node| row((1..=length).map(|jobs| node.service.speed(jobs)).collect())),
        );
    }
    Ok(lines.join("\n") + "\n")
}

/// The solvers expect one speed for each closed job. Open classes can reach further.
fn curve_length(export: &mut Export<'_>, queues: &[Node]) -> Result<u64> {
    let settled = queues.iter().filter_map(|node| node.service.settles_at()).max().unwrap_or(1);
    let mut length = export.jobs().max(1);
    if settled > length && export.network.has_open_class() {
        export.note("The rows of MU are longer than the closed population; other tools may not read them.");
        length = settled;
    } else if settled > length {
        export.note(
            "Servers and speeds beyond the number of jobs were left out, which can change utilizations.",
        );
    }
    export::check_curves(queues.len(), length).map(|()| length)
}

/// The solvers read fractions, but no decimals. A fraction too long for exaq keeps its exponent.
fn row(numbers: Vec<Ratio>) -> String {
    let spell = |number: Ratio| match number.to_string() {
        fraction if fraction.len() <= 100 => fraction,
        _ => Number::from_ratio(number).to_string(),
    };
    numbers.into_iter().map(spell).collect::<Vec<_>>().join(" ")
}
