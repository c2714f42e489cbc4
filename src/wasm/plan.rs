//! The binding of the Plan panel.

use serde::Deserialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::job::Job;
use super::whatif::SweepForm;
use super::{from_js, to_js};
use crate::study::plan::{self, Headroom, SizeOutcome, Targets, Upgrades};
use crate::{Model, Options, Result};

/// Limits as the user typed them. An empty one is none.
#[derive(Deserialize, Tsify)]
pub struct LimitsForm {
    /// For each class that has none of its own.
    response_time: String,
    by_class: Vec<String>,
    utilization: String,
    patience: f64,
}

impl LimitsForm {
    fn targets(&self, model: &Model) -> Result<Targets> {
        let own = self.by_class.iter().enumerate().map(|(r, text)| (Some(r), text.trim()));
        let mut times: Vec<_> = own.chain([(None, self.response_time.trim())]).collect();
        times.retain(|(_, text)| !text.is_empty());
        let utilization = Some(self.utilization.trim()).filter(|text| !text.is_empty());
        Ok(Targets { patience: self.patience, ..Targets::read(model, &times, utilization)? })
    }
}

#[wasm_bindgen]
pub fn read_limits(model: &str, limits: Ts<LimitsForm>) -> Result<Ts<Targets>> {
    to_js(&from_js(&limits)?.targets(&Model::from_json(model)?)?)
}

#[wasm_bindgen]
pub fn rank_upgrades(model: &str, options: Ts<Options>) -> Result<Ts<Upgrades>> {
    to_js(&plan::upgrades(&Model::from_json(model)?, &from_js(&options)?, &Job)?)
}

#[wasm_bindgen]
pub fn size_servers(model: &str, limits: Ts<LimitsForm>, options: Ts<Options>) -> Result<Ts<SizeOutcome>> {
    let model = Model::from_json(model)?;
    to_js(&plan::size(&model, &from_js(&limits)?.targets(&model)?, &from_js(&options)?, &Job)?)
}

#[wasm_bindgen]
pub fn find_headroom(
    model: &str,
    form: Ts<SweepForm>,
    limits: Ts<LimitsForm>,
    options: Ts<Options>,
) -> Result<Ts<Headroom>> {
    let model = Model::from_json(model)?;
    let targets = from_js(&limits)?.targets(&model)?;
    to_js(&plan::headroom(&model, &from_js(&form)?.parameter(), &targets, &from_js(&options)?, &Job)?)
}
