//! What a run says about how it ended.

use super::outcome::Outcome;
use super::plan::Plan;
use super::tally::Tally;
use super::warm_up::{Unsettled, Watched};
use crate::Resource;
use crate::error::quoted;

pub(super) fn at_precision(precision: f64) -> String {
    format!("The simulation stopped at the precision asked for, {}.", percent(precision))
}

/// `classes` are those that get service.
pub(super) fn at_limit(plan: &Plan, outcome: &Outcome, classes: &[usize]) -> Vec<String> {
    let precisions = classes.iter().map(|&r| outcome.precision_of_means(r));
    let reached = precisions.filter(|precision| precision.is_finite()).reduce(f64::max);
    let reached = reached
        .map(|reached| format!(", with throughputs and mean response times within {}", percent(reached)));
    let mut notes = vec![format!(
        "The simulation stopped at its limit on work, after {} visits{}.",
        outcome.visits,
        reached.unwrap_or_default()
    )];
    for &r in classes.iter().filter(|&&r| outcome.figures.response_time[r].is_nan()) {
        let class = quoted(&plan.classes[r].name);
        notes.push(format!(
            "Class {class} completed too few requests to be timed: it is rare, or nearly starved."
        ));
    }
    notes
}

pub(super) fn on_unsettled(plan: &Plan, unsettled: &Unsettled) -> String {
    let name = |watched: &Watched| match *watched {
        Watched::Class(r) => format!("class {}", quoted(&plan.classes[r].name)),
        Watched::Row(row) => match plan.resource(row) {
            (Resource::Station(_), name) => format!("the queue at station {}", quoted(name)),
            (Resource::Pool(_), name) => format!("the line at pool {}", quoted(name)),
        },
    };
    let widened = "The margins were widened by the drift seen, and may still be too small.";
    match unsettled {
        Unsettled::Early => format!("The run was too short for this model to forget its start. {widened}"),
        Unsettled::Drifts(watched) => {
            format!("By its end, {} had not settled, as happens close to overload. {widened}", name(watched))
        }
        Unsettled::Split(watched, _) => format!(
            "The replications still disagree about {}: the system has two modes and stays long in either, or it \
             is close to overload. The figures mix both, and the margins were widened to take both in.",
            name(watched)
        ),
    }
}

pub(super) fn on_contradiction(plan: &Plan, class: usize) -> String {
    format!(
        "The simulation contradicts the exact means of class {}. It has missed something that is rare or slow to \
         appear, so none of its figures can be trusted.",
        quoted(&plan.classes[class].name)
    )
}

pub(super) fn on_kept_out(tally: &Tally) -> Option<String> {
    tally.classes.iter().any(|class| class.kept_out > 0.0).then(|| {
        "Some requests wait for room outside a full station. That counts in their response time, and in no \
         residence time."
            .into()
    })
}

/// To two digits, rounded up.
fn percent(share: f64) -> String {
    let places = (1.0 - (100.0 * share).log10().floor()).clamp(0.0, 12.0);
    let scale = 10f64.powf(places);
    format!("{}%", (100.0 * share * scale * (1.0 - 1e-12)).ceil() / scale)
}
