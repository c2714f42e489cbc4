//! A problem in whole numbers, for the exact methods.
//!
//! Each node's demands are divided by its final speed, and each class is then scaled to coprime
//! integers. Scaling class r by s multiplies G by `s^(N_r)`, and divides its throughput by s.

use super::answer::{Answer, Weights};
use super::bound::ln_largest_weight;
use crate::model::{Node, Service};
use crate::number::{Ratio, Value, factorial, gcd, lcm, ln, ln_factorial, product};
use crate::{Error, Result};
use num_bigint::BigInt;
use num_traits::{One, Zero};
use std::f64::consts::LN_2;

/// Steps divide by the jobs so far, so the primes, from 2^27 down, must stay above them.
const MOST_JOBS: u64 = 50_000_000;
/// Over all nodes. Each one lengthens the integers, and more than this could not finish anyway.
const MOST_SPEEDS: u64 = 20_000;

pub(crate) struct Integers {
    pub populations: Vec<u64>,
    pub think_times: Vec<BigInt>,
    /// By node and class.
    pub demands: Vec<Vec<BigInt>>,
    /// By node, its speeds with 1, 2, … jobs over its final speed, up to the last that differs from 1.
    /// Empty for a single server. Empty too for an infinite-server node, whose speed with n jobs is n.
    pub speeds: Vec<Vec<Ratio>>,
    /// G times `multiplier()` is an integer, and so is every other weight; all are below 2^`bits`.
    pub bits: f64,
    /// By class, the time that the integer 1 stands for.
    units: Vec<Ratio>,
    /// By class, whether its weights have `N_r!` in their denominators.
    delayed: Vec<bool>,
    /// The denominators that the speeds bring, with their powers.
    speed_denominators: Vec<(BigInt, u32)>,
}

impl Integers {
    pub(super) fn new(populations: &[u64], think_times: &[Ratio], nodes: &[Node]) -> Result<Self> {
        let jobs: u64 = populations.iter().sum();
        if jobs > MOST_JOBS {
            return Err(Error::refused(format!("exact arithmetic is limited to {MOST_JOBS} jobs")));
        }
        if nodes.iter().filter_map(|node| node.service.settles_at()).map(|c| c - 1).sum::<u64>() > MOST_SPEEDS
        {
            return Err(Error::refused(format!(
                "exact arithmetic is limited to {MOST_SPEEDS} servers or speeds"
            )));
        }
        let demands: Vec<Vec<Ratio>> = nodes.iter().map(demands_at_final_speed).collect();
        let units: Vec<Ratio> = (0..populations.len())
            .map(|r| common_unit(demands.iter().map(|row| &row[r]).chain([&think_times[r]])))
            .collect();
        let whole = |row: &[Ratio]| -> Vec<BigInt> {
            let cells = row.iter().zip(&units);
            cells.map(|(time, unit)| time.numer() / unit.numer() * (unit.denom() / time.denom())).collect()
        };
        let speeds: Vec<Vec<Ratio>> = nodes.iter().map(|node| relative_speeds(&node.service)).collect();
        let at_a_delay = |r: usize| {
            nodes.iter().any(|node| node.service == Service::Infinite && !node.demands[r].is_zero())
        };
        let mut integers = Self {
            populations: populations.to_vec(),
            think_times: whole(think_times),
            demands: demands.iter().map(|row| whole(row)).collect(),
            delayed: (0..units.len()).map(|r| !think_times[r].is_zero() || at_a_delay(r)).collect(),
            // Only a copy that holds a job adds its denominator.
            speed_denominators: (speeds.iter().zip(nodes))
                .map(|(speeds, node)| (weight_denominator(speeds), node.copies.min(jobs) as u32))
                .collect(),
            bits: 0.0,
            speeds,
            units,
        };
        integers.bits = ln_largest_weight(&integers, nodes) / LN_2 + integers.multiplier_bits();
        Ok(integers)
    }

    fn delayed_populations(&self) -> impl Iterator<Item = u64> {
        self.populations.iter().zip(&self.delayed).filter(|(_, delayed)| **delayed).map(|(jobs, _)| *jobs)
    }

    /// What makes all weights integers.
    pub fn multiplier(&self) -> BigInt {
        let speeds = self.speed_denominators.iter().map(|(base, power)| base.pow(*power));
        product(self.delayed_populations().map(factorial).chain(speeds))
    }

    pub fn multiplier_bits(&self) -> f64 {
        let speeds =
            self.speed_denominators.iter().map(|(base, power)| f64::from(*power) * ln(base, &One::one()));
        self.delayed_populations().map(ln_factorial).chain(speeds).sum::<f64>() / LN_2
    }

    /// About how long the exact constant is in the model's own units, numerator and denominator together.
    pub fn bits_of_g(&self) -> f64 {
        let unit_bits = |unit: &Ratio| ln(&(unit.numer() * unit.denom()), &One::one()) / LN_2;
        self.bits
            + self.units.iter().zip(&self.populations).map(|(u, &n)| n as f64 * unit_bits(u)).sum::<f64>()
    }

    /// Takes the weights of the network in whole numbers, each times `multiplier`, to the problem's units.
    pub fn answer(&self, mut weights: Weights<Value>, multiplier: BigInt) -> Answer {
        let powers = |part: fn(&Ratio) -> &BigInt| {
            product(self.units.iter().zip(&self.populations).map(|(unit, &jobs)| part(unit).pow(jobs as u32)))
        };
        let g = &weights.total * &Value::Exact(powers(Ratio::numer), powers(Ratio::denom) * multiplier);
        for (throughput, unit) in weights.throughput.iter_mut().zip(&self.units) {
            *throughput = &*throughput / &unit.into();
        }
        Answer { ln_g: Some(g.ln()), g: Some(g), ..Answer::new(weights) }
    }
}

fn demands_at_final_speed(node: &Node) -> Vec<Ratio> {
    match node.service.final_speed().filter(|speed| !speed.is_one()) {
        Some(speed) => node.demands.iter().map(|demand| demand / &speed).collect(),
        None => node.demands.clone(),
    }
}

fn relative_speeds(service: &Service) -> Vec<Ratio> {
    let Some(settled) = service.settles_at() else { return Vec::new() };
    let last = service.speed(settled);
    (1..settled).map(|jobs| (&Value::from(&service.speed(jobs)) / &(&last).into()).to_ratio()).collect()
}

/// The largest time of which all `times` are whole multiples.
fn common_unit<'a>(times: impl Iterator<Item = &'a Ratio>) -> Ratio {
    let mut top = BigInt::zero();
    let mut bottom = BigInt::one();
    for time in times {
        top = gcd(&top, time.numer());
        bottom = lcm(&bottom, time.denom());
    }
    Ratio::new_raw(top, bottom)
}

/// The least common denominator of 1/ν₁, 1/(ν₁ν₂), ….
fn weight_denominator(speeds: &[Ratio]) -> BigInt {
    // `cleared` is the weight so far times `common`: an integer.
    let mut common = BigInt::one();
    let mut cleared = BigInt::one();
    for speed in speeds {
        cleared *= speed.denom();
        let shared = gcd(&cleared, speed.numer());
        common *= speed.numer() / &shared;
        cleared /= shared;
    }
    common
}
