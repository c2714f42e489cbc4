//! Mean value analysis, by Reiser and Lavenberg (J. ACM 27, 1980): a job that arrives finds the network as it
//! would be without that job. This file has the form for the means of single servers, in plain doubles.
#![allow(clippy::inline_always, reason = "code is only vectorized where it is inlined")]

mod load_dependent;
mod without;

use super::common::lattice::{self, Walk};
use super::common::{Pace, Times};
use super::{Algorithm, Engine, Omits, Precision};
use crate::Result;
use crate::context::Context;
use crate::method::rates::mva as rates;
use crate::modular::vectorized;
use crate::number::Extended;
use crate::problem::{Answer, Cost, Problem, Weights};
use std::array::from_fn;

pub(super) const ALGORITHM: Algorithm = Algorithm {
    omits: Omits::Covariances,
    ..Algorithm::new(
        Precision::Rounded,
        |problem| Ok(if is_plain(problem) { cost(problem) } else { load_dependent::cost(problem) }),
        Engine::Direct(|problem, context| {
            if is_plain(problem) { run(problem, context) } else { load_dependent::run(problem, context) }
        }),
    )
};

/// Stations side by side, for the vector unit.
type Group = [f64; GROUP];
const GROUP: usize = 4;

fn is_plain(problem: &Problem) -> bool {
    problem.has_only_single_servers() && problem.wanted.marginals.is_empty()
}

fn groups(problem: &Problem) -> usize {
    problem.nodes.len().div_ceil(GROUP).max(1)
}

/// In about nanoseconds.
fn work_per_point(problem: &Problem) -> usize {
    14 + problem.populations.len() * (1 + 4 * groups(problem))
}

fn cost(problem: &Problem) -> Cost {
    let points = lattice::points(&problem.populations);
    let classes = problem.populations.len() as f64;
    let demands = classes * problem.nodes.len() as f64;
    let ring = lattice::slots(&problem.populations) * (groups(problem) * size_of::<Group>()) as f64;
    let seconds =
        rates::PRODUCT * points * work_per_point(problem) as f64 + Times::SECONDS_PER_DEMAND * demands;
    Cost { order: Some(points), ..Cost::serial(seconds, ring + 120.0 * demands) }
}

fn run(problem: &Problem, context: Context<'_>) -> Result<Answer> {
    let Problem { populations, nodes, .. } = problem;
    let times = Times::new(problem);
    let width = groups(problem);
    let work = work_per_point(problem);
    let grouped = |value: &dyn Fn(usize) -> f64| -> Vec<Group> {
        let padded = |k: usize| if k < nodes.len() { value(k) } else { 0.0 };
        (0..width).map(|group| from_fn(|i| padded(group * GROUP + i))).collect()
    };
    let copies = grouped(&|k| nodes[k].copies as f64);
    let demands: Vec<Vec<Group>> =
        (0..populations.len()).map(|r| grouped(&|k| times.demands[k][r])).collect();
    let mut walk = Walk::new(populations);
    // By point and node, 1 + Q at each copy, summed over the copies.
    let mut ring = vec![[0.0; GROUP]; walk.slots * width];
    ring[..width].copy_from_slice(&copies);
    let mut throughputs = vec![0.0; populations.len()];
    let mut constant = Extended::ONE;
    let total = lattice::points(populations) * work as f64;
    let meter = context.meter(total);
    let mut pace = Pace::new(&meter, total);
    vectorized(
        #[inline(always)]
        || {
            for (class, steps) in walk.legs() {
                for _ in 0..steps {
                    walk.step();
                    // One group is the common case, and its sums can stay in a register.
                    if width == 1 {
                        solve_point(&walk, &times, &demands, &copies[..1], &mut ring, &mut throughputs);
                    } else {
                        solve_point(&walk, &times, &demands, &copies, &mut ring, &mut throughputs);
                    }
                    pace.tick(work)?;
                }
                constant = constant * times.units[class] / Extended::from(throughputs[class]);
            }
            Ok(())
        },
    )?;
    pace.finish()?;
    let mut queue_length = vec![vec![0.0; populations.len()]; nodes.len()];
    for present in walk.present() {
        let r = present.class;
        let found = ring[present.before * width..].as_flattened();
        for (k, node) in nodes.iter().enumerate() {
            queue_length[k][r] = throughputs[r] * times.demands[k][r] * found[k] / node.copies as f64;
        }
    }
    let throughput = times.unscaled(&throughputs);
    let weights = Weights { total: 1.0, throughput, queue_length, ..Weights::default() };
    Ok(Answer { ln_g: Some(constant.ln()), ..Answer::floating(weights) })
}

#[inline(always)]
fn solve_point(
    walk: &Walk,
    times: &Times,
    demands: &[Vec<Group>],
    copies: &[Group],
    ring: &mut [Group],
    throughputs: &mut [f64],
) {
    let width = copies.len();
    let here = walk.slot * copies.len();
    let mut first = copies[0];
    ring[here + 1..here + width].copy_from_slice(&copies[1..]);
    for present in walk.present() {
        let demands = &demands[present.class][..width];
        let before = present.before * width;
        let at_first = product(demands[0], ring[before]);
        let mut sum = at_first;
        for group in 1..width {
            sum = plus(sum, product(demands[group], ring[before + group]));
        }
        let cycle = times.thinking[present.class] + ((sum[0] + sum[2]) + (sum[1] + sum[3]));
        let throughput = f64::from(present.jobs as u32) / cycle;
        throughputs[present.class] = throughput;
        first = plus(first, product([throughput; GROUP], at_first));
        for group in 1..width {
            let residence = product(demands[group], ring[before + group]);
            ring[here + group] = plus(ring[here + group], product([throughput; GROUP], residence));
        }
    }
    ring[here] = first;
}

// Written out, because the page's build for size would not unroll a loop.
#[inline(always)]
fn plus(a: Group, b: Group) -> Group {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]]
}

#[inline(always)]
fn product(a: Group, b: Group) -> Group {
    [a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]]
}
