//! A problem as the moment methods see it: single-server queues and think times, in whole numbers.

use crate::model::Service;
use crate::number::Value;
use crate::problem::{Answer, Problem, Weights};
use crate::{Error, Result};
use num_bigint::BigInt;
use num_traits::Zero;

pub(crate) struct ScaledNetwork {
    pub populations: Vec<u64>,
    /// With the infinite-server nodes.
    pub think_times: Vec<BigInt>,
    /// By class, whether its constants are kept times `N_r!`, which makes them integers.
    pub delayed: Vec<bool>,
    pub queues: Vec<Queue>,
}

pub(crate) struct Queue {
    /// Its index in the problem.
    node: usize,
    pub demands: Vec<BigInt>,
    pub copies: u64,
}

impl ScaledNetwork {
    pub fn new(problem: &Problem) -> Result<Self> {
        Self::without(problem, None)
    }

    /// The network without one copy of the `tagged` node.
    pub fn without(problem: &Problem, tagged: Option<usize>) -> Result<Self> {
        if problem.nodes.iter().any(|node| ![Service::SINGLE, Service::Infinite].contains(&node.service)) {
            return Err(Error::refused("it treats only single servers and delays"));
        }
        let integers = problem.integers()?;
        let mut think_times = integers.think_times.clone();
        let mut queues = Vec::new();
        let mut delayed: Vec<bool> = think_times.iter().map(|time| !time.is_zero()).collect();
        for (k, (node, demands)) in problem.nodes.iter().zip(&integers.demands).enumerate() {
            let copies = node.copies - u64::from(tagged == Some(k));
            if node.service == Service::Infinite {
                for (r, demand) in demands.iter().enumerate() {
                    think_times[r] += demand * copies;
                    delayed[r] |= !demand.is_zero();
                }
            } else if copies > 0 {
                queues.push(Queue { node: k, demands: demands.clone(), copies });
            }
        }
        Ok(Self { populations: problem.populations.clone(), think_times, delayed, queues })
    }

    pub fn classes(&self) -> usize {
        self.populations.len()
    }

    /// The answer from the constants that a recursion ends with. They come in rows of G(·) and each
    /// G(+k, ·): first for N, then for one job less of each class in `order`.
    pub fn answer(
        &self,
        problem: &Problem,
        order: &[usize],
        constants: &[BigInt],
        marginals: Vec<Vec<BigInt>>,
    ) -> Result<Answer> {
        let integers = problem.integers()?;
        let mut fewer = vec![constants; order.len()];
        for (&r, row) in order.iter().zip(constants.chunks(self.queues.len() + 1).skip(1)) {
            fewer[r] = row;
        }
        let queue_length = |(node, demands): (usize, &Vec<BigInt>)| {
            // An arrival at a delay sees no queue, so its constant is that of the plain network.
            let added = self.queues.binary_search_by_key(&node, |queue| queue.node).map_or(0, |k| k + 1);
            demands.iter().zip(&fewer).map(|(demand, row)| demand * &row[added]).collect()
        };
        let weights = Weights {
            total: constants[0].clone(),
            throughput: fewer.iter().map(|row| row[0].clone()).collect(),
            queue_length: integers.demands.iter().enumerate().map(queue_length).collect(),
            marginals,
            pairs: Vec::new(),
        };
        let mut answer = integers.answer(weights.map(Value::from), integers.multiplier());
        if !order.is_sorted() {
            let note =
                "The system was singular with the classes in their own order, so they were added in another.";
            answer.notes.push(note.into());
        }
        Ok(answer)
    }
}
