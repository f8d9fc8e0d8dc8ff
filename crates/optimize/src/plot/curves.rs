//! Figures against evaluations, in panels side by side.

use plotters::style::Color;

use super::axes::{Axes, Room};
use super::axis::{Axis, Scale};
use super::figure::{Anchor, Figure, LABEL, PALETTE, Point, SMALL};
use super::font;
use super::front::HEADER;

pub(crate) const MOST_CURVES: usize = PALETTE.len();
const LINE_HEIGHT: f64 = 18.0;

pub(crate) struct Panel {
    pub(crate) label: &'static str,
    pub(crate) scale: Scale,
    /// Every panel has the same ones, in the same order.
    pub(crate) curves: Vec<Curve>,
}

pub(crate) struct Curve {
    /// Empty for a curve that needs no legend.
    pub(crate) name: String,
    pub(crate) levels: Vec<Level>,
}

#[derive(Clone, Copy)]
pub(crate) struct Level {
    pub(crate) evaluations: u64,
    /// The bottom of the band, the curve, and the top of the band.
    pub(crate) values: [f64; 3],
}

pub(crate) fn curves(title: &str, panels: &[Panel], footnote: &str) -> Figure {
    let (breadth, bottom) = match panels.len() {
        1 => (560.0, 380.0),
        _ => (420.0, 340.0),
    };
    let width = breadth * panels.len().max(1) as f64;
    let legend = legend(panels.first().map_or(&[], |panel| &panel.curves), width);
    let below = legend.last().map_or(0.0, |entry| entry.0.1 + LINE_HEIGHT);
    let has_footer = !footnote.is_empty();
    let footer = if has_footer { LINE_HEIGHT } else { 0.0 };
    let mut figure = Figure::new(width, bottom + below + footer);
    for (index, panel) in panels.iter().enumerate() {
        let room = Room {
            left: index as f64 * breadth,
            top: HEADER,
            right: (index + 1) as f64 * breadth,
            bottom,
        };
        let left = panel.draw(&mut figure, room).inside.left;
        if index == 0 {
            let title = font::fitted(title, LABEL, width - left - 8.0);
            figure.text((left, HEADER / 2.0 + 1.0), &title, LABEL, Anchor::Start);
        }
    }
    for (((x, y), name), color) in legend.into_iter().zip(PALETTE) {
        let y = bottom + y;
        figure.line([(x, y), (x + 18.0, y)], 2.4, color.to_rgba());
        figure.text((x + 24.0, y), &name, SMALL, Anchor::Start);
    }
    figure.footnote(footnote);
    figure
}

/// The curves' names, flowed into lines.
fn legend(curves: &[Curve], width: f64) -> Vec<(Point, String)> {
    const MARGIN: f64 = 56.0;
    let (mut x, mut y) = (MARGIN, LINE_HEIGHT / 2.0);
    let mut entries = Vec::new();
    for curve in curves.iter().filter(|curve| !curve.name.is_empty()) {
        let name = font::fitted(&curve.name, SMALL, width - MARGIN - 40.0);
        let length = font::width(&name, SMALL) + 24.0;
        if x > MARGIN && x + length > width - 12.0 {
            (x, y) = (MARGIN, y + LINE_HEIGHT);
        }
        entries.push(((x, y), name));
        x += length + 20.0;
    }
    entries
}

impl Panel {
    fn draw(&self, figure: &mut Figure, room: Room) -> Axes {
        let levels = || self.curves.iter().flat_map(|curve| &curve.levels);
        let last = levels().map(|level| level.evaluations).max().unwrap_or(0);
        let values = levels().flat_map(|level| level.values);
        let y = self.scale.axis(values, 8);
        let x = Axis::counting(last as f64, 6);
        let axes = Axes::draw(figure, room, (x, "evaluations"), (y, self.label));
        let trace = |curve: &Curve, which: usize| -> Vec<Point> {
            let shown = curve.levels.iter().filter(|it| it.values[1].is_finite());
            let place = |it: &Level| axes.place(it.evaluations as f64, it.values[which]);
            shown.map(place).collect()
        };
        for (curve, color) in self.curves.iter().zip(PALETTE) {
            let (mut outline, top) = (trace(curve, 0), trace(curve, 2));
            if outline != top {
                outline.extend(top.into_iter().rev());
                figure.area(outline, color.mix(0.16));
            }
        }
        for (curve, color) in self.curves.iter().zip(PALETTE) {
            match trace(curve, 1) {
                points if points.len() == 1 => figure.dot(points[0], 3.5, color.to_rgba()),
                points => figure.line(points, 1.8, color.to_rgba()),
            }
        }
        axes
    }
}
