//! Charts: a [`ChartSpec`] becomes SVG. Any numbers and any text are safe to draw.

mod canvas;
pub mod distribution;
mod drawing;
mod frame;
mod heat;
mod markers;
mod scale;
mod series;
mod spec;

use canvas::Canvas;
pub use drawing::ChartDrawing;
use frame::Frame;
use scale::Scale;
use spec::ChartMark;
pub use spec::ChartSpec;

/// Draws a chart of this many pixels. If `themed`, it takes its colours from the page's style sheet.
pub fn draw(spec: &ChartSpec, width: u32, height: u32, themed: bool) -> ChartDrawing {
    let width = f64::from(width.clamp(160, 8000));
    let size = (width, f64::from(height.clamp(80, 8000)));
    let bases = series::bases(spec);
    let cells = spec.heat.as_ref().map_or(&[][..], |heat| &heat.cells);
    let half_x = series::spacing(cells.iter().map(|cell| cell.x).collect()) / 2.0;
    let half_y = series::spacing(cells.iter().map(|cell| cell.y).collect()) / 2.0;
    let (mut xs, mut ys) = extent(spec, &bases);
    xs.extend(cells.iter().flat_map(|cell| [cell.x - half_x, cell.x + half_x]));
    ys.extend(cells.iter().flat_map(|cell| [cell.y - half_y, cell.y + half_y]));

    let mut spots = Vec::new();
    let svg = Canvas::svg(size, &spec.title, themed, &mut |canvas| {
        let mut top = series::legend(canvas, &spec.series, width);
        if let Some(heat) = &spec.heat {
            top += heat::key(canvas, heat, width, top);
        }
        let scales = [Scale::fit(&spec.x, &xs, false), Scale::fit(&spec.y, &ys, cells.is_empty())];
        let frame = Frame::draw(canvas, scales, spec.horizontal, size, top, markers::headroom(spec));
        if let Some(heat) = &spec.heat {
            spots = heat::draw(canvas, &frame, heat, (half_x, half_y));
        }
        spots.extend(series::draw(canvas, &frame, spec, &bases));
        markers::draw(canvas, &frame, spec, &spots);
    });
    ChartDrawing { svg, spots }
}

/// The values of x and y that the axes must hold for the series and markers.
fn extent(spec: &ChartSpec, bases: &[Vec<f64>]) -> (Vec<f64>, Vec<f64>) {
    let half_bar = series::spacing(series::bar_places(spec)) / 2.0;
    let only_references = spec.series.iter().all(|series| series.mark.is_reference());
    let mut xs: Vec<f64> = spec.markers.iter().filter_map(|marker| marker.x).collect();
    let mut ys: Vec<f64> = spec.markers.iter().filter_map(|marker| marker.y).collect();
    for (series, bases) in spec.series.iter().zip(bases) {
        for (point, &base) in series.points.iter().zip(bases) {
            xs.push(point.x);
            if series.mark == ChartMark::Bars {
                xs.extend([point.x - half_bar, point.x + half_bar]);
                // On a logarithmic axis the shortest bar must still rise above the floor.
                ys.push(if spec.y.log { point.y.unwrap_or(0.0) * 0.7 } else { base });
            }
            if !series.mark.is_reference() || only_references {
                ys.extend([point.y.map(|y| base + y), point.low, point.high].into_iter().flatten());
            }
        }
    }
    (xs, ys)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::drawing::ChartSpot;
    use super::spec::{ChartPoint, ChartSeries};
    use super::*;

    fn drawn(spec: serde_json::Value) -> ChartDrawing {
        draw(&serde_json::from_value(spec).unwrap(), 400, 300, false)
    }

    #[test]
    fn names_stay_text() {
        let name = "<img onerror=\"x\">&\u{1}";
        let series = json!({ "name": name, "mark": "line", "points": [] });
        let axis = json!({ "label": name });
        let svg = drawn(json!({ "title": name, "x": axis, "y": axis, "series": [series, series] })).svg;
        let document = roxmltree::Document::parse(&svg).unwrap();
        assert!(!document.descendants().any(|node| node.has_tag_name("img")));
        let texts = document.descendants().filter(roxmltree::Node::is_text).filter_map(|node| node.text());
        assert_eq!(texts.filter(|text| text.trim() == "<img onerror=\"x\">&").count(), 5);
    }

    #[test]
    fn the_labels_of_rules_stand_clear_of_the_curve_and_of_each_other() {
        let level = json!({ "name": "", "mark": "line", "points": [{ "x": 0, "y": 1 }, { "x": 9, "y": 1 }] });
        let drawing = drawn(json!({
            "title": "", "x": { "label": "" }, "y": { "label": "", "min": 0, "max": 1 }, "series": [level],
            "markers": [{ "label": "now", "x": 5.1 }, { "label": "knee", "x": 5 }],
        }));
        let document = roxmltree::Document::parse(&drawing.svg).unwrap();
        let pixel = |label: &str, axis: &str| {
            let text =
                document.descendants().find(|node| node.text().is_some_and(|text| text.trim() == label));
            text.unwrap().attribute(axis).unwrap().parse::<f64>().unwrap() / 10.0
        };
        assert!(pixel("now", "y").max(pixel("knee", "y")) < drawing.spots[0].top - 7.0);
        assert!(pixel("knee", "x") + canvas::text_width("knee") < pixel("now", "x"));
    }

    #[test]
    fn a_cell_shows_its_text_where_that_fits() {
        let svg = |columns: u32| {
            let cells: Vec<_> =
                (0..columns).map(|x| json!({ "x": x, "y": 0, "value": 1, "text": "0.81–2.6" })).collect();
            let axis = json!({ "label": "" });
            drawn(json!({ "title": "", "x": axis, "y": axis, "heat": { "label": "", "cells": cells } })).svg
        };
        assert_eq!(svg(3).matches("0.81–2.6").count(), 3);
        assert_eq!(svg(8).matches("0.81–\n").count(), 8);
        assert!(!svg(40).contains("0.81–"));
    }

    #[test]
    fn stacked_bars_rest_on_each_other() {
        let bar = json!({ "name": "", "mark": "bars", "points": [{ "x": 0, "y": 1 }] });
        let axis = json!({ "label": "" });
        let spots =
            drawn(json!({ "title": "", "x": axis, "y": axis, "stacked": true, "series": [bar, bar, bar] }))
                .spots;
        assert!(spots[1].top < spots[0].top - 20.0);
        assert!((spots[0].top + spots[2].top - 2.0 * spots[1].top).abs() < 1e-9);
    }

    #[test]
    fn any_numbers_land_inside_the_picture() {
        let values = [0.0, -1.0, 1.0, 1.0 + 1e-15, 5e-324, 1e300, -1e300, f64::MAX, f64::INFINITY, f64::NAN];
        let marks =
            [ChartMark::Bars, ChartMark::Dashed, ChartMark::Steps, ChartMark::LinePoints, ChartMark::Ranges];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut spec =
                ChartSpec { stacked: random.bool(), horizontal: random.bool(), ..ChartSpec::default() };
            spec.x.log = random.bool();
            spec.y.log = random.bool();
            let mark = random.choice(marks).unwrap();
            let count = random.usize(0..4);
            let mut value = || random.choice(values).unwrap();
            spec.y.min = Some(value());
            let points =
                (0..count).map(|_| ChartPoint { x: value(), y: Some(value()), low: None, high: None });
            spec.series.push(ChartSeries { mark, points: points.collect(), ..ChartSeries::default() });
            let drawing = draw(&spec, 400, 300, true);
            assert!(!drawing.svg.contains("NaN"), "{spec:?}");
            let inside =
                |spot: &ChartSpot| (0.0..=400.0).contains(&spot.left) && (0.0..=300.0).contains(&spot.top);
            assert!(drawing.spots.iter().all(inside), "{spec:?}");
        }
    }
}
