//! The lines that are summed whatever their neighbours weigh.
//!
//! If the class mix of N jobs were multinomial, the line through y would have the size |N·y / ΣN|^ΣN. With the first
//! angles fixed and the later ones at their best, that gives an arc for the next angle.
//!
//! A distribution also fixes the jobs at its station. Then those and all the others are two multinomials, and if they
//! hold different classes, their lines matter along a ridge that the first arc misses.

use super::rule::Rule;
use num_complex::Complex64;
use std::f64::consts::TAU;

/// Of the next angle, around the `peak` where the lines are expected to be largest.
pub(super) struct Arc {
    pub peak: f64,
    below: f64,
    above: f64,
}

impl Arc {
    pub fn contains(&self, angle: f64) -> bool {
        (self.peak - self.below..=self.peak + self.above).contains(&angle)
    }
}

/// Jobs by class, seen from one loop.
struct Group {
    /// The sum of jobs · y over the classes whose angles are fixed, the last class among them.
    resultant: Complex64,
    /// The jobs of the class whose angle is next.
    next: f64,
    /// Those of the classes that come later.
    free: f64,
    all: f64,
}

impl Group {
    fn new(jobs: &[f64], angles: &[f64]) -> Self {
        let last = jobs.len() - 1;
        let fixed = angles.iter().zip(jobs).map(|(&angle, jobs)| Complex64::cis(angle) * jobs);
        Self {
            resultant: fixed.sum::<Complex64>() + jobs[last],
            next: jobs[angles.len()],
            free: jobs[angles.len() + 1..last].iter().sum(),
            all: jobs.iter().sum(),
        }
    }
}

impl Rule {
    /// For the angle that follows `angles`.
    pub fn sure_arc(&self, angles: &[f64]) -> Arc {
        let Group { resultant, next, free, all } = Group::new(&self.n, angles);
        let needed = (all * (-self.sure_depth() / all).exp() - free).max(0.0);
        let cosine = (needed * needed - resultant.norm_sqr() - next * next) / (2.0 * resultant.norm() * next);
        let reach = cosine.clamp(-1.0, 1.0).acos();
        let mut arc = Arc { peak: resultant.arg(), below: reach, above: reach };
        for unit in &self.distributions.units {
            let tilted = &self.factors[unit.factor];
            let there: Vec<f64> = tilted.loads.iter().map(|load| load * tilted.slope).collect();
            let elsewhere: Vec<f64> =
                self.n.iter().zip(&there).map(|(n, there)| (n - there).max(0.0)).collect();
            self.widen(&mut arc, [Group::new(&there, angles), Group::new(&elsewhere, angles)]);
        }
        arc
    }

    /// A group's size is at most e to the power of |jobs·y| − its jobs. The next angle's share of that is below a
    /// cosine, and two cosines add up to one.
    fn widen(&self, arc: &mut Arc, groups: [Group; 2]) {
        let mut fall = 0.0;
        let mut pull = Complex64::ZERO;
        for Group { resultant, next, free, all } in groups {
            let fixed = resultant.norm();
            let share = next / (fixed + next).max(f64::MIN_POSITIVE);
            fall += all - free - fixed - next + fixed * share;
            pull += resultant * share;
        }
        let cosine = (fall - self.sure_depth()) / pull.norm();
        if cosine < 1.0 {
            let reach = cosine.max(-1.0).acos();
            let turn = pull.arg() - arc.peak;
            let shift = turn - TAU * (turn / TAU).round();
            let overshoot = |side: f64| if side * shift + reach > TAU / 2.0 { TAU } else { 0.0 };
            arc.above = arc.above.max(shift + reach).max(overshoot(-1.0));
            arc.below = arc.below.max(reach - shift).max(overshoot(1.0));
        }
    }
}
