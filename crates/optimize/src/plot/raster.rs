//! A figure as PNG.
//!
//! Plotters' own wide lines are jagged and its letters lose their side bearings, so dots, lines
//! and text are drawn here as pixels, each with the share of it that is covered. `cargo run` does
//! not optimize this crate, so the loops over pixels make few calls.

use std::io::{self, Write};

use ab_glyph::ScaleFont;
use plotters::prelude::{BitMapBackend, DrawingBackend};
use plotters::style::RGBAColor;

use super::figure::{Anchor, Figure, Point, Shape};
use super::font;

/// 288 dots to the inch, at the size that the SVG has.
const DOTS_PER_PIXEL: f64 = 3.0;
const PIXELS_PER_METRE: f64 = 96.0 / 0.0254;

impl Figure {
    pub(crate) fn write_png(&self, out: impl Write) -> io::Result<()> {
        let (width, height) = place((self.width, self.height));
        let (width, height) = (width as u32, height as u32);
        let mut canvas = Canvas {
            pixels: vec![u8::MAX; width as usize * height as usize * 3],
            width,
            height,
        };
        for (shape, color) in &self.marks {
            canvas.draw(shape, *color);
        }

        let mut encoder = png::Encoder::new(out, width, height);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_filter(png::FilterType::Up);
        let density = (DOTS_PER_PIXEL * PIXELS_PER_METRE) as u32;
        encoder.set_pixel_dims(Some(png::PixelDimensions {
            xppu: density,
            yppu: density,
            unit: png::Unit::Meter,
        }));
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&canvas.pixels)?;
        Ok(writer.finish()?)
    }
}

fn place((x, y): Point) -> Point {
    (x * DOTS_PER_PIXEL, y * DOTS_PER_PIXEL)
}

/// Drawing into memory cannot fail, and what falls outside is left out.
struct Canvas {
    /// Red, green and blue, row after row.
    pixels: Vec<u8>,
    width: u32,
    height: u32,
}

impl Canvas {
    fn draw(&mut self, shape: &Shape, color: RGBAColor) {
        match shape {
            Shape::Dot { at, radius } => {
                self.stroke(place(*at), place(*at), radius * DOTS_PER_PIXEL, color);
            }
            Shape::Line { through, width } => {
                let radius = width * DOTS_PER_PIXEL / 2.0;
                for ends in through.windows(2) {
                    self.stroke(place(ends[0]), place(ends[1]), radius, color);
                }
            }
            Shape::Area(corners) => {
                let corners = corners.iter().map(|&corner| place(corner));
                let corners = corners.map(|(x, y)| (x as i32, y as i32));
                let size = (self.width, self.height);
                let _ = BitMapBackend::with_buffer(&mut self.pixels, size)
                    .fill_polygon(corners, &color);
            }
            Shape::Text {
                at,
                text,
                size,
                anchor,
            } => self.text(place(*at), text, size * DOTS_PER_PIXEL, *anchor, color),
        }
    }

    fn blend(&mut self, (x, y): (i32, i32), color: RGBAColor, cover: f64) {
        if cover <= 0.0 || x as u32 >= self.width || y as u32 >= self.height {
            return;
        }
        let RGBAColor(red, green, blue, opacity) = color;
        let share = if cover < 1.0 {
            cover * opacity
        } else {
            opacity
        };
        let mix = |old: u8, new: u8| (old as f64 + (new as f64 - old as f64) * share + 0.5) as u8;
        let at = 3 * (y as usize * self.width as usize + x as usize);
        let pixels = &mut *self.pixels;
        pixels[at] = mix(pixels[at], red);
        pixels[at + 1] = mix(pixels[at + 1], green);
        pixels[at + 2] = mix(pixels[at + 2], blue);
    }

    /// Covers what lies within `radius` of a segment, stepping along its longer direction.
    fn stroke(&mut self, from: Point, to: Point, radius: f64, color: RGBAColor) {
        let steep = (to.1 - from.1).abs() > (to.0 - from.0).abs();
        let turned = |(x, y): Point| if steep { (y, x) } else { (x, y) };
        let (from, to) = (turned(from), turned(to));
        let (run, rise) = (to.0 - from.0, to.1 - from.1);
        let squared_length = (run * run + rise * rise).max(1e-12);
        let slope = if run == 0.0 { 0.0 } else { rise / run };
        let reach = radius + 0.5;
        let breadth = reach * (1.0 + slope * slope).sqrt();
        for major in (from.0.min(to.0) - reach) as i32..=(from.0.max(to.0) + reach) as i32 {
            let x = f64::from(major) + 0.5 - from.0;
            let middle = from.1 + slope * x;
            for minor in (middle - breadth) as i32..=(middle + breadth) as i32 {
                let y = f64::from(minor) + 0.5 - from.1;
                let along = ((x * run + y * rise) / squared_length).clamp(0.0, 1.0);
                let (dx, dy) = (x - along * run, y - along * rise);
                let at = if steep {
                    (minor, major)
                } else {
                    (major, minor)
                };
                self.blend(at, color, reach - (dx * dx + dy * dy).sqrt());
            }
        }
    }

    fn text(&mut self, at: Point, text: &str, size: f64, anchor: Anchor, color: RGBAColor) {
        const HALF_X_HEIGHT: f64 = 0.273;
        let font = font::scaled(size);
        let (left, top) = (at.0 as i32, at.1 as i32);
        let baseline = (size * HALF_X_HEIGHT).round() as f32;
        let mut pen = match anchor {
            Anchor::Start => 0.0,
            Anchor::Middle | Anchor::Upward => -font::width(text, size) as f32 / 2.0,
            Anchor::End => -font::width(text, size) as f32,
        };
        for character in text.chars() {
            let mut glyph = font.scaled_glyph(character);
            glyph.position = ab_glyph::point(pen, baseline);
            pen += font.h_advance(glyph.id);
            let Some(outline) = font.outline_glyph(glyph) else {
                continue;
            };
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, cover| {
                let (x, y) = (corner.x as i32 + x as i32, corner.y as i32 + y as i32);
                let at = match anchor {
                    Anchor::Upward => (left + y, top - x),
                    _ => (left + x, top + y),
                };
                self.blend(at, color, f64::from(cover));
            });
        }
    }
}
