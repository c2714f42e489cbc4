//! Heat maps. One hue grows from the background's colour, which reads alike in both themes and in grey.

use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, MUTED, PAPER, Pixel, SERIES, TEXT, shorten, text_width};
use super::drawing::ChartSpot;
use super::frame::{Frame, LINE};
use super::scale::{is_short, power};
use super::spec::HeatMap;

const DECADES: f64 = 12.0;
/// The least distance between lines of text.
const TIGHT_LINE: f64 = 13.0;
const KEY_STEPS: u8 = 16;
const KEY_STEP: f64 = 5.0;

/// The values, or their logarithms, that get no colour and full colour.
fn range(heat: &HeatMap) -> (f64, f64) {
    let values =
        || heat.cells.iter().map(|cell| cell.value).filter(|value| value.is_normal() && *value > 0.0);
    let most = values().reduce(f64::max).unwrap_or(1.0);
    if !heat.log {
        return (0.0, most);
    }
    let high = most.log10().ceil();
    (values().fold(most, f64::min).log10().floor().clamp(high - DECADES, high - 1.0), high)
}

/// Draws the key to the colours at height `top`, and returns its height.
pub fn key(canvas: &mut Canvas, heat: &HeatMap, width: f64, top: f64) -> f64 {
    let (low, high) = range(heat);
    let [low, high] = match (heat.log, high) {
        (true, _) => {
            [low, high].map(|end| power(1, end as i32, is_short(low as i32) && is_short(high as i32)))
        }
        (false, 0.01..1000.0) => ["0".into(), format!("{high:.3}")],
        (false, _) => ["0".into(), format!("{high:.2e}")],
    };
    let level = top + LINE / 2.0;
    let end = width - 22.0 - text_width(&high);
    let start = end - f64::from(KEY_STEPS) * KEY_STEP;
    for step in (0..KEY_STEPS).map(f64::from) {
        let left = start + step * KEY_STEP;
        let depth = (step + 1.0) / f64::from(KEY_STEPS);
        canvas.rectangle((left, level - 5.0), (left + KEY_STEP, level + 5.0), SERIES[0], depth);
    }
    canvas.text(&high, (end + 6.0, level), HPos::Left, MUTED);
    canvas.text(&low, (start - 6.0, level), HPos::Right, MUTED);
    let label_end = start - 18.0 - text_width(&low);
    canvas.text(&shorten(&heat.label, label_end), (label_end, level), HPos::Right, MUTED);
    LINE
}

/// Draws cells that reach half a step to each side.
pub fn draw(
    canvas: &mut Canvas,
    frame: &Frame,
    heat: &HeatMap,
    (half_x, half_y): (f64, f64),
) -> Vec<ChartSpot> {
    let (low, high) = range(heat);
    let mut spots = Vec::new();
    for (index, cell) in heat.cells.iter().enumerate() {
        let corner = |side: f64| {
            frame.position(cell.x + side * half_x, cell.y + side * half_y).map(|at| frame.pixel(at))
        };
        let (Some(a), Some((left, top)), Some(b)) = (corner(-1.0), corner(0.0), corner(1.0)) else {
            continue;
        };
        let depth = (if heat.log { cell.value.log10() } else { cell.value } - low) / (high - low);
        if depth > 0.004 {
            // Whole pixels leave no seams between cells.
            let whole = |(x, y): (f64, f64)| (x.round(), y.round());
            canvas.rectangle(whole(a), whole(b), SERIES[0], depth.min(1.0));
        }
        write(canvas, &cell.text, [a, b], depth);
        spots.push(ChartSpot { left, top, series: None, index });
    }
    spots
}

/// Writes `text` in the cell between two corners, on one line or on two, or not at all.
fn write(canvas: &mut Canvas, text: &str, [(left, top), (right, bottom)]: [Pixel; 2], depth: f64) {
    let fits = |lines: &Vec<&str>| {
        lines.len() as f64 * TIGHT_LINE <= (bottom - top).abs()
            && lines.iter().all(|line| text_width(line) + 4.0 <= (right - left).abs())
    };
    let Some(lines) = [text.lines().collect(), text.split_inclusive('–').collect()].into_iter().find(fits)
    else {
        return;
    };
    let ink = if depth > 0.7 { PAPER } else { TEXT };
    let first = top.midpoint(bottom) - (lines.len() as f64 - 1.0) * TIGHT_LINE / 2.0;
    for (line, row) in lines.into_iter().zip(0..) {
        canvas.text(line, (left.midpoint(right), first + f64::from(row) * TIGHT_LINE), HPos::Center, ink);
    }
}
