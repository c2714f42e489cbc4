//! G as a sum of integrals, each on its own contour.
//!
//! Most models have one *part*. A station whose speeds fall may be cut into pieces, and then each way to give its
//! copies a piece makes a part.

use super::integrand::{Factor, Integrand, Tail, Tilt};
use super::polynomial::Polynomial;
use super::saddle::{Aim, Saddle};
use super::scaled::Scaled;
use super::speeds::SHALLOW;
use crate::number::{binomial, ln_factorial};
use crate::{Error, Result};

/// Past this, a station stays whole. The stated error then shows what that has cost.
const MOST_PARTS: f64 = 2000.0;
/// A pole with this many jobs is worth a window, which only a polynomial without negative coefficients can have.
const LONG_QUEUE: f64 = 50.0;

pub(super) struct Part {
    pub integrand: Integrand,
    pub saddle: Saddle,
    /// How deep the valleys of the factors are, together.
    pub ruggedness: f64,
}

/// The part with the largest bound comes first.
pub(super) fn parts(scaled: &Scaled) -> Result<Vec<Part>> {
    let n = &scaled.populations;
    let whole = saddle(&scaled.whole, n)?;
    let mut integrands = vec![Integrand { factors: Vec::new(), ..scaled.whole.clone() }];
    let mut ruggedness = 0.0;
    for (factor, speeds) in scaled.whole.factors.iter().zip(&scaled.speeds) {
        let valley = speeds.as_ref().map_or(0.0, super::speeds::Speeds::valley);
        let pieces = match speeds {
            Some(speeds) if valley > SHALLOW || needs_window(factor, &whole.tilt) => speeds.pieces(),
            _ => Vec::new(),
        };
        let ways = binomial(factor.copies + pieces.len().max(1) as u64 - 1, factor.copies);
        if pieces.len() > 1 && ways * integrands.len() as f64 <= MOST_PARTS {
            ruggedness += valley.min(SHALLOW);
            integrands = integrands.iter().flat_map(|each| with_pieces(each, factor, &pieces)).collect();
        } else {
            ruggedness += valley;
            for integrand in &mut integrands {
                integrand.factors.push(factor.clone());
            }
        }
    }
    if integrands.len() == 1 {
        return Ok(vec![Part { integrand: integrands.remove(0), saddle: whole, ruggedness }]);
    }
    let mut parts: Vec<Part> = Vec::new();
    for integrand in integrands {
        let saddle = saddle(&integrand, n)?;
        let at = parts.partition_point(|other| other.saddle.tilt.bound(n) >= saddle.tilt.bound(n));
        parts.insert(at, Part { integrand, saddle, ruggedness });
    }
    Ok(parts)
}

pub(super) fn no_contour() -> Error {
    Error::refused("it finds no contour for this model within the range of doubles")
}

fn saddle(integrand: &Integrand, n: &[f64]) -> Result<Saddle> {
    Ok(integrand.saddle(n, integrand.cautious_tilt(n).ok_or_else(no_contour)?, Aim::CLOSE))
}

fn needs_window(factor: &Factor, tilt: &Tilt) -> bool {
    !factor.polynomial.is_positive() && factor.slack(&tilt.x) * LONG_QUEUE < factor.spare
}

/// `integrand` times each term of (the sum of the pieces) to the power of the copies.
fn with_pieces(integrand: &Integrand, factor: &Factor, pieces: &[(Polynomial, Tail)]) -> Vec<Integrand> {
    let Some(((polynomial, tail), others)) = pieces.split_first() else { return vec![integrand.clone()] };
    let fewest = if others.is_empty() { factor.copies } else { 0 };
    let mut terms = Vec::new();
    for copies in fewest..=factor.copies {
        let rest = Factor { copies: factor.copies - copies, ..factor.clone() };
        let mut term = integrand.clone();
        term.ln_constant += ln_factorial(factor.copies) - ln_factorial(copies) - ln_factorial(rest.copies);
        if copies > 0 {
            let piece =
                Factor { copies, polynomial: polynomial.clone(), tail: tail.clone(), ..factor.clone() };
            term.factors.push(piece);
        }
        terms.extend(with_pieces(&term, &rest, others));
    }
    terms
}
