//! A list of speeds as polynomials.
//!
//! In units of its last speed, a station's factor is Σ cₙ uⁿ with cₙ = 1 / (μ₁⋯μₙ), and the cₙ end up constant.
//! While the speeds do not fall, ln cₙ is concave, and a tilt has one peak. Where they fall, a tilt can have two,
//! with the model's population in the valley between them, and the integral cancels. So such a factor can be cut into
//! *pieces*, ranges of n in which ln cₙ is nearly concave.

use super::integrand::Tail;
use super::polynomial::{Coefficient, Polynomial};
use crate::number::{Extended, Ratio, to_f64};
use num_traits::One;

/// A valley this deep costs under two digits.
pub(super) const SHALLOW: f64 = 4.0;

pub(super) struct Speeds {
    /// ln cₙ, up to the n from which it stays the same.
    ln_weights: Vec<f64>,
    /// 1 − μₙ, so that cₙ − cₙ₋₁ is cₙ times this.
    rises: Vec<f64>,
}

impl Speeds {
    pub fn new(speeds: &[Ratio]) -> Self {
        let (last, earlier) = speeds.split_last().expect("a station has a speed");
        let mut weight = Extended::ONE;
        let mut ln_weights = vec![0.0];
        let mut rises = vec![1.0];
        for speed in earlier {
            let relative = speed / last;
            weight = weight / Extended::from(&relative);
            ln_weights.push(weight.ln());
            rises.push(to_f64(&(Ratio::one() - relative)));
        }
        Self { ln_weights, rises }
    }

    /// The P for which P(u) / (1 − u) is the part of the factor from `lowest` jobs on.
    pub fn numerator(&self, lowest: usize) -> Polynomial {
        let coefficient = |n: usize| {
            let rise = if n == lowest { 1.0 } else { self.rises[n] };
            Coefficient { ln_size: self.ln_weights[n] + rise.abs().ln(), sign: rise.signum() }
        };
        let coefficients = (lowest..self.ln_weights.len()).map(coefficient).collect();
        Polynomial::Listed { lowest: lowest as u64, coefficients }
    }

    /// How far ln cₙ lies under its concave hull, at most.
    pub fn valley(&self) -> f64 {
        let peak = (0..self.ln_weights.len()).fold(0, |peak, n| self.higher(peak, n));
        let lowest_after = self.ln_weights[peak..].iter().copied().fold(f64::MAX, f64::min);
        deepest(&self.ln_weights[..=peak]).depth.max(self.ln_weights[peak] - lowest_after)
    }

    fn higher(&self, first: usize, second: usize) -> usize {
        if self.ln_weights[second] > self.ln_weights[first] { second } else { first }
    }

    /// They add up to the factor, and have no negative coefficient. The last one has the pole.
    pub fn pieces(&self) -> Vec<(Polynomial, Tail)> {
        let last_fall = self.rises.iter().rposition(|&rise| rise < 0.0).unwrap_or(0);
        let mut starts = Vec::new();
        self.cut(0, last_fall, &mut starts);
        self.cut(last_fall, self.ln_weights.len(), &mut starts);
        let mut pieces = Vec::new();
        for ends in starts.windows(2) {
            let ln_weights = self.ln_weights[ends[0]..ends[1]].iter();
            let coefficients = ln_weights.map(|&ln_size| Coefficient { ln_size, sign: 1.0 }).collect();
            pieces.push((Polynomial::Listed { lowest: ends[0] as u64, coefficients }, Tail::None));
        }
        pieces.extend(starts.last().map(|&start| (self.numerator(start), Tail::Pole)));
        pieces
    }

    /// Adds the starts of the pieces of the range `from..to`, in order.
    fn cut(&self, from: usize, to: usize, starts: &mut Vec<usize>) {
        let mut ends = vec![to];
        let mut start = from;
        while let Some(&end) = ends.last().filter(|_| start < to) {
            let valley = deepest(&self.ln_weights[start..end]);
            if valley.depth > SHALLOW {
                ends.push(start + valley.at);
            } else {
                starts.push(start);
                start = end;
                ends.pop();
            }
        }
    }
}

struct Valley {
    at: usize,
    depth: f64,
}

/// Where `heights` lie furthest under their concave hull.
fn deepest(heights: &[f64]) -> Valley {
    let under_chord = |left: usize, at: usize, right: usize| {
        let share = (at - left) as f64 / (right - left) as f64;
        heights[left] + share * (heights[right] - heights[left]) - heights[at]
    };
    let mut hull: Vec<usize> = Vec::new();
    for right in 0..heights.len() {
        while let [.., left, middle] = hull[..]
            && under_chord(left, middle, right) > 0.0
        {
            hull.pop();
        }
        hull.push(right);
    }
    let mut valley = Valley { at: 0, depth: 0.0 };
    for ends in hull.windows(2) {
        for at in ends[0] + 1..ends[1] {
            let depth = under_chord(ends[0], at, ends[1]);
            if depth > valley.depth {
                valley = Valley { at, depth };
            }
        }
    }
    valley
}
