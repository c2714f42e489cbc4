//! Buzen's convolution (Comm. ACM 16, 1973): the constants G(n) of all populations, one station at a time.
//!
//! The table holds the coefficients of `F(z) = exp(Z·z) Π f_k(u_k)^(m_k)`, with `u_k = D_k·z`. Every
//! measure of a station is the coefficient of z^N in F times a series in its u, so it is a weighted sum
//! over that one table. Dividing by a station's factor is harmless here, since residues are exact.

mod factor;
pub(crate) mod pair;
mod table;

use super::common::{Pace, lattice};
use super::residue::{self, Recursion};
use super::{Algorithm, Engine, Precision};
use crate::Result;
use crate::context::Meter;
use crate::method::rates::convolution as rates;
use crate::model::{Node, Service};
use crate::modular::{Field, Lanes};
use crate::problem::{Cost, Integers, Problem, Weights};
use factor::{Factor, Numbers};
use num_traits::Zero;
use table::{Demands, Tables};

pub(super) const ALGORITHM: Algorithm = Algorithm::new(
    Precision::Exact,
    cost,
    Engine::Modular(|problem, _| Ok(Box::new(Convolution { problem, integers: problem.integers()? }))),
);

fn cost(problem: &Problem) -> Result<Cost> {
    let integers = problem.integers()?;
    let points = lattice::points(&problem.populations);
    let tables = if problem.wanted.in_full { 3.0 } else { 2.0 };
    let series = (10 + problem.wanted.marginals.len()) as f64 * problem.jobs() as f64;
    let inputs = (problem.nodes.len() * (problem.populations.len() + 2)) as f64;
    let seconds = rates::PRODUCT * Convolution { problem, integers }.work();
    Ok(Cost { order: Some(points), ..residue::cost(problem, seconds, tables * points + series + inputs)? })
}

struct Convolution<'a> {
    problem: &'a Problem,
    integers: &'a Integers,
}

/// A node in one field.
struct Station<'a> {
    node: &'a Node,
    demands: Demands,
    factor: Factor,
}

impl Recursion for Convolution<'_> {
    fn work(&self) -> f64 {
        let Problem { populations, nodes, wanted, .. } = self.problem;
        let jobs = self.problem.jobs() as f64;
        let classes = populations.len() as f64;
        let points = lattice::points(populations);
        let rows = lattice::slots(populations);
        let pass = points * (classes + 2.0);
        let sum = 5.0 * points + 5.0 * classes * rows + 12.0 * jobs;
        let terms = |k: usize| nodes[k].service.settles_at().map_or(jobs, |settled| settled as f64);
        let finite = (0..nodes.len()).filter(|&k| nodes[k].service != Service::Infinite);
        let build: f64 = finite.map(|k| (nodes[k].copies as f64 * terms(k)).min(1.5 * jobs) * pass).sum();
        let means: f64 = (0..nodes.len()).map(|k| sum + jobs * terms(k) + 30.0 * classes).sum();
        let digits = self.integers.speeds.iter().flatten().map(|speed| speed.numer().bits() / 2 + 20);
        let mut work = 2.0 * points + 20.0 * jobs + build + means + digits.sum::<u64>() as f64;
        for (i, &k) in wanted.marginals.iter().enumerate() {
            work += jobs * (terms(k) + 10.0);
            let partners = self.partners(i).len() as f64;
            if partners > 0.0 {
                let settles_late = nodes[k].service.settles_at().is_some_and(|settled| settled > 1);
                work += partners * sum + 2.0 * pass + if settles_late { build } else { 0.0 };
            }
        }
        work
    }

    fn weights(&self, field: &Field, meter: &Meter<'_>) -> Result<Weights<Lanes>> {
        let Problem { populations, nodes, wanted, .. } = self.problem;
        let numbers = Numbers::new(field, self.problem.jobs());
        let mut tables = Tables::new(populations, &numbers, Pace::new(meter, self.work()));
        let station = |(k, node): (usize, _)| {
            let demand = |demand: &num_bigint::BigInt| (!demand.is_zero()).then(|| field.integer(demand));
            let factor = match nodes[k].service {
                Service::Infinite => Factor::of_delay(&numbers),
                _ => Factor::of_speeds(&self.integers.speeds[k], field),
            };
            Station { node, demands: self.integers.demands[k].iter().map(demand).collect(), factor }
        };
        let stations: Vec<Station<'_>> = nodes.iter().enumerate().map(station).collect();
        let constants = self.build(&stations, None, &mut tables)?;
        let last = constants.len() - 1;
        let mut weights = Weights {
            total: constants[last],
            throughput: (0..populations.len()).map(|r| constants[last - tables.stride(r)]).collect(),
            ..Weights::default()
        };
        let mut slopes = Vec::new();
        for (k, station) in stations.iter().enumerate() {
            let slope = station.factor.logarithmic_derivative(&numbers, &mut tables.pace)?;
            let sums = tables.sums(&constants, &station.demands, &slope)?;
            weights.queue_length.push(sums.by_class);
            if wanted.marginals.binary_search(&k).is_ok() {
                weights.marginals.push(station.factor.marginal(sums.moments, field, &mut tables.pace)?);
                slopes.push(slope);
            }
        }
        if wanted.in_full {
            weights.pairs = self.pairs(&stations, &slopes, &constants, &mut tables)?;
        }
        tables.pace.finish()?;
        Ok(weights)
    }
}

impl Convolution<'_> {
    /// The table of F. With a `counted` node, each state is weighted by the jobs at one copy of it.
    fn build(
        &self,
        stations: &[Station<'_>],
        counted: Option<usize>,
        tables: &mut Tables<'_>,
    ) -> Result<Vec<Lanes>> {
        let field = tables.numbers.field;
        let is_delay = |k: &usize| stations[*k].node.service == Service::Infinite;
        let (delays, queues): (Vec<usize>, Vec<usize>) = (0..stations.len()).partition(is_delay);
        let think_times = self.integers.think_times.iter().enumerate().map(|(r, think_time)| {
            let at_delay = |&k: &usize| &self.integers.demands[k][r] * stations[k].node.copies;
            field.integer(&delays.iter().map(at_delay).fold(think_time.clone(), |sum, time| sum + time))
        });
        let mut table = tables.of_delay(&think_times.collect::<Vec<_>>())?;
        for k in queues {
            let Station { node, demands, factor } = &stations[k];
            let copies = node.copies - u64::from(counted == Some(k));
            // Many copies are quicker as one series, which takes a pass for each job.
            if copies.saturating_mul(factor.numerator.len() as u64) > self.problem.jobs() * 3 / 2 {
                let all = factor.power(copies, tables.numbers, &mut tables.pace)?;
                tables.multiply(&mut table, demands, &all)?;
            } else {
                (0..copies).try_for_each(|_| tables.multiply(&mut table, demands, factor))?;
            }
            if counted == Some(k) {
                tables.multiply(&mut table, demands, &factor.times_jobs(field))?;
            }
        }
        Ok(table)
    }

    /// The places among the wanted nodes, from `i` on, that have a copy other than that of place `i`.
    fn partners(&self, i: usize) -> std::ops::Range<usize> {
        let Problem { nodes, wanted, .. } = self.problem;
        let end = if wanted.in_full { wanted.marginals.len() } else { 0 };
        i + usize::from(nodes[wanted.marginals[i]].copies == 1)..end
    }

    fn pairs(
        &self,
        stations: &[Station<'_>],
        slopes: &[Vec<Lanes>],
        constants: &[Lanes],
        tables: &mut Tables<'_>,
    ) -> Result<Vec<Vec<Lanes>>> {
        let wanted = &self.problem.wanted.marginals;
        let field = tables.numbers.field;
        let mut pairs = vec![vec![Lanes::ZERO; wanted.len()]; wanted.len()];
        for (i, &k) in wanted.iter().enumerate().filter(|(i, _)| !self.partners(*i).is_empty()) {
            let Station { node, demands, factor } = &stations[k];
            let counted = if matches!(node.service, Service::SINGLE | Service::Infinite) {
                // Here u f′/f is u/(1 − u) or u, so the finished table serves.
                let mut table = constants.to_vec();
                let jobs = Factor { numerator: vec![Lanes::ZERO, field.one()], poles: factor.poles };
                tables.multiply(&mut table, demands, &jobs)?;
                table
            } else {
                self.build(stations, Some(k), tables)?
            };
            for j in self.partners(i) {
                let by_class = tables.sums(&counted, &stations[wanted[j]].demands, &slopes[j])?.by_class;
                let product = by_class.into_iter().fold(Lanes::ZERO, |sum, part| field.add(sum, part));
                pairs[i][j] = product;
                pairs[j][i] = product;
            }
        }
        Ok(pairs)
    }
}
