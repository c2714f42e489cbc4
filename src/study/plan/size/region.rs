//! Ranges of servers, and what the bounds and a budget leave of them.

use super::bounds::{Bounds, Outlook, Queue, SLACK};

/// Servers beyond this many above a range's least are priced as one, which keeps the bound cheap and valid.
const MOST_STEPS: u64 = 64;
const MOST_ROUNDS: usize = 20;

/// All choices of servers from `least` to `most`, by queue.
#[derive(Clone)]
pub(super) struct Region {
    pub least: Vec<u64>,
    pub most: Vec<u64>,
}

/// Rules out choices without solving them.
pub(super) struct Sieve {
    pub bounds: Bounds,
    /// By queue, of one more server at every copy. It is 0 where none can be bought.
    pub prices: Vec<f64>,
}

/// One more server, and the waiting that it saves.
struct Step {
    queue: usize,
    saved: f64,
}

impl Region {
    pub fn of_one(servers: &[u64]) -> Self {
        Self { least: servers.to_vec(), most: servers.to_vec() }
    }
}

impl Sieve {
    pub fn cost(&self, servers: &[u64]) -> f64 {
        self.prices.iter().zip(servers).map(|(price, &servers)| price * servers as f64).sum()
    }

    /// A part of `region` that holds all its choices that meet the targets within the `budget`, if any can.
    pub fn narrow(&self, mut region: Region, budget: f64) -> Option<Region> {
        for _ in 0..MOST_ROUNDS {
            let spare = Some(budget - self.cost(&region.least)).filter(|&spare| spare >= 0.0)?;
            for (q, &price) in self.prices.iter().enumerate().filter(|(_, price)| **price > 0.0) {
                region.most[q] = region.most[q].min(region.least[q].saturating_add((spare / price) as u64));
            }
            let outlooks = self.bounds.outlooks(&region.least);
            let least = self.fewest(&region, &outlooks)?;
            if least == region.least {
                return self.can_afford(&region, &outlooks, spare).then_some(region);
            }
            region.least = least;
        }
        (self.cost(&region.least) <= budget).then_some(region)
    }

    fn least_waits(&self, outlooks: &[Outlook], servers: &[u64]) -> Vec<f64> {
        let queues = self.bounds.queues.iter().zip(outlooks).zip(servers);
        queues.map(|((queue, outlook), &servers)| queue.least_busy(outlook, servers).wait).collect()
    }

    /// By class, the time left under its limit after these waits.
    fn time_left(&self, waits: &[f64]) -> Vec<f64> {
        let mut left: Vec<f64> =
            self.bounds.classes.iter().map(|class| class.limit * (1.0 + SLACK) - class.least_time).collect();
        for (queue, wait) in self.bounds.queues.iter().zip(waits) {
            for (left, demand) in left.iter_mut().zip(&queue.demands) {
                // A load within rounding of the capacity must not make this infinite.
                *left -= queue.copies * demand * wait.min(1.0 / f64::EPSILON);
            }
        }
        left
    }

    /// The servers that each queue needs, even if all others have their most.
    fn fewest(&self, region: &Region, outlooks: &[Outlook]) -> Option<Vec<u64>> {
        let waits = self.least_waits(outlooks, &region.most);
        let left = self.time_left(&waits);
        if left.iter().any(|&time| time < 0.0) {
            return None;
        }
        let allowed = self.bounds.utilization + SLACK;
        let fewest_at = |(q, queue): (usize, &Queue)| {
            let visits = left.iter().zip(&queue.demands).filter(|(_, demand)| **demand > 0.0);
            let room =
                visits.map(|(left, demand)| left / (queue.copies * demand)).fold(f64::INFINITY, f64::min);
            let may_do = |servers: u64| {
                let capacity = queue.speeds.as_ref().map_or(servers as f64, |speeds| speeds.top);
                let least = queue.least_busy(&outlooks[q], servers);
                let utilization = least.utilization.max(outlooks[q].least_load / capacity);
                utilization <= allowed && least.wait <= waits[q] + room
            };
            first_that(region.least[q], region.most[q], may_do)
        };
        self.bounds.queues.iter().enumerate().map(fewest_at).collect()
    }

    /// Whether `spare` can buy each class the waiting that it must lose, even if servers came in fractions.
    fn can_afford(&self, region: &Region, outlooks: &[Outlook], spare: f64) -> bool {
        let waits = self.least_waits(outlooks, &region.least);
        let left = self.time_left(&waits);
        if left.iter().all(|&time| time >= 0.0) || waits.iter().any(|wait| wait.is_infinite()) {
            return true;
        }
        let steps = self.steps(region, outlooks, &waits);
        (0..left.len()).all(|r| self.least_price(r, -left[r], &steps) <= spare * (1.0 + SLACK))
    }

    fn steps(&self, region: &Region, outlooks: &[Outlook], waits: &[f64]) -> Vec<Step> {
        let mut steps = Vec::new();
        for (q, queue) in self.bounds.queues.iter().enumerate() {
            let mut before = waits[q];
            let last = region.most[q].min(region.least[q] + MOST_STEPS);
            for servers in region.least[q] + 1..=last {
                let wait = queue
                    .least_busy(&outlooks[q], if servers == last { region.most[q] } else { servers })
                    .wait;
                steps.push(Step { queue: q, saved: before - wait });
                before = wait;
            }
        }
        steps
    }

    /// Of taking `excess` off the time of class `r`, with the best bargains first.
    fn least_price(&self, r: usize, mut excess: f64, steps: &[Step]) -> f64 {
        let offer = |step: &Step| {
            let queue = &self.bounds.queues[step.queue];
            let time = step.saved * queue.copies * queue.demands[r];
            (time > 0.0).then(|| (self.prices[step.queue] / time, time))
        };
        let mut offers: Vec<(f64, f64)> = steps.iter().filter_map(offer).collect();
        offers.sort_by(|(rate, _), (other, _)| rate.total_cmp(other));
        let mut price = 0.0;
        for (rate, time) in offers {
            price += rate * time.min(excess.max(0.0));
            excess -= time;
        }
        price
    }
}

/// The first number from `low` to `high` for which something holds that goes on holding from there.
pub(super) fn first_that(mut low: u64, mut high: u64, holds: impl Fn(u64) -> bool) -> Option<u64> {
    if holds(low) {
        return Some(low);
    }
    if !holds(high) {
        return None;
    }
    while high - low > 1 {
        let middle = low.midpoint(high);
        *if holds(middle) { &mut high } else { &mut low } = middle;
    }
    Some(high)
}
