//! A station's equations, and what real data needs done to them: a lag, outliers, and longer windows.

use super::intervals::Intervals;
use super::least_squares::{INSEPARABLE, Sums};
use crate::number::{dot, mean, student_t};

/// A station this busy may have been offered more work than it shows.
const SATURATED: f64 = 0.99;
/// An outlier is off by this many margins of a single row, and by this share of the mean utilization.
const OUTLIER_MARGINS: f64 = 3.5;
const OUTLIER_SHARE: f64 = 0.2;
/// Clocks may differ by this many seconds, or by a few intervals.
const LONGEST_LAG: f64 = 120.0;

/// One equation.
#[derive(Clone)]
pub(super) struct Row {
    /// Its interval, or the first of its window.
    pub at: usize,
    /// The throughputs, and 1 for the background.
    pub terms: Vec<f64>,
    /// The servers that were busy, and those that there were.
    pub busy: f64,
    pub present: f64,
}

impl Row {
    pub fn is_saturated(&self) -> bool {
        self.busy >= SATURATED * self.present
    }

    pub fn residual(&self, coefficients: &[f64]) -> f64 {
        self.busy - dot(&self.terms, coefficients)
    }

    pub fn throughput(&self) -> f64 {
        self.terms[..self.terms.len() - 1].iter().sum()
    }
}

pub(super) fn sums<'a>(rows: impl IntoIterator<Item = &'a Row>, terms: usize) -> Sums {
    let mut sums = Sums::new(terms);
    rows.into_iter().for_each(|row| sums.add_row(&row.terms, row.busy));
    sums
}

/// Each interval's throughputs, with the utilization of station `k` that many intervals later.
pub(super) fn rows(intervals: &Intervals, k: usize, lag: isize) -> Vec<Row> {
    let station = &intervals.stations[k];
    let row = |at: usize| {
        let later = at.checked_add_signed(lag)?;
        let (busy, present) = (*station.busy.get(later)?, station.present[later]);
        let terms = intervals.classes.iter().map(|class| class.throughput[at]).chain([1.0]).collect();
        (busy + intervals.throughput(at)).is_finite().then_some(Row { at, terms, busy, present })
    };
    (0..intervals.len()).filter_map(row).collect()
}

/// The lag at which the throughputs explain the utilization best, if it is clearly better than none.
pub(super) fn lag(rows: &[Row], intervals: &Intervals) -> isize {
    let longest = (rows.len() / 8).min(((LONGEST_LAG / intervals.step) as usize).clamp(5, 120));
    if longest < 2 {
        return 0;
    }
    let mut busy = vec![mean(rows.iter().map(|row| row.busy)); intervals.len()];
    for row in rows {
        busy[row.at] = row.busy;
    }
    // All lags are judged on the same rows, which then need one factorization.
    let inner = &rows[longest..rows.len() - longest];
    let inner = &inner[..inner.len().min(10_000)];
    let sums = sums(inner, rows[0].terms.len());
    let equations = sums.factor(&sums.present_terms(), &[]);
    let misfit = |lag: isize| {
        let mut products = vec![0.0; rows[0].terms.len()];
        let mut squares = 0.0;
        for row in inner {
            let busy = busy[row.at.saturating_add_signed(lag)];
            squares += busy * busy;
            products.iter_mut().zip(&row.terms).for_each(|(sum, term)| *sum += term * busy);
        }
        (squares - equations.inverse_form(&products)).max(1e-9 * squares)
    };
    let lags = (-(longest as isize)..=longest as isize).map(|lag| (misfit(lag), lag));
    let (least, lag) = lags.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    // Twice the logarithm of a ratio of likelihoods, against what the best of many lags gets by chance.
    let gain = misfit(0) / least;
    if gain > 1.05 && inner.len() as f64 * gain.ln() > 16.0 { lag } else { 0 }
}

/// Takes out the rows that a fit of the others misses by far, and returns their intervals.
///
/// An outlying throughput draws the fit to itself, and several outliers hide each other. So the rows with the
/// most leverage, and those with the largest residuals, are all judged by a fit without any of them.
pub(super) fn remove_outliers(rows: &mut Vec<Row>) -> Vec<usize> {
    let Some(width) = rows.first().map(|row| row.terms.len()).filter(|width| rows.len() >= width + 5) else {
        return Vec::new();
    };
    let all = sums(&*rows, width);
    let terms = all.present_terms();
    let (equations, coefficients) = (all.factor(&terms, &[]), all.solve(&terms).coefficients);
    let highest = |score: &dyn Fn(&Row) -> f64| {
        let mut scores: Vec<(f64, usize)> = rows.iter().map(|row| (score(row), row.at)).collect();
        scores.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        scores.into_iter().take((rows.len() / 50).clamp(1, 50)).map(|(_, at)| at)
    };
    let by_leverage = highest(&|row| equations.inverse_form(&row.terms));
    let suspects: Vec<usize> = by_leverage.chain(highest(&|row| row.residual(&coefficients).abs())).collect();

    let others = sums(rows.iter().filter(|row| !suspects.contains(&row.at)), width);
    let (equations, coefficients) = (others.factor(&terms, &[]), others.solve(&terms).coefficients);
    let spare_rows = others.rows - terms.len() as u64;
    let margin = student_t(spare_rows) * (others.misfit(&coefficients) / spare_rows as f64).sqrt();
    let mean_busy = others.with_y(width - 1) / others.rows as f64;
    let is_outlier = |row: &Row| {
        let miss = row.residual(&coefficients).abs();
        let is_new_class = (0..width).any(|i| row.terms[i] > 0.0 && others.product(i, i) == 0.0);
        // A saturated row is no outlier, and is dealt with later.
        let is_full =
            row.is_saturated() && row.busy <= 1.1 * row.present && row.residual(&coefficients) < 0.0;
        let allowed = OUTLIER_MARGINS * margin * (1.0 + equations.inverse_form(&row.terms)).sqrt();
        miss > allowed.max(OUTLIER_SHARE * mean_busy) && !is_new_class && !is_full
    };
    let outliers: Vec<usize> =
        rows.iter().filter(|row| suspects.contains(&row.at) && is_outlier(row)).map(|row| row.at).collect();
    rows.retain(|row| !outliers.contains(&row.at));
    outliers
}

/// The means over windows of `length` intervals, of which at least half were measured.
pub(super) fn windows(rows: &[Row], length: usize) -> Vec<Row> {
    let first = rows.first().map_or(0, |row| row.at);
    let as_one = |window: &[Row]| Row {
        at: window[0].at,
        terms: (0..window[0].terms.len()).map(|i| mean(window.iter().map(|row| row.terms[i]))).collect(),
        busy: mean(window.iter().map(|row| row.busy)),
        present: mean(window.iter().map(|row| row.present)),
    };
    let all = rows.chunk_by(|a, b| (a.at - first) / length == (b.at - first) / length);
    all.filter(|window| 2 * window.len() >= length.min(rows.len())).map(as_one).collect()
}

struct WindowFit {
    length: usize,
    demands: Vec<f64>,
    margins: Vec<f64>,
    spills: bool,
}

/// The intervals to a window.
///
/// Work spills from one interval into the next, and throughputs are noisy. Both pull the demands toward 0, by a part
/// that halves when the window doubles. Spilled work also makes neighbouring residuals opposite. So a window is too
/// short while it shows that, or while one of the next three lengths gives clearly other demands.
pub(super) fn window_length(rows: &[Row], has_background: bool) -> usize {
    let Some(width) = rows.first().map(|row| row.terms.len()) else { return 1 };
    let lengths =
        (0..).map(|power| 1 << power).take_while(|length| rows.len() / length >= (3 * width).max(10));
    let fits = lengths.map(|length| {
        let windows = windows(rows, length);
        let sums = sums(&windows, width);
        let terms = sums.fitted_terms(has_background);
        let solved = sums.solve(&terms);
        let residuals: Vec<f64> = windows.iter().map(|row| row.residual(&solved.coefficients)).collect();
        let squares = dot(&residuals, &residuals).max(1e-6 * sums.yy);
        let correlation = dot(&residuals, residuals.get(1..).unwrap_or_default()) / squares;
        // Windows can average away all that told the classes apart.
        let is_determined = solved.inflation.iter().all(|&own| own < INSEPARABLE);
        let margins =
            if is_determined { sums.textbook_margins(&terms, &solved) } else { vec![f64::INFINITY; width] };
        let spills = correlation * (windows.len() as f64).sqrt() < -2.5;
        WindowFit { length, demands: solved.coefficients, margins, spills }
    });
    let fits: Vec<WindowFit> = fits.collect();
    let is_long_enough = |at: usize| {
        let WindowFit { demands: own, spills, .. } = &fits[at];
        let agrees = |WindowFit { demands: other, margins, .. }: &WindowFit| {
            (0..width - 1).all(|r| (own[r] - other[r]).abs() <= margins[r] + 0.005 * own[r].abs())
        };
        !spills && fits[at + 1..].iter().take(3).all(agrees)
    };
    // What is too small to show at that length is halved by one more doubling.
    match (0..fits.len()).find(|&at| is_long_enough(at)) {
        Some(0) => 1,
        Some(at) => fits[(at + 1).min(fits.len() - 1)].length,
        None => fits.last().map_or(1, |fit| fit.length),
    }
}
