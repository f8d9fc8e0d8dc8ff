//! A rectangle with two axes: its grid, ticks and labels.

use super::axis::Axis;
use super::figure::{Anchor, Figure, GRID, INK, LABEL, Point, SMALL, rectangle};
use super::font;

/// The room that ticks and a label take below the axes.
pub(super) const BELOW: f64 = 48.0;
const TICK: f64 = 4.0;

#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) right: f64,
    pub(super) bottom: f64,
}

impl Room {
    pub(super) fn x(&self, axis: &Axis, value: f64) -> f64 {
        self.left + axis.fraction(value) * (self.right - self.left)
    }

    pub(super) fn y(&self, axis: &Axis, value: f64) -> f64 {
        self.bottom - axis.fraction(value) * (self.bottom - self.top)
    }

    pub(super) fn outline(&self, figure: &mut Figure) {
        let corners = rectangle((self.left, self.top), (self.right, self.bottom));
        figure.line(corners, 0.8, INK);
    }

    pub(super) fn draw_bottom_axis(&self, figure: &mut Figure, axis: &Axis, label: &str) {
        let length = self.right - self.left;
        let stride = axis.label_stride(length);
        for (index, (value, text)) in axis.ticks.iter().enumerate() {
            let x = self.x(axis, *value);
            figure.line([(x, self.top), (x, self.bottom)], 0.7, GRID);
            figure.line([(x, self.bottom), (x, self.bottom + TICK)], 0.8, INK);
            let half = font::width(text, SMALL) / 2.0;
            if index % stride == 0 && x >= half && x + half <= figure.width {
                figure.text((x, self.bottom + 14.0), text, SMALL, Anchor::Middle);
            }
        }
        let at = (self.left + length / 2.0, self.bottom + 35.0);
        let label = font::fitted(label, LABEL, length);
        figure.text(at, &label, LABEL, Anchor::Middle);
    }

    pub(super) fn draw_left_axis(&self, figure: &mut Figure, axis: &Axis, label: &str) {
        for (value, text) in &axis.ticks {
            let y = self.y(axis, *value);
            figure.line([(self.left, y), (self.right, y)], 0.7, GRID);
            figure.line([(self.left - TICK, y), (self.left, y)], 0.8, INK);
            figure.text((self.left - 7.0, y + 1.0), text, SMALL, Anchor::End);
        }
        let length = self.bottom - self.top;
        let x = self.left - axis.widest_label() - 21.0;
        let label = font::fitted(label, LABEL, length);
        figure.text((x, self.top + length / 2.0), &label, LABEL, Anchor::Upward);
    }
}

pub(super) struct Axes {
    pub(super) inside: Room,
    x: Axis,
    y: Axis,
}

impl Axes {
    /// Draws the axes so that they and their labels fill `room`.
    pub(super) fn draw(figure: &mut Figure, room: Room, x: (Axis, &str), y: (Axis, &str)) -> Self {
        let inside = Room {
            left: room.left + y.0.widest_label() + 36.0,
            right: room.right - 16.0,
            bottom: room.bottom - BELOW,
            ..room
        };
        inside.draw_bottom_axis(figure, &x.0, x.1);
        inside.draw_left_axis(figure, &y.0, y.1);
        inside.outline(figure);
        let (x, y) = (x.0, y.0);
        Self { inside, x, y }
    }

    pub(super) fn place(&self, x: f64, y: f64) -> Point {
        (self.inside.x(&self.x, x), self.inside.y(&self.y, y))
    }
}
