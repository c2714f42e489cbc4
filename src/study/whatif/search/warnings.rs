//! What an answer that meets its limits may still hide: a station close to saturation, and lost requests.

use super::Judge;
use crate::study::whatif::words::{busy_in_words, name, percent_in_words};
use crate::study::whatif::{Measure, Quantity};
use crate::units::{round_up, rounded};
use crate::{ErrorKind, Model, Parameter, Resource, Result, Solution, Sweep};

/// Past this, a little more load makes a large difference.
const BUSY: f64 = 0.9;
const MORE_LOAD: &str = "1.05";
/// Losses under this share are not worth a warning.
const FEW_LOST: f64 = 1e-3;

/// Sentences on the `solution` of the `model` that a search arrived at.
pub(crate) fn warnings(judge: &Judge<'_>, model: &Model, solution: &Solution) -> Result<Vec<String>> {
    let near_saturation = match busiest(model, solution).filter(|&(_, utilization)| utilization > BUSY) {
        Some((resource, utilization)) => {
            let effect = effect_of_more_load(judge, model, solution)?;
            Some(format!("That leaves {} {}: {effect}.", name(model, resource), busy_in_words(utilization)))
        }
        None => None,
    };
    Ok(note_on_losses(judge, model, solution).into_iter().chain(near_saturation).collect())
}

fn busiest(model: &Model, solution: &Solution) -> Option<(Resource, f64)> {
    let stations =
        model.queues().map(|k| (Resource::Station(k), solution.utilization[k].iter().sum::<f64>()));
    let pools = solution.pools.iter().enumerate().map(|(p, pool)| (Resource::Pool(p), pool.utilization));
    stations.chain(pools).max_by(|(_, a), (_, b)| a.total_cmp(b))
}

fn effect_of_more_load(judge: &Judge<'_>, model: &Model, solution: &Solution) -> Result<String> {
    let mut heavier = Sweep::new(Parameter::Load, []).apply(model, &MORE_LOAD.parse()?)?;
    let mut cause = "5% more load";
    if heavier.classes == model.classes {
        heavier = Sweep::new(Parameter::TotalPopulation, []).apply(model, &(model.jobs() + 1).into())?;
        cause = "one more user";
    }
    let measure = nearest_to_its_limit(judge, model, solution);
    let after = match judge.deadline.if_in_time(judge.solve_roughly(&heavier)) {
        Ok(after) => after.and_then(|after| measure.of(model, &after)),
        Err(error) => match error.saturation {
            Some(full) => return Ok(format!("{cause} would overload {}", name(model, full.resource))),
            None if matches!(error.kind, ErrorKind::Cancelled | ErrorKind::Internal) => return Err(error),
            None => None,
        },
    };
    let figure = |value: f64| measure.figure_in_words(model, rounded(value));
    Ok(match measure.of(model, solution).zip(after) {
        Some((before, after)) => {
            format!(
                "{cause} would take {} from {} to about {}",
                measure.words(model),
                figure(before),
                figure(after)
            )
        }
        None => "a little more load can make a large difference".into(),
    })
}

/// Among the limited times and losses, or else the mean response time.
fn nearest_to_its_limit(judge: &Judge<'_>, model: &Model, solution: &Solution) -> Measure {
    let of_requests = judge.limits.iter().filter(|limit| limit.measure.station.is_none());
    let ratios = of_requests.filter_map(|limit| Some((limit.measure, limit.ratio(model, solution)?.value)));
    let nearest = ratios.max_by(|(_, a), (_, b)| a.total_cmp(b));
    nearest.map_or(Measure::new(Quantity::ResponseTime), |(measure, _)| measure)
}

/// Times count only the requests that are completed, so losing more of them can look like a gain.
pub(super) fn note_on_losses(judge: &Judge<'_>, model: &Model, solution: &Solution) -> Option<String> {
    let lost = unlimited_losses(judge, model, solution)?;
    Some(format!(
        "The times do not count what is lost, which is {lost}. A limit on losses would keep that down."
    ))
}

/// "about 12% of the requests", if enough are lost to matter and no limit is on that.
pub(crate) fn unlimited_losses(judge: &Judge<'_>, model: &Model, solution: &Solution) -> Option<String> {
    let lost = Measure::new(Quantity::Loss).of(model, solution).filter(|&share| share > FEW_LOST)?;
    let is_limited = judge.limits.iter().any(|limit| limit.measure.quantity == Quantity::Loss);
    let whose = if model.classes.len() > 1 { "one class's" } else { "the" };
    (!is_limited).then(|| format!("about {} of {whose} requests", percent_in_words(round_up(lost))))
}
