//! Which stations or pools hold the network back.

use super::solution::Solution;
use crate::Resource;
use crate::model::{Network, Service};

/// A pool is busy for as long as the stations and pools inside it keep its requests. If one of those is at
/// least this many times as busy, it is the cause, and more places would not help.
const NEARLY_AS_BUSY: f64 = 0.9;

impl Solution {
    /// Finds the busiest of the stations and pools that can queue: all that the error cannot tell apart, and
    /// none if all are idle.
    pub(super) fn find_bottlenecks(&mut self, network: &Network) {
        let queues = (0..network.nodes.len()).filter(|&k| network.nodes[k].service != Service::Infinite);
        let pools = (0..self.pools.len()).filter(|&p| self.is_full_by_itself(network, p));
        let candidates: Vec<Resource> =
            queues.map(Resource::Station).chain(pools.map(Resource::Pool)).collect();
        let most =
            candidates.iter().map(|&one| self.busy(one) - self.margin_of_busy(one)).fold(0.0, f64::max);
        // Sums of rounded terms can split a tie too.
        let doubt = 1e-12 + 2.0 * self.relative_error.unwrap_or(0.0);
        for candidate in candidates {
            let busy = self.busy(candidate);
            if busy > 0.0 && busy + self.margin_of_busy(candidate) > most * (1.0 - doubt) {
                match candidate {
                    Resource::Station(k) => self.bottlenecks.push(k),
                    Resource::Pool(p) => self.pool_bottlenecks.push(p),
                }
            }
        }
    }

    /// Whether requests wait for pool `p`, and nothing inside it is to blame.
    fn is_full_by_itself(&self, network: &Network, p: usize) -> bool {
        let is_to_blame = |inner| self.busy(inner) >= NEARLY_AS_BUSY * self.pools[p].utilization;
        let has_line = |pool: usize| self.pools[pool].queue_length > 0.0;
        let has_cause_at = |&k: &usize| {
            let mut inner_pools = network.pools.around[k].iter().rev().take_while(|&&pool| pool != p);
            (network.nodes[k].service != Service::Infinite && is_to_blame(Resource::Station(k)))
                || inner_pools.any(|&pool| has_line(pool) && is_to_blame(Resource::Pool(pool)))
        };
        has_line(p) && !network.pools.stations[p].iter().any(has_cause_at)
    }

    fn busy(&self, resource: Resource) -> f64 {
        match resource {
            Resource::Station(k) => self.utilization[k].iter().sum(),
            Resource::Pool(p) => self.pools[p].utilization,
        }
    }

    fn margin_of_busy(&self, resource: Resource) -> f64 {
        let margin = self.margins.as_ref().and_then(|margins| match resource {
            Resource::Station(k) => Some(margins.utilization.as_ref()?[k].iter().sum()),
            Resource::Pool(p) => Some(margins.pools.as_ref()?[p].utilization),
        });
        margin.unwrap_or(0.0)
    }
}
