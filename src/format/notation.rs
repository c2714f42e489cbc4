//! Numbers as spreadsheets show them: decimal commas and grouped thousands.

use crate::error::quoted;
use crate::{Error, Number, Result};
use std::borrow::Cow;

/// Marks between thousands that can mean nothing else.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// A table's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Point,
    Comma,
    /// The table shows both marks, or has semicolons and shows neither.
    Unknown,
}

impl Notation {
    /// Judges by the cells that can be read in one way only, such as `0,25`. Other text does no harm.
    pub fn of<'a>(cells: impl IntoIterator<Item = &'a str>, delimiter: u8) -> Self {
        let mut points = false;
        let mut commas = false;
        for cell in cells {
            match (respell(cell.trim(), '.'), respell(cell.trim(), ',')) {
                (Some(_), None) => points = true,
                (None, Some(_)) => commas = true,
                _ => {}
            }
        }
        match (points, commas) {
            (false, true) => Self::Comma,
            (true, false) => Self::Point,
            (false, false) if delimiter != b';' => Self::Point,
            _ => Self::Unknown,
        }
    }

    /// `cell` with a decimal point and no grouping. What is no number comes back as it is, trimmed.
    /// A lone mark before three digits must be the table's decimal mark, or the cell is ambiguous.
    pub fn plain(self, cell: &str) -> Result<Cow<'_, str>> {
        let cell = cell.trim();
        if cell.bytes().all(|byte| byte.is_ascii_digit() || (byte == b'.' && self == Self::Point))
            && cell.find('.') == cell.rfind('.')
        {
            return Ok(cell.into());
        }
        match (respell(cell, '.'), respell(cell, ',')) {
            (None, None) => Ok(cell.into()),
            (Some(only), None) | (None, Some(only)) => Ok(only.into()),
            (Some(point), Some(comma)) if point == comma => Ok(point.into()),
            (Some(point), _) if self == Self::Point && cell.contains('.') => Ok(point.into()),
            (_, Some(comma)) if self == Self::Comma && cell.contains(',') => Ok(comma.into()),
            _ => {
                let (whole, part) = cell.split_once(['.', ',']).unwrap_or_default();
                let mark = if self == Self::Comma { ',' } else { '.' };
                Err(Error::invalid(format!(
                    "{} is ambiguous: its mark may part thousands or decimals; \
                     write {whole}{part} or {whole}{mark}{part}0",
                    quoted(cell)
                )))
            }
        }
    }

    pub fn number(self, cell: &str) -> Result<Number> {
        self.plain(cell)?.parse()
    }
}

/// The plain spelling of `cell`, if it is a decimal number when `mark` is the decimal mark.
fn respell(cell: &str, mark: char) -> Option<String> {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = cell.strip_prefix(['+', '-', '−']).unwrap_or(cell);
    let sign = if cell.starts_with(['-', '−']) { "-" } else { "" };
    let (mantissa, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, part) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let other_mark = if mark == '.' { ',' } else { '.' };
    let groups: Vec<&str> = whole.split(|c| c == other_mark || SPACERS.contains(&c)).collect();
    let grouped = exponent.is_empty()
        && (1..=3).contains(&groups[0].len())
        && !whole.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let whole = groups.concat();
    let sound = (groups.len() == 1 || grouped)
        && digits(&whole)
        && digits(part)
        && whole.len() + part.len() > 0
        && digits(exponent.trim_start_matches(['e', 'E', '+', '-']));
    sound.then(|| format!("{sign}{whole}{}{part}{exponent}", if part.is_empty() { "" } else { "." }))
}

#[cfg(test)]
mod tests {
    use super::Notation::{self, Comma, Point, Unknown};

    #[test]
    fn clear_cells_read_alike_in_every_table() {
        for (cell, plain) in [
            ("0,125", "0.125"),
            ("1,5E-3", "1.5E-3"),
            ("1,234.5", "1234.5"),
            ("1.234,5", "1234.5"),
            ("1.000.000", "1000000"),
            ("12\u{a0}000", "12000"),
            ("1'200.5", "1200.5"),
            ("1234,567", "1234.567"),
            (" 1/3 ", "1/3"),
            ("1,2,3", "1,2,3"),
        ] {
            for notation in [Point, Comma, Unknown] {
                assert_eq!(notation.plain(cell).unwrap(), plain);
            }
        }
    }

    #[test]
    fn a_mark_before_three_digits_must_be_the_tables_own() {
        assert_eq!(Notation::of(["disk", "1,125", "0,5"], b'\t').plain("1,125").unwrap(), "1.125");
        assert_eq!(Notation::of(["1.125", "7"], b',').plain("1.125").unwrap(), "1.125");
        for (notation, cell) in [(Point, "1,000"), (Comma, "1.000"), (Notation::of(["1,000"], b';'), "1,000")]
        {
            assert!(notation.plain(cell).unwrap_err().message.contains("ambiguous"));
        }
    }
}
