//! The binding of the Distributions panel.

use std::fmt::Write;

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;
use web_time::Instant;

use super::job::Job;
use super::{from_js, to_js};
use crate::plot::distribution::marginals::Marginals;
use crate::plot::distribution::pair::PairMaps;
use crate::solve::{PairCost, PairTask};
use crate::units::bytes_in_words;
use crate::{Error, ErrorKind, Estimate, Joint, Method, Model, Monitor, Options, Result, Stats};

/// The distributions that `options` ask for. A long one is thinned out, but keeps its entry for `kept` jobs.
#[wasm_bindgen]
pub fn marginals(model: &str, options: Ts<Options>, kept: usize) -> Result<Ts<Marginals>> {
    let model = Model::from_json(model)?;
    let solution = crate::solve_with(&model, &from_js(&options)?, &Job)?;
    to_js(&Marginals::new(solution, kept))
}

#[wasm_bindgen]
pub fn estimate_pair(model: &str, first: usize, second: usize) -> Result<Ts<PairCost>> {
    to_js(&PairTask::new(&Model::from_json(model)?, [first, second], &Options::default())?.cost)
}

/// The joint distribution of two stations.
#[wasm_bindgen]
pub fn pair_maps(model: &str, first: usize, second: usize) -> Result<Ts<PairMaps>> {
    let started = Instant::now();
    let pair = crate::solve_pair(&Model::from_json(model)?, [first, second], &Options::default(), &Job)?;
    to_js(&PairMaps::new(&pair, started.elapsed().as_secs_f64()))
}

/// The joint distribution of all stations, which itself never becomes JavaScript values.
#[derive(Serialize, Tsify)]
pub struct JointSummary {
    states: usize,
    likeliest: Vec<JointState>,
    stats: Stats,
}

#[derive(Serialize, Tsify)]
pub struct JointState {
    jobs: Vec<u64>,
    probability: f64,
    /// Of this state and all likelier ones.
    cumulative: f64,
}

fn joint_options() -> Options {
    Options { method: Method::Dac, joint: true, ..Options::default() }
}

fn solve_joint(model: &Model, monitor: &dyn Monitor) -> Result<(Joint, Stats)> {
    let solution = crate::solve_with(model, &joint_options(), monitor)?;
    Ok((solution.joint.ok_or_else(|| Error::internal("dac gave no joint distribution"))?, solution.stats))
}

#[wasm_bindgen]
pub fn estimate_joint(model: &str) -> Result<Ts<Estimate>> {
    let model = Model::from_json(model)?;
    let estimate = crate::estimate(&model, &joint_options()).map_err(|error| {
        if error.kind != ErrorKind::Refused || model.classes.iter().any(|class| class.arrival_rate.is_some())
        {
            return error;
        }
        // The usual refusal would speak of a method that the user never chose.
        let unlimited = crate::estimate(&model, &Options { max_memory: u64::MAX, ..joint_options() });
        let needed = unlimited.map_or("exabytes".into(), |estimate| bytes_in_words(estimate.bytes));
        let limit = bytes_in_words(Options::default().max_memory as f64);
        let advice = "try fewer jobs or stations";
        Error {
            message: format!("its states need {needed} of memory, past the limit of {limit}; {advice}"),
            ..error
        }
    });
    to_js(&estimate?)
}

#[wasm_bindgen]
pub fn joint_summary(model: &str, count: usize) -> Result<Ts<JointSummary>> {
    let (joint, stats) = solve_joint(&Model::from_json(model)?, &Job)?;
    let mut cumulative = 0.0;
    let listed = |(jobs, probability): (Vec<u64>, f64)| {
        cumulative = (cumulative + probability).min(1.0);
        JointState { jobs, probability, cumulative }
    };
    let likeliest = joint.likeliest(count).into_iter().map(listed).collect();
    to_js(&JointSummary { states: joint.len(), likeliest, stats })
}

/// Streams every state as a line of CSV: the jobs at each station, then the probability.
#[wasm_bindgen]
pub fn joint_csv(
    model: &str,
    #[wasm_bindgen(unchecked_param_type = "(lines: string) => void")] on_lines: js_sys::Function,
) -> Result<()> {
    const PIECE: usize = 1 << 18;
    let (joint, _) = solve_joint(&Model::from_json(model)?, &Job)?;
    let states = joint.len();
    let mut lines = String::new();
    for ((jobs, probability), done) in joint.states().zip(1..) {
        for jobs in jobs {
            write!(lines, "{jobs},").ok();
        }
        write!(lines, "{probability:e}\r\n").ok();
        if lines.len() >= PIECE || done == states {
            let sent = on_lines.call1(&JsValue::NULL, &lines.as_str().into());
            sent.map_err(|_| Error::internal("a part of the file could not be sent"))?;
            lines.clear();
            Job::report(done as f64 / states as f64, 0, 0.0);
            if Job.cancelled() {
                return Err(Error::cancelled());
            }
        }
    }
    Ok(())
}
