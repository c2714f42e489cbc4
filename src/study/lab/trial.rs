//! One timed solve by one method, within a budget of time.

use super::{check_modulus_bits, task};
use crate::context::Context;
use crate::method::moments::mom::{self, Phases};
use crate::method::moments::mom_modular;
use crate::number::Value;
use crate::{Accuracy, Error, ErrorKind, Estimate, Method, Model, Monitor, Options, Progress, Result};
use serde::{Deserialize, Serialize};
use std::hash::{DefaultHasher, Hash, Hasher};
use tsify::Tsify;
use web_time::Instant;

/// Estimates are rough, so a method gets its chance up to this many budgets.
const BENEFIT_OF_DOUBT: f64 = 2.0;

#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
pub struct TrialSetup {
    method: Method,
    /// At most the size of the pool.
    workers: usize,
    /// The longest modulus of `mom-modular`.
    modulus_bits: u32,
    budget_seconds: f64,
    /// Multiplies every population.
    load: u64,
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Trial {
    method: Method,
    /// Absent if the method refuses at once.
    estimate: Option<Estimate>,
    outcome: TrialOutcome,
}

#[derive(Clone, Debug, Serialize, Tsify)]
#[serde(tag = "state", rename_all = "kebab-case")]
pub enum TrialOutcome {
    /// Only forecast.
    Waiting,
    /// Not started, because its estimate is far beyond the budget.
    Skipped,
    /// Stopped at the end of the budget.
    Stopped,
    Refused {
        cause: String,
    },
    Finished {
        measured: Measured,
    },
}

#[derive(Clone, Debug, Serialize, Tsify)]
pub struct Measured {
    /// From the model to all its means.
    seconds: f64,
    /// The most memory in use, beyond what was before.
    bytes: Option<u64>,
    accuracy: Accuracy,
    order: Option<u64>,
    /// The number of primes or moduli, and the bits that they provide for.
    primes: Option<u64>,
    bits: Option<u64>,
    /// For `mom` and `mom-modular`.
    phases: Option<Phases>,
    /// The length of G as the integer that exact methods compute.
    g_bits: Option<u64>,
    /// A hash of G, the throughputs and the queue lengths. Exact methods must agree on it.
    fingerprint: String,
    throughput: Vec<f64>,
}

/// What [`run_trial`] would do, without running anything.
pub(crate) fn forecast(model: &Model, setup: TrialSetup) -> Result<Trial> {
    check_modulus_bits(setup.modulus_bits)?;
    let options = Options { method: setup.method, threads: Some(setup.workers), ..Options::default() };
    let (estimate, outcome) = match crate::estimate(&loaded(model, setup.load), &options) {
        Ok(estimate) if estimate.seconds > BENEFIT_OF_DOUBT * setup.budget_seconds => {
            (Some(estimate), TrialOutcome::Skipped)
        }
        Ok(estimate) => (Some(estimate), TrialOutcome::Waiting),
        Err(error) => (None, refusal(error)?),
    };
    Ok(Trial { method: setup.method, estimate, outcome })
}

pub(crate) fn run_trial(model: &Model, setup: TrialSetup, monitor: &dyn Monitor) -> Result<Trial> {
    let mut trial = forecast(model, setup)?;
    if let TrialOutcome::Waiting = trial.outcome {
        let model = loaded(model, setup.load);
        let budget = Budget { monitor, started: Instant::now(), seconds: setup.budget_seconds };
        trial.outcome = match measure(&model, setup, &budget) {
            Ok(measured) => TrialOutcome::Finished { measured },
            Err(error) if error.kind == ErrorKind::Cancelled && !monitor.cancelled() => TrialOutcome::Stopped,
            Err(error) => refusal(error)?,
        };
    }
    Ok(trial)
}

fn refusal(error: Error) -> Result<TrialOutcome> {
    if error.kind != ErrorKind::Refused {
        return Err(error);
    }
    // Beside the other methods' outcomes, the cause is enough.
    let cause =
        error.message.split_once("cannot solve this model: ").and_then(|(_, rest)| rest.rsplit_once("; "));
    Ok(TrialOutcome::Refused { cause: cause.map_or(&error.message[..], |(cause, _)| cause).into() })
}

fn loaded(model: &Model, load: u64) -> Model {
    let mut model = model.clone();
    for class in &mut model.classes {
        class.population = class.population.map(|jobs| jobs.saturating_mul(load));
    }
    model
}

fn measure(model: &Model, setup: TrialSetup, budget: &Budget<'_>) -> Result<Measured> {
    let task = task(model, setup.method)?;
    let (choice, problem) = (&task.choices[0], &task.reduction.problem);
    let context = task.fitted(choice, Context::new(budget, Some(setup.workers)));
    let mut phases = None;
    let answer = match setup.method {
        Method::Mom => mom::run(problem, phases.insert(Phases::default()), context),
        Method::MomModular => {
            mom_modular::check_memory(
                problem,
                context.threads,
                setup.modulus_bits,
                Options::default().max_memory,
            )?;
            mom_modular::run(problem, setup.modulus_bits, phases.insert(Phases::default()), context)
        }
        _ => choice.algorithm.run(problem, context),
    }?;
    let g_bits =
        if let Value::Exact(integer, _) = &answer.weights.total { Some(integer.bits()) } else { None };
    let solution = task.finish(choice, answer, context)?;
    let mut hasher = DefaultHasher::new();
    solution.g.hash(&mut hasher);
    for mean in solution.throughput.iter().chain(solution.queue_length.iter().flatten()) {
        mean.to_bits().hash(&mut hasher);
    }
    let stats = solution.stats;
    Ok(Measured {
        seconds: stats.seconds,
        bytes: budget.monitor.peak_bytes(),
        accuracy: solution.accuracy,
        order: stats.order,
        primes: stats.primes,
        bits: stats.bits,
        phases,
        g_bits,
        fingerprint: format!("{:016x}", hasher.finish()),
        throughput: solution.throughput,
    })
}

/// A monitor that also cancels when the time is up.
struct Budget<'a> {
    monitor: &'a dyn Monitor,
    started: Instant,
    seconds: f64,
}

impl Monitor for Budget<'_> {
    fn cancelled(&self) -> bool {
        self.monitor.cancelled() || self.started.elapsed().as_secs_f64() > self.seconds
    }

    fn progress(&self, progress: Progress) {
        self.monitor.progress(progress);
    }
}

#[cfg(test)]
mod tests {
    use super::super::GridShape;
    use super::*;

    fn setup(method: Method) -> TrialSetup {
        TrialSetup { method, workers: 2, modulus_bits: 2500, budget_seconds: 1e3, load: 1 }
    }

    fn finished(model: &Model, setup: TrialSetup) -> Measured {
        match run_trial(model, setup, &()).unwrap().outcome {
            TrialOutcome::Finished { measured } => measured,
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn the_answer_does_not_depend_on_the_moduli() {
        let model = GridShape::new(3, 3).model(30).unwrap();
        let reference = finished(&model, setup(Method::Vertex));
        assert_ne!(
            reference.fingerprint,
            finished(&model, TrialSetup { load: 2, ..setup(Method::Vertex) }).fingerprint
        );
        for (modulus_bits, workers) in [(32, 2), (64, 1), (333, 2), (2500, 1)] {
            let found = finished(&model, TrialSetup { workers, modulus_bits, ..setup(Method::MomModular) });
            assert_eq!((&found.fingerprint, found.g_bits), (&reference.fingerprint, reference.g_bits));
            assert!(found.primes.unwrap() * u64::from(modulus_bits) >= found.bits.unwrap());
        }
    }

    #[test]
    fn a_prime_that_divides_the_determinant_is_replaced() {
        // The determinant has the difference of the first class's demands, 2^32 − 5, the first modulus.
        let model = Model::from_json(
            r#"{ "classes": [{ "name": "a", "population": 3 }, { "name": "b", "population": 4 }],
                 "stations": [{ "name": "x", "demands": [1, 2] }, { "name": "y", "demands": [4294967292, 3] }] }"#,
        )
        .unwrap();
        let found = finished(&model, TrialSetup { modulus_bits: 32, ..setup(Method::MomModular) });
        assert_eq!(found.fingerprint, finished(&model, setup(Method::Vertex)).fingerprint);
    }

    #[test]
    fn the_length_of_g_grows_as_one_to_three_to_nine() {
        let model = GridShape::new(4, 3).model(100).unwrap();
        let [low, medium, high] = [1, 3, 9].map(|load| {
            finished(&model, TrialSetup { load, ..setup(Method::Vertex) }).g_bits.unwrap() as f64
        });
        assert!((medium / low - 3.0).abs() < 0.1 && (high / low - 9.0).abs() < 0.3, "{low} {medium} {high}");
    }

    #[test]
    fn the_budget_skips_or_stops_a_method() {
        let (model, method) = (GridShape::new(4, 4).model(100).unwrap(), Method::MomModular);
        let trial = run_trial(&model, TrialSetup { budget_seconds: 0.0, ..setup(method) }, &()).unwrap();
        assert!(matches!(trial.outcome, TrialOutcome::Skipped) && trial.estimate.is_some());
        let spent = Budget { monitor: &(), started: Instant::now(), seconds: -1.0 };
        assert_eq!(measure(&model, setup(method), &spent).unwrap_err().kind, ErrorKind::Cancelled);
        assert!(forecast(&model, TrialSetup { modulus_bits: 0, ..setup(method) }).is_err());
    }
}
