//! A figure as PDF, which pdfLaTeX can include.
//!
//! Letters are outlines, each stored once. So there is no font to embed, which journals demand, and
//! any character of the built-in font shows.

use std::collections::BTreeSet;

use ab_glyph::{Font, GlyphId, OutlineCurve};

use super::figure::{Anchor, Figure, Point, Shape};
use super::font;

const POINTS_PER_PIXEL: f64 = 0.75;
/// Half the height of a small letter, in ems.
const MIDDLE: f64 = 0.27;
/// The catalog, the list of pages, the page and its content come before the letters.
const FIRST_LETTER: usize = 5;

impl Figure {
    pub(crate) fn pdf(&self) -> String {
        let [width, height] = [self.width, self.height].map(|it| it * POINTS_PER_PIXEL);
        let mut content = format!("{POINTS_PER_PIXEL} 0 0 -{POINTS_PER_PIXEL} 0 {height} cm 1 j\n");
        let (mut letters, mut opacities) = (BTreeSet::new(), BTreeSet::new());
        let mut pen = None;
        for (shape, color) in &self.marks {
            if pen.replace(color) != Some(color) {
                let [red, green, blue] =
                    [color.0, color.1, color.2].map(|it| f64::from(it) / 255.0);
                let (rgb, opacity) = (format!("{red:.3} {green:.3} {blue:.3}"), percent(color.3));
                opacities.insert(opacity);
                content += &format!("{rgb} rg {rgb} RG /O{opacity} gs\n");
            }
            content += &match shape {
                // A line of no length with round ends.
                Shape::Dot { at, radius } => {
                    format!("1 J {:.2} w {} S\n", 2.0 * radius, path(&[*at, *at]))
                }
                Shape::Line { through, .. } | Shape::Area(through) if through.len() < 2 => continue,
                Shape::Line { through, width } => format!("0 J {width:.2} w {} S\n", path(through)),
                Shape::Area(corners) => format!("{} f\n", path(corners)),
                Shape::Text {
                    at,
                    text,
                    size,
                    anchor,
                } => lettering(*at, text, *size, *anchor, &mut letters),
            };
        }
        let state = |it: &u8| {
            let share = f64::from(*it) / 100.0;
            format!("/O{it} << /ca {share} /CA {share} >> ")
        };
        let named = |(number, id): (usize, &u16)| format!("/L{id} {number} 0 R ");
        let states = String::from_iter(opacities.iter().map(state));
        let names = String::from_iter((FIRST_LETTER..).zip(&letters).map(named));
        let mut objects = vec![
            "<< /Type /Catalog /Pages 2 0 R >>".to_owned(),
            "<< /Type /Pages /Kids [3 0 R] /Count 1 >>".to_owned(),
            format!(
                "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {width} {height}] /Contents 4 0 R \
                 /Resources << /ExtGState << {states}>> /XObject << {names}>> >> >>"
            ),
            stream("", &content),
        ];
        let form = "/Type /XObject /Subtype /Form /BBox [-4096 -4096 4096 4096] /Resources << >> ";
        objects.extend(
            letters
                .iter()
                .map(|&id| stream(form, &outline(GlyphId(id)))),
        );
        file(&objects)
    }
}

fn percent(share: f64) -> u8 {
    (share * 100.0).round() as u8
}

fn path(through: &[Point]) -> String {
    let step = |(index, (x, y)): (usize, &Point)| {
        format!("{x:.2} {y:.2} {}", if index == 0 { "m" } else { "l" })
    };
    Vec::from_iter(through.iter().enumerate().map(step)).join(" ")
}

fn lettering(at: Point, text: &str, size: f64, anchor: Anchor, used: &mut BTreeSet<u16>) -> String {
    let font = font::scaled(size).font;
    let em = f64::from(font.units_per_em().unwrap_or(2048.0));
    let (unit, width) = (size / em, font::width(text, size));
    let ((x, y), drop) = (at, MIDDLE * size);
    let level = format!("{unit:.6} 0 0 -{unit:.6}");
    let (turn, x, y) = match anchor {
        Anchor::Start => (level, x, y + drop),
        Anchor::Middle => (level, x - width / 2.0, y + drop),
        Anchor::End => (level, x - width, y + drop),
        Anchor::Upward => (
            format!("0 -{unit:.6} -{unit:.6} 0"),
            x + drop,
            y + width / 2.0,
        ),
    };
    let mut content = format!("q {turn} {x:.2} {y:.2} cm");
    for (character, advance) in text.chars().zip(font::advances(text, em)) {
        let GlyphId(id) = font.glyph_id(character);
        used.insert(id);
        content += &format!(" /L{id} Do 1 0 0 1 {advance:.0} 0 cm");
    }
    content + " Q\n"
}

/// A letter's filled outline, in the font's units.
fn outline(id: GlyphId) -> String {
    let Some(outline) = font::scaled(1.0).font.outline(id) else {
        return String::new();
    };
    let (mut content, mut last) = (String::new(), None);
    for curve in outline.curves {
        let place = |it: ab_glyph::Point| (it.x, it.y);
        let third = |a: ab_glyph::Point, b: ab_glyph::Point| {
            ((a.x + 2.0 * b.x) / 3.0, (a.y + 2.0 * b.y) / 3.0)
        };
        let (from, rest, operator) = match curve {
            OutlineCurve::Line(a, b) => (a, vec![place(b)], "l"),
            OutlineCurve::Quad(a, b, c) => (a, vec![third(a, b), third(c, b), place(c)], "c"),
            OutlineCurve::Cubic(a, b, c, d) => (a, [b, c, d].map(place).to_vec(), "c"),
        };
        if std::mem::replace(&mut last, rest.last().copied()) != Some(place(from)) {
            content += &format!("{:.0} {:.0} m ", from.x, from.y);
        }
        content.extend(rest.iter().map(|(x, y)| format!("{x:.0} {y:.0} ")));
        content += &format!("{operator}\n");
    }
    content + "f"
}

fn stream(entries: &str, content: &str) -> String {
    let length = content.len();
    format!("<< {entries}/Length {length} >>\nstream\n{content}\nendstream")
}

/// The objects, numbered from 1, and the table of where each starts.
fn file(objects: &[String]) -> String {
    let count = objects.len() + 1;
    let mut text = String::from("%PDF-1.4\n");
    let mut table = format!("xref\n0 {count}\n0000000000 65535 f \n");
    for (number, object) in (1..).zip(objects) {
        table += &format!("{:010} 00000 n \n", text.len());
        text += &format!("{number} 0 obj\n{object}\nendobj\n");
    }
    let start = text.len();
    format!("{text}{table}trailer\n<< /Size {count} /Root 1 0 R >>\nstartxref\n{start}\n%%EOF\n")
}
