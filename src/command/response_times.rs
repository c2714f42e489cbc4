//! The simulated percentiles of a solution, and the share of its requests within a limit.

use super::output::{table, with_margin};
use exaq::{Model, Sampled, Solution};
use serde::Serialize;

/// A solution with the key `within`.
#[derive(Serialize)]
pub struct WithShares<'a> {
    #[serde(flatten)]
    solution: &'a Solution,
    within: Within,
}

#[derive(Serialize)]
struct Within {
    limit: f64,
    /// By class.
    shares: Vec<Option<Sampled>>,
}

pub fn with_shares(solution: &Solution, limit: f64) -> WithShares<'_> {
    WithShares { solution, within: Within { limit, shares: shares(solution, limit) } }
}

fn shares(solution: &Solution, limit: f64) -> Vec<Option<Sampled>> {
    solution.response_distribution.iter().flatten().map(|curve| curve.share_within(limit)).collect()
}

/// A table, if the solution has percentiles.
pub fn percentiles(model: &Model, solution: &Solution, limit: Option<f64>) -> Option<String> {
    let times = solution.response_percentiles.as_ref()?.all();
    let margins = solution.margins.as_ref()?.response_percentiles.all();
    let shares = limit.map(|limit| shares(solution, limit));
    let mut header = vec!["response time".to_owned()];
    header.extend(times.map(|(percent, _)| format!("{percent}%")));
    header.extend(limit.map(|limit| format!("share within {limit}")));
    let mut rows = vec![header];
    for (r, class) in model.classes.iter().enumerate() {
        let mut cells = vec![class.name.clone()];
        for ((_, times), (_, margins)) in times.into_iter().zip(margins) {
            cells.push(with_margin(times[r], margins[r]));
        }
        if let Some(shares) = &shares {
            cells.push(shares[r].map_or("-".into(), |share| with_margin(share.value, Some(share.margin))));
        }
        rows.push(cells);
    }
    Some(table(&rows))
}
