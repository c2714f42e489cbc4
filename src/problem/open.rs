//! Open classes, as the closed ones feel them.
//!
//! A station's factor is f(u) = Σ uⁿ / (μ₁⋯μₙ). Under an open load ρ, the closed classes see
//! f(u + ρ) = Σ cₙuⁿ: a station with the speeds cₙ₋₁ / cₙ. If the speed is μ from c jobs on, the new
//! one is μ − ρ from c jobs on. So every method for closed networks solves mixed ones too.

use crate::model::Service;
use crate::number::{Ratio, Value};
use crate::{Error, Result};
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// The integers grow with the servers, and so the work with their square, for each new speed.
const MOST_WORK: u64 = 2_000_000_000;

/// The speeds that closed jobs get, right for up to `jobs` of them.
pub(super) fn seen_by_closed_classes(service: &Service, load: &Ratio, jobs: u64) -> Result<Service> {
    let Some(settled) = service.settles_at().filter(|_| !load.is_zero()) else { return Ok(service.clone()) };
    let count = settled.min(jobs);
    if settled.saturating_pow(2).saturating_mul((count + 1).pow(2) / 4 + 4) > MOST_WORK {
        let cause =
            format!("{settled} servers or speeds are past the limit for open classes with this many jobs");
        return Err(Error::refused(cause + "; if no job ever waits there, make its servers \"infinite\""));
    }
    let speed = service.speed(settled);
    let spare = Value::from(&(&speed - load));
    let mut shifted = shifted_numerator(service, settled, load);
    // (μ − ρ − u) f(u + ρ) is the shifted numerator, up to a constant factor.
    let mut coefficient = Value::from(0);
    let mut next = || {
        coefficient = &(&shifted.next().unwrap_or_default().into() + &coefficient) / &spare;
        coefficient.clone()
    };
    let coefficients: Vec<Value> = (0..=count).map(|_| next()).collect();
    Ok(Service::Speeds(coefficients.windows(2).map(|pair| (&pair[0] / &pair[1]).to_ratio()).collect()))
}

/// The coefficients of P(u + ρ) times a positive constant, where P(u) = (1 − u/μ) f(u) has degree under c.
fn shifted_numerator(service: &Service, settled: u64, load: &Ratio) -> impl Iterator<Item = BigInt> {
    // With ρ = a/b, take w = b·u as the variable, so that the shift is by the integer a.
    let speeds: Vec<Ratio> = (1..=settled).map(|jobs| service.speed(jobs) * load.denom()).collect();
    let (last, earlier) = speeds.split_last().expect("a station has a speed");
    let mut weight = earlier.iter().map(Ratio::numer).product::<BigInt>();
    let mut before = BigInt::zero();
    let mut polynomial = Vec::new();
    for speed in &speeds {
        polynomial.push(&weight * last.numer() - &before * last.denom());
        let next = &weight / speed.numer() * speed.denom();
        before = std::mem::replace(&mut weight, next);
    }
    // Each synthetic division by (w − a) leaves the next coefficient as its remainder.
    let mut scale = BigInt::one();
    (0..polynomial.len()).map(move |done| {
        for i in (done + 1..polynomial.len()).rev() {
            let carry = &polynomial[i] * load.numer();
            polynomial[i - 1] += carry;
        }
        let coefficient = &polynomial[done] * &scale;
        scale *= load.denom();
        coefficient
    })
}
