//! The binding of the Algorithms view.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::job::Job;
use super::{from_js, to_js};
use crate::method::moments::mom_modular::{MODULUS_BITS, MODULUS_BITS_RANGE};
use crate::study::lab::{self, GridShape, Recombination, ThresholdGrowth, ThresholdSizes, Trial, TrialSetup};
use crate::{Method, Model, Result};

/// What the view offers to choose from.
#[derive(Serialize, Tsify)]
pub struct LabChoices {
    methods: Vec<Method>,
    grid: Vec<GridShape>,
    /// The paper's longest modulus, and the least and most that it can be set to.
    modulus_bits: u32,
    modulus_bits_range: (u32, u32),
}

#[wasm_bindgen]
pub fn lab_choices() -> Result<Ts<LabChoices>> {
    to_js(&LabChoices {
        methods: Method::all().collect(),
        grid: lab::grid(),
        modulus_bits: MODULUS_BITS,
        modulus_bits_range: MODULUS_BITS_RANGE.into_inner(),
    })
}

/// A model of the paper's grid, as JSON.
#[wasm_bindgen]
pub fn lab_grid_model(classes: usize, queues: usize, jobs: u32) -> Result<String> {
    Ok(GridShape::new(classes, queues).model(jobs.into())?.to_json())
}

#[wasm_bindgen]
pub fn lab_forecast(model: &str, setup: Ts<TrialSetup>) -> Result<Ts<Trial>> {
    to_js(&lab::forecast(&Model::from_json(model)?, from_js(&setup)?)?)
}

#[wasm_bindgen]
pub fn lab_trial(model: &str, setup: Ts<TrialSetup>) -> Result<Ts<Trial>> {
    to_js(&lab::run_trial(&Model::from_json(model)?, from_js(&setup)?, &Job)?)
}

#[wasm_bindgen]
pub fn lab_threshold(model: &str, workers: usize, modulus_bits: u32) -> Result<Ts<ThresholdSizes>> {
    to_js(&lab::threshold_sizes(&Model::from_json(model)?, workers, modulus_bits)?)
}

#[wasm_bindgen]
pub fn lab_threshold_growth(jobs: u32, workers: usize, modulus_bits: u32) -> Result<Ts<ThresholdGrowth>> {
    to_js(&lab::threshold_growth(jobs.into(), workers, modulus_bits)?)
}

#[wasm_bindgen]
pub fn lab_residues(model: &str, ceiling: u32) -> Result<Ts<Recombination>> {
    to_js(&lab::recombination(&Model::from_json(model)?, ceiling, &Job)?)
}
