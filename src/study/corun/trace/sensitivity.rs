//! How much a trace's prediction depends on its step and on its number of phases.

use super::Trace;
use crate::context::Context;
use crate::study::corun::compare::unless_refused;
use crate::study::corun::fitted::Fitted;
use crate::study::corun::scenario::Scenario;
use crate::study::corun::timeline::Span;
use crate::{Monitor, Result};
use serde::Serialize;

const STEP_FACTORS: [usize; 6] = [2, 5, 10, 30, 100, 1000];
const PHASES: [u32; 7] = [1, 2, 3, 4, 8, 12, 16];
/// Fewer steps than this show nothing.
const FEWEST_STEPS: usize = 4;

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
pub(crate) struct Sensitivity {
    /// From the trace's own step upwards, in ns.
    pub by_step: Vec<SensitivityPoint>,
    pub by_phases: Vec<SensitivityPoint>,
}

/// A setting, and the slowdowns in percent of copies started together.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(type_prefix = "Corun"))]
pub(crate) struct SensitivityPoint {
    pub setting: f64,
    pub two_copies: Span,
    pub three_copies: Span,
}

impl Trace {
    /// Varies one setting at a time, on the `scenario`'s machine. What would take too long is left out.
    pub(crate) fn sensitivity(
        &self,
        phases: u32,
        scenario: &Scenario,
        monitor: &dyn Monitor,
    ) -> Result<Sensitivity> {
        let factors = STEP_FACTORS.into_iter().filter(|&factor| self.steps() >= FEWEST_STEPS * factor);
        let counts: Vec<u32> = (1..=phases.max(16)).filter(|n| *n == phases || PHASES.contains(n)).collect();
        let meter = Context::new(monitor, Some(1)).meter((factors.clone().count() + counts.len()) as f64);

        let mut sensitivity = Sensitivity::default();
        for count in counts {
            let point = unless_refused(self.point(count, scenario, monitor))?;
            sensitivity.by_step.extend(point.filter(|_| count == phases));
            sensitivity
                .by_phases
                .extend(point.map(|point| SensitivityPoint { setting: count.into(), ..point }));
            meter.advance(1.0)?;
        }
        for factor in factors {
            sensitivity
                .by_step
                .extend(unless_refused(self.coarser(factor).point(phases, scenario, monitor))?);
            meter.advance(1.0)?;
        }
        Ok(sensitivity)
    }

    /// Its setting is the step.
    fn point(&self, phases: u32, scenario: &Scenario, monitor: &dyn Monitor) -> Result<SensitivityPoint> {
        let workloads = vec![self.workload("", phases, scenario.fit, monitor)?];
        let scenario = Scenario { workloads, ..*scenario };
        let fitted = Fitted::new(&scenario, monitor)?;
        Ok(SensitivityPoint {
            setting: self.step_ns,
            two_copies: fitted.first_slowdown(&[(0, 2)])?,
            three_copies: fitted.first_slowdown(&[(0, 3)])?,
        })
    }
}
