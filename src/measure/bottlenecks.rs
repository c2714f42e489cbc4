//! Which stations hold the network back.

use super::solution::Solution;
use crate::model::{Network, Service};

/// The busiest of the stations that can queue: all that the error cannot tell apart, and none if all are idle.
pub(super) fn bottlenecks(network: &Network, solution: &Solution) -> Vec<usize> {
    let margins = solution.margins.as_ref().and_then(|margins| margins.utilization.as_ref());
    let margin = |k: usize| margins.map_or(0.0, |margins| margins[k].iter().sum());
    let busy = |k: usize| solution.utilization[k].iter().sum::<f64>();
    let queues = (0..network.nodes.len()).filter(|&k| network.nodes[k].service != Service::Infinite);
    let most = queues.clone().map(|k| busy(k) - margin(k)).fold(0.0, f64::max);
    // Sums of rounded terms can split a tie too.
    let doubt = 1e-12 + 2.0 * solution.relative_error.unwrap_or(0.0);
    queues.filter(|&k| busy(k) > 0.0 && busy(k) + margin(k) > most * (1.0 - doubt)).collect()
}
