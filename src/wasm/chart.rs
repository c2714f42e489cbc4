//! Charts.

use tsify::Ts;
use wasm_bindgen::prelude::*;

use super::{from_js, to_js};
use crate::Result;
use crate::plot::{self, ChartDrawing, ChartSpec};

/// Draws a chart: `themed` for the page, or else as a file that stands alone.
#[wasm_bindgen]
pub fn draw_chart(spec: Ts<ChartSpec>, width: u32, height: u32, themed: bool) -> Result<Ts<ChartDrawing>> {
    to_js(&plot::draw(&from_js(&spec)?, width, height, themed))
}
