//! What a chart shows, as plain data.

use serde::Deserialize;

/// A chart: series, markers or a heat map on a pair of axes.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChartSpec {
    /// Names the chart for screen readers and in the downloaded file.
    pub title: String,
    pub x: ChartAxis,
    pub y: ChartAxis,
    #[serde(default)]
    pub series: Vec<ChartSeries>,
    #[serde(default)]
    pub markers: Vec<ChartMarker>,
    #[serde(default)]
    pub heat: Option<HeatMap>,
    /// Bars at the same x pile up, instead of standing side by side.
    #[serde(default)]
    pub stacked: bool,
    /// x runs down the page and y across it, which suits bars with long names.
    #[serde(default)]
    pub horizontal: bool,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChartAxis {
    /// The quantity and its unit.
    pub label: String,
    /// Values that are not positive are left out of the picture.
    #[serde(default)]
    pub log: bool,
    /// Ticks fall on whole numbers only.
    #[serde(default)]
    pub integer: bool,
    /// Names for the positions 0, 1, 2, …
    #[serde(default)]
    pub categories: Vec<String>,
    /// Fixes an end, and clips what lies beyond it.
    #[serde(default)]
    pub min: Option<f64>,
    #[serde(default)]
    pub max: Option<f64>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChartSeries {
    pub name: String,
    pub mark: ChartMark,
    pub points: Vec<ChartPoint>,
    /// An index into the palette; by default the series' own index, or grey for a reference.
    #[serde(default)]
    pub color: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub enum ChartMark {
    #[default]
    Line,
    Points,
    LinePoints,
    /// A reference, such as a bound. It is clipped to the other series' range of y.
    Dashed,
    /// A second kind of reference, such as the opposite bound.
    Dotted,
    /// Holds each value until the next x.
    Steps,
    Bars,
    /// A band from each point's `low` to its `high`.
    Ranges,
}

impl ChartMark {
    pub fn is_reference(self) -> bool {
        matches!(self, Self::Dashed | Self::Dotted)
    }
}

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChartPoint {
    pub x: f64,
    /// `null` leaves a gap.
    pub y: Option<f64>,
    /// The ends of an error bar.
    #[serde(default)]
    pub low: Option<f64>,
    #[serde(default)]
    pub high: Option<f64>,
}

/// A labelled point; or, with only one coordinate, a labelled rule across the chart.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ChartMarker {
    pub label: String,
    #[serde(default)]
    pub x: Option<f64>,
    #[serde(default)]
    pub y: Option<f64>,
}

/// Values on a regular grid, shown by depth of colour.
#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct HeatMap {
    pub label: String,
    /// Colour follows the logarithm, over at most twelve decades.
    #[serde(default)]
    pub log: bool,
    pub cells: Vec<HeatCell>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct HeatCell {
    pub x: f64,
    pub y: f64,
    pub value: f64,
    /// Written in the cell, if it fits. A range may break after its dash.
    #[serde(default)]
    pub text: String,
}
