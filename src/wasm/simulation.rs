//! Simulation.

use tsify::Ts;
use wasm_bindgen::prelude::*;

use super::job::Job;
use super::network::Solved;
use super::{emit, from_js, to_js};
use crate::format::quantity;
use crate::{Model, Options, Playback, ResponseDistribution, Result, Sampled};

/// Solves any model. A simulation hands its results so far to `on_partial`.
#[wasm_bindgen]
pub fn solve_gradually(
    model: &str,
    options: Ts<Options>,
    #[wasm_bindgen(unchecked_param_type = "(soFar: Solved) => void")] on_partial: js_sys::Function,
) -> Result<Ts<Solved>> {
    let model = Model::from_json(model)?;
    let mut sent = Ok(());
    let solution = crate::solve_gradually(&model, &from_js(&options)?, &Job, &mut |so_far| {
        sent = sent.clone().and_then(|()| emit(&on_partial, &Solved::new(so_far)));
    })?;
    sent.and_then(|()| to_js(&Solved::new(solution)))
}

/// The model without the settings that can break product form.
#[wasm_bindgen]
pub fn with_product_form(model: &str) -> Result<String> {
    Ok(Model::from_json(model)?.with_product_form().to_json())
}

#[wasm_bindgen]
pub fn share_within(distribution: Ts<ResponseDistribution>, limit: f64) -> Result<Option<Ts<Sampled>>> {
    from_js(&distribution)?.share_within(limit).as_ref().map(to_js).transpose()
}

#[wasm_bindgen]
pub fn playback(model: &str, options: Ts<Options>, number: u32) -> Result<Ts<Playback>> {
    to_js(&crate::playback(&Model::from_json(model)?, &from_js(&options)?, number, &Job)?)
}

/// A time as typed, perhaps with a unit, in the model's unit.
#[wasm_bindgen]
pub fn read_time_limit(text: &str, time_unit: Option<String>) -> Result<f64> {
    quantity::time_limit(text, time_unit.as_deref())
}
