//! A drawing as a list of marks, in CSS pixels from the top left corner.

use plotters::style::{RGBAColor, RGBColor};

use super::font;

pub(super) type Point = (f64, f64);

pub(super) const INK: RGBAColor = RGBAColor(0x22, 0x22, 0x22, 1.0);
pub(super) const MUTED: RGBAColor = RGBAColor(0x66, 0x66, 0x66, 1.0);
pub(super) const TRUTH: RGBAColor = RGBAColor(0xa0, 0xa0, 0xa0, 1.0);
pub(super) const GRID: RGBAColor = RGBAColor(0xe6, 0xe6, 0xe6, 1.0);
pub(super) const PAPER: RGBAColor = RGBAColor(0xff, 0xff, 0xff, 1.0);

/// Okabe and Ito's colours, which colour-blind readers can tell apart. Their yellow is too pale, and
/// their two oranges too alike, so two are Tol's.
pub(super) const PALETTE: [RGBColor; 8] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0x00, 0x00, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x88, 0x22, 0x55),
    RGBColor(0x99, 0x99, 0x33),
];

/// The sizes of text.
pub(super) const LABEL: f64 = 14.0;
pub(super) const SMALL: f64 = 12.0;
pub(super) const LINE_HEIGHT: f64 = 18.0;
/// A figure of this width has [`SMALL`] text at 7 points when it fills a journal's column of 8.5 cm.
pub(super) const COLUMN: f64 = 400.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// Centred, and read from the bottom up.
    Upward,
}

pub(super) enum Shape {
    Dot {
        at: Point,
        radius: f64,
    },
    Line {
        through: Vec<Point>,
        width: f64,
    },
    Area(Vec<Point>),
    /// `at` is half-way up a small letter.
    Text {
        at: Point,
        text: String,
        size: f64,
        anchor: Anchor,
    },
}

pub(crate) struct Figure {
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) marks: Vec<(Shape, RGBAColor)>,
}

impl Figure {
    pub(super) fn new(width: f64, height: f64) -> Self {
        let (width, height) = (width.ceil(), height.ceil());
        let marks = Vec::new();
        Self {
            width,
            height,
            marks,
        }
    }

    pub(super) fn dot(&mut self, at: Point, radius: f64, color: RGBAColor) {
        self.marks.push((Shape::Dot { at, radius }, color));
    }

    pub(super) fn line(&mut self, through: impl Into<Vec<Point>>, width: f64, color: RGBAColor) {
        let through = through.into();
        self.marks.push((Shape::Line { through, width }, color));
    }

    pub(super) fn area(&mut self, corners: impl Into<Vec<Point>>, color: RGBAColor) {
        self.marks.push((Shape::Area(corners.into()), color));
    }

    pub(super) fn text(&mut self, at: Point, text: &str, size: f64, anchor: Anchor) {
        self.colored_text(at, text, size, anchor, INK);
    }

    /// Its height for a width of 1.
    pub(crate) fn shape(&self) -> f64 {
        self.height / self.width
    }

    /// In the top left corner.
    pub(super) fn title(&mut self, text: &str) {
        let text = font::fitted(text, LABEL, self.width - 16.0);
        self.text((8.0, 15.0), &text, LABEL, Anchor::Start);
    }

    /// Lengthens the figure by a remark.
    pub(crate) fn add_note(&mut self, text: &str) {
        for line in font::wrapped(text, SMALL - 1.0, self.width - 16.0) {
            self.height += 15.0;
            self.footnote(&line);
        }
    }

    /// A remark in the bottom left corner.
    pub(super) fn footnote(&mut self, text: &str) {
        let text = font::fitted(text, SMALL - 1.0, self.width - 16.0);
        let at = (8.0, self.height - 10.0);
        self.colored_text(at, &text, SMALL - 1.0, Anchor::Start, MUTED);
    }

    pub(super) fn colored_text(
        &mut self,
        at: Point,
        text: &str,
        size: f64,
        anchor: Anchor,
        color: RGBAColor,
    ) {
        if !text.is_empty() {
            let text = font::printable(text);
            let shape = Shape::Text {
                at,
                text,
                size,
                anchor,
            };
            self.marks.push((shape, color));
        }
    }
}

/// The corners of a rectangle, with the first one again at the end.
pub(super) fn rectangle((left, top): Point, (right, bottom): Point) -> [Point; 5] {
    [
        (left, top),
        (right, top),
        (right, bottom),
        (left, bottom),
        (left, top),
    ]
}
