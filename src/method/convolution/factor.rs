//! A station's factor f(u) = Σ uⁿ / (μ₁⋯μₙ), and the series in u that follow from it.

use crate::Result;
use crate::method::common::Pace;
use crate::modular::{Field, Lanes, vectorized};
use crate::number::Ratio;

/// A field, with its small numbers from 0 to N.
pub(super) struct Numbers<'a> {
    pub field: &'a Field,
    pub counts: Vec<Lanes>,
    pub factorials: Vec<Lanes>,
    pub reciprocals: Vec<Lanes>,
}

impl<'a> Numbers<'a> {
    pub fn new(field: &'a Field, jobs: u64) -> Self {
        let mut counts = vec![Lanes::ZERO];
        let mut factorials = vec![field.one()];
        for n in 0..jobs as usize {
            counts.push(field.add(counts[n], field.one()));
            factorials.push(field.times(factorials[n], counts[n + 1]));
        }
        Self { field, counts, factorials, reciprocals: field.reciprocals(jobs) }
    }

    /// The series of exp(rate·u), up to the power `degree`.
    pub fn exponential(&self, rate: Lanes, degree: usize) -> Vec<Lanes> {
        let mut series = vec![self.field.one()];
        for n in 1..=degree {
            series.push(self.field.times(series[n - 1], self.field.times(rate, self.reciprocals[n])));
        }
        series
    }
}

/// `numerator(u) / (1 − u)^poles`.
pub(super) struct Factor {
    pub numerator: Vec<Lanes>,
    pub poles: usize,
}

impl Factor {
    pub fn of_delay(numbers: &Numbers<'_>) -> Self {
        Self { numerator: numbers.exponential(numbers.field.one(), numbers.counts.len() - 1), poles: 0 }
    }

    /// After these `speeds` the speed is 1.
    pub fn of_speeds(speeds: &[Ratio], field: &Field) -> Self {
        let mut numerator = vec![field.one()];
        let mut weight = field.one();
        if !speeds.is_empty() {
            let tops: Vec<Lanes> = speeds.iter().map(|speed| field.integer(speed.numer())).collect();
            for (speed, inverse) in speeds.iter().zip(field.invert_all(&tops)) {
                let next = field.times(weight, field.times(inverse, field.integer(speed.denom())));
                numerator.push(field.sub(next, weight));
                weight = next;
            }
        }
        Self { numerator, poles: 1 }
    }

    /// u f′(u), for a factor P/(1 − u): that is u (P′(1 − u) + P) / (1 − u)².
    pub fn times_jobs(&self, field: &Field) -> Self {
        let mut numerator = vec![Lanes::ZERO; self.numerator.len() + 1];
        for (n, &term) in self.numerator.iter().enumerate() {
            let slope = field.times(term, field.count(n as u64));
            numerator[n] = field.add(numerator[n], slope);
            numerator[n + 1] = field.sub(term, slope);
        }
        Self { numerator, poles: 2 }
    }

    /// The first N terms of f′/f.
    pub fn logarithmic_derivative(&self, numbers: &Numbers<'_>, pace: &mut Pace<'_>) -> Result<Vec<Lanes>> {
        let field = numbers.field;
        let mut series = vec![Lanes::ZERO; numbers.counts.len() - 1];
        for ((slope, &term), &n) in series.iter_mut().zip(&self.numerator[1..]).zip(&numbers.counts[1..]) {
            *slope = field.times(term, n);
        }
        self.divide_by_numerator(&mut series, field, pace)?;
        Ok(series.into_iter().map(|term| field.add(term, numbers.counts[self.poles])).collect())
    }

    /// f to the power `copies`, as a series g: it satisfies g′ = copies · g f′/f.
    pub fn power(&self, copies: u64, numbers: &Numbers<'_>, pace: &mut Pace<'_>) -> Result<Self> {
        let field = numbers.field;
        let slope = self.logarithmic_derivative(numbers, pace)?;
        let copies = field.count(copies);
        let mut series = vec![field.one()];
        for &reciprocal in &numbers.reciprocals[1..] {
            series
                .push(field.times(last_of_product(&slope, &series, field), field.times(copies, reciprocal)));
            pace.tick(series.len())?;
        }
        Ok(Self { numerator: series, poles: 0 })
    }

    /// From the coefficients of z^N in uⁿF to the weights of n jobs at one copy: fₙ times those in uⁿF/f.
    pub fn marginal(
        &self,
        mut moments: Vec<Lanes>,
        field: &Field,
        pace: &mut Pace<'_>,
    ) -> Result<Vec<Lanes>> {
        // Read backwards, the moments are a series on which u acts as usual.
        moments.reverse();
        self.divide_by_numerator(&mut moments, field, pace)?;
        moments.reverse();
        let mut weight = Lanes::ZERO;
        for n in 0..moments.len() {
            let term = self.numerator.get(n).copied().unwrap_or_default();
            if self.poles == 0 {
                weight = term;
            } else {
                weight = field.add(weight, term);
                moments[n] = field.sub(moments[n], moments.get(n + 1).copied().unwrap_or_default());
            }
            moments[n] = field.times(weight, moments[n]);
        }
        Ok(moments)
    }

    fn divide_by_numerator(&self, series: &mut [Lanes], field: &Field, pace: &mut Pace<'_>) -> Result<()> {
        if self.numerator.len() > 1 {
            for n in 1..series.len() {
                series[n] = field.sub(series[n], last_of_product(&self.numerator[1..], &series[..n], field));
                pace.tick(n.min(self.numerator.len()) + 2)?;
            }
        }
        Ok(())
    }
}

/// The term of the product of two series that has the degree of `second`.
fn last_of_product(first: &[Lanes], second: &[Lanes], field: &Field) -> Lanes {
    vectorized(
        #[inline(always)]
        || field.dot(first.iter().copied().zip(second.iter().rev().copied())),
    )
}
