//! LBANC, the local balance algorithm for normalizing constants: mean value analysis, unnormalized. It is by
//! Chandy and Sauer (Comm. ACM 23, 1980).
//!
//! With G(+k, n) the constant of the network that has one more copy of station k:
//!
//! ```text
//! n_r G(n) = Z_r G(n − 1_r) + Σ_k m_k D_kr G(+k, n − 1_r)      for any class r that has jobs
//! G(+k, n) = G(n) + Σ_r D_kr G(+k, n − 1_r)
//! ```

use super::common::lattice::{self, Walk};
use super::common::{Pace, only_means_of_single_servers};
use super::residue::{self, Recursion};
use super::{Algorithm, Engine, Precision};
use crate::Result;
use crate::context::Meter;
use crate::method::rates::lbanc as rates;
use crate::modular::{Field, Lanes, vectorized};
use crate::problem::{Cost, Integers, Problem, Weights};

pub(super) const ALGORITHM: Algorithm = Algorithm::new(
    Precision::Exact,
    cost,
    Engine::Modular(|problem, _| Ok(Box::new(Lbanc { problem, integers: problem.integers()? }))),
);

fn cost(problem: &Problem) -> Result<Cost> {
    only_means_of_single_servers(problem)?;
    let classes = problem.populations.len() as f64;
    let width = problem.nodes.len() as f64 + 1.0;
    let lanes = width * (lattice::slots(&problem.populations) + 2.0 * classes) + 2.0 * problem.jobs() as f64;
    let work = Lbanc { problem, integers: problem.integers()? }.work() + 20.0 * width * classes;
    let order = Some(lattice::points(&problem.populations));
    Ok(Cost { order, ..residue::cost(problem, rates::PRODUCT * work, lanes)? })
}

struct Lbanc<'a> {
    problem: &'a Problem,
    integers: &'a Integers,
}

impl Lbanc<'_> {
    fn work_per_point(&self) -> usize {
        self.problem.nodes.len() * (self.problem.populations.len() + 3) + 10
    }
}

impl Recursion for Lbanc<'_> {
    fn work(&self) -> f64 {
        lattice::points(&self.problem.populations) * self.work_per_point() as f64
    }

    fn weights(&self, field: &Field, meter: &Meter<'_>) -> Result<Weights<Lanes>> {
        let Problem { populations, nodes, .. } = self.problem;
        let in_field = |row: &Vec<_>| row.iter().map(|time| field.integer(time)).collect();
        let demands: Vec<Vec<Lanes>> = self.integers.demands.iter().map(in_field).collect();
        // By class, the coefficients of the first equation. A point holds each G(+k), and then G.
        let cycle = |r: usize| {
            let queues =
                demands.iter().zip(nodes).map(|(row, node)| field.times(row[r], field.count(node.copies)));
            queues.chain([field.integer(&self.integers.think_times[r])]).collect()
        };
        let cycles: Vec<Vec<Lanes>> = (0..populations.len()).map(cycle).collect();
        let reciprocals = field.reciprocals(populations.iter().copied().max().unwrap_or(0));
        let mut walk = Walk::new(populations);
        let width = nodes.len() + 1;
        let mut ring = vec![field.one(); walk.slots * width];
        let mut present = Vec::new();
        let mut pace = Pace::new(meter, self.work());
        while walk.step() {
            present.clear();
            present.extend(walk.present());
            vectorized(
                #[inline(always)]
                || {
                    let any = present[0];
                    let here = walk.slot * width;
                    let before = ring[any.before * width..].iter().copied();
                    let sum = field.dot(cycles[any.class].iter().copied().zip(before));
                    let constant = field.mul(sum, reciprocals[any.jobs as usize]);
                    for (k, row) in demands.iter().enumerate() {
                        let queue =
                            field.dot(present.iter().map(|p| (row[p.class], ring[p.before * width + k])));
                        ring[here + k] = field.add(constant, queue);
                    }
                    ring[here + width - 1] = constant;
                },
            );
            pace.tick(self.work_per_point())?;
        }
        pace.finish()?;
        let present = walk.present_by_class();
        let queues = |(k, row): (usize, &Vec<Lanes>)| {
            present.iter().map(|p| field.times(row[p.class], ring[p.before * width + k])).collect()
        };
        let constant = |slot: usize| ring[slot * width + width - 1];
        Ok(Weights {
            total: constant(walk.slot),
            throughput: present.iter().map(|p| constant(p.before)).collect(),
            queue_length: demands.iter().enumerate().map(queues).collect(),
            ..Weights::default()
        })
    }
}
