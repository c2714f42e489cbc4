//! How much a trace's prediction depends on its step and on its number of phases.

use super::Trace;
use crate::context::Context;
use crate::study::corun::compare::unless_refused;
use crate::study::corun::{Fitted, Scenario};
use crate::{Monitor, Result};
use serde::Serialize;
use tsify::Tsify;

const STEP_FACTORS: [usize; 6] = [2, 5, 10, 30, 100, 1000];
const PHASES: [u32; 7] = [1, 2, 3, 4, 8, 12, 16];
/// Fewer steps than this show nothing.
const FEWEST_STEPS: usize = 4;

/// Each point is a setting, and the slowdowns in percent of two and of three copies started together.
#[derive(Clone, Debug, Default, Serialize, Tsify)]
#[tsify(type_prefix = "Corun")]
pub(crate) struct Sensitivity {
    /// From the trace's own step upwards, in ns.
    pub by_step: Vec<(f64, f64, f64)>,
    pub by_phases: Vec<(f64, f64, f64)>,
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
        let slowdowns = |trace: &Self, phases: u32| {
            let workloads = vec![trace.workload("", phases, scenario.fit, monitor)?];
            let scenario = Scenario { workloads, ..*scenario };
            let slowdowns = Fitted::new(&scenario, monitor).and_then(|fitted| {
                Ok((fitted.first_slowdown(&[(0, 2)])?, fitted.first_slowdown(&[(0, 3)])?))
            });
            meter.advance(1.0)?;
            unless_refused(slowdowns)
        };

        let mut sensitivity = Sensitivity::default();
        for count in counts {
            let Some((two, three)) = slowdowns(self, count)? else { continue };
            sensitivity.by_phases.push((count.into(), two, three));
            sensitivity.by_step.extend((count == phases).then_some((self.step_ns, two, three)));
        }
        for coarser in factors.map(|factor| self.coarser(factor)) {
            let point = slowdowns(&coarser, phases)?.map(|(two, three)| (coarser.step_ns, two, three));
            sensitivity.by_step.extend(point);
        }
        Ok(sensitivity)
    }
}
