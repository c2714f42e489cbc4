//! What a run has found so far: its figures with their margins, and how precise they are.

use super::distribution::{ResponseDistribution, Sampled};
use super::estimator::Estimator;
use super::figures::Figures;
use super::histogram::Histogram;
use super::history::Sample;
use super::percentiles::{Cumulative, Percentile, SHARES};
use super::spread::jackknife;
use super::tally::{Batch, Tally};
use super::unseen;
use crate::Result;
use crate::context::Context;

/// No margin is less than this part of its figure, which allows for the rounding of the clock.
const ROUNDING: f64 = 1e-9;
/// See [`widen_sparse_percentiles`].
const SPARSE_FACTOR: f64 = 1.25;
/// The position of 0.95 in [`SHARES`].
const P95: usize = 2;

pub(crate) struct Outcome {
    pub figures: Figures,
    pub margins: Figures,
    /// By class.
    pub response_times: Vec<Times>,
    pub waits: Vec<Times>,
    pub visits: u64,
    /// Whether the run has forgotten its start.
    pub is_settled: bool,
    pub notes: Vec<String>,
}

/// How the response times or the waits of one class are distributed.
pub(crate) struct Times {
    /// For each of [`SHARES`].
    pub percentiles: [Option<Sampled>; SHARES.len()],
    pub distribution: ResponseDistribution,
    /// The least `precision` that its 95th percentile meets.
    precision: f64,
}

/// A part of an unsettled run that disagrees with the rest. Each margin grows by `factor` times the distance
/// between its figure and this part's.
pub(super) struct Disagreement<'a> {
    pub part: Sample<'a>,
    pub factor: f64,
}

impl Outcome {
    /// The run counts as settled if nothing disagrees with the `sample`.
    pub(super) fn new(
        sample: &Sample<'_>,
        disagreements: &[Disagreement<'_>],
        context: Context<'_>,
    ) -> Result<Self> {
        let plan = sample.plan;
        let tallies = sample.tallies();
        let all = Tally::sum(plan, &tallies);
        let estimator = Estimator::new(plan, &all);
        let figures = estimator.figures(&all);
        let spreads = jackknife(plan, &tallies, &|tally| estimator.figures(tally).into_values());
        let mut margins = figures.clone();
        for (margin, spread) in margins.values_mut().zip(&spreads) {
            *margin = spread.margin() + ROUNDING * spread.value;
        }
        let with_unseen = unseen::added_to(&all, plan, &figures, &estimator.is_measured);
        margins.widen(1.0, figures.clone(), estimator.figures(&with_unseen));
        for Disagreement { part, factor } in disagreements {
            let mut other = part.total();
            // The figures are compared in order, so the distributions must be equally long.
            for (times, own) in other.occupancy.iter_mut().zip(&all.occupancy) {
                times.resize(own.len(), 0.0);
            }
            margins.widen(*factor, figures.clone(), estimator.figures(&other));
        }
        let times = context.map(0..plan.classes.len(), |r| {
            let burst = unseen::burst_of_waits(plan, &figures, r);
            let response_times = Times::new(sample, disagreements, &|batch| &batch.response_times[r], 1.0);
            Ok((response_times, Times::new(sample, disagreements, &|batch| &batch.waits[r], burst)))
        })?;
        let (response_times, waits) = times.into_iter().unzip();
        let is_settled = disagreements.is_empty();
        Ok(Self { figures, margins, response_times, waits, visits: 0, is_settled, notes: Vec::new() })
    }

    /// The largest relative margin of class `r`'s throughput and mean response time. It is infinite if the
    /// class has no times yet.
    pub(super) fn precision_of_means(&self, r: usize) -> f64 {
        let throughput = relative(self.margins.throughput[r], self.figures.throughput[r]);
        throughput.max(relative(self.margins.response_time[r], self.figures.response_time[r]))
    }

    /// The same, and of its 95th percentile.
    pub(super) fn precision(&self, r: usize) -> f64 {
        self.precision_of_means(r).max(self.response_times[r].precision)
    }
}

impl Times {
    /// Long times come about `burst` requests together.
    fn new(
        sample: &Sample<'_>,
        disagreements: &[Disagreement<'_>],
        histogram: &dyn Fn(&Batch) -> &Histogram,
        burst: f64,
    ) -> Self {
        let counts = |sample| Cumulative::new(sample, histogram, unseen::BURSTS * burst);
        let own = counts(sample);
        let mut percentiles = SHARES.map(|share| own.percentile(share));
        widen_sparse_percentiles(&mut percentiles);
        let mut times = Self {
            precision: percentiles[P95].as_ref().map_or(f64::INFINITY, precision_of_p95),
            percentiles: percentiles.map(|percentile| Some(percentile?.time)),
            distribution: own.distribution(),
        };
        for Disagreement { part, factor } in disagreements {
            times.widen(*factor, &counts(part));
        }
        times
    }

    fn widen(&mut self, factor: f64, other: &Cumulative) {
        for (percentile, share) in self.percentiles.iter_mut().zip(SHARES) {
            if let (Some(own), Some(other)) = (percentile, other.percentile(share)) {
                own.margin += factor * (own.value - other.time.value).abs();
            }
        }
        let other = other.distribution();
        let ResponseDistribution { times, shares, margins, .. } = &mut self.distribution;
        for ((&time, share), margin) in times.iter().zip(shares).zip(margins) {
            *margin += other.share_within(time).map_or(0.0, |other| factor * (*share - other.value).abs());
        }
    }
}

/// The 95th percentile may be half as precise as the means. If it falls in a gap between quick and slow requests,
/// its margin never narrows, so it is also enough that the 5% of requests beyond it are known to the precision.
fn precision_of_p95(p95: &Percentile) -> f64 {
    let of_time = relative(p95.time.margin, p95.time.value) / 2.0;
    let of_share_beyond = p95.share_margin / (1.0 - SHARES[P95]);
    of_time.min(of_share_beyond)
}

/// A run that happened to meet few long queues puts its high percentiles too low, and gives them narrow margins
/// too. So where few bursts lie beyond a percentile, its relative margin is made larger than the previous one's.
fn widen_sparse_percentiles(percentiles: &mut [Option<Percentile>]) {
    let mut previous = 0.0;
    for Percentile { time, is_sparse, .. } in percentiles.iter_mut().flatten() {
        if *is_sparse {
            time.margin = time.margin.max(SPARSE_FACTOR * previous * time.value);
        }
        // Most waits can be 0, which says nothing about the others.
        previous = if time.value > 0.0 { relative(time.margin, time.value).min(1.0) } else { 0.0 };
    }
}

fn relative(margin: f64, value: f64) -> f64 {
    match margin / value {
        _ if value == 0.0 && margin < f64::MIN_POSITIVE => 0.0,
        ratio if ratio.is_nan() => f64::INFINITY,
        ratio => ratio,
    }
}
