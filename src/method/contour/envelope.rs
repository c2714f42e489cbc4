//! A bound on the integrand, which tells the walk where it must go.
//!
//! The integrand itself is no safe guide. Where a station's speed stops rising, its coefficients have a kink. That
//! gives the integrand dips, and ridges far from its peak, and a sum that ends in a dip misses what lies behind it.
//!
//! The envelope has neither. It divides the jobs into *groups*. Those that think or lie under a window are Poisson,
//! and form one group. The others form a group at each station, whose total it takes as fixed: the sharpest kink
//! there can be. A group with mᵣ jobs of class r, and m in all, puts this factor on the line through y:
//!
//! ```text
//! |Σ mᵣyᵣ / m|^m  ≤  exp(|Σ mᵣyᵣ| − m)
//! ```
//!
//! The envelope is the product of those. A queue whose total varies widely can make the integrand fall off more slowly
//! still, but smoothly so, and the walk follows that by itself.

use super::point::Tilted;
use num_complex::Complex64;
use std::f64::consts::PI;

pub(super) struct Envelope {
    /// By group and class, the mean jobs under the tilt.
    groups: Vec<Vec<f64>>,
    /// By class, the jobs that are Poisson in every term that is summed. Only they are certain to make the terms fall
    /// off along a line.
    pub poisson: Vec<f64>,
    /// All lines at which the envelope is above e^−depth are summed.
    pub depth: f64,
}

/// The angles within `reach` of the `peak`.
pub(super) struct Arc {
    pub peak: f64,
    pub reach: f64,
}

impl Arc {
    /// Where |`resultant`| · cos(angle − its argument) is at least `least`.
    #[inline]
    pub fn above(resultant: Complex64, least: f64) -> Self {
        let length = resultant.norm_sqr().sqrt();
        let reach = if least <= -length { PI } else { (least / length).min(1.0).acos() };
        Self { peak: resultant.arg(), reach }
    }

    pub fn contains(&self, angle: f64) -> bool {
        (angle - self.peak).abs() <= self.reach
    }
}

impl Envelope {
    /// A distribution fixes all jobs at its station, those under the window too.
    pub fn new(thinking: &[f64], factors: &[Tilted], has_distributions: bool, depth: f64) -> Self {
        let mut groups = Vec::new();
        let mut poisson_group = thinking.to_vec();
        for tilted in factors {
            let rate = if has_distributions { 0.0 } else { tilted.rate() };
            groups.push(tilted.loads.iter().map(|load| load * (tilted.slope - rate).max(0.0)).collect());
            for (jobs, load) in poisson_group.iter_mut().zip(&tilted.loads) {
                *jobs += load * rate;
            }
        }
        let poisson = if has_distributions {
            poisson_without_any_one(thinking, factors)
        } else {
            poisson_group.clone()
        };
        groups.push(poisson_group);
        Self { groups, poisson, depth }
    }

    /// The values θ of the next class's angle at which, after these `angles`, the envelope can be above e^−depth.
    ///
    /// In one group, let R be Σ mᵣyᵣ over the classes whose angles are given, which the last class's always is, as 0.
    /// Let b be the jobs of the next class, and let the later classes have whatever angles are worst. Then
    ///
    /// ```text
    /// |Σ mᵣyᵣ| − m  ≤  |R + b·e^(iθ)| − b − (the jobs in R)
    /// |R + b·e^(iθ)|  ≤  |R| + b − s·|R|·(1 − cos(θ − arg R)),    with s = b / (|R| + b)
    /// ```
    ///
    /// The second line is √(1 − x) ≤ 1 − x/2. Over all groups, the cosines add up to that of the vector Σ s·R.
    pub fn arc(&self, angles: &[f64]) -> Arc {
        let turns: Vec<Complex64> = angles.iter().map(|&angle| Complex64::cis(angle)).collect();
        let mut fall = 0.0;
        let mut sum = Complex64::ZERO;
        for jobs in &self.groups {
            let last = jobs[jobs.len() - 1];
            let resultant = turns.iter().zip(jobs).map(|(turn, jobs)| turn * jobs).sum::<Complex64>() + last;
            let length = resultant.norm_sqr().sqrt();
            let next = jobs[angles.len()];
            let share = next / (length + next).max(f64::MIN_POSITIVE);
            fall += jobs[..angles.len()].iter().sum::<f64>() + last - length + share * length;
            sum += resultant * share;
        }
        Arc::above(sum, fall - self.depth)
    }
}

/// A distribution's terms lack their own station's factor.
fn poisson_without_any_one(thinking: &[f64], factors: &[Tilted]) -> Vec<f64> {
    let mean = |(r, thinking): (usize, &f64)| {
        let waiting = factors.iter().map(|tilted| tilted.rate() * tilted.loads[r]);
        thinking + waiting.clone().sum::<f64>() - waiting.fold(0.0, f64::max)
    };
    thinking.iter().enumerate().map(mean).collect()
}
