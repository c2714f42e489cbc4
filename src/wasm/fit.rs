//! A model from the files of load tools and monitors.

use std::cell::RefCell;

use js_sys::Uint8Array;
use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::job::Job;
use super::upload::Upload;
use super::{from_js, to_js};
use crate::study::fit::{self, Agreement, Column, Fit, FitSettings, FitTimeline, Recording, Role};
use crate::{Error, Model, Monitor, Result};

thread_local! {
    /// The files that were read last, by their key, so that a correction does not read them again.
    static LAST_READ: RefCell<Option<(u32, Recording)>> = const { RefCell::new(None) };
}

/// All that is shown of some files, also when they give no model.
#[derive(Serialize, Tsify)]
pub struct Fitting {
    columns: Vec<Column>,
    roles: Vec<RoleChoice>,
    timeline: Option<FitTimeline>,
    fit: Option<Fit>,
    problem: Option<Error>,
    /// The files that would overlap the others, if they were shifted by these seconds.
    shift: Option<(Vec<String>, f64)>,
    peak_bytes: Option<u64>,
}

#[derive(Serialize, Tsify)]
pub struct RoleChoice {
    role: Role,
    words: &'static str,
    /// What a column with it becomes.
    #[tsify(type = "\"class\" | \"station\" | null")]
    kind: Option<&'static str>,
}

/// Whether a file that starts with `head` holds measurements, and not a model.
#[wasm_bindgen]
pub fn is_measurements(head: &[u8]) -> bool {
    fit::recognizes(head)
}

/// The model's load among the measured ones, if it was fitted.
#[wasm_bindgen]
pub fn load_in_words(json: &str) -> Result<Option<String>> {
    Ok(Model::from_json(json)?.load_in_words())
}

/// How well a model agrees with the measurements that it carries.
#[wasm_bindgen]
pub fn check_measured(json: &str) -> Result<Ts<Agreement>> {
    to_js(&fit::check(&Model::from_json(json)?, &Job)?)
}

/// For the npm package, which has the files in memory.
#[wasm_bindgen]
pub fn fit_bytes(names: Vec<String>, files: Vec<Uint8Array>, settings: Ts<FitSettings>) -> Result<Ts<Fit>> {
    let sources = names.into_iter().zip(files.iter().map(|file| std::io::Cursor::new(file.to_vec())));
    to_js(&Recording::read(sources.collect())?.fit(&from_js(&settings)?)?)
}

/// For the page, which streams them. Other files need another `key`.
#[wasm_bindgen]
pub fn fit_uploads(
    key: u32,
    names: Vec<String>,
    #[wasm_bindgen(unchecked_param_type = "Blob[]")] files: Vec<Upload>,
    settings: Ts<FitSettings>,
) -> Result<Ts<Fitting>> {
    let settings = from_js(&settings)?;
    let recording = match LAST_READ.take().filter(|(last, _)| *last == key) {
        Some((_, recording)) => recording,
        None => Recording::read(names.into_iter().zip(Upload::readers(&files)).collect())?,
    };
    let fitting = fitting(&recording, &settings);
    LAST_READ.set(Some((key, recording)));
    to_js(&fitting?)
}

fn fitting(recording: &Recording, settings: &FitSettings) -> Result<Fitting> {
    let (columns, fit, problem) = match recording.fit(settings) {
        Ok(fit) => (fit.columns.clone(), Some(fit), None),
        Err(problem) => (recording.columns(settings)?, None, Some(problem)),
    };
    let choice = |role: Role| {
        let kind = role.is_throughput().then_some("class").or(role.is_utilization().then_some("station"));
        RoleChoice { role, words: role.in_words(), kind }
    };
    Ok(Fitting {
        columns,
        roles: Role::all().map(choice).collect(),
        timeline: recording.timeline(settings),
        shift: problem.as_ref().and_then(|_| recording.mending_shift(settings)),
        fit,
        problem,
        peak_bytes: Job.peak_bytes(),
    })
}
