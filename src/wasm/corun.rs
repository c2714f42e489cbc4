//! The binding of the Co-run and Finite queues views.

use std::io::BufRead;

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::job::Job;
use super::to_js;
use super::upload::Upload;
use crate::study::corun::{
    self, Comparisons, Fitted, Prediction, Sample, Scenario, Sensitivity, TraceReader, Validation, Workload,
};
use crate::study::finite::{self, Analysis, Sweeps, System};
use crate::{Error, Model, Result};

/// The steps of a trace that its plot shows.
const SAMPLES: u64 = 2000;

/// Everything that the Co-run view shows of a scenario.
#[derive(Serialize, Tsify)]
pub struct CorunStudy {
    #[tsify(type = "CorunPrediction")]
    prediction: Prediction,
    #[tsify(type = "CorunComparisons")]
    comparisons: Comparisons,
    #[tsify(type = "CorunValidation")]
    validation: Validation,
    /// By workload, from its sequence of phases.
    #[tsify(type = "CorunSample[][]")]
    samples: Vec<Vec<Sample>>,
}

/// What is left of a trace once it is read.
#[derive(Serialize, Tsify)]
pub struct CorunTrace {
    #[tsify(type = "CorunWorkload")]
    workload: Workload,
    steps: usize,
    requests: Option<u64>,
    #[tsify(type = "CorunSample[]")]
    samples: Vec<Sample>,
    #[tsify(type = "CorunSensitivity")]
    sensitivity: Sensitivity,
}

#[derive(Serialize, Tsify)]
pub struct FiniteStudy {
    #[tsify(type = "FiniteAnalysis")]
    analysis: Analysis,
    #[tsify(type = "FiniteSweeps")]
    sweeps: Sweeps,
}

/// A file's content, and remarks on the reading.
#[derive(Serialize, Tsify)]
pub struct OpenedJson {
    json: String,
    notes: Vec<String>,
}

#[wasm_bindgen]
pub fn corun_parsec() -> Result<Ts<Scenario>> {
    to_js(&Scenario::parsec())
}

#[wasm_bindgen]
pub fn corun_bodytrack() -> Result<Ts<Scenario>> {
    to_js(&Scenario::bodytrack())
}

#[wasm_bindgen]
pub fn corun_synthetic_trace(requests: u32) -> String {
    corun::synthetic_trace(requests.into()).collect()
}

/// The scenario in a file, or nothing if the file is a trace. A job.
#[wasm_bindgen]
pub fn corun_open(file: &Upload) -> Result<Option<Ts<OpenedJson>>> {
    let mut bytes = Vec::new();
    read(file, |piece| {
        bytes.extend(piece);
        Ok(bytes.len() <= Scenario::LARGEST_FILE && Scenario::recognizes(&bytes[..bytes.len().min(4096)]))
    })?;
    if !Scenario::recognizes(&bytes[..bytes.len().min(4096)]) {
        return Ok(None);
    }
    let (scenario, notes) = Scenario::read(&bytes)?;
    to_js(&OpenedJson { json: scenario.to_json(), notes }).map(Some)
}

/// Reads a trace for the machine of `scenario`, by the `settings` of the view's form. A job.
#[wasm_bindgen]
pub fn corun_trace(file: &Upload, scenario: &str, settings: &str) -> Result<Ts<CorunTrace>> {
    let scenario = Scenario::from_json(scenario)?;
    let (settings, phases) = corun::trace_settings(settings)?;
    let mut reader = TraceReader::new(&scenario, settings)?;
    read(file, |piece| reader.push(piece).map(|()| true))?;
    let trace = reader.finish()?;
    let workload = trace.workload("", phases, scenario.fit, &Job)?;
    to_js(&CorunTrace {
        steps: trace.steps(),
        requests: trace.requests(),
        samples: workload.samples(Some(&trace), SAMPLES),
        sensitivity: trace.sensitivity(phases, &scenario, &Job)?,
        workload,
    })
}

/// Hands `take` the file's pieces, for as long as it asks for more.
fn read(file: &Upload, mut take: impl FnMut(&[u8]) -> Result<bool>) -> Result<()> {
    let mut stream = file.reader();
    loop {
        let piece = stream.fill_buf().map_err(|error| Error::invalid(error.to_string()))?;
        let length = piece.len();
        if length == 0 || !take(piece)? {
            return Ok(());
        }
        stream.consume(length);
    }
}

/// A job.
#[wasm_bindgen]
pub fn corun_study(scenario: &str) -> Result<Ts<CorunStudy>> {
    let scenario = Scenario::from_json(scenario)?;
    let fitted = Fitted::new(&scenario, &Job)?;
    to_js(&CorunStudy {
        prediction: fitted.predict()?,
        comparisons: fitted.compare()?,
        validation: scenario.validate_on_parsec()?,
        samples: scenario.workloads.iter().map(|workload| workload.samples(None, SAMPLES)).collect(),
    })
}

/// The network while one copy of each of `workloads` is in the matching one of `phases`. A job.
#[wasm_bindgen]
pub fn corun_model(scenario: &str, workloads: &[u32], phases: &[u32]) -> Result<Ts<Model>> {
    let pairs: Vec<_> = workloads.iter().zip(phases).map(|(&a, &b)| (a as usize, b as usize)).collect();
    to_js(&Scenario::from_json(scenario)?.model(&pairs)?)
}

/// Each phase's whole time in a sequence.
#[wasm_bindgen]
pub fn corun_phase_times(sequence: &str, step_ns: f64, phases: usize) -> Result<Vec<f64>> {
    Ok(corun::steps_by_phase(sequence, phases)?.into_iter().map(|steps| steps * step_ns).collect())
}

/// The JSON in a finite-queues file, if it is sound.
#[wasm_bindgen]
pub fn finite_open(bytes: &[u8]) -> Result<Ts<OpenedJson>> {
    System::read(bytes)?;
    let (json, notes) = finite::saved_text(bytes, "finite", "system")?;
    to_js(&OpenedJson { json, notes })
}

/// A job.
#[wasm_bindgen]
pub fn finite_study(system: &str) -> Result<Ts<FiniteStudy>> {
    let system = System::from_json(system)?;
    to_js(&FiniteStudy { analysis: system.analyse(), sweeps: system.sweeps() })
}
