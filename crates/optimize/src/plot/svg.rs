//! A figure as SVG.

use plotters::prelude::{Color, DrawingBackend, IntoFont, SVGBackend};
use plotters::style::FontTransform;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::figure::{Anchor, Figure, PAPER, Point, Shape};
use super::font;

/// Plotters takes whole coordinates, so it draws this much larger and the view box scales it back.
const UNITS_PER_PIXEL: f64 = 10.0;
/// Plotters divides a font's size by this.
const FONT_DIVISOR: f64 = 1.24;

impl Figure {
    pub(crate) fn svg(&self) -> String {
        let (right, bottom) = place((self.width, self.height));
        let mut drawn = String::new();
        let mut backend = SVGBackend::with_string(&mut drawn, (right as u32, bottom as u32));
        // Drawing into a string cannot fail.
        let _ = backend.draw_rect((0, 0), (right, bottom), &PAPER, true);
        for (shape, color) in &self.marks {
            let _ = match shape {
                Shape::Dot { at, radius } => {
                    backend.draw_circle(place(*at), units(*radius) as u32, color, true)
                }
                Shape::Line { through, width } => {
                    let style = color.stroke_width(units(*width) as u32);
                    backend.draw_path(through.iter().copied().map(place), &style)
                }
                Shape::Area(corners) => {
                    backend.fill_polygon(corners.iter().copied().map(place), color)
                }
                Shape::Text {
                    at,
                    text,
                    size,
                    anchor,
                } => {
                    let (side, turn) = match anchor {
                        Anchor::Start => (HPos::Left, FontTransform::None),
                        Anchor::Middle => (HPos::Center, FontTransform::None),
                        Anchor::End => (HPos::Right, FontTransform::None),
                        Anchor::Upward => (HPos::Center, FontTransform::Rotate270),
                    };
                    let font = (font::FAMILY, size * UNITS_PER_PIXEL * FONT_DIVISOR).into_font();
                    let style = font.transform(turn).color(color);
                    backend.draw_text(text, &style.pos(Pos::new(side, VPos::Center)), place(*at))
                }
            };
        }
        drop(backend);
        let (width, height) = (self.width, self.height);
        drawn.replacen(
            &format!(r#"width="{right}" height="{bottom}""#),
            &format!(r#"width="{width}" height="{height}" stroke-linejoin="round""#),
            1,
        )
    }
}

fn units(pixels: f64) -> i32 {
    (pixels * UNITS_PER_PIXEL).round() as i32
}

fn place((x, y): Point) -> (i32, i32) {
    (units(x), units(y))
}
