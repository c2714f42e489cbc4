//! What a method is asked, and what it answers.

mod bound;
mod cost;
mod integers;
mod joint;
mod open;
mod reduce;

pub(crate) use cost::Cost;
pub(crate) use integers::Integers;
pub use joint::Joint;
pub(crate) use reduce::{Question, Reduced, Reduction};

use crate::Result;
use crate::model::{Node, Service};
use crate::number::{Ratio, Value, tolerance};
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
    /// By node, the load that open classes put on one copy. Only `contour` takes them; for the other methods
    /// the list is empty, and they are in the speeds.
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
        self.integers.get_or_init(|| Integers::new(self)).as_ref().map_err(Clone::clone)
    }
}

/// Measures, each multiplied by `total`. For an exact method `total` is G, and the others are
/// normalizing constants too; a method that works with probabilities sets it to 1.
#[derive(Clone, Debug, Default)]
pub(crate) struct Weights<T> {
    pub total: T,
    /// By class: `G(N − 1_r)`.
    pub throughput: Vec<T>,
    /// By node and class, at **one** copy: for a single server, `D_kr G(+k, N − 1_r)`.
    pub queue_length: Vec<Vec<T>>,
    /// For each wanted node, the weights of 0, 1, … jobs at one copy. Zeros at the end may be left out.
    pub marginals: Vec<Vec<T>>,
    /// For two wanted nodes, the mean product of the jobs at one copy of the first and at one **other**
    /// copy of the second; 0 where there is no other. Empty if the method does not find them.
    pub pairs: Vec<Vec<T>>,
}

impl<T> Weights<T> {
    /// Visits the entries in a fixed order.
    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Weights<U> {
        let total = convert(self.total);
        let throughput = self.throughput.into_iter().map(&mut convert).collect();
        let [queue_length, marginals, pairs] = [self.queue_length, self.marginals, self.pairs]
            .map(|table| table.into_iter().map(|row| row.into_iter().map(&mut convert).collect()).collect());
        Weights { total, throughput, queue_length, marginals, pairs }
    }
}

/// A method's result, in the problem's own units of time.
pub(crate) struct Answer {
    pub weights: Weights<Value>,
    /// The normalizing constant, if exact.
    pub g: Option<Value>,
    pub ln_g: Option<f64>,
    pub joint: Option<Joint>,
    /// By node, an open job's residence time over its demand, where the problem has `open_loads`.
    pub open_stretches: Vec<f64>,
    /// Of any throughput or queue, if the method has estimated it.
    pub relative_error: Option<f64>,
    /// The number of primes or moduli used.
    pub primes: Option<u64>,
    /// The length of the integers that they provided for.
    pub bits: Option<u64>,
    /// The size of the state or linear system, if it differs from the cost's.
    pub order: Option<u64>,
    pub notes: Vec<String>,
}

impl Answer {
    pub fn new(weights: Weights<Value>) -> Self {
        Self {
            weights,
            g: None,
            ln_g: None,
            joint: None,
            open_stretches: Vec::new(),
            relative_error: None,
            primes: None,
            bits: None,
            order: None,
            notes: Vec::new(),
        }
    }

    pub fn floating(weights: Weights<f64>) -> Self {
        Self::new(weights.map(Value::Float))
    }
}
