//! The same network, with its work given in another way.

use super::{Model, Network, Node, Station};
use crate::error::quoted;
use crate::number::Ratio;
use crate::{Error, Number, Result};
use num_traits::Zero;
use serde::Deserialize;
use std::str::FromStr;

/// The most entries of all classes' routing matrices together.
const MOST_ROUTES: usize = 1_000_000;

/// How a model gives the work at its stations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WorkEntry {
    /// The service that one request needs at each station in all.
    Demands,
    /// The time of one visit, and the visits of one request.
    Visits,
    /// The time of one visit, and each class's routing matrix.
    Routing,
}

impl FromStr for WorkEntry {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "demands" => Ok(Self::Demands),
            "visits" => Ok(Self::Visits),
            "routing" => Ok(Self::Routing),
            _ => Err(Error::invalid(format!("{} is not demands, visits or routing", quoted(name)))),
        }
    }
}

impl Model {
    /// The model with its work given as `entry`, and every demand as it was. A model that gets routing
    /// visits each station once, in order; one that has routing already keeps it.
    ///
    /// ```
    /// let model = exaq::Model::from_json(
    ///     r#"{"classes": [{"population": 2}], "stations": [{"service_times": [0.5], "visits": [3]}]}"#,
    /// )?;
    /// let restated = model.restated(exaq::WorkEntry::Demands)?;
    /// assert_eq!(restated.stations[0].demands, Some(vec!["1.5".parse()?]));
    /// # Ok::<(), exaq::Error>(())
    /// ```
    ///
    /// # Errors
    /// The model is invalid, unless it is only saturated, or too large for routing matrices.
    pub fn restated(&self, entry: WorkEntry) -> Result<Self> {
        let network = Network::new(&self.without_arrivals())?;
        let mut model = self.clone();
        let places = model.stations.len() + 1;
        if entry == WorkEntry::Routing {
            if model.classes.iter().any(|class| class.routing.is_some()) {
                return Ok(model);
            }
            if places * places * model.classes.len() > MOST_ROUTES {
                return Err(Error::refused("a model of this size is too large for routing matrices"));
            }
        }
        for (station, node) in model.stations.iter_mut().zip(&network.nodes) {
            restate(station, node, entry);
        }
        for class in &mut model.classes {
            class.routing = (entry == WorkEntry::Routing).then(|| each_in_turn(places));
        }
        Ok(model)
    }
}

fn restate(station: &mut Station, node: &Node, entry: WorkEntry) {
    let worked_out = || node.demands.iter().cloned().map(Number::from_ratio).collect();
    let demands: Vec<Number> = station.demands.take().unwrap_or_else(worked_out);
    let times = station.service_times.take();
    station.visits = None;
    match (entry, times) {
        (WorkEntry::Demands, _) => station.demands = Some(demands),
        (WorkEntry::Visits, None) => {
            station.visits = Some(vec![1.into(); demands.len()]);
            station.service_times = Some(demands);
        }
        (WorkEntry::Visits, Some(times)) => {
            station.visits = Some(node.demands.iter().zip(&times).map(visits).collect());
            station.service_times = Some(times);
        }
        (WorkEntry::Routing, _) if node.copies == 1 => station.service_times = Some(demands),
        // The one visit goes to one of the copies.
        (WorkEntry::Routing, _) => {
            let copies = Ratio::from_integer(node.copies.into());
            station.service_times =
                Some(node.demands.iter().map(|demand| Number::from_ratio(demand * &copies)).collect());
        }
    }
}

fn visits((demand, time): (&Ratio, &Number)) -> Number {
    if demand.is_zero() { 0.into() } else { Number::from_ratio(demand / time.ratio()) }
}

fn each_in_turn(places: usize) -> Vec<Vec<Number>> {
    let row = |from: usize| (0..places).map(|to| u64::from(to == (from + 1) % places).into()).collect();
    (0..places).map(row).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn restating_keeps_every_demand() {
        let routed = Model::from_json(
            r#"{ "classes": [{ "population": 2, "routing": [[0, 1, 0], ["1/3", 0, "2/3"], [0, 1, 0]] }],
                 "stations": [{ "service_times": [0.5] }, { "service_times": [7], "copies": 4 }] }"#,
        )
        .unwrap();
        let entries = [WorkEntry::Demands, WorkEntry::Visits, WorkEntry::Routing];
        for (first, second) in entries.into_iter().flat_map(|first| entries.map(|second| (first, second))) {
            let model = routed.restated(first).unwrap().restated(second).unwrap();
            let nodes = Network::new(&model).unwrap().nodes;
            let demands: Vec<String> = nodes.iter().map(|node| node.demands[0].to_string()).collect();
            assert_eq!(demands, ["3/2", "7/2"], "{first:?}, then {second:?}");
        }
    }
}
