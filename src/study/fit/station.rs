//! The demands at each station, from the choice of a lag to that of a background.

use super::change::{self, Change};
use super::intervals::Intervals;
use super::regression::Regression;
use super::rows::{self, Row};
use super::settings::{Background, FitSettings};
use crate::number::mean;
use crate::series::Clock;
use crate::{Error, Result};

/// A throughput that was not counted is taken to be off by at most this share of itself, in one interval.
const MOST_NOISE: f64 = 0.15;
/// Counts that vary by up to this many times a Poisson stream's variance are steady.
const STEADY_DISPERSION: f64 = 2.5;
/// So is a load that varies by less than this share, if it leaves half of the utilization in doubt.
const STEADY_SHARE: f64 = 0.15;

pub(super) struct StationFit {
    /// The intervals by which its utilization follows the load.
    pub lag: isize,
    pub outliers: Vec<usize>,
    /// If there is one, only the rows after it are fitted.
    pub change: Option<Change>,
    pub windows: Vec<Row>,
    pub regression: Regression,
}

/// A station's rows, before it is known which window the other stations need.
struct Prepared {
    rows: Vec<Row>,
    lag: isize,
    outliers: Vec<usize>,
    has_background: bool,
}

/// Returns the fits, and the intervals to a window.
pub(super) fn fit_all(
    intervals: &Intervals,
    settings: &FitSettings,
    is_closed: bool,
) -> Result<(Vec<StationFit>, usize)> {
    let prepared: Vec<Prepared> =
        (0..intervals.stations.len()).map(|k| Prepared::new(intervals, k, settings)).collect();
    let length = match settings.window {
        Some(_) if intervals.clock == Clock::Rows => {
            return Err(Error::invalid("the rows have no times").in_key("window"));
        }
        Some(seconds) => ((seconds / intervals.step).round() as usize).clamp(1, intervals.len()),
        None if !is_sequence(intervals) => 1,
        None => {
            prepared.iter().map(|own| rows::window_length(&own.rows, own.has_background)).max().unwrap_or(1)
        }
    };
    let fits = prepared.into_iter().zip(&intervals.stations).enumerate();
    let fits = fits.map(|(k, (own, station))| {
        own.fit(intervals, length, is_closed).map_err(|e| e.in_station(k, &station.name))
    });
    Ok((fits.collect::<Result<_>>()?, length))
}

/// A short table without times may well list separate runs.
fn is_sequence(intervals: &Intervals) -> bool {
    intervals.clock != Clock::Rows || intervals.len() >= 100
}

impl Prepared {
    fn new(intervals: &Intervals, k: usize, settings: &FitSettings) -> Self {
        let mut rows = rows::rows(intervals, k, 0);
        let mut outliers = rows::remove_outliers(&mut rows);
        let lag = if is_sequence(intervals) { rows::lag(&rows, intervals) } else { 0 };
        if lag != 0 {
            rows = rows::rows(intervals, k, lag);
            outliers = rows::remove_outliers(&mut rows);
        }
        let has_background = settings.background != Background::Zero && !is_counting_noise(&rows, intervals);
        Self { rows, lag, outliers, has_background }
    }

    fn fit(mut self, intervals: &Intervals, length: usize, is_closed: bool) -> Result<StationFit> {
        let mut windows = rows::windows(&self.rows, length);
        let has_requests = |r: &usize| intervals.classes[*r].throughput.iter().any(|&own| own > 0.0);
        let classes = (0..intervals.classes.len()).filter(has_requests).count().max(1);
        if windows.len() < classes {
            let rows = windows.len();
            return Err(Error::invalid(format!(
                "too few rows: it takes one for each class, which is {classes}, and has {rows}"
            )));
        }
        let change = change::find(&windows, self.has_background, !intervals.users.is_empty())
            .filter(|_| is_sequence(intervals));
        if let Some(change) = &change {
            // The window in which it was found may have a part of either side.
            self.rows.retain(|row| row.at >= change.at + length);
            windows.retain(|row| row.at > change.at);
        }
        let noise = if intervals.are_counted { 0.0 } else { MOST_NOISE.powi(2) / length as f64 };
        let mut regression = Regression::new(&windows, self.has_background, noise);
        if regression.has_background && hides_background(&windows, &regression) {
            regression = Regression::new(&windows, false, noise);
        }
        if length > 1 {
            // A bias that halves with each doubling of the window is as large as the last doubling's effect.
            let shorter =
                Regression::new(&rows::windows(&self.rows, length / 2), regression.has_background, 0.0);
            regression.widen_by_distance_to(&shorter.coefficients);
        }
        if is_closed {
            regression.drop_doubtful_background(&windows);
        }
        Ok(StationFit { lag: self.lag, outliers: self.outliers, change, windows, regression })
    }
}

/// The mean and the variance of the total throughput.
fn moments(rows: &[Row]) -> (f64, f64) {
    let load = mean(rows.iter().map(Row::throughput));
    (load, mean(rows.iter().map(|row| (row.throughput() - load).powi(2))))
}

/// Whether the load varies no more than random arrivals at a steady rate do.
fn is_counting_noise(rows: &[Row], intervals: &Intervals) -> bool {
    let Some(unit) = intervals.time_unit.filter(|_| intervals.clock.has_seconds() && rows.len() >= 10) else {
        return false;
    };
    let length = rows.len().div_ceil(30);
    let (mean, variance) = moments(&rows::windows(rows, length));
    let dispersion = variance / mean * (length as f64 * intervals.step / unit.seconds());
    // Rows that fit almost exactly show the background however little they vary.
    dispersion < STEADY_DISPERSION
        && Regression::new(rows, true, 0.0).r_squared.is_none_or(|share| share < 0.95)
}

fn hides_background(rows: &[Row], regression: &Regression) -> bool {
    let (load, variance) = moments(rows);
    let busy = mean(rows.iter().map(|row| row.busy));
    let background = regression.margins.len() - 1;
    variance.sqrt() < STEADY_SHARE * load
        && regression.margins[background].is_some_and(|margin| margin > 0.45 * busy)
}
