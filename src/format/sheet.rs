//! Rows and cells of text, as spreadsheets save and copy them.

use super::notation::Notation;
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
    // A quoted cell may span lines. A quote inside a cell, as in `19" rack`, opens nothing.
    let (mut unquoted, mut in_quotes, mut previous) = (String::new(), false, '\n');
    for c in sample.chars() {
        if c == '"' && (in_quotes || "\n\t;|,\"".contains(previous)) {
            in_quotes = !in_quotes;
            unquoted.push('"');
        } else if !in_quotes {
            unquoted.push(c);
        }
        previous = if c == ' ' { previous } else { c };
    }
    for line in unquoted.lines().map(str::trim).filter(|line| !line.is_empty()).take(200) {
        for (count, candidate) in lines_with.iter_mut().zip(CANDIDATES) {
            *count += usize::from(line.as_bytes().contains(&candidate));
        }
    }
    let most = lines_with.into_iter().max().unwrap_or(0);
    let found = CANDIDATES.into_iter().zip(lines_with).find(|&(_, count)| 2 * count > most);
    found.map_or(b',', |(candidate, _)| candidate)
}

/// Excel's first line `sep=;`.
fn declared_delimiter(line: &str) -> Option<u8> {
    match line.trim_matches('"').as_bytes() {
        [name @ .., delimiter] if name.eq_ignore_ascii_case(b"sep=") => Some(*delimiter),
        _ => None,
    }
}

/// A row's cells, trimmed, without the empty ones at its end.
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
    let (mut input, mut cell, mut length) = (text.as_bytes(), vec![0; text.len() + 1], 0);
    let (mut rows, mut cells, mut line, mut count) = (Vec::new(), Vec::<Box<str>>::new(), 1, 0);
    loop {
        let (outcome, read, written) = reader.read_field(input, &mut cell[length..]);
        let at_line_end = input[..read].ends_with(b"\n");
        (input, length) = (&input[read..], length + written);
        match outcome {
            InputEmpty | OutputFull => {}
            End => return Ok(rows),
            Field { record_end } => {
                if cells.is_empty() {
                    line = reader.line() as usize - usize::from(at_line_end);
                }
                count += 1;
                if count > MOST_CELLS {
                    return Err(Error::invalid("the table is past the limit of 8,000,000 cells"));
                }
                cells.push(unquoted(String::from_utf8_lossy(&cell[..length]).trim()).into());
                length = 0;
                if record_end {
                    cells
                        .truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
                    if !cells.is_empty()
                        && (line > 1 || text.lines().next().and_then(declared_delimiter).is_none())
                    {
                        rows.push(Row { line, cells: cells.clone() });
                    }
                    cells.clear();
                }
            }
        }
    }
}

/// Quotes after a space, as in `a, "b"`, are no quotes to a strict reader.
fn unquoted(cell: &str) -> &str {
    cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell)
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
    super::check_size(text.len())?;
    let (text, _) = super::text::decode(text.as_bytes())?;
    // A single column has no tabs, and its commas are decimal commas.
    let is_number = |line| !Notation::Comma.plain(line).is_ok_and(|plain| plain.contains(','));
    let delimiter = match delimiter(&text) {
        _ if text.contains('\t') => b'\t',
        b',' if text.lines().all(is_number) => b'\t',
        other => other,
    };
    let rows = rows(&text, delimiter)?;
    let notation = Notation::of(rows.iter().flat_map(|row| &row.cells).map(|cell| &**cell), delimiter);
    let plain = |row: &Row| -> Result<Vec<String>> {
        row.cells
            .iter()
            .map(|cell| Ok(notation.plain(cell).map_err(|e| e.on_line(row.line))?.into()))
            .collect()
    };
    rows.iter().map(plain).collect()
}

/// A user's text as a cell that no spreadsheet runs as a formula: an apostrophe marks it as text.
pub(crate) fn text_cell(text: &str) -> String {
    let risky = text.starts_with(|c: char| c.is_whitespace() || "=+-@'\"＝＋－＠".contains(c));
    // No text file holds a NUL.
    let text = text.replace('\0', "\u{fffd}");
    if risky { format!("'{text}") } else { text }
}

/// One line of CSV. Cells with another region's delimiter are quoted too, so they stay whole there.
pub(crate) fn line(cells: impl IntoIterator<Item = String>) -> String {
    let quote = |cell: String| {
        let plain = !cell.contains([',', ';', '\t', '|', '"', '\n', '\r']);
        if plain { cell } else { format!("\"{}\"", cell.replace('"', "\"\"")) }
    };
    cells.into_iter().map(quote).collect::<Vec<_>>().join(",") + "\n"
}

#[cfg(test)]
mod tests {
    use super::{delimiter, text_cell};

    #[test]
    fn a_nul_is_written_as_the_replacement_character() {
        assert_eq!(text_cell("w\0eb"), "w\u{fffd}eb");
    }

    #[test]
    fn delimiters_inside_quotes_do_not_count() {
        assert_eq!(delimiter("station,\"a;\n1;2\n3;4\n5;6\n\"\ndisk,1\n"), b',');
        assert_eq!(delimiter("19\" rack\nstation;a\ndisk;0,5\n"), b';');
        assert_eq!(delimiter("\"a\"\t\"b\"\",c\"\n\"1,5\"\t\"2\"\n"), b'\t');
    }
}
