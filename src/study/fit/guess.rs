//! A column's role and name, from its heading and its first values.

use super::column::{Column, MOST_BUSY, Role, is_gap};
use crate::format::quantity::{Dimension, TimeUnit, split_unit};
use crate::format::{notation::Notation, sheet::Row, sheet::Sheet};

const UTILIZATION: &str = "utilization utilisation util utilized busy idle auslastung";
const HINTS_UTILIZATION: &str = "% percent percentage pct cpu processor usage u rho";
const THROUGHPUT: &str = "throughput tput rps tps qps rpm tpm durchsatz";
const HINTS_THROUGHPUT: &str = "rate req reqs request requests transactions txn calls hits queries ops \
    arrivals completions completed count x lambda";
/// No utilization or throughput of these is work that queues.
const STORAGE: &str = "memory mem ram heap swap space bytes kb mb gb kib mib gib kbit mbit kbps mbps gbps";
const OTHER_METRICS: &str = "latency response error errors failed failures 5xx 4xx ratio p50 p90 p95 p99 \
    iowait steal temperature";
const TIMES: &str = "time timestamp date datetime epoch elapsed interval duration t ts zeit";
/// These say what a column holds only if nothing else does.
const COUNTERS: &str =
    "second seconds minute hour day week month year sample index row id no run step period";
const LABELS: &str = "users sessions threads connections queue load cores servers ms";
const FILLERS: &str = "% percent percentage pct usage used u x rate avg mean fraction share of in";
const COUNTED: &str = "req reqs request requests 1";
const SUMMARIES: &str = "total totals sum average avg mean median min minimum max maximum";
const OF_A_MODEL: &str = "demand demands think population service visits";

/// A heading in words: `webCPU_util (%)` has web, CPU, util and %.
struct Words {
    words: Vec<String>,
}

impl Words {
    fn new(heading: &str) -> Self {
        let mut spaced = String::new();
        let mut previous = ' ';
        for c in heading.chars() {
            if "%/".contains(c) || "%/".contains(previous) || (previous.is_lowercase() && c.is_uppercase()) {
                spaced.push(' ');
            }
            spaced.push(if c.is_alphanumeric() || "%/".contains(c) { c } else { ' ' });
            previous = c;
        }
        Self { words: spaced.split_whitespace().map(String::from).collect() }
    }

    fn has(&self, list: &str) -> bool {
        self.words.iter().any(|word| is_among(word, list))
    }

    /// Where `/ s` or `per minute` starts, and its unit.
    fn per(&self) -> Option<(usize, TimeUnit)> {
        self.words.windows(2).enumerate().find_map(|(at, pair)| {
            let unit = TimeUnit::named(if pair[1] == "m" { "min" } else { &pair[1] })?;
            is_among(&pair[0], "/ per").then_some((at, unit))
        })
    }

    fn rate(&self) -> Option<Role> {
        let abbreviated = || self.words.iter().find_map(|word| Some(Dimension::Rate.unit(word).ok()??.time));
        Role::per(self.per().map(|(_, unit)| unit).or_else(abbreviated)?)
    }

    /// Where `8 cores` starts, and its number.
    fn servers(&self) -> Option<(usize, u64)> {
        self.words.windows(2).enumerate().find_map(|(at, pair)| {
            let servers = pair[0].parse().ok().filter(|&servers| servers > 0)?;
            is_among(&pair[1], "cores servers cpus vcpus").then_some((at, servers))
        })
    }

    fn kind(&self) -> Kind {
        match () {
            () if self.has(STORAGE) => Kind::Other,
            () if self.has(UTILIZATION) => Kind::Utilization,
            () if self.has(THROUGHPUT) => Kind::Throughput,
            () if self.has(OTHER_METRICS) => Kind::Other,
            () if self.rate().is_some() => Kind::Throughput,
            () if self.has("%") => Kind::Utilization,
            () if self.has(TIMES) => Kind::Other,
            () if self.has(HINTS_UTILIZATION) => Kind::Utilization,
            () if self.has(COUNTERS) || self.has(LABELS) => Kind::Other,
            () if self.has(HINTS_THROUGHPUT) => Kind::Throughput,
            () => Kind::Unknown,
        }
    }

    /// What is left without the words for the role and the unit.
    fn name(&self, heading: &str) -> Option<String> {
        let pairs = [self.per().map(|(at, _)| at), self.servers().map(|(at, _)| at)];
        let is_in_pair = |at: usize| pairs.iter().flatten().any(|&start| at == start || at == start + 1);
        let is_before_per = |at: usize| self.per().is_some_and(|(start, _)| at + 1 == start);
        let mut name = String::new();
        let mut rest = heading;
        let mut follows_kept = false;
        for (at, word) in self.words.iter().enumerate() {
            let (gap, after) = rest.split_once(word.as_str())?;
            rest = after;
            let is_role = [UTILIZATION, THROUGHPUT, FILLERS].iter().any(|list| is_among(word, list));
            let is_counted = is_among(word, COUNTED) && (word != "1" || is_before_per(at));
            let is_kept = !is_role && !is_counted && !is_in_pair(at);
            if is_kept {
                // Neighbours keep what stood between them, as in `web-01`.
                let is_joined = follows_kept && !gap.contains(['(', '[', ',']);
                name += if is_joined { gap } else { " " };
                name += word;
            }
            follows_kept = is_kept;
        }
        Some(name.trim().to_owned()).filter(|name| name.contains(char::is_alphanumeric))
    }
}

fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|listed| word.eq_ignore_ascii_case(listed))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Throughput,
    Utilization,
    Other,
    Unknown,
}

/// All that the top of the table shows of one column.
struct Evidence {
    words: Words,
    kind: Kind,
    largest: f64,
}

impl Evidence {
    fn new(sheet: &Sheet, column: usize, notation: Notation) -> Self {
        let intervals = sheet.body.iter().filter(|row| !is_summary(row));
        let cells: Vec<&str> = intervals.map(|row| row.cell(column)).filter(|cell| !is_gap(cell)).collect();
        let (_, unit_in_cells) = split_unit(cells.first().unwrap_or(&""));
        let values: Vec<f64> = cells.iter().filter_map(|cell| number(cell, notation)).collect();
        let words = Words::new(&format!("{} {} {unit_in_cells}", sheet.heading(column), sheet.unit(column)));
        let is_numeric = 2 * values.len() > cells.len();
        let kind = match words.kind() {
            _ if !is_numeric => Kind::Other,
            Kind::Unknown if sheet.heading(column).is_empty() || is_counter(&values) => Kind::Other,
            kind => kind,
        };
        Self { words, kind, largest: values.into_iter().fold(0.0, f64::max) }
    }

    fn role(&self) -> Role {
        let words = &self.words;
        let is_percent = words.has("% percent percentage pct");
        match self.kind {
            Kind::Throughput => words.rate().unwrap_or(Role::Throughput),
            Kind::Utilization if words.has("idle") => Role::IdlePercent,
            Kind::Utilization if !is_percent && words.has("cores") && words.servers().is_none() => {
                Role::BusyCores
            }
            Kind::Utilization if !is_percent && self.largest <= MOST_BUSY => Role::Share,
            Kind::Utilization if self.largest > 100.0 * MOST_BUSY => Role::CorePercent,
            Kind::Utilization => Role::Percent,
            Kind::Other | Kind::Unknown => Role::Ignored,
        }
    }
}

/// An ambiguous number is refused later, with its line. Here any value will do for it.
fn number(cell: &str, notation: Notation) -> Option<f64> {
    let (digits, _) = split_unit(cell);
    notation.plain(digits).map_or(Some(0.0), |plain| plain.parse().ok())
}

/// Whether the values number the rows.
fn is_counter(values: &[f64]) -> bool {
    values.len() > 2 && values.windows(2).all(|pair| (pair[1] - pair[0] - 1.0).abs() < 1e-9)
}

/// Whether a row sums up the others.
pub(super) fn is_summary(row: &Row) -> bool {
    is_among(row.cell(0).trim_end_matches(':'), SUMMARIES)
}

/// Whether a heading is one that a table of measurements would have.
pub(super) fn is_known(heading: &str) -> bool {
    matches!(Words::new(heading).kind(), Kind::Throughput | Kind::Utilization)
}

/// Whether the headings leave no doubt that this is a table of measurements, and not one of demands.
pub(super) fn are_measurements(sheet: &Sheet, notation: Notation) -> bool {
    let all: Vec<Evidence> =
        (0..sheet.width()).map(|column| Evidence::new(sheet, column, notation)).collect();
    let is_busy = |own: &Evidence| own.words.has(UTILIZATION) || own.words.has("% percent pct");
    all.iter().any(|own| own.kind == Kind::Throughput)
        && all.iter().any(|own| own.kind == Kind::Utilization && is_busy(own))
        && !all.iter().any(|own| own.words.has(OF_A_MODEL) && own.kind != Kind::Utilization && !is_rate(own))
}

fn is_rate(evidence: &Evidence) -> bool {
    evidence.words.rate().is_some()
}

pub(super) fn columns(sheet: &Sheet, width: usize, notation: Notation) -> Vec<Column> {
    let mut all: Vec<Evidence> = (0..width).map(|column| Evidence::new(sheet, column, notation)).collect();
    let has_classes = all.iter().any(|own| own.kind == Kind::Throughput);
    let has_stations = all.iter().any(|own| own.kind == Kind::Utilization);
    // A bare name stands for what the table would otherwise lack.
    for own in all.iter_mut().filter(|own| own.kind == Kind::Unknown) {
        if !has_stations && own.largest <= if has_classes { 100.0 } else { 1.0 } {
            own.kind = Kind::Utilization;
        } else if !has_classes {
            own.kind = Kind::Throughput;
        }
    }
    let mut columns: Vec<Column> = Vec::new();
    for (index, own) in all.iter().enumerate() {
        let heading = sheet.heading(index);
        let role = own.role();
        let plain = if role.is_throughput() { "requests" } else { "server" };
        let numbered = format!("column {}", index + 1);
        let names = [Words::new(heading).name(heading).unwrap_or(plain.into()), heading.into()];
        let is_taken = |name: &String| {
            columns
                .iter()
                .any(|other| other.name == *name && other.role.is_throughput() == role.is_throughput())
        };
        let name = names.into_iter().find(|name| !heading.is_empty() && !is_taken(name));
        columns.push(Column {
            heading: if heading.is_empty() { numbered.clone() } else { heading.into() },
            name: name.unwrap_or(numbered),
            role,
            servers: own.words.servers().map_or(1, |(_, servers)| servers),
        });
    }
    columns
}

/// Whether a column tells when each row was measured, so that nobody misses it in the fit.
pub(super) fn is_time(heading: &str) -> bool {
    let words = Words::new(heading);
    (words.has(TIMES) || words.has(COUNTERS)) && !words.has(OTHER_METRICS) && !is_known(heading)
}
