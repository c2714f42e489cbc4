//! Which row of a table is its header.

use super::delimited::Cells;
use crate::format::sheet::{bare_unit, folded, is_unit};
use crate::series::cell::{is_gap, is_number};
use crate::series::stamp;
use crate::series::words::Words;
use crate::{Error, Result};
use std::cmp::Reverse;

/// The header is sought among this many rows.
pub(super) const MOST_TITLES: usize = 50;

pub(super) fn is_value(cell: &str) -> bool {
    (is_number(cell) && !is_unit(cell)) || stamp::is_written(cell)
}

pub(super) fn is_data(row: &[&str]) -> bool {
    row.iter().any(|cell| is_value(cell))
}

/// `sadf` starts its header like a comment.
pub(super) fn heading(cell: &str) -> &str {
    cell.strip_prefix("# ").unwrap_or(cell)
}

/// The headings, with any row of units below them, and the index of the first row of values. The header is the
/// row with the most words above values. Of several above the same row, it is the last.
pub(super) fn header(rows: &[Cells<'_>]) -> Result<(Vec<String>, usize)> {
    let is_words = |cell: &str| !is_value(cell) && !is_gap(cell);
    let are_units =
        |row: &Cells<'_>| 2 * row.iter().filter(|cell| is_gap(cell) || is_unit(cell)).count() > row.len();
    let is_sadf = |at: usize| rows[at].iter().take(2).map(|cell| folded(cell)).eq(["hostname", "interval"]);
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
        Some((is_sadf(at) && at == 0, score, Reverse(first), at))
    };
    let Some((_, _, Reverse(first), at)) = (0..rows.len().min(MOST_TITLES)).filter_map(candidate).max()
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
    let unit_of = |column: usize| units?.get(column).filter(|unit| !is_gap(unit));
    let with_unit = |(column, cell): (usize, &&str)| match unit_of(column) {
        Some(unit) => format!("{} ({})", heading(cell), bare_unit(unit)),
        None => heading(cell).replace("\"\"", "\""),
    };
    Ok((rows[at].iter().enumerate().map(with_unit).collect(), first))
}
