//! How much of the run is still marked by its start.
//!
//! The replications are independent, so their spread tells what is noise. A figure has forgotten the start
//! if it does not *drift*, that is, differ between earlier batches and the second half by more than noise;
//! and if it has *mixed*, so that a replication that was high early is not still high late. The warm-up is
//! the least part of the run, from an eighth to a half, after which no watched figure drifts.

use super::figures::Estimator;
use super::history::{History, KEPT, SECOND_HALF};
use super::spread::{Spread, jackknife};
use super::tally::Tally;
use std::ops::Range;

/// A relative change below this is rounding.
const NEGLIGIBLE: f64 = 1e-7;

pub(super) struct WarmUp {
    /// The first batch that counts.
    pub first: usize,
    /// A figure that has not settled even in the second half.
    pub unsettled: Option<Watched>,
}

#[derive(Clone, Copy)]
pub(super) enum Watched {
    /// The jobs there.
    Station(usize),
    /// Its throughput or response time.
    Class(usize),
}

pub(super) fn find(history: &History<'_>) -> WarmUp {
    let plan = history.plan;
    let estimator = Estimator::new(plan, &history.total(SECOND_HALF..KEPT));
    let watched_in = |window: Range<usize>| {
        jackknife(plan, &history.tallies(window), &|tally| watched_values(&estimator, tally))
    };
    let stations = plan.stations.len();
    let name = |index: usize| match index.checked_sub(stations) {
        None => Watched::Station(index),
        Some(index) => Watched::Class(index % plan.classes.len()),
    };
    let late = watched_in(SECOND_HALF..KEPT);
    // In standard errors. It grows with the number of figures, so that false alarms stay rare.
    let threshold = (9.0 + 2.0 * (late.len() as f64).ln()).sqrt();
    let first_that = |fails: fn(&Spread, &Spread, f64) -> bool, early: &[Spread]| {
        early.iter().zip(&late).position(|(early, late)| fails(early, late, threshold)).map(name)
    };
    let mut unsettled = None;
    for first in 1..=SECOND_HALF {
        // The last batch to be dropped must be sound already, since a small drift goes unnoticed.
        let early = watched_in(first - 1..SECOND_HALF);
        unsettled = first_that(drifts, &watched_in(first - 1..first))
            .or_else(|| first_that(drifts, &early))
            .or_else(|| first_that(remembers, &early));
        if unsettled.is_none() {
            return WarmUp { first, unsettled };
        }
    }
    WarmUp { first: SECOND_HALF, unsettled }
}

/// The jobs at each station, then the classes' response times, then their throughputs.
fn watched_values(estimator: &Estimator<'_>, tally: &Tally) -> Vec<f64> {
    let figures = estimator.figures(tally);
    let jobs = figures.queue_length.iter().map(|row| row.iter().sum());
    jobs.chain(figures.response_time).chain(figures.throughput).collect()
}

fn drifts(early: &Spread, late: &Spread, threshold: f64) -> bool {
    let change = late.minus(early);
    // Student's t has longer tails than the normal distribution.
    let threshold = threshold * (1.0 + (threshold * threshold + 1.0) / (4.0 * (late.count() - 1.0)));
    change.value.abs() > threshold * change.standard_error() + NEGLIGIBLE * late.value
}

/// By Fisher's transformation of the correlation.
fn remembers(early: &Spread, late: &Spread, threshold: f64) -> bool {
    let varies = late.standard_error() > NEGLIGIBLE * late.value;
    varies && early.correlation(late) > (threshold / (late.count() - 3.0).sqrt()).tanh()
}
