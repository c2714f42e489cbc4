//! What drawing a chart gives.

use serde::Serialize;

/// A drawn chart.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChartDrawing {
    pub svg: String,
    pub spots: Vec<ChartSpot>,
}

/// Where a value was drawn, in pixels, so that the page can show it on hover.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChartSpot {
    pub left: f64,
    pub top: f64,
    /// `null` for a cell of the heat map.
    pub series: Option<usize>,
    /// Of the point in its series, or of the cell.
    pub index: usize,
}
