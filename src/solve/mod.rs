//! The way from a model to its solution: check, reduce, choose a method, run it, measure.

mod choose;
mod populations;
pub mod shard;

pub(crate) use populations::{estimate_populations, solve_populations};

use crate::context::Context;
use crate::measure::measure;
use crate::model::Network;
use crate::problem::{Answer, Joint, Reduction, Weights};
use crate::solve::choose::{Choice, choose};
use crate::units::bytes_in_words;
use crate::{Accuracy, Error, ErrorKind, Method, Model, Monitor, Options, Result, Solution};
use serde::Serialize;
use std::sync::Arc;
use tsify::Tsify;
use web_time::Instant;

/// How much longer the same work takes in WebAssembly than natively.
pub(crate) const PLATFORM_FACTOR: f64 = if cfg!(target_arch = "wasm32") { 2.1 } else { 1.0 };

/// Solves a model.
///
/// ```
/// let model = exaq::Model::from_json(
///     r#"{ "classes": [{ "name": "users", "population": 2 }],
///          "stations": [{ "name": "cpu", "demands": [1] }, { "name": "disk", "demands": [2] }] }"#,
/// )?;
/// let solution = exaq::solve(&model, &exaq::Options::default())?;
/// assert_eq!(solution.g.as_deref(), Some("7"));
/// assert_eq!(solution.throughput, [3.0 / 7.0]);
/// # Ok::<(), exaq::Error>(())
/// ```
///
/// # Errors
/// The model is invalid, or beyond the method or the memory limit.
pub fn solve(model: &Model, options: &Options) -> Result<Solution> {
    solve_with(model, options, &())
}

/// Solves a model, with a monitor for progress and cancellation.
///
/// # Errors
/// As for [`solve`], or the monitor cancelled.
pub fn solve_with(model: &Model, options: &Options, monitor: &dyn Monitor) -> Result<Solution> {
    Task::new(model, options)?.run(Context::new(monitor, options.threads))
}

/// What [`solve`] would do and take, found quickly and in little memory.
///
/// # Errors
/// Those that [`solve`] would give before it starts to compute.
pub fn estimate(model: &Model, options: &Options) -> Result<Estimate> {
    Ok(Task::new(model, options)?.estimate(options))
}

/// What a solve would take, from counts of operations and fixed constants.
#[derive(Clone, Debug, Serialize, Tsify)]
#[non_exhaustive]
pub struct Estimate {
    /// The method that would run.
    pub method: Method,
    /// How far its result could be trusted.
    pub accuracy: Accuracy,
    /// On a typical processor.
    pub seconds: f64,
    /// At the peak.
    pub bytes: f64,
    /// The workers that fit in memory.
    pub threads: usize,
    /// The size of the method's state or linear system, at most.
    pub order: Option<f64>,
    /// The number of primes or moduli.
    pub primes: Option<f64>,
    /// The length of the integers that they provide for.
    pub bits: Option<f64>,
    /// Why this method would run, if that needs saying.
    pub notes: Vec<String>,
}

/// A solve that is checked and planned.
pub(crate) struct Task<'a> {
    model: &'a Model,
    network: Arc<Network>,
    pub reduction: Reduction,
    /// The best first; never empty.
    pub choices: Vec<Choice>,
    /// By station, whether its distribution is wanted.
    detailed: Vec<bool>,
    /// The run of `dac` that finds the joint distribution beside another method.
    joint: Option<Box<Task<'a>>>,
    note: Option<String>,
    max_memory: u64,
    started: Instant,
}

impl<'a> Task<'a> {
    pub fn new(model: &'a Model, options: &Options) -> Result<Self> {
        let started = Instant::now();
        let network = Arc::new(Network::new(model)?);
        if options.joint && network.has_open_class() {
            return Err(Error::refused(
                "the joint distribution is only for closed models; this one has an open class",
            ));
        }
        let detailed = detailed_stations(model, options)?;
        let joint = (options.joint && options.method != Method::Dac).then(|| {
            Task::new(model, &Options { method: Method::Dac, marginals: false, ..options.clone() })
                .map(Box::new)
        });
        let reduction = Reduction::new(model, &network, &detailed, options.joint && joint.is_none())?;
        let listed =
            detailed.iter().filter(|&&wanted| wanted).count() as f64 * reduction.problem.jobs() as f64;
        if 16.0 * listed > options.max_memory as f64 {
            let limit = bytes_in_words(options.max_memory as f64);
            return Err(Error::refused(format!(
                "the distributions alone would pass the memory limit of {limit}"
            )));
        }
        let (choices, note) = choose(options.method, &reduction.problem, options.max_memory)?;
        let (joint, max_memory) = (joint.transpose()?, options.max_memory);
        Ok(Self { model, network, reduction, choices, detailed, joint, note, max_memory, started })
    }

    fn estimate(&self, options: &Options) -> Estimate {
        let mut estimate = Estimate::new(&self.choices[0], options);
        estimate.notes.extend(self.note.clone());
        if let Some(joint) = self.joint.as_ref().map(|joint| joint.estimate(options)) {
            estimate.seconds += joint.seconds;
            estimate.bytes = estimate.bytes.max(joint.bytes);
        }
        estimate
    }

    /// For the means alone, with fewer `jobs` in one of the problem's classes.
    fn with_jobs(&self, class: usize, jobs: u64) -> Self {
        Self {
            network: Arc::clone(&self.network),
            reduction: self.reduction.with_jobs(class, jobs),
            choices: self.choices.clone(),
            detailed: self.detailed.clone(),
            joint: None,
            note: None,
            ..*self
        }
    }

    /// The context in which `choice` fits in memory.
    pub fn fitted<'b>(&self, choice: &Choice, context: Context<'b>) -> Context<'b> {
        Context { threads: choice.threads(context.threads, self.max_memory), ..context }
    }

    fn run(&self, context: Context<'_>) -> Result<Solution> {
        context.check()?;
        let attempt = |choice: &Choice| {
            let context = self.fitted(choice, context);
            let answer = match &self.reduction.problem {
                problem if problem.populations.is_empty() => self.answer_without_jobs(choice),
                problem => choice.algorithm.run(problem, context)?,
            };
            self.finish(choice, answer, context)
        };
        // A method can still refuse, as when its system proves singular. An equally accurate one takes over.
        let accuracy = self.choices[0].algorithm.accuracy;
        let mut outcome = attempt(&self.choices[0]);
        for choice in self.choices[1..].iter().take_while(|choice| choice.algorithm.accuracy == accuracy) {
            if outcome.as_ref().is_err_and(|error| error.kind == ErrorKind::Refused) {
                outcome = attempt(choice);
            }
        }
        outcome
    }

    fn answer_without_jobs(&self, choice: &Choice) -> Answer {
        let problem = &self.reduction.problem;
        let wanted = problem.wanted.marginals.len();
        let weights = Weights {
            total: 1,
            throughput: Vec::new(),
            queue_length: vec![Vec::new(); problem.nodes.len()],
            marginals: vec![vec![1]; wanted],
            pairs: vec![vec![0; wanted]; wanted],
        };
        Answer {
            g: (choice.algorithm.accuracy == Accuracy::Exact).then(|| 1.into()),
            ln_g: Some(0.0),
            joint: problem.wanted.joint.then(|| Joint::without_jobs(problem.nodes.len())),
            ..Answer::new(weights.map(Into::into))
        }
    }

    pub fn finish(&self, choice: &Choice, answer: Answer, context: Context<'_>) -> Result<Solution> {
        let (order, primes, bits) = (answer.order, answer.primes, answer.bits);
        let how = (choice.method, choice.algorithm.accuracy);
        let mut solution = measure(self.model, &self.network, &self.reduction, &self.detailed, how, answer)?;
        solution.notes.splice(..0, self.note.clone());
        if let Some(joint) = &self.joint {
            solution.joint = joint.run(context)?.joint;
            solution.notes.push("The joint distribution comes from dac, in floating point.".into());
        }
        let stats = &mut solution.stats;
        (stats.order, stats.primes, stats.bits) =
            (order.or(choice.cost.order.map(|order| order as u64)), primes, bits);
        (stats.threads, stats.peak_bytes) = (context.threads, context.monitor.peak_bytes());
        stats.seconds = self.started.elapsed().as_secs_f64();
        Ok(solution)
    }
}

impl Estimate {
    fn new(choice: &Choice, options: &Options) -> Self {
        // Not limited to the pool's size: the page estimates on a thread that has no pool.
        let threads = options.threads.unwrap_or_else(rayon::current_num_threads).clamp(1, 1024);
        let (threads, cost) = (choice.threads(threads, options.max_memory), &choice.cost);
        Self {
            method: choice.method,
            accuracy: choice.algorithm.accuracy,
            seconds: (cost.seconds(threads) * PLATFORM_FACTOR).min(f64::MAX),
            bytes: cost.bytes(threads),
            threads,
            order: cost.order,
            primes: cost.primes,
            bits: cost.bits,
            notes: Vec::new(),
        }
    }
}

fn detailed_stations(model: &Model, options: &Options) -> Result<Vec<bool>> {
    let mut detailed = vec![options.marginals && options.stations.is_none(); model.stations.len()];
    for &k in options.stations.iter().flatten() {
        let unknown =
            || Error::invalid(format!("the model has no station with index {k}")).in_key("stations");
        *detailed.get_mut(k).ok_or_else(unknown)? = options.marginals;
    }
    Ok(detailed)
}
