//! The binding of the what-if panel.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::job::Job;
use super::{emit, from_js, to_js};
use crate::study::whatif::{self, Finding, Goal, Guides, Measure, Point, Quantity, Range, SweepEstimate};
use crate::{Accuracy, Error, Model, Number, Options, Parameter, Result, Solution, Sweep};

/// A sweep as the user typed it. What is left empty gets its suggested value.
#[derive(Deserialize, Tsify)]
pub struct SweepForm {
    parameter: Parameter,
    class: Option<usize>,
    station: Option<usize>,
    #[serde(default)]
    pool: Option<usize>,
    from: String,
    to: String,
    points: String,
    /// In place of a range.
    values: Vec<String>,
}

impl SweepForm {
    pub(super) fn parameter(&self) -> Sweep {
        Sweep { class: self.class, station: self.station, pool: self.pool, ..Sweep::new(self.parameter, []) }
    }

    fn listed(&self, model: &Model) -> Result<Sweep> {
        let sweep = self.parameter();
        let values = self.values.iter().map(|value| whatif::read_value(model, &sweep, value));
        Ok(Sweep { values: values.collect::<Result<_>>()?, ..sweep })
    }

    /// As a second parameter, with one value for each curve.
    fn second(&self, model: &Model) -> Result<Sweep> {
        let mut by = self.listed(model).map_err(|e| e.in_key("curves"))?;
        if by.values.is_empty() {
            by.values = whatif::few_values(model, &by)?;
        }
        Ok(by)
    }

    fn sweep(&self, model: &Model) -> Result<Sweep> {
        let mut sweep = self.listed(model)?;
        if sweep.values.is_empty() {
            let Range { from, to, points } = Range::suggested(model, &sweep)?;
            let value = |text: &str, suggested: Number| match text.trim() {
                "" => Ok(suggested),
                text => whatif::read_value(model, &sweep, text),
            };
            let points = match self.points.trim() {
                "" => points as u64,
                text => text
                    .parse::<Number>()
                    .and_then(|points| points.count())
                    .map_err(|e| e.in_key("points"))?,
            };
            let from = value(&self.from, from).map_err(|e| e.in_key("from"))?;
            let to = value(&self.to, to).map_err(|e| e.in_key("to"))?;
            let range = Range { from, to, points: usize::try_from(points).unwrap_or(usize::MAX) };
            sweep.values = range.values(self.parameter)?;
        }
        Ok(sweep)
    }
}

/// A sweep's parameter, as the form and the plot show it.
#[derive(Serialize, Tsify)]
pub struct SweepAxis {
    label: String,
    counts: bool,
    /// In the model itself.
    present: Option<f64>,
    suggested: Range,
    /// For when it is the second parameter.
    few_values: Vec<Number>,
}

/// What is known of a sweep before it runs.
#[derive(Serialize, Tsify)]
pub struct SweepPlan {
    values: Vec<f64>,
    /// The values of the second parameter, if there is one.
    curves: Vec<f64>,
    estimate: SweepEstimate,
    guides: Guides,
}

/// Every measure at one value.
#[derive(Default, Serialize, Tsify)]
pub struct SweepPoint {
    /// The index of the second parameter's value.
    curve: usize,
    value: f64,
    accuracy: Option<Accuracy>,
    digits: Option<u32>,
    /// Why there is no solution.
    problem: Option<String>,
    /// Whether a simulation had forgotten its start.
    settled: Option<bool>,
    /// Each table is `[station + 1][class + 1]`, where 0 stands for all together.
    tables: Vec<(Quantity, Vec<Vec<Option<f64>>>)>,
    /// Likewise; empty unless something was simulated.
    margins: Vec<(Quantity, Vec<Vec<Option<f64>>>)>,
}

/// The result at one value, or why there is none.
#[derive(Serialize, Tsify)]
pub struct SolvedPoint {
    /// The index of the second parameter's value.
    curve: usize,
    value: f64,
    result: Option<Solution>,
    error: Option<Error>,
}

#[wasm_bindgen]
pub fn sweep_axis(model: &str, form: Ts<SweepForm>) -> Result<Ts<SweepAxis>> {
    let model = Model::from_json(model)?;
    let sweep = from_js(&form)?.parameter();
    to_js(&SweepAxis {
        label: whatif::label(&model, &sweep)?,
        counts: sweep.parameter.counts(),
        present: whatif::present_value(&model, &sweep),
        suggested: Range::suggested(&model, &sweep)?,
        few_values: whatif::few_values(&model, &sweep)?,
    })
}

#[wasm_bindgen]
pub fn plan_sweep(
    model: &str,
    form: Ts<SweepForm>,
    by: Option<Ts<SweepForm>>,
    options: Ts<Options>,
) -> Result<Ts<SweepPlan>> {
    let model = Model::from_json(model)?;
    let sweep = from_js(&form)?.sweep(&model)?;
    let by = by.map(|by| from_js(&by)?.second(&model)).transpose()?;
    let options = from_js(&options)?;
    to_js(&SweepPlan {
        values: sweep.values.iter().map(Number::to_f64).collect(),
        curves: by.iter().flat_map(|by| &by.values).map(Number::to_f64).collect(),
        estimate: match &by {
            Some(by) => whatif::estimate_family(&model, &sweep, by, &options)?,
            None => whatif::estimate(&model, &sweep, &options)?,
        },
        guides: whatif::guides(&model, &sweep)?,
    })
}

#[wasm_bindgen]
pub fn run_sweep(
    model: &str,
    form: Ts<SweepForm>,
    by: Option<Ts<SweepForm>>,
    options: Ts<Options>,
    #[wasm_bindgen(unchecked_param_type = "(point: SweepPoint) => void")] on_point: js_sys::Function,
) -> Result<()> {
    let model = Model::from_json(model)?;
    each_point(&model, &form, by, &options, &mut |curve, Point { value, solution }| {
        let point = match solution {
            Ok(solution) => SweepPoint::solved(&model, &solution),
            Err(error) => SweepPoint { problem: Some(error.message), ..SweepPoint::default() },
        };
        emit(&on_point, &SweepPoint { curve, value: value.to_f64(), ..point })
    })
}

/// Like `run_sweep`, with each point's whole result or error.
#[wasm_bindgen]
pub fn solve_sweep(
    model: &str,
    form: Ts<SweepForm>,
    by: Option<Ts<SweepForm>>,
    options: Ts<Options>,
    #[wasm_bindgen(unchecked_param_type = "(point: SolvedPoint) => void")] on_point: js_sys::Function,
) -> Result<()> {
    each_point(&Model::from_json(model)?, &form, by, &options, &mut |curve, Point { value, solution }| {
        let error = solution.as_ref().err().cloned();
        emit(&on_point, &SolvedPoint { curve, value: value.to_f64(), result: solution.ok(), error })
    })
}

fn each_point(
    model: &Model,
    form: &Ts<SweepForm>,
    by: Option<Ts<SweepForm>>,
    options: &Ts<Options>,
    deliver: &mut dyn FnMut(usize, Point) -> Result<()>,
) -> Result<()> {
    let sweep = from_js(form)?.sweep(model)?;
    let options = from_js(options)?;
    let mut sent = Ok(());
    let mut report = |curve, point| sent = sent.clone().and_then(|()| deliver(curve, point));
    match by {
        Some(by) => {
            whatif::family(model, &sweep, &from_js(&by)?.second(model)?, &options, &Job, &mut report)?;
        }
        None => whatif::sweep(model, &sweep, &options, &Job, &mut |point| report(0, point))?,
    }
    sent
}

impl SweepPoint {
    fn solved(model: &Model, solution: &Solution) -> Self {
        let mut point = Self {
            accuracy: Some(solution.least_accuracy()),
            settled: solution.stats.settled,
            tables: tables(model, |measure| measure.of(model, solution)).into(),
            ..Self::default()
        };
        if solution.margins.is_some() {
            point.margins = tables(model, |measure| measure.margin(model, solution)).into();
        } else {
            point.digits = solution.digits();
        }
        point
    }
}

fn tables(model: &Model, figure: impl Fn(Measure) -> Option<f64>) -> [(Quantity, Vec<Vec<Option<f64>>>); 12] {
    let classes = model.classes.len();
    let stations = model.stations.len();
    let places = |count: usize| (0..=count).map(|place| place.checked_sub(1));
    [
        (Quantity::Throughput, classes, 0),
        (Quantity::ResponseTime, classes, stations),
        (Quantity::Utilization, classes, stations),
        (Quantity::QueueLength, classes, stations),
        (Quantity::QueueVariance, 0, stations),
        (Quantity::Power, 0, stations),
        (Quantity::Loss, classes, 0),
        (Quantity::P50, classes, 0),
        (Quantity::P90, classes, 0),
        (Quantity::P95, classes, 0),
        (Quantity::P99, classes, 0),
        (Quantity::Wait, classes, stations),
    ]
    .map(|(quantity, classes, stations)| {
        let row = |station| {
            places(classes)
                .map(|class| figure(Measure { class, station, ..Measure::new(quantity) }))
                .collect()
        };
        (quantity, places(stations).map(row).collect())
    })
}

/// `target` is as typed, perhaps with a unit.
#[wasm_bindgen]
pub fn seek_goal(
    model: &str,
    form: Ts<SweepForm>,
    measure: Ts<Measure>,
    target: &str,
    patience: f64,
    options: Ts<Options>,
) -> Result<Ts<Finding>> {
    let model = Model::from_json(model)?;
    let measure = from_js(&measure)?;
    let target = whatif::read_target(&model, &measure, target).map_err(|e| e.in_key("target"))?.to_f64();
    let goal = Goal { vary: from_js(&form)?.parameter(), measure, target, patience };
    to_js(&whatif::seek(&model, &goal, &from_js(&options)?, &Job)?)
}

/// The model with the form's parameter at `value`.
#[wasm_bindgen]
pub fn apply_value(model: &str, form: Ts<SweepForm>, value: &str) -> Result<Ts<Model>> {
    let model = Model::from_json(model)?;
    let point = from_js(&form)?.parameter().apply(&model, &value.parse()?)?;
    to_js(&Model { what_if: model.what_if, ..point })
}
