//! Solving one network.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::job::Job;
use super::{emit, from_js, to_js};
use crate::solve::stages::Stage;
use crate::{Estimate, Model, Options, Result, Solution};

/// A solution, with what the page shows beside it.
#[derive(Serialize, Tsify)]
pub struct Solved {
    solution: Solution,
    /// Of all classes together.
    response_time: Option<f64>,
    /// By station, over all classes.
    utilization: Vec<f64>,
    queue_length: Vec<f64>,
    /// Their margins; empty unless they are simulated.
    utilization_margin: Vec<f64>,
    queue_length_margin: Vec<f64>,
    bottlenecks: Vec<usize>,
    digits: Option<u32>,
}

#[wasm_bindgen]
pub fn estimate(model: &str, options: Ts<Options>) -> Result<Ts<Estimate>> {
    to_js(&crate::estimate(&Model::from_json(model)?, &from_js(&options)?)?)
}

#[wasm_bindgen]
pub fn solve(model: &str, options: Ts<Options>) -> Result<Ts<Solved>> {
    let model = Model::from_json(model)?;
    to_js(&Solved::new(crate::solve_with(&model, &from_js(&options)?, &Job)?))
}

/// The solves that lead to an answer.
#[derive(Serialize, Tsify)]
pub struct Stages {
    interim: Vec<Stage>,
    last: Stage,
    /// The result of the first of them, if it has run.
    ahead: Option<Solved>,
}

/// Plans the solves of a model that has no figures yet, and runs the first one unless it outlasts the `patience`.
/// That is one job, because the page is busy drawing the model, and would be slow to ask for the next.
#[wasm_bindgen]
pub fn begin_solving(
    model: &str,
    options: Ts<Options>,
    patience: f64,
    #[wasm_bindgen(unchecked_param_type = "(cost: Estimate) => void")] on_cost: js_sys::Function,
) -> Result<Ts<Stages>> {
    let model = Model::from_json(model)?;
    let last = Stage::new(&model, from_js(&options)?)?;
    emit(&on_cost, &last.cost)?;
    let (interim, ahead) = last.begin(&model, patience, &Job);
    to_js(&Stages { interim, last, ahead: ahead.map(Solved::new) })
}

/// The last stage alone.
#[wasm_bindgen]
pub fn last_stage(model: &str, options: Ts<Options>) -> Result<Ts<Stage>> {
    to_js(&Stage::new(&Model::from_json(model)?, from_js(&options)?)?)
}

impl Solved {
    pub(super) fn new(solution: Solution) -> Self {
        let totals = |table: &[Vec<f64>]| table.iter().map(|row| row.iter().sum()).collect();
        let margins = solution.margins.clone().unwrap_or_default();
        let in_progress: f64 =
            solution.throughput.iter().zip(&solution.response_time).map(|(x, r)| x * r.unwrap_or(0.0)).sum();
        let throughput: f64 = solution.throughput.iter().sum();
        Self {
            response_time: (throughput > 0.0).then(|| in_progress / throughput),
            utilization_margin: totals(&margins.utilization.unwrap_or_default()),
            queue_length_margin: totals(&margins.queue_length.unwrap_or_default()),
            utilization: totals(&solution.utilization),
            queue_length: totals(&solution.queue_length),
            bottlenecks: solution.bottlenecks.clone(),
            digits: solution.digits(),
            solution,
        }
    }
}

/// A size in bytes, as the library's messages spell it.
#[wasm_bindgen]
pub fn bytes_in_words(bytes: f64) -> String {
    crate::units::bytes_in_words(bytes)
}
