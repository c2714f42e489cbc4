//! From the histograms of one class to its percentiles and its distribution.
//!
//! The share of requests below a time is a ratio of counts, with a margin like any other figure. A
//! percentile's interval runs between the times at which the share is that margin lower and higher
//! (Woodruff, 1952).

use super::distribution::{ResponseDistribution, Sampled};
use super::histogram::{Histogram, lower_edge};
use super::history::Sample;
use super::spread::Spread;
use super::tally::Batch;

/// The percentiles that a result gives, as shares.
pub(crate) const SHARES: [f64; 4] = [0.5, 0.9, 0.95, 0.99];
/// A percentile needs this many requests beyond it.
const FEWEST_BEYOND: f64 = 5.0;

/// The requests below each edge of a bin.
pub(super) struct Cumulative {
    /// The bin that begins at edge 0.
    first: usize,
    /// The bin of the times that are next to nothing.
    floor: usize,
    /// By replication and edge.
    each: Vec<Vec<f64>>,
    /// By edge.
    all: Vec<f64>,
    count: f64,
    zeros: f64,
    /// The requests that the run may have missed on either side of any edge.
    unseen: f64,
}

pub(super) struct Percentile {
    pub time: Sampled,
    /// Of the share of requests below it. This narrows even where the time does not, in a gap between
    /// two kinds of request.
    pub share_margin: f64,
    /// The requests beyond it came in so few bursts that the longest seen say little about its upper end.
    pub is_sparse: bool,
}

impl Cumulative {
    pub fn new(sample: &Sample<'_>, histogram: &dyn Fn(&Batch) -> &Histogram, unseen: f64) -> Self {
        let used_by = |index: usize| {
            sample.batches[index].iter().map(|batch| histogram(batch)).filter(|one| !one.counts.is_empty())
        };
        let used = || (0..sample.batches.len()).flat_map(used_by);
        let first = used().map(|one| one.first).min().unwrap_or(0);
        let end = used().map(|one| one.first + one.counts.len()).max().unwrap_or(0);
        let mut all = vec![0.0; end - first + 1];
        let mut each = Vec::new();
        for index in 0..sample.batches.len() {
            let mut below = vec![0.0; all.len()];
            for histogram in used_by(index) {
                for (sum, &count) in below[histogram.first - first + 1..].iter_mut().zip(&histogram.counts) {
                    *sum += f64::from(count);
                }
            }
            for edge in 1..below.len() {
                below[edge] += below[edge - 1];
                all[edge] += below[edge];
            }
            each.push(below);
        }
        let floor = used().next().map_or(0, |one| one.floor);
        let zeros = used().map(|one| f64::from(one.zeros)).sum();
        Self { first, floor, each, count: all[end - first], zeros, all, unseen }
    }

    pub fn percentile(&self, share: f64) -> Option<Percentile> {
        let tail = 1.0 - share;
        if self.count * tail < FEWEST_BEYOND {
            return None;
        }
        let bin = self.bin_at(share);
        let value = self.time_at(share);
        let share_margin = self.margin_at(bin).max(self.margin_at(bin + 1));
        let low = self.time_at((share - share_margin).max(0.0));
        let high = self.time_at(1.0 - (tail - share_margin).max(tail / 20.0));
        let resolution = if share * self.count < self.zeros { 0.0 } else { self.resolution(bin) };
        let margin = (high - value).max(value - low) + resolution;
        Some(Percentile {
            time: Sampled { value, margin },
            share_margin,
            is_sparse: share_margin > tail / 3.0,
        })
    }

    /// Through as few edges as keep it close to all the others. The margins take in that difference.
    pub fn distribution(&self) -> ResponseDistribution {
        let mut curve = ResponseDistribution::default();
        if self.count == 0.0 {
            return curve;
        }
        let last = self.all.partition_point(|&below| below < self.count);
        let mut edge = self.all.partition_point(|&below| below == 0.0) - 1;
        loop {
            curve.times.push(self.time(edge));
            curve.shares.push(self.share(edge));
            curve.margins.push(self.margin_at(edge) + self.tolerance(edge));
            if edge == last {
                return curve;
            }
            edge = self.end_of_piece(edge, last);
        }
    }

    /// The farthest edge that a straight line from `start` can reach, within the tolerance of those between.
    fn end_of_piece(&self, start: usize, last: usize) -> usize {
        let mut slopes = f64::NEG_INFINITY..=f64::INFINITY;
        for edge in start + 1..=last {
            let run = self.time(edge) - self.time(start);
            let rise = self.share(edge) - self.share(start);
            if run > 0.0 && !slopes.contains(&(rise / run)) || run == 0.0 && edge > start + 1 {
                return edge - 1;
            }
            let tolerance = self.tolerance(edge);
            slopes =
                slopes.start().max((rise - tolerance) / run)..=slopes.end().min((rise + tolerance) / run);
        }
        last
    }

    /// Finer in the tails, where a small share matters.
    fn tolerance(&self, edge: usize) -> f64 {
        let share = self.share(edge);
        1e-3 * (share * (1.0 - share)).sqrt()
    }

    fn time(&self, edge: usize) -> f64 {
        if self.first + edge <= self.floor + 1 { 0.0 } else { lower_edge(self.first + edge) }
    }

    fn share(&self, edge: usize) -> f64 {
        self.all[edge] / self.count
    }

    /// The bin in which the requests so far reach `share`. It begins at the edge of the same number.
    fn bin_at(&self, share: f64) -> usize {
        self.all.partition_point(|&below| below <= share * self.count).min(self.all.len() - 1) - 1
    }

    fn time_at(&self, share: f64) -> f64 {
        let bin = self.bin_at(share);
        let part = (share * self.count - self.all[bin]) / self.count_in(bin);
        self.time(bin) + part * (self.time(bin + 1) - self.time(bin))
    }

    fn count_in(&self, bin: usize) -> f64 {
        self.all.get(bin..bin.saturating_add(2)).map_or(0.0, |edges| edges[1] - edges[0])
    }

    /// The error of spreading a bin's times evenly over it: next to none if its neighbours are as full,
    /// and its whole width if it stands out, as with constant service times.
    fn resolution(&self, bin: usize) -> f64 {
        if self.first + bin == self.floor {
            return lower_edge(self.floor + 1);
        }
        let emptier = self.count_in(bin.wrapping_sub(1)).min(self.count_in(bin + 1));
        let unevenness = (1.0 - emptier / self.count_in(bin)).max(0.0);
        unevenness * (lower_edge(self.first + bin + 1) - lower_edge(self.first + bin))
    }

    /// Of the share below an edge. It is no less than for independent requests, and allows for unseen ones.
    fn margin_at(&self, edge: usize) -> f64 {
        let share = self.share(edge);
        let last = self.all.len() - 1;
        let without = |below: &Vec<f64>| (self.all[edge] - below[edge]) / (self.count - below[last]).max(1.0);
        let independent = 1.96 * (share * (1.0 - share) / self.count).sqrt();
        Spread::new(share, self.each.iter().map(without)).margin().max(independent) + self.unseen / self.count
    }
}
