//! The rows of a table of any length, a piece at a time. Its top is read as a [`Sheet`].

use super::guess;
use crate::format::notation::Notation;
use crate::format::quantity::split_unit;
use crate::format::sheet::{self, Row, Sheet};
use crate::format::text::Decoder;
use crate::model::within_limit;
use crate::{Error, Result};
use std::io::Read;

/// In bytes. The header, the delimiter and the decimal mark are judged by the first piece, and a line must
/// fit in one.
const PIECE: usize = 1 << 18;
const MOST_COLUMNS: usize = 1000;

pub(super) struct Table<R> {
    lines: Lines<R>,
    delimiter: u8,
    /// The first piece, until it is asked for.
    first_rows: Option<Vec<Row>>,
    /// The empty columns to the left of the table.
    margin: usize,
    pub top: Sheet,
    pub notation: Notation,
}

impl<R: Read> Table<R> {
    pub fn open(source: R) -> Result<Self> {
        let mut lines =
            Lines { source, decoder: Decoder::default(), text: String::new(), count: 0, has_ended: false };
        let head = lines.next()?.unwrap_or_default();
        let delimiter = sheet::delimiter(&head);
        let top = Sheet::read(&head, delimiter, guess::is_known)?;
        let Some(first) = top.body.first() else {
            return Err(Error::invalid("the table has no rows of measurements"));
        };
        if top.header.is_none() {
            return Err(Error::invalid(
                "the table needs a row of headings above its numbers, such as: orders (req/s), cpu (%)",
            ));
        }
        within_limit(top.width(), MOST_COLUMNS).map_err(|e| e.within("columns"))?;
        let mut rows = sheet::rows(&head, delimiter)?;
        rows.retain(|row| row.line >= first.line);
        let margin = rows.first().map_or(0, |raw| raw.cells.len().saturating_sub(first.cells.len()));
        let cells = top.body.iter().flat_map(|row| &row.cells);
        let notation = Notation::of(cells.map(|cell| digits(cell)), delimiter);
        Ok(Self { lines, delimiter, first_rows: Some(rows), margin, top, notation })
    }

    /// The number of columns that have a heading, or lie before one.
    pub fn width(&self) -> usize {
        self.top.header.as_ref().map_or(0, |header| header.cells.len())
    }

    /// The next rows of the body, without remarks and repeats of the header.
    pub fn next_rows(&mut self) -> Result<Option<Vec<Row>>> {
        let Some(mut rows) =
            self.first_rows.take().map_or_else(|| self.later_rows(), |rows| Ok(Some(rows)))?
        else {
            return Ok(None);
        };
        rows.retain(|row| !row.cell(0).starts_with('#') || row.cell(0) == "#N/A");
        for row in &mut rows {
            row.cells.drain(..self.margin.min(row.cells.len()));
        }
        let repeats =
            |row: &Row| self.top.header.iter().chain(&self.top.units).any(|top| top.cells == row.cells);
        rows.retain(|row| !repeats(row));
        Ok(Some(rows))
    }

    fn later_rows(&mut self) -> Result<Option<Vec<Row>>> {
        let lines_before = self.lines.count;
        let Some(text) = self.lines.next()? else { return Ok(None) };
        let mut rows = sheet::rows(&text, self.delimiter)?;
        for row in &mut rows {
            row.line += lines_before;
        }
        Ok(Some(rows))
    }

    /// What the user should know about the file's encoding.
    pub fn note(&self) -> Option<String> {
        self.lines.decoder.note()
    }
}

fn digits(cell: &str) -> &str {
    let (digits, _) = split_unit(cell);
    digits
}

/// Text in pieces of whole lines.
struct Lines<R> {
    source: R,
    decoder: Decoder,
    /// The start of a line whose end is still to come.
    text: String,
    /// The lines handed out.
    count: usize,
    has_ended: bool,
}

impl<R: Read> Lines<R> {
    fn next(&mut self) -> Result<Option<String>> {
        if self.has_ended {
            return Ok(None);
        }
        let mut bytes = Vec::with_capacity(PIECE);
        let read = self.source.by_ref().take(PIECE as u64).read_to_end(&mut bytes);
        read.map_err(|error| Error::invalid(format!("the table cannot be read: {error}")))?;
        self.decoder.push(&bytes, &mut self.text)?;
        if bytes.len() < PIECE {
            self.has_ended = true;
            self.decoder.finish(&mut self.text)?;
            return Ok(Some(std::mem::take(&mut self.text)));
        }
        let too_long = || Error::invalid("is past the limit of 256 KiB for a row").on_line(self.count + 1);
        let end = self.text.rfind('\n').ok_or_else(too_long)?;
        let rest = self.text.split_off(end + 1);
        let whole = std::mem::replace(&mut self.text, rest);
        self.count += whole.matches('\n').count();
        Ok(Some(whole))
    }
}
