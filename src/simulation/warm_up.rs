//! How much of the run is still marked by its start.
//!
//! The replications are independent, so their spread tells what is noise. A figure has forgotten the start if
//!
//! - it does not *drift*, that is, differ between earlier batches and the second half by more than noise;
//! - the replications that started crowded do not differ from those that started empty;
//! - and a replication that was high early is not still high late.
//!
//! The warm-up is the least part of the run, from an eighth to a half, after which that holds for all that is watched.

use super::estimator::Estimator;
use super::history::{History, KEPT, SECOND_HALF};
use super::plan::Plan;
use super::spread::{Spread, jackknife};
use super::tally::Tally;
use std::ops::Range;

/// A relative change below this is rounding.
const NEGLIGIBLE: f64 = 1e-7;

pub(super) enum WarmUp {
    /// The batches count from this one on.
    EndsAt(usize),
    /// Even the second half is marked by the start.
    Unsettled(Unsettled),
}

pub(super) enum Unsettled {
    /// Too short to be judged.
    Early,
    Drifts(Watched),
    /// The replications stay apart. This tells of each whether it is above their mean.
    Split(Watched, Vec<bool>),
}

#[derive(Clone, Copy)]
pub(super) enum Watched {
    /// The jobs at a station or in a pool; see [`Plan::rows`].
    Row(usize),
    /// Its throughput or response time.
    Class(usize),
}

pub(super) fn find(history: &History<'_>) -> WarmUp {
    let plan = history.plan;
    let estimator = Estimator::new(plan, &history.sample(SECOND_HALF..KEPT).total());
    let watched_in = |batches: Range<usize>| {
        jackknife(plan, &history.sample(batches).tallies(), &|tally| watched_values(plan, &estimator, tally))
    };
    let name = |index: usize| match index.checked_sub(plan.rows()) {
        None => Watched::Row(index),
        Some(index) => Watched::Class(index % plan.classes.len()),
    };
    let late = watched_in(SECOND_HALF..KEPT);
    // In standard errors. It grows with the number of figures, so that false alarms stay rare.
    let threshold = (9.0 + 2.0 * (late.len() as f64).ln()).sqrt();
    let mut unsettled = Unsettled::Early;
    for first in 1..=SECOND_HALF {
        // The last batch to be dropped must be sound already, since a small drift goes unnoticed.
        let dropped = watched_in(first - 1..first);
        let early = watched_in(first - 1..SECOND_HALF);
        let is_split = |&i: &usize| {
            depends_on_start(&late[i], threshold) || is_correlated(&early[i], &late[i], threshold)
        };
        let is_drifting = |&i: &usize| {
            drifts(&dropped[i], &late[i], threshold)
                || drifts(&early[i], &late[i], threshold)
                || depends_on_start(&dropped[i], threshold)
        };
        unsettled = if let Some(i) = (0..late.len()).find(is_split) {
            Unsettled::Split(name(i), late[i].deviations.iter().map(|&deviation| deviation > 0.0).collect())
        } else if let Some(i) = (0..late.len()).find(is_drifting) {
            Unsettled::Drifts(name(i))
        } else {
            return WarmUp::EndsAt(first);
        };
    }
    WarmUp::Unsettled(unsettled)
}

/// The jobs at each station and each pool, then the classes' response times, then their throughputs.
fn watched_values(plan: &Plan, estimator: &Estimator<'_>, tally: &Tally) -> Vec<f64> {
    let figures = estimator.figures(tally);
    let at_stations = figures.queue_length.iter().map(|row| row.iter().sum());
    let at_pools = (0..plan.pools.len()).map(|p| figures.jobs_at_pool(plan, p));
    let jobs: Vec<f64> = at_stations.chain(at_pools).collect();
    [jobs, figures.response_time, figures.throughput].concat()
}

fn drifts(early: &Spread, late: &Spread, threshold: f64) -> bool {
    is_beyond_noise(&late.minus(early), threshold, late.value)
}

fn depends_on_start(figure: &Spread, threshold: f64) -> bool {
    is_beyond_noise(&figure.odd_minus_even(), threshold, figure.value)
}

fn is_beyond_noise(difference: &Spread, threshold: f64, scale: f64) -> bool {
    // Student's t has longer tails than the normal distribution.
    let threshold = threshold * (1.0 + (threshold * threshold + 1.0) / (4.0 * (difference.count() - 1.0)));
    difference.value.abs() > threshold * difference.standard_error() + NEGLIGIBLE * scale
}

/// By Fisher's transformation of the correlation.
fn is_correlated(early: &Spread, late: &Spread, threshold: f64) -> bool {
    let varies = late.standard_error() > NEGLIGIBLE * late.value;
    varies && early.correlation(late) > (threshold / (late.count() - 3.0).sqrt()).tanh()
}
