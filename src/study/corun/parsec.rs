//! Six PARSEC benchmarks, as Erik Leonards measured them in the `CoMeT` simulator: "Processor Modelling
//! Using Queueing Theory" (University of Amsterdam, 2023), Tables 2.1, 5.2 and 5.3.

use super::fitted::Fitted;
use super::scenario::{Scenario, Workload};
use crate::Result;
use serde::Serialize;
use tsify::Tsify;

/// The name, the run time alone in ms, the DRAM utilization, whether the slowdown was measured beside
/// streamcluster, and that slowdown in percent from the simulator and from the thesis's model.
const BENCHMARKS: [(&str, f64, f64, bool, f64, f64); 6] = [
    ("blackscholes", 178.0, 0.01, true, 1.1, 0.6),
    ("bodytrack", 962.0, 0.12, false, 2.2, 2.1),
    ("dedup", 2789.0, 0.18, false, 0.8, 1.3),
    ("fluidanimate", 1444.0, 0.01, true, 1.4, 1.4),
    ("streamcluster", 1015.0, 0.28, false, 0.6, 4.0),
    ("swaptions", 433.0, 0.01, true, 0.7, 0.5),
];
const STREAMCLUSTER: usize = 4;

/// This model's predictions beside published figures. Errors are in percentage points.
#[derive(Clone, Debug, Serialize, Tsify)]
#[tsify(type_prefix = "Corun")]
pub(crate) struct Validation {
    /// One for each benchmark.
    pub experiments: Vec<Experiment>,
    /// The mean size of this model's errors against the simulator.
    pub mean_error: f64,
    /// The same for the thesis's predictions, which came from full traces.
    pub thesis_mean_error: f64,
    /// The same for predicting no slowdown at all, as a yardstick.
    pub naive_mean_error: f64,
}

/// The slowdown of two copies of a benchmark, in percent.
#[derive(Clone, Debug, Serialize, Tsify)]
#[tsify(type_prefix = "Corun")]
pub(crate) struct Experiment {
    /// The benchmark.
    pub name: &'static str,
    /// Whether two copies of streamcluster ran too.
    pub beside_streamcluster: bool,
    /// As measured in the simulator.
    pub simulated: f64,
    /// As the thesis predicted it.
    pub thesis: f64,
    /// As predicted here, from the run time and the utilization alone.
    pub predicted: f64,
    /// `predicted` less `simulated`.
    pub error: f64,
    /// `thesis` less `simulated`.
    pub thesis_error: f64,
}

impl Scenario {
    /// One copy each of six PARSEC benchmarks, known by their run time and DRAM utilization.
    #[must_use]
    pub fn parsec() -> Self {
        let workloads =
            BENCHMARKS.map(|(name, ms, utilization, ..)| Workload::steady(name, ms * 1e6, utilization));
        Self { workloads: workloads.into(), ..Self::default() }
    }

    /// Repeats the published experiments on their own machine, with this scenario's core rate and default
    /// number of requests.
    pub(crate) fn validate_on_parsec(&self) -> Result<Validation> {
        let Self { core_servers, core_exponent, default_requests, .. } = *self;
        let scenario = Self { core_servers, core_exponent, default_requests, ..Self::parsec() };
        let fitted = Fitted::new(&scenario, &())?;
        let mut experiments = Vec::new();
        for (index, (name, _, _, beside_streamcluster, simulated, thesis)) in
            BENCHMARKS.into_iter().enumerate()
        {
            let mix = [(index, 2), (STREAMCLUSTER, 2)];
            let predicted = fitted.first_slowdown(&mix[..=usize::from(beside_streamcluster)])?;
            let (error, thesis_error) = (predicted - simulated, thesis - simulated);
            experiments.push(Experiment {
                name,
                beside_streamcluster,
                simulated,
                thesis,
                predicted,
                error,
                thesis_error,
            });
        }
        let mean = |error: fn(&Experiment) -> f64| {
            experiments.iter().map(|experiment| error(experiment).abs()).sum::<f64>()
                / experiments.len() as f64
        };
        Ok(Validation {
            mean_error: mean(|e| e.error),
            thesis_mean_error: mean(|e| e.thesis_error),
            naive_mean_error: mean(|e| e.simulated),
            experiments,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The figures come from an independent implementation.
    #[test]
    fn the_mean_errors_are_the_known_ones() {
        for (default_requests, known) in [(4, 1.1), (1, 2.0)] {
            let validation =
                Scenario { default_requests, ..Scenario::default() }.validate_on_parsec().unwrap();
            assert!((validation.mean_error - known).abs() < 0.05, "{validation:?}");
            assert!((validation.thesis_mean_error - 0.8).abs() < 0.05);
        }
    }
}
