//! Why a limit is out of reach, and the nearest thing that works.

use super::{Judge, Limit, Trial, Verdict};
use crate::study::whatif::Quantity;
use crate::study::whatif::words::time_in_words;
use crate::units::round_up;
use crate::{Model, Result, Sampled, Solution, Variability};

/// The variabilities that are tried for the station whose times vary most.
const STEADIER: [&str; 4] = ["0.5", "0.25", "0.1", "0"];

/// `model` is the best case, with the least load or the most servers, and its `trial` still fails.
pub(crate) fn why_out_of_reach(judge: &Judge<'_>, model: &Model, trial: &Trial) -> Result<Vec<String>> {
    let solution = match &trial.solution {
        Ok(solution) => solution,
        Err(error) => return Ok(vec![format!("Even then, {error}.")]),
    };
    let Some(index) = trial.verdicts.iter().position(|&own| own == trial.verdict()) else {
        return Ok(Vec::new());
    };
    let Limit { measure, .. } = judge.limits[index];
    let mut notes = Vec::new();
    if measure.quantity.is_time() && measure.quantity != Quantity::Wait && measure.station.is_none() {
        let r = measure.class.unwrap_or_else(|| index_of_largest(solution.response_time.iter().copied()));
        let variability = judge.deadline.if_in_time(blame_variability(judge, index, model, solution, r))?;
        notes.extend(variability.flatten().or_else(|| blame_longest_stay(model, solution, r)));
    }
    if let Some(Sampled { value, margin }) = measure.sampled(model, solution) {
        let nearest = measure.figure_in_words(model, round_up((value + 2.0 * margin) * (1.0 + 1e-6)));
        notes.push(format!(
            "The nearest limit on {} that can be met is about {nearest}.",
            measure.words(model)
        ));
    }
    Ok(notes)
}

/// A percentile can be far above the mean with no queue at all, if the time of one visit varies.
fn blame_variability(
    judge: &Judge<'_>,
    limit: usize,
    model: &Model,
    solution: &Solution,
    r: usize,
) -> Result<Option<String>> {
    if judge.limits[limit].measure.percent().is_none() || model.stations.is_empty() {
        return Ok(None);
    }
    let variability =
        |k: usize| model.stations[k].variability.as_ref().map_or(1.0, |all| all.of_class(r).to_f64());
    let variance = |k: usize| Some(solution.residence_time[k][r]?.powi(2) * variability(k));
    let k = index_of_largest((0..model.stations.len()).map(variance));
    let mut steadier = model.clone();
    for lower in STEADIER {
        let lower: crate::Number = lower.parse()?;
        if lower.to_f64() >= variability(k) {
            continue;
        }
        steadier.stations[k].variability = Some(Variability::All(lower.clone()));
        if judge.trial(&steadier)?.verdicts[limit] == Verdict::Meets {
            let station = &model.stations[k];
            let present = match station.variability {
                None => "No variability is given, so it is taken as 1: exponential times".into(),
                Some(_) => format!("Its variability is {}", variability(k)),
            };
            return Ok(Some(format!(
                "The cause is how much the time at {} varies. {present}. With {lower}, the limit could be met.",
                station.name
            )));
        }
    }
    Ok(None)
}

fn blame_longest_stay(model: &Model, solution: &Solution, r: usize) -> Option<String> {
    let k = index_of_largest(solution.residence_time.iter().map(|by_class| by_class[r]));
    let time = time_in_words(model, round_up(solution.residence_time.get(k)?[r]?));
    Some(format!("A request spends longest at {}: {time} on average.", model.stations[k].name))
}

fn index_of_largest(figures: impl Iterator<Item = Option<f64>>) -> usize {
    let figures = figures.map(Option::unwrap_or_default).enumerate();
    figures.max_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(index, _)| index)
}
