//! What a method is asked, and what it answers.

mod answer;
mod bound;
mod cost;
mod integers;
mod joint;
mod open;
mod reduce;

pub(crate) use answer::{Answer, Weights};
pub(crate) use cost::Cost;
pub(crate) use integers::Integers;
pub use joint::Joint;
pub(crate) use reduce::{Question, Reduced, Reduction};

use crate::Result;
use crate::model::{Node, Service};
use crate::number::{Ratio, tolerance};
use num_traits::Zero;
use std::sync::OnceLock;

/// A closed network with at least one class, and the measures wanted beyond the means.
///
/// Every class has jobs, and a think time or a demand. There may be no nodes at all. A node's service is
/// single, settles at 2 jobs or more, or is infinite. Infinite-server stations are folded into the think
/// times, unless their distribution is wanted. If the joint distribution is wanted, nothing is folded,
/// merged or dropped: the nodes are the model's stations.
pub(crate) struct Problem {
    pub populations: Vec<u64>,
    pub think_times: Vec<Ratio>,
    pub nodes: Vec<Node>,
    /// By node, the load that open classes put on one copy. For a method that does not keep them, the list
    /// is empty, and they are in the speeds.
    pub open_loads: Vec<Ratio>,
    pub wanted: Wanted,
    integers: OnceLock<Result<Integers>>,
}

#[derive(Clone, Default)]
pub(crate) struct Wanted {
    /// The nodes whose marginal distributions are wanted, in ascending order.
    pub marginals: Vec<usize>,
    /// Whether the user asked for them. If not, they only serve the open classes, and may stop where the
    /// node's speed settles.
    pub in_full: bool,
    /// Whether the result will have covariances, if the method finds the `pairs`.
    pub pairs: bool,
    pub joint: bool,
    /// Of a method that can trade them for time.
    pub digits: u32,
}

impl Wanted {
    pub fn tolerance(&self) -> f64 {
        tolerance(self.digits)
    }
}

impl Problem {
    pub fn new(populations: Vec<u64>, think_times: Vec<Ratio>, nodes: Vec<Node>, wanted: Wanted) -> Self {
        Self { populations, think_times, nodes, open_loads: Vec::new(), wanted, integers: OnceLock::new() }
    }

    pub fn jobs(&self) -> u64 {
        self.populations.iter().sum()
    }

    /// The jobs of the classes that have a demand among these.
    pub fn visitors(&self, demands: &[Ratio]) -> u64 {
        let classes = demands.iter().zip(&self.populations);
        classes.filter(|(demand, _)| !demand.is_zero()).map(|(_, jobs)| jobs).sum()
    }

    /// A bound on the relative error of a recursion in doubles that adds one job at a time, and has no negative
    /// term. Each step rounds once for each term of its longest sum, and a few times more.
    pub fn rounding_error(&self) -> f64 {
        let longest_list = self.nodes.iter().filter_map(|node| node.service.settles_at()).max().unwrap_or(0);
        let terms = self.nodes.len() as u64 + self.populations.len() as u64 + longest_list.min(self.jobs());
        f64::EPSILON * (self.jobs() as f64 + 10.0) * (terms as f64 + 8.0)
    }

    /// What it would take to put the `open_loads` into the speeds.
    pub fn seconds_to_close(&self) -> f64 {
        let loaded = self.nodes.iter().zip(&self.open_loads).filter(|(_, load)| !load.is_zero());
        let speeds = loaded.filter_map(|(node, _)| node.service.settles_at());
        speeds.map(|count| 1e-6 * count as f64 * count.min(self.jobs()) as f64).sum()
    }

    pub fn has_only_single_servers(&self) -> bool {
        self.nodes.iter().all(|node| node.service == Service::SINGLE)
    }

    /// The same network in whole numbers, worked out once.
    pub fn integers(&self) -> Result<&Integers> {
        self.integers
            .get_or_init(|| Integers::new(&self.populations, &self.think_times, &self.nodes))
            .as_ref()
            .map_err(Clone::clone)
    }
}
