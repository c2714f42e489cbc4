//! Solving one network.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::job::Job;
use super::{from_js, to_js};
use crate::solve::solve_analytically;
use crate::{Estimate, Model, Options, Result, Solution};

/// A solution, with what the page shows beside it.
#[derive(Serialize, Tsify)]
pub struct Solved {
    solution: Solution,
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

/// For a model with product form. The first part of the engine has this, and not `solve_gradually`.
#[wasm_bindgen]
pub fn solve(model: &str, options: Ts<Options>) -> Result<Ts<Solved>> {
    let model = Model::from_json(model)?;
    to_js(&Solved::new(solve_analytically(&model, &from_js(&options)?, &Job)?))
}

impl Solved {
    pub(super) fn new(solution: Solution) -> Self {
        let totals = |table: &[Vec<f64>]| table.iter().map(|row| row.iter().sum()).collect();
        let margins = solution.margins.clone().unwrap_or_default();
        Self {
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
