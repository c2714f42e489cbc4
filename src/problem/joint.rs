//! The joint distribution, kept as one double for each state.

use crate::number::Simplex;
use serde::{Serialize, Serializer};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;
use std::sync::Arc;

/// The joint distribution of the jobs at all stations.
///
/// A *state* has one count for each station, over all its copies; the other jobs are thinking. States of
/// probability 0 are left out. It serializes as a list of `{ jobs, probability }`, one state at a time,
/// and clones share their memory.
///
/// ```
/// let model = exaq::Model::from_json(
///     r#"{ "classes": [{ "name": "users", "population": 2 }],
///          "stations": [{ "name": "cpu", "demands": [1] }, { "name": "disk", "demands": [2] }] }"#,
/// )?;
/// let mut options = exaq::Options::default();
/// options.joint = true;
/// let joint = exaq::solve(&model, &options)?.joint.unwrap();
/// let (jobs, probability) = &joint.likeliest(1)[0];
/// assert_eq!((joint.len(), &jobs[..]), (3, &[0, 2][..]));
/// assert!((probability - 4.0 / 7.0).abs() < 1e-15);
/// # Ok::<(), exaq::Error>(())
/// ```
#[derive(Clone)]
pub struct Joint {
    simplex: Simplex,
    stations: usize,
    jobs: usize,
    /// By rank. They sum to `TOTAL`.
    weights: Arc<Vec<f64>>,
}

fn probability(weight: f64) -> f64 {
    weight / Joint::TOTAL
}

impl Joint {
    /// What the weights sum to: 2^1000, since probabilities would leave the upper half of the range unused.
    pub(crate) const TOTAL: f64 = f64::from_bits((1023 + 1000) << 52);

    pub(crate) fn new(simplex: Simplex, stations: usize, jobs: usize, weights: Vec<f64>) -> Self {
        Self { simplex, stations, jobs, weights: Arc::new(weights) }
    }

    /// The distribution of a network without jobs.
    pub(crate) fn without_jobs(stations: usize) -> Self {
        Self::new(Simplex::new(stations.max(2), 0), stations, 0, vec![Self::TOTAL])
    }

    /// The number of states.
    #[must_use]
    #[allow(clippy::len_without_is_empty, reason = "a distribution has a state")]
    pub fn len(&self) -> usize {
        self.weights.iter().filter(|&&weight| probability(weight) > 0.0).count()
    }

    /// The states with their probabilities, in ascending lexicographic order.
    pub fn states(&self) -> impl Iterator<Item = (Vec<u64>, f64)> {
        let possible = (0..self.weights.len()).rev().filter(|&rank| probability(self.weights[rank]) > 0.0);
        possible.map(|rank| self.state(rank))
    }

    /// Up to `count` states, the likeliest first.
    #[must_use]
    pub fn likeliest(&self, count: usize) -> Vec<(Vec<u64>, f64)> {
        // The bits of positive doubles sort as they do.
        let mut best = BinaryHeap::new();
        let mut least = 0.0;
        for (rank, &weight) in self.weights.iter().enumerate().rev() {
            if weight > least && probability(weight) > 0.0 {
                best.push(Reverse((weight.to_bits(), rank)));
                if best.len() > count {
                    least = best.pop().map_or(least, |Reverse((bits, _))| f64::from_bits(bits));
                }
            }
        }
        best.into_sorted_vec().into_iter().map(|Reverse((_, rank))| self.state(rank)).collect()
    }

    /// The probabilities of i jobs at station `first` and j at `second`, as `[i][j]`. There are none if a
    /// station does not exist, or beyond 10,000 jobs, where the table would pass 800 MB.
    #[must_use]
    pub fn of_two(&self, first: usize, second: usize) -> Option<Vec<Vec<f64>>> {
        (first.max(second) < self.stations && self.jobs <= 10_000).then(|| {
            let mut table = vec![vec![0.0; self.jobs + 1]; self.jobs + 1];
            self.for_each(&mut |jobs, probability| table[jobs[first]][jobs[second]] += probability);
            table
        })
    }

    /// Visits the states without allocating for each, those of probability 0 too.
    pub(crate) fn for_each(&self, visit: &mut impl FnMut(&[usize], f64)) {
        let parts = self.simplex.parts();
        let mut row = self.simplex.row(self.jobs, 0);
        let mut jobs = vec![0; parts];
        while row.start < self.weights.len() {
            jobs.iter_mut().zip(row.fixed()).for_each(|(jobs, held)| *jobs = held);
            for (last, &weight) in self.weights[row.start..][..=row.shared()].iter().enumerate() {
                jobs[parts - 2] = row.shared() - last;
                jobs[parts - 1] = last;
                visit(&jobs[..self.stations], probability(weight));
            }
            row.advance();
        }
    }

    fn state(&self, rank: usize) -> (Vec<u64>, f64) {
        let row = self.simplex.row(self.jobs, rank);
        let last = rank - row.start;
        let jobs = row.fixed().chain([row.shared() - last, last]).take(self.stations);
        (jobs.map(|jobs| jobs as u64).collect(), probability(self.weights[rank]))
    }
}

impl Serialize for Joint {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct State {
            jobs: Vec<u64>,
            probability: f64,
        }
        serializer.collect_seq(self.states().map(|(jobs, probability)| State { jobs, probability }))
    }
}

impl fmt::Debug for Joint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Joint")
            .field("stations", &self.stations)
            .field("jobs", &self.jobs)
            .finish_non_exhaustive()
    }
}
