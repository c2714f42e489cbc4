//! What a method answers.

use super::joint::Joint;
use crate::number::Value;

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
    /// By wanted node, of the jobs at one copy, from a method that finds no marginals.
    pub variances: Vec<f64>,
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
            variances: Vec::new(),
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
