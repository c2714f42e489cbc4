//! Series from several files on one clock.

use super::role::Holds;
use super::span::resample;
use super::stamp::{DAY, to_other_order};
use super::{Clock, File, Role, Series};
use crate::error::quoted;
use crate::units::duration_in_words;
use crate::{Error, Result};

/// Intervals times series.
const MOST_VALUES: usize = 600_000;
/// Time zones differ by a multiple of this.
const QUARTER_HOUR: f64 = 900.0;
const FARTHEST_ZONE: f64 = 26.0 * 3600.0;

/// A series as the user wants it read.
#[derive(Clone, Copy)]
pub(crate) struct Used<'a> {
    pub file: &'a File,
    pub series: &'a Series,
    pub role: Role,
    /// Added to its times.
    pub shift: f64,
}

/// Consecutive intervals.
pub(crate) struct Joined {
    pub clock: Clock,
    /// Their usual length.
    pub step: f64,
    pub ends: Vec<f64>,
    /// If they are the rows of one table: each one's line, and the number of rows merged into it.
    pub rows: Option<Vec<(usize, f64)>>,
    /// By series and interval: the mean, in the role's unit, or NaN. Counts and counters are per second.
    pub values: Vec<Vec<f64>>,
    pub notes: Vec<String>,
}

/// The series are not empty, and at least one is a throughput.
pub(crate) fn join(used: &[Used<'_>]) -> Result<Joined> {
    for Used { file, series, role, .. } in used {
        let needs_times = role.is_cumulative() || *role == Role::Count;
        if needs_times && (file.clock == Clock::Rows || series.spacing == 0.0) {
            let cause = format!("{} needs two rows or more, with their times", role.in_words());
            return Err(Error::invalid(cause).in_column(&series.column.heading));
        }
    }
    let first = used[0].file;
    let is_one_file = used.iter().all(|own| std::ptr::eq(own.file, first));
    let have_equal_rows =
        used.iter().all(|own| own.file.clock == Clock::Rows && own.file.range() == first.range());
    if (is_one_file && first.is_wide) || have_equal_rows {
        let note = "The files have no times, but as many rows, so they are joined row by row.";
        return Ok(Joined { notes: Vec::from_iter((!is_one_file).then(|| note.into())), ..by_rows(used) });
    }
    if let Some(untimed) = used.iter().find(|own| own.file.clock == Clock::Rows) {
        return Ok(by_means(used, untimed.file));
    }
    let (used, clock, notes) = on_one_clock(used);
    let Some(range) = common_range(&used) else { return Err(no_overlap(&used, clock)) };
    Ok(Joined { notes, ..by_time(&used, clock, range) })
}

fn by_rows(used: &[Used<'_>]) -> Joined {
    let mut rows: Vec<(f64, usize, f64)> =
        used.iter().flat_map(Used::spans).map(|own| (own.end, own.line, own.count)).collect();
    rows.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    rows.dedup_by_key(|row| row.0);
    let ends: Vec<f64> = rows.iter().map(|row| row.0).collect();
    let values = |own: &Used<'_>| {
        let mut values = vec![f64::NAN; ends.len()];
        own.spans().for_each(|span| values[ends.partition_point(|&end| end < span.end)] = span.value);
        values
    };
    let spacings = used.iter().map(|own| own.series.spacing).filter(|&spacing| spacing > 0.0);
    Joined {
        clock: used[0].file.clock,
        step: spacings.reduce(f64::min).unwrap_or(1.0),
        values: used.iter().map(values).collect(),
        rows: Some(rows.into_iter().map(|(_, line, count)| (line, count)).collect()),
        ends,
        notes: Vec::new(),
    }
}

fn by_means(used: &[Used<'_>], untimed: &File) -> Joined {
    let mean = |own: &Used<'_>| {
        let (start, end) = own.range().unwrap_or_default();
        resample(own, start, end - start + 1e-9, 1, 0.0)
    };
    let note = format!(
        "{} has no times, so only the means of the files are compared. They must cover the same period.",
        quoted(&untimed.name)
    );
    let values = used.iter().map(mean).collect();
    Joined { clock: Clock::Rows, step: 1.0, ends: vec![1.0], rows: None, values, notes: vec![note] }
}

/// Moves the files with a vaguer clock to the one with the best: to its day, or to its start.
fn on_one_clock<'a>(used: &[Used<'a>]) -> (Vec<Used<'a>>, Clock, Vec<String>) {
    let best = used.iter().min_by_key(|own| own.file.clock).unwrap_or(&used[0]);
    let (best_start, best_end) = best.range().unwrap_or_default();
    let mut notes = Vec::new();
    let mut moved = used.to_vec();
    for own in moved.iter_mut().filter(|own| own.file.clock != best.file.clock) {
        let (start, end) = own.file.range().unwrap_or_default();
        if own.file.clock == Clock::TimeOfDay {
            own.shift += ((best_start + best_end - start - end) / 2.0 / DAY).round() * DAY;
        } else if best.file.clock <= Clock::TimeOfDay {
            own.shift += best_start + own.series.spacing - start;
            let (name, other) = (quoted(&own.file.name), quoted(&best.file.name));
            notes.push(format!(
                "{name} has no clock times, so it is taken to count seconds from the start of {other}."
            ));
        }
    }
    notes.dedup();
    (moved, best.file.clock, notes)
}

/// From the first to the last time of the files with such series.
fn range_of(used: &[Used<'_>], holds: Holds) -> Option<(f64, f64)> {
    let ranges = used.iter().filter(|own| own.role.holds() == holds).filter_map(Used::range);
    ranges.reduce(|(first, last), (start, end)| (first.min(start), last.max(end)))
}

/// The time for which there is a load, and a utilization if there is any.
fn common_range(used: &[Used<'_>]) -> Option<(f64, f64)> {
    let load = range_of(used, Holds::Throughput)?;
    let busy = range_of(used, Holds::Utilization).unwrap_or(load);
    Some((load.0.max(busy.0), load.1.min(busy.1))).filter(|(start, end)| start < end)
}

/// What moves the utilizations onto the load: another time zone, or the other order of day and month in a file.
pub(crate) fn mending_shift(used: &[Used<'_>]) -> Option<f64> {
    let (used, ..) = on_one_clock(used);
    let (load, busy) = (range_of(&used, Holds::Throughput)?, range_of(&used, Holds::Utilization)?);
    let zone = ((load.0 + load.1 - busy.0 - busy.1) / 2.0 / QUARTER_HOUR).round() * QUARTER_HOUR;
    let shifts = [
        Some(zone).filter(|zone| zone.abs() <= FARTHEST_ZONE),
        to_other_order(busy.1),
        to_other_order(load.1).map(|own| -own),
    ];
    let mends = |shift: &f64| {
        let overlap = load.1.min(busy.1 + shift) - load.0.max(busy.0 + shift);
        2.0 * overlap > (load.1 - load.0).min(busy.1 - busy.0)
    };
    let is_timed = used.iter().all(|own| own.file.clock <= Clock::TimeOfDay);
    shifts.into_iter().flatten().find(mends).filter(|_| is_timed && common_range(&used).is_none())
}

fn no_overlap(used: &[Used<'_>], clock: Clock) -> Error {
    let [load, busy] = [Holds::Throughput, Holds::Utilization].map(|holds| {
        let file = used.iter().find(|own| own.role.holds() == holds).map_or("", |own| &own.file.name);
        let (start, end) = range_of(used, holds).unwrap_or_default();
        format!("{} goes from {} to {}", quoted(file), clock.in_words(start), clock.in_words(end))
    });
    let advice = mending_shift(used).map_or(String::new(), |shift| {
        if shift.abs() > FARTHEST_ZONE {
            return ". They would if one of them has the day before the month".into();
        }
        let direction = if shift > 0.0 { "later" } else { "earlier" };
        let hours = duration_in_words(shift.abs());
        format!(". They would if the second were {hours} {direction}, as in another time zone")
    });
    Error::invalid(format!("the files do not overlap in time: {load}, and {busy}{advice}"))
}

/// On the steps of the coarsest series, which then needs no interpolation.
fn by_time(used: &[Used<'_>], clock: Clock, (start, end): (f64, f64)) -> Joined {
    // A rare class of a monitor has few points, so each file counts with its densest series.
    let mut densest: Vec<&Used<'_>> = Vec::new();
    for own in used.iter().filter(|own| own.role.is_throughput() || own.role.is_utilization()) {
        match densest.iter_mut().find(|other| std::ptr::eq(other.file, own.file)) {
            Some(other) if other.series.points.len() < own.series.points.len() => *other = own,
            Some(_) => {}
            None => densest.push(own),
        }
    }
    let coarsest =
        densest.into_iter().max_by(|a, b| a.series.spacing.total_cmp(&b.series.spacing)).unwrap_or(&used[0]);
    let spacing = if coarsest.series.spacing > 0.0 { coarsest.series.spacing } else { end - start };
    let step = spacing * ((end - start) / spacing * used.len() as f64 / MOST_VALUES as f64).ceil().max(1.0);
    let anchor = coarsest.series.points[0].time + coarsest.shift;
    let start = anchor + ((start - anchor) / step).round() * step;
    let count = (((end - start) / step).round() as usize).clamp(1, MOST_VALUES);
    Joined {
        clock,
        step,
        ends: (1..=count).map(|at| start + at as f64 * step).collect(),
        rows: None,
        values: used.iter().map(|own| resample(own, start, step, count, 0.5)).collect(),
        notes: Vec::new(),
    }
}
