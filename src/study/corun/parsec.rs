//! Six PARSEC benchmarks, as Erik Leonards measured them in the `CoMeT` simulator: "Processor Modelling
//! Using Queueing Theory" (University of Amsterdam, 2023), Tables 2.1, 5.2 and 5.3.

use super::fitted::Fitted;
use super::scenario::{Phase, Scenario, Traffic, Workload};
use super::timeline::Span;
use crate::Result;
use crate::number::mean;
use serde::Serialize;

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
const BODYTRACK: usize = 1;
const STREAMCLUSTER: usize = 4;

/// The time in ms, the throughput per ns, the latency in ns and the mean count of each phase that
/// [`Trace::workload`](super::Trace::workload) finds in bodytrack's whole run, in steps of 1 ms. Leonards published
/// that trace in the thesis's repository, `Erikwl/Processor-modelling`.
const BODYTRACK_PHASES: [[f64; 4]; 8] = [
    [148.0, 0.002_756, 17.47, 0.04823],
    [1.0, 0.011, 2350.0, 25.86],
    [3.0, 0.01161, 1641.0, 19.05],
    [9.0, 0.01276, 1059.0, 13.67],
    [790.0, 0.01492, 15.06, 0.2246],
    [6.0, 0.02901, 115.9, 3.361],
    [3.0, 0.03986, 432.7, 17.25],
    [4.0, 0.05581, 127.8, 6.662],
];

/// This model's predictions beside published figures. Errors are in percentage points.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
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
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
pub(crate) struct Experiment {
    /// The benchmark.
    pub name: &'static str,
    /// Whether two copies of streamcluster ran too.
    pub beside_streamcluster: bool,
    /// As measured in the simulator.
    pub simulated: f64,
    /// As the thesis predicted it.
    pub thesis: f64,
    /// As predicted here, from the run time and the utilization alone unless `from_phases`.
    pub predicted: Span,
    /// Whether the prediction rests on measured phases.
    pub from_phases: bool,
    /// Whether the predicted range holds `simulated`.
    pub holds: bool,
    /// The middle of `predicted`, less `simulated`.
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

    /// Two copies of bodytrack, by its measured phases, with bursts. Each phase runs in one piece, which is right
    /// for copies that start together.
    pub(crate) fn bodytrack() -> Self {
        let phase = |[ms, throughput, latency, count]: [f64; 4]| Phase {
            duration_ns: Some(ms * 1e6),
            combined: Traffic {
                throughput_per_ns: Some(throughput),
                latency_ns: Some(latency),
                requests_in_dram: Some(count),
                ..Traffic::default()
            },
            cores: Vec::new(),
        };
        let workload = Workload::of_phases("bodytrack".into(), BODYTRACK_PHASES.map(phase).into());
        Self { bursts: true, workloads: vec![Workload { copies: 2, ..workload }], ..Self::default() }
    }

    /// Repeats the published experiments on their own machine, with this scenario's core rate, default number of
    /// requests and `bursts`. Only with those are bodytrack's phases of use.
    pub(crate) fn validate_on_parsec(&self) -> Result<Validation> {
        let Self { core_servers, core_exponent, default_requests, bursts, .. } = *self;
        let mut scenario = Self { core_servers, core_exponent, default_requests, bursts, ..Self::parsec() };
        if bursts {
            scenario.workloads[BODYTRACK] = Self::bodytrack().workloads.remove(0);
        }
        let fitted = Fitted::new(&scenario, &())?;
        let mut experiments = Vec::new();
        for (index, (name, _, _, beside_streamcluster, simulated, thesis)) in
            BENCHMARKS.into_iter().enumerate()
        {
            let mix = [(index, 2), (STREAMCLUSTER, 2)];
            let predicted = fitted.first_slowdown(&mix[..=usize::from(beside_streamcluster)])?;
            experiments.push(Experiment {
                name,
                beside_streamcluster,
                simulated,
                thesis,
                predicted,
                from_phases: bursts && index == BODYTRACK,
                holds: (predicted.low..=predicted.high).contains(&simulated),
                error: predicted.middle - simulated,
                thesis_error: thesis - simulated,
            });
        }
        Ok(Validation {
            mean_error: mean(experiments.iter().map(|e| e.error.abs())),
            thesis_mean_error: mean(experiments.iter().map(|e| e.thesis_error.abs())),
            naive_mean_error: mean(experiments.iter().map(|e| e.simulated.abs())),
            experiments,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn range(scenario: &Scenario) -> [f64; 2] {
        scenario.predict(&()).unwrap().runs[0].slowdown_range_percent.unwrap()
    }

    /// An independent implementation, which fits each of the trace's 964 steps alone, gives 0.8% to 2.6%.
    #[test]
    fn bodytracks_phases_give_the_range_of_its_steps_and_its_utilization_reaches_as_high() {
        let [low, high] = range(&Scenario::bodytrack());
        assert!((low / 0.8 - 1.0).abs() < 0.15 && (high / 2.6 - 1.0).abs() < 0.15, "{low} to {high}");
        let known_by_utilization = Workload { copies: 2, ..Scenario::parsec().workloads.remove(BODYTRACK) };
        let [steady, assumed] =
            range(&Scenario { workloads: vec![known_by_utilization], ..Scenario::bodytrack() });
        assert!(steady < 0.02 && (assumed / high - 1.0).abs() < 0.1, "{steady} to {assumed}");
    }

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
