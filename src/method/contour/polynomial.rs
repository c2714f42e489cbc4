//! The polynomial P in a station's factor P(u) / (1 − u).

use crate::number::ln_factorial;
use std::sync::Arc;

#[derive(Clone)]
pub(super) enum Polynomial {
    /// For c servers, the sum of (1 − n/c) (cu)ⁿ / n! over n < c.
    Servers(u64),
    /// The coefficients from the power `lowest` on.
    Listed { lowest: u64, coefficients: Arc<[Coefficient]> },
}

#[derive(Clone, Copy)]
pub(super) struct Coefficient {
    pub ln_size: f64,
    /// 1 or −1.
    pub sign: f64,
}

/// The terms of P(u) that matter at one u.
pub(super) struct Terms {
    /// The power of the first.
    pub lowest: u64,
    /// Each over P(u).
    pub shares: Vec<f64>,
    /// ln P(u).
    pub ln_sum: f64,
}

impl Polynomial {
    pub const ONE: Self = Self::Servers(1);

    /// The sum of listed polynomials whose powers run on from 0 without a gap.
    pub fn joined<'a>(pieces: impl Iterator<Item = &'a Self>) -> Self {
        let listed = |piece: &'a Self| match piece {
            Self::Listed { coefficients, .. } => &coefficients[..],
            Self::Servers(_) => &[],
        };
        Self::Listed { lowest: 0, coefficients: pieces.flat_map(listed).copied().collect() }
    }

    pub fn is_one(&self) -> bool {
        matches!(self, Self::Servers(1))
    }

    pub fn is_positive(&self) -> bool {
        match self {
            Self::Servers(_) => true,
            Self::Listed { coefficients, .. } => {
                coefficients.iter().all(|coefficient| coefficient.sign > 0.0)
            }
        }
    }

    /// Leaves out the terms at both ends that are `negligible` beside the largest, in P′ as well as in P.
    pub fn terms(&self, u: f64, negligible: f64) -> Terms {
        let mut terms = match self {
            Self::Servers(servers) => terms_of_servers(*servers, u, negligible),
            Self::Listed { lowest, coefficients } => listed_terms(*lowest, coefficients, u, negligible),
        };
        let sum: f64 = terms.shares.iter().sum();
        let inverse = 1.0 / sum;
        for share in &mut terms.shares {
            *share *= inverse;
        }
        terms.ln_sum += sum.ln();
        terms
    }
}

/// Walks outward from the largest term, so that a million servers take a few thousand steps.
fn terms_of_servers(servers: u64, u: f64, negligible: f64) -> Terms {
    /// So few low terms cost less than the power of u that would replace them.
    const ALWAYS_KEPT: u64 = 8;
    let c = servers as f64;
    let peak = ((c * u) as u64).min(servers - 1);
    // Term n over term n − 1 is the first of these over the second.
    let above = |n: u64| c * u * (c - n as f64);
    let below = |n: u64| n as f64 * (c - n as f64 + 1.0);

    let mut shares = Vec::with_capacity(64);
    let mut lowest = peak;
    let mut term = 1.0;
    shares.push(term);
    while lowest > 0 && (term > negligible || lowest < ALWAYS_KEPT) {
        term *= below(lowest) / above(lowest);
        shares.push(term);
        lowest -= 1;
    }
    shares.reverse();

    let least = if peak == 0 { negligible * c * u } else { negligible };
    term = 1.0;
    for n in peak + 1..servers {
        term *= above(n) / below(n);
        if term < least && n > 2 {
            break;
        }
        shares.push(term);
    }
    let n = peak as f64;
    Terms { lowest, shares, ln_sum: (1.0 - n / c).ln() + n * (c * u).ln() - ln_factorial(peak) }
}

fn listed_terms(lowest: u64, coefficients: &[Coefficient], u: f64, negligible: f64) -> Terms {
    let ln_u = u.ln();
    let ln_term = |i: usize| coefficients[i].ln_size + (lowest + i as u64) as f64 * ln_u;
    let largest_from = |first: usize| (first..coefficients.len()).map(ln_term).fold(f64::MIN, f64::max);
    let top = largest_from(0);
    let least_below = top + negligible.ln();
    let least_above = largest_from(1) + negligible.ln();
    let first = (0..coefficients.len()).position(|i| ln_term(i) >= least_below).unwrap_or(0);
    let last = (0..coefficients.len()).rposition(|i| ln_term(i) >= least_above).unwrap_or(first).max(first);
    let shares = (first..=last).map(|i| coefficients[i].sign * (ln_term(i) - top).exp());
    Terms { lowest: lowest + first as u64, shares: shares.collect(), ln_sum: top }
}

impl Terms {
    /// The mean of the power n under the shares, and the mean of n(n − 1) less the first one's square.
    /// They are u and u² times the first two derivatives of ln P.
    pub fn moments(&self) -> [f64; 2] {
        let mut mean = 0.0;
        let mut falling = 0.0;
        let mut n = 0.0;
        for share in &self.shares {
            mean += share * n;
            falling += share * n * (n - 1.0);
            n += 1.0;
        }
        let lowest = self.lowest as f64;
        [lowest + mean, falling - mean * mean - lowest]
    }
}
