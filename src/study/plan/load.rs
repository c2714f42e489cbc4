//! The load that a plan is made for.

use crate::study::whatif::words::spoken_rate;
use crate::units::{counted, list, rounded};
use crate::{Model, Number, Parameter, Result, Sweep};

/// The load that [`headroom`](super::headroom) usually raises: the users or arrivals of one `class`, or else all
/// users, or else all arrivals.
#[must_use]
pub fn growing_load(model: &Model, class: Option<usize>) -> Sweep {
    let class = class.or((model.classes.len() == 1).then_some(0));
    let is_closed = |r: usize| model.classes.get(r).is_some_and(|class| class.population.is_some());
    let parameter = match class {
        Some(r) if is_closed(r) => Parameter::Population,
        None if (0..model.classes.len()).any(is_closed) => Parameter::TotalPopulation,
        _ => Parameter::ArrivalRate,
    };
    Sweep { class, ..Sweep::new(parameter, []) }
}

/// The model with all its users and arrivals times `factor`.
pub(super) fn scaled(model: &Model, factor: &Number) -> Result<Model> {
    if *factor == 1.into() {
        return Ok(model.clone());
    }
    let scaled = Sweep::new(Parameter::Load, []).apply(model, factor).map_err(|e| e.in_key("load"))?;
    Ok(Model { what_if: model.what_if.clone(), ..scaled })
}

/// A sentence that names the load of `model`, which is `factor` times the one that the user gave.
pub(super) fn load_in_words(model: &Model, factor: &Number) -> String {
    let users = model.jobs();
    let rate: f64 =
        model.classes.iter().filter_map(|class| Some(class.arrival_rate.as_ref()?.to_f64())).sum();
    let (rate, unit) = spoken_rate(model, rate);
    let parts = [
        (users > 0 || rate == 0.0).then(|| counted(users, "user")),
        (rate > 0.0).then(|| format!("{} per {unit}", counted(rounded(rate), "arrival"))),
    ];
    let load = list(parts.into_iter().flatten());
    match (model.load_in_words(), *factor == 1.into()) {
        (Some(measured), true) => format!("Today's load is {measured}."),
        (Some(measured), false) => format!("This is for {load}: {measured}."),
        (None, true) => format!("Today's load is {load}."),
        (None, false) => format!("This is for {load}, {factor} times today's load."),
    }
}
