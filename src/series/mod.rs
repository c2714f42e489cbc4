//! Measurements over time, from the files of load tools and monitors. It knows nothing of queues.
//!
//! A reader for each shape of file gives a [`File`] of [`Series`]. `guess` tells what each series holds, and
//! `join` puts those of several files on one clock.

mod cell;
mod guess;
mod join;
mod labels;
mod modes;
mod read;
mod role;
mod span;
mod stamp;
mod store;
mod tools;
mod unit;
mod words;

pub(crate) use guess::complete_guesses;
pub(crate) use join::{Joined, Used, join, mending_shift};
pub(crate) use read::{has_measurements, read};
pub use role::{Column, Role};
pub(crate) use role::{Holds, MOST_BUSY};
pub(crate) use stamp::Clock;

use crate::Error;
use labels::Labels;

/// All that is kept of a file.
pub(crate) struct File {
    pub name: String,
    /// What wrote it, if that shows.
    pub tool: Option<&'static str>,
    pub clock: Clock,
    /// Whether each row has a cell for every series. Otherwise series come and go, and an absent one is 0.
    pub is_wide: bool,
    pub series: Vec<Series>,
    /// What was left out or assumed.
    pub notes: Vec<String>,
    /// A fault of the rows, which is reported only once the file is used.
    pub fault: Option<Error>,
}

/// One quantity over time.
#[derive(Clone)]
pub(crate) struct Series {
    pub column: Column,
    /// What is measured: the heading without its labels.
    metric: String,
    labels: Labels,
    /// The role that the unit in its heading or its cells stands for.
    unit: Option<Role>,
    unit_in_cells: Option<Role>,
    /// Whether its tool settles the role, so that there is nothing to guess.
    is_settled: bool,
    /// Whether the file says how many cores it has.
    pub knows_servers: bool,
    /// Whether it counts the requests of a log, so that it is exact, and a time without a point had none.
    pub is_counted: bool,
    /// In the order of time.
    points: Vec<Point>,
    /// The usual time between its rows in the file.
    pub step: f64,
    /// The usual time between its points, which is longer if neighbours were merged to save memory.
    spacing: f64,
    /// The cells that are no numbers.
    unreadable: usize,
    /// The first of those. It matters only if the series is used.
    pub fault: Option<Error>,
}

/// The values of one moment, or of a few neighbouring ones.
#[derive(Clone, Copy)]
struct Point {
    /// The end of the interval that was measured.
    time: f64,
    sum: f64,
    count: f64,
    line: usize,
}

impl Point {
    fn value(&self) -> f64 {
        self.sum / self.count
    }
}

impl File {
    fn new(tool: Option<&'static str>, clock: Clock, series: Vec<Series>) -> Self {
        Self { name: String::new(), tool, clock, is_wide: false, series, notes: Vec::new(), fault: None }
    }

    pub fn has(&self, holds: Holds) -> bool {
        self.series.iter().any(|series| series.holds() == holds)
    }

    /// The times of its first and its last point.
    pub fn range(&self) -> Option<(f64, f64)> {
        let ends =
            self.series.iter().filter_map(|own| Some((own.points.first()?.time, own.points.last()?.time)));
        ends.reduce(|(first, last), (start, end)| (first.min(start), last.max(end)))
    }
}

impl Series {
    fn new(heading: &str, metric: &str, labels: Labels) -> Self {
        Self {
            column: Column::new(heading),
            metric: metric.into(),
            labels,
            unit: None,
            unit_in_cells: None,
            is_settled: false,
            knows_servers: false,
            is_counted: false,
            points: Vec::new(),
            step: 0.0,
            spacing: 0.0,
            unreadable: 0,
            fault: None,
        }
    }

    /// Without labels.
    fn headed(heading: &str) -> Self {
        Self::new(heading, heading, Labels::default())
    }

    /// As guessed.
    pub fn holds(&self) -> Holds {
        self.column.role.holds()
    }

    fn settle(&mut self, role: Role, name: &str) {
        self.column.role = role;
        self.column.name = name.into();
        self.is_settled = true;
    }

    /// Its highest value and that value's line, but for the few rows of a long series that may be outliers.
    pub fn highest(&self, role: Role) -> (f64, usize) {
        let mut values: Vec<(f64, usize)> = self.spans(role).map(|span| (span.value, span.line)).collect();
        if values.is_empty() {
            return (0.0, 0);
        }
        let outliers = if values.len() < 10 { 0 } else { values.len().div_ceil(100) };
        *values.select_nth_unstable_by(outliers, |a, b| b.0.total_cmp(&a.0)).1
    }

    /// Whether a unit in its cells leaves room for this role.
    pub fn allows(&self, role: Role) -> bool {
        self.unit_in_cells.is_none_or(|unit| unit.holds() == role.holds())
    }

    /// Whether it only ever grows, apart from a rare reset.
    fn is_cumulative(&self) -> bool {
        let changes = || self.points.windows(2).map(|pair| pair[1].value() - pair[0].value());
        let resets = self.points.windows(2).filter(|pair| pair[1].value() < 0.5 * pair[0].value()).count();
        let falls = changes().filter(|&change| change < 0.0).count();
        changes().any(|change| change > 0.0) && falls == resets && 8 * resets <= self.points.len()
    }

    /// Whether it has numbers, or a unit that promises some.
    pub fn is_quantity(&self) -> bool {
        !self.is_empty() || self.unit.is_some()
    }

    /// Whether it holds times, words or nothing.
    pub fn is_empty(&self) -> bool {
        self.points.is_empty() || self.points.len() < self.unreadable
    }
}

/// Rows of one kind that were left out.
#[derive(Default)]
pub(crate) struct LeftOut {
    rows: u64,
    first_line: usize,
}

impl LeftOut {
    pub fn add(&mut self, line: usize) {
        if self.rows == 0 {
            self.first_line = line;
        }
        self.rows += 1;
    }

    pub fn note(&self, reason: &str) -> Option<String> {
        let Self { rows, first_line } = self;
        match rows {
            0 => None,
            1 => Some(format!("Line {first_line} is left out {reason}.")),
            _ => Some(format!("{rows} rows are left out, each {reason}; the first is line {first_line}.")),
        }
    }
}
