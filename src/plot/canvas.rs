//! Shapes and text in pixels, drawn as SVG by plotters.

use plotters::backend::{DrawingBackend, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontDesc, FontFamily, FontStyle, RGBColor};

pub type Pixel = (f64, f64);

/// A colour of the light theme, and the style sheet's variable that replaces it in the page.
#[derive(Clone, Copy)]
pub struct Ink(RGBColor, &'static str);

pub const TEXT: Ink = Ink(RGBColor(0x1B, 0x22, 0x2C), "text");
pub const MUTED: Ink = Ink(RGBColor(0x56, 0x61, 0x70), "muted");
pub const GRID: Ink = Ink(RGBColor(0xE1, 0xE5, 0xEA), "line");
pub const PAPER: Ink = Ink(RGBColor(0xFF, 0xFF, 0xFF), "surface");
/// After Okabe and Ito's palette, which colour-blind readers can tell apart.
pub const SERIES: [Ink; 8] = [
    Ink(RGBColor(0x00, 0x72, 0xB2), "series-0"),
    Ink(RGBColor(0xE6, 0x9F, 0x00), "series-1"),
    Ink(RGBColor(0x00, 0x9E, 0x73), "series-2"),
    Ink(RGBColor(0xCC, 0x79, 0xA7), "series-3"),
    Ink(RGBColor(0x56, 0xB4, 0xE9), "series-4"),
    Ink(RGBColor(0xD5, 0x5E, 0x00), "series-5"),
    Ink(RGBColor(0x5D, 0x4A, 0x9C), "series-6"),
    Ink(RGBColor(0x8A, 0x93, 0x9F), "series-7"),
];

/// plotters has whole coordinates only, so it draws this much larger than the picture is shown.
const ZOOM: f64 = 10.0;
const FONT_SIZE: f64 = 12.0;
/// plotters divides font sizes by this.
const FONT_CORRECTION: f64 = 1.24;

/// A generous guess. Measuring would need the DOM, and inline styles, which the page's policy forbids.
pub fn text_width(text: &str) -> f64 {
    let width = |c: char| match c {
        'i' | 'j' | 'l' | 'f' | 't' | 'r' | ' ' | '.' | ',' | '(' | ')' => 0.36,
        'm' | 'M' | 'W' | '%' | '\u{2e80}'.. => 1.0,
        'w' | 'A'..='Z' => 0.78,
        _ => 0.6,
    };
    text.chars().map(width).sum::<f64>() * FONT_SIZE
}

/// `text`, cut short with an ellipsis if it is wider than `width`.
pub fn shorten(text: &str, width: f64) -> String {
    if text_width(text) <= width {
        return text.into();
    }
    let mut short: String = text.chars().take((width / 4.0) as usize).collect();
    while text_width(&short) + FONT_SIZE > width && short.pop().is_some() {}
    short + "…"
}

/// Drawing into a string cannot fail, so the backend's results are dropped.
pub struct Canvas<'a>(SVGBackend<'a>);

impl Canvas<'_> {
    /// The SVG that `paint` draws. If `themed`, its colours follow the page's; if not, it stands alone.
    pub fn svg(size: Pixel, title: &str, themed: bool, paint: &mut dyn FnMut(&mut Canvas)) -> String {
        let (width, height) = zoom(size);
        let mut drawn = String::new();
        let mut canvas = Canvas(SVGBackend::with_string(&mut drawn, (width as u32, height as u32)));
        if !themed {
            canvas.rectangle((0.0, 0.0), size, PAPER, 1.0);
        }
        paint(&mut canvas);
        drop(canvas);

        let mut body = drawn.split_once('\n').map_or("", |(_, body)| body).to_owned();
        if themed {
            // Quotes in text are escaped, so these match attributes only.
            for Ink(RGBColor(r, g, b), name) in [TEXT, MUTED, GRID, PAPER].into_iter().chain(SERIES) {
                body = body.replace(&format!("\"#{r:02X}{g:02X}{b:02X}\""), &format!("\"var(--{name})\""));
            }
        }
        let title = printable(title).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let title = if themed { String::new() } else { format!("<title>{title}</title>") };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} {height}\" \
             stroke-linejoin=\"round\">{title}\n{body}",
            size.0, size.1
        )
    }

    pub fn line(&mut self, points: &[Pixel], ink: Ink, width: f64) {
        let style = ink.0.stroke_width((width * ZOOM) as u32);
        self.0.draw_path(points.iter().copied().map(zoom), &style).ok();
    }

    pub fn dashed_line(&mut self, points: &[Pixel], ink: Ink, width: f64) {
        self.broken_line(points, ink, width, 5.0, 9.0);
    }

    pub fn dotted_line(&mut self, points: &[Pixel], ink: Ink, width: f64) {
        self.broken_line(points, ink, width, width, 4.5);
    }

    /// A stroke of the length `dash` starts once in each `period`.
    fn broken_line(&mut self, points: &[Pixel], ink: Ink, width: f64, dash: f64, period: f64) {
        let mut start = 0.0;
        for pair in points.windows(2) {
            let [from, to] = [pair[0], pair[1]];
            let length = distance(from, to);
            let at = |along: f64| between(from, to, ((along - start) / length).clamp(0.0, 1.0));
            for stroke in (start / period) as u32..=((start + length) / period) as u32 {
                let begins = f64::from(stroke) * period;
                if length > 0.0 && begins + dash > start {
                    self.line(&[at(begins), at(begins + dash)], ink, width);
                }
            }
            start += length;
        }
    }

    pub fn rectangle(&mut self, (x1, y1): Pixel, (x2, y2): Pixel, ink: Ink, opacity: f64) {
        let corner = (x1.min(x2), y1.min(y2));
        let opposite = (x1.max(x2), y1.max(y2));
        let opacity = (opacity * 1000.0).round() / 1000.0;
        self.0.draw_rect(zoom(corner), zoom(opposite), &ink.0.mix(opacity).filled(), true).ok();
    }

    pub fn disc(&mut self, center: Pixel, radius: f64, ink: Ink) {
        self.0.draw_circle(zoom(center), (radius * ZOOM) as u32, &ink.0.filled(), true).ok();
    }

    /// A point of a series. Its shape differs with the colour, for print and for colour-blind readers.
    pub fn symbol(&mut self, (x, y): Pixel, shape: usize, ink: Ink) {
        let corners: &[Pixel] = match shape % 4 {
            0 => return self.disc((x, y), 3.2, ink),
            1 => &[(-3.0, -3.0), (3.0, -3.0), (3.0, 3.0), (-3.0, 3.0)],
            2 => &[(0.0, -4.2), (4.0, 3.0), (-4.0, 3.0)],
            _ => &[(0.0, -4.2), (4.2, 0.0), (0.0, 4.2), (-4.2, 0.0)],
        };
        self.0.fill_polygon(corners.iter().map(|(dx, dy)| zoom((x + dx, y + dy))), &ink.0.filled()).ok();
    }

    /// One line of text, centred on `at` vertically.
    pub fn text(&mut self, text: &str, at: Pixel, align: HPos, ink: Ink) {
        let font =
            FontDesc::new(FontFamily::SansSerif, FONT_SIZE * FONT_CORRECTION * ZOOM, FontStyle::Normal);
        let style = font.color(&ink.0).pos(Pos::new(align, VPos::Center));
        self.0.draw_text(&printable(text), &style, zoom(at)).ok();
    }
}

pub fn between((x1, y1): Pixel, (x2, y2): Pixel, share: f64) -> Pixel {
    (x1 + (x2 - x1) * share, y1 + (y2 - y1) * share)
}

pub fn distance((x1, y1): Pixel, (x2, y2): Pixel) -> f64 {
    (x2 - x1).hypot(y2 - y1)
}

fn zoom((x, y): Pixel) -> (i32, i32) {
    ((x * ZOOM).round() as i32, (y * ZOOM).round() as i32)
}

/// XML cannot hold control characters, even escaped.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}
