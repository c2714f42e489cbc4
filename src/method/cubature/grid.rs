//! The measures on one product grid, four points at a time.
//!
//! A grid has a rule on each of a few axes, and keeps the others at the origin. Its measures are a table with a row
//! of `x = C_r(origin) / C_r` by class, and then a row of s · x for the length s along each of its axes. A last column
//! has x = 1, where the first row holds ln G in place of that 1. Covariances, if they are wanted, follow the table.
#![allow(clippy::inline_always, reason = "code is only vectorized where it is inlined")]

use super::covariance::Covariances;
use super::frame::{AxisNode, Frame};
use crate::number::{Complexes, DOUBLES, Doubles, LaneWork, small_ln_1p};
use num_complex::Complex64;

/// A grid with more would have thousands of others below it.
pub(super) const MOST_AXES: usize = 10;

/// An axis of a grid, and the level of its rule.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub axis: u16,
    pub level: u16,
}

pub(super) struct Grid<'a> {
    pub frame: &'a Frame<'a>,
    pub levels: &'a [Level],
    /// The stations whose covariances are wanted.
    pub covariant: &'a [usize],
}

/// The grid's points, in the order of an odometer.
struct Points<'a> {
    rules: Vec<&'a [AxisNode]>,
    /// By axis, the node of the next point.
    digits: Vec<usize>,
    is_done: bool,
}

impl Grid<'_> {
    fn rules(&self) -> impl Iterator<Item = &[AxisNode]> {
        let rule =
            |each: &Level| &self.frame.axes[usize::from(each.axis)].levels[usize::from(each.level) - 1][..];
        self.levels.iter().map(rule)
    }

    pub fn points(&self) -> usize {
        self.rules().map(<[AxisNode]>::len).product()
    }
}

impl LaneWork for Grid<'_> {
    type Output = Vec<f64>;

    fn run<D: Doubles>(self) -> Vec<f64> {
        D::vectorized(
            #[inline(always)]
            || self.measures::<D>(),
        )
    }
}

impl Grid<'_> {
    #[inline(always)]
    fn measures<D: Doubles>(&self) -> Vec<f64> {
        let populations = &self.frame.network.populations;
        let columns = populations.len() + 1;
        let lengthens: Vec<&[f64]> =
            self.levels.iter().map(|each| &self.frame.axes[usize::from(each.axis)].lengthens[..]).collect();
        let mut points =
            Points { rules: self.rules().collect(), digits: vec![0; self.levels.len()], is_done: false };
        let mut lengths = vec![Complexes::<D>::real(0.0); self.levels.len()];
        let mut x = vec![Complexes::<D>::real(1.0); columns];
        let mut sums = vec![D::all(0.0); (self.levels.len() + 1) * columns];
        let mut covariances = Covariances::new(self);
        while let Some((mut exponent, count)) = points.next_four(&mut lengths) {
            let is_real = lengths.iter().all(|length| (length.im * length.im).sum() == 0.0);
            for (r, (x, &jobs)) in x.iter_mut().zip(populations).enumerate() {
                let mut change = Complexes::real(0.0);
                for (&length, lengthens) in lengths.iter().zip(&lengthens) {
                    change = change + length * lengthens[r];
                }
                // Most points of the large grids are real, and their logarithm takes a third of the time.
                if is_real && let Some(ln) = small_ln_1p(change.re) {
                    *x = Complexes { re: D::all(1.0) / (change.re + D::all(1.0)), im: D::all(0.0) };
                    exponent.re = exponent.re + ln * D::all(jobs);
                } else {
                    *x = (change + 1.0).inverse();
                    exponent = exponent + change.ln_1p() * jobs;
                }
            }
            let weight = exponent.exp().scaled(count);
            for (row, sums) in sums.chunks_exact_mut(columns).enumerate() {
                let factor = if row == 0 { weight } else { weight * lengths[row - 1] };
                for (sum, &x) in sums.iter_mut().zip(&x) {
                    *sum = *sum + factor.real_product(x);
                }
            }
            covariances.add(weight, &lengths, &x);
        }
        let total = sums[columns - 1].sum();
        let mut measures = Vec::with_capacity(sums.len());
        for sum in &sums {
            measures.push(sum.sum() * (1.0 / total));
        }
        // A poor grid can have a negative total, which the finer ones then replace.
        measures[columns - 1] = total.abs().ln();
        covariances.append_to(&mut measures, total);
        measures
    }
}

impl Points<'_> {
    /// Writes four points' `lengths` by axis, and returns the logarithms of their weights, and how many each stands for.
    ///
    /// The conjugate of a point has the conjugate terms. So of each such pair it takes the one whose first complex
    /// length lies above the real line, and counts it twice.
    #[inline(always)]
    fn next_four<D: Doubles>(&mut self, lengths: &mut [Complexes<D>]) -> Option<(Complexes<D>, D)> {
        let mut counts = [0.0; DOUBLES];
        let mut ln_weights = [Complex64::ZERO; DOUBLES];
        let mut found = [[Complex64::ZERO; DOUBLES]; MOST_AXES];
        let mut lane = 0;
        while lane < DOUBLES && !self.is_done {
            let mut side = 0.0;
            for (rule, &digit) in self.rules.iter().zip(&self.digits) {
                side = if side == 0.0 { rule[digit].length.im } else { side };
            }
            if side >= 0.0 {
                for ((rule, &digit), found) in self.rules.iter().zip(&self.digits).zip(&mut found) {
                    found[lane] = rule[digit].length;
                    ln_weights[lane] += rule[digit].ln_weight;
                }
                counts[lane] = if side > 0.0 { 2.0 } else { 1.0 };
                lane += 1;
            }
            self.advance();
        }
        for (length, &found) in lengths.iter_mut().zip(&found) {
            *length = Complexes::new(found);
        }
        (lane > 0).then(
            #[inline(always)]
            || (Complexes::new(ln_weights), D::new(counts)),
        )
    }

    #[inline(always)]
    fn advance(&mut self) {
        for (digit, rule) in self.digits.iter_mut().zip(&self.rules) {
            *digit += 1;
            if *digit < rule.len() {
                return;
            }
            *digit = 0;
        }
        self.is_done = true;
    }
}
