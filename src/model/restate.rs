//! The same network, with its work given in another way.

use super::{Forks, Model, Network, Node, Station};
use crate::error::quoted;
use crate::number::whole;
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
            class.routing = (entry == WorkEntry::Routing).then(|| each_in_turn(&network.forks));
        }
        Ok(model)
    }
}

fn restate(station: &mut Station, node: &Node, entry: WorkEntry) {
    let demands = station.typed_demands(node);
    station.demands = None;
    let times = station.service_times.take();
    station.visits = None;
    match (entry, times) {
        (WorkEntry::Demands, _) => station.demands = Some(demands),
        (WorkEntry::Visits, None) => {
            station.visits = Some(vec![1.into(); demands.len()]);
            station.service_times = Some(demands);
        }
        (WorkEntry::Visits, Some(times)) => {
            station.visits = Some(demands.iter().zip(&times).map(visits).collect());
            station.service_times = Some(times);
        }
        (WorkEntry::Routing, _) if node.copies == 1 => station.service_times = Some(demands),
        // The one visit goes to one of the copies.
        (WorkEntry::Routing, _) => {
            let totals = (0..demands.len()).map(|r| Number::from_ratio(node.total_demand(r)));
            station.service_times = Some(totals.collect());
        }
    }
}

impl Station {
    /// By class, as the key `demands` has them or would have them: at each copy, but over all replicas.
    pub(crate) fn typed_demands(&self, node: &Node) -> Vec<Number> {
        let replicas = whole(self.replicas.unwrap_or(1));
        let worked_out =
            || node.demands.iter().map(|demand| Number::from_ratio(demand * &replicas)).collect();
        self.demands.clone().unwrap_or_else(worked_out)
    }
}

fn visits((demand, time): (&Number, &Number)) -> Number {
    if demand.ratio().is_zero() { 0.into() } else { Number::from_ratio(demand.ratio() / time.ratio()) }
}

/// From the start through all stations to the end. The stations of a fork follow the first of them.
fn each_in_turn(forks: &Forks) -> Vec<Vec<Number>> {
    let mut order: Vec<usize> = (0..forks.around.len()).collect();
    order.sort_by_cached_key(|&k| forks.around[k].and_then(|f| forks.stations(f).min()).unwrap_or(k));
    let mut routing = vec![vec![Number::from(0); order.len() + 1]; order.len() + 1];
    let mut from = 0;
    for to in order.iter().map(|k| k + 1).chain([0]) {
        routing[from][to] = 1.into();
        from = to;
    }
    routing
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
