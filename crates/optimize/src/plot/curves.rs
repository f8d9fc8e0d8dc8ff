//! Figures against evaluations, in panels side by side or one above the other.

use plotters::style::Color;

use super::axes::{Axes, Room};
use super::axis::{Axis, Scale};
use super::figure::{Anchor, COLUMN, Figure, LABEL, PALETTE, Point};
use super::font;
use super::front::HEADER;
use super::series::{Style, add_legend};

pub(crate) const MOST_CURVES: usize = PALETTE.len();

pub(crate) struct Panel {
    pub(crate) label: &'static str,
    pub(crate) scale: Scale,
    /// Every panel has the same ones, in the same order.
    pub(crate) curves: Vec<Curve>,
}

pub(crate) struct Curve {
    /// Empty for a curve that needs no legend, and no markers.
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
    let mut figure = Figure::new(width, bottom);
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
    finish(figure, panels, footnote)
}

/// As [`curves`], at the width of a journal's column.
pub(crate) fn column_of_curves(title: &str, panels: &[Panel], footnote: &str) -> Figure {
    let depth = if panels.len() > 1 { 240.0 } else { 298.0 };
    let mut figure = Figure::new(COLUMN, HEADER);
    figure.title(title);
    for panel in panels {
        let room = Room {
            left: 0.0,
            top: figure.height,
            right: COLUMN,
            bottom: figure.height + depth,
        };
        figure.height = room.bottom;
        panel.draw(&mut figure, room);
    }
    finish(figure, panels, footnote)
}

fn finish(mut figure: Figure, panels: &[Panel], footnote: &str) -> Figure {
    let curves = panels.first().map_or(&[][..], |panel| &panel.curves);
    let is_drawn = |index: usize| panels.iter().any(|it| !it.curves[index].levels.is_empty());
    let drawn = curves.iter().enumerate().filter(|it| is_drawn(it.0));
    let legend = Vec::from_iter(drawn.map(|(index, curve)| (Style(index), &*curve.name)));
    add_legend(&mut figure, &legend, true);
    figure.add_note(footnote);
    figure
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
        // Many bands on top of each other would hide the curves, above all in grey.
        let opacity = if self.curves.len() > 2 { 0.08 } else { 0.16 };
        for (curve, color) in self.curves.iter().zip(PALETTE) {
            let (mut outline, top) = (trace(curve, 0), trace(curve, 2));
            if outline != top {
                outline.extend(top.into_iter().rev());
                figure.area(outline, color.mix(opacity));
            }
        }
        let styled = || self.curves.iter().zip((0..MOST_CURVES).map(Style));
        for (curve, style) in styled() {
            match &trace(curve, 1)[..] {
                [] => {}
                [alone] => figure.dot(*alone, 3.5, style.color()),
                points => style.line(figure, points),
            }
        }
        for (curve, style) in styled().filter(|it| !it.0.name.is_empty()) {
            style.markers(figure, &trace(curve, 1));
        }
        axes
    }
}
