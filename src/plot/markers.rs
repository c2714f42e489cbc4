//! Labelled rules and points. A label hides nothing: it goes where no curve and no other label is.

use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, MUTED, PAPER, Pixel, TEXT, shorten, text_width};
use super::drawing::ChartSpot;
use super::frame::{Frame, LINE};
use super::scale::within;
use super::series::clip;
use super::spec::{ChartMarker, ChartSpec};

/// The room above the data for the labels of upright rules.
pub fn headroom(spec: &ChartSpec) -> f64 {
    let is_upright =
        |marker: &ChartMarker| if spec.horizontal { marker.x.is_none() } else { marker.y.is_none() };
    if spec.markers.iter().any(is_upright) { LINE - 4.0 } else { 0.0 }
}

/// The box around a label's text.
#[derive(Clone, Copy)]
struct Label {
    left: f64,
    level: f64,
    width: f64,
}

impl Label {
    const HEIGHT: f64 = 14.0;

    fn overlaps(&self, other: &Self) -> bool {
        (self.level - other.level).abs() < Self::HEIGHT
            && self.left < other.left + other.width
            && other.left < self.left + self.width
    }

    fn is_crossed(&self, from: &ChartSpot, to: &ChartSpot) -> bool {
        let share = |spot: &ChartSpot| {
            ((spot.left - self.left) / self.width, (spot.top - self.level) / Self::HEIGHT + 0.5)
        };
        from.series.is_some() && from.series == to.series && clip(share(from), share(to)).is_some()
    }
}

/// `spots` are the points of the curves.
pub fn draw(canvas: &mut Canvas, frame: &Frame, spec: &ChartSpec, spots: &[ChartSpot]) {
    let anchors: Vec<Option<Pixel>> = spec.markers.iter().map(|marker| mark(canvas, frame, marker)).collect();
    let mut taken: Vec<Label> = Vec::new();
    for (marker, anchor) in spec.markers.iter().zip(&anchors) {
        let Some((x, y)) = *anchor else { continue };
        let text = shorten(&marker.label, frame.right - frame.left);
        let width = text_width(&text) + 2.0;
        let covers_a_rule = |label: &Label| {
            let span = label.left..label.left + width;
            anchors.iter().flatten().any(|&(other, top)| top < frame.top && span.contains(&other))
        };
        let faults = |label: &Label| {
            let is_outside =
                label.left < 0.0 || label.left + width > frame.right + 14.0 || label.level > frame.bottom;
            let is_crossed = spots.windows(2).any(|pair| label.is_crossed(&pair[0], &pair[1]));
            (is_outside, taken.iter().any(|other| label.overlaps(other)), is_crossed, covers_a_rule(label))
        };
        // An upright rule ends beside its label; anything else has it above or below.
        let levels =
            if y < frame.top { [y + 6.0, y + 26.0, y + 42.0] } else { [y - 10.0, y + 12.0, y + 28.0] };
        let places = levels.map(|level| [x + 6.0, x - 6.0 - width].map(|left| Label { left, level, width }));
        let Some(label) = places.into_iter().flatten().min_by_key(faults) else { continue };
        canvas.text(&text, (label.left.max(0.0), label.level), HPos::Left, TEXT);
        taken.push(label);
    }
}

/// Draws a marker's rule or point, and returns where its label belongs.
fn mark(canvas: &mut Canvas, frame: &Frame, marker: &ChartMarker) -> Option<Pixel> {
    let x = marker.x.map(|x| frame.x.position(x).filter(|&x| within(x)));
    let y = marker.y.map(|y| frame.y.position(y).filter(|&y| within(y)));
    let ends = match (x, y) {
        (Some(x), None) => [(x?, 0.0), (x?, 1.0)],
        (None, Some(y)) => [(0.0, y?), (1.0, y?)],
        _ => {
            let at = frame.pixel((x??, y??));
            canvas.disc(at, 5.5, TEXT);
            canvas.disc(at, 3.5, PAPER);
            return Some(at);
        }
    };
    let [(left, level), (right, other_level)] = ends.map(|end| frame.pixel(end));
    let is_upright = (level - other_level).abs() > 0.5;
    let [start, end] = if is_upright {
        [(left, frame.bottom), (left, frame.top - LINE + 2.0)]
    } else {
        [(left, level), (right, level)]
    };
    canvas.dashed_line(&[start, end], MUTED, 1.0);
    Some(end)
}
