//! Bounds on the wait at one station, whatever the other stations are.
//!
//! Call the time that a job spends thinking or at delays its *time away*, Z. While it is away, a job with the
//! demand D at a queue adds b = D / Z to the load there. In product form, the jobs at that queue are a [`Chain`]
//! with the load
//!
//! ```text
//! λ(n) = ρ + E[Σ b over the jobs that are away | n jobs are at the queue],
//! ```
//!
//! where ρ is the load of the open classes.
//!
//! **From above.** The load is largest if no other queue holds any job. Of the n jobs present, a share of at least
//! 1 − ρ/λ is closed. Jobs with a large b are the likeliest to be present, so theirs average at least the mean b̄:
//!
//! ```text
//! λ(n) ≤ ρ + Σb − n·b̄·(1 − ρ/λ(n)),  so  λ(n) ≤ (L + √(L² + 4·n·b̄·ρ)) / 2  with  L = ρ + Σb − n·b̄.
//! ```
//!
//! **From below.** Each job that is present takes at most the largest b from the load:
//!
//! ```text
//! λ(n) ≥ max(ρ, λ(0) − n·max b).
//! ```
//!
//! A chain with more load has longer waits. For open classes alone, both bounds are Erlang's formula.
//! The loads here are totals, which the copies or replicas of a station share equally.

use super::bounds::ClassTimes;
use super::chain::{Chain, Side};
use super::items::{Item, Layout};
use crate::model::{Node, Service};
use crate::number::to_f64;

pub(super) struct Queue {
    pub layout: Layout,
    /// By class, over all copies.
    pub demands: Vec<f64>,
    /// ρ.
    pub open_load: f64,
    /// Of the closed jobs that come here and are ever away: their number, Σb and max b.
    closed_jobs: f64,
    closed_load: f64,
    largest_load: f64,
    /// The closed jobs that come here and have no time away. The upper bound counts them as always present.
    never_away: u64,
    pub speeds: Option<Speeds>,
}

/// With n jobs, a station with `speeds` works at between `slowest` × min(n, c) and `top`. There c, the first
/// n at the top speed, stands for its servers.
pub(super) struct Speeds {
    slowest: f64,
    pub top: f64,
    /// The least time that a unit of demand takes: the least n / speed(n).
    pub least_time: f64,
}

impl Queue {
    pub fn new(item: &Item, node: &Node, classes: &[ClassTimes]) -> Self {
        let mut queue = Self {
            layout: item.layout,
            demands: (0..classes.len()).map(|r| to_f64(&node.total_demand(r))).collect(),
            open_load: to_f64(&item.open_load),
            closed_jobs: 0.0,
            closed_load: 0.0,
            largest_load: 0.0,
            never_away: 0,
            speeds: None,
        };
        if let Service::Speeds(speeds) = &node.service {
            let (servers, speeds) = Speeds::new(&speeds.iter().map(to_f64).collect::<Vec<_>>());
            (queue.layout.servers, queue.speeds) = (servers, Some(speeds));
        }
        for (class, &demand) in classes.iter().zip(&queue.demands).filter(|(_, demand)| **demand > 0.0) {
            if class.away() == 0.0 {
                queue.never_away += class.jobs as u64;
            } else if class.jobs > 0.0 {
                queue.closed_jobs += class.jobs;
                queue.closed_load += class.jobs * demand / class.away();
                queue.largest_load = queue.largest_load.max(demand / class.away());
            }
        }
        queue
    }

    /// Of one server, at least.
    pub fn speed(&self) -> f64 {
        self.speeds.as_ref().map_or(1.0, |speeds| speeds.slowest)
    }

    /// The load that would keep it fully busy.
    pub fn capacity(&self, count: u64) -> f64 {
        let each = self.speeds.as_ref().map_or(self.layout.servers_at(count) as f64, |speeds| speeds.top);
        each * self.layout.queues_at(count)
    }

    /// The longest wait for each unit of demand, with this count or a higher one.
    pub fn most_wait(&self, count: u64) -> f64 {
        let scale = self.layout.queues_at(count) * self.speed();
        let mean_load = self.closed_load / self.closed_jobs.max(1.0);
        let load = |jobs: u64| {
            let n = (jobs - self.never_away) as f64;
            let l = self.open_load + self.closed_load - n * mean_load;
            let product = n * mean_load * self.open_load;
            let root = (l * l + 4.0 * product).sqrt();
            // The second form is the same root of the quadratic, without the cancellation.
            let load = if l >= 0.0 { l.midpoint(root) } else { 2.0 * product / (root - l) };
            // With m jobs always present, n others have (n + m)! / n! orders, which multiplies λ by this ratio.
            load * (jobs + 1) as f64 / (n + 1.0) / scale
        };
        Chain::new(self.layout.servers_at(count), self.never_away, load, self.open_load / scale, Side::Above)
            .wait
    }

    /// With exactly this count, the wait and the utilization are at least this chain's, if λ(0) ≥ `empty_load`.
    pub fn least_busy(&self, empty_load: f64, count: u64) -> Chain {
        if self.speeds.is_some() {
            return Chain { wait: 0.0, utilization: 0.0 };
        }
        let queues = self.layout.queues_at(count);
        let load = |jobs: u64| (empty_load - self.largest_load * jobs as f64).max(self.open_load) / queues;
        Chain::new(self.layout.servers_at(count), 0, load, self.open_load / queues, Side::Below)
    }
}

impl Speeds {
    /// With c.
    fn new(speeds: &[f64]) -> (u64, Self) {
        let top = speeds.iter().copied().fold(0.0, f64::max);
        let servers = 1 + speeds.iter().take_while(|&&speed| speed < top).count() as u64;
        let mut found = Self { slowest: f64::INFINITY, top, least_time: f64::INFINITY };
        for (speed, jobs) in speeds.iter().zip(1u64..) {
            found.slowest = found.slowest.min(speed / jobs.min(servers) as f64);
            found.least_time = found.least_time.min(jobs as f64 / speed);
        }
        (servers, found)
    }
}
