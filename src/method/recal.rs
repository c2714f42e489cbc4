//! RECAL, the recursion by chain of Conway and Georganas (J. ACM 33, 1986), as a loop over one table.
//!
//! Each job is a chain of its own. With G(v) the constant of the network that has `v_k` more copies of
//! each station k, one more job of class r gives
//!
//! ```text
//! G′(v) = Z_r G(v) + Σ_k (m_k + v_k) D_kr G(v + 1_k)
//! ```
//!
//! The vectors v share as many copies as there are jobs still to come, so the table shrinks as they do.
//! The delay is one more part, whose copies change nothing. Telling the jobs apart multiplies G by `Π N_r!`.

use super::common::{Pace, only_means_of_single_servers};
use super::residue::{self, Recursion};
use super::{Algorithm, Engine, Precision};
use crate::Result;
use crate::context::Meter;
use crate::method::rates::recal as rates;
use crate::modular::{Field, Lanes, vectorized};
use crate::number::Simplex;
use crate::problem::{Cost, Integers, Problem, Weights};
use num_traits::Zero;

pub(super) const ALGORITHM: Algorithm = Algorithm::new(
    Precision::Exact,
    cost,
    Engine::Modular(|problem, _| Ok(Box::new(Recal { problem, integers: problem.integers()? }))),
);

fn cost(problem: &Problem) -> Result<Cost> {
    only_means_of_single_servers(problem)?;
    let recal = Recal { problem, integers: problem.integers()? };
    let parts = recal.parts();
    let classes = problem.populations.len() as u64;
    let states = Simplex::count(parts, problem.jobs());
    let lanes = states + Simplex::count(parts, classes) + 2.0 * parts as f64 * problem.jobs() as f64;
    Ok(Cost { order: Some(states), ..residue::cost(problem, rates::PRODUCT * recal.work(), lanes)? })
}

struct Recal<'a> {
    problem: &'a Problem,
    integers: &'a Integers,
}

impl Recal<'_> {
    /// The nodes, and then the delay if there is one. Idle delays make up the two that a simplex needs.
    fn parts(&self) -> usize {
        let thinks = self.problem.think_times.iter().any(|time| !time.is_zero());
        (self.problem.nodes.len() + usize::from(thinks)).max(2)
    }

    /// By part and by its added copies, the coefficient of the recursion for class `r`.
    fn coefficients(&self, r: usize, most: usize, field: &Field) -> Vec<Vec<Lanes>> {
        let nodes = &self.problem.nodes;
        let of_part = |k: usize| {
            let (first, step) = match nodes.get(k) {
                Some(node) => {
                    let demand = field.integer(&self.integers.demands[k][r]);
                    (field.times(demand, field.count(node.copies)), demand)
                }
                None if k == nodes.len() => (field.integer(&self.integers.think_times[r]), Lanes::ZERO),
                None => (Lanes::ZERO, Lanes::ZERO),
            };
            std::iter::successors(Some(first), |&last| Some(field.add(last, step))).take(most).collect()
        };
        (0..self.parts()).map(of_part).collect()
    }
}

impl Recursion for Recal<'_> {
    fn work(&self) -> f64 {
        let parts = self.parts();
        let classes = self.problem.populations.len() as u64;
        let jobs = self.problem.jobs();
        let per_state = parts as f64 + 2.0;
        let states = Simplex::count(parts + 1, jobs - 1) + Simplex::count(parts + 2, classes - 1);
        let rows = Simplex::count(parts, jobs - 1) + Simplex::count(parts + 1, classes - 1);
        per_state * (states + 2.0 * rows + 30.0 * classes as f64)
    }

    fn weights(&self, field: &Field, meter: &Meter<'_>) -> Result<Weights<Lanes>> {
        let Problem { populations, nodes, .. } = self.problem;
        let jobs = self.problem.jobs() as usize;
        let classes = populations.len();
        let simplex = Simplex::new(self.parts(), jobs);
        let mut pace = Pace::new(meter, self.work());
        let mut table = Table { constants: vec![field.one(); simplex.states(jobs)], to_come: jobs };
        let mut orders = field.one();
        for (r, &population) in populations.iter().enumerate() {
            let coefficients = self.coefficients(r, table.to_come, field);
            for job in 2..=population {
                table.add_job(&coefficients, &simplex, field, &mut pace)?;
                orders = field.times(orders, field.count(job));
            }
        }
        // The measures of a class need its last job to come last of all.
        let last_jobs: Vec<_> = (0..classes).map(|r| self.coefficients(r, classes, field)).collect();
        let mut weights = Weights { queue_length: vec![Vec::new(); nodes.len()], ..Weights::default() };
        let unordered = field.invert(orders);
        for (r, &population) in populations.iter().enumerate() {
            let mut others = table.clone();
            for coefficients in &last_jobs[r + 1..] {
                others.add_job(coefficients, &simplex, field, &mut pace)?;
            }
            let scale = field.times(unordered, field.count(population));
            let with_copy: Vec<Lanes> = others.constants.iter().map(|&g| field.times(g, scale)).collect();
            for (k, queues) in weights.queue_length.iter_mut().enumerate() {
                queues.push(field.times(field.integer(&self.integers.demands[k][r]), with_copy[k]));
            }
            weights.throughput.push(with_copy.get(nodes.len()).copied().unwrap_or_else(|| {
                // Without a delay, Σ m_k G(+k) = (jobs + Σ m_k) G.
                let sum = field.dot(nodes.iter().map(|node| field.count(node.copies)).zip(with_copy.clone()));
                let places = jobs as u64 - 1 + nodes.iter().map(|node| node.copies).sum::<u64>();
                field.times(sum, field.invert(field.count(places)))
            }));
            table.add_job(&last_jobs[r], &simplex, field, &mut pace)?;
        }
        weights.total = field.times(table.constants[0], unordered);
        pace.finish()?;
        Ok(weights)
    }
}

#[derive(Clone)]
struct Table {
    /// By the rank of v.
    constants: Vec<Lanes>,
    to_come: usize,
}

impl Table {
    /// In place, since v + `1_k` never ranks below v.
    fn add_job(
        &mut self,
        coefficients: &[Vec<Lanes>],
        simplex: &Simplex,
        field: &Field,
        pace: &mut Pace<'_>,
    ) -> Result<()> {
        self.to_come -= 1;
        let parts = simplex.parts();
        let states = simplex.states(self.to_come);
        let mut row = simplex.row(self.to_come, 0);
        let mut starts = vec![0; parts];
        let mut terms = vec![Lanes::ZERO; parts];
        while row.start < states {
            row.starts_with_one_more(&mut starts);
            starts[parts - 1] = starts[parts - 2] + 1;
            for ((term, of_part), copies) in terms.iter_mut().zip(coefficients).zip(row.fixed()) {
                *term = of_part[copies];
            }
            let constants = &mut self.constants[..];
            let shared = row.shared();
            vectorized(
                #[inline(always)]
                || {
                    for i in 0..=shared {
                        terms[parts - 2] = coefficients[parts - 2][shared - i];
                        terms[parts - 1] = coefficients[parts - 1][i];
                        constants[row.start + i] = field.dot(
                            terms.iter().zip(&starts).map(|(&term, start)| (term, constants[start + i])),
                        );
                    }
                },
            );
            pace.tick((shared + 3) * (parts + 2))?;
            row.advance();
        }
        self.constants.truncate(states);
        Ok(())
    }
}
