//! Which column of a table has its times, and how they are read.

use super::delimited::{Cells, column};
use crate::format::notation::Notation;
use crate::series::labels::Labels;
use crate::series::stamp::{self, Clock, DAY, Stamps};
use crate::series::words::Words;
use std::collections::HashSet;

/// Spreadsheets count days from the end of 1899.
const SPREADSHEET_1970: f64 = 25_569.0;

pub(super) struct TimeColumn {
    pub at: usize,
    /// Whether the date is in the column before.
    pub follows_date: bool,
    pub clock: Clock,
    /// From a number in the column to seconds. None for stamps.
    unit: Option<f64>,
    offset: f64,
    stamps: Stamps,
    notation: Notation,
}

impl TimeColumn {
    /// The column with the most different times.
    pub fn find(headings: &[String], sample: &[Cells<'_>], notation: Notation) -> Option<Self> {
        let candidates = (0..headings.len()).rev().filter_map(|at| {
            let mut candidate = Self::new(&headings[at], at, sample, notation)?;
            let times: Vec<f64> = sample.iter().filter_map(|row| candidate.read(row)).collect();
            let distinct = times.iter().map(|time| time.to_bits()).collect::<HashSet<_>>().len();
            // A long table may start again for each series, and a table of runs has them in any order.
            let falls = times.windows(2).filter(|pair| pair[1] < pair[0]).count();
            let turns = falls.min(times.windows(2).filter(|pair| pair[1] > pair[0]).count());
            let is_ordered = falls == 0
                || (candidate.clock <= Clock::TimeOfDay
                    && (4 * turns <= times.len() || 2 * distinct <= times.len()));
            // The date of a few runs is no clock, but the one time of many hosts is.
            let has_labels = headings.iter().any(|heading| Labels::is_key(heading));
            let is_clock = 10 * times.len() >= 8 * sample.len()
                && (distinct == times.len() || distinct >= 10 || has_labels);
            (is_ordered && is_clock).then_some((distinct, at))
        });
        let (_, at) = candidates.max_by_key(|&(distinct, _)| distinct)?;
        Self::new(&headings[at], at, sample, notation)
    }

    fn new(heading: &str, at: usize, sample: &[Cells<'_>], notation: Notation) -> Option<Self> {
        let first = *sample.first()?.get(at)?;
        let words = Words::new(heading);
        let named = words.is_clock().then(|| words.time_unit());
        let mut stamps = Stamps::like(column(sample, at));
        let follows_date =
            at > 0 && stamp::is_written(&format!("{} {first}", sample[0][at - 1])) && first.contains(':');
        if follows_date {
            stamps = Stamps::like(column(sample, at - 1));
        }
        let number = notation.plain(first).ok().and_then(|plain| plain.parse::<f64>().ok());
        let is_serial = words.has("date time timestamp")
            && number.is_some_and(|days| (36_000.0..60_000.0).contains(&days))
            && column(sample, at).any(|cell| cell.contains(['.', ',']));
        // Windows gives the minutes from its times to UTC at the end of the heading.
        let bias = heading
            .strip_prefix("(PDH-")
            .and_then(|rest| rest.rsplit_once('(')?.1.trim_end_matches(')').parse::<i16>().ok());
        let (clock, unit, offset) = match (stamp::written(first, stamps.is_day_first), named) {
            (Some((_, clock)), _) => {
                (if follows_date { Clock::Date } else { clock }, None, 60.0 * f64::from(bias.unwrap_or(0)))
            }
            _ if stamp::epoch(&notation.plain(first).ok()?).is_some() && (at == 0 || named.is_some()) => {
                (Clock::Date, None, 0.0)
            }
            (_, Some(None)) if is_serial => (Clock::Date, Some(DAY), -SPREADSHEET_1970 * DAY),
            (_, Some(Some(unit))) => (Clock::Elapsed, Some(unit.seconds()), 0.0),
            (_, Some(None)) => (Clock::Numbered, Some(1.0), 0.0),
            (_, None) => return None,
        };
        Some(Self { at, follows_date, clock, unit, offset, stamps, notation })
    }

    pub fn read(&mut self, cells: &[&str]) -> Option<f64> {
        let cell = *cells.get(self.at)?;
        let time = match self.unit {
            Some(unit) => {
                unit * self.notation.plain(cell).ok()?.parse::<f64>().ok().filter(|time| time.abs() < 1e13)?
            }
            None if self.follows_date => self.stamps.read(&format!("{} {cell}", cells[self.at - 1]))?,
            None => self.stamps.read(cell).or_else(|| stamp::epoch(&self.notation.plain(cell).ok()?))?,
        };
        Some(time + self.offset)
    }
}
