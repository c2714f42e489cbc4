//! The time that each value of a series covers, and its means over other intervals.

use super::role::Holds;
use super::{Role, Series, Used};

/// A value covers the time since the one before, unless that is this many usual steps ago.
const LONGEST_GAP: f64 = 2.5;

/// A value, and the time that it covers.
pub(super) struct Span {
    start: f64,
    pub end: f64,
    pub value: f64,
    /// The rows or the requests behind it.
    pub count: f64,
    pub line: usize,
}

impl Series {
    pub(super) fn spans(&self, role: Role) -> impl Iterator<Item = Span> {
        let Series { points, step, spacing, is_counted, .. } = self;
        let spacing = if *spacing > 0.0 { *spacing } else { 1.0 };
        (0..points.len()).filter_map(move |at| {
            let (point, before) = (points[at], at.checked_sub(1).map(|before| points[before]));
            let lasts = role.is_cumulative() || role == Role::Users;
            let follows = before
                .filter(|before| !is_counted && (lasts || point.time - before.time <= LONGEST_GAP * spacing));
            let start = follows.map_or(point.time - spacing, |before| before.time);
            let value = match role {
                Role::Count => point.value() / if *is_counted { spacing } else { *step },
                // A counter that falls was reset, and how far it got before that is not known.
                role if role.is_cumulative() => {
                    Some(point.value() - before?.value()).filter(|&growth| growth >= 0.0)?
                        / (point.time - start)
                }
                _ => point.value(),
            };
            Some(Span { start, end: point.time, value, count: point.count, line: point.line })
        })
    }
}

impl Used<'_> {
    pub(super) fn spans(&self) -> impl Iterator<Item = Span> {
        self.series.spans(self.role).map(|span| Span {
            start: span.start + self.shift,
            end: span.end + self.shift,
            ..span
        })
    }

    pub(super) fn range(&self) -> Option<(f64, f64)> {
        let (first, last) = self.file.range()?;
        Some((first - self.series.spacing + self.shift, last + self.shift))
    }
}

/// The means over `count` intervals, or NaN for those of which less than the share `least` is covered.
pub(super) fn resample(used: &Used<'_>, start: f64, step: f64, count: usize, least: f64) -> Vec<f64> {
    let is_by_request = used.role.holds() == Holds::ResponseTime;
    let overlap = |at: usize, from: f64, to: f64| {
        (to.min(start + (at + 1) as f64 * step) - from.max(start + at as f64 * step)).max(0.0)
    };
    let mut totals = vec![(0.0, 0.0); count];
    for span in used.spans() {
        let [first, latest] = [span.start, span.end].map(|time| ((time - start) / step) as usize);
        for (at, (sum, weights)) in totals.iter_mut().enumerate().take(latest.saturating_add(1)).skip(first) {
            let weight = overlap(at, span.start, span.end) * if is_by_request { span.count } else { 1.0 };
            *sum += weight * span.value;
            *weights += weight;
        }
    }
    let (from, to) = used.range().unwrap_or_default();
    let mean = |(at, (sum, weights)): (usize, (f64, f64))| {
        let covered = if used.series.is_counted && !is_by_request { overlap(at, from, to) } else { weights };
        if covered > if is_by_request { 0.0 } else { least * step } { sum / covered } else { f64::NAN }
    };
    totals.into_iter().enumerate().map(mean).collect()
}
