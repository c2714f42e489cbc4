//! What a rule will take, from its lattice and the size of the region where the integrand matters.

use super::integrand::{Factor, Integrand, Tail};
use super::parts::{MOST_PARTS, Part, parts};
use super::point::Tilted;
use super::polynomial::Polynomial;
use super::rule::{Planning, Rule, first_depth};
use super::scaled::Scaled;
use crate::Result;
use crate::context::{Budget, Context};
use crate::method::rates::contour as rates;
use crate::number::{Complexes, Doubles, Plain};
use crate::problem::{Cost, Problem};
use std::f64::consts::PI;

/// An estimate must be quick, so it gives up on listing the parts after this.
const SECONDS_FOR_PARTS: f64 = 1e-3;

pub(super) fn cost(problem: &Problem) -> Result<Cost> {
    let scaled = Scaled::new(problem)?;
    let budget = Budget::new(SECONDS_FOR_PARTS);
    let parts = match parts(&scaled, &problem.wanted, Context::new(&(), Some(1)).with_budget(&budget)) {
        Err(_) if budget.is_spent() => return Ok(guess_for_many_parts(&scaled)),
        parts => parts?,
    };
    let depth = first_depth(problem);
    let rule = Rule::new(&scaled, &parts[0], &problem.wanted, depth, Planning::Rough)?;
    let count = parts_that_matter(&parts, depth);
    let classes = rule.classes() as f64;
    let entries = rule.distributions.entries() as f64;
    let listed = if entries > 0.0 { scaled.jobs() * problem.wanted.marginals.len() as f64 } else { 0.0 };
    Ok(Cost {
        serial_seconds: count * seconds_to_plan(&parts[0].integrand) + rates::LISTED_PROBABILITY * listed,
        parallel_seconds: count * rule.expected_work() * rates::OPERATION,
        tasks: 12f64.powf((classes - 2.0).clamp(0.0, 2.0)),
        shared_bytes: 5e4 + 600.0 * entries + 40.0 * listed,
        worker_bytes: 1e4 + 40.0 * entries + 500.0 * rule.factors.len() as f64,
        order: Some(count * rule.expected_points()),
        ..Cost::default()
    })
}

/// Half of the most parts are bounded, and ten are summed, on five times the points for each class.
fn guess_for_many_parts(scaled: &Scaled) -> Cost {
    let to_bound = MOST_PARTS as f64 / 2.0 * seconds_for_saddle(&scaled.whole);
    let to_sum = seconds_to_plan(&scaled.whole) * (1.0 + 0.01 * 5f64.powi(scaled.populations.len() as i32));
    Cost::serial(to_bound + 10.0 * to_sum, 1e3 * MOST_PARTS as f64)
}

pub(super) fn seconds_for_saddle(integrand: &Integrand) -> f64 {
    seconds_to_plan(integrand) / 10.0
}

/// To place the windows and the lattice.
pub(super) fn seconds_to_plan(Integrand { think_times, factors, .. }: &Integrand) -> f64 {
    let steps = 400.0 + 25.0 * think_times.len().pow(2) as f64;
    // A listed coefficient takes an exponential.
    let of_factor = |factor: &Factor| match &factor.polynomial {
        Polynomial::Servers(_) => 1.0,
        Polynomial::Listed { coefficients, .. } => 1.0 + coefficients.len() as f64 / 40.0,
    };
    steps * (2.0 + factors.iter().map(of_factor).sum::<f64>()) * rates::PLANNING_STEP
}

pub(super) fn parts_that_matter(parts: &[Part], depth: f64) -> f64 {
    parts.iter().filter(|part| part.bound > parts[0].bound - depth).count() as f64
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
            100.0 + 12.0 * classes + 15.0 * tilted.terms.shares.len() as f64 + window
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
        let poisson_reach =
            (2.0 * self.depth / self.likely_poisson().iter().sum::<f64>().max(0.0)).sqrt().min(PI);
        let widening = self.widening(&vec![poisson_reach; self.classes()]);
        let on_central_line = self.lattice.angles as f64 * poisson_reach * widening / PI;
        let points = lines * (on_central_line * share_of_cylinder(ball + 1) + 3.0);
        let all_lines: f64 = (0..dimensions).map(|i| Self::COARSENESS * self.lattice.basis[i][i]).product();
        halved
            * (points * self.factor_for_busy_stations())
                .min(all_lines * self.lattice.angles as f64)
                .max(points)
    }

    /// Where several stations are busy, the region reaches far in some directions, and a second round is likely. This is a rule of
    /// thumb from measured counts, and can be off by a factor of several.
    fn factor_for_busy_stations(&self) -> f64 {
        let is_busy = |tilted: &&Tilted| match tilted.factor.tail {
            Tail::Window(_) => true,
            Tail::Pole => tilted.closed_load > 4.0 * tilted.slack,
            Tail::None | Tail::Exponential(_) => false,
        };
        if self.classes() < 3 || self.factors.iter().filter(is_busy).count() < 2 {
            return 1.0;
        }
        let at_stations = (1.0 - self.thinking.iter().sum::<f64>() / self.jobs()).max(0.0);
        (self.volume_ratio().powf(0.22) * 1.33f64.powi(self.classes() as i32 - 1)).powf(at_stations)
    }

    /// The volume of the region that matters, over that for Poisson populations, from a few random directions.
    fn volume_ratio(&self) -> f64 {
        const DIRECTIONS: usize = 16;
        let mut rng = fastrand::Rng::with_seed(1);
        let mut volume = 0.0;
        for _ in 0..DIRECTIONS {
            let direction: Vec<f64> = self.n.iter().map(|_| rng.f64() + rng.f64() - 1.0).collect();
            let length = direction.iter().map(|own| own * own).sum::<f64>().sqrt();
            let angle = |(own, jobs): (&f64, &f64)| own / length * (2.0 * self.depth / jobs).sqrt();
            let angles: Vec<f64> = direction.iter().zip(&self.n).map(angle).collect();
            volume += self.widening(&angles).powi(self.classes() as i32);
        }
        volume / DIRECTIONS as f64
    }

    /// The multiple of these `angles` at which the integrand has fallen by the depth. Busy stations without
    /// think times put that far out.
    fn widening(&self, angles: &[f64]) -> f64 {
        let most = PI / angles.iter().fold(0.0, |widest, angle| angle.abs().max(widest));
        let mut scratch = [Complexes::real(0.0); _];
        let mut widening = 1.0;
        while widening < most {
            // Four points, since one could fall on a zero.
            let scales = Plain::new([1.0, 1.03, 1.07, 1.12]) * Plain::all(widening);
            let chords: Vec<Complexes<Plain>> =
                angles.iter().map(|&angle| Complexes::chord(Plain::all(angle) * scales)).collect();
            let change_of = |loads: &[f64]| {
                chords.iter().zip(loads).fold(Complexes::real(0.0), |sum, (&chord, &load)| sum + chord * load)
            };
            let mut exponent = change_of(&self.thinking);
            let mut product = Complexes::real(1.0);
            for tilted in &self.factors {
                let change = change_of(&tilted.loads);
                exponent = exponent + change * tilted.rate();
                product = product * tilted.sample(change, &mut scratch).product;
            }
            if (product * exponent.exp()).norm_sqr().sum() < (-2.0 * self.depth).exp() {
                break;
            }
            widening *= 1.2;
        }
        widening.min(most).max(1.0)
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
