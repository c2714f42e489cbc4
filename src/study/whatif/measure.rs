//! One figure out of a solution.

use super::figures::Figures;
use crate::{Error, Model, Result, Servers, Solution};
use serde::{Deserialize, Serialize};

/// What a [`Measure`] measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Quantity {
    /// The requests completed per unit of time.
    Throughput,
    /// The time of a request, without the think time. At one station, its residence time there.
    ResponseTime,
    /// The share of a station's capacity in use. Without a station, that of the busiest one.
    Utilization,
    /// The jobs waiting and in service.
    QueueLength,
    /// The variance of the jobs at one copy of a station. It needs [`marginals`](crate::Options::marginals).
    QueueVariance,
    /// The mean watts, over all copies. It needs [`marginals`](crate::Options::marginals).
    Power,
    /// The share of requests that are lost at a full station. Without a class, the highest of any.
    Loss,
    /// The median response time. Without a class, each percentile is that of the slowest one. They need
    /// [`percentiles`](crate::Options::percentiles).
    P50,
    /// The response time that 90% of the requests do not exceed.
    P90,
    /// Likewise 95%.
    P95,
    /// Likewise 99%.
    P99,
}

impl Quantity {
    /// Which percentile it is, if any.
    fn percent(self) -> Option<u8> {
        match self {
            Self::P50 => Some(50),
            Self::P90 => Some(90),
            Self::P95 => Some(95),
            Self::P99 => Some(99),
            _ => None,
        }
    }

    /// Whether it is in the model's unit of time.
    pub(super) fn is_time(self) -> bool {
        self == Self::ResponseTime || self.percent().is_some()
    }
}

/// A quantity of one class or all of them, at one station or all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
}

impl Measure {
    /// The quantity over all classes and stations.
    #[must_use]
    pub fn new(quantity: Quantity) -> Self {
        Self { quantity, class: None, station: None }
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
        if margins.throughput.is_empty() && !self.needs_percentiles() {
            return None;
        }
        // A measure is a sum, a weighted mean or the largest of some figures, and so is its margin.
        let mut margin = self.read(model, solution, &margins)?;
        if self.quantity == Quantity::ResponseTime && self.class.is_none() {
            // The weights are in doubt too.
            let values = Figures::values(solution);
            let total: f64 = solution.throughput.iter().sum();
            for (r, doubt) in margins.throughput.iter().enumerate() {
                margin += doubt / total * (values.time(r, self.station).unwrap_or(value) - value).abs();
            }
        }
        Some(margin)
    }

    /// The `solution` gives the weights, and tells which classes count.
    fn read(&self, model: &Model, solution: &Solution, figures: &Figures<'_>) -> Option<f64> {
        let throughput = &solution.throughput;
        let of_classes =
            |row: &[f64]| self.class.map_or_else(|| Some(row.iter().sum()), |r| row.get(r).copied());
        let stations = self.station.map_or(0..model.stations.len(), |k| k..k + 1);
        let classes = self.class.map_or(0..model.classes.len(), |r| r..r + 1);
        let served = classes.clone().filter(|&r| throughput.get(r).is_some_and(|&rate| rate > 0.0));
        match (self.quantity, self.class) {
            (Quantity::Throughput, _) => of_classes(figures.throughput),
            (Quantity::QueueLength, _) => stations.map(|k| of_classes(figures.queue_length.get(k)?)).sum(),
            (Quantity::ResponseTime, Some(r)) => figures.time(r, self.station),
            (Quantity::ResponseTime, None) => {
                let total = Some(throughput.iter().sum::<f64>()).filter(|&total| total > 0.0)?;
                served.map(|r| Some(throughput[r] / total * figures.time(r, self.station)?)).sum()
            }
            (Quantity::Utilization, _) => stations
                .filter(|&k| self.station.is_some() || model.stations[k].servers != Some(Servers::Infinite))
                .filter_map(|k| of_classes(figures.utilization.get(k)?))
                .reduce(f64::max),
            (Quantity::QueueVariance, _) => *figures.queue_variance.get(self.station?)?,
            (Quantity::Power, _) => {
                let copies = |k: usize| model.stations[k].copies.unwrap_or(1) as f64;
                let watts = stations.filter_map(|k| Some((*figures.mean_power.get(k)?)? * copies(k)));
                watts.reduce(|sum, watts| sum + watts)
            }
            (Quantity::Loss, _) => {
                Some(classes.filter_map(|r| figures.loss.get(r).copied()).fold(0.0, f64::max))
            }
            (Quantity::P50 | Quantity::P90 | Quantity::P95 | Quantity::P99, _) => {
                let percent = self.quantity.percent()?;
                // A class that has jobs and no percentile may well be the slowest.
                let active = classes.filter(|&r| has_jobs(solution, r));
                let times: Vec<f64> =
                    active.map(|r| figures.percentile(r, percent)).collect::<Option<_>>()?;
                times.into_iter().reduce(f64::max)
            }
        }
    }

    pub(super) fn check(&self, model: &Model) -> Result<()> {
        let cause = match (self.quantity, self.class, self.station) {
            (_, Some(r), _) if r >= model.classes.len() => "names a class that the model does not have",
            (_, _, Some(k)) if k >= model.stations.len() => "names a station that the model does not have",
            (Quantity::Throughput | Quantity::Loss, _, Some(_)) => "takes no station",
            (_, _, Some(_)) if self.needs_percentiles() => "takes no station",
            (Quantity::QueueVariance | Quantity::Power, Some(_), _) => "takes no class",
            (Quantity::QueueVariance, _, None) => "needs a station",
            _ => return Ok(()),
        };
        Err(Error::invalid(format!("this measure {cause}")))
    }

    pub(super) fn needs_marginals(&self) -> bool {
        matches!(self.quantity, Quantity::QueueVariance | Quantity::Power)
    }

    pub(super) fn needs_percentiles(&self) -> bool {
        self.quantity.percent().is_some()
    }

    /// Words for the middle of a sentence. The measure is checked.
    pub(crate) fn words(&self, model: &Model) -> String {
        let quantity = match (self.quantity, self.station) {
            (Quantity::Throughput, _) => "throughput",
            (Quantity::ResponseTime, None) => "response time",
            (Quantity::ResponseTime, _) => "residence time",
            (Quantity::Utilization, None) => "highest utilization",
            (Quantity::Utilization, _) => "utilization",
            (Quantity::QueueLength, _) => "queue length",
            (Quantity::QueueVariance, _) => "queue variance",
            (Quantity::Power, _) => "power",
            (Quantity::Loss, _) => "share of lost requests",
            (Quantity::P50, _) => "median response time",
            (Quantity::P90, _) => "90th percentile",
            (Quantity::P95, _) => "95th percentile",
            (Quantity::P99, _) => "99th percentile",
        };
        let is_of_the_worst = self.needs_percentiles() || self.quantity == Quantity::Loss;
        if is_of_the_worst && self.class.is_none() && model.classes.len() > 1 {
            return format!("every class's {quantity}");
        }
        let class = self.class.map(|r| format!(" of {}", model.classes[r].name)).unwrap_or_default();
        let station = self.station.map(|k| format!(" at {}", model.stations[k].name)).unwrap_or_default();
        format!("the {quantity}{class}{station}")
    }
}

/// A starved class has jobs at the stations, and no throughput.
pub(super) fn has_jobs(solution: &Solution, r: usize) -> bool {
    let mut tables = solution.queue_length.iter().chain([&solution.throughput]);
    tables.any(|by_class| by_class.get(r).is_some_and(|&figure| figure > 0.0))
}
