//! Tables with commas, semicolons, tabs or bars: their rows, their sections and their labels.

use super::Reader;
use super::header::{MOST_TITLES, header, heading, is_data, is_value};
use super::table::{Purpose, Table};
use super::time_column::TimeColumn;
use crate::error::quoted;
use crate::format::notation::Notation;
use crate::format::quantity::split_unit;
use crate::format::sheet::{self, RowStream, filled_cells, folded, is_unit};
use crate::series::File;
use crate::series::cell::{is_gap, is_number};
use crate::series::labels::Labels;
use crate::series::stamp::{self, Clock};
use crate::series::words::is_among;
use crate::{Error, Result};
use std::collections::HashSet;

/// The columns are judged by this many rows below the header.
const SAMPLE: usize = 500;
const SUMMARIES: &str = "total totals sum average avg mean median min minimum max maximum";

pub(super) type Cells<'a> = Vec<&'a str>;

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
                && self.headings.iter().any(|own| folded(own).contains("idle"));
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
            format!(
                "The rows differ in {}, and are fitted together. If they are of different systems, fit \
                 each alone.",
                headings.join(" and ")
            )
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

pub(super) fn column<'a>(sample: &'a [Cells<'a>], at: usize) -> impl Iterator<Item = &'a str> + Clone {
    sample.iter().filter_map(move |row| row.get(at).copied())
}

/// Whether a row sums up the others.
fn is_summary(row: &[&str]) -> bool {
    row.first().is_some_and(|cell| is_among(cell.trim_end_matches(':'), SUMMARIES))
}
