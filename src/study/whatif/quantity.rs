//! The kinds of figure that a what-if can measure.

use serde::{Deserialize, Serialize};

/// What a [`Measure`] measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Quantity {
    /// The requests completed per unit of time.
    Throughput,
    /// The time of a request, without the think time. At one station, its residence time there.
    ResponseTime,
    /// The share of a station's capacity in use. Without a station, that of the busiest one.
    Utilization,
    /// The jobs waiting and in service.
    QueueLength,
    /// The variance of the jobs at one copy of a station. It needs [`marginals`](crate::Options::marginals).
    QueueVariance,
    /// The mean watts, over all copies. It needs [`marginals`](crate::Options::marginals).
    Power,
    /// The share of requests that are lost at a full station or by a timeout. Without a class, the highest of any.
    Loss,
    /// The median response time. Without a class, each percentile is that of the slowest one. They need
    /// [`percentiles`](crate::Options::percentiles).
    P50,
    /// The response time that 90% of the requests do not exceed.
    P90,
    /// Likewise 95%.
    P95,
    /// Likewise 99%.
    P99,
    /// The time that a request spends neither in service nor in a delay. At one station, its waiting time there.
    Wait,
}

impl Quantity {
    /// Which percentile it is, if any.
    pub(super) fn percent(self) -> Option<u8> {
        match self {
            Self::P50 => Some(50),
            Self::P90 => Some(90),
            Self::P95 => Some(95),
            Self::P99 => Some(99),
            _ => None,
        }
    }

    /// Whether it is in the model's unit of time.
    pub(crate) fn is_time(self) -> bool {
        matches!(self, Self::ResponseTime | Self::Wait) || self.percent().is_some()
    }
}
