//! From the tally back to the problem's own classes and units.

use super::scaled::Scaled;
use super::tally::Tally;
use crate::number::Extended;
use crate::problem::{Answer, Problem, Weights};

pub(super) fn answer(problem: &Problem, scaled: &Scaled, tally: &Tally<'_>) -> Answer {
    let constant = tally.constant.value;
    let classes = scaled.order.len();
    let mut throughput = vec![0.0; classes];
    let mut queue_length = vec![vec![0.0; classes]; problem.nodes.len()];
    let mut ln_g = tally.ln_unit + constant.ln();
    for (here, &r) in scaled.order.iter().enumerate() {
        throughput[r] =
            (Extended::from(tally.throughputs[here].value / constant) / scaled.units[here]).to_f64();
        ln_g += scaled.populations[here] * scaled.units[here].ln();
        for (k, factor) in scaled.whole.factors.iter().enumerate() {
            queue_length[k][r] =
                factor.demands[here] * tally.queues[k][here].value / constant / factor.copies as f64;
        }
    }
    let stretch = |k: usize| {
        let of_one_copy = tally.stretches[k].value.max(0.0) / constant / problem.nodes[k].copies as f64;
        (Extended::from(of_one_copy) / scaled.final_speeds[k]).to_f64()
    };
    let normalized = |&k: &usize| {
        let total: f64 = tally.marginals[k].iter().sum();
        tally.marginals[k].iter().map(|weight| weight / total).collect()
    };
    let marginals: Vec<Vec<f64>> = problem.wanted.marginals.iter().map(normalized).collect();
    let pairs =
        if problem.wanted.pairs { pairs(problem, tally, &queue_length, &marginals) } else { Vec::new() };
    Answer {
        ln_g: Some(ln_g),
        open_stretches: (0..problem.nodes.len()).map(stretch).collect(),
        order: Some(tally.points as u64),
        relative_error: Some(tally.relative_error()),
        ..Answer::floating(Weights { total: 1.0, throughput, queue_length, marginals, pairs })
    }
}

/// The tally has the products of all copies' jobs, and the weights take those of two single copies.
fn pairs(problem: &Problem, tally: &Tally<'_>, queues: &[Vec<f64>], marginals: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let wanted = &problem.wanted.marginals;
    let copies = |i: usize| problem.nodes[wanted[i]].copies as f64;
    let pair = |i: usize, j: usize| {
        let product = tally.products[i][j] / tally.constant.value;
        if i != j {
            return product / (copies(i) * copies(j));
        }
        if copies(i) < 2.0 {
            return 0.0;
        }
        let mean: f64 = queues[wanted[i]].iter().sum();
        let own_square = variance(&marginals[i]) + mean * mean;
        (product / copies(i) - own_square) / (copies(i) - 1.0)
    };
    (0..wanted.len()).map(|i| (0..wanted.len()).map(|j| pair(i, j)).collect()).collect()
}

fn variance(distribution: &[f64]) -> f64 {
    let weighted = |value: &dyn Fn(f64) -> f64| -> f64 {
        distribution.iter().enumerate().map(|(jobs, probability)| probability * value(jobs as f64)).sum()
    };
    let mean = weighted(&|jobs| jobs);
    weighted(&|jobs| (jobs - mean).powi(2))
}
