//! A table of measurements, from its headings to its fit.

use super::column::{Column, Role};
use super::guess;
use super::intervals::Intervals;
use super::outcome::{Fit, listed};
use super::table::Table;
use crate::Result;
use std::io::Read;

/// A table of which only the top has been read. The rest streams through [`fit`](Self::fit), in memory that
/// does not grow.
pub struct Measurements<R> {
    /// As guessed. Correct them before the fit.
    pub columns: Vec<Column>,
    /// Whether the model gets one more open class, which brings the background load. By default it does not.
    pub with_background: bool,
    table: Table<R>,
}

impl<R: Read> Measurements<R> {
    /// Reads the top of a table, and guesses its columns.
    ///
    /// # Errors
    /// The source is no table with headings.
    pub fn open(source: R) -> Result<Self> {
        let table = Table::open(source)?;
        let columns = guess::columns(&table.top, table.width(), table.notation);
        Ok(Self { columns, with_background: false, table })
    }

    /// Reads the rest, and fits the demands.
    ///
    /// # Errors
    /// Names a cell that is wrong, or why the rows do not determine the demands.
    pub fn fit(mut self) -> Result<Fit> {
        // Only a row's last heading can be empty without a fault, and then the first row has that cell too.
        let width = self.table.top.body.first().map_or(0, |row| row.cells.len()).max(self.table.width());
        let mut intervals = Intervals::new(&self.columns, width, self.table.notation)?;
        while let Some(rows) = self.table.next_rows()? {
            for row in &rows {
                intervals.add(row).map_err(|e| e.on_line(row.line))?;
            }
        }
        let mut fit = Fit::new(&intervals, self.with_background)?;
        let ignored = self.columns.iter().filter(|column| column.role == Role::Ignored);
        let ignored: Vec<&str> =
            ignored.map(|column| &*column.heading).filter(|own| !guess::is_time(own)).collect();
        if !ignored.is_empty() {
            fit.notes.push(format!("These columns are not used: {}.", listed(&ignored)));
        }
        fit.notes.extend(self.table.note());
        Ok(fit)
    }
}

/// Whether a file that starts with these bytes is clearly a table of measurements, and not a model.
#[must_use]
pub fn recognizes(head: &[u8]) -> bool {
    Table::open(head).is_ok_and(|table| guess::are_measurements(&table.top, table.notation))
}
