//! A demand that changes midway, as after a release.

use super::least_squares::Sums;
use super::rows::{Row, sums};
use crate::number::{dot, mean};

/// The times at which a change is sought.
const MOST_CANDIDATES: usize = 200;
/// Two fits must leave at most this part of the misfit of one.
const CLEAR_GAIN: f64 = 0.7;
/// A change matters from this share of a demand, or of the utilization for the background.
const LEAST_CHANGE: f64 = 0.15;
/// At one load, the utilization must change by this share of itself.
const LEAST_JUMP: f64 = 0.04;
/// From this utilization on, the line bends for other reasons.
const NEARLY_FULL: f64 = 0.9;

pub(super) struct Change {
    /// The first interval after it.
    pub at: usize,
    /// Each term that changed, with its coefficient before and after.
    pub terms: Vec<(usize, f64, f64)>,
}

/// Parts the rows where two fits gain the most over one, and compares those.
pub(super) fn find(rows: &[Row], has_background: bool, is_load_test: bool) -> Option<Change> {
    let rows: Vec<Row> = rows.iter().filter(|row| row.busy < NEARLY_FULL * row.present).cloned().collect();
    let width = rows.first()?.terms.len();
    let shortest = (4 * width).max(12).max(rows.len() / 10);
    let whole = sums(&rows, width);
    let terms = whole.fitted_terms(has_background);
    let misfit = |sums: &Sums| sums.misfit(&sums.solve(&terms).coefficients);

    let stride = rows.len().div_ceil(MOST_CANDIDATES);
    let mut before = Sums::new(width);
    let mut best = (CLEAR_GAIN * misfit(&whole) - 1e-9 * whole.yy, 0);
    for (index, row) in rows[..rows.len().checked_sub(shortest)?].iter().enumerate() {
        if index >= shortest && index % stride == 0 {
            let both = misfit(&before) + misfit(&whole.less(&before));
            best = if both < best.0 { (both, index) } else { best };
        }
        before.add_row(&row.terms, row.busy);
    }
    let parts: [&[Row]; 2] = rows.split_at(Some(best.1).filter(|&at| at > 0)?).into();
    // Between the steps of a test, a change cannot be told from a demand that depends on the load.
    let [(low, high), (other_low, other_high)] = parts.map(usual_loads);
    if is_load_test && (high < other_low || other_high < low) {
        return None;
    }
    let [(early, early_margins), (late, late_margins)] = parts.map(|part| {
        let sums = sums(part, width);
        (sums.solve_non_negative(&terms), sums.textbook_margins(&terms, &sums.solve(&terms)))
    });
    // Two lines through the parts of one bent curve differ too, but they meet between those parts.
    let of_part = |part: &[Row], i: usize| mean(part.iter().map(|row| row.terms[i]));
    let between: Vec<f64> = (0..width).map(|i| of_part(parts[0], i).midpoint(of_part(parts[1], i))).collect();
    if (dot(&late, &between) / dot(&early, &between) - 1.0).abs() < LEAST_JUMP {
        return None;
    }
    let has_changed = |&i: &usize| {
        let size = if i + 1 < width { early[i].max(late[i]) } else { whole.with_y(i) / whole.rows as f64 };
        (late[i] - early[i]).abs() > (2.0 * (early_margins[i] + late_margins[i])).max(LEAST_CHANGE * size)
    };
    let terms: Vec<_> = terms.iter().copied().filter(has_changed).map(|i| (i, early[i], late[i])).collect();
    (!terms.is_empty()).then(|| Change { at: rows[best.1].at, terms })
}

/// The range of the total throughput, without its lowest and its highest tenth.
fn usual_loads(rows: &[Row]) -> (f64, f64) {
    let mut loads: Vec<f64> = rows.iter().map(Row::throughput).collect();
    loads.sort_unstable_by(f64::total_cmp);
    (loads[loads.len() / 10], loads[loads.len() - 1 - loads.len() / 10])
}
