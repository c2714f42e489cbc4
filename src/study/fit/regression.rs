//! One station's busy servers as a sum over the classes' throughputs, and how far that can be trusted.
//!
//! The textbook margin takes the errors of all rows to be independent and alike. Monitoring data drifts, and
//! is noisier under load. So the rows are also cut into stretches, and the fit is repeated without each in
//! turn (the jackknife). The wider of the two margins counts, and it grows by what noise in the throughputs could do.

use super::least_squares::{INSEPARABLE, Solved, Sums};
use super::rows::{Row, sums};
use crate::number::student_t;

const MOST_STRETCHES: usize = 24;
/// A class moves with the others if they explain four fifths of its variance.
const TOGETHER: f64 = 5.0;

/// Each list is by class, and last for the background. Coefficients are busy servers for each unit of throughput.
pub(super) struct Regression {
    pub coefficients: Vec<f64>,
    /// The half-widths of 95% confidence intervals; none without spare rows, or without requests.
    pub margins: Vec<Option<f64>>,
    /// None if the utilization never changes.
    pub r_squared: Option<f64>,
    pub has_background: bool,
    /// The classes that rise and fall with the others.
    pub together: Vec<usize>,
    /// The terms that keep a fixed proportion to the others.
    pub inseparable: Vec<usize>,
    pub saturated_rows: usize,
    /// Whether the other rows are too few to do without those.
    pub uses_saturated: bool,
}

impl Regression {
    /// The rows are not empty. `noise` is the most variance, over its square, that measuring may have added to a
    /// throughput.
    pub fn new(all: &[Row], has_background: bool, noise: f64) -> Self {
        let width = all[0].terms.len();
        let background = width - 1;
        let mut rows: Vec<&Row> = all.iter().filter(|row| !row.is_saturated()).collect();
        let saturated_rows = all.len() - rows.len();
        let is_lost =
            |r: usize| rows.iter().all(|row| row.terms[r] == 0.0) && all.iter().any(|row| row.terms[r] > 0.0);
        let uses_saturated = saturated_rows > 0 && (rows.len() <= width || (0..background).any(is_lost));
        if uses_saturated {
            rows = all.iter().collect();
        }
        let sums = sums(rows.iter().copied(), width);
        let has_background = has_background && rows.len() >= sums.present_terms().len();
        let terms = sums.fitted_terms(has_background);

        let coefficients = sums.solve_non_negative(&terms);
        let solved = sums.solve(&terms);
        let inseparable: Vec<usize> = (0..width).filter(|&i| solved.inflation[i] >= INSEPARABLE).collect();
        // The share of Σx² that is variation around the mean.
        let varying =
            |r: usize| 1.0 - sums.product(r, background).powi(2) / sums.rows as f64 / sums.product(r, r);
        let moves_along = |&r: &usize| {
            !inseparable.contains(&r)
                && solved.inflation[r] * if has_background { varying(r) } else { 1.0 } > TOGETHER
        };

        let statistical = statistical_margins(&rows, &sums, &terms, &solved);
        let widened = allow_for_noise(&rows, &sums, &terms, &solved, &statistical, noise);
        let load = |i: usize| sums.product(i, background);
        let shared_load: f64 = inseparable.iter().map(|&i| coefficients[i] * load(i)).sum();
        let margin = |i: usize| {
            // No term can take more than all of the utilization, or than all that it shares with its like.
            let from_none_to = |all: f64| coefficients[i].max(all / load(i) - coefficients[i]);
            let widest = from_none_to(sums.with_y(background));
            if inseparable.contains(&i) {
                let others = terms.iter().filter(|other| !inseparable.contains(other));
                let doubt: f64 = others.map(|&other| widened[other] * load(other)).sum();
                let scatter = 2.0 * (sums.misfit(&coefficients) * sums.rows as f64).sqrt();
                return Some(from_none_to(shared_load + doubt + scatter).min(widest));
            }
            (terms.contains(&i) && rows.len() > terms.len())
                .then(|| widened[i].min(widest.max(statistical[i])))
        };
        let variation = sums.yy - sums.with_y(background).powi(2) / sums.rows as f64;
        Self {
            r_squared: (variation > 1e-12 * sums.yy).then(|| 1.0 - sums.misfit(&coefficients) / variation),
            together: (0..background).filter(moves_along).collect(),
            margins: (0..width).map(margin).collect(),
            coefficients,
            has_background,
            inseparable,
            saturated_rows,
            uses_saturated,
        }
    }

    pub fn widen_by_distance_to(&mut self, coefficients: &[f64]) {
        for ((margin, own), other) in self.margins.iter_mut().zip(&self.coefficients).zip(coefficients) {
            *margin = margin.map(|margin| margin + (own - other).abs());
        }
    }

    /// A model has no background, so one that may be mere noise would only raise its limit. Without it, the model is
    /// as busy as was measured. The margins still span all that they did.
    pub fn drop_doubtful_background(&mut self, rows: &[Row]) {
        let background = self.coefficients.len() - 1;
        if self.margins[background].is_some_and(|margin| self.coefficients[background] <= margin) {
            let without = Self::new(rows, false, 0.0).coefficients;
            self.widen_by_distance_to(&without);
            self.coefficients = without;
        }
    }
}

/// Of a fit that allows any sign, whose margins are the wider.
fn statistical_margins(rows: &[&Row], whole: &Sums, terms: &[usize], solved: &Solved) -> Vec<f64> {
    let width = solved.coefficients.len();
    let stretches = rows.chunks(rows.len().div_ceil(MOST_STRETCHES));
    let count = stretches.len().max(2) as f64;
    let mut squares = vec![0.0; width];
    for stretch in stretches {
        let rest = whole.less(&sums(stretch.iter().copied(), width));
        let fit = rest.solve(terms);
        // Without the one stretch that shows a class, nothing is known of it.
        let is_shown = |i: usize| rest.product(i, i) > 1e-9 * whole.product(i, i);
        for &i in terms.iter().filter(|&&i| is_shown(i) && fit.inflation[i] < INSEPARABLE) {
            squares[i] += (fit.coefficients[i] - solved.coefficients[i]).powi(2);
        }
    }
    let jackknife = |squares: f64| student_t(count as u64 - 1) * (squares * (count - 1.0) / count).sqrt();
    let textbook = whole.textbook_margins(terms, solved);
    textbook.into_iter().zip(squares).map(|(textbook, squares)| textbook.max(jackknife(squares))).collect()
}

/// Noise in the throughputs adds to the diagonal of the equations, which pulls the demands toward each other and
/// toward 0. How much there is cannot be seen, but it has limits. It is no more than the throughputs vary from row
/// to row, and taking it out must leave a misfit, and demands that are not negative. The margins reach to the fit
/// with the most noise that these allow.
fn allow_for_noise(
    rows: &[&Row],
    sums: &Sums,
    terms: &[usize],
    solved: &Solved,
    margins: &[f64],
    most: f64,
) -> Vec<f64> {
    let width = margins.len();
    let white = |r: usize| {
        let squares: f64 = rows.windows(2).map(|pair| (pair[1].terms[r] - pair[0].terms[r]).powi(2)).sum();
        if solved.inflation[r] < INSEPARABLE { (squares / 2.0 / sums.product(r, r)).min(most) } else { 0.0 }
    };
    let white: Vec<f64> = (0..width - 1).map(white).collect();
    let corrected = |share: f64| {
        sums.solve_without_noise(terms, &white.iter().map(|own| share * own).collect::<Vec<_>>())
    };
    let is_possible = |fit: &Solved| {
        let explained: f64 = terms.iter().map(|&i| fit.coefficients[i] * sums.with_y(i)).sum();
        let is_sound = |&i: &usize| {
            // A background of 0 is usual, and chance then puts it below.
            let least = solved.coefficients[i].min(0.0) - if i + 1 == width { margins[i] } else { 0.0 };
            fit.inflation[i] <= 1e3 * solved.inflation[i] && fit.coefficients[i] >= least
        };
        explained <= sums.yy && terms.iter().all(is_sound)
    };
    let mut share = 0.0;
    for step in (0..12).map(|power| 0.5f64.powi(power + 1)) {
        if is_possible(&corrected(share + step)) {
            share += step;
        }
    }
    let fit = corrected(share);
    let widened = |i: usize| {
        (fit.coefficients[i] - solved.coefficients[i]).abs()
            + margins[i] * (fit.inflation[i] / solved.inflation[i]).max(1.0)
    };
    (0..width).map(widened).collect()
}
