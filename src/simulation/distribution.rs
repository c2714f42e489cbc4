//! The distribution of one class's response times, as a result.

use super::histogram::WIDEST_BIN;
use serde::{Deserialize, Serialize};

/// The share of a class's completed requests that take at most a given time, as a curve of straight pieces.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct ResponseDistribution {
    /// Rising. There are none for a class without requests.
    pub times: Vec<f64>,
    /// At each of the times, from 0 to 1.
    pub shares: Vec<f64>,
    /// The half-widths of the shares' 95% confidence intervals.
    pub margins: Vec<f64>,
}

/// A simulated figure.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Sampled {
    /// The estimate.
    pub value: f64,
    /// The half-width of its 95% confidence interval.
    pub margin: f64,
}

impl ResponseDistribution {
    /// The share of the completed requests that take at most `limit`, if the class has any.
    #[must_use]
    pub fn share_within(&self, limit: f64) -> Option<Sampled> {
        let rise = |bins: f64| {
            let above = self.read(&self.shares, limit * (1.0 + bins * WIDEST_BIN))?;
            Some(above - self.read(&self.shares, limit * (1.0 - bins * WIDEST_BIN))?)
        };
        // Where many requests take one and the same time, the bins cannot tell on which side of it the
        // limit lies. Such a step rises as much over one bin as over four, and a smooth curve a quarter.
        let step = ((4.0 * rise(1.0)? - rise(4.0)?) / 3.0).max(0.0);
        let margin = self.read(&self.margins, limit)? + step;
        Some(Sampled { value: self.read(&self.shares, limit)?, margin })
    }

    fn read(&self, values: &[f64], time: f64) -> Option<f64> {
        let after = self.times.partition_point(|&point| point <= time);
        let before = after.saturating_sub(1);
        let Some(end) = self.times.get(after).filter(|_| after > 0) else {
            return values.get(before).copied();
        };
        let part = (time - self.times[before]) / (end - self.times[before]);
        Some(values.get(before)? * (1.0 - part) + values.get(after)? * part)
    }
}
