//! A what-if's values and targets as people type them: `70%`, `200 ms`, `90/min`.

use super::measure::checked_percentile;
use super::{Measure, Quantity};
use crate::format::quantity;
use crate::number::{to_f64, whole};
use crate::{Model, Number, Parameter, Result, Sweep};

/// A value of the sweep's parameter, in the model's own units.
///
/// # Errors
/// The text is no number, or has a unit that does not fit.
pub fn read_value(model: &Model, sweep: &Sweep, text: &str) -> Result<Number> {
    let unit = model.time_unit.as_deref();
    match (sweep.parameter, sweep.class) {
        (Parameter::ClassMix, _) => quantity::share(text),
        (Parameter::ThinkTime | Parameter::Demand, Some(_)) | (Parameter::Timeout, _) => {
            quantity::time(text, unit)
        }
        (Parameter::ArrivalRate, Some(_)) => quantity::rate(text, unit),
        // A factor may well be above 1.
        (Parameter::ArrivalRate | Parameter::Demand, None) => quantity::probability(text),
        (Parameter::Load, _) => quantity::probability(text.trim().trim_end_matches(['x', '×'])),
        _ => text.parse(),
    }
}

/// A target for a measure, in the model's own units.
///
/// ```
/// use exaq::study::whatif::{Measure, Quantity, read_target};
///
/// let model = exaq::read(b"station,users\npopulation,1\ndisk,1\n")?.model;
/// assert_eq!(read_target(&model, &Measure::new(Quantity::Utilization), "70")?.to_f64(), 0.7);
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// The text is no number, or has a unit that does not fit.
pub fn read_target(model: &Model, measure: &Measure, text: &str) -> Result<Number> {
    let unit = model.time_unit.as_deref();
    match measure.quantity {
        Quantity::Utilization if measure.is_share(model) => quantity::share(text),
        time if time.is_time() => quantity::time(text, unit),
        Quantity::Throughput => quantity::rate(text, unit),
        _ => quantity::probability(text),
    }
}

/// A percentile such as `95`, `p99.9` or `0.8`, from above 0 to below 100.
///
/// # Errors
/// The text is no percentile.
pub fn read_percentile(text: &str) -> Result<f64> {
    let share = quantity::share(text.trim().trim_start_matches('p').trim_end_matches("th"));
    let percent = share.map(|share| to_f64(&(share.ratio() * whole(100))));
    percent.and_then(checked_percentile).map_err(|e| e.in_key("percentile"))
}
