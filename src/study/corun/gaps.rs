//! Finds the gaps at which cores that share the controller get given throughputs.
//!
//! The unknowns are the logarithms of the gaps, and the excesses those of throughput ÷ aim. Under light
//! load a throughput is inversely proportional to its own gap, so a plain step equals the excess. Plain
//! steps are safe, but crawl near saturation; Broyden's method learns better ones.

use super::budget::Budget;
use super::network::{Core, Flow, Machine};
use crate::Result;
use crate::number::dot;

const MOST_ROUNDS: usize = 100;
const TOLERANCE: f64 = 1e-12;

/// Changes the gap of each core that has an aim. Gives the flows, and if the aims are out of reach, the
/// core that is furthest short.
pub(super) fn match_throughputs(
    cores: &mut [(Core, u32)],
    aims: &[Option<f64>],
    machine: &Machine,
    budget: &Budget<'_>,
) -> Result<(Vec<Flow>, Option<usize>)> {
    let iterate = |cores: &mut [(Core, u32)], learns: bool| {
        let mut broyden = Broyden::new(cores.len());
        let mut round = 0;
        loop {
            let flows = budget.solve(machine, cores)?;
            let excess =
                |(aim, flow): (&Option<f64>, &Flow)| aim.map_or(0.0, |aim| (flow.throughput / aim).ln());
            let excess: Vec<f64> = aims.iter().zip(&flows).map(excess).collect();
            round += 1;
            if excess.iter().all(|excess| excess.abs() < TOLERANCE) {
                return Ok((flows, None));
            } else if round > MOST_ROUNDS {
                return Ok((flows, (0..cores.len()).min_by(|&a, &b| excess[a].total_cmp(&excess[b]))));
            }
            let step = if learns { broyden.step(excess) } else { limited(excess) };
            cores.iter_mut().zip(step).for_each(|((core, _), step)| core.gap_ns *= step.exp());
        }
    };
    if let found @ (_, None) = iterate(cores, true)? {
        return Ok(found);
    }
    // Without a root, Broyden's method wanders. Plain steps from light load show which core falls behind.
    for ((core, _), aim) in cores.iter_mut().zip(aims) {
        core.gap_ns = aim.map_or(core.gap_ns, f64::recip);
    }
    iterate(cores, false)
}

/// Far from the root the slopes mislead, so no gap changes by more than a factor of e at once.
fn limited(step: Vec<f64>) -> Vec<f64> {
    let longest = step.iter().fold(1.0, |longest: f64, step| longest.max(step.abs()));
    step.into_iter().map(|step| step / longest).collect()
}

/// With one unknown, this is the secant method.
struct Broyden {
    /// Times an excess, it gives the step that removes that excess.
    inverse: Vec<Vec<f64>>,
    last_step: Vec<f64>,
    last_excess: Vec<f64>,
}

impl Broyden {
    fn new(size: usize) -> Self {
        let inverse = (0..size).map(|i| (0..size).map(|j| f64::from(u8::from(i == j))).collect()).collect();
        Self { inverse, last_step: vec![0.0; size], last_excess: vec![0.0; size] }
    }

    fn step(&mut self, excess: Vec<f64>) -> Vec<f64> {
        let removed: Vec<f64> =
            self.last_excess.iter().zip(&excess).map(|(before, now)| before - now).collect();
        let step = &self.last_step;
        let expected = self.times(&removed);
        let agreement = dot(step, &expected);
        if agreement > 1e-12 * dot(step, step) {
            let column =
                |j: usize| self.inverse.iter().zip(step).map(|(row, step)| row[j] * step).sum::<f64>();
            let weights: Vec<f64> = (0..step.len()).map(column).collect();
            for (i, row) in self.inverse.iter_mut().enumerate() {
                let miss = (step[i] - expected[i]) / agreement;
                row.iter_mut().zip(&weights).for_each(|(entry, weight)| *entry += miss * weight);
            }
        } else {
            *self = Self::new(excess.len());
        }
        self.last_step = limited(self.times(&excess));
        self.last_excess = excess;
        self.last_step.clone()
    }

    fn times(&self, vector: &[f64]) -> Vec<f64> {
        self.inverse.iter().map(|row| dot(row, vector)).collect()
    }
}
