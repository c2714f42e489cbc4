//! A family of curves: one sweep at each value of a second parameter.

use super::points::Part;
use super::{Point, Range, SweepEstimate, estimate, present_value};
use crate::model::within_limit;
use crate::{Error, Model, Monitor, Number, Options, Parameter, Result, Sweep};

const MOST_CURVES: usize = 100;

/// Runs `sweep` at each value of `by`, and hands each point to `report` with the index of that value.
///
/// ```
/// use exaq::{Options, Parameter, Sweep};
///
/// let model = exaq::read(b"station,users\npopulation,1\nthink_time,2\npool,1\n")?.model;
/// let users = Sweep::new(Parameter::Population, [2.into()]).of_class(0);
/// let servers = Sweep::new(Parameter::Servers, [1.into(), 2.into()]).at_station(0);
/// let mut throughputs = Vec::new();
/// exaq::study::whatif::family(&model, &users, &servers, &Options::default(), &(), &mut |_, point| {
///     throughputs.extend(point.solution.map(|solution| solution.throughput[0]));
/// })?;
/// assert_eq!(throughputs, [0.6, 2.0 / 3.0]);
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// As for [`sweep`](super::sweep); or the two vary the same thing, or have too many points.
pub fn family(
    model: &Model,
    sweep: &Sweep,
    by: &Sweep,
    options: &Options,
    monitor: &dyn Monitor,
    report: &mut dyn FnMut(usize, Point),
) -> Result<()> {
    check(model, sweep, by)?;
    let share = 1.0 / by.values.len() as f64;
    for (curve, value) in by.values.iter().enumerate() {
        let part = Part { whole: monitor, before: curve as f64 * share, share };
        super::sweep(&by.apply(model, value)?, sweep, options, &part, &mut |point| report(curve, point))?;
    }
    Ok(())
}

/// What [`family`] would take, found quickly.
///
/// # Errors
/// The sweeps do not fit the model, or each other.
pub fn estimate_family(model: &Model, sweep: &Sweep, by: &Sweep, options: &Options) -> Result<SweepEstimate> {
    check(model, sweep, by)?;
    let middle = by.apply(model, &by.values[by.values.len() / 2])?;
    let one = estimate(&middle, sweep, options)?;
    Ok(SweepEstimate { seconds: (one.seconds * by.values.len() as f64).min(f64::MAX), ..one })
}

fn check(model: &Model, sweep: &Sweep, by: &Sweep) -> Result<()> {
    sweep.check(model)?;
    if by.is_like(sweep) {
        return Err(Error::invalid("the second parameter is the same as the first"));
    }
    if by.values.is_empty() {
        return Err(Error::invalid("the second parameter has no values"));
    }
    within_limit(by.values.len(), MOST_CURVES).map_err(|e| e.in_key("curves"))?;
    within_limit(by.values.len() * sweep.values.len(), Sweep::MOST_POINTS).map_err(|e| e.in_key("points"))?;
    for value in &by.values {
        sweep.check(&by.apply(model, value).map_err(|e| e.in_key("curves"))?)?;
    }
    Ok(())
}

/// A few values for the second parameter, around the model's own.
///
/// # Errors
/// The sweep does not fit the model.
pub fn few_values(model: &Model, by: &Sweep) -> Result<Vec<Number>> {
    let whole_range = Range { points: 5, ..Range::suggested(model, by)? };
    let own = present_value(model, by).unwrap_or(0.0);
    match by.parameter {
        Parameter::ClassMix => whole_range.values(by.parameter),
        counted if counted.counts() && own < 4.0 => Ok((1..=4).map(Number::from).collect()),
        _ if !(1e-100..5e8).contains(&own) => whole_range.values(by.parameter),
        parameter => {
            let whole = |value: f64| if parameter.counts() { value.round() } else { value };
            [0.75, 1.0, 1.5, 2.0].iter().map(|factor| Number::with_digits(whole(factor * own), 10)).collect()
        }
    }
}
