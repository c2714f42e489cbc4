//! The values that a search tries, as whole numbers of a step.

use super::range::{present_value, saturating};
use crate::number::{Ratio, to_f64};
use crate::{Model, Number, Parameter, Result, Sweep};
use num_traits::One;

/// Of the rate that saturates a station. Solves with closed jobs take longer, and longer still near a tie.
const DIGITS_IF_OPEN: i32 = 8;
const DIGITS_IF_MIXED: i32 = 5;

#[derive(Clone)]
pub(crate) struct Ladder {
    /// 1 for users or servers, and a power of ten for a rate.
    step: Ratio,
    /// For a rate, the first rung at which a station is saturated, if any is.
    pub saturated: Option<u64>,
}

impl Ladder {
    /// For a checked sweep.
    pub fn new(model: &Model, vary: &Sweep) -> Result<Self> {
        if vary.parameter != Parameter::ArrivalRate {
            return Ok(Self { step: Ratio::one(), saturated: None });
        }
        let limit = Some(saturating(model, vary.class)?).filter(|limit| (1e-280..1e280).contains(limit));
        let present = present_value(model, vary).filter(|rate| (1e-280..1e280).contains(rate));
        let is_mixed = model.classes.iter().any(|class| class.population > Some(0));
        let digits = if is_mixed || limit.is_none() { DIGITS_IF_MIXED } else { DIGITS_IF_OPEN };
        let exponent = limit.or(present).unwrap_or(1.0).log10().floor() as i32 + 1 - digits;
        Ok(Self {
            step: Ratio::from_integer(10.into()).pow(exponent),
            saturated: limit.map(|limit| (limit / 10f64.powi(exponent)) as u64 + 1),
        })
    }

    /// The highest rung that is not above `value`.
    pub fn rung(&self, value: f64) -> u64 {
        (value / to_f64(&self.step)) as u64
    }

    pub fn value(&self, rung: u64) -> Number {
        Number::from_ratio(&self.step * Ratio::from_integer(rung.into()))
    }
}

/// A value of a checked sweep's parameter, for the middle of a sentence: "12 users in browse".
pub(crate) fn amount(model: &Model, vary: &Sweep, value: &Number) -> String {
    let plural = if value.ratio().is_one() { "" } else { "s" };
    let class = vary.class.map(|r| &model.classes[r].name);
    let per = model.time_unit.as_deref().unwrap_or("unit of time");
    match (vary.parameter, class, vary.station) {
        (Parameter::ArrivalRate, Some(name), _) => format!("{value} arrival{plural} of {name} per {per}"),
        (Parameter::ArrivalRate, None, _) => format!("{value} times all arrivals"),
        (_, _, Some(k)) => format!("{value} server{plural} at {}", model.stations[k].name),
        (_, Some(name), _) => format!("{value} user{plural} in {name}"),
        _ => format!("{value} user{plural} in all"),
    }
}
