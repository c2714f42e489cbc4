//! The distribution of one class's response times or waits, as a result.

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
    /// Only of a curve that is known exactly: from the time 0 on, the share of the requests that take longer
    /// falls exponentially at this rate. The points then serve only to draw it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub decay: Option<f64>,
}

/// A simulated figure, or an exact one with a margin of 0.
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
    /// With this `chance` a time is exponential with the rate `decay`, and otherwise it is 0.
    pub(crate) fn exponential(chance: f64, decay: f64) -> Self {
        // Up to where one in 20,000 of the exponential times is left.
        let means = (0..=if chance > 0.0 { 100 } else { 0 }).map(|step| f64::from(step) / 10.0);
        let (times, shares): (Vec<f64>, Vec<f64>) =
            means.map(|x| (x / decay, 1.0 - chance * (-x).exp())).unzip();
        Self { margins: vec![0.0; times.len()], times, shares, decay: Some(decay) }
    }

    /// The time that this `share` of the completed requests, such as 0.999, do not exceed. There is none if too
    /// few requests lie beyond it.
    #[must_use]
    pub fn percentile(&self, share: f64) -> Option<Sampled> {
        if let Some(decay) = self.decay {
            let value = ((1.0 - self.shares.first()?) / (1.0 - share)).ln().max(0.0) / decay;
            return (share < 1.0).then_some(Sampled { value, margin: 0.0 });
        }
        let (value, piece) = self.time_at(share)?;
        let share_margin = self.read(&self.margins, value)?;
        let (low, _) = self.time_at(share - share_margin)?;
        let (high, _) = self.time_at(share + share_margin)?;
        // A piece as narrow as a bin may stand for one time that many requests take.
        let resolution = if piece < 2.0 * WIDEST_BIN * value { piece } else { 0.0 };
        Some(Sampled { value, margin: (high - value).max(value - low) + resolution })
    }

    /// Where the curve passes `share`, and the width of its piece there.
    fn time_at(&self, share: f64) -> Option<(f64, f64)> {
        let after = self.shares.partition_point(|&point| point <= share).max(1);
        let (&[start, end], &[low, high]) =
            (self.times.get(after - 1..=after)?, self.shares.get(after - 1..=after)?)
        else {
            return None;
        };
        Some((start + (end - start) * ((share - low) / (high - low)).max(0.0), end - start))
    }

    /// The share of the completed requests that take at most `limit`, if the class has any.
    #[must_use]
    pub fn share_within(&self, limit: f64) -> Option<Sampled> {
        if let Some(decay) = self.decay {
            let longer = (1.0 - self.shares.first()?) * (-decay * limit).exp();
            return Some(Sampled { value: if limit < 0.0 { 0.0 } else { 1.0 - longer }, margin: 0.0 });
        }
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
