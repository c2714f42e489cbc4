//! The room that the data get, and what surrounds it: legend, axes and grid.

use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, GRID, MUTED, Pixel, TEXT, shorten, text_width};
use super::scale::Scale;

/// The height of a line of text.
pub const LINE: f64 = 18.0;

/// A point as shares of the x and y axes, each 0…1 inside the frame.
pub type Position = (f64, f64);

pub struct Frame<'a> {
    pub x: Scale<'a>,
    pub y: Scale<'a>,
    horizontal: bool,
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

impl<'a> Frame<'a> {
    /// Lays out the axes in a picture of this size, below `top`, and draws them. `headroom` stays free
    /// above the data.
    pub fn draw(
        canvas: &mut Canvas,
        [x, y]: [Scale<'a>; 2],
        horizontal: bool,
        (width, height): Pixel,
        top: f64,
        headroom: f64,
    ) -> Self {
        let (across, upright) = if horizontal { (&y, &x) } else { (&x, &y) };
        let named = |scale: &Scale| !scale.axis.categories.is_empty();

        // The upright axis' label stands level above it, where it is easier to read than turned.
        let mut top = top + 6.0;
        if !(horizontal && named(upright)) {
            canvas.text(&shorten(&upright.axis.label, width), (0.0, top + 2.0), HPos::Left, TEXT);
            top += LINE + 4.0;
        }
        top += headroom;
        let bottom = (height - 2.0 * LINE - 6.0).max(top + 1.0);
        let rows = upright.ticks(((bottom - top) / if named(upright) { 14.0 } else { 30.0 }) as usize);
        let label_width = widest(&rows).min(width * 0.45);
        let left = label_width + 10.0;
        let right = width - 16.0;
        for (position, label) in rows {
            let level =
                if horizontal { top + position * (bottom - top) } else { bottom - position * (bottom - top) };
            if !named(upright) {
                canvas.line(&[(left, level), (right, level)], GRID, 1.0);
            }
            canvas.text(&shorten(&label, label_width), (left - 8.0, level), HPos::Right, MUTED);
        }

        let room = if named(across) { 44.0 } else { (widest(&across.ticks(8)) + 24.0).max(52.0) };
        let columns = across.ticks(((right - left) / room) as usize);
        let slot = (right - left) / columns.len() as f64;
        for (position, label) in columns {
            let at = left + position * (right - left);
            if horizontal {
                canvas.line(&[(at, top), (at, bottom)], GRID, 1.0);
            } else {
                canvas.line(&[(at, bottom), (at, bottom + 4.0)], MUTED, 0.7);
            }
            let label = if named(across) { shorten(&label, slot - 2.0) } else { label };
            let at = at.min(width - text_width(&label) / 2.0);
            canvas.text(&label, (at, bottom + 14.0), HPos::Center, MUTED);
        }
        let base = if horizontal { (left, top) } else { (right, bottom) };
        canvas.line(&[(left, bottom), base], MUTED, 0.7);
        let label = shorten(&across.axis.label, width);
        let middle = f64::midpoint(left, right).min(width - text_width(&label) / 2.0);
        canvas.text(&label, (middle, height - 9.0), HPos::Center, TEXT);

        Self { x, y, horizontal, left, right, top, bottom }
    }

    pub fn position(&self, x: f64, y: f64) -> Option<Position> {
        Some((self.x.position(x)?, self.y.position(y)?))
    }

    /// The pixel at a position, or the nearest one inside the frame.
    pub fn pixel(&self, (x, y): Position) -> Pixel {
        let x = x.clamp(0.0, 1.0);
        let y = y.clamp(0.0, 1.0);
        let (across, down) = if self.horizontal { (y, x) } else { (x, 1.0 - y) };
        (self.left + across * (self.right - self.left), self.top + down * (self.bottom - self.top))
    }

    /// The length of the x axis, in pixels.
    pub fn x_length(&self) -> f64 {
        if self.horizontal { self.bottom - self.top } else { self.right - self.left }
    }
}

fn widest(ticks: &[(f64, String)]) -> f64 {
    ticks.iter().map(|(_, label)| text_width(label)).fold(0.0, f64::max)
}
