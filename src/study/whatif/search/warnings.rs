//! What an answer that meets its limits may still hide: a station close to saturation, and lost requests.

use super::Judge;
use crate::study::whatif::words::{busy_in_words, name, percent_in_words};
use crate::study::whatif::{Measure, Quantity, survivable};
use crate::units::{round_up, rounded};
use crate::{Error, Model, Parameter, Resource, Result, Solution, Sweep};

/// Past this, a little more load makes a large difference.
const BUSY: f64 = 0.9;
const MORE_LOAD: &str = "1.05";
/// Losses under this share are not worth a warning.
const FEW_LOST: f64 = 1e-3;

/// Sentences on the `solution` of the `model` that a search arrived at.
pub(crate) fn warnings(judge: &Judge<'_>, model: &Model, solution: &Solution) -> Result<Vec<String>> {
    let mut notes = Vec::from_iter(note_on_losses(judge, model, solution));
    if let Some((resource, busy)) = busiest(model, solution).filter(|&(_, busy)| busy > BUSY) {
        let effect = effect_of_more_load(judge, model, solution)?;
        notes.push(format!("That leaves {} {}: {effect}.", name(model, resource), busy_in_words(busy)));
    }
    Ok(notes)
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
    let after = survivable(judge.deadline.if_in_time(judge.solve_roughly(&heavier)))?;
    if let Err(Error { saturation: Some(full), .. }) = after {
        return Ok(format!("{cause} would overload {}", name(model, full.resource)));
    }
    let figure =
        |solution: &Solution| Some(measure.figure_in_words(model, rounded(measure.of(model, solution)?)));
    Ok(match figure(solution).zip(after.ok().flatten().as_ref().and_then(figure)) {
        Some((old, new)) if old == new => {
            format!("{cause} would leave {} at about {old}", measure.words(model))
        }
        Some((old, new)) => format!("{cause} would take {} from {old} to about {new}", measure.words(model)),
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

/// A sentence to follow the summary of a plan, or nothing.
pub(crate) fn losses_in_summary(judge: &Judge<'_>, model: &Model, solution: &Solution) -> String {
    unlimited_losses(judge, model, solution).map_or(String::new(), |lost| format!(" That loses {lost}."))
}

/// "about 12% of the requests", if enough are lost to matter and no limit is on that.
fn unlimited_losses(judge: &Judge<'_>, model: &Model, solution: &Solution) -> Option<String> {
    let lost = Measure::new(Quantity::Loss).of(model, solution).filter(|&share| share > FEW_LOST)?;
    let is_limited = judge.limits.iter().any(|limit| limit.measure.quantity == Quantity::Loss);
    let whose = if model.classes.len() > 1 { "one class's" } else { "the" };
    (!is_limited).then(|| format!("about {} of {whose} requests", percent_in_words(round_up(lost))))
}
