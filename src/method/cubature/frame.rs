//! One way to place the nodes: an axis for each station, through a common origin.

use super::gauss::{GaussNode, Rules};
use super::network::{ScaledNetwork, add_multiple};
use super::ridge::Direction;
use crate::Result;
use crate::context::Context;
use crate::method::rates::cubature as rates;
use crate::number::{dot, ln_factorial};
use num_complex::Complex64;

/// The far tails count in the high moments.
const NEGLIGIBLE: f64 = 1e-36;
/// A stray node with less weight is dropped.
const WEIGHTLESS: f64 = 1e-12;
/// A rule is passed over if it has a stray node this light, at which the integrand is so much above the surrogate.
const LIGHT: f64 = 1e-4;
const LN_MOST_MISFIT: f64 = 4.0;

pub(super) struct Frame<'a> {
    pub network: &'a ScaledNetwork,
    pub directions: &'a [Direction],
    /// By station, its stretch at the origin.
    pub stretches: Vec<f64>,
    /// By class, the cycle time there.
    pub cycles: Vec<f64>,
    pub axes: Vec<Axis>,
    /// What the origin alone gives for ln G.
    pub ln_g: f64,
}

/// A node of a rule.
#[derive(Clone, Copy)]
pub(super) struct AxisNode {
    /// From the origin, along the axis.
    pub length: Complex64,
    /// Of its weight over the surrogate, and of the followers' weights.
    pub ln_weight: Complex64,
}

pub(super) struct Axis {
    /// By class, the relative change of its cycle time for a unit of length.
    pub lengthens: Vec<f64>,
    /// The rules made so far. The origin is the rule of level 0, and level l is entry l − 1.
    pub levels: Vec<Vec<AxisNode>>,
    /// None for a delay, which the origin gets right.
    rules: Option<Rules>,
    /// The length that the rules' nodes are measured in.
    unit: f64,
    /// The surrogate's m, and its a + t at the origin.
    jobs: f64,
    cycle: f64,
    drag: f64,
}

impl<'a> Frame<'a> {
    /// With a `shift`, the surrogates are moved by that much, to alternate sides.
    pub fn new(
        network: &'a ScaledNetwork,
        directions: &'a [Direction],
        centre: &[f64],
        shift: Option<f64>,
        context: Context<'_>,
    ) -> Result<Self> {
        let mut stretches = centre.to_vec();
        let mut axes = Vec::new();
        let mut ln_g = 0.0;
        for (k, (station, direction)) in network.stations.iter().zip(directions).enumerate() {
            let side = if k % 2 == 0 { 1.0 } else { -1.0 };
            let surrogate = shift.map_or(direction.surrogate, |shift| {
                direction.surrogate.shifted(station, centre[k], side * shift)
            });
            let weighted = surrogate.on(station, NEGLIGIBLE);
            let (mean, variance) = weighted.mean_and_variance();
            let unit = variance.abs().sqrt().max(1e-6 * mean);
            add_multiple(&mut stretches, mean - centre[k], &direction.moves);
            ln_g += weighted.ln_mass(mean) - direction.drag * (mean - centre[k]);
            axes.push(Axis {
                lengthens: Vec::new(),
                levels: Vec::new(),
                rules: (!weighted.is_delay()).then(|| Rules::new(&weighted.moments(mean, unit))),
                unit,
                jobs: surrogate.jobs,
                cycle: surrogate.think_time + mean,
                drag: direction.drag,
            });
            context.spend(rates::MOMENTS * weighted.terms() as f64)?;
        }
        let cycles = network.cycles(&stretches);
        for (axis, direction) in axes.iter_mut().zip(directions) {
            axis.lengthens = vec![0.0; cycles.len()];
            for (&moves, demands) in
                direction.moves.iter().zip(&network.times.demands).filter(|(moves, _)| **moves != 0.0)
            {
                add_multiple(&mut axis.lengthens, moves, demands);
            }
            for (change, cycle) in axis.lengthens.iter_mut().zip(&cycles) {
                *change /= cycle;
            }
        }
        let ln_cycles: Vec<f64> = cycles.iter().map(|cycle| cycle.ln()).collect();
        ln_g += dot(&network.populations, &ln_cycles);
        ln_g -= network.populations.iter().map(|&jobs| ln_factorial(jobs as u64)).sum::<f64>();
        Ok(Self { network, directions, stretches, cycles, axes, ln_g })
    }

    /// The mean jobs at a station, if every stretch were fixed at the origin.
    pub fn queue_at_origin(&self, k: usize) -> f64 {
        let ScaledNetwork { populations, times, open_loads, .. } = self.network;
        let loads = (0..self.cycles.len()).map(|r| populations[r] * times.demands[k][r] / self.cycles[r]);
        self.stretches[k] * (open_loads[k] + loads.sum::<f64>())
    }
}

impl Axis {
    pub fn is_delay(&self) -> bool {
        self.rules.is_none()
    }

    /// Makes the rules up to this `level`, and tells whether there are so many.
    pub fn reaches(&mut self, level: usize, populations: &[f64]) -> bool {
        while self.levels.len() < level {
            let Some(mut rule) = self.rules.as_mut().and_then(Iterator::next) else { return false };
            rule.retain(|node| !node.may_stray_below(WEIGHTLESS));
            let spoils = |node: &GaussNode| {
                node.may_stray_below(LIGHT) && self.ln_misfit(node, populations) > LN_MOST_MISFIT
            };
            if !rule.iter().any(spoils) {
                self.levels.push(rule.iter().map(|node| self.placed(node)).collect());
            }
        }
        true
    }

    fn placed(&self, node: &GaussNode) -> AxisNode {
        let length = node.place * self.unit;
        let of_surrogate = self.jobs * ln_1p(length / self.cycle);
        AxisNode { length, ln_weight: node.weight.ln() - of_surrogate - self.drag * length }
    }

    /// The logarithm of the integrand's size over the surrogate's, at a node on this axis.
    fn ln_misfit(&self, node: &GaussNode, populations: &[f64]) -> f64 {
        let AxisNode { length, ln_weight } = self.placed(node);
        let ln_cycles: Vec<f64> = self.lengthens.iter().map(|by| ln_1p(length * by).re).collect();
        dot(populations, &ln_cycles) + ln_weight.re - node.weight.norm().ln()
    }
}

fn ln_1p(z: Complex64) -> Complex64 {
    Complex64::new((2.0 * z.re + z.norm_sqr()).ln_1p() / 2.0, z.im.atan2(1.0 + z.re))
}
