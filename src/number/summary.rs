//! Small helpers for measured figures.

use super::Number;
use crate::Result;

/// NaN if there are no values.
pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// Of an even number of values, the higher of the middle two.
pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// What is too small for a model file to hold becomes 0.
pub(crate) fn significant(value: f64, digits: usize) -> f64 {
    if value.abs() < 1e-200 {
        return 0.0;
    }
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

impl Number {
    /// To six digits.
    pub(crate) fn rounded(value: f64) -> Result<Self> {
        Self::with_digits(value, 6)
    }

    /// Spelled without zeros at the end.
    pub(crate) fn with_digits(value: f64, digits: usize) -> Result<Self> {
        let number: Self = format!("{value:.*e}", digits - 1).parse()?;
        Ok(Self::from_ratio(number.ratio().clone()))
    }
}
