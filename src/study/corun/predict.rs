//! The prediction for a whole scenario, and what to tell the user about it.

use super::budget::Budget;
use super::fit::{Fit, Quality};
use super::fitted::{Fitted, FittedPhase, FittedWorkload};
use super::limits::short;
use super::overlap::MOST_PATTERNS;
use super::scenario::{Phase, Scenario, Workload};
use crate::context::Context;
use crate::error::quoted;
use crate::{Monitor, Result};
use serde::Serialize;

/// A step of more service times than this averages over whole bursts.
const COARSE_STEP: f64 = 500.0;
/// The legs between two reports of progress.
const REPORT_EVERY: u32 = 64;

/// How long each program takes beside the others.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
#[non_exhaustive]
pub struct Prediction {
    /// The version of this format: 1.
    pub version: u32,
    /// `floating`: the model's formulas, in doubles.
    pub accuracy: &'static str,
    /// One for each copy, in the scenario's order.
    pub runs: Vec<Run>,
    /// The phases that the prediction rests on.
    pub workloads: Vec<FittedWorkload>,
    /// How many combinations of phases were solved.
    pub combinations: u64,
    /// What the prediction assumes.
    pub notes: Vec<String>,
    /// Why it may be far off for this scenario.
    pub warnings: Vec<String>,
}

/// One copy of a workload.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
#[non_exhaustive]
pub struct Run {
    /// The workload's name.
    pub name: String,
    /// The workload's index.
    pub workload: usize,
    /// Which copy this is, from 1.
    pub copy: u32,
    /// When it starts.
    pub start_ns: f64,
    /// Its run time alone.
    pub alone_ns: f64,
    /// Its run time beside the others, from its own start.
    pub together_ns: f64,
    /// How much longer that is. With `bursts`, both are in the middle of their range.
    pub slowdown_percent: f64,
    /// With `bursts`: the slowdown if they are independent, and if they are in step.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slowdown_range_percent: Option<[f64; 2]>,
}

impl Scenario {
    /// Fits the phases, and runs all copies together.
    ///
    /// # Errors
    /// Names the workload, phase and key of a wrong value, or the limit passed.
    pub fn predict(&self, monitor: &dyn Monitor) -> Result<Prediction> {
        Fitted::new(self, monitor)?.predict()
    }
}

impl Fitted<'_> {
    pub fn predict(&self) -> Result<Prediction> {
        let mut owners = Vec::new();
        let mut groups = Vec::new();
        for (index, workload) in self.scenario.workloads.iter().enumerate() {
            groups.extend(self.groups(index, workload.copies));
            owners.resize(groups.len(), index);
        }
        let mut timeline = self.timeline(Budget::PREDICTION);
        let legs: f64 = groups.iter().map(|group| group.course.len() as f64).sum();
        let meter =
            Context::new(self.monitor, Some(1)).meter(if timeline.has_bursts() { 2.0 * legs } else { legs });
        let mut passed = 0;
        let delays = timeline.delays(&groups, &mut || {
            passed = (passed + 1) % REPORT_EVERY;
            if passed == 0 { meter.advance(REPORT_EVERY.into()) } else { Ok(()) }
        })?;

        let mut runs: Vec<Run> = Vec::new();
        for ((index, group), delay) in owners.into_iter().zip(&groups).zip(delays) {
            let FittedWorkload { name, alone_ns, .. } = &self.workloads[index];
            let before = runs.last().filter(|run| run.workload == index).map_or(0, |run| run.copy);
            let slowdown = self.slowdown_percent(index, delay);
            runs.extend((1..=group.copies).map(|copy| Run {
                name: name.clone(),
                workload: index,
                copy: before + copy,
                start_ns: group.start_ns,
                alone_ns: *alone_ns,
                together_ns: alone_ns + delay.middle,
                slowdown_percent: slowdown.middle,
                slowdown_range_percent: self.scenario.bursts.then_some([slowdown.low, slowdown.high]),
            }));
        }
        Ok(Prediction {
            version: 1,
            accuracy: "floating",
            runs,
            workloads: self.workloads.clone(),
            combinations: timeline.controller.solved,
            notes: self.notes(timeline.controller.had_too_many_patterns),
            warnings: self.warnings(),
        })
    }

    fn notes(&self, had_too_many_patterns: bool) -> Vec<String> {
        let bursts = self.scenario.bursts;
        let mut notes = vec![
            "This is a model's prediction, not a measurement. It counts only the queueing at the DRAM controller."
                .to_owned(),
        ];
        if bursts {
            notes.push(
                "A range runs from bursts that come independently to bursts that come in step. The rule that \
                 finds them was chosen with bodytrack's measured slowdown in view."
                    .into(),
            );
        }
        if had_too_many_patterns {
            notes.push(format!(
                "Where bursts can overlap in more than {MOST_PATTERNS} ways, the lower end takes the phases as \
                 steady, which widens the range."
            ));
        }
        let workloads = || self.scenario.workloads.iter().filter(|workload| workload.copies > 0);
        if workloads().any(|w| {
            w.copies > 1 && w.stagger_ns == 0.0 && w.phases.len() > 1 && (!bursts || w.sequence.is_some())
        }) {
            notes.push(
                "Equal copies started together burst together, which is close to their worst case. Stagger their \
                 starts to see the difference."
                    .into(),
            );
        }
        let mut traffic = workloads().flat_map(|workload| &workload.phases).flat_map(Phase::traffic);
        if traffic.any(|t| t.requests.is_none() && t.latency_ns.is_none() && t.requests_in_dram.is_none()) {
            notes.push(self.note_on_unknown_queueing());
        }
        notes
    }

    fn note_on_unknown_queueing(&self) -> String {
        const PHASE: &str = "A phase known only by its utilization or throughput";
        match self.scenario.default_requests {
            _ if self.scenario.bursts => format!(
                "{PHASE} is taken as anything from steady to as bursty as bodytrack; a burstier one slows more. To \
                 narrow the range, measure its mean latency at the controller, best step by step in a trace."
            ),
            1 => format!("{PHASE} is taken as steady, with 1 request in flight."),
            requests => format!("{PHASE} is taken as steady, with {requests} requests in flight."),
        }
    }

    fn warnings(&self) -> Vec<String> {
        let pairs = self.scenario.workloads.iter().zip(&self.workloads);
        let warnings = pairs.filter(|(workload, _)| workload.copies > 0);
        warnings
            .flat_map(|(workload, fitted)| {
                [self.coarse_step(workload), lost_order(workload), misfits(fitted)]
            })
            .flatten()
            .collect()
    }

    fn coarse_step(&self, workload: &Workload) -> Option<String> {
        let step_ns = workload.step_ns.filter(|step| *step > COARSE_STEP * self.machine.controller_ns)?;
        if self.scenario.bursts {
            return None;
        }
        Some(format!(
            "{}: a step of {} ns is coarse enough to hide bursts, so the slowdown is probably too low. Use a step \
             of 1000 ns or less, if the trace allows it, or turn on the fit of bursts.",
            quoted(&workload.name),
            short(step_ns)
        ))
    }
}

fn lost_order(workload: &Workload) -> Option<String> {
    (workload.step_ns.is_some() && workload.sequence.is_none()).then(|| {
        format!(
            "{}: the order of its phases was too long for a link, so each runs in one piece. That is right only \
             for equal copies started together. Its scenario file or its trace holds the order.",
            quoted(&workload.name)
        )
    })
}

fn misfits(workload: &FittedWorkload) -> Option<String> {
    // A burst that is too deep to fit fills the controller, as a deeper one would, so it spoils no prediction.
    let is_misfit = |phase: &&FittedPhase| {
        let is_harmless = |fit: &Fit| phase.active_share.is_some() && fit.quality == Quality::TooBursty;
        phase.cores.iter().any(|fit| fit.quality.is_misfit() && !is_harmless(fit))
    };
    let count = workload.phases.iter().filter(is_misfit).count();
    let share: f64 = workload.phases.iter().filter(is_misfit).map(|phase| phase.share).sum();
    (count > 0).then(|| {
        format!(
            "{}: the model cannot fit {count} of {} phases, or {:.1}% of its time. The nearest parameters \
             stand in.",
            quoted(&workload.name),
            workload.phases.len(),
            100.0 * share
        )
    })
}
