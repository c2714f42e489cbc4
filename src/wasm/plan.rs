//! The binding of the Plan panel.

use serde::Deserialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::job::Job;
use super::whatif::SweepForm;
use super::{from_js, to_js};
use crate::study::plan::{self, Headroom, SizeOutcome, Targets, Upgrades};
use crate::study::whatif::Measure;
use crate::{Model, Options, Result};

/// Limits as the user typed them. An empty one is none.
#[derive(Deserialize, Tsify)]
pub struct LimitsForm {
    /// For each class that has none of its own.
    response_time: String,
    by_class: Vec<String>,
    utilization: String,
    patience: f64,
    /// For which the limits on times hold. Without one, they hold for the means.
    #[serde(default)]
    percentile: String,
    #[serde(default)]
    wait: String,
    #[serde(default)]
    wait_by_class: Vec<String>,
    #[serde(default)]
    loss: String,
    /// The factor on the load that is to be sized for.
    #[serde(default)]
    load: String,
}

impl LimitsForm {
    fn targets(&self, model: &Model) -> Result<Targets> {
        let mut targets =
            Targets::read(model, &times(&self.response_time, &self.by_class), typed(&self.utilization))?
                .with_waits(model, &times(&self.wait, &self.wait_by_class))?;
        if let Some(percentile) = typed(&self.percentile) {
            targets = targets.with_percentile(percentile)?;
        }
        if let Some(loss) = typed(&self.loss) {
            targets = targets.with_loss(loss)?;
        }
        if let Some(load) = typed(&self.load) {
            targets = targets.with_load(model, load)?;
        }
        Ok(Targets { patience: self.patience, ..targets })
    }
}

fn typed(text: &str) -> Option<&str> {
    Some(text.trim()).filter(|text| !text.is_empty())
}

fn times<'a>(shared: &'a str, by_class: &'a [String]) -> Vec<(Option<usize>, &'a str)> {
    let own = by_class.iter().enumerate().map(|(r, text)| (Some(r), text.as_str()));
    own.chain([(None, shared)]).filter_map(|(class, text)| Some((class, typed(text)?))).collect()
}

#[wasm_bindgen]
pub fn read_limits(model: &str, limits: Ts<LimitsForm>) -> Result<Ts<Targets>> {
    to_js(&from_js(&limits)?.targets(&Model::from_json(model)?)?)
}

/// For the middle of a sentence.
#[wasm_bindgen]
pub fn limits_in_words(model: &str, limits: Ts<LimitsForm>) -> Result<String> {
    let model = Model::from_json(model)?;
    from_js(&limits)?.targets(&model)?.in_words(&model)
}

/// By the measure that the `limits` are about, or else by the mean response time.
#[wasm_bindgen]
pub fn rank_upgrades(
    model: &str,
    options: Ts<Options>,
    limits: Option<Ts<LimitsForm>>,
) -> Result<Ts<Upgrades>> {
    let model = Model::from_json(model)?;
    let options = from_js(&options)?;
    let Some(limits) = limits else { return to_js(&plan::upgrades(&model, &options, &Job)?) };
    let targets = from_js(&limits)?.targets(&model)?;
    to_js(&plan::upgrades_by(&model, targets.measure(), targets.patience, &options, &Job)?)
}

#[wasm_bindgen]
pub fn rank_upgrades_by(
    model: &str,
    measure: Ts<Measure>,
    patience: f64,
    options: Ts<Options>,
) -> Result<Ts<Upgrades>> {
    let model = Model::from_json(model)?;
    to_js(&plan::upgrades_by(&model, from_js(&measure)?, patience, &from_js(&options)?, &Job)?)
}

#[wasm_bindgen]
pub fn size_servers(model: &str, limits: Ts<LimitsForm>, options: Ts<Options>) -> Result<Ts<SizeOutcome>> {
    let model = Model::from_json(model)?;
    to_js(&plan::size(&model, &from_js(&limits)?.targets(&model)?, &from_js(&options)?, &Job)?)
}

/// Without a `form`, all users grow, or else all arrivals.
#[wasm_bindgen]
pub fn find_headroom(
    model: &str,
    form: Option<Ts<SweepForm>>,
    limits: Ts<LimitsForm>,
    options: Ts<Options>,
) -> Result<Ts<Headroom>> {
    let model = Model::from_json(model)?;
    let vary = match form {
        Some(form) => from_js(&form)?.parameter(),
        None => plan::growing_load(&model, None),
    };
    let targets = from_js(&limits)?.targets(&model)?;
    to_js(&plan::headroom(&model, &vary, &targets, &from_js(&options)?, &Job)?)
}
