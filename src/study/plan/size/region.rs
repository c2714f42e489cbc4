//! Ranges of choices, and what a budget and the bounds leave of them.

use super::bounds::{Bounds, QueueBounds, SLACK};
use crate::study::whatif::search::first_that;

/// Counts beyond this many above a range's least are priced as one, which keeps the bound cheap and valid.
const MOST_INCREMENTS: u64 = 64;
const MOST_ROUNDS: usize = 20;

/// All choices from `least` to `most`, by item.
#[derive(Clone)]
pub(super) struct Region {
    pub least: Vec<u64>,
    pub most: Vec<u64>,
}

/// Rules out choices without solving them.
pub(super) struct Pruner {
    /// By item, of one more.
    pub prices: Vec<f64>,
    /// None without product form.
    pub bounds: Option<Bounds>,
}

/// One more server or replica at a queue, and the wait that it saves for each unit of demand.
struct Increment {
    queue: usize,
    saved: f64,
}

impl Region {
    pub fn of_one(counts: &[u64]) -> Self {
        Self { least: counts.to_vec(), most: counts.to_vec() }
    }
}

impl Pruner {
    pub fn cost(&self, counts: &[u64]) -> f64 {
        self.prices.iter().zip(counts).map(|(price, &count)| price * count as f64).sum()
    }

    /// A part of `region` that holds all its choices that meet the limits within the `budget`, if any can.
    /// Higher least counts tighten the bounds and leave less to spend, so it goes round until nothing changes.
    pub fn narrow(&self, mut region: Region, budget: f64) -> Option<Region> {
        for _ in 0..MOST_ROUNDS {
            let spare = Some(budget - self.cost(&region.least)).filter(|&spare| spare >= 0.0)?;
            for (q, &price) in self.prices.iter().enumerate() {
                region.most[q] = region.most[q].min(region.least[q].saturating_add((spare / price) as u64));
            }
            let Some(bounds) = &self.bounds else { break };
            let lower = LowerBounds { bounds, queues: bounds.at_or_above(&region.least), region: &region };
            let least = lower.fewest()?;
            if least == region.least {
                return lower.can_afford(&self.prices, spare).then_some(region);
            }
            region.least = least;
        }
        (self.cost(&region.least) <= budget).then_some(region)
    }
}

/// The least waits throughout one region. A class's response time is its least time plus Σ demand × wait.
struct LowerBounds<'a> {
    bounds: &'a Bounds,
    queues: Vec<QueueBounds>,
    region: &'a Region,
}

impl LowerBounds<'_> {
    fn wait(&self, q: usize, count: u64) -> f64 {
        self.bounds.queues[q].least_busy(self.queues[q].least_empty_load, count).wait
    }

    fn waits(&self, counts: &[u64]) -> Vec<f64> {
        counts.iter().enumerate().map(|(q, &count)| self.wait(q, count)).collect()
    }

    /// By class, the time left under its limit after these waits.
    fn time_left(&self, waits: &[f64]) -> Vec<f64> {
        let mut left: Vec<f64> =
            self.bounds.classes.iter().map(|class| class.limit * (1.0 + SLACK) - class.least_time).collect();
        for (queue, wait) in self.bounds.queues.iter().zip(waits) {
            for (left, demand) in left.iter_mut().zip(&queue.demands) {
                // A load within rounding of the capacity must not make this infinite.
                *left -= demand * wait.min(1.0 / f64::EPSILON);
            }
        }
        left
    }

    /// The count that each queue needs, even if all others have their most.
    fn fewest(&self) -> Option<Vec<u64>> {
        let waits = self.waits(&self.region.most);
        let left = self.time_left(&waits);
        if left.iter().any(|&time| time < 0.0) {
            return None;
        }
        let fewest_at = |q: usize| {
            let (queue, own) = (&self.bounds.queues[q], &self.queues[q]);
            let visits = left.iter().zip(&queue.demands).filter(|(_, demand)| **demand > 0.0);
            let longest_wait =
                waits[q] + visits.map(|(left, demand)| left / demand).fold(f64::INFINITY, f64::min);
            first_that(self.region.least[q], self.region.most[q], |count| {
                let least = queue.least_busy(own.least_empty_load, count);
                let utilization = least.utilization.max(own.least_load / queue.capacity(count));
                utilization <= self.bounds.utilization + SLACK && least.wait <= longest_wait
            })
        };
        (0..self.queues.len()).map(fewest_at).collect()
    }

    /// Whether `spare` can buy each class the waiting that it must lose. This is a knapsack problem, relaxed to
    /// let the increments come in any order and in fractions, so that the best bargains first are the optimum.
    fn can_afford(&self, prices: &[f64], spare: f64) -> bool {
        let waits = self.waits(&self.region.least);
        let left = self.time_left(&waits);
        if left.iter().all(|&time| time >= 0.0) || waits.iter().any(|wait| wait.is_infinite()) {
            return true;
        }
        let increments = self.increments(&waits);
        let least_price = |r: usize| {
            let offer = |&Increment { queue, saved }: &Increment| {
                let time = saved * self.bounds.queues[queue].demands[r];
                (time > 0.0).then(|| (prices[queue] / time, time))
            };
            let mut offers: Vec<(f64, f64)> = increments.iter().filter_map(offer).collect();
            offers.sort_by(|(a, _), (b, _)| a.total_cmp(b));
            let (mut excess, mut price) = (-left[r], 0.0);
            for (price_of_time, time) in offers {
                price += price_of_time * time.min(excess.max(0.0));
                excess -= time;
            }
            price
        };
        (0..left.len()).all(|r| least_price(r) <= spare * (1.0 + SLACK))
    }

    /// From the `waits` at the least counts.
    fn increments(&self, waits: &[f64]) -> Vec<Increment> {
        let Region { least, most } = self.region;
        let mut increments = Vec::new();
        for (q, &first) in waits.iter().enumerate() {
            let mut before = first;
            let last = most[q].min(least[q] + MOST_INCREMENTS);
            for count in least[q] + 1..=last {
                let wait = self.wait(q, if count == last { most[q] } else { count });
                increments.push(Increment { queue: q, saved: before - wait });
                before = wait;
            }
        }
        increments
    }
}
