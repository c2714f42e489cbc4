//! Lines, points and bars, and their legend.

use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Ink, MUTED, Pixel, SERIES, TEXT, between, shorten, text_width};
use super::drawing::ChartSpot;
use super::frame::{Frame, LINE, Position};
use super::scale::within;
use super::spec::{ChartMark, ChartPoint, ChartSeries, ChartSpec};

const LEGEND_ROWS: f64 = 4.0;
/// In pixels. A range without length still shows.
const RANGE_WIDTH: f64 = 16.0;
const SHORTEST_RANGE: f64 = 3.0;
/// Points on top of a range stay legible.
const RANGE_OPACITY: f64 = 0.55;
const WIDEST_BAR: f64 = 44.0;

fn ink(series: &ChartSeries, index: usize) -> Ink {
    match series.color {
        None if series.mark.is_reference() => MUTED,
        color => SERIES[color.unwrap_or(index) % SERIES.len()],
    }
}

fn stroke(canvas: &mut Canvas, points: &[Pixel], mark: ChartMark, ink: Ink) {
    match mark {
        ChartMark::Dashed => canvas.dashed_line(points, ink, 1.3),
        ChartMark::Dotted => canvas.dotted_line(points, ink, 1.7),
        _ => canvas.line(points, ink, 2.0),
    }
}

/// Draws the legend, if there is more than one series, and returns its height.
pub fn legend(canvas: &mut Canvas, all: &[ChartSeries], width: f64) -> f64 {
    if all.len() < 2 {
        return 0.0;
    }
    let mut x = 0.0;
    let mut y = LINE / 2.0;
    for (index, series) in all.iter().enumerate() {
        let name = shorten(&series.name, width - 30.0);
        let key = if series.mark == ChartMark::Bars { 10.0 } else { 16.0 };
        let length = key + 6.0 + text_width(&name);
        if x > 0.0 && x + length > width {
            x = 0.0;
            y += LINE;
        }
        if y > LEGEND_ROWS * LINE {
            canvas.text(&format!("and {} more", all.len() - index), (x, y), HPos::Left, MUTED);
            break;
        }
        let ink = ink(series, index);
        let ends = [(x, y), (x + key, y)];
        match series.mark {
            ChartMark::Bars => canvas.rectangle((x, y - 5.0), (x + key, y + 5.0), ink, 1.0),
            ChartMark::Ranges => canvas.rectangle((x, y - 5.0), (x + key, y + 5.0), ink, RANGE_OPACITY),
            ChartMark::Points => {}
            mark => stroke(canvas, &ends, mark, ink),
        }
        if matches!(series.mark, ChartMark::Points | ChartMark::LinePoints) {
            canvas.symbol((x + key / 2.0, y), series.color.unwrap_or(index), ink);
        }
        canvas.text(&name, (x + key + 6.0, y), HPos::Left, MUTED);
        x += length + 12.0;
    }
    y + LINE / 2.0 + 6.0
}

/// For each point of each series, the y at which its bar starts.
pub fn bases(spec: &ChartSpec) -> Vec<Vec<f64>> {
    let mut piles = std::collections::BTreeMap::new();
    let mut base = |x: f64, y: f64| {
        let pile = piles.entry((x.to_bits(), y < 0.0)).or_insert(0.0);
        std::mem::replace(pile, *pile + y)
    };
    let of_series = |series: &ChartSeries| {
        let stacks = spec.stacked && series.mark == ChartMark::Bars;
        let values = series.points.iter().map(|point| (point.x, point.y.filter(|y| stacks && y.is_finite())));
        values.map(|(x, y)| y.map_or(0.0, |y| base(x, y))).collect()
    };
    spec.series.iter().map(of_series).collect()
}

/// The least distance between different values, or 1 if there is none.
pub fn spacing(mut values: Vec<f64>) -> f64 {
    values.sort_unstable_by(f64::total_cmp);
    values.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0).reduce(f64::min).unwrap_or(1.0)
}

pub fn bar_places(spec: &ChartSpec) -> Vec<f64> {
    let bars = spec.series.iter().filter(|series| series.mark == ChartMark::Bars);
    bars.flat_map(|series| &series.points).map(|point| point.x).collect()
}

/// Draws every series, and returns where its points came to lie.
pub fn draw(canvas: &mut Canvas, frame: &Frame, spec: &ChartSpec, bases: &[Vec<f64>]) -> Vec<ChartSpot> {
    let bars_before =
        |end: usize| spec.series[..end].iter().filter(|series| series.mark == ChartMark::Bars).count();
    let abreast = if spec.stacked { 1 } else { bars_before(spec.series.len()).max(1) } as f64;
    let mut slot = spacing(bar_places(spec).into_iter().filter_map(|x| frame.x.position(x)).collect());
    slot = slot.min(1.0 / spec.x.categories.len().max(1) as f64);
    // Gaps between thin bars would shimmer.
    let filled = if slot * frame.x_length() < 5.0 { 1.0 } else { 0.76 };
    let bar = (slot * filled / abreast).min(WIDEST_BAR / frame.x_length());

    let mut spots = Vec::new();
    for (index, series) in spec.series.iter().enumerate() {
        let ink = ink(series, index);
        let is_bars = series.mark == ChartMark::Bars;
        let shift = if is_bars && !spec.stacked {
            (bars_before(index) as f64 - (abreast - 1.0) / 2.0) * bar
        } else {
            0.0
        };
        let place = |x: f64, y: f64| frame.position(x, y).map(|(x, y)| (x + shift, y));
        let positions: Vec<Option<Position>> = series
            .points
            .iter()
            .zip(&bases[index])
            .map(|(point, base)| place(point.x, base + point.y?))
            .collect();
        connect(canvas, frame, &positions, series.mark, ink);

        for (entry, (point, position)) in series.points.iter().zip(positions).enumerate() {
            let Some((x, y)) = position.filter(|&(x, y)| within(x) && (is_bars || within(y))) else {
                continue;
            };
            let mut at = frame.pixel((x, y));
            if is_bars {
                let base = frame.y.position(bases[index][entry]).unwrap_or(0.0);
                canvas.rectangle(
                    frame.pixel((x - bar / 2.0, base)),
                    frame.pixel((x + bar / 2.0, y)),
                    ink,
                    1.0,
                );
                if spec.stacked {
                    at = between(at, frame.pixel((x, base)), 0.5);
                }
            } else if series.mark == ChartMark::Ranges {
                range(canvas, frame, (x, y), point, ink);
            } else if matches!(series.mark, ChartMark::Points | ChartMark::LinePoints)
                || series.points.len() == 1
            {
                canvas.symbol(at, series.color.unwrap_or(index), ink);
            }
            if let (Some(low), Some(high)) = (point.low, point.high)
                && series.mark != ChartMark::Ranges
            {
                let [low, high] = [low, high].map(|end| frame.y.position(end).unwrap_or(0.0));
                let cap = 3.5 / frame.x_length();
                let outline =
                    [(x - cap, low), (x + cap, low), (x, low), (x, high), (x - cap, high), (x + cap, high)];
                canvas.line(
                    &outline.map(|corner| frame.pixel(corner)),
                    if is_bars { TEXT } else { ink },
                    1.1,
                );
            }
            let (left, top) = at;
            spots.push(ChartSpot { left, top, series: Some(index), index: entry });
        }
    }
    spots
}

fn range(canvas: &mut Canvas, frame: &Frame, (x, y): Position, point: &ChartPoint, ink: Ink) {
    let half = (RANGE_WIDTH / frame.x_length()).min(0.76 / frame.x.axis.categories.len().max(1) as f64) / 2.0;
    let end = |value: Option<f64>| value.and_then(|value| frame.y.position(value)).unwrap_or(y);
    let (left, top) = frame.pixel((x - half, end(point.low)));
    let (right, bottom) = frame.pixel((x + half, end(point.high)));
    let widened =
        |from: f64, to: f64| if (to - from).abs() < SHORTEST_RANGE { from + SHORTEST_RANGE } else { to };
    canvas.rectangle((left, top), (widened(left, right), widened(top, bottom)), ink, RANGE_OPACITY);
}

/// Joins neighbouring points, as far as the line stays inside the frame.
fn connect(canvas: &mut Canvas, frame: &Frame, positions: &[Option<Position>], mark: ChartMark, ink: Ink) {
    if matches!(mark, ChartMark::Bars | ChartMark::Points | ChartMark::Ranges) {
        return;
    }
    let mut runs: Vec<Vec<Pixel>> = Vec::new();
    for pair in positions.windows(2) {
        let (Some(from), Some(to)) = (pair[0], pair[1]) else { continue };
        let (_, level) = from;
        let (next, _) = to;
        let corner = if mark == ChartMark::Steps { (next, level) } else { to };
        for (from, to) in [(from, corner), (corner, to)].into_iter().filter_map(|(from, to)| clip(from, to)) {
            let from = frame.pixel(from);
            let to = frame.pixel(to);
            match runs.last_mut() {
                Some(run) if run.last().is_some_and(|&end| super::canvas::distance(end, from) < 0.01) => {
                    run.push(to);
                }
                _ => runs.push(vec![from, to]),
            }
        }
    }
    for run in runs {
        stroke(canvas, &run, mark, ink);
    }
}

/// The part of a segment inside the unit square, if it has any length.
pub fn clip(from: Position, to: Position) -> Option<(Position, Position)> {
    let mut enter = 0.0_f64;
    let mut leave = 1.0_f64;
    let (x1, y1) = from;
    let (x2, y2) = to;
    for (start, change) in [(x1, x2 - x1), (y1, y2 - y1)] {
        let a = (-1e-6 - start) / change;
        let b = (1.0 + 1e-6 - start) / change;
        enter = enter.max(a.min(b));
        leave = leave.min(a.max(b));
    }
    (enter < leave && from != to).then(|| (between(from, to, enter), between(from, to, leave)))
}
