//! Solving one network.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::job::Job;
use super::{from_js, to_js};
use crate::{Estimate, Model, Options, Result, Servers, Solution};

/// A solution, with what the page shows beside it.
#[derive(Serialize, Tsify)]
pub struct Solved {
    solution: Solution,
    /// By station, over all classes.
    utilization: Vec<f64>,
    queue_length: Vec<f64>,
    /// The busiest of the stations that can queue: several if they tie, none if all are idle.
    bottlenecks: Vec<usize>,
}

#[wasm_bindgen]
pub fn estimate(model: &str, options: Ts<Options>) -> Result<Ts<Estimate>> {
    to_js(&crate::estimate(&Model::from_json(model)?, &from_js(&options)?)?)
}

#[wasm_bindgen]
pub fn solve(model: &str, options: Ts<Options>) -> Result<Ts<Solved>> {
    let model = Model::from_json(model)?;
    to_js(&Solved::new(&model, crate::solve_with(&model, &from_js(&options)?, &Job)?))
}

impl Solved {
    fn new(model: &Model, solution: Solution) -> Self {
        let totals = |table: &[Vec<f64>]| table.iter().map(|row| row.iter().sum()).collect::<Vec<f64>>();
        let (utilization, queue_length) = (totals(&solution.utilization), totals(&solution.queue_length));
        let queues =
            || (0..utilization.len()).filter(|&k| model.stations[k].servers != Some(Servers::Infinite));
        let most = queues().map(|k| utilization[k]).fold(0.0, f64::max);
        // Sums of rounded terms can split a tie.
        let bottlenecks = queues().filter(|&k| utilization[k] > most * (1.0 - 1e-12)).collect();
        Self { solution, utilization, queue_length, bottlenecks }
    }
}
