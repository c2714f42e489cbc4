//! The joined series over time, for a picture in which a bad join shows.

use super::intervals::{Intervals, StationSeries, mean_of_known};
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
        let named = |name: &str, values: &[f64]| NamedValues {
            name: name.into(),
            values: values.chunks(length).map(|part| Some(significant(mean_of_known(part)?, 4))).collect(),
        };
        let utilization = |StationSeries { name, busy, present, .. }: &StationSeries| {
            named(name, &busy.iter().zip(present).map(|(busy, all)| busy / all).collect::<Vec<_>>())
        };
        let end_of_part = |first: usize| intervals.elapsed((first + length).min(intervals.len()) - 1);
        Some(Self {
            start: intervals.clock.in_words(intervals.ends[0] - intervals.step),
            seconds: (0..intervals.len()).step_by(length).map(end_of_part).collect(),
            time_unit: intervals.time_unit.map(|unit| unit.symbol.into()),
            throughputs: intervals.classes.iter().map(|own| named(&own.name, &own.throughput)).collect(),
            utilizations: intervals.stations.iter().map(utilization).collect(),
        })
    }
}
