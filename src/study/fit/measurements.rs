//! The short way from one table to a fit.

use super::outcome::Fit;
use super::recording::Recording;
use super::settings::{Background, FitSettings};
use crate::Result;
use crate::series::{self, Column};
use std::io::Read;
use std::marker::PhantomData;

/// One table, whose columns can be corrected in place. A [`Recording`] takes several files, and more settings.
///
/// ```
/// let table = "orders (req/s),cpu (%)\n10,25\n20,45\n30,65\n";
/// let mut measurements = exaq::study::fit::Measurements::open(table.as_bytes())?;
/// measurements.columns[1].servers = 4;
/// assert_eq!(measurements.fit()?.demands, [[0.08]]);
/// # Ok::<(), exaq::Error>(())
/// ```
pub struct Measurements<R> {
    /// As guessed. Correct them before the fit.
    pub columns: Vec<Column>,
    /// Whether the model gets one more open class, which brings the background load. By default it does not.
    pub with_background: bool,
    recording: Recording,
    source: PhantomData<R>,
}

impl<R: Read> Measurements<R> {
    /// Reads a table, in memory that does not grow with it, and guesses its columns.
    ///
    /// # Errors
    /// The source is no table with headings.
    pub fn open(source: R) -> Result<Self> {
        let recording = Recording::read(vec![("", source)])?;
        let columns = recording.columns(&FitSettings::default())?;
        Ok(Self { columns, with_background: false, recording, source: PhantomData })
    }

    /// Fits the demands.
    ///
    /// # Errors
    /// Names a cell that is wrong, or why the rows do not determine the demands.
    pub fn fit(self) -> Result<Fit> {
        let mut settings = FitSettings::default();
        let guesses = self.recording.columns(&settings)?;
        for ((column, guess), number) in self.columns.into_iter().zip(guesses).zip(1..) {
            let key = format!("#{number}");
            settings.roles.extend((column.role != guess.role).then(|| (key.clone(), column.role)));
            settings.servers.extend((column.servers != guess.servers).then(|| (key.clone(), column.servers)));
            settings.names.extend((column.name != guess.name).then_some((key, column.name)));
        }
        if self.with_background {
            settings.background = Background::Class;
        }
        self.recording.fit(&settings)
    }
}

/// Whether a file that starts with these bytes clearly holds measurements, and not a model.
#[must_use]
pub fn recognizes(head: &[u8]) -> bool {
    series::has_measurements(head)
}
