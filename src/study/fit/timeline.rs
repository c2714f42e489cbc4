//! The joined series over time, for a picture in which a bad join shows.

use super::intervals::Intervals;
use crate::number::significant;
use crate::series::Clock;
use serde::Serialize;

const MOST_POINTS: usize = 300;

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct FitTimeline {
    /// In words.
    pub start: String,
    /// Of the ends of the intervals, since the start.
    pub seconds: Vec<f64>,
    pub time_unit: Option<String>,
    pub throughputs: Vec<NamedValues>,
    /// From 0 to 1.
    pub utilizations: Vec<NamedValues>,
}

#[derive(Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub(crate) struct NamedValues {
    pub name: String,
    pub values: Vec<Option<f64>>,
}

impl FitTimeline {
    /// None without times.
    pub(super) fn new(intervals: &Intervals) -> Option<Self> {
        if intervals.clock == Clock::Rows || intervals.len() < 2 {
            return None;
        }
        let length = intervals.len().div_ceil(MOST_POINTS);
        let named = |name: &str, values: &[f64]| {
            let mean = |part: &[f64]| {
                let known = || part.iter().filter(|own| own.is_finite());
                (known().count() > 0).then(|| significant(known().sum::<f64>() / known().count() as f64, 4))
            };
            NamedValues { name: name.into(), values: values.chunks(length).map(mean).collect() }
        };
        let shares = |busy: &[f64], present: &[f64]| {
            busy.iter().zip(present).map(|(busy, all)| busy / all).collect::<Vec<_>>()
        };
        Some(Self {
            start: intervals.clock.in_words(intervals.ends[0] - intervals.step),
            seconds: (0..intervals.len())
                .step_by(length)
                .map(|at| intervals.elapsed((at + length).min(intervals.len()) - 1))
                .collect(),
            time_unit: intervals.time_unit.map(|unit| unit.symbol.into()),
            throughputs: intervals
                .classes
                .iter()
                .map(|class| named(&class.name, &class.throughput))
                .collect(),
            utilizations: intervals
                .stations
                .iter()
                .map(|own| named(&own.name, &shares(&own.busy, &own.present)))
                .collect(),
        })
    }
}
