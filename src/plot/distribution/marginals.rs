//! One station's distribution, with its summary figures.

use serde::Serialize;

use super::bulk::{INVISIBLE, bulk};
use crate::{Accuracy, Method, Solution, Stats};

/// The most counts listed over a distribution's whole range, and as many again over its bulk.
const MOST_POINTS: usize = 1000;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Marginals {
    method: Method,
    accuracy: Accuracy,
    digits: Option<u32>,
    /// Of any probability.
    absolute_error: f64,
    /// Those that were asked for.
    stations: Vec<StationMarginal>,
    /// Between those stations.
    covariance: Option<Vec<Vec<Option<f64>>>>,
    energy_per_job: Option<f64>,
    stats: Stats,
    notes: Vec<String>,
}

/// Of one copy.
#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct StationMarginal {
    station: usize,
    mean: f64,
    variance: Option<f64>,
    /// The 50th, 95th and 99th.
    percentiles: Vec<Option<usize>>,
    mean_power: Option<f64>,
    /// The first and the last count that a linear scale shows.
    bulk: Vec<usize>,
    /// In ascending order, up to the last count that has a probability.
    counts: Vec<CountProbability>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct CountProbability {
    jobs: usize,
    exactly: f64,
    at_most: f64,
    more_than: f64,
}

impl Marginals {
    pub fn new(solution: Solution, kept: usize) -> Self {
        let lists = solution.marginal.iter().flatten().enumerate().filter(|(_, list)| !list.is_empty());
        let stations: Vec<_> =
            lists.map(|(k, list)| StationMarginal::new(&solution, k, list, kept)).collect();
        let among = |table: &Vec<Vec<Option<f64>>>| {
            let row = |first: &StationMarginal| {
                stations.iter().map(|second| table[first.station][second.station]).collect()
            };
            stations.iter().map(row).collect()
        };
        Self {
            method: solution.method,
            accuracy: solution.least_accuracy(),
            digits: solution.digits(),
            absolute_error: solution.probability_error(),
            covariance: solution.covariance.as_ref().map(among),
            stations,
            energy_per_job: solution.energy_per_job,
            stats: solution.stats,
            notes: solution.notes,
        }
    }
}

impl StationMarginal {
    fn new(solution: &Solution, station: usize, marginal: &[f64], kept: usize) -> Self {
        let of_station = |list: &Option<Vec<Option<f64>>>| list.as_ref().and_then(|list| list[station]);
        Self {
            station,
            mean: marginal.iter().enumerate().map(|(jobs, probability)| jobs as f64 * probability).sum(),
            variance: of_station(&solution.queue_variance),
            percentiles: [0.5, 0.95, 0.99].map(|share| solution.percentile(station, share)).into(),
            mean_power: of_station(&solution.mean_power),
            bulk: bulk(marginal, INVISIBLE).into(),
            counts: counts(marginal, kept),
        }
    }
}

fn counts(marginal: &[f64], kept: usize) -> Vec<CountProbability> {
    let [first, last] = bulk(marginal, INVISIBLE);
    let [_, end] = bulk(marginal, 0.0);
    let coarse = end / MOST_POINTS + 1;
    let fine = (last - first) / MOST_POINTS + 1;
    let mut counts = Vec::new();
    let mut at_most = 0.0;
    for (jobs, &exactly) in marginal[..=end].iter().enumerate() {
        at_most = (at_most + exactly).min(1.0);
        let step = if (first..=last).contains(&jobs) { fine } else { coarse };
        if jobs % step == 0 || jobs == kept || jobs == end {
            counts.push(CountProbability { jobs, exactly, at_most, more_than: 0.0 });
        }
    }
    // From the far end, so that a tiny tail keeps its digits.
    let mut tail = 0.0;
    let mut summed_from = end + 1;
    for count in counts.iter_mut().rev() {
        tail += marginal[count.jobs + 1..summed_from].iter().rev().sum::<f64>();
        summed_from = count.jobs + 1;
        count.more_than = tail.min(1.0);
    }
    counts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_distribution_is_thinned_out_with_its_sums_intact() {
        let geometric: Vec<f64> = (0..200_000).map(|jobs| 0.001 * 0.999f64.powi(jobs)).collect();
        let counts = counts(&geometric, 123_457);
        assert!(counts.len() <= 2 * MOST_POINTS + 2 && counts.iter().any(|count| count.jobs == 123_457));
        for count in counts.iter().filter(|count| count.jobs < 150_000) {
            let tail = 0.999f64.powi(count.jobs as i32 + 1);
            assert!((count.more_than / tail - 1.0).abs() < 1e-9 && (count.at_most + tail - 1.0).abs() < 1e-9);
        }
    }
}
