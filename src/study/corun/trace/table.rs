//! The rows of a trace file as numbers.

use crate::error::quoted;
use crate::format::notation::Notation;
use crate::format::sheet::{self, RowStream, cells};
use crate::{Error, Result};

const RAW: [&str; 3] = ["time", "core_id", "access_latency"];
const BINNED: [&str; 4] = ["time_ns", "throughput_per_ns", "latency_ns", "requests_in_dram"];
/// The header, the delimiter and the decimal mark are judged by the lines within this many bytes. No line
/// may be longer.
const HEAD: usize = 1 << 16;

/// None of its numbers is negative.
#[derive(Clone, Copy)]
pub(super) enum Row {
    Raw { time: f64, core: f64, latency: f64 },
    Binned { time: f64, throughput: f64, latency: f64, count: f64 },
}

pub(super) struct Table {
    rows: RowStream,
    layout: Option<Layout>,
}

struct Layout {
    delimiter: u8,
    notation: Notation,
    header_line: usize,
    names: &'static [&'static str],
    /// For each of the header's cells, its index in `names`.
    roles: Vec<Option<usize>>,
}

impl Table {
    pub fn new() -> Self {
        Self { rows: RowStream::new(HEAD), layout: None }
    }

    /// Hands each row that `bytes` complete to `take`. `None` ends the file.
    pub fn push(&mut self, bytes: Option<&[u8]>, take: &mut dyn FnMut(Row) -> Result<()>) -> Result<()> {
        self.rows.push(bytes)?;
        if self.layout.is_none() {
            self.layout = self.rows.head().map(Layout::of).transpose()?;
        }
        let Some(layout) = &self.layout else { return Ok(()) };
        self.rows.take_rows(Some(layout.delimiter), |line, text| {
            let row = if line > layout.header_line { layout.row(text)? } else { None };
            row.map_or(Ok(()), &mut *take)
        })
    }
}

/// `Core ID` names the column `core_id`, and `Time (ns)` names `time_ns`.
fn is_named(cell: &str, name: &str) -> bool {
    let letters = cell.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase());
    letters.eq(name.chars().filter(|&c| c != '_'))
}

impl Layout {
    /// The header is the first line that names the most columns of one kind of trace.
    fn of(head: &str) -> Result<Self> {
        let delimiter = sheet::delimiter(head);
        let mut best: Option<(usize, Self)> = None;
        for (index, line) in head.lines().enumerate() {
            for names in [&RAW[..], &BINNED[..]] {
                let role = |cell| match names.iter().position(|name| is_named(cell, name)) {
                    None if is_named(cell, RAW[0]) || is_named(cell, BINNED[0]) => Some(0),
                    role => role,
                };
                let roles: Vec<_> = cells(line, delimiter).map(role).collect();
                let found = roles.iter().flatten().count();
                if found > best.as_ref().map_or(0, |(most, _)| *most) {
                    let notation = Notation::Unknown;
                    best = Some((found, Self { delimiter, notation, header_line: index + 1, names, roles }));
                }
            }
            if best.as_ref().is_some_and(|(found, layout)| *found >= layout.names.len()) {
                break;
            }
        }
        let kinds =
            format!("a raw trace has the columns {}, and a binned one {}", RAW.join(","), BINNED.join(","));
        let (_, mut layout) =
            best.ok_or_else(|| match head.lines().position(|line| !line.trim().is_empty()) {
                Some(index) => Error::invalid(format!("the header is missing; {kinds}")).on_line(index + 1),
                None => Error::invalid(format!("the file has no rows; {kinds}")),
            })?;
        for (role, name) in layout.names.iter().enumerate() {
            let cause = match layout.roles.iter().filter(|&&own| own == Some(role)).count() {
                0 => "is missing",
                1 => continue,
                _ => "is there twice",
            };
            return Err(
                Error::invalid(format!("the column {name} {cause}; {kinds}")).on_line(layout.header_line)
            );
        }
        let rows = head.lines().skip(layout.header_line);
        layout.notation = Notation::of(rows.flat_map(|line| cells(line, delimiter)), delimiter);
        Ok(layout)
    }

    /// `None` for an empty row or a comment.
    fn row(&self, line: &str) -> Result<Option<Row>> {
        let is_comment = line.starts_with("# ");
        if is_comment || cells(line, self.delimiter).all(str::is_empty) {
            return Ok(None);
        }
        let mut values = [0.0; BINNED.len()];
        let mut cells = cells(line, self.delimiter);
        for role in &self.roles {
            let cell = cells.next().unwrap_or_default();
            if let Some(role) = *role {
                values[role] = self.number(cell).map_err(|e| e.in_key(self.names[role]))?;
            }
        }
        if cells.enumerate().any(|(index, cell)| !(cell.is_empty() || index == 0 && self.is_access(cell))) {
            return Err(Error::invalid(format!(
                "has more cells than the header's {}; put a number with a comma in quotes",
                self.roles.len()
            )));
        }
        let [time, second, latency, count] = values;
        Ok(Some(if self.names.len() == RAW.len() {
            Row::Raw { time, core: second, latency }
        } else {
            Row::Binned { time, throughput: second, latency, count }
        }))
    }

    /// The simulator's read/write column has no name. It holds a word, a digit, or a 0 or 1 that `numpy.savetxt` has
    /// spelled with decimals. Other surplus cells come from stray delimiters.
    fn is_access(&self, cell: &str) -> bool {
        let is_long_flag = || cell.get(1..2) == Some(".") && matches!(cell.parse(), Ok(0.0 | 1.0));
        self.names.len() == RAW.len() && (cell.len() == 1 || cell.parse::<f64>().is_err() || is_long_flag())
    }

    fn number(&self, cell: &str) -> Result<f64> {
        let cause = match self.notation.plain(cell)?.parse::<f64>() {
            Ok(number @ 0.0..=1e18) => return Ok(number.abs()),
            Ok(number) if number.is_finite() && number < 0.0 => "is negative",
            Ok(number) if number.is_finite() => "is past the limit of 1e18",
            _ if cell.is_empty() => return Err(Error::invalid("is missing; it must be a number")),
            _ => "is not a number",
        };
        Err(Error::invalid(format!("{} {cause}", quoted(cell))))
    }
}
