//! The contour method: Cauchy's integral for G in doubles, on the few points where the integrand matters.
//!
//! G(N) is the coefficient of z^N in a generating function F, so it is a mean over a torus:
//!
//! ```text
//! F(z) = exp(Z·z) Π f_k(u_k),    where station k has the load u_k = ρ_k + D_k·z
//! G(N) = the mean of F(z) / z^N over z_r = x_r e^(iθ_r),    for any x at which F converges
//! ```
//!
//! Each measure is the same mean with one more factor: `z_r` for a throughput, and `D_kr z_r f′_k / f_k` for a queue.
//!
//! For example, one user who thinks for Z and needs D has F = e^(Zz) / (1 − Dz) = 1 + (Z + D)z + …. The mean of
//! F(z) / z over K angles is (Z + D) plus the coefficient of z^(K+1) times x^K, and so on. Those other populations
//! are *aliases*, and a good x makes them negligible with few angles.
//!
//! 1. `scaled` and `parts` write F with positive coefficients and one peak, and `saddle` finds the best x.
//! 2. `profile` gives each busy station a `window`. That makes the number of points independent of the users.
//! 3. `lattice` spaces the points so that the aliases weigh about e^−depth.
//! 4. `walk` picks the lines and `circle` their points, within an `envelope` of the integrand. `line` sums them.
//! 5. `tally` estimates the error. If that is too large, the steps run again at a greater depth.
//!
//! `docs/contour.md` has the derivation. The windows and the lattice are exaq's own.

mod answer;
mod circle;
mod coefficients;
mod cost;
mod envelope;
mod horner;
mod integrand;
mod lattice;
mod line;
mod marginal;
mod parts;
mod point;
mod polynomial;
mod profile;
mod rule;
mod saddle;
mod scaled;
mod speeds;
mod sums;
mod tally;
mod ties;
mod walk;
mod window;

use super::{Algorithm, Engine, Precision};
use crate::context::Context;
use crate::method::rates::contour as rates;
use crate::problem::{Answer, Problem};
use crate::{Error, ErrorKind, Result};
use parts::Part;
use rule::{Planning, Rule, first_depth};
use scaled::Scaled;
use tally::Tally;

pub(super) const ALGORITHM: Algorithm = Algorithm {
    keeps_open_loads: true,
    ..Algorithm::new(Precision::Adaptive { least_error: LEAST_ERROR }, cost::cost, Engine::Direct(run))
};

/// Rounding seldom leaves less.
const LEAST_ERROR: f64 = 1e-12;
/// Beyond this, what is left out is below the rounding of doubles.
const GREATEST_DEPTH: f64 = 44.0;
const MOST_ROUNDS: usize = 4;
/// A round of more operations than this, half a minute's worth, is not followed by a deeper one.
const LONG_ROUND: f64 = 30.0 / rates::OPERATION;

fn run(problem: &Problem, context: Context<'_>) -> Result<Answer> {
    let scaled = Scaled::new(problem)?;
    let parts = parts::parts(&scaled, &problem.wanted, context)?;
    let tolerance = problem.wanted.tolerance();
    let mut round = Round { problem, scaled: &scaled, parts: &parts, depth: first_depth(problem), work: 0.0 };
    let mut best = context.on_worker(|| round.run(context))?;
    for _ in 1..MOST_ROUNDS {
        let error = best.relative_error();
        let is_rounding = best.rounding > 0.1 * best.constant.error;
        if error <= tolerance || is_rounding || round.depth >= GREATEST_DEPTH || round.work > LONG_ROUND {
            break;
        }
        round.depth = (round.depth + 1.0 + 1.1 * (error.min(1.0) / tolerance).ln()).min(GREATEST_DEPTH);
        match context.on_worker(|| round.run(context)) {
            Ok(deeper) if deeper.relative_error() < error => best = deeper,
            Ok(_) => {}
            Err(cause) if cause.kind == ErrorKind::Refused => break,
            Err(cause) => return Err(cause),
        }
    }
    if best.relative_error() > 0.1 {
        return Err(Error::refused(
            "contour finds no digit of this model's answer: its integral cancels in doubles",
        ));
    }
    Ok(answer::answer(problem, &scaled, &best))
}

/// All parts at one depth.
struct Round<'a> {
    problem: &'a Problem,
    scaled: &'a Scaled,
    parts: &'a [Part],
    depth: f64,
    /// What the last run was expected to take.
    work: f64,
}

impl<'a> Round<'a> {
    fn run(&mut self, context: Context<'_>) -> Result<Tally<'a>> {
        let wanted = &self.problem.wanted;
        let plan = |part: &Part| {
            context.spend(cost::seconds_to_plan(&part.integrand))?;
            Rule::new(self.scaled, part, wanted, self.depth, Planning::Full)
        };
        let first = plan(&self.parts[0])?;
        self.work = first.expected_work() * cost::parts_that_matter(self.parts, self.depth);
        let meter = context.charging_meter(self.work, rates::OPERATION);

        let products = if wanted.pairs { wanted.marginals.len() } else { 0 };
        let mut tally = Tally::new(self.scaled, first.tilt.bound(&first.n), products);
        tally.add(&first, &walk::sum(&first, &meter, context)?, &wanted.marginals, self.parts.len() == 1);
        let allowance = 0.1 * wanted.tolerance() / self.parts.len() as f64;
        for part in &self.parts[1..] {
            let mut without = tally.clone();
            without.neglect(part);
            if without.error_of_parts() - tally.error_of_parts() <= allowance {
                tally = without;
            } else {
                let rule = plan(part)?;
                tally.add(&rule, &walk::sum(&rule, &meter, context)?, &wanted.marginals, false);
            }
        }
        Ok(tally)
    }
}
