//! What a run has found so far: its figures with their margins, and how precise they are.

use super::distribution::{ResponseDistribution, Sampled};
use super::figures::{Estimator, Figures};
use super::history::{History, KEPT, SECOND_HALF};
use super::percentiles::{Cumulative, Percentile, SHARES};
use super::spread::{Spread, jackknife};
use super::tally::Tally;
use crate::Result;
use crate::context::Context;

/// No margin is less than this part of its figure, which allows for the rounding of the clock.
const ROUNDING: f64 = 1e-9;
/// A figure that drifts evenly from the start is, in the second half, under this many times as far from
/// there as from its mean over the earlier batches.
const DRIFT_FACTOR: f64 = 2.0;
const THIN_TAIL_FACTOR: f64 = 1.25;
/// The position of 0.95 in [`SHARES`].
const P95: usize = 2;

pub(crate) struct Outcome {
    pub figures: Figures,
    pub margins: Figures,
    /// By class.
    pub tails: Vec<Tail>,
    pub visits: u64,
    /// Whether the run has forgotten its start.
    pub is_settled: bool,
    pub notes: Vec<String>,
}

/// The response times of one class.
pub(crate) struct Tail {
    /// For each of [`SHARES`].
    pub percentiles: [Option<Sampled>; SHARES.len()],
    pub distribution: ResponseDistribution,
    /// The least `precision` that its 95th percentile meets.
    precision: f64,
}

impl Outcome {
    /// From the batch `first` on. Unless the run `is_settled`, the margins take in how much it still moves.
    pub(super) fn new(
        history: &History<'_>,
        first: usize,
        is_settled: bool,
        context: Context<'_>,
    ) -> Result<Self> {
        let plan = history.plan;
        let tallies = history.tallies(first..KEPT);
        let all = Tally::sum(plan, &tallies);
        let estimator = Estimator::new(plan, &all);
        let figures = estimator.figures(&all);
        let spreads = jackknife(plan, &tallies, &|tally| estimator.figures(tally).into_values());
        let mut margins = figures.clone();
        for (margin, spread) in margins.values_mut().zip(&spreads) {
            *margin = Spread::margin(spread) + ROUNDING * spread.value;
        }
        margins.widen(1.0, figures.clone(), estimator.figures(&estimator.with_unseen(&all)));
        if !is_settled {
            let mut early = history.total(0..SECOND_HALF);
            for (times, later) in early.occupancy.iter_mut().zip(&all.occupancy) {
                times.resize(later.len(), 0.0);
            }
            margins.widen(DRIFT_FACTOR, figures.clone(), estimator.figures(&early));
        }
        let tails = context.map(0..plan.classes.len(), |r| Ok(Tail::new(history, first, is_settled, r)))?;
        Ok(Self { figures, margins, tails, visits: 0, is_settled, notes: Vec::new() })
    }

    /// The largest relative margin of class `r`'s throughput and mean response time. It is infinite if the
    /// class has no times yet.
    pub(super) fn precision_of_means(&self, r: usize) -> f64 {
        let throughput = relative(self.margins.throughput[r], self.figures.throughput[r]);
        throughput.max(relative(self.margins.response_time[r], self.figures.response_time[r]))
    }

    /// The same, with half that of the 95th percentile.
    pub(super) fn precision(&self, r: usize) -> f64 {
        self.precision_of_means(r).max(self.tails[r].precision)
    }
}

impl Tail {
    fn new(history: &History<'_>, first: usize, is_settled: bool, class: usize) -> Self {
        let counts = Cumulative::new(history, &(first..KEPT), class);
        let mut percentiles = SHARES.map(|share| counts.percentile(share));
        widen_thin_tails(&mut percentiles);
        let precision = percentiles[P95].as_ref().map_or(f64::INFINITY, |p95| {
            (relative(p95.time.margin, p95.time.value) / 2.0).min(20.0 * p95.share_margin)
        });
        let percentiles = percentiles.map(|percentile| Some(percentile?.time));
        let mut tail = Self { percentiles, distribution: counts.distribution(), precision };
        if !is_settled {
            tail.widen(&Cumulative::new(history, &(0..SECOND_HALF), class));
        }
        tail
    }

    fn widen(&mut self, early: &Cumulative) {
        for (percentile, share) in self.percentiles.iter_mut().zip(SHARES) {
            if let (Some(late), Some(early)) = (percentile, early.percentile(share)) {
                late.margin += DRIFT_FACTOR * (late.value - early.time.value).abs();
            }
        }
        let early = early.distribution();
        let ResponseDistribution { times, shares, margins } = &mut self.distribution;
        for ((&time, share), margin) in times.iter().zip(shares).zip(margins) {
            let drift = early.share_within(time).map_or(0.0, |early| (*share - early.value).abs());
            *margin += DRIFT_FACTOR * drift;
        }
    }
}

/// A run that met too few long excursions shows a tail that is both too short and too sure. So a thin
/// percentile's relative margin is made larger than that of the one before.
fn widen_thin_tails(percentiles: &mut [Option<Percentile>]) {
    let mut before = 0.0;
    for Percentile { time, is_thin, .. } in percentiles.iter_mut().flatten() {
        if *is_thin {
            time.margin = time.margin.max(THIN_TAIL_FACTOR * before * time.value);
        }
        before = relative(time.margin, time.value).min(1.0);
    }
}

fn relative(margin: f64, value: f64) -> f64 {
    match margin / value {
        _ if value == 0.0 && margin < f64::MIN_POSITIVE => 0.0,
        ratio if ratio.is_nan() => f64::INFINITY,
        ratio => ratio,
    }
}
