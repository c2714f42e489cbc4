//! One timed solve by one method, within a budget of time.

use super::checks::{check_modulus_bits, task};
use crate::context::Context;
use crate::method::moments::mom;
use crate::method::moments::mom_modular::{self, Switches, Tuning};
use crate::method::moments::recursion::Phases;
use crate::number::Value;
use crate::problem::{Answer, Cost};
use crate::solve::{PLATFORM_FACTOR, Task};
use crate::units::bytes_in_words;
use crate::{Accuracy, Error, ErrorKind, Estimate, Method, Model, Monitor, Options, Progress, Result};
use serde::{Deserialize, Serialize};
use std::hash::{DefaultHasher, Hash, Hasher};
use web_time::Instant;

/// Estimates are rough, so a method gets its chance up to this many budgets.
const BENEFIT_OF_DOUBT: f64 = 2.0;

#[derive(Clone, Copy, Debug, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct TrialSetup {
    method: Method,
    /// At most the size of the pool.
    workers: usize,
    /// The longest modulus of `mom-modular`.
    modulus_bits: u32,
    budget_seconds: f64,
    /// Multiplies every population.
    load: u64,
    /// For `mom-modular`.
    #[serde(default)]
    switches: Switches,
    /// For `mom`: with the paper's serial solver, which eliminates at every step.
    #[serde(default)]
    in_rationals: bool,
}

impl TrialSetup {
    fn tuning(self) -> Tuning {
        Tuning { modulus_bits: self.modulus_bits, switches: self.switches }
    }

    /// The cost of a method that has settings here which a solve does not know of.
    fn own_cost(self, model: &Model) -> Result<Option<Cost>> {
        if self.method != Method::MomModular && !(self.method == Method::Mom && self.in_rationals) {
            return Ok(None);
        }
        let problem = &task(model, self.method)?.choice.reduction.problem;
        match self.method {
            Method::Mom => mom::cost::in_rationals(problem).map(Some),
            _ => mom_modular::cost_with(problem, self.workers.max(1), self.tuning()).map(Some),
        }
    }
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Trial {
    method: Method,
    /// Absent if the method refuses at once.
    estimate: Option<Estimate>,
    outcome: TrialOutcome,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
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
        measured: Timing,
    },
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Timing {
    /// From the model to all its means.
    seconds: f64,
    /// The most memory in use, beyond what was before.
    bytes: Option<u64>,
    accuracy: Accuracy,
    /// The bound that the method states on its own error.
    relative_error: Option<f64>,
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
    let estimate = match estimate(&loaded(model, setup.load), setup) {
        Ok(estimate) => estimate,
        Err(error) => return Ok(Trial { method: setup.method, estimate: None, outcome: refusal(error)? }),
    };
    let is_hopeless = estimate.seconds > BENEFIT_OF_DOUBT * setup.budget_seconds;
    let outcome = if is_hopeless { TrialOutcome::Skipped } else { TrialOutcome::Waiting };
    Ok(Trial { method: setup.method, estimate: Some(estimate), outcome })
}

fn estimate(model: &Model, setup: TrialSetup) -> Result<Estimate> {
    let options = Options { method: setup.method, threads: Some(setup.workers), ..Options::default() };
    let mut estimate = crate::estimate(model, &options)?;
    let Some(cost) = setup.own_cost(model)? else {
        return Ok(estimate);
    };
    estimate.seconds = (cost.seconds(estimate.threads) * PLATFORM_FACTOR).min(f64::MAX);
    estimate.bytes = cost.bytes(estimate.threads);
    // Many short moduli take more memory than the default ones, for which the method was admitted.
    if cost.shared_bytes > options.max_memory as f64 {
        let needed = bytes_in_words(cost.shared_bytes);
        return Err(Error::refused(format!("with moduli this short it needs {needed} of memory")));
    }
    Ok(estimate)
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
    Ok(TrialOutcome::Refused { cause: error.reason })
}

fn loaded(model: &Model, load: u64) -> Model {
    let mut model = model.clone();
    for class in &mut model.classes {
        class.population = class.population.map(|jobs| jobs.saturating_mul(load));
    }
    model
}

/// An exact method's own answer, which still has G as an integer.
fn exact_answer(
    task: &Task<'_>,
    setup: TrialSetup,
    phases: &mut Phases,
    context: Context<'_>,
) -> Result<Answer> {
    let problem = &task.choice.reduction.problem;
    match setup.method {
        Method::Mom if setup.in_rationals => mom::run_in_rationals(problem, phases, context),
        Method::Mom => mom::run(problem, phases, context),
        Method::MomModular => mom_modular::run(problem, setup.tuning(), phases, context),
        _ => task.choice.algorithm.run(problem, context),
    }
}

fn measure(model: &Model, setup: TrialSetup, budget: &Budget<'_>) -> Result<Timing> {
    let task = task(model, setup.method)?;
    let context = task.narrowed(Context::new(budget, Some(setup.workers)));
    let mut phases = Phases::default();
    let mut g_bits = None;
    let solution = if task.choice.algorithm.is_exact() {
        let answer = exact_answer(&task, setup, &mut phases, context)?;
        if let Value::Exact(integer, _) = &answer.weights.total {
            g_bits = Some(integer.bits());
        }
        task.conclude(answer, context)?
    } else {
        task.run(context)?
    };
    let mut hasher = DefaultHasher::new();
    solution.g.hash(&mut hasher);
    for mean in solution.throughput.iter().chain(solution.queue_length.iter().flatten()) {
        mean.to_bits().hash(&mut hasher);
    }
    let stats = solution.stats;
    Ok(Timing {
        seconds: stats.seconds,
        bytes: budget.monitor.peak_bytes(),
        accuracy: solution.accuracy,
        relative_error: solution.relative_error,
        order: stats.order,
        primes: stats.primes,
        bits: stats.bits,
        phases: matches!(setup.method, Method::Mom | Method::MomModular).then_some(phases),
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
    use super::super::grid::GridShape;
    use super::*;
    use crate::{Class, Station};

    fn setup(method: Method) -> TrialSetup {
        TrialSetup {
            method,
            workers: 2,
            modulus_bits: 2500,
            budget_seconds: 1e3,
            load: 1,
            switches: Switches::default(),
            in_rationals: false,
        }
    }

    /// Every combination of them.
    fn all_switches() -> impl Iterator<Item = Switches> {
        (0..16).map(|bits| Switches {
            precomputed_primes: bits & 1 != 0,
            tight_bound: bits & 2 != 0,
            reuse_elimination: bits & 4 != 0,
            recombine_at_end: bits & 8 != 0,
        })
    }

    /// With zero demands, ties, copies and think times.
    fn random_model(rng: &mut fastrand::Rng) -> Model {
        let class = |_| Class::closed("", rng.u64(1..9), (rng.u64(0..3) * rng.u64(0..40)).into());
        let classes: Vec<Class> = (0..3).map(class).collect();
        let mut model = Model::new(classes[..rng.usize(1..=3)].to_vec(), Vec::new());
        for least in [1, 0, 0].into_iter().take(rng.usize(1..=3)) {
            let mut station =
                Station::new("", model.classes.iter().map(|_| rng.u64(least..30).into()).collect());
            station.copies = Some([1, 1, 2, 50][rng.usize(..4)]);
            model.stations.push(station);
        }
        model
    }

    #[test]
    fn the_papers_serial_solver_and_all_switches_agree_with_convolution() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut models: Vec<Model> = (0..40).map(|_| random_model(&mut rng)).collect();
        models.push(GridShape::new(4, 3).model(12).unwrap());
        models.retain(|model| {
            matches!(
                run_trial(model, setup(Method::Mom), &()).unwrap().outcome,
                TrialOutcome::Finished { .. }
            )
        });
        assert!(models.len() > 30);
        for model in &models {
            let expected = finished(model, setup(Method::Convolution)).fingerprint;
            assert_eq!(
                finished(model, TrialSetup { in_rationals: true, ..setup(Method::Mom) }).fingerprint,
                expected
            );
            for switches in all_switches() {
                let found =
                    finished(model, TrialSetup { switches, modulus_bits: 400, ..setup(Method::MomModular) });
                assert_eq!(found.fingerprint, expected, "{switches:?}: {model:?}");
            }
        }
    }

    #[test]
    fn the_tight_bound_is_near_the_length_of_g() {
        let model = GridShape::new(4, 3).model(100).unwrap();
        let switches = Switches { tight_bound: true, ..Switches::default() };
        let found = finished(&model, TrialSetup { switches, ..setup(Method::MomModular) });
        assert!((1..100).contains(&(found.bits.unwrap() - found.g_bits.unwrap())), "{found:?}");
    }

    fn finished(model: &Model, setup: TrialSetup) -> Timing {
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
        // The determinant has the difference of the first class's demands, which is 2^32 − 5 times 2^27 − 39: the
        // first modulus of 32 bits, and the first prime of the driver.
        let model = Model::from_json(
            r#"{ "classes": [{ "name": "a", "population": 3 }, { "name": "b", "population": 4 }],
                 "stations": [{ "name": "x", "demands": [1, 2] }, { "name": "y", "demands": [576460584128610500, 3] }] }"#,
        )
        .unwrap();
        for switches in all_switches() {
            let found =
                finished(&model, TrialSetup { modulus_bits: 32, switches, ..setup(Method::MomModular) });
            assert_eq!(found.fingerprint, finished(&model, setup(Method::Vertex)).fingerprint);
        }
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
        let model = GridShape::new(4, 4).model(100).unwrap();
        let method = Method::MomModular;
        let trial = run_trial(&model, TrialSetup { budget_seconds: 0.0, ..setup(method) }, &()).unwrap();
        assert!(matches!(trial.outcome, TrialOutcome::Skipped) && trial.estimate.is_some());
        let spent = Budget { monitor: &(), started: Instant::now(), seconds: -1.0 };
        assert_eq!(measure(&model, setup(method), &spent).unwrap_err().kind, ErrorKind::Cancelled);
        let error = forecast(&model, TrialSetup { modulus_bits: 0, ..setup(method) }).err().unwrap();
        assert!(error.message.contains("longest modulus"), "{error}");
    }
}
