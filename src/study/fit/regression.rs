//! One station's utilization as a sum of the classes' throughputs, and how far that can be trusted.
//!
//! The textbook margin takes the errors of all rows to be independent and alike. Monitoring data drifts, and
//! is noisier under load. So the rows are also cut into stretches, and the fit is repeated without each in
//! turn (the jackknife). The wider of the two margins counts.

use super::least_squares::Sums;

/// A station this busy may have been offered more work than it shows.
pub(super) const SATURATED: f64 = 0.99;
/// When there are this many stretches, they are joined in pairs.
const MOST_STRETCHES: usize = 32;
/// A term whose variance is inflated this much is a combination of the others, but for rounding.
const INSEPARABLE: f64 = 1e8;
/// A class moves with the others if they explain four fifths of its variance.
const TOGETHER: f64 = 5.0;

/// A station's rows, in memory that does not grow. The last term is 1 in every row, for the background.
pub(super) struct Record {
    terms: usize,
    stretches: Vec<Sums>,
    stretch_length: u64,
    saturated: Sums,
}

/// Coefficients are shares of the station for each unit of throughput.
pub(super) struct Regression {
    /// By class, and last the background.
    pub coefficients: Vec<f64>,
    /// By class, the half-width of a 95% confidence interval; none without spare rows, or without requests.
    pub margins: Vec<Option<f64>>,
    /// None if the utilization never changes.
    pub r_squared: Option<f64>,
    /// Whether the rows can tell a background from the classes.
    pub has_background: bool,
    /// The classes that rise and fall with the others.
    pub together: Vec<usize>,
    /// The classes that keep a fixed proportion to the others.
    pub inseparable: Vec<usize>,
    pub saturated_rows: u64,
    /// Whether the other rows are too few to do without those.
    pub uses_saturated: bool,
}

impl Record {
    pub fn new(classes: usize) -> Self {
        let terms = classes + 1;
        Self { terms, stretches: Vec::new(), stretch_length: 1, saturated: Sums::new(terms) }
    }

    pub fn add(&mut self, terms: &[f64], busy: f64) {
        if busy >= SATURATED {
            self.saturated.add_row(terms, busy);
            return;
        }
        if self.stretches.last().is_none_or(|last| last.rows == self.stretch_length) {
            if self.stretches.len() == MOST_STRETCHES {
                self.stretches = self.stretches.chunks(2).map(|pair| pair[0].plus(&pair[1])).collect();
                self.stretch_length *= 2;
            }
            self.stretches.push(Sums::new(self.terms));
        }
        let last = self.stretches.len() - 1;
        self.stretches[last].add_row(terms, busy);
    }

    pub fn rows(&self) -> u64 {
        self.saturated.rows + self.stretches.iter().map(|stretch| stretch.rows).sum::<u64>()
    }

    fn total<'a>(&self, parts: impl IntoIterator<Item = &'a Sums>) -> Sums {
        parts.into_iter().fold(Sums::new(self.terms), |total, part| total.plus(part))
    }

    pub fn regression(&self) -> Regression {
        let background = self.terms - 1;
        let unsaturated = self.total(&self.stretches);
        let is_lost = |r: usize| unsaturated.product(r, r) == 0.0 && self.saturated.product(r, r) > 0.0;
        let uses_saturated = self.saturated.rows > 0
            && (unsaturated.rows <= self.terms as u64 || (0..background).any(is_lost));
        let sums = if uses_saturated { unsaturated.plus(&self.saturated) } else { unsaturated };

        let mut terms: Vec<usize> = (0..self.terms).filter(|&i| sums.product(i, i) > 0.0).collect();
        let has_background = sums.solve(&terms).inflation[background] < INSEPARABLE;
        if !has_background {
            terms.retain(|&i| i != background);
        }
        let coefficients = sums.solve_non_negative(&terms);
        let inflation = sums.solve(&terms).inflation;
        let inseparable: Vec<usize> = (0..background).filter(|&r| inflation[r] >= INSEPARABLE).collect();
        // The share of Σx² that is variation around the mean.
        let varying =
            |r: usize| 1.0 - sums.product(r, background).powi(2) / sums.rows as f64 / sums.product(r, r);
        let moves_along = |&r: &usize| {
            !inseparable.contains(&r)
                && inflation[r] * if has_background { varying(r) } else { 1.0 } > TOGETHER
        };

        let mut margins = vec![None; background];
        let stretches = if uses_saturated { &[][..] } else { &self.stretches };
        for (r, statistical) in self.margins(&sums, &terms, stretches) {
            // No class can take more than all of the utilization.
            let most = sums.with_y(background) / sums.product(r, background);
            let widest = coefficients[r].max(most - coefficients[r]);
            margins[r] = if inseparable.contains(&r) { Some(widest) } else { statistical };
        }
        let variation = sums.yy - sums.with_y(background).powi(2) / sums.rows as f64;
        Regression {
            r_squared: (variation > 1e-12 * sums.yy).then(|| 1.0 - sums.misfit(&coefficients) / variation),
            together: (0..background).filter(moves_along).collect(),
            coefficients,
            margins,
            has_background,
            inseparable,
            saturated_rows: self.saturated.rows,
            uses_saturated,
        }
    }

    /// For each class among the `terms`, the margin of a fit that allows any sign, which is the wider.
    fn margins(&self, sums: &Sums, terms: &[usize], stretches: &[Sums]) -> Vec<(usize, Option<f64>)> {
        let whole = sums.solve(terms);
        let spare_rows = sums.rows.saturating_sub(terms.len() as u64);
        let noise = sums.misfit(&whole.coefficients) / spare_rows as f64;
        let without =
            |left_out: usize| self.total(stretches[..left_out].iter().chain(&stretches[left_out + 1..]));
        let partial_sums: Vec<Sums> = (0..stretches.len()).map(without).collect();
        let partial_fits: Vec<_> = partial_sums.iter().map(|sums| (sums, sums.solve(terms))).collect();
        let margin = |r: usize| {
            let textbook = student(spare_rows) * (noise * whole.inflation[r] / sums.product(r, r)).sqrt();
            let mut squares = 0.0;
            for (sums, fit) in &partial_fits {
                // Without the one stretch that shows a class, nothing is known of it.
                if sums.product(r, r) > 0.0 && fit.inflation[r] < INSEPARABLE {
                    squares += (fit.coefficients[r] - whole.coefficients[r]).powi(2);
                }
            }
            let count = stretches.len().max(2) as u64;
            textbook.max(student(count - 1) * (squares * (count - 1) as f64 / count as f64).sqrt())
        };
        let classes = terms.iter().filter(|&&i| i + 1 < self.terms);
        classes.map(|&r| (r, (spare_rows > 0).then(|| margin(r)))).collect()
    }
}

/// The 97.5% point of Student's t, to three digits.
fn student(freedom: u64) -> f64 {
    let inverse = 1.0 / freedom as f64;
    match freedom {
        0 | 1 => 12.71,
        2 => 4.303,
        3 => 3.183,
        _ => 1.96 + inverse * (2.3723 + inverse * (2.8225 + inverse * (2.556 + inverse * 1.6))),
    }
}
