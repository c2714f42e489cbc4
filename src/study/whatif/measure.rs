//! One figure out of a solution.

use super::Quantity;
use super::figures::Figures;
use crate::{Error, Model, Options, Result, Sampled, Solution, Station};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The highest that can be asked for. A simulation needs some 100,000 requests to see a few beyond it.
const HIGHEST_PERCENTILE: f64 = 99.99;

/// A quantity of one class or all of them, at one station or all of them.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Measure {
    /// What is measured.
    pub quantity: Quantity,
    /// The index of the class.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub class: Option<usize>,
    /// The index of the station.
    #[cfg_attr(target_arch = "wasm32", tsify(optional))]
    pub station: Option<usize>,
    /// Of a response time or a wait, a percentile such as 99.9 in place of the mean. It needs
    /// [`percentiles`](crate::Options::percentiles) or [`waits`](crate::Options::waits).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub percentile: Option<f64>,
}

// A percentile that is not a number is refused wherever it is used.
impl Eq for Measure {}

impl Measure {
    /// The quantity over all classes and stations.
    #[must_use]
    pub fn new(quantity: Quantity) -> Self {
        Self { quantity, class: None, station: None, percentile: None }
    }

    /// Its value in `model`'s `solution`, unless it has none there, like the response time of no jobs.
    /// Mean times over all classes are weighted by throughput.
    #[must_use]
    pub fn of(&self, model: &Model, solution: &Solution) -> Option<f64> {
        self.check(model).ok()?;
        self.read(model, solution, &Figures::values(solution))
    }

    /// The half-width of the 95% confidence interval of that value, if it was simulated. Over several
    /// classes or stations it adds up their margins, and so errs on the wide side.
    #[must_use]
    pub fn margin(&self, model: &Model, solution: &Solution) -> Option<f64> {
        let value = self.of(model, solution)?;
        let margins = Figures::margins(solution)?;
        if margins.throughput.is_empty() && self.percent().is_none() {
            return None;
        }
        // A measure is a sum, a weighted mean or the largest of some figures, and so is its margin.
        let mut margin = self.read(model, solution, &margins)?;
        if self.quantity.is_time() && self.percent().is_none() && self.class.is_none() {
            // The weights are in doubt too.
            let values = Figures::values(solution);
            let total: f64 = solution.throughput.iter().sum();
            for (r, doubt) in margins.throughput.iter().enumerate() {
                margin += doubt / total * (values.time(self, r).unwrap_or(value) - value).abs();
            }
        }
        Some(margin)
    }

    /// Its value, with a margin of 0 unless it was simulated.
    pub(crate) fn sampled(&self, model: &Model, solution: &Solution) -> Option<Sampled> {
        Some(Sampled {
            value: self.of(model, solution)?,
            margin: self.margin(model, solution).unwrap_or(0.0),
        })
    }

    /// Which percentile it is, if any.
    pub(crate) fn percent(&self) -> Option<f64> {
        self.quantity.percent().map(f64::from).or(self.percentile)
    }

    /// Of a percentile, the share of the requests that take longer than `time`, in the worst class.
    pub(crate) fn share_beyond(&self, time: f64, model: &Model, solution: &Solution) -> Option<Sampled> {
        let distributions = Figures::values(solution).distributions(self)?;
        let beyond = |r: usize| {
            let within = distributions[r].share_within(time)?;
            Some(Sampled { value: 1.0 - within.value, ..within })
        };
        worst(self.classes(model).filter(|&r| has_jobs(solution, r)).map(beyond))
    }

    /// Whether a simulation has no time although there are jobs to time: they are starved, or too few.
    pub(crate) fn is_untimed(&self, model: &Model, solution: &Solution) -> bool {
        solution.margins.is_some()
            && self.quantity.is_time()
            && self.of(model, solution).is_none()
            && self.classes(model).any(|r| has_jobs(solution, r))
    }

    /// Whether it runs from 0 to 1. The utilization of infinite servers is the number that are busy.
    pub(crate) fn is_share(&self, model: &Model) -> bool {
        let is_delay = self.station.and_then(|k| model.stations.get(k)).is_some_and(Station::is_delay);
        self.quantity == Quantity::Loss || (self.quantity == Quantity::Utilization && !is_delay)
    }

    fn classes(&self, model: &Model) -> Range<usize> {
        self.class.map_or(0..model.classes.len(), |r| r..r + 1)
    }

    /// The `solution` gives the weights, and tells which classes count.
    fn read(&self, model: &Model, solution: &Solution, figures: &Figures<'_>) -> Option<f64> {
        let throughput = &solution.throughput;
        let of_classes =
            |row: &[f64]| self.class.map_or_else(|| Some(row.iter().sum()), |r| row.get(r).copied());
        let stations = self.station.map_or(0..model.stations.len(), |k| k..k + 1);
        let classes = self.classes(model);
        let served = classes.clone().filter(|&r| throughput.get(r).is_some_and(|&rate| rate > 0.0));
        match (self.quantity, self.class) {
            (Quantity::Throughput, _) => of_classes(figures.throughput),
            (Quantity::QueueLength, _) => stations.map(|k| of_classes(figures.queue_length.get(k)?)).sum(),
            _ if self.percent().is_some() => {
                // A class that has jobs and no percentile may well be the slowest.
                let active = classes.filter(|&r| has_jobs(solution, r));
                let times: Vec<f64> = active.map(|r| figures.percentile(self, r)).collect::<Option<_>>()?;
                times.into_iter().reduce(f64::max)
            }
            (Quantity::Utilization, _) => stations
                .filter(|&k| self.station.is_some() || !model.stations[k].is_delay())
                .filter_map(|k| of_classes(figures.utilization.get(k)?))
                .reduce(f64::max),
            (Quantity::QueueVariance, _) => *figures.queue_variance.get(self.station?)?,
            (Quantity::Power, _) => {
                let copies = |k: usize| model.stations[k].instances() as f64;
                let watts = stations.filter_map(|k| Some((*figures.mean_power.get(k)?)? * copies(k)));
                watts.reduce(|sum, watts| sum + watts)
            }
            (Quantity::Loss, _) => {
                Some(classes.filter_map(|r| figures.loss.get(r).copied()).fold(0.0, f64::max))
            }
            (_, Some(r)) => figures.time(self, r),
            (_, None) => {
                let total = Some(throughput.iter().sum::<f64>()).filter(|&total| total > 0.0)?;
                served.map(|r| Some(throughput[r] / total * figures.time(self, r)?)).sum()
            }
        }
    }

    pub(crate) fn check(&self, model: &Model) -> Result<()> {
        self.percentile.map(checked_percentile).transpose().map_err(|e| e.in_key("percentile"))?;
        let has_percentiles = matches!(self.quantity, Quantity::ResponseTime | Quantity::Wait);
        let cause = match (self.quantity, self.class, self.station) {
            (_, Some(r), _) if r >= model.classes.len() => "names a class that the model does not have",
            (_, _, Some(k)) if k >= model.stations.len() => "names a station that the model does not have",
            (Quantity::Throughput | Quantity::Loss, _, Some(_)) => "takes no station",
            _ if self.percentile.is_some() && !has_percentiles => "takes no percentile",
            (_, _, Some(_)) if self.percent().is_some() => "takes no station",
            (Quantity::QueueVariance | Quantity::Power, Some(_), _) => "takes no class",
            (Quantity::QueueVariance, _, None) => "needs a station",
            _ => return Ok(()),
        };
        Err(Error::invalid(format!("this measure {cause}")))
    }

    /// `options`, with what this measure needs beyond the means.
    pub(crate) fn ask(&self, options: Options) -> Options {
        let (is_percentile, is_wait) = (self.percent().is_some(), self.quantity == Quantity::Wait);
        Options {
            marginals: options.marginals
                || matches!(self.quantity, Quantity::QueueVariance | Quantity::Power),
            percentiles: options.percentiles || (is_percentile && !is_wait),
            waits: options.waits || (is_percentile && is_wait),
            ..options
        }
    }
}

pub(super) fn checked_percentile(percent: f64) -> Result<f64> {
    if percent > 0.0 && percent <= HIGHEST_PERCENTILE {
        return Ok(percent);
    }
    Err(Error::invalid(format!(
        "is {percent}; it must be above 0 and at most {HIGHEST_PERCENTILE}, such as 95"
    )))
}

/// The largest figure, with the largest margin. A class that has no figure may well be the worst.
fn worst(figures: impl Iterator<Item = Option<Sampled>>) -> Option<Sampled> {
    let larger =
        |a: Sampled, b: Sampled| Sampled { value: a.value.max(b.value), margin: a.margin.max(b.margin) };
    figures.collect::<Option<Vec<Sampled>>>()?.into_iter().reduce(larger)
}

/// A starved class has jobs at the stations, and no throughput.
fn has_jobs(solution: &Solution, r: usize) -> bool {
    let mut tables = solution.queue_length.iter().chain([&solution.throughput]);
    tables.any(|by_class| by_class.get(r).is_some_and(|&figure| figure > 0.0))
}
