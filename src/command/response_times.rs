//! The percentiles of a solution's response times and waits, and the share of its requests within a limit.

use super::output::{of_class, table, with_margin};
use exaq::study::whatif::{Measure, Quantity};
use exaq::{Model, Percentiles, ResponseDistribution, Sampled, Solution};
use serde::Serialize;

/// The times that the user asks about.
#[derive(Clone, Copy, Default)]
pub struct Limits {
    pub response_time: Option<f64>,
    pub wait: Option<f64>,
}

/// A solution with a key for each of the limits.
#[derive(Serialize)]
pub struct WithShares<'a> {
    #[serde(flatten)]
    solution: &'a Solution,
    #[serde(skip_serializing_if = "Option::is_none")]
    within: Option<Within>,
    #[serde(skip_serializing_if = "Option::is_none")]
    wait_within: Option<Within>,
}

#[derive(Serialize)]
struct Within {
    limit: f64,
    /// By class.
    shares: Vec<Option<Sampled>>,
}

impl Within {
    fn new(curves: Option<&[ResponseDistribution]>, limit: Option<f64>) -> Option<Self> {
        let limit = limit?;
        Some(Self { limit, shares: curves?.iter().map(|curve| curve.share_within(limit)).collect() })
    }
}

pub fn with_shares(solution: &Solution, limits: Limits) -> WithShares<'_> {
    WithShares {
        solution,
        within: Within::new(solution.response_distribution.as_deref(), limits.response_time),
        wait_within: Within::new(solution.wait_distribution.as_deref(), limits.wait),
    }
}

/// One for the response times and one for the waits, if the solution has their percentiles.
pub fn tables(model: &Model, solution: &Solution, limits: Limits) -> Vec<String> {
    let WithShares { within, wait_within, .. } = with_shares(solution, limits);
    let margins = solution.margins.clone().unwrap_or_default();
    let mut tables = Vec::new();
    if let Some(times) = &solution.response_percentiles {
        tables.push(table(&rows(model, "response time", times, Some(&margins.response_percentiles), within)));
    }
    if let Some(waits) = &solution.wait_percentiles {
        let mut rows = rows(model, "wait", waits, margins.wait_percentiles.as_ref(), wait_within);
        rows[0].insert(1, "mean".into());
        for (r, row) in rows[1..].iter_mut().enumerate() {
            row.insert(1, of_class(model, solution, Measure::new(Quantity::Wait), r));
        }
        tables.push(table(&rows));
    }
    tables
}

fn rows(
    model: &Model,
    heading: &str,
    times: &Percentiles,
    margins: Option<&Percentiles>,
    within: Option<Within>,
) -> Vec<Vec<String>> {
    let names = model.classes.iter().map(|class| vec![class.name.clone()]);
    let mut rows: Vec<Vec<String>> = [vec![heading.to_owned()]].into_iter().chain(names).collect();
    for (index, (percent, times)) in times.all().into_iter().enumerate() {
        rows[0].push(format!("{percent}%"));
        for (r, row) in rows[1..].iter_mut().enumerate() {
            row.push(with_margin(times[r], margins.and_then(|margins| margins.all()[index].1[r])));
        }
    }
    if let Some(Within { limit, shares }) = within {
        rows[0].push(format!("share within {limit}"));
        for (row, share) in rows[1..].iter_mut().zip(shares) {
            row.push(with_margin(share.map(|share| share.value), share.map(|share| share.margin)));
        }
    }
    rows
}
