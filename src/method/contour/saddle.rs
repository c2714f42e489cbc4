//! The tilt whose mean is a given population: the minimum of the convex function ln F(x) − n·ln x.

use super::integrand::{Integrand, Tail, Tilt};
use crate::number::dot;

/// No step changes ln x by more.
const LONGEST_STEP: f64 = 3.0;

/// How closely a search approaches the minimum.
#[derive(Clone, Copy)]
pub(super) struct Stopping {
    /// Newton's method stops when it expects to gain less than this.
    pub tolerance: f64,
    /// It also stops when Chernoff's bound is below this: then the populations have no weight that matters.
    pub floor: f64,
}

impl Stopping {
    /// Within a tenth of a standard deviation, which is all that a contour needs.
    pub const CLOSE: Self = Self { tolerance: 0.01, floor: f64::MIN };
}

pub(super) struct Saddle {
    /// The best one found. Its bound holds, settled or not.
    pub tilt: Tilt,
    pub settled: bool,
}

impl Integrand {
    /// A tilt short of every pole, as if all jobs waited at every station.
    pub fn cautious_tilt(&self, n: &[f64]) -> Option<Tilt> {
        let jobs: f64 = n.iter().sum();
        let ln_x = |r: usize| {
            let waits = self.factors.iter().map(|f| f.demands[r] / f.spare * (jobs + f.copies as f64));
            (n[r] / (self.think_times[r] + waits.sum::<f64>())).ln()
        };
        self.tilt((0..n.len()).map(ln_x).collect(), 0.0)
    }

    pub fn saddle(&self, n: &[f64], start: Tilt, stopping: Stopping) -> Saddle {
        let first = self.newton(n, start, 0.0, stopping, 12);
        if first.settled {
            return first;
        }
        // With many jobs the steps creep along a pole. Stiffer poles keep them clear of it, as in an
        // interior-point method.
        let mut ln_x = first.tilt.ln_x.clone();
        let has_pole = self.factors.iter().any(|factor| matches!(factor.tail, Tail::Pole));
        let mut stiffness = if has_pole { n.iter().sum::<f64>() / 8.0 } else { 0.0 };
        while stiffness > 1.0
            && let Some(tilt) = self.tilt(ln_x.clone(), stiffness)
        {
            let rough = Stopping { tolerance: 0.1 * stiffness, floor: f64::MIN };
            ln_x = self.newton(n, tilt, stiffness, rough, 60).tilt.ln_x;
            stiffness /= 6.0;
        }
        self.newton(n, self.tilt(ln_x, 0.0).unwrap_or(first.tilt), 0.0, stopping, 80)
    }

    fn newton(&self, n: &[f64], mut tilt: Tilt, stiffness: f64, stopping: Stopping, steps: usize) -> Saddle {
        for _ in 0..steps {
            let gap: Vec<f64> = n.iter().zip(&tilt.mean).map(|(n, mean)| n - mean).collect();
            // Levenberg's ridge shortens the step only in the directions that are flat.
            let step = tilt.covariance.cholesky(dot(&gap, &gap).sqrt() / LONGEST_STEP).solve(&gap);
            let gain = dot(&step, &gap);
            let bound = tilt.bound(n);
            if gain < stopping.tolerance || bound < stopping.floor {
                return Saddle { tilt, settled: true };
            }
            let along = |halvings: i32| {
                let share = 0.5f64.powi(halvings);
                let ln_x = tilt.ln_x.iter().zip(&step).map(|(ln_x, step)| ln_x + share * step);
                self.tilt(ln_x.collect(), stiffness)
                    .filter(|next| next.bound(n) <= bound - 0.2 * share * gain)
            };
            match (0..50).find_map(along) {
                Some(next) => tilt = next,
                None => break,
            }
        }
        Saddle { tilt, settled: false }
    }
}
