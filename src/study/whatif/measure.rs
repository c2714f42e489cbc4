//! One figure out of a solution.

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
    /// Times over all classes are means weighted by throughput.
    #[must_use]
    pub fn of(&self, model: &Model, solution: &Solution) -> Option<f64> {
        self.check(model).ok()?;
        let of_classes =
            |row: &[f64]| self.class.map_or_else(|| Some(row.iter().sum()), |r| row.get(r).copied());
        let stations = self.station.map_or(0..model.stations.len(), |k| k..k + 1);
        let jobs =
            || stations.clone().map(|k| of_classes(solution.queue_length.get(k)?)).sum::<Option<f64>>();
        match (self.quantity, self.class, self.station) {
            (Quantity::Throughput, ..) => of_classes(&solution.throughput),
            (Quantity::QueueLength, ..) => jobs(),
            (Quantity::ResponseTime, Some(r), None) => *solution.response_time.get(r)?,
            (Quantity::ResponseTime, Some(r), Some(k)) => *solution.residence_time.get(k)?.get(r)?,
            (Quantity::ResponseTime, None, _) => {
                Some(jobs()? / of_classes(&solution.throughput).filter(|&throughput| throughput > 0.0)?)
            }
            (Quantity::Utilization, _, station) => stations
                .filter(|&k| station.is_some() || model.stations[k].servers != Some(Servers::Infinite))
                .filter_map(|k| of_classes(solution.utilization.get(k)?))
                .reduce(f64::max),
            (Quantity::QueueVariance, _, station) => *solution.queue_variance.as_ref()?.get(station?)?,
            (Quantity::Power, ..) => {
                let watts = solution.mean_power.as_ref()?;
                let copies = |k: usize| model.stations[k].copies.unwrap_or(1) as f64;
                stations.filter_map(|k| Some((*watts.get(k)?)? * copies(k))).reduce(|sum, watts| sum + watts)
            }
        }
    }

    pub(super) fn check(&self, model: &Model) -> Result<()> {
        let cause = match (self.quantity, self.class, self.station) {
            (_, Some(r), _) if r >= model.classes.len() => "names a class that the model does not have",
            (_, _, Some(k)) if k >= model.stations.len() => "names a station that the model does not have",
            (Quantity::Throughput, _, Some(_)) => "takes no station",
            (Quantity::QueueVariance | Quantity::Power, Some(_), _) => "takes no class",
            (Quantity::QueueVariance, _, None) => "needs a station",
            _ => return Ok(()),
        };
        Err(Error::invalid(format!("this measure {cause}")))
    }

    pub(super) fn needs_marginals(&self) -> bool {
        matches!(self.quantity, Quantity::QueueVariance | Quantity::Power)
    }

    /// Words for the middle of a sentence. The measure is checked.
    pub(super) fn words(&self, model: &Model) -> String {
        let quantity = match (self.quantity, self.station) {
            (Quantity::Throughput, _) => "throughput",
            (Quantity::ResponseTime, None) => "response time",
            (Quantity::ResponseTime, _) => "residence time",
            (Quantity::Utilization, None) => "highest utilization",
            (Quantity::Utilization, _) => "utilization",
            (Quantity::QueueLength, _) => "queue length",
            (Quantity::QueueVariance, _) => "queue variance",
            (Quantity::Power, _) => "power",
        };
        let class = self.class.map(|r| format!(" of {}", model.classes[r].name)).unwrap_or_default();
        let station = self.station.map(|k| format!(" at {}", model.stations[k].name)).unwrap_or_default();
        format!("the {quantity}{class}{station}")
    }
}
