//! How the series of one figure differ: by colour, and for print in grey by dashes and markers.

use std::f64::consts::TAU;

use plotters::style::{Color, RGBAColor};

use super::figure::{Anchor, Figure, LINE_HEIGHT, PALETTE, PAPER, Point, SMALL};
use super::font;

const LINE_WIDTH: f64 = 1.6;
const MARKERS_ON_A_CURVE: usize = 4;

/// The lengths of dashes and gaps, in turn.
const DASHES: [&[f64]; 4] = [&[], &[9.0, 4.0], &[2.5, 3.0], &[11.0, 3.5, 2.5, 3.5]];

/// A regular polygon's corners, the turn of its first from straight up, and the radius that makes
/// it look as large as the others.
const MARKERS: [(usize, f64, f64); 4] = [
    (12, 0.0, 1.0),
    (4, 0.125, 1.25),
    (3, 0.0, 1.4),
    (4, 0.0, 1.3),
];

/// Counts from 0. There are as many different ones as the palette has colours.
#[derive(Clone, Copy)]
pub(super) struct Style(pub(super) usize);

impl Style {
    pub(super) fn color(self) -> RGBAColor {
        PALETTE[self.0 % PALETTE.len()].to_rgba()
    }

    /// For small dots, which in grey have to stand out from the true front.
    pub(super) fn dark_color(self) -> RGBAColor {
        let RGBAColor(red, green, blue, opacity) = self.color();
        let [red, green, blue] = [red, green, blue].map(|it| it / 3 * 2);
        RGBAColor(red, green, blue, opacity)
    }

    /// Hollow and filled ones alternate, the other way round when the shapes repeat.
    pub(super) fn marker(self, figure: &mut Figure, (x, y): Point, radius: f64) {
        let (corners, turn, size) = MARKERS[self.0 % MARKERS.len()];
        let corner = |index: usize| {
            let (sine, cosine) = libm::sincos(TAU * (turn + index as f64 / corners as f64));
            (x + radius * size * sine, y - radius * size * cosine)
        };
        let outline = Vec::from_iter((0..=corners).map(corner));
        if (self.0 + self.0 / MARKERS.len()).is_multiple_of(2) {
            figure.area(outline, self.color());
        } else {
            figure.area(outline.clone(), PAPER);
            figure.line(outline, radius / 3.0, self.color());
        }
    }

    /// Without its markers, which go on top of all curves.
    pub(super) fn line(self, figure: &mut Figure, through: &[Point]) {
        let pattern = DASHES[(self.0 + self.0 / DASHES.len()) % DASHES.len()];
        match pattern {
            [] => figure.line(through, LINE_WIDTH, self.color()),
            _ => (pieces(through, pattern.iter().copied().cycle()).into_iter())
                .step_by(2)
                .for_each(|dash| figure.line(dash, LINE_WIDTH, self.color())),
        }
    }

    /// Each style has them at other places along its curve, so that they show where curves coincide.
    pub(super) fn markers(self, figure: &mut Figure, through: &[Point]) {
        let length: f64 = through.windows(2).map(|it| distance(it[0], it[1])).sum();
        let step = length.max(1.0) / MARKERS_ON_A_CURVE as f64;
        let first = step * ((self.0 * 3 % PALETTE.len()) as f64 + 0.5) / PALETTE.len() as f64;
        let steps = [first].into_iter().chain(std::iter::repeat(step));
        for piece in pieces(through, steps).iter().take(MARKERS_ON_A_CURVE) {
            self.marker(figure, piece[piece.len() - 1], 3.6);
        }
    }
}

fn distance(a: Point, b: Point) -> f64 {
    libm::hypot(a.0 - b.0, a.1 - b.1)
}

/// A line, cut into pieces of these positive lengths.
fn pieces(through: &[Point], mut lengths: impl Iterator<Item = f64>) -> Vec<Vec<Point>> {
    let (mut pieces, mut piece) = (Vec::new(), Vec::from_iter(through.first().copied()));
    let mut left = lengths.next().unwrap_or(f64::INFINITY);
    for ends in through.windows(2) {
        let (mut from, to) = (ends[0], ends[1]);
        while distance(from, to) > left {
            let share = left / distance(from, to);
            from = (
                from.0 + share * (to.0 - from.0),
                from.1 + share * (to.1 - from.1),
            );
            piece.push(from);
            pieces.push(std::mem::replace(&mut piece, vec![from]));
            left = lengths.next().unwrap_or(f64::INFINITY);
        }
        left -= distance(from, to);
        piece.push(to);
    }
    pieces.extend((!piece.is_empty()).then_some(piece));
    pieces
}

/// Lengthens the figure by the series' names, flowed into lines.
pub(super) fn add_legend(figure: &mut Figure, entries: &[(Style, &str)], has_lines: bool) {
    const MARGIN: f64 = 14.0;
    let sample = if has_lines { 40.0 } else { 10.0 };
    let mut x = f64::INFINITY;
    for &(style, name) in entries.iter().filter(|it| !it.1.is_empty()) {
        let name = font::fitted(name, SMALL, figure.width - 2.0 * MARGIN - sample);
        let length = sample + 6.0 + font::width(&name, SMALL);
        if x + length > figure.width - 6.0 {
            (x, figure.height) = (MARGIN, figure.height + LINE_HEIGHT);
        }
        let y = figure.height - LINE_HEIGHT / 2.0 - 2.0;
        if has_lines {
            style.line(figure, &[(x, y), (x + sample, y)]);
        }
        style.marker(figure, (x + sample / 2.0, y), 3.6);
        figure.text((x + sample + 6.0, y), &name, SMALL, Anchor::Start);
        x += length + 16.0;
    }
}
