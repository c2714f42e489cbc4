//! From text to rows of cells.

use crate::format::notation::Notation;
use crate::{Error, Result};

/// The most cells in a file, which keeps a file of bare delimiters from filling the memory.
const MOST_CELLS: usize = 8_000_000;

/// The delimiter of a table that starts with `sample`. Commas also occur in numbers and titles,
/// so any other delimiter that is on half as many lines wins.
pub(crate) fn delimiter(sample: &str) -> u8 {
    const CANDIDATES: [u8; 4] = *b"\t;|,";
    if let Some(declared) = sample.lines().next().and_then(declared_delimiter) {
        return declared;
    }
    let mut lines_with = [0; CANDIDATES.len()];
    let unquoted = outside_quotes(sample);
    for line in unquoted.lines().map(str::trim).filter(|line| !line.is_empty()).take(200) {
        for (count, candidate) in lines_with.iter_mut().zip(CANDIDATES) {
            *count += usize::from(line.as_bytes().contains(&candidate));
        }
    }
    let most = lines_with.into_iter().max().unwrap_or(0);
    let found = CANDIDATES.into_iter().zip(lines_with).find(|&(_, count)| 2 * count > most);
    found.map_or(b',', |(candidate, _)| candidate)
}

/// A spreadsheet copies with tabs. A single column has none, and its commas are decimal commas.
pub(crate) fn pasted_delimiter(text: &str) -> u8 {
    let is_one_cell = |line| !Notation::Comma.plain(line).is_ok_and(|plain| plain.contains(','));
    match delimiter(text) {
        _ if outside_quotes(text).contains('\t') => b'\t',
        b',' if text.lines().all(is_one_cell) => b'\t',
        other => other,
    }
}

/// A quoted cell may span lines. A quote inside a cell, as in `19" rack`, opens nothing.
fn outside_quotes(text: &str) -> String {
    let mut outside = String::new();
    let mut in_quotes = false;
    let mut previous = '\n';
    for c in text.chars() {
        if c == '"' && (in_quotes || "\n\t;|,\"".contains(previous)) {
            in_quotes = !in_quotes;
            outside.push('"');
        } else if !in_quotes {
            outside.push(c);
        }
        previous = if c == ' ' { previous } else { c };
    }
    outside
}

/// Excel's first line `sep=;`.
fn declared_delimiter(line: &str) -> Option<u8> {
    match line.trim_matches('"').as_bytes() {
        [name @ .., delimiter] if name.eq_ignore_ascii_case(b"sep=") => Some(*delimiter),
        _ => None,
    }
}

/// A row's cells, trimmed, without the empty ones at its end.
#[derive(Default)]
pub(crate) struct Row {
    pub line: usize,
    pub cells: Vec<Box<str>>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }
}

/// The rows that are not empty.
pub(crate) fn rows(text: &str, delimiter: u8) -> Result<Vec<Row>> {
    use csv_core::ReadFieldResult::{End, Field, InputEmpty, OutputFull};
    let mut reader = csv_core::ReaderBuilder::new().delimiter(delimiter).build();
    let declares_delimiter = text.lines().next().and_then(declared_delimiter).is_some();
    let mut input = text.as_bytes();
    let mut cell = vec![0; text.len() + 1];
    let mut length = 0;
    let mut count = 0;
    let mut row = Row::default();
    let mut rows = Vec::new();
    loop {
        let (outcome, read, written) = reader.read_field(input, &mut cell[length..]);
        let at_line_end = input[..read].ends_with(b"\n");
        input = &input[read..];
        length += written;
        let ends_row = match outcome {
            InputEmpty | OutputFull => continue,
            End => return Ok(rows),
            Field { record_end } => record_end,
        };
        if row.cells.is_empty() {
            row.line = reader.line() as usize - usize::from(at_line_end);
        }
        count += 1;
        if count > MOST_CELLS {
            return Err(Error::invalid("the table is past the limit of 8,000,000 cells"));
        }
        row.cells.push(unquoted(String::from_utf8_lossy(&cell[..length]).trim()).into());
        length = 0;
        if ends_row {
            let mut row = std::mem::take(&mut row);
            let width = row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
            row.cells.truncate(width);
            if width > 0 && (row.line > 1 || !declares_delimiter) {
                rows.push(row);
            }
        }
    }
}

/// Quotes after a space, as in `a, "b"`, are no quotes to a strict reader.
fn unquoted(cell: &str) -> &str {
    cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::delimiter;

    #[test]
    fn delimiters_inside_quotes_do_not_count() {
        assert_eq!(delimiter("station,\"a;\n1;2\n3;4\n5;6\n\"\ndisk,1\n"), b',');
        assert_eq!(delimiter("19\" rack\nstation;a\ndisk;0,5\n"), b';');
        assert_eq!(delimiter("\"a\"\t\"b\"\",c\"\n\"1,5\"\t\"2\"\n"), b'\t');
    }
}
