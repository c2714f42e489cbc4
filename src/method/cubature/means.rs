//! From the totals of one frame to the problem's own measures.

use super::covariance::entry;
use super::frame::Frame;
use super::network::add_multiple;
use super::sparse::largest;
use crate::number::{Extended, dot};
use crate::problem::{Answer, Problem, Weights};

/// In the network's units.
#[derive(Clone)]
pub(super) struct Means {
    throughputs: Vec<f64>,
    /// By station: for each class its queue over its demand, and last the mean stretch.
    queues: Vec<Vec<f64>>,
    ln_g: f64,
    /// Of the covariant stations, in a lower triangle.
    covariances: Vec<f64>,
}

impl Means {
    pub fn new(frame: &Frame<'_>, totals: &[f64]) -> Self {
        let classes = frame.cycles.len();
        let (table, covariances) = totals.split_at((frame.axes.len() + 1) * (classes + 1));
        let (first, by_axis) = table.split_at(classes + 1);
        let mut x = first.to_vec();
        let ln_g = frame.ln_g + std::mem::replace(&mut x[classes], 1.0);
        let at_origin = frame.network.populations.iter().zip(&frame.cycles).map(|(jobs, cycle)| jobs / cycle);
        let scales: Vec<f64> = at_origin.chain([1.0]).collect();
        let in_units =
            |row: &[f64]| row.iter().zip(&scales).map(|(x, scale)| x * scale).collect::<Vec<f64>>();
        let queue = |(k, &stretch): (usize, &f64)| {
            let mut row = vec![0.0; classes + 1];
            add_multiple(&mut row, stretch, &x);
            let axes = frame.directions.iter().zip(by_axis.chunks_exact(classes + 1));
            for (direction, along) in axes.filter(|(direction, _)| direction.moves[k] != 0.0) {
                add_multiple(&mut row, direction.moves[k], along);
            }
            in_units(&row)
        };
        let queues = frame.stretches.iter().enumerate().map(queue).collect();
        Self { throughputs: in_units(&x[..classes]), queues, ln_g, covariances: covariances.to_vec() }
    }

    /// The largest relative difference of a throughput or queue. It is infinite if one of them is not positive.
    pub fn distance(&self, other: &Self, covariance_scales: &[f64], is_closed: bool) -> f64 {
        let own = self.throughputs.iter().chain(self.queues.iter().flatten());
        let theirs = other.throughputs.iter().chain(other.queues.iter().flatten());
        let of_means = own.zip(theirs).map(|(a, b)| (a - b) / a.min(*b).max(0.0));
        let of_covariances = self.covariances.iter().zip(&other.covariances).zip(covariance_scales);
        let of_ln_g = is_closed
            .then(|| (self.ln_g - other.ln_g).abs() - 1e-14 * self.ln_g.abs())
            .map(|gap| gap.max(0.0));
        largest(of_means.chain(of_covariances.map(|((a, b), scale)| (a - b) * scale)).chain(of_ln_g))
    }

    pub fn answer(&self, problem: &Problem, frame: &Frame<'_>) -> Answer {
        let network = frame.network;
        let classes = self.throughputs.len();
        let nodes = 0..problem.nodes.len();
        let at_one_copy = |k: usize| {
            let queues = network.times.demands[k].iter().zip(&self.queues[k]);
            queues.map(|(demand, queue)| demand * queue / network.copies[k]).collect::<Vec<f64>>()
        };
        let queue_length: Vec<Vec<f64>> = nodes.clone().map(at_one_copy).collect();
        let open_stretch = |k: usize| {
            let top_speed = Extended::from(&problem.nodes[k].service.capacity());
            (Extended::from(self.queues[k][classes] / network.copies[k]) / top_speed).to_f64()
        };

        // The covariant stations are one copy of each wanted node, and then the rest of those that have more.
        let wanted = &problem.wanted.marginals;
        let mean = |i: usize| queue_length[wanted[i]].iter().sum::<f64>();
        let pair = |i: usize, j: usize| {
            if i != j {
                return self.covariances[entry(i, j)] + mean(i) * mean(j);
            }
            let rest = network.covariant[wanted.len()..].binary_search(&wanted[i]);
            rest.map_or(0.0, |at| {
                self.covariances[entry(i, wanted.len() + at)] / network.copies[wanted[i]] + mean(i).powi(2)
            })
        };
        let places = 0..if problem.wanted.pairs { wanted.len() } else { 0 };
        let pairs = places.clone().map(|i| places.clone().map(|j| pair(i, j)).collect()).collect();

        let ln_units: Vec<f64> = network.times.units.iter().map(|unit| unit.ln()).collect();
        let throughput = network.times.unscaled(&self.throughputs);
        Answer {
            ln_g: Some(self.ln_g + dot(&network.populations, &ln_units)),
            open_stretches: nodes.map(open_stretch).collect(),
            variances: (0..wanted.len()).map(|i| self.covariances[entry(i, i)].max(0.0)).collect(),
            ..Answer::floating(Weights { total: 1.0, throughput, queue_length, marginals: Vec::new(), pairs })
        }
    }
}
