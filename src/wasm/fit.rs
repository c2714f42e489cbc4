//! Demands from a table of measurements.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::upload::Upload;
use super::{from_js, to_js};
use crate::Result;
use crate::study::fit::{self, Column, Fit, Measurements};

#[derive(Serialize, Deserialize, Tsify)]
pub struct Columns {
    columns: Vec<Column>,
}

/// Whether a file that starts with `head` holds measurements, and not a model.
#[wasm_bindgen]
pub fn is_measurements(head: &[u8]) -> bool {
    fit::recognizes(head)
}

/// The model's load among the measured ones, if it was fitted.
#[wasm_bindgen]
pub fn load_in_words(json: &str) -> Result<Option<String>> {
    Ok(crate::Model::from_json(json)?.load_in_words())
}

#[wasm_bindgen]
pub fn guess_columns(table: &Upload) -> Result<Ts<Columns>> {
    to_js(&Columns { columns: Measurements::open(table.reader())?.columns })
}

#[wasm_bindgen]
pub fn fit_demands(table: &Upload, columns: Ts<Columns>, with_background: bool) -> Result<Ts<Fit>> {
    let mut measurements = Measurements::open(table.reader())?;
    measurements.columns = from_js(&columns)?.columns;
    measurements.with_background = with_background;
    to_js(&measurements.fit()?)
}
