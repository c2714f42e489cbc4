//! The values that a search can try: the multiples of a step, known by their index.

use crate::model::LARGEST_COUNT;
use crate::number::{Ratio, to_f64, whole};
use crate::study::whatif::range::{present_value, saturating};
use crate::{Model, Number, Parameter, Result, Sweep};
use num_traits::One;

/// Of the rate that saturates a station. Solves with closed jobs take longer, and longer still near a tie.
const DIGITS_IF_OPEN: i32 = 8;
const DIGITS_IF_MIXED: i32 = 5;
/// A double still tells this index from the next.
const LAST_OF_A_RATE: u64 = 1_000_000_000_000_000;

pub(crate) struct Grid {
    /// 1 for a count, and a power of ten for a rate or a factor.
    step: Ratio,
    /// The index of the model's own value, or of the one below. The first index is 1.
    pub present: u64,
    /// The first index at which the arrivals need more than a station can serve, if there is one.
    pub saturated: Option<u64>,
    pub last: u64,
}

impl Grid {
    /// For a checked sweep.
    pub fn new(model: &Model, vary: &Sweep) -> Result<Self> {
        let present = present_value(model, vary);
        if vary.parameter.counts() {
            let present = present.map_or(1, |count| count as u64).max(1);
            return Ok(Self { step: Ratio::one(), present, saturated: None, last: LARGEST_COUNT });
        }
        let is_ordinary = |rate: &f64| (1e-280..1e280).contains(rate);
        let limit = Some(saturating(model, vary.class)?).filter(is_ordinary);
        let users = model.jobs();
        let digits = if users > 0 || limit.is_none() { DIGITS_IF_MIXED } else { DIGITS_IF_OPEN };
        let scale = match vary.parameter {
            Parameter::Load if users > 0 => 1.0,
            _ => limit.or(present.filter(is_ordinary)).unwrap_or(1.0),
        };
        let step = whole(10).pow(scale.log10().floor() as i32 + 1 - digits);
        // The division must not round a value that is on the grid to the index below.
        let index = |value: f64| (value / to_f64(&step) * (1.0 + 1e-14)) as u64;
        let last = match vary.parameter {
            Parameter::Load if users > 0 => index((LARGEST_COUNT / users) as f64).max(1),
            _ => LAST_OF_A_RATE,
        };
        let saturated = limit.map(|limit| index(limit).saturating_add(1).min(last));
        let present = present.filter(|&rate| rate > 0.0).map_or(saturated.unwrap_or(1) / 2, index);
        Ok(Self { step, present: present.clamp(1, last), saturated, last })
    }

    pub fn value(&self, index: u64) -> Number {
        Number::from_ratio(&self.step * whole(index))
    }
}
