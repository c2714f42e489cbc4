//! The coefficients of a factor, over the range of jobs that the network uses.

use super::integrand::Tail;
use super::point::Tilted;
use crate::number::Extended;
use crate::{Error, Result};

/// The most entries of one distribution.
const LONGEST: u64 = 20_000_000;

/// The terms cₙuⁿ of a unit's factor at the saddle. They sum to about 1.
pub(super) struct Coefficients {
    /// The n of the first.
    pub lowest: u64,
    pub weights: Vec<f64>,
}

impl Coefficients {
    pub fn new(tilted: &Tilted, jobs: u64, negligible: f64) -> Result<Self> {
        let most = if tilted.factor.open_load > 0.0 { u64::MAX } else { jobs };
        let u = tilted.load;
        let depth = -negligible.ln();
        let polynomial = Self { lowest: tilted.terms.lowest, weights: tilted.terms.shares.clone() };
        let mut all = match &tilted.factor.tail {
            Tail::None => polynomial,
            Tail::Pole => {
                let length = (depth / -u.ln()).min(most as f64) as u64 + polynomial.weights.len() as u64 + 2;
                let mut weights = polynomial.weights;
                weights.resize(within_limit(length)?, 0.0);
                let mut weight = 0.0;
                for entry in &mut weights {
                    weight = u * weight + tilted.slack * *entry;
                    *entry = weight;
                }
                Self { lowest: polynomial.lowest, weights }
            }
            Tail::Exponential(_) => {
                let reach = (2.0 * depth * u).sqrt();
                Self::from_ratios(u - reach, u + reach + depth, |n| u / n)?
            }
            // With n jobs waiting, t is about n + m. So the network has no other n than these.
            Tail::Window(window) => {
                let m = tilted.factor.copies as f64;
                let lowest = window.from - m;
                let waiting =
                    Self::from_ratios(lowest, lowest + window.length + 2.0, |n| u * (n + m - 1.0) / n)?;
                (0..tilted.factor.copies).fold(waiting, |product, _| product.times(&polynomial))
            }
        };
        all.weights.truncate(most.saturating_add(1).saturating_sub(all.lowest).min(LONGEST) as usize);
        Ok(all)
    }

    /// `ratio` gives term n over the one before.
    fn from_ratios(lowest: f64, highest: f64, ratio: impl Fn(f64) -> f64) -> Result<Self> {
        let lowest = lowest.max(0.0) as u64;
        let length = within_limit((highest.ceil() as u64).saturating_sub(lowest) + 1)?;
        let mut terms = vec![Extended::ONE];
        for i in 1..length {
            terms.push(terms[i - 1] * Extended::from(ratio(lowest as f64 + i as f64)));
        }
        let sum: Extended = terms.iter().copied().sum();
        Ok(Self { lowest, weights: terms.iter().map(|&term| (term / sum).to_f64()).collect() })
    }

    fn times(&self, other: &Self) -> Self {
        let mut weights = vec![0.0; self.weights.len() + other.weights.len() - 1];
        for (shift, factor) in other.weights.iter().enumerate() {
            for (sum, weight) in weights[shift..].iter_mut().zip(&self.weights) {
                *sum += factor * weight;
            }
        }
        Self { lowest: self.lowest + other.lowest, weights }
    }

    /// The distribution of the jobs at one copy, from the rule's `sums` for this unit. It starts at 0 jobs.
    pub fn distribution(&self, tilted: &Tilted, sums: &[f64]) -> Vec<f64> {
        let mut shares = vec![0.0; self.lowest as usize];
        shares.extend(self.weights.iter().zip(sums).map(|(weight, sum)| (weight * sum).max(0.0)));
        if matches!(tilted.factor.tail, Tail::Window(_)) && tilted.factor.copies > 1 {
            shares = at_one_copy(tilted, &shares);
        }
        let total = shares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        shares.iter().map(|share| share / total).collect()
    }
}

fn within_limit(length: u64) -> Result<usize> {
    if length > LONGEST {
        return Err(Error::refused("a distribution is too long to list; ask only for means"));
    }
    Ok(length as usize)
}

/// Of T jobs at m copies, one has n with the probability cₙ times the other copies' coefficient of T − n, over all
/// copies' coefficient of T. `together` is the distribution of T.
fn at_one_copy(tilted: &Tilted, together: &[f64]) -> Vec<f64> {
    // The polynomial's terms that the saddle neglects matter where a copy has few of the jobs.
    let terms = tilted.factor.polynomial.terms(1.0, 0.0);
    let polynomial: Vec<Extended> = terms.shares.iter().map(|&share| Extended::from(share)).collect();
    let times_factor = |series: &[Extended]| {
        let mut sum = Extended::ZERO;
        let coefficient = |n: usize| {
            let earlier = series[..(n + 1).saturating_sub(terms.lowest as usize)].iter().rev();
            sum = sum + polynomial.iter().zip(earlier).map(|(&a, &b)| a * b).sum();
            sum
        };
        (0..series.len()).map(coefficient).collect::<Vec<Extended>>()
    };
    let times_others =
        |series: Vec<Extended>| (1..tilted.factor.copies).fold(series, |s, _| times_factor(&s));

    let mut unit = vec![Extended::ZERO; together.len()];
    unit[0] = Extended::ONE;
    let one = times_factor(&unit);
    let all = times_others(one.clone());
    let per_weight = |(&share, &weight): (&f64, &Extended)| {
        if weight > Extended::ZERO { Extended::from(share) / weight } else { Extended::ZERO }
    };
    // Σ_T w(T) · others(T − n) is a correlation: the product of the two series, with w reversed.
    let backward = times_others(together.iter().zip(&all).map(per_weight).rev().collect());
    one.iter().zip(backward.iter().rev()).map(|(&own, &others)| (own * others).to_f64()).collect()
}
