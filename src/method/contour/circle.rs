//! Which points of a line are summed.
//!
//! The sum starts on the arc where the terms would matter if all jobs were Poisson, and goes on at both ends while
//! they do. It may then have ended in a dip. So if the envelope leaves room for more, a few *samples* of the rest are
//! taken, and the sum goes on to any that matters.
#![allow(clippy::inline_always, reason = "code is only vectorized where it is inlined")]

use super::envelope::Arc;
use super::sums::remainder;
use crate::Result;
use crate::number::DOUBLES;
use std::f64::consts::TAU;

const LANES: i64 = DOUBLES as i64;

/// The integrand on one line, at angles that are counted in steps.
pub(super) trait Terms {
    /// Sums the four terms from the `first` on, and returns their sizes.
    fn add(&mut self, first: i64) -> Result<[f64; DOUBLES]>;

    /// The sizes of four terms that are not summed.
    fn sample(&mut self, steps: [i64; DOUBLES]) -> [f64; DOUBLES];
}

pub(super) struct Circle {
    /// The number of its points.
    pub steps: i64,
    /// Where the terms matter if all jobs are Poisson.
    pub likely: Arc,
    /// Where they can matter, if that is somewhere else too.
    pub possible: Option<Arc>,
    /// An end of the sum may leave out this much.
    pub cut: f64,
}

/// One end of the sum.
#[derive(Clone, Copy)]
struct End {
    /// The step of the last term, and which way the next one lies.
    last: i64,
    direction: i64,
    /// So many more are summed whatever their sizes.
    owed: i64,
    /// What the terms beyond are estimated to weigh.
    rest: f64,
}

impl Circle {
    /// Returns the number of terms, and what those left out are estimated to weigh.
    #[inline(always)]
    pub fn sum(&self, terms: &mut impl Terms) -> Result<(i64, f64)> {
        let count = (self.in_steps(2.0 * self.likely.reach) as i64 / LANES * LANES + LANES).min(self.steps);
        let first = (self.in_steps(-self.likely.peak) - (count - 1) as f64 / 2.0).round() as i64;
        let mut low = End { last: first, direction: -1, owed: 0, rest: 0.0 };
        let mut high = End { last: first - 1, direction: 1, owed: count, rest: 0.0 };
        let mut summed = 0;
        while summed < self.steps {
            if !self.goes_on(low) && !self.goes_on(high) {
                self.sample_the_rest([&mut low, &mut high], terms);
                if !self.goes_on(low) && !self.goes_on(high) {
                    return Ok((summed, low.rest + high.rest));
                }
            }
            let goes_up = high.owed > 0 || (low.owed <= 0 && high.rest > low.rest);
            let [lowest, lower, higher, highest] =
                terms.add(if goes_up { high.last + 1 } else { low.last - LANES })?;
            if !goes_up || summed == 0 {
                low.rest = remainder(lower, lowest);
            }
            if goes_up {
                high.rest = remainder(higher, highest);
            }
            let end = if goes_up { &mut high } else { &mut low };
            end.last += end.direction * LANES;
            end.owed -= LANES;
            summed += LANES;
        }
        Ok((summed, 0.0))
    }

    #[inline(always)]
    fn in_steps(&self, angle: f64) -> f64 {
        angle * self.steps as f64 / TAU
    }

    #[inline(always)]
    fn goes_on(&self, end: End) -> bool {
        end.owed > 0 || end.rest > self.cut
    }

    /// Each end gets two samples. One is just past a dip there, and stands for a tail that falls as slowly as a kink
    /// allows, as 1 / angle². The other is on the envelope's ridge if that lies further out, and else halfway.
    #[inline(always)]
    fn sample_the_rest(&self, ends: [&mut End; 2], terms: &mut impl Terms) {
        let Some(possible) = &self.possible else { return };
        let half_width = (ends[1].last - ends[0].last + 1) / 2;
        let middle = ends[0].last + half_width;
        let ridge = self.in_steps(-possible.peak).round() as i64 - middle;
        let ridge = middle + (ridge + self.steps / 2).rem_euclid(self.steps) - self.steps / 2;
        let reach = self.in_steps(possible.reach) as i64;
        let left = self.steps - 2 * half_width;
        let distances = |end: &End| {
            let to_ridge = (ridge - end.last) * end.direction;
            let gap = (to_ridge + reach).min(left);
            (gap, [2, if to_ridge > 2 { to_ridge } else { gap / 2 + 1 }])
        };
        let plans = [distances(ends[0]), distances(ends[1])];
        if plans.iter().all(|&(gap, _)| gap <= 0) {
            return;
        }
        let step = |i: usize| ends[i / 2].last + ends[i / 2].direction * plans[i / 2].1[i % 2];
        let sizes = terms.sample([step(0), step(1), step(2), step(3)]);
        for ((end, (gap, [near, far])), sizes) in ends.into_iter().zip(plans).zip(sizes.chunks(2)) {
            if gap > 0 {
                let tail = sizes[0] * gap.min(half_width) as f64;
                let beyond = sizes[1] * gap as f64 / 2.0;
                end.rest = end.rest.max(tail).max(beyond);
                if end.rest > self.cut {
                    end.owed = if beyond > self.cut { far } else { near };
                }
            }
        }
    }
}
