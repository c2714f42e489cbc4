//! Mean value analysis with several servers, speeds and distributions, from positive terms only.
//!
//! A job's residence time is `D Σ_j (j + 1)/μ(j + 1) · p(j | n − 1_r)`, and
//! `p(j | n) = Σ_r D_r X_r(n) p(j − 1 | n − 1_r) / μ(j)`. The textbook takes p(0 | n) as 1 less the others,
//! which loses every digit at a busy station. Here it is G without the station, over G.

use super::without::{Queue, Without, carried};
use crate::Result;
use crate::context::Context;
use crate::method::common::lattice::{self, Present, Walk};
use crate::method::common::{Pace, series};
use crate::method::rates::mva as rates;
use crate::model::Service;
use crate::number::Extended;
use crate::problem::{Answer, Cost, Problem, Weights};

/// The numbers kept for each point, and the products in all.
fn size(problem: &Problem) -> (f64, f64) {
    let Problem { populations, nodes, wanted, .. } = problem;
    let own: f64 = nodes.iter().map(|node| node.service.settles_at().unwrap_or(0) as f64 + 1.0).sum();
    let width = 1.0 + own + Without::width(problem);
    let per_point = (width + wanted.marginals.len() as f64 + 2.0) * (populations.len() as f64 + 2.0);
    let powers = nodes.iter().map(|node| series::work(&node.service, node.copies - 1, problem.jobs()));
    (width, lattice::points(populations) * per_point + powers.sum::<f64>())
}

pub(super) fn cost(problem: &Problem) -> Cost {
    let (width, work) = size(problem);
    let lists = 6.0 * problem.wanted.marginals.len() as f64 * problem.jobs() as f64;
    let demands = 8.0 * (problem.nodes.len() * problem.populations.len()) as f64;
    let numbers = width * (lattice::slots(&problem.populations) + 2.0) + lists + demands;
    let cost = Cost::serial(rates::WIDE_PRODUCT * work, numbers * size_of::<Extended>() as f64);
    Cost { order: Some(lattice::points(&problem.populations)), ..cost }
}

/// A node's part of each point.
struct Station {
    copies: Extended,
    /// Where its stretch is: a job's residence time over its demand.
    stretch: usize,
    kind: Kind,
}

enum Kind {
    Delay,
    Single,
    /// The probabilities, and where Σ (j + 1) p(j) over their tail is.
    LoadDependent(Queue, usize),
}

pub(super) fn run(problem: &Problem, context: Context<'_>) -> Result<Answer> {
    let Problem { populations, nodes, wanted, .. } = problem;
    let (_, total) = size(problem);
    let meter = context.meter(total);
    let mut pace = Pace::new(&meter, total);
    let in_range = |times: &Vec<_>| times.iter().map(Extended::from).collect::<Vec<_>>();
    let demands: Vec<Vec<Extended>> = nodes.iter().map(|node| in_range(&node.demands)).collect();
    let think_times = in_range(&problem.think_times);
    // A point starts with G.
    let mut width = 1;
    let mut stations = Vec::new();
    for node in nodes {
        let stretch = width;
        width += 1;
        let kind = match node.service {
            Service::Infinite => Kind::Delay,
            Service::SINGLE => Kind::Single,
            _ => {
                width += 1;
                Kind::LoadDependent(Queue::of_one_copy(&node.service, &mut width), stretch + 1)
            }
        };
        stations.push(Station { copies: Extended::count(node.copies), stretch, kind });
    }
    let without = Without::new(problem, &demands, &mut width, &mut pace)?;
    let mut marginals: Vec<Marginal> =
        wanted.marginals.iter().map(|&k| Marginal::new(problem, &demands[k])).collect();
    let mut walk = Walk::new(populations);
    let mut ring = vec![Extended::ZERO; walk.slots * width];
    let mut point = vec![Extended::ZERO; width];
    let mut present = Vec::new();
    let mut throughputs = vec![Extended::ZERO; populations.len()];
    let mut loads = throughputs.clone();
    loop {
        present.clear();
        present.extend(walk.present().map(|p| Present { before: p.before * width, ..p }));
        without.advance(&present, &demands, &ring, &mut point);
        // One class's cycle gives G, and G gives all throughputs, so that their roundings agree.
        point[0] = present.first().map_or(Extended::ONE, |p| {
            let residence =
                |(s, row): (&Station, &Vec<Extended>)| s.copies * row[p.class] * ring[p.before + s.stretch];
            let cycle = think_times[p.class] + stations.iter().zip(&demands).map(residence).sum();
            ring[p.before] * cycle / Extended::count(p.jobs)
        });
        for p in &present {
            throughputs[p.class] = ring[p.before] / point[0];
        }
        for (k, station) in stations.iter().enumerate() {
            for p in &present {
                loads[p.class] = demands[k][p.class] * throughputs[p.class];
            }
            station.advance(without.place(k), |place| carried(&present, &loads, &ring, place), &mut point);
        }
        for (marginal, &k) in marginals.iter_mut().zip(&wanted.marginals) {
            marginal.add(&walk, point[without.place(k)]);
        }
        ring[walk.slot * width..][..width].copy_from_slice(&point);
        pace.tick((width + marginals.len() + 2) * (populations.len() + 2))?;
        if !walk.step() {
            break;
        }
    }
    let present = walk.present_by_class();
    let queues = |(station, row): (&Station, &Vec<Extended>)| {
        let queue =
            |p: &Present| throughputs[p.class] * row[p.class] * ring[p.before * width + station.stretch];
        present.iter().map(|p| queue(p).to_f64()).collect()
    };
    let listed = marginals.iter().zip(&wanted.marginals);
    let weights = Weights {
        total: 1.0,
        throughput: throughputs.iter().map(|x| x.to_f64()).collect(),
        queue_length: stations.iter().zip(&demands).map(queues).collect(),
        marginals: listed.map(|(marginal, &k)| marginal.finish(&nodes[k].service, point[0])).collect(),
        pairs: Vec::new(),
    };
    pace.finish()?;
    Ok(Answer { ln_g: Some(point[0].ln()), ..Answer::floating(weights) })
}

impl Station {
    fn advance(&self, without: usize, carried: impl Fn(usize) -> Extended + Copy, point: &mut [Extended]) {
        point[self.stretch] = match &self.kind {
            Kind::Delay => Extended::ONE,
            Kind::Single => Extended::ONE + carried(self.stretch),
            Kind::LoadDependent(queue, tail_moment) => {
                queue.advance(point[without] / point[0], carried, point);
                let head = queue.slowness.len();
                let tail = queue.tail();
                let last = queue.slowness[head - 1];
                let entering = Extended::count(head as u64 + 1) * carried(tail - 1);
                point[*tail_moment] = (entering + carried(tail) + carried(*tail_moment)) * last;
                let terms = point[queue.start..].iter().zip(&queue.slowness).zip(1..);
                let in_head = terms.map(|((&p, &slowness), jobs)| p * slowness * Extended::count(jobs));
                point[*tail_moment] * last + in_head.sum()
            }
        };
    }
}

/// Sums `D^e/e!` times G(N − e) without the station, by the jobs |e| that are there. That is the recursion
/// for p(j | N), unrolled, so no point has to keep a whole distribution.
struct Marginal {
    /// By class and e, `D^e/e!`.
    powers: Vec<Vec<Extended>>,
    sums: Vec<Extended>,
}

impl Marginal {
    fn new(problem: &Problem, demands: &[Extended]) -> Self {
        let powers = |(&demand, &population): (&Extended, &u64)| {
            let mut powers = vec![Extended::ONE];
            (1..=population).for_each(|e| powers.push(powers[e as usize - 1] * demand / Extended::count(e)));
            powers
        };
        Self {
            powers: demands.iter().zip(&problem.populations).map(powers).collect(),
            sums: vec![Extended::ZERO; problem.jobs() as usize + 1],
        }
    }

    fn add(&mut self, walk: &Walk, without: Extended) {
        let (term, jobs) =
            walk.absent().fold((without, 0), |(term, jobs), (r, e)| (term * self.powers[r][e], jobs + e));
        self.sums[jobs] = self.sums[jobs] + term;
    }

    fn finish(&self, service: &Service, constant: Extended) -> Vec<f64> {
        let mut scale = Extended::ONE / constant;
        let probability = |(&sum, next): (&Extended, u64)| {
            let probability = (sum * scale).to_f64();
            scale = scale * Extended::count(next) / series::speed(service, next);
            probability
        };
        self.sums.iter().zip(1..).map(probability).collect()
    }
}
