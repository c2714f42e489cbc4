//! What the model's form asks of the library.

use num_traits::Zero;
use serde::Deserialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::{from_js, to_js};
use crate::model::Network;
use crate::number::Ratio;
use crate::{Error, Model, Number, Result};

const LONGEST_POWER_LAW: u64 = 1000;

/// The model in `json`, if it is valid.
#[wasm_bindgen]
pub fn check_model(json: &str) -> Result<Ts<Model>> {
    let model = Model::from_json(json)?;
    model.validate()?;
    to_js(&model)
}

/// How a model gives the work at its stations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "snake_case")]
pub enum WorkEntry {
    Demands,
    Visits,
    Routing,
}

/// The same network, with its work given in another way.
#[wasm_bindgen]
pub fn restate_work(json: &str, entry: Ts<WorkEntry>) -> Result<Ts<Model>> {
    to_js(&restated(Model::from_json(json)?, from_js(&entry)?)?)
}

fn restated(mut model: Model, entry: WorkEntry) -> Result<Model> {
    let network = Network::new(&model)?;
    let numbers = |ratios: &mut dyn Iterator<Item = Ratio>| Some(ratios.map(Number::from_ratio).collect());
    for (station, node) in model.stations.iter_mut().zip(&network.nodes) {
        let typed = station.demands.take();
        let demands = typed.or_else(|| numbers(&mut node.demands.iter().cloned()));
        let times = station.service_times.take();
        station.visits = None;
        match (entry, times) {
            (WorkEntry::Demands, _) => station.demands = demands,
            (WorkEntry::Visits, None) => {
                (station.service_times, station.visits) = (demands, Some(vec![1.into(); node.demands.len()]));
            }
            (WorkEntry::Visits, Some(times)) => {
                let visits = |(demand, time): (&Ratio, &Number)| {
                    if demand.is_zero() { Ratio::zero() } else { demand / time.ratio() }
                };
                station.visits = numbers(&mut node.demands.iter().zip(&times).map(visits));
                station.service_times = Some(times);
            }
            (WorkEntry::Routing, _) if node.copies == 1 => station.service_times = demands,
            // The one visit goes to one of the copies.
            (WorkEntry::Routing, _) => {
                let copies = Ratio::from_integer(node.copies.into());
                station.service_times = numbers(&mut node.demands.iter().map(|demand| demand * &copies));
            }
        }
    }
    let places = model.stations.len() + 1;
    if entry == WorkEntry::Routing && places * places * model.classes.len() > 1_000_000 {
        return Err(Error::refused("a model of this size is too large for routing matrices"));
    }
    // Each request visits each station once, in order.
    let row = |from: usize| (0..places).map(|to| u64::from(to == (from + 1) % places).into()).collect();
    for class in &mut model.classes {
        class.routing = (entry == WorkEntry::Routing).then(|| (0..places).map(row).collect());
    }
    Ok(model)
}

/// The speeds n^`exponent` for n from 1 to `jobs`, to five digits, since most are irrational.
#[wasm_bindgen]
pub fn power_law_speeds(exponent: &str, jobs: &str) -> Result<Vec<String>> {
    let exponent = exponent.parse::<Number>().map_err(|e| e.within("the exponent"))?.to_f64();
    let jobs = jobs.parse::<Number>().and_then(|jobs| jobs.count()).map_err(|e| e.within("the jobs"))?;
    if exponent.abs() > 4.0 || !(1..=LONGEST_POWER_LAW).contains(&jobs) {
        return Err(Error::invalid("a power law takes an exponent within ±4, and 1 to 1,000 jobs"));
    }
    let speed = |n: u64| format!("{:.4e}", (n as f64).powf(exponent)).parse::<Number>();
    (1..=jobs).map(|n| Ok(Number::from_ratio(speed(n)?.ratio().clone()).to_string())).collect()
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
            let model = restated(restated(routed.clone(), first).unwrap(), second).unwrap();
            let demands =
                Network::new(&model).unwrap().nodes.into_iter().map(|node| node.demands[0].to_string());
            assert_eq!(demands.collect::<Vec<_>>(), ["3/2", "7/2"], "{first:?}, then {second:?}");
        }
    }

    #[test]
    fn a_power_law_shows_its_rounding() {
        assert_eq!(power_law_speeds("1/2", "4").unwrap(), ["1", "1.4142", "1.7321", "2"]);
        assert!(power_law_speeds("0.5", "0").is_err());
    }
}
