//! A checked scenario with all its phases fitted.

use super::budget::Budget;
use super::bursts;
use super::fit::{Fit, fit};
use super::network::{Core, Machine};
use super::overlap::{Activity, Controller, Source, Stage};
use super::scenario::{Scenario, Traffic, Workload, in_phase, in_workload};
use super::timeline::{Group, Leg, Span, Timeline};
use crate::{Monitor, Result};
use serde::Serialize;
use std::collections::HashMap;

/// A workload's phases, fitted.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
#[non_exhaustive]
pub struct FittedWorkload {
    /// Its name.
    pub name: String,
    /// Its run time alone.
    pub alone_ns: f64,
    /// In the scenario's order.
    pub phases: Vec<FittedPhase>,
}

/// One phase, fitted.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
#[non_exhaustive]
pub struct FittedPhase {
    /// Its share of the workload's run time alone.
    pub share: f64,
    /// The share of the phase's time in which it sends requests, if bursts were found in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub active_share: Option<f64>,
    /// One for the cores combined, or one for each core.
    pub cores: Vec<Fit>,
}

pub(super) fn busy_cores(fits: &[Fit]) -> impl Iterator<Item = Core> {
    fits.iter().filter_map(|fit| Some(Core { requests: fit.requests, gap_ns: fit.gap_ns? }))
}

pub(crate) struct Fitted<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) monitor: &'a dyn Monitor,
    pub(super) machine: Machine,
    pub(super) workloads: Vec<FittedWorkload>,
    catalogue: Catalogue,
    /// By workload.
    courses: Vec<Vec<Leg>>,
}

/// Numbers the sources and the stages. Equal ones share a number, also across workloads.
#[derive(Default)]
struct Catalogue {
    sources: Vec<Source>,
    /// By each core's requests, and the bits of its gap.
    source_numbers: HashMap<Vec<(u32, u64)>, u32>,
    stages: Vec<Stage>,
    /// By each activity's source, and the bits of its share.
    stage_numbers: HashMap<[(u32, u64); 3], u32>,
}

impl Catalogue {
    fn activity(&mut self, fits: &[Fit], share: f64) -> Activity {
        let key = busy_cores(fits).map(|core| (core.requests, core.gap_ns.to_bits())).collect();
        let source = *self.source_numbers.entry(key).or_insert(self.sources.len() as u32);
        if source as usize == self.sources.len() {
            let throughput = fits.iter().map(|fit| fit.throughput_per_ns.fitted).sum();
            self.sources.push(Source { cores: busy_cores(fits).collect(), throughput });
        }
        Activity { source, share }
    }

    fn number(&mut self, stage: Stage) -> u32 {
        let key =
            [stage.steady, stage.independent, stage.in_step].map(|one| (one.source, one.share.to_bits()));
        let number = *self.stage_numbers.entry(key).or_insert(self.stages.len() as u32);
        if number as usize == self.stages.len() {
            self.stages.push(stage);
        }
        number
    }
}

impl<'a> Fitted<'a> {
    pub fn new(scenario: &'a Scenario, monitor: &'a dyn Monitor) -> Result<Self> {
        let machine = scenario.machine()?;
        scenario.check_workloads(&machine)?;
        let budget = Budget::new(monitor, Budget::PREDICTION);
        let catalogue = Catalogue::default();
        let mut fitted =
            Self { scenario, monitor, machine, workloads: Vec::new(), catalogue, courses: Vec::new() };
        for (index, workload) in scenario.workloads.iter().enumerate() {
            fitted.add_workload(workload, &budget).map_err(|e| in_workload(e, index, &workload.name))?;
        }
        Ok(fitted)
    }

    fn add_workload(&mut self, workload: &Workload, budget: &Budget<'_>) -> Result<()> {
        let mut phases = Vec::new();
        let mut stages = Vec::new();
        for (entry, phase) in workload.phases.iter().enumerate() {
            let (phase, stage) = self.fit_phase(phase.traffic(), budget).map_err(|e| in_phase(e, entry))?;
            phases.push(phase);
            stages.push(self.catalogue.number(stage));
        }
        let times = phase_times(workload);
        let alone_ns = times.iter().map(|&(_, time)| time).sum();
        let mut course = Vec::with_capacity(times.len());
        for (phase, time) in times {
            phases[phase as usize].share += time / alone_ns;
            course.push(Leg { stage: stages[phase as usize], alone_ns: time });
        }
        self.workloads.push(FittedWorkload { name: workload.name.clone(), alone_ns, phases });
        self.courses.push(course);
        Ok(())
    }

    fn fit_phase(&mut self, traffic: &[Traffic], budget: &Budget<'_>) -> Result<(FittedPhase, Stage)> {
        let Self { scenario, machine, catalogue, .. } = self;
        let bursts = if scenario.bursts { bursts::find(traffic, scenario, machine, budget)? } else { None };
        if let Some(bursts) = bursts.as_ref().filter(|bursts| bursts.is_measured) {
            let spread_out = fit(&bursts.spread_out(machine), None, scenario, machine, budget)?;
            let steady = catalogue.activity(&spread_out, 1.0);
            let active = catalogue.activity(&bursts.fits, bursts.active_share);
            let cores = bursts.over_the_phase(traffic, machine);
            let phase = FittedPhase { share: 0.0, active_share: Some(bursts.active_share), cores };
            return Ok((phase, Stage { steady, independent: active, in_step: active }));
        }
        let cores = fit(traffic, None, scenario, machine, budget)?;
        let steady = catalogue.activity(&cores, 1.0);
        // Bursts that nobody measured may not be there, so they count only at the upper end.
        let in_step = bursts.map_or(steady, |bursts| catalogue.activity(&bursts.fits, bursts.active_share));
        Ok((
            FittedPhase { share: 0.0, active_share: None, cores },
            Stage { steady, independent: steady, in_step },
        ))
    }

    pub(super) fn timeline(&self, work: f64) -> Timeline<'_> {
        let controller =
            Controller::new(&self.machine, &self.catalogue.sources, Budget::new(self.monitor, work));
        Timeline::new(controller, &self.catalogue.stages)
    }

    /// `copies` of a workload, at its own starts.
    pub(super) fn groups(&self, index: usize, copies: u32) -> Vec<Group<'_>> {
        let Workload { start_ns, stagger_ns, .. } = self.scenario.workloads[index];
        let each = if stagger_ns > 0.0 { 1 } else { copies.max(1) };
        let start = |group: u32| start_ns + f64::from(group) * stagger_ns;
        (0..copies / each)
            .map(|group| Group { start_ns: start(group), ..self.together(index, each) })
            .collect()
    }

    /// `copies` of a workload that all start at time 0.
    pub(super) fn together(&self, index: usize, copies: u32) -> Group<'_> {
        Group { course: &self.courses[index], copies, start_ns: 0.0 }
    }

    pub(super) fn slowdown_percent(&self, index: usize, delay_ns: Span) -> Span {
        let percent = |delay_ns: f64| 100.0 * delay_ns / self.workloads[index].alone_ns;
        Span::between(percent(delay_ns.low), percent(delay_ns.high))
    }
}

/// Pairs of a phase and its time alone, in the order in which they run.
fn phase_times(workload: &Workload) -> Vec<(u32, f64)> {
    match workload.sequence.as_ref().zip(workload.step_ns) {
        Some((sequence, step_ns)) => sequence
            .stretches
            .iter()
            .map(|stretch| (stretch.phase, f64::from(stretch.steps) * step_ns))
            .collect(),
        None => (0..).zip(workload.phases.iter().filter_map(|phase| phase.duration_ns)).collect(),
    }
}
