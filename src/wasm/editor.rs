//! What the model's form asks of the library.

use tsify::Ts;
use wasm_bindgen::prelude::*;

use super::{from_js, to_js};
use crate::{Model, Number, Result, WorkEntry};

/// The model in `json`, if it is valid.
#[wasm_bindgen]
pub fn check_model(json: &str) -> Result<Ts<Model>> {
    let model = Model::from_json(json)?;
    model.validate()?;
    to_js(&model)
}

/// The same network, with its work given in another way.
#[wasm_bindgen]
pub fn restate_work(json: &str, entry: Ts<WorkEntry>) -> Result<Ts<Model>> {
    to_js(&Model::from_json(json)?.restated(from_js(&entry)?)?)
}

/// The speeds n^`exponent` for n from 1 to `jobs`.
#[wasm_bindgen]
pub fn power_law_speeds(exponent: &str, jobs: &str) -> Result<Vec<String>> {
    let exponent = exponent.parse::<Number>().map_err(|e| e.within("the exponent"))?;
    let jobs = Number::parse_count(jobs).map_err(|e| e.within("the jobs"))?;
    let speeds = crate::model::power_law_speeds(exponent.to_f64(), jobs)?;
    Ok(speeds.iter().map(Number::to_string).collect())
}
