//! A surrogate for each station, such that they agree with one another.
//!
//! Station k's surrogate has the slope `u_k` that the network has when every stretch is at its surrogate's mean. Its
//! curvature is what is left of `H_kk` once the other stations give way. This is expectation propagation, with a step of
//! Newton's method for the means. The surrogates only place the nodes, so it need not be close.

use super::network::{ScaledNetwork, add_multiple};
use super::surrogate::Surrogate;
use crate::Result;
use crate::context::Context;
use crate::method::rates::cubature as rates;
use crate::number::{Matrix, dot};

const MOST_ROUNDS: u32 = 100;
/// In a round that moves no mean by this share of its scale, the search ends.
const SETTLED: f64 = 0.01;
/// The curvatures change only in rounds that move none by this share.
const NEAR: f64 = 0.5;
/// A station keeps at least this share of its curvature.
const LEAST_KEPT: f64 = 0.01;
const NEGLIGIBLE: f64 = 1e-12;

pub(super) struct Centre {
    /// By station.
    pub stretches: Vec<f64>,
    /// By station, the share of `H_kk` that is left. It is small on a *ridge*, where busy stations trade their queues.
    pub kept: Vec<f64>,
}

impl Centre {
    pub fn new(network: &ScaledNetwork, context: Context<'_>) -> Result<Self> {
        let stretches = network.stations.iter().map(|station| station.ratio(0)).collect();
        let mut centre = Self { stretches, kept: vec![1.0; network.stations.len()] };
        // Newton's method needs a start at which no station is far overloaded. One at a time, each gets there at once.
        let mut cycles = network.cycles(&centre.stretches);
        for _ in 0..3 {
            for (k, station) in network.stations.iter().enumerate() {
                let demands = &network.times.demands[k];
                let shares: Vec<f64> =
                    demands.iter().zip(&cycles).map(|(demand, cycle)| demand / cycle).collect();
                let squares: Vec<f64> = shares.iter().map(|share| share * share).collect();
                let [slope, curvature] = [&shares, &squares].map(|terms| dot(terms, &network.populations));
                let before = centre.stretches[k];
                let surrogate = Surrogate::matching(station, slope, curvature, before);
                centre.stretches[k] = surrogate.on(station, NEGLIGIBLE).mean_and_variance().0;
                add_multiple(&mut cycles, centre.stretches[k] - before, demands);
                context.check()?;
            }
        }
        for round in 0..MOST_ROUNDS {
            // Ever shorter steps end any cycle.
            if centre.improve(network, 1.0 / (1.0 + f64::from(round) / 10.0), context)? < SETTLED {
                break;
            }
        }
        Ok(centre)
    }

    /// Returns how far it was off.
    fn improve(&mut self, network: &ScaledNetwork, damping: f64, context: Context<'_>) -> Result<f64> {
        let count = network.stations.len();
        let slopes = network.slopes(&self.stretches);
        let h =
            Matrix::from_fn(
                count,
                |k, l| if l <= k { dot(&slopes.vectors[k], &slopes.vectors[l]) } else { 0.0 },
            );
        let mut work = count * count * (count + network.populations.len());

        // In units of its deviation σ, a stretch has the precision 1. Its station's own part of that is 1 − curvature · σ².
        let [mut deviations, mut own, mut misses] = [const { Vec::new() }; 3];
        for (k, station) in network.stations.iter().enumerate() {
            let curvature = self.kept[k] * h[k][k];
            let weighted = Surrogate::matching(station, slopes.loads[k], curvature, self.stretches[k])
                .on(station, NEGLIGIBLE);
            let (mean, variance) = weighted.mean_and_variance();
            let variance = variance.max(1e-6 / h[k][k]);
            deviations.push(variance.sqrt());
            own.push((1.0 - curvature * variance).max(1e-4));
            misses.push((mean - self.stretches[k]) / variance.sqrt());
            work += 20 * weighted.terms();
        }
        let entry =
            |k: usize, l: usize| deviations[k] * h[k][l] * deviations[l] + if k == l { own[k] } else { 0.0 };
        let precision = Matrix::from_fn(count, entry).cholesky(0.0);

        let steps = precision.solve(&misses);
        let off_by = |k: usize| (deviations[k] * steps[k]).abs() * (self.kept[k] * h[k][k]).sqrt();
        let mut off = (0..count).map(off_by).fold(0.0, f64::max);
        // Far from the means, a flatter surrogate would only throw them further off.
        let is_near = off < NEAR;
        for (k, step) in steps.into_iter().enumerate() {
            let t = self.stretches[k];
            self.stretches[k] = (t + damping * deviations[k] * step).clamp(t / 3.0, t * 3.0);
            if is_near {
                let unit: Vec<f64> = (0..count).map(|l| f64::from(l == k)).collect();
                let of_the_others = 1.0 / precision.inverse_form(&unit) - own[k];
                let kept = (of_the_others / (deviations[k].powi(2) * h[k][k])).clamp(LEAST_KEPT, 1.0);
                off = off.max(0.2 * (kept / self.kept[k]).ln().abs());
                self.kept[k] = (self.kept[k] * kept).sqrt().max(self.kept[k] / 2.0);
            }
        }
        context.spend(rates::PRODUCT * work as f64)?;
        Ok(off)
    }
}
