//! Tables with commas, semicolons, tabs or bars: their header, their column of times, and their labels.

use super::Reader;
use super::table::{Purpose, Table};
use crate::error::quoted;
use crate::format::notation::Notation;
use crate::format::quantity::split_unit;
use crate::format::sheet::{self, RowStream, bare_unit, filled_cells, folded, is_unit};
use crate::series::File;
use crate::series::cell::{is_gap, is_number};
use crate::series::labels::Labels;
use crate::series::stamp::{self, Clock, DAY, Stamps};
use crate::series::words::{Words, is_among};
use crate::{Error, Result};
use std::collections::HashSet;

/// The header is sought among this many rows, and the columns are judged by this many below it.
const MOST_TITLES: usize = 50;
const SAMPLE: usize = 500;
const SUMMARIES: &str = "total totals sum average avg mean median min minimum max maximum";
/// Spreadsheets count days from the end of 1899.
const SPREADSHEET_1970: f64 = 25_569.0;

type Cells<'a> = Vec<&'a str>;

pub(super) struct Delimited {
    delimiter: u8,
    /// The empty columns to the left of the table.
    margin: usize,
    first_line: usize,
    headings: Vec<String>,
    /// The most cells in a row.
    width: usize,
    time: Option<TimeColumn>,
    is_long: bool,
    table: Table,
    note: Option<String>,
    fault: Option<Error>,
}

struct TimeColumn {
    at: usize,
    /// Whether the date is in the column before.
    follows_date: bool,
    clock: Clock,
    /// From a number in the column to seconds. None for stamps.
    unit: Option<f64>,
    offset: f64,
    stamps: Stamps,
    notation: Notation,
}

impl Delimited {
    pub fn new(head: &str, most_points: usize) -> Result<Self> {
        let delimiter = sheet::delimiter(head);
        let mut stream = RowStream::new(head.len() + 1);
        stream.text().push_str(head);
        let mut texts = Vec::new();
        stream.take_rows(Some(delimiter), |line, row| {
            if texts.len() < MOST_TITLES + SAMPLE && row.contains(char::is_alphanumeric) {
                texts.push((line, row.to_owned()));
            }
            Ok(())
        })?;
        let rows: Vec<Cells<'_>> = texts.iter().map(|(_, row)| filled_cells(row, delimiter)).collect();
        let (mut headings, first) = header(&rows)?;
        let margin = (0..headings.len())
            .take_while(|&at| headings[at].is_empty() && rows[first].get(at) == Some(&""))
            .count();
        headings.drain(..margin);
        let body =
            rows[first..].iter().filter(|row| is_data(row)).map(|row| row[margin.min(row.len())..].to_vec());
        let sample: Vec<Cells<'_>> = body.filter(|row| !is_summary(row)).collect();
        let numbers = sample.iter().flatten().filter(|cell| !stamp::is_written(cell));
        let notation = Notation::of(numbers.map(|cell| split_unit(cell).0), delimiter);
        let time = TimeColumn::find(&headings, &sample, notation);
        let mut reader = Self {
            delimiter,
            margin,
            first_line: texts[first].0,
            // Only a row's last heading can be empty without a fault, and then the first row has that cell too.
            width: headings.len().max(sample.first().map_or(0, Vec::len)),
            headings,
            time,
            is_long: false,
            table: Table::new(notation, most_points),
            note: None,
            fault: None,
        };
        reader.note = reader.kinds_of_rows(&sample);
        let purposes = reader.purposes(&sample);
        reader.is_long = purposes.contains(&Purpose::Label);
        reader.table.start_section(reader.headings.clone(), purposes)?;
        Ok(reader)
    }

    pub fn has_columns(&self) -> bool {
        self.headings.len() > 1
    }

    /// Labels tell apart the rows of one time. Words that change from each row to the next are remarks.
    fn purposes(&self, sample: &[Cells<'_>]) -> Vec<Purpose> {
        let distinct = |at: usize| column(sample, at).collect::<HashSet<_>>().len();
        let times_repeat = self.time.as_ref().is_some_and(|time| 3 * distinct(time.at) <= 2 * sample.len());
        let purpose = |(at, heading): (usize, &String)| {
            let is_words = column(sample, at).filter(|cell| !is_gap(cell)).all(|cell| !is_number(cell));
            let is_name =
                is_words && column(sample, at).all(|cell| !cell.starts_with(|c: char| c.is_ascii_digit()));
            let is_core = is_among(&folded(heading), "cpu core")
                && self.headings.iter().any(|own| own.contains("idle"));
            let is_known =
                Labels::is_key(heading) && (is_words || is_core || is_among(heading, "code status"));
            let recurs = distinct(at) == 1 || (self.time.is_some() && 2 * distinct(at) <= sample.len());
            match &self.time {
                Some(time) if at == time.at || (time.follows_date && at + 1 == time.at) => Purpose::Time,
                _ if (is_known && (recurs || times_repeat)) || (times_repeat && is_name && recurs) => {
                    Purpose::Label
                }
                _ => Purpose::Value,
            }
        };
        self.headings.iter().enumerate().map(purpose).collect()
    }

    /// A table of runs may have those of several systems.
    fn kinds_of_rows(&self, sample: &[Cells<'_>]) -> Option<String> {
        let sorts_rows = |&at: &usize| {
            let kinds: HashSet<&str> = column(sample, at).filter(|cell| !is_gap(cell)).collect();
            (2..=sample.len() / 3).contains(&kinds.len()) && !kinds.iter().any(|cell| is_value(cell))
        };
        let headings: Vec<String> = (0..self.headings.len())
            .filter(sorts_rows)
            .take(3)
            .map(|at| quoted(&self.headings[at]))
            .collect();
        (self.time.is_none() && !headings.is_empty()).then(|| {
            format!("The rows differ in {}, and are fitted together. If they are of different systems, fit each alone.", headings.join(" and "))
        })
    }

    fn take_row(&mut self, line: usize, row: &str) -> Result<()> {
        let cells = filled_cells(row, self.delimiter);
        let cells = &cells[self.margin.min(cells.len())..];
        if line < self.first_line
            || cells.iter().all(|cell| is_gap(cell) || !cell.contains(char::is_alphanumeric))
        {
            return Ok(());
        }
        let time = self.time.as_mut().map(|time| time.read(cells));
        let is_comment = row.starts_with('#') && !is_gap(cells[0]);
        if is_comment || is_summary(cells) || time == Some(None) || (time.is_none() && !is_data(cells)) {
            return self.take_words(line, cells, is_comment);
        }
        if cells.len() > self.width {
            let cause = "has more cells than the rows at the top; put a number with a comma in quotes";
            self.fault.get_or_insert_with(|| Error::invalid(cause).on_line(line));
            return Ok(());
        }
        self.table.add(line, time.flatten(), cells)
    }

    /// A header again, that of another section, or a remark.
    fn take_words(&mut self, line: usize, cells: &[&str], is_comment: bool) -> Result<()> {
        let headings: Vec<String> = cells.iter().map(|cell| heading(cell).into()).collect();
        let is_header = |time: &TimeColumn| headings.get(time.at) == self.headings.get(time.at);
        if headings == self.headings || cells.iter().all(|cell| is_gap(cell) || is_unit(cell)) {
            return Ok(());
        }
        let Some(time) = self.time.as_ref().filter(|time| self.is_long && is_header(time)) else {
            if !is_comment {
                self.table.remarks.add(line);
            }
            return Ok(());
        };
        let purposes = headings.iter().enumerate().map(|(at, heading)| match () {
            () if at == time.at => Purpose::Time,
            () if Labels::is_key(heading) => Purpose::Label,
            () => Purpose::Value,
        });
        self.table.start_section(headings.clone(), purposes.collect())?;
        self.width = headings.len();
        self.headings = headings;
        Ok(())
    }
}

impl Reader for Delimited {
    fn take(&mut self, stream: &mut RowStream) -> Result<()> {
        stream.take_rows(Some(self.delimiter), |line, row| self.take_row(line, row))
    }

    fn finish(self: Box<Self>) -> Result<File> {
        let mut file = self.table.finish(self.time.map_or(Clock::Rows, |time| time.clock));
        file.notes.extend(self.note);
        Ok(File { fault: self.fault, ..file })
    }
}

impl TimeColumn {
    /// The column with the most different times.
    fn find(headings: &[String], sample: &[Cells<'_>], notation: Notation) -> Option<Self> {
        let candidates = (0..headings.len()).rev().filter_map(|at| {
            let mut candidate = Self::new(&headings[at], at, sample, notation)?;
            let times: Vec<f64> = sample.iter().filter_map(|row| candidate.read(row)).collect();
            let distinct = times.iter().map(|time| time.to_bits()).collect::<HashSet<_>>().len();
            // A long table may start again for each series, and a table of runs has them in any order.
            let falls = times.windows(2).filter(|pair| pair[1] < pair[0]).count();
            let turns = falls.min(times.windows(2).filter(|pair| pair[1] > pair[0]).count());
            let is_ordered = falls == 0
                || (candidate.clock <= Clock::TimeOfDay
                    && (4 * turns <= times.len() || 2 * distinct <= times.len()));
            // The date of a few runs is no clock, but the one time of many hosts is.
            let has_labels = headings.iter().any(|heading| Labels::is_key(heading));
            let is_clock = 10 * times.len() >= 8 * sample.len()
                && (distinct == times.len() || distinct >= 10 || has_labels);
            (is_ordered && is_clock).then_some((distinct, at))
        });
        let (_, at) = candidates.max_by_key(|&(distinct, _)| distinct)?;
        Self::new(&headings[at], at, sample, notation)
    }

    fn new(heading: &str, at: usize, sample: &[Cells<'_>], notation: Notation) -> Option<Self> {
        let first = *sample.first()?.get(at)?;
        let words = Words::new(heading);
        let named = words.is_clock().then(|| words.time_unit());
        let mut stamps = Stamps::like(column(sample, at));
        let follows_date =
            at > 0 && stamp::is_written(&format!("{} {first}", sample[0][at - 1])) && first.contains(':');
        if follows_date {
            stamps = Stamps::like(column(sample, at - 1));
        }
        let number = notation.plain(first).ok().and_then(|plain| plain.parse::<f64>().ok());
        let is_serial = words.has("date time timestamp")
            && number.is_some_and(|days| (36_000.0..60_000.0).contains(&days))
            && column(sample, at).any(|cell| cell.contains(['.', ',']));
        // Windows gives the minutes from its times to UTC at the end of the heading.
        let bias = heading
            .strip_prefix("(PDH-")
            .and_then(|rest| rest.rsplit_once('(')?.1.trim_end_matches(')').parse::<i16>().ok());
        let (clock, unit, offset) = match (stamp::written(first, stamps.is_day_first), named) {
            (Some((_, clock)), _) => {
                (if follows_date { Clock::Date } else { clock }, None, 60.0 * f64::from(bias.unwrap_or(0)))
            }
            _ if stamp::epoch(&notation.plain(first).ok()?).is_some() && (at == 0 || named.is_some()) => {
                (Clock::Date, None, 0.0)
            }
            (_, Some(None)) if is_serial => (Clock::Date, Some(DAY), -SPREADSHEET_1970 * DAY),
            (_, Some(Some(unit))) => (Clock::Elapsed, Some(unit.seconds()), 0.0),
            (_, Some(None)) => (Clock::Numbered, Some(1.0), 0.0),
            (_, None) => return None,
        };
        Some(Self { at, follows_date, clock, unit, offset, stamps, notation })
    }

    fn read(&mut self, cells: &[&str]) -> Option<f64> {
        let cell = *cells.get(self.at)?;
        let time = match self.unit {
            Some(unit) => {
                unit * self.notation.plain(cell).ok()?.parse::<f64>().ok().filter(|time| time.abs() < 1e13)?
            }
            None if self.follows_date => self.stamps.read(&format!("{} {cell}", cells[self.at - 1]))?,
            None => self.stamps.read(cell).or_else(|| stamp::epoch(&self.notation.plain(cell).ok()?))?,
        };
        Some(time + self.offset)
    }
}

fn column<'a>(sample: &'a [Cells<'a>], at: usize) -> impl Iterator<Item = &'a str> + Clone {
    sample.iter().filter_map(move |row| row.get(at).copied())
}

fn is_value(cell: &str) -> bool {
    (is_number(cell) && !is_unit(cell)) || stamp::is_written(cell)
}

fn is_data(row: &[&str]) -> bool {
    row.iter().any(|cell| is_value(cell))
}

/// Whether a row sums up the others.
fn is_summary(row: &[&str]) -> bool {
    row.first().is_some_and(|cell| is_among(cell.trim_end_matches(':'), SUMMARIES))
}

/// `sadf` starts its header like a comment.
fn heading(cell: &str) -> &str {
    cell.strip_prefix("# ").unwrap_or(cell)
}

/// The headings, with any row of units below them, and the index of the first row of values. The header is the
/// row with the most words above values. Of several above the same row, it is the last.
fn header(rows: &[Cells<'_>]) -> Result<(Vec<String>, usize)> {
    let is_words = |cell: &str| !is_value(cell) && !is_gap(cell);
    let are_units =
        |row: &Cells<'_>| 2 * row.iter().filter(|cell| is_gap(cell) || is_unit(cell)).count() > row.len();
    let is_sadf = |at: usize| rows[at].starts_with(&["# hostname", "interval"]);
    let candidate = |at: usize| {
        let row = &rows[at];
        let first = (at + 1..rows.len().min(at + 6)).find(|&below| is_data(&rows[below]))?;
        let heads = |below: &Cells<'_>| {
            row.iter().zip(below).filter(|(cell, below)| is_words(cell) && is_value(below)).count()
        };
        // Percentiles are headed `95%`, but no header has a time or a plain fraction.
        let is_header = row.iter().all(|cell| !stamp::is_written(cell) && stamp::epoch(cell).is_none())
            && !(at > 0 && are_units(row) && rows[at - 1].len() >= row.len() && !is_data(&rows[at - 1]))
            && (!is_data(row)
                || row.iter().any(|cell| Words::new(cell).holds(None).is_some() && is_words(cell)));
        let score = rows[first..].iter().take(3).map(heads).max().filter(|&score| score > 0 && is_header)?;
        Some((is_sadf(at) && at == 0, score, std::cmp::Reverse(first), at))
    };
    let Some((_, _, std::cmp::Reverse(first), at)) =
        (0..rows.len().min(MOST_TITLES)).filter_map(candidate).max()
    else {
        return match rows.first().map(Vec::as_slice) {
            Some([time, _]) if stamp::is_written(time) || stamp::epoch(time).is_some() => {
                Ok((vec!["time".into(), "value".into()], 0))
            }
            _ if rows.iter().any(|row| is_data(row)) => Err(Error::invalid(
                "the table needs a row of headings above its numbers, such as: orders (req/s), cpu (%)",
            )),
            _ => Err(Error::invalid("the file has no rows of measurements")),
        };
    };
    let units = rows[at + 1..first].first().filter(|row| are_units(row));
    let with_unit = |(column, cell): (usize, &&str)| match units
        .and_then(|units| units.get(column))
        .filter(|unit| !is_gap(unit))
    {
        Some(unit) => format!("{} ({})", heading(cell), bare_unit(unit)),
        None => heading(cell).replace("\"\"", "\""),
    };
    Ok((rows[at].iter().enumerate().map(with_unit).collect(), first))
}
