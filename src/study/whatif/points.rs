//! Solving a model at each value of a sweep.

use crate::solve::{estimate_populations, solve_populations};
use crate::{
    Accuracy, Error, ErrorKind, Model, Monitor, Number, Options, Parameter, Progress, Result, Solution, Sweep,
};
use serde::Serialize;

/// Estimating a solve is itself some work, so only this many points of a sweep are estimated.
const ESTIMATED_POINTS: usize = 12;

/// A sweep's model at one value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Point {
    /// The parameter's value.
    pub value: Number,
    /// The solution, or why this point has none, such as a saturated station.
    pub solution: Result<Solution>,
}

/// What a whole sweep would take.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct SweepEstimate {
    /// On a typical processor.
    pub seconds: f64,
    /// The least accuracy among the points that were estimated; none if none of them has a solution.
    pub accuracy: Option<Accuracy>,
}

/// Solves `model` at each of the sweep's values, and hands the points to `report` in their order.
/// A point that is invalid or refused does not end the sweep.
///
/// # Errors
/// The sweep does not fit the model, the monitor cancelled, or a self-check failed.
pub fn sweep(
    model: &Model,
    sweep: &Sweep,
    options: &Options,
    monitor: &dyn Monitor,
    report: &mut dyn FnMut(Point),
) -> Result<()> {
    sweep.check(model)?;
    if let Some((class, populations)) = populations(model, sweep)
        && let Ok(Some(solutions)) =
            survivable(solve_populations(model, class, &populations, options, monitor))?
    {
        for (value, solution) in sweep.values.iter().zip(solutions) {
            report(Point { value: value.clone(), solution: Ok(solution) });
        }
        return Ok(());
    }
    let (seconds, _) = separate_estimates(model, sweep, options);
    let total: f64 = seconds.iter().sum();
    let mut before = 0.0;
    for (value, seconds) in sweep.values.iter().zip(seconds) {
        let part = Part { whole: monitor, before, share: seconds / total };
        if monitor.cancelled() {
            return Err(Error::cancelled());
        }
        let solution = sweep.apply(model, value).and_then(|point| crate::solve_with(&point, options, &part));
        report(Point { value: value.clone(), solution: survivable(solution)? });
        before += part.share;
        monitor.progress(Progress { worker: 0, added: 0.0, done: before.min(1.0) });
    }
    Ok(())
}

/// What [`sweep`] would take, found quickly.
///
/// # Errors
/// The sweep does not fit the model.
pub fn estimate(model: &Model, sweep: &Sweep, options: &Options) -> Result<SweepEstimate> {
    sweep.check(model)?;
    if let Some((class, populations)) = populations(model, sweep)
        && let Some(estimate) = estimate_populations(model, class, &populations, options)
    {
        return Ok(SweepEstimate { seconds: estimate.seconds, accuracy: Some(estimate.accuracy) });
    }
    let (seconds, accuracy) = separate_estimates(model, sweep, options);
    Ok(SweepEstimate { seconds: seconds.iter().sum::<f64>().min(f64::MAX), accuracy })
}

/// The outer error ends the study. The inner one belongs to one point.
pub(crate) fn survivable<T>(result: Result<T>) -> Result<Result<T>> {
    match result {
        Err(error) if matches!(error.kind, ErrorKind::Cancelled | ErrorKind::Internal) => Err(error),
        other => Ok(other),
    }
}

/// The class and its populations, if nothing else varies.
fn populations(model: &Model, sweep: &Sweep) -> Option<(usize, Vec<u64>)> {
    let counts = sweep.values.iter().map(|value| value.count().ok()).collect::<Option<Vec<u64>>>()?;
    sweep.apply(model, &(*counts.iter().max()?).into()).ok()?.validate().ok()?;
    Some((swept_class(model, sweep)?, counts))
}

/// The one class whose population is the sweep's value.
pub(super) fn swept_class(model: &Model, sweep: &Sweep) -> Option<usize> {
    let mut closed = (0..model.classes.len()).filter(|&r| model.classes[r].population.is_some());
    match sweep.parameter {
        Parameter::Population => sweep.class,
        Parameter::TotalPopulation => closed.next().filter(|_| closed.next().is_none()),
        _ => None,
    }
}

/// The seconds of each point, taken from the middle one of its stretch, and the least accuracy.
fn separate_estimates(model: &Model, sweep: &Sweep, options: &Options) -> (Vec<f64>, Option<Accuracy>) {
    // Copying and checking the model, which a solve's estimate leaves out.
    let overhead = 3e-4 + 2e-6 * (model.classes.len() * model.stations.len()) as f64;
    let mut seconds = Vec::new();
    let mut accuracy = None;
    for stretch in sweep.values.chunks(sweep.values.len().div_ceil(ESTIMATED_POINTS).max(1)) {
        let point = sweep.apply(model, &stretch[stretch.len() / 2]);
        let estimate = point.and_then(|point| crate::estimate(&point, options)).ok();
        accuracy = accuracy.max(estimate.as_ref().map(|estimate| estimate.accuracy));
        let each = overhead + estimate.map_or(0.0, |estimate| estimate.seconds.min(1e300));
        seconds.extend(stretch.iter().map(|_| each));
    }
    (seconds, accuracy)
}

/// Reports one solve's progress as a share of the whole study's.
pub(super) struct Part<'a> {
    pub whole: &'a dyn Monitor,
    pub before: f64,
    pub share: f64,
}

impl Monitor for Part<'_> {
    fn cancelled(&self) -> bool {
        self.whole.cancelled()
    }

    fn progress(&self, Progress { worker, added, done }: Progress) {
        let done = (self.before + done * self.share).min(1.0);
        self.whole.progress(Progress { worker, added: added * self.share, done });
    }

    fn peak_bytes(&self) -> Option<u64> {
        self.whole.peak_bytes()
    }
}
