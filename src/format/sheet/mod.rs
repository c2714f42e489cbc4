//! Tables as spreadsheets save and copy them. A short one is read as a [`Sheet`], and one of any length as a
//! [`RowStream`].

mod cells;
mod stream;
mod words;
mod write;

pub(crate) use cells::{Row, delimiter, pasted_delimiter, rows};
pub(crate) use stream::{RowStream, cells, filled_cells};
pub(crate) use words::{
    Heading, bare_unit, folded, is_blank, is_infinite, is_unit, is_value, position_of, remarks,
};
pub(crate) use write::{csv_text, text_cell};

use super::notation::Notation;
use crate::Result;

/// The header is sought among this many rows.
const MOST_TITLES: usize = 50;

/// A table without its titles, gaps, remarks and rules.
pub(crate) struct Sheet {
    /// A bare block of values has none.
    pub header: Option<Row>,
    /// A row of units right below the header.
    pub units: Option<Row>,
    pub body: Vec<Row>,
    /// How the body spells its numbers.
    pub notation: Notation,
}

impl Sheet {
    /// `is_known` tells the headings that the reader expects, which sets the header apart from a title.
    pub fn read(text: &str, delimiter: u8, is_known: impl Fn(&str) -> bool) -> Result<Self> {
        let mut rows = rows(text, delimiter)?;
        let is_numbered_header = |row: &Row| row.cell(0) == "#" && is_known(row.cell(1));
        rows.retain(|row| (!row.cell(0).starts_with('#') || is_numbered_header(row)) && !is_rule(row));
        let mut sheet = Self { header: None, units: None, body: Vec::new(), notation: Notation::Point };
        if let Some(at) = find_header(&rows, &is_known) {
            rows.drain(..at);
            remove_margin(&mut rows);
            let mut header = rows.remove(0);
            sheet.units = rows.first().is_some_and(holds_units).then(|| rows.remove(0));
            // Each printed page may repeat it.
            rows.retain(|row| row.cells != header.cells || has_values(row));
            if lacks_corner(&header, &rows) && !is_known(header.cell(0)) {
                header.cells.insert(0, "".into());
            }
            sheet.header = Some(header);
        }
        let cells = rows.iter().flat_map(|row| &row.cells);
        sheet.notation = Notation::of(cells.flat_map(|cell| cell.split(' ')), delimiter);
        sheet.body = rows;
        Ok(sheet)
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.header.iter().chain(&self.body).map(|row| row.cells.len()).max().unwrap_or(0)
    }

    /// The header's cell, as it stands.
    pub fn heading(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |header| header.cell(column))
    }

    /// What the row of units says of a column.
    pub fn unit(&self, column: usize) -> &str {
        self.units.as_ref().map_or("", |units| bare_unit(units.cell(column)))
    }

    /// A column's cells in the body, less the blank ones.
    pub fn filled(&self, column: usize) -> impl Iterator<Item = &str> {
        self.body.iter().map(move |row| row.cell(column)).filter(|cell| !is_blank(cell))
    }

    /// How far below the top of the body `row` stood, counting the empty rows between.
    pub fn depth(&self, row: &Row) -> usize {
        let above = self.units.as_ref().or(self.header.as_ref()).map_or(0, |above| above.line);
        row.line.saturating_sub(above + 1)
    }
}

/// The dashes below the header of a table in Markdown.
fn is_rule(row: &Row) -> bool {
    let is_dashes = |cell: &str| cell.chars().all(|c| "-:=+".contains(c));
    row.cells.iter().all(|cell| is_dashes(cell)) && row.cells.iter().any(|cell| cell.len() > 2)
}

fn has_values(row: &Row) -> bool {
    row.cells.iter().any(|cell| is_value(cell) && !is_unit(cell))
}

/// Dashes stand for no unit, in a row that leaves the column of names empty.
fn holds_units(row: &Row) -> bool {
    let are_dashes =
        row.cells.iter().all(|cell| is_blank(cell)) && row.cells.iter().any(|cell| cell.is_empty());
    are_dashes || (!has_values(row) && row.cells.iter().any(|cell| is_unit(cell)))
}

fn indent(row: &Row) -> usize {
    row.cells.iter().take_while(|cell| cell.is_empty()).count()
}

/// A table may start in any column.
fn remove_margin(rows: &mut [Row]) {
    let wide_rows = rows.iter().filter(|row| row.cells.len() > indent(row) + 1);
    let margin = wide_rows.map(indent).min().unwrap_or(0);
    for row in rows {
        row.cells.drain(..margin.min(indent(row)));
    }
}

/// The empty cell above a column of names is often not copied.
fn lacks_corner(header: &Row, body: &[Row]) -> bool {
    let is_one_wider = |row: &Row| row.cells.len() == header.cells.len() + 1 && !is_value(row.cell(0));
    !header.cell(0).is_empty() && body.iter().all(is_one_wider)
}

/// The header stands right above values, or above a row of units that does. The likelier kinds come first.
fn find_header(rows: &[Row], is_known: &dyn Fn(&str) -> bool) -> Option<usize> {
    let below = |at: usize| {
        let start = at + 1 + usize::from(rows.get(at + 1).is_some_and(holds_units));
        &rows[start..rows.len().min(start + 3)]
    };
    let is_words = |row: &Row| !has_values(row) && !row.cells.iter().all(|cell| is_infinite(cell));
    let has_known = |row: &Row| row.cells.iter().any(|cell| is_known(cell));
    // Its width tells it from a title like "Demands, measured in May".
    let spans = |row: &Row, below: &[Row]| below.iter().all(|next| next.cells.len() <= row.cells.len());
    // Its names may be numbers if its corner is empty or a plain label.
    let has_corner = |row: &Row, next: &Row| {
        let corner = folded(row.cell(indent(next)));
        let is_label = ["station", "stations", "class", "classes", "name"].contains(&&*corner);
        let is_gap = corner.is_empty() && !is_value(next.cell(indent(next)));
        row.cells.len() > indent(next) + 1 && (is_label || is_gap)
    };
    let likelihood = |at: usize| {
        let row = &rows[at];
        let below = below(at);
        let next = below.first()?;
        let heads_values = is_words(row) && below.iter().any(has_values);
        let touches_values = heads_values && has_values(next);
        [
            touches_values && has_known(row) && spans(row, &below[..1]),
            touches_values && spans(row, below),
            has_corner(row, next) && has_values(next),
            heads_values && has_known(row) && row.cells.len() > 1,
            touches_values,
        ]
        .iter()
        .position(|&holds| holds)
    };
    let candidates = (0..rows.len().min(MOST_TITLES)).filter_map(|at| Some((likelihood(at)?, at)));
    let (_, at) = candidates.min()?;
    // A row of words amid values is a fault in the body, and must not cost the rows above it.
    let is_body = |row: &Row| has_values(row) && row.cells.len() >= rows[at].cells.len();
    let is_amid_values = at > 0 && rows[..at].iter().all(is_body) && !has_known(&rows[at]);
    (!is_amid_values).then_some(at)
}

/// The cells of a block copied from a spreadsheet, with its numbers in plain spelling.
///
/// ```
/// let cells = exaq::format::pasted_block("disk\t0,25\r\ncpu\t1.200,5\r\n")?;
/// assert_eq!(cells, [["disk", "0.25"], ["cpu", "1200.5"]]);
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// Names the line of a number that is ambiguous, such as `1,000`.
pub fn pasted_block(text: &str) -> Result<Vec<Vec<String>>> {
    super::text::check_size(text.len())?;
    let (text, _) = super::text::decode(text.as_bytes())?;
    let delimiter = pasted_delimiter(&text);
    let rows = rows(&text, delimiter)?;
    let notation = Notation::of(rows.iter().flat_map(|row| &row.cells).map(|cell| &**cell), delimiter);
    let plain = |row: &Row| {
        let cells = row.cells.iter().map(|cell| notation.plain(cell).map(String::from));
        cells.collect::<Result<Vec<String>>>().map_err(|e| e.on_line(row.line))
    };
    rows.iter().map(plain).collect()
}
