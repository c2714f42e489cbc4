//! An upper bound on G, which fixes the number of primes.
//!
//! G is the coefficient of z^N in `F(z) = exp(Z·z) Π f_k(D_k·z)^(m_k)`. No coefficient is negative, so
//! G ≤ F(x) / x^N at **any** x > 0 where F converges. A poor x costs primes, never correctness; the
//! best is near the throughputs.

use super::Integers;
use crate::model::{Node, Service};
use crate::number::{ln, quotient};
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// Doubles stay clear of 0 and infinity by this much. Rounding a time up to it only raises the bound.
const TINY: f64 = 1e-280;
/// How close a load may come to 1, where its rounding error would start to tell.
const CLOSEST: f64 = 1e-9;

/// Times are in units of each class's largest.
struct Factor {
    demands: Vec<f64>,
    copies: f64,
    /// ln of the relative speeds, or `None` for infinite servers and the think times.
    ln_speeds: Option<Vec<f64>>,
}

/// The logarithm of a bound on every weight, with a margin for rounding.
pub(super) fn ln_largest_weight(network: &Integers, nodes: &[Node]) -> f64 {
    let populations: Vec<f64> = network.populations.iter().map(|&jobs| jobs as f64).collect();
    let jobs: f64 = populations.iter().sum();
    let rows = || network.demands.iter().chain([&network.think_times]);
    let largest: Vec<&BigInt> =
        (0..populations.len()).filter_map(|r| rows().map(|row| &row[r]).max()).collect();
    let factors: Vec<Factor> = rows()
        .enumerate()
        .map(|(k, row)| {
            let share = |(time, unit): (&BigInt, _)| {
                if time.is_zero() { 0.0 } else { quotient(time, unit).max(TINY) }
            };
            let node = nodes.get(k);
            Factor {
                demands: row.iter().zip(largest.iter().copied()).map(share).collect(),
                copies: node.map_or(1.0, |node| node.copies as f64),
                ln_speeds: (node.filter(|node| node.service != Service::Infinite)).map(|_| {
                    network.speeds[k].iter().map(|speed| ln(speed.numer(), speed.denom())).collect()
                }),
            }
        })
        .collect();
    let ln_units: f64 =
        largest.iter().zip(&populations).map(|(unit, jobs)| jobs * ln(unit, &One::one())).sum();
    let ln_bound = least_along(&approximate_throughputs(&factors, &populations), &factors, &populations);
    // The other weights are at most N² times the bound: x_r ≤ N in whole-number units.
    let others = 2.0 * jobs.ln();
    (ln_units + ln_bound).max(0.0) + others + 2.0 + 1e-5 * (jobs + ln_units + ln_bound.abs())
}

/// A fixed point in the manner of Bard's: each job finds the mean queue.
fn approximate_throughputs(factors: &[Factor], populations: &[f64]) -> Vec<f64> {
    let copies: f64 = factors.iter().map(|factor| factor.copies).sum();
    let mut queues = vec![populations.iter().sum::<f64>() / copies; factors.len()];
    let mut throughputs = Vec::new();
    let mut stretches = Vec::new();
    for _ in 0..(5_000_000 / (factors.len() * populations.len())).clamp(2, 300) {
        stretches.clear();
        stretches.extend(factors.iter().zip(&queues).map(|(f, &queue)| f.stretch(queue)));
        let cycle =
            |r: usize| factors.iter().zip(&stretches).map(|(f, s)| f.copies * f.demands[r] * s).sum::<f64>();
        throughputs.clear();
        throughputs
            .extend(populations.iter().enumerate().map(|(r, n)| (n / cycle(r)).clamp(TINY, 1.0 / TINY)));
        for ((queue, factor), stretch) in queues.iter_mut().zip(factors).zip(&stretches) {
            *queue = factor.load(&throughputs) * stretch;
        }
    }
    throughputs
}

/// The least ln(F(x) / x^N) over the multiples x of `direction`. It is convex in the multiple's logarithm.
fn least_along(direction: &[f64], factors: &[Factor], populations: &[f64]) -> f64 {
    let loads: Vec<f64> = factors.iter().map(|factor| factor.load(direction)).collect();
    let busiest = factors.iter().zip(&loads).filter(|(f, _)| f.ln_speeds.is_some()).map(|(_, &load)| load);
    let jobs: f64 = populations.iter().sum();
    let ln_power: f64 = direction.iter().zip(populations).map(|(x, jobs)| jobs * x.ln()).sum();
    let bound = |ln_multiple: f64| {
        let ln_factors =
            factors.iter().zip(&loads).map(|(f, load)| f.copies * f.ln_value(load * ln_multiple.exp()));
        ln_factors.sum::<f64>() - ln_power - jobs * ln_multiple
    };
    let mut high = (-busiest.fold(0.0, f64::max).ln() - CLOSEST).min(0.0);
    let mut low = high - 40.0;
    for _ in 0..45 {
        let third = (high - low) / 3.0;
        if bound(low + third) <= bound(high - third) { high -= third } else { low += third }
    }
    bound(low)
}

impl Factor {
    fn load(&self, throughputs: &[f64]) -> f64 {
        self.demands.iter().zip(throughputs).map(|(demand, x)| demand * x).sum()
    }

    /// Residence time over demand, for a job that finds `queue` others.
    fn stretch(&self, queue: f64) -> f64 {
        let Some(ln_speeds) = &self.ln_speeds else { return 1.0 };
        (queue + 1.0)
            * ln_speeds.get(queue as usize).map_or(1.0, |ln_speed| (-ln_speed.clamp(-300.0, 300.0)).exp())
    }

    /// ln f(u), with f(u) = Σ uⁿ / (ν₁⋯νₙ).
    fn ln_value(&self, load: f64) -> f64 {
        let Some(ln_speeds) = &self.ln_speeds else { return load };
        let ln_add = |a: f64, b: f64| a.max(b) + (-(a - b).abs()).exp().ln_1p();
        // Horner's scheme, from the geometric tail inwards.
        ln_speeds
            .iter()
            .rev()
            .fold(-(-load).ln_1p(), |tail, ln_speed| ln_add(0.0, load.ln() - ln_speed + tail))
    }
}
