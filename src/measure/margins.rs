//! The parts of a result that only a simulation gives.

use super::PoolUsage;
use serde::Serialize;

/// The half-widths of 95% confidence intervals. Each has the name and shape of a field of [`Solution`](crate::Solution), and
/// is present if that was simulated.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is documented in Solution")]
pub struct Margins {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub throughput: Option<Vec<f64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub response_time: Option<Vec<Option<f64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wait: Option<Vec<Option<f64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub queue_length: Option<Vec<Vec<f64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub residence_time: Option<Vec<Vec<Option<f64>>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub waiting_time: Option<Vec<Vec<Option<f64>>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub utilization: Option<Vec<Vec<f64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pools: Option<Vec<PoolUsage>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub loss: Option<Vec<f64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub marginal: Option<Vec<Vec<f64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub queue_variance: Option<Vec<Option<f64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_power: Option<Vec<Option<f64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub energy_per_job: Option<f64>,
    pub response_percentiles: Percentiles,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wait_percentiles: Option<Percentiles>,
}

/// By class, the times that given shares of the completed requests do not exceed. A class with
/// too few requests has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Percentiles {
    /// The median.
    #[serde(rename = "50")]
    pub p50: Vec<Option<f64>>,
    /// One request in 10 takes longer.
    #[serde(rename = "90")]
    pub p90: Vec<Option<f64>>,
    /// One in 20 does.
    #[serde(rename = "95")]
    pub p95: Vec<Option<f64>>,
    /// One in 100 does.
    #[serde(rename = "99")]
    pub p99: Vec<Option<f64>>,
}

impl Percentiles {
    /// Each percentile with its list, from the 50th to the 99th.
    #[must_use]
    pub fn all(&self) -> [(u8, &[Option<f64>]); 4] {
        [(50, &self.p50), (90, &self.p90), (95, &self.p95), (99, &self.p99)]
    }
}
