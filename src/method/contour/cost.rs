//! What a rule will take, from its lattice and the size of the region where the integrand matters.

use super::integrand::Tail;
use super::parts::{Part, parts};
use super::point::Tilted;
use super::rule::{Care, Rule, first_depth};
use super::scaled::Scaled;
use crate::Result;
use crate::method::rates::contour as rates;
use crate::number::{Complexes, Doubles};
use crate::problem::{Cost, Problem};
use std::f64::consts::PI;

pub(super) fn cost(problem: &Problem) -> Result<Cost> {
    let scaled = Scaled::new(problem)?;
    let parts = parts(&scaled)?;
    let depth = first_depth(problem);
    let rule = Rule::new(&scaled, &parts[0], &problem.wanted, depth, Care::Sketch)?;
    let count = parts_that_matter(&parts, &scaled, depth);
    let classes = rule.classes() as f64;
    let steps = 400.0 + 25.0 * classes * classes;
    let entries = rule.distributions.entries() as f64;
    let listed = if entries > 0.0 { scaled.jobs() * problem.wanted.marginals.len() as f64 } else { 0.0 };
    Ok(Cost {
        serial_seconds: count * steps * (2.0 + rule.factors.len() as f64) * rates::PLANNING_STEP
            + rates::LISTED_PROBABILITY * listed,
        parallel_seconds: count * rule.expected_work() * rates::OPERATION,
        tasks: 12f64.powf((classes - 2.0).clamp(0.0, 2.0)),
        shared_bytes: 5e4 + 600.0 * entries + 40.0 * listed,
        worker_bytes: 1e4 + 40.0 * entries + 500.0 * rule.factors.len() as f64,
        order: Some(count * rule.expected_points()),
        ..Cost::default()
    })
}

pub(super) fn parts_that_matter(parts: &[Part], scaled: &Scaled, depth: f64) -> f64 {
    let bound = |part: &Part| part.saddle.tilt.bound(&scaled.populations);
    parts.iter().filter(|part| bound(part) > bound(&parts[0]) - depth).count() as f64
}

impl Rule {
    /// The sketch is coarser than the final lattice by about this much in each direction.
    const COARSENESS: f64 = 1.03;

    pub fn expected_work(&self) -> f64 {
        self.expected_points() / 4.0 * self.work_of_four_points()
    }

    pub fn work_of_four_points(&self) -> f64 {
        let classes = self.classes() as f64;
        let of_factor = |tilted: &Tilted| {
            let window = if let Tail::Window(_) = tilted.factor.tail {
                150.0 + 30.0 * tilted.factor.copies as f64
            } else {
                0.0
            };
            100.0 + 12.0 * classes + 24.0 * tilted.terms.shares.len() as f64 + window
        };
        let distributions =
            8.0 * self.distributions.entries() as f64 + 150.0 * self.distributions.units.len() as f64;
        300.0 + 8.0 * classes * classes + self.factors.iter().map(of_factor).sum::<f64>() + distributions
    }

    fn expected_points(&self) -> f64 {
        let dimensions = self.classes() - 1;
        let jobs = self.jobs();
        // The lines that matter fill an ellipsoid, or all angles of a class with few jobs.
        let mut lines = 1.0;
        let mut ball = 0;
        let mut rest = jobs;
        for i in 0..dimensions {
            let variance = self.n[i] * (1.0 - self.n[i] / rest);
            rest -= self.n[i];
            let reach = (2.0 * self.depth / variance).sqrt() * (1.0 + self.depth / (24.0 * variance));
            lines *= Self::COARSENESS * self.lattice.basis[i][i] * (reach / PI).min(1.0);
            if reach < PI {
                ball += 1;
                lines *= share_of_cylinder(ball);
            }
        }
        let halved = if dimensions > 1 { 0.5 } else { 1.0 };
        let on_central_line = self.lattice.angles as f64 * self.reach_on_central_line() / PI;
        halved * lines * (on_central_line * share_of_cylinder(ball + 1) + 3.0)
    }

    /// The angle at which the integrand has fallen by the depth. Busy stations without think times put it far out.
    fn reach_on_central_line(&self) -> f64 {
        let mut scratch = [Complexes::real(0.0); _];
        let mut angle = (2.0 * self.depth / self.sure_means.iter().sum::<f64>().max(0.0)).sqrt();
        while angle < PI {
            // Four angles, since one could fall on a zero.
            let chord = Complexes::chord(Doubles::all(angle) * Doubles::new([1.0, 1.03, 1.07, 1.12]));
            let mut exponent = chord * self.thinking.iter().sum::<f64>();
            let mut product = Complexes::real(1.0);
            for tilted in &self.factors {
                let change = chord * tilted.closed_load;
                exponent = exponent + change * tilted.rate();
                product = product * tilted.sample(change, &mut scratch).product;
            }
            let size = (product * exponent.exp()).norm_sqr().sum();
            if size < (-2.0 * self.depth).exp() {
                break;
            }
            angle *= 1.2;
        }
        angle.min(PI)
    }
}

/// The volume of a ball in so many `dimensions`, over that of the cylinder around it.
fn share_of_cylinder(dimensions: usize) -> f64 {
    match dimensions {
        0 | 1 => 1.0,
        2 => PI / 4.0,
        _ => share_of_cylinder(dimensions - 2) * (dimensions - 1) as f64 / dimensions as f64,
    }
}
