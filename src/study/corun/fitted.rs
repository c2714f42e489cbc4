//! A checked scenario with all its phases fitted.

use super::budget::Budget;
use super::fit::{Fit, fit};
use super::network::{Core, Machine};
use super::scenario::{Scenario, Workload, in_phase, in_workload};
use super::timeline::{Group, Stage, Timeline};
use crate::{Monitor, Result};
use serde::Serialize;
use std::collections::HashMap;
use tsify::Tsify;

/// A workload's phases, fitted.
#[derive(Clone, Debug, Serialize, Tsify)]
#[tsify(type_prefix = "Corun")]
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
#[derive(Clone, Debug, Serialize, Tsify)]
#[tsify(type_prefix = "Corun")]
#[non_exhaustive]
pub struct FittedPhase {
    /// Its share of the workload's run time alone.
    pub share: f64,
    /// One for the cores combined, or one for each core.
    pub cores: Vec<Fit>,
}

impl FittedPhase {
    pub(super) fn busy_cores(&self) -> impl Iterator<Item = Core> {
        self.cores.iter().filter_map(|fit| Some(Core { requests: fit.requests, gap_ns: fit.gap_ns? }))
    }

    pub(super) fn throughput(&self) -> f64 {
        self.cores.iter().map(|fit| fit.throughput_per_ns.fitted).sum()
    }
}

pub(crate) struct Fitted<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) monitor: &'a dyn Monitor,
    pub(super) machine: Machine,
    pub(super) workloads: Vec<FittedWorkload>,
    /// Equal phases share a stage, also across workloads.
    stages: Vec<Stage>,
    courses: Vec<Vec<(u32, f64)>>,
}

impl<'a> Fitted<'a> {
    pub fn new(scenario: &'a Scenario, monitor: &'a dyn Monitor) -> Result<Self> {
        let machine = scenario.machine()?;
        scenario.check_workloads(&machine)?;
        let budget = Budget::new(monitor, Budget::PREDICTION);
        let (mut workloads, mut stages, mut courses) = (Vec::new(), Vec::new(), Vec::new());
        let mut known: HashMap<Vec<(u32, u64)>, u32> = HashMap::new();
        for (index, workload) in scenario.workloads.iter().enumerate() {
            let (mut phases, mut stage_of) = (Vec::new(), Vec::new());
            for (entry, phase) in workload.phases.iter().enumerate() {
                let cores = fit(phase.traffic(), scenario, &machine, &budget);
                let cores = cores.map_err(|e| in_workload(in_phase(e, entry), index, &workload.name))?;
                let phase = FittedPhase { share: 0.0, cores };
                let key = phase.busy_cores().map(|core| (core.requests, core.gap_ns.to_bits())).collect();
                stage_of.push(*known.entry(key).or_insert_with(|| {
                    stages
                        .push(Stage { cores: phase.busy_cores().collect(), throughput: phase.throughput() });
                    stages.len() as u32 - 1
                }));
                phases.push(phase);
            }
            let mut course = stretches(workload);
            let alone_ns = course.iter().map(|&(_, time)| time).sum();
            for (phase, time) in &mut course {
                phases[*phase as usize].share += *time / alone_ns;
                *phase = stage_of[*phase as usize];
            }
            workloads.push(FittedWorkload { name: workload.name.clone(), alone_ns, phases });
            courses.push(course);
        }
        Ok(Self { scenario, monitor, machine, workloads, stages, courses })
    }

    pub(super) fn timeline(&self, work: f64) -> Timeline<'_> {
        Timeline::new(&self.machine, &self.stages, Budget::new(self.monitor, work))
    }

    /// `copies` of a workload, at its own starts.
    pub(super) fn groups(&self, index: usize, copies: u32) -> Vec<Group<'_>> {
        let Workload { start_ns, stagger_ns, .. } = self.scenario.workloads[index];
        let (groups, copies) = if stagger_ns > 0.0 { (copies, 1) } else { (copies.min(1), copies) };
        let start = |group: u32| start_ns + f64::from(group) * stagger_ns;
        (0..groups).map(|group| Group { start_ns: start(group), ..self.together(index, copies) }).collect()
    }

    /// `copies` of a workload that all start at time 0.
    pub(super) fn together(&self, index: usize, copies: u32) -> Group<'_> {
        Group { course: &self.courses[index], copies, start_ns: 0.0 }
    }

    pub(super) fn slowdown_percent(&self, index: usize, delay_ns: f64) -> f64 {
        100.0 * delay_ns / self.workloads[index].alone_ns
    }
}

/// Pairs of a phase and its time alone, in the order in which they run.
fn stretches(workload: &Workload) -> Vec<(u32, f64)> {
    match workload.sequence.as_ref().zip(workload.step_ns) {
        Some((sequence, step_ns)) => {
            sequence.0.iter().map(|&(phase, steps)| (phase, f64::from(steps) * step_ns)).collect()
        }
        None => (0..).zip(workload.phases.iter().filter_map(|phase| phase.duration_ns)).collect(),
    }
}
