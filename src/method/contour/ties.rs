//! Busy stations that are tied, cut into parts that have no tie.
//!
//! Two tied stations share a long queue in any proportion, so both windows start at 0. Few jobs are then Poisson, and
//! the terms on a line fall off only as 1 / angle². But each half of the first window leaves the second one narrow,
//! and then one of the two starts far from 0. The points of a line fall from about N to √N.

use super::GREATEST_DEPTH;
use super::integrand::{Factor, Tail, Tilt};
use super::parts::Part;
use super::profile::place_windows;
use super::window::Window;
use crate::Result;
use crate::number::dot;

/// A window is worth cutting if it spans so many jobs more than are Poisson.
const LONG: f64 = 100.0;
/// A shorter mean queue has no such window.
const LONG_QUEUE: f64 = 5.0;

/// Parts that add up to this one.
pub(super) fn untied(mut part: Part, n: &[f64]) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    while let Some((k, [lower, upper])) = cut_of(&part, n) {
        parts.push(part.with_window(k, upper, n)?);
        part = part.with_window(k, lower, n)?;
    }
    parts.push(part);
    Ok(parts)
}

/// A tied factor, and its window in two. With m tied factors, one of them has more than 1/m of the whole.
fn cut_of(part: &Part, n: &[f64]) -> Option<(usize, [Window; 2])> {
    let Part { integrand, saddle, .. } = part;
    let has_long_queue = |factor: &&Factor| {
        matches!(factor.tail, Tail::Pole) && LONG_QUEUE * factor.slack(&saddle.tilt.x) < 1.0
    };
    if !saddle.settled || integrand.factors.iter().filter(has_long_queue).count() < 2 {
        return None;
    }
    let mut windowed = integrand.clone();
    let Tilt { x, .. } = place_windows(&mut windowed, n, saddle.tilt.clone(), GREATEST_DEPTH + part.valleys);
    let mut poisson = dot(&windowed.think_times, &x);
    let mut new_windows = Vec::new();
    for (k, factor) in windowed.factors.iter().enumerate() {
        let Tail::Window(window) = &factor.tail else { continue };
        let load = dot(&factor.demands, &x);
        poisson += window.from * load;
        if matches!(integrand.factors[k].tail, Tail::Pole) {
            new_windows.push((k, window, window.length * load));
        }
    }
    new_windows.retain(|&(.., jobs)| jobs > poisson + LONG);
    let [(k, window, _), _, ..] = new_windows[..] else { return None };
    let cut = window.from + window.length / new_windows.len() as f64;
    let copies = integrand.factors[k].copies;
    Some((k, [Window::new(window.from, cut, copies), Window::new(cut, window.from + window.length, copies)]))
}
