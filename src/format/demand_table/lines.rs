//! The rows and the columns of a table, each with its heading and unit.

use super::keyword::{Corner, Keyword};
use crate::error::quoted;
use crate::format::sheet::{
    Heading, Row, Sheet, bare_unit, folded, is_blank, is_infinite, is_unit, is_value, remarks,
};
use crate::{Error, Result, Scheduling};

/// A row or a column.
#[derive(Clone, Copy)]
pub(in crate::format) struct Line<'a> {
    /// Its index among the sheet's rows or columns.
    pub at: usize,
    /// As it stands. A paste may have none.
    pub heading: Option<&'a str>,
    /// From a row or column of units.
    listed_unit: &'a str,
    pub keyword: Option<Keyword>,
}

impl<'a> Line<'a> {
    fn new(at: usize, heading: Option<&'a str>, listed_unit: &'a str) -> Self {
        Self { at, heading, listed_unit, keyword: heading.and_then(Keyword::of) }
    }

    pub fn name(&self) -> Option<&'a str> {
        self.heading.map(|heading| Heading::new(heading).name)
    }

    pub fn unit(&self) -> &'a str {
        let heading = self.heading.unwrap_or_default();
        let own = if self.keyword.is_some() { Heading::of_quantity(heading) } else { Heading::new(heading) };
        [own.unit, self.listed_unit].into_iter().find(|unit| !unit.is_empty()).unwrap_or(match self.keyword {
            // "rps" is its own unit.
            Some(Keyword::ArrivalRate) => heading,
            _ => "",
        })
    }

    /// All that it says of its numbers. What a name has in brackets stays in the name, unless it is a unit.
    pub fn remarks(&self) -> impl Iterator<Item = &'a str> {
        let heading = self.heading.unwrap_or_default();
        let own = if self.keyword.is_some() { Heading::of_quantity(heading) } else { Heading::new(heading) };
        let in_brackets = remarks(if self.keyword.is_some() { heading } else { "" });
        in_brackets.chain([own.unit, self.listed_unit])
    }
}

pub(super) struct Lines<'a> {
    pub rows: Vec<Line<'a>>,
    pub columns: Vec<Line<'a>>,
    /// The heading of the column of names.
    pub corner: &'a str,
}

impl<'a> Lines<'a> {
    /// If the table `must_have_names` and no column stands out, they are in the first.
    pub fn new(sheet: &'a Sheet, must_have_names: bool) -> Result<Self> {
        let is_units = |&column: &usize| {
            ["unit", "units"].contains(&&*folded(sheet.heading(column)))
                && !sheet.filled(column).any(|cell| is_value(cell) && !is_unit(cell))
        };
        let headed = sheet.header.as_ref().map_or(0, |header| header.cells.len());
        let units = (0..headed).find(is_units);
        let names = names_column(sheet, units).or(must_have_names.then_some(0));
        let mut columns = Vec::new();
        for at in (0..sheet.width()).filter(|&at| Some(at) != names && Some(at) != units) {
            let heading = sheet.header.as_ref().map(|header| header.cell(at));
            if names.is_some_and(|names| at < names) && numbers_the_rows(sheet, at) {
                continue;
            }
            if heading == Some("") {
                check_empty(sheet, at)?;
                continue;
            }
            let mut column = Line::new(at, heading, sheet.unit(at));
            if column.keyword.is_none() && holds_remarks(sheet, at) {
                column.keyword = Some(Keyword::Aside);
            }
            columns.push(column);
        }
        let mut rows = Vec::new();
        for (at, row) in sheet.body.iter().enumerate() {
            let heading = names.map(|names| row.cell(names));
            let line = Line::new(at, heading, units.map_or("", |units| bare_unit(row.cell(units))));
            check_row(row, &line, sheet.header.is_some()).map_err(|e| e.on_line(row.line))?;
            rows.push(line);
        }
        Ok(Self { rows, columns, corner: names.map_or("", |names| sheet.heading(names)) })
    }
}

fn is_words(cell: &str) -> bool {
    cell.contains(char::is_alphabetic) && !is_value(cell) && !is_infinite(cell)
}

/// The column whose heading says that it holds names, or else the first that holds mostly words.
fn names_column(sheet: &Sheet, units: Option<usize>) -> Option<usize> {
    // Past this, a search of every column would be slow, and the table is too wide in any case.
    const FARTHEST: usize = 1100;
    let is_labelled = |&column: &usize| Corner::of(sheet.heading(column)).is_some();
    let is_wordy = |&column: &usize| {
        let words = sheet.filled(column).filter(|cell| is_words(cell) || *cell == "delay").count();
        2 * words > sheet.body.len() && !holds_scheduling(sheet, column)
    };
    let is_aside = |column: usize| Keyword::of(sheet.heading(column)) == Some(Keyword::Aside);
    let others = (0..sheet.width().min(FARTHEST)).filter(|&column| Some(column) != units);
    let wordy: Vec<usize> =
        others.filter(|&column| column == 0 || !is_aside(column)).filter(is_wordy).collect();
    let labelled = Some(0).filter(is_labelled).or(wordy.iter().copied().find(is_labelled));
    let unheaded = Some(0).filter(|_| sheet.header.is_some() && sheet.heading(0).is_empty());
    let plain = wordy.iter().copied().find(|&column| !is_aside(column));
    labelled.or(plain).or(wordy.first().copied()).or(unheaded)
}

/// A column that only counts the rows, from 0 or from 1.
fn numbers_the_rows(sheet: &Sheet, column: usize) -> bool {
    let counts_from = |first: usize| {
        sheet.body.iter().zip(first..).all(|(row, number)| row.cell(column).parse() == Ok(number))
    };
    sheet.header.is_some()
        && ["", "no", "nr", "id", "index", "row"].contains(&&*folded(sheet.heading(column)))
        && (counts_from(0) || counts_from(1))
}

fn holds_scheduling(sheet: &Sheet, column: usize) -> bool {
    sheet.filled(column).next().is_some()
        && sheet.filled(column).all(|cell| cell.parse::<Scheduling>().is_ok())
        && Keyword::everyday(sheet.heading(column)) == Some(Keyword::Scheduling)
}

/// A column such as "Owner" or "Kind". A lone word elsewhere is more likely a mistyped number.
fn holds_remarks(sheet: &Sheet, column: usize) -> bool {
    let is_descriptive = ["kind", "type"].contains(&&*folded(sheet.heading(column)));
    let least = if is_descriptive { 1 } else { 2 };
    sheet.header.is_some()
        && !holds_scheduling(sheet, column)
        && sheet.filled(column).all(is_words)
        && sheet.filled(column).count() >= least
}

/// Every value needs a place in the model: none may be dropped.
fn check_empty(sheet: &Sheet, column: usize) -> Result<()> {
    let Some(row) = sheet.body.iter().find(|row| !is_blank(row.cell(column))) else { return Ok(()) };
    let cause = "is in a column without a heading; a comma inside a number, as in 1,000, is ambiguous";
    Err(Error::invalid(format!("{} {cause}", quoted(row.cell(column)))).on_line(row.line))
}

/// A remark is no station.
fn check_row(row: &Row, line: &Line<'_>, has_header: bool) -> Result<()> {
    let is_alone = row.cells.iter().filter(|cell| !cell.is_empty()).count() == 1;
    match line.heading {
        Some("") => Err(Error::invalid("the row has no name; one column must hold the names")),
        Some(name) if has_header && is_alone && line.keyword.is_none() => Err(Error::invalid(format!(
            "{} has no values; give it some, or start a remark with #",
            quoted(name)
        ))),
        _ => Ok(()),
    }
}
