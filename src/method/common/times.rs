//! A problem's times as doubles that cannot overflow.

use crate::number::Extended;
use crate::problem::Problem;

/// Each class's times are in units of its largest, and each node's are at its top speed.
pub(in crate::method) struct Times {
    pub thinking: Vec<f64>,
    /// By node and class.
    pub demands: Vec<Vec<f64>>,
    pub units: Vec<Extended>,
}

impl Times {
    pub const SECONDS_PER_DEMAND: f64 = 6e-8;

    pub fn new(problem: &Problem) -> Self {
        let think_times: Vec<Extended> = problem.think_times.iter().map(Extended::from).collect();
        let mut units = think_times.clone();
        let mut demands = Vec::new();
        for node in &problem.nodes {
            let top_speed = Extended::from(&node.service.capacity());
            let row: Vec<Extended> =
                node.demands.iter().map(|demand| Extended::from(demand) / top_speed).collect();
            for (unit, &demand) in units.iter_mut().zip(&row).filter(|(unit, demand)| **unit < **demand) {
                *unit = demand;
            }
            demands.push(row);
        }
        let scaled = |row: Vec<Extended>| {
            row.iter().zip(&units).map(|(&time, &unit)| (time / unit).to_f64()).collect()
        };
        Self { thinking: scaled(think_times), demands: demands.into_iter().map(scaled).collect(), units }
    }

    /// Takes throughputs back to the problem's own units.
    pub fn unscaled(&self, throughputs: &[f64]) -> Vec<f64> {
        throughputs.iter().zip(&self.units).map(|(&x, &unit)| (Extended::from(x) / unit).to_f64()).collect()
    }
}
