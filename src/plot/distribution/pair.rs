//! The joint distribution of two stations, as a heat map.

use serde::Serialize;

use super::bulk::{INVISIBLE, bulk};
use crate::{Method, Pair};

/// Along each axis.
const MOST_CELLS: usize = 64;
/// What a logarithmic scale leaves out at each end.
const FAINTEST: f64 = 1e-12;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct PairMaps {
    method: Method,
    seconds: f64,
    linear: PairMap,
    /// It reaches further into the tails.
    log: PairMap,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct PairMap {
    /// For each of the two stations, the count at which the cells start, and how many counts each holds.
    starts: [usize; 2],
    widths: [usize; 2],
    /// By the first station's cell, and then by the second's.
    probabilities: Vec<Vec<f64>>,
}

impl PairMaps {
    pub fn new(pair: &Pair, seconds: f64) -> Self {
        let marginals = [marginal(pair, 0), marginal(pair, 1)];
        let map = |tail| PairMap::new(pair, [bulk(&marginals[0], tail), bulk(&marginals[1], tail)]);
        Self { method: pair.method(), seconds, linear: map(INVISIBLE), log: map(FAINTEST) }
    }
}

fn marginal(pair: &Pair, axis: usize) -> Vec<f64> {
    let mut marginal = Vec::new();
    for (jobs, probability) in pair.states() {
        marginal.resize(marginal.len().max(jobs[axis] + 1), 0.0);
        marginal[jobs[axis]] += probability;
    }
    marginal
}

impl PairMap {
    /// Each of the `ranges` is the first and the last count along an axis.
    fn new(pair: &Pair, ranges: [[usize; 2]; 2]) -> Self {
        let starts = ranges.map(|[first, _]| first);
        let spans = ranges.map(|[first, last]| last - first);
        let widths = spans.map(|span| span / MOST_CELLS + 1);
        let mut probabilities = vec![vec![0.0; spans[1] / widths[1] + 1]; spans[0] / widths[0] + 1];
        for (jobs, probability) in pair.states() {
            let [i, j] = [0, 1].map(|axis| jobs[axis].wrapping_sub(starts[axis]) / widths[axis]);
            if let Some(cell) = probabilities.get_mut(i).and_then(|row| row.get_mut(j)) {
                *cell += probability;
            }
        }
        Self { starts, widths, probabilities }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbouring_counts_share_a_cell() {
        let model = crate::read(b"1\n255\n0\n2\n1 1\n1 1\n").unwrap().model;
        let pair = crate::solve_pair(&model, [0, 1], &crate::Options::default(), &()).unwrap();
        let map = PairMaps::new(&pair, 0.0).log;
        assert_eq!((map.starts, map.widths), ([0, 0], [4, 4]));
        // Equal stations make all 256 splits equally likely.
        assert!((0..64).all(|i| (map.probabilities[i][63 - i] - 1.0 / 64.0).abs() < 1e-12));
    }
}
