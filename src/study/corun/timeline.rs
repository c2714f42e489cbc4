//! Runs fitted workloads together, from one phase change to the next.

use super::mix::{Mix, Speeds};
use super::overlap::{Controller, Overlap, Stage};
use crate::Result;
use crate::number::mean;
use serde::Serialize;

/// A part of a workload's course.
#[derive(Clone, Copy)]
pub(super) struct Leg {
    pub stage: u32,
    pub alone_ns: f64,
}

/// Equal copies that start together, and so stay together.
#[derive(Clone, Copy)]
pub(super) struct Group<'a> {
    pub course: &'a [Leg],
    pub copies: u32,
    pub start_ns: f64,
}

/// A figure with bursts independent, and with bursts in step. Without bursts, the two are equal.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
pub(crate) struct Span {
    pub low: f64,
    pub middle: f64,
    pub high: f64,
}

impl Span {
    /// The ends can swap, as when slower neighbours move their busy phases past a run's end.
    pub(super) fn between(a: f64, b: f64) -> Self {
        Self { low: a.min(b), middle: a.midpoint(b), high: a.max(b) }
    }

    pub(super) fn mean(spans: &[Self]) -> Self {
        Self::between(mean(spans.iter().map(|span| span.low)), mean(spans.iter().map(|span| span.high)))
    }
}

/// Finds the speeds in each mix of stages once, however many runs meet it.
pub(super) struct Timeline<'a> {
    pub controller: Controller<'a>,
    stages: &'a [Stage],
    /// By [`Overlap`].
    speeds: [Speeds; 2],
}

/// Where a group is. Before its start it is in a wait that nothing slows.
struct Position<'a> {
    /// `None` while it sends no requests.
    stage: Option<u32>,
    left_ns: f64,
    ahead: std::slice::Iter<'a, Leg>,
    copies: u32,
    speed: f64,
    index: usize,
}

impl<'a> Timeline<'a> {
    pub fn new(controller: Controller<'a>, stages: &'a [Stage]) -> Self {
        Self { controller, stages, speeds: Default::default() }
    }

    /// Whether [`delays`](Self::delays) goes through each course twice.
    pub fn has_bursts(&self) -> bool {
        self.stages.iter().any(|stage| stage.in_step.share < 1.0)
    }

    /// How much longer each group takes than alone, in ns. `passed` hears of each leg that a group begins.
    pub fn delays(
        &mut self,
        groups: &[Group<'_>],
        passed: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Vec<Span>> {
        let in_step = self.run(groups, Overlap::InStep, passed)?;
        let independent =
            if self.has_bursts() { self.run(groups, Overlap::Independent, passed)? } else { in_step.clone() };
        Ok(independent.into_iter().zip(in_step).map(|(low, high)| Span::between(low, high)).collect())
    }

    fn run(
        &mut self,
        groups: &[Group<'_>],
        overlap: Overlap,
        passed: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Vec<f64>> {
        let positions = groups.iter().enumerate().map(|(index, group)| Position {
            stage: None,
            left_ns: group.start_ns,
            ahead: group.course.iter(),
            copies: group.copies,
            speed: 1.0,
            index,
        });
        let mut running: Vec<Position<'_>> = positions.collect();
        let mut delays = vec![0.0; groups.len()];
        let mut mix = Mix::default();
        while let Some(span) = running.iter().map(|at| at.left_ns / at.speed).reduce(f64::min) {
            self.controller.budget.spend(30.0 * (running.len() + 2) as f64)?;
            for at in &mut running {
                delays[at.index] += span * (1.0 - at.speed);
                if at.left_ns / at.speed > span {
                    at.left_ns = (at.left_ns - span * at.speed).max(0.0);
                } else if let Some(leg) = at.ahead.next() {
                    at.stage =
                        (!self.controller.is_idle(self.stages[leg.stage as usize])).then_some(leg.stage);
                    at.left_ns = leg.alone_ns;
                    passed()?;
                } else {
                    at.copies = 0;
                }
            }
            running.retain(|at| at.copies > 0);
            self.set_speeds(&mut running, overlap, &mut mix)?;
        }
        Ok(delays)
    }

    fn set_speeds(&mut self, running: &mut [Position<'_>], overlap: Overlap, mix: &mut Mix) -> Result<()> {
        mix.clear();
        for at in &*running {
            if let Some(stage) = at.stage {
                mix.add(stage, at.copies);
            }
        }
        let solve = || self.controller.mean_speeds(self.stages, mix, overlap);
        let speeds = self.speeds[overlap as usize].remembered_or(mix, solve)?;
        for at in running {
            at.speed = at.stage.map_or(1.0, |stage| speeds[mix.position(stage)]);
        }
        Ok(())
    }
}
