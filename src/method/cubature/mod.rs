//! The cubature method: G as an integral over one variable for each station, on a sparse grid.
//!
//! Write a station's factor as f(u) = Σ β(n) uⁿ / n!, and read the β(n) as the moments of its *stretch* t. Then
//!
//! ```text
//! G(N) · Π N_r!  =  E Π C_r^(N_r),    with the cycle time C_r = Z_r + Σ D_kr t_k
//! ```
//!
//! Each measure is the same mean with one more factor: `N_r / C_r` for a throughput, and `D_kr t_k N_r / C_r` for a
//! queue. So a class costs one logarithm at each point, and a station that is not busy costs few points.
//!
//! 1. `station` gives the moments, and `centre` finds each station a `surrogate` for the rest of the network.
//! 2. `ridge` lets the saturated stations follow the others, which removes their coupling.
//! 3. `frame` makes `gauss` rules from the surrogates' moments, twice over, with different nodes.
//! 4. `grid` computes the measures on small products of those rules, and `sparse` adds up their differences.
//! 5. `error` estimates what is left, from the last differences and the distance between the two frames' answers.
//!
//! `docs/cubature.md` has the derivation.

mod centre;
mod cost;
mod covariance;
mod error;
mod frame;
mod gauss;
mod grid;
mod index;
mod means;
mod network;
mod ridge;
mod sparse;
mod station;
mod surrogate;

use super::{Algorithm, Engine, Omits, Precision};
use crate::context::Context;
use crate::problem::{Answer, Problem};
use crate::{Error, ErrorKind, Result};
use centre::Centre;
use error::{Convergence, GREATEST_ERROR};
use frame::Frame;
use network::ScaledNetwork;
use sparse::SparseSum;

pub(super) const ALGORITHM: Algorithm = Algorithm {
    keeps_open_loads: true,
    omits: Omits::Distributions,
    ..Algorithm::new(
        Precision::Adaptive { least_error: 2.0 * ROUNDING },
        cost::cost,
        Engine::Direct(|problem, context| context.on_worker(|| run(problem, context))),
    )
};

/// What the rules and the sums lose in doubles, with few jobs.
const ROUNDING: f64 = 1e-11;
/// The second frame's surrogates have their slopes moved by this many roots of their curvatures.
const SHIFT: f64 = 0.2;
/// A follower is near idle e^−this times less often than the tolerance. Those states can weigh far more in a queue.
const IDLE_MARGIN: f64 = 9.0;
/// The share of the tolerance that the stated error sets aside for them.
const IDLE_SHARE: f64 = 0.05;

fn run(problem: &Problem, context: Context<'_>) -> Result<Answer> {
    let meter = context.charging_meter(cost::cost(problem)?.parallel_seconds, 1.0);
    let network = ScaledNetwork::new(problem, context)?;
    let centre = Centre::new(&network, context)?;
    let rounding = ROUNDING + f64::EPSILON * problem.jobs() as f64;
    let tolerance = problem.wanted.tolerance().min(GREATEST_ERROR).max(2.0 * rounding);
    let directions = ridge::directions(&network, &centre, IDLE_MARGIN - tolerance.ln());
    let frames = context.map([None, Some(SHIFT)], |shift| {
        Frame::new(&network, &directions, &centre.stretches, shift, context)
    })?;
    let frames = frames.try_into().map_err(|_| Error::internal("cubature lost a frame"))?;
    let mut sum = SparseSum::new(frames, &network.covariant);

    let has_followers = directions.iter().any(|direction| direction.is_follower);
    let of_followers = if has_followers { IDLE_SHARE * tolerance } else { 0.0 };
    let mut convergence = Convergence::new(&sum.frames[0], rounding + of_followers);
    loop {
        match sum.catch_up(&meter, context) {
            Err(cause) if cause.kind == ErrorKind::Refused && convergence.best.is_some() => break,
            outcome => outcome?,
        }
        if convergence.observe(&sum) <= tolerance || convergence.has_stalled(&sum) || !sum.refine() {
            break;
        }
    }
    let (error, means) = convergence.best.ok_or_else(|| {
        Error::refused(
            "cubature cannot state an error for this model: its busy stations are tied too closely",
        )
    })?;
    let answer = means.answer(problem, &sum.frames[0]);
    Ok(Answer { relative_error: Some(error), order: Some(sum.points as u64), ..answer })
}
