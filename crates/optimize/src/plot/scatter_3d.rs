//! Three objectives, in a cube that is seen from above, from the side of its worst values.
//! From there a front is a surface that never hides itself.

use emo::Goal;
use plotters::style::{Color, RGBAColor};

use super::axes::Room;
use super::axis::Axis;
use super::figure::{Anchor, Figure, INK, LABEL, PAPER, Point, SMALL, TRUTH};
use super::front::{HEADER, MOST_DOTS, MOST_TRUE_DOTS, Shown, Symbol, WIDTH, dot_radius};
use super::series::Style;
use super::{font, thinning};

const WALL: RGBAColor = RGBAColor(0xfa, 0xfa, 0xfa, 1.0);
const WALL_GRID: RGBAColor = RGBAColor(0xdd, 0xdd, 0xdd, 1.0);

/// Each axis on the page. The view is off the diagonal, where a front whose first two objectives
/// are equal would be seen edge-on.
const EDGES: [Point; 3] = [(-165.0, 98.0), (240.0, 67.0), (0.0, -240.0)];
/// The direction towards the viewer.
const TOWARDS: [f64; 3] = [0.75, 0.52, 0.41];
/// The corner from which each axis is labelled.
const STARTS: [[f64; 3]; 3] = [[0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [1.0, 0.0, 0.0]];
const HEIGHT: f64 = 484.0;

struct Cube {
    axes: [Axis; 3],
    /// Where the corner of the best values is.
    origin: Point,
    /// Its edges, as a share of [`EDGES`].
    size: f64,
}

fn axes(plot: &Shown<'_>, ticks: usize) -> [Axis; 3] {
    [0, 1, 2].map(|objective| match plot.objectives[objective].goal() {
        Goal::Minimize => plot.axis(objective, ticks),
        Goal::Maximize => plot.axis(objective, ticks).reversed(),
    })
}

/// The room for an objective's name, and for a tick's label, in a [`panel`].
const BRIEF: f64 = 30.0;

/// `points` in a small cube that has the axes of `plot`.
pub(super) fn panel(
    figure: &mut Figure,
    room: Room,
    plot: &Shown<'_>,
    points: &[f64],
    style: Style,
) {
    let axes = axes(plot, 4);
    let side = (axes.iter().map(Axis::widest_label).fold(0.0, f64::max) + 6.0).clamp(BRIEF, 66.0);
    let size = (room.right - room.left - 2.0 * side) / (EDGES[1].0 - EDGES[0].0);
    let origin = (
        room.left + side - size * EDGES[0].0,
        room.top + 4.0 - size * EDGES[2].1,
    );
    let cube = Cube { axes, origin, size };
    cube.draw_walls(figure);
    let offsets = [(4.0, 6.0), (-2.0, 10.0), (-4.0, -2.0)];
    for (index, axis) in cube.axes.iter().enumerate() {
        let anchor = if index == 0 {
            Anchor::Start
        } else {
            Anchor::End
        };
        let mut label = |along: f64, text: &str, (dx, dy): Point| {
            let mut fractions = STARTS[index];
            fractions[index] = along;
            let (x, y) = cube.place(fractions);
            let text = font::fitted(text, SMALL - 1.0, side - 5.0);
            figure.text((x + dx, y + dy), &text, SMALL - 1.0, anchor);
        };
        let ends = [axis.ticks.first(), axis.ticks.last()]
            .into_iter()
            .flatten();
        let ends = Vec::from_iter(ends.map(|(value, text)| (axis.fraction(*value), text)));
        for &(along, text) in &ends {
            label(along, text, offsets[index]);
        }
        let between = ends.iter().map(|it| it.0).sum::<f64>() / 2.0;
        label(between, &plot.name(index), offsets[index]);
    }
    for at in cube.back_to_front(plot.true_front, 300) {
        figure.dot(at, 0.8, TRUTH.mix(0.75));
    }
    for at in cube.back_to_front(points, 400) {
        figure.dot(at, 1.7, style.dark_color());
    }
}

/// The axes' labels in full, unless each [`panel`] has room for them.
pub(super) fn key_to_panels(plot: &Shown<'_>) -> Option<String> {
    let labels = [0, 1, 2].map(|it| plot.label(it));
    let is_cut = (labels.iter()).any(|it| font::width(it, SMALL - 1.0) > BRIEF - 5.0);
    let [right, left, up] = labels;
    is_cut.then(|| format!("Right: {right}. Left: {left}. Up: {up}."))
}

pub(super) fn figure(plot: &Shown<'_>) -> Figure {
    let axes = axes(plot, 6);
    let left = axes[2].widest_label() + 42.0;
    let right = axes[0].widest_label() + 30.0;
    let width = WIDTH.max(left - EDGES[0].0 + EDGES[1].0 + right);
    let spare = width - (left - EDGES[0].0 + EDGES[1].0 + right);
    let origin = (left - EDGES[0].0 + spare / 2.0, HEADER + 4.0 - EDGES[2].1);
    let cube = Cube {
        axes,
        origin,
        size: 1.0,
    };

    let mut figure = plot.blank(width, HEIGHT, MOST_DOTS);
    cube.draw_walls(&mut figure);
    cube.draw_axes(&mut figure, plot);
    for at in cube.back_to_front(plot.true_front, MOST_TRUE_DOTS) {
        figure.dot(at, 1.1, TRUTH.mix(0.75));
    }
    plot.draw_error_bars(&mut figure, |it| cube.place(cube.fractions(it)));
    let dots = cube.back_to_front(plot.points, MOST_DOTS);
    let radius = dot_radius(dots.len()) + 0.5;
    for &at in &dots {
        if dots.len() <= 600 {
            figure.dot(at, radius + 0.6, PAPER);
        }
        figure.dot(at, radius, plot.color());
    }
    let sides = (16.0, width - 16.0);
    plot.caption(&mut figure, sides, [Symbol::Dot; 2], dots.len());
    figure
}

impl Cube {
    fn fractions(&self, point: &[f64]) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.axes[axis].fraction(point[axis]))
    }

    fn place(&self, fractions: [f64; 3]) -> Point {
        let step =
            |at: Point, (share, edge): (f64, Point)| (at.0 + share * edge.0, at.1 + share * edge.1);
        (fractions.map(|it| it * self.size).into_iter())
            .zip(EDGES)
            .fold(self.origin, step)
    }

    /// At most `most` of `points` on the page, the farthest first.
    fn back_to_front(&self, points: &[f64], most: usize) -> Vec<Point> {
        let seen = |row: &[f64]| {
            let fractions = self.fractions(row);
            let nearness: f64 = (0..3).map(|axis| fractions[axis] * TOWARDS[axis]).sum();
            (self.place(fractions), nearness)
        };
        let (places, nearness): (Vec<_>, Vec<_>) = points.chunks_exact(3).map(seen).unzip();
        let mut kept = thinning::one_per_cell(&places, most);
        kept.sort_by(|&a, &b| nearness[a].total_cmp(&nearness[b]));
        kept.into_iter().map(|row| places[row]).collect()
    }

    fn draw_walls(&self, figure: &mut Figure) {
        for (first, second) in [(0, 1), (1, 2), (2, 0)] {
            let on_wall = |along_first: f64, along_second: f64| {
                let mut fractions = [0.0; 3];
                (fractions[first], fractions[second]) = (along_first, along_second);
                self.place(fractions)
            };
            let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)];
            let corners = corners.map(|(a, b)| on_wall(a, b));
            figure.area(corners, WALL);
            for (value, _) in &self.axes[first].ticks {
                let at = self.axes[first].fraction(*value);
                figure.line([on_wall(at, 0.0), on_wall(at, 1.0)], 0.7, WALL_GRID);
            }
            for (value, _) in &self.axes[second].ticks {
                let at = self.axes[second].fraction(*value);
                figure.line([on_wall(0.0, at), on_wall(1.0, at)], 0.7, WALL_GRID);
            }
            figure.line(corners, 0.8, TRUTH.mix(0.6));
        }
    }

    /// The first objective runs along the floor's right edge, the second along its left edge, and
    /// the third up the left wall.
    fn draw_axes(&self, figure: &mut Figure, plot: &Shown<'_>) {
        let ticks = [(4.8, 1.4), (-4.3, 2.6), (-4.8, -1.4)];
        let labels = [(7.0, 7.0), (-5.0, 11.0), (-8.0, -1.0)];
        let anchors = [Anchor::Start, Anchor::End, Anchor::End];
        for (index, axis) in self.axes.iter().enumerate() {
            let on_edge = |along: f64, (dx, dy): Point| {
                let mut fractions = STARTS[index];
                fractions[index] = along;
                let (x, y) = self.place(fractions);
                (x + dx, y + dy)
            };
            let flush = (0.0, 0.0);
            figure.line([on_edge(0.0, flush), on_edge(1.0, flush)], 0.9, INK);
            let stride = match index {
                1 => axis.label_stride(EDGES[1].0 * 1.5),
                _ => 1,
            };
            for (count, (value, text)) in axis.ticks.iter().enumerate() {
                let at = axis.fraction(*value);
                figure.line([on_edge(at, flush), on_edge(at, ticks[index])], 0.8, INK);
                if count % stride == 0 {
                    figure.text(on_edge(at, labels[index]), text, SMALL, anchors[index]);
                }
            }
            let widest = axis.widest_label();
            let (at, anchor) = match index {
                0 => (on_edge(0.62, (widest + 8.0, 26.0)), Anchor::Start),
                1 => (on_edge(0.55, (-20.0, 42.0)), Anchor::End),
                _ => (on_edge(0.5, (-widest - 22.0, 0.0)), Anchor::Upward),
            };
            let (at, room) = match anchor {
                Anchor::Upward => (at, -EDGES[2].1),
                Anchor::End => (at, at.0 - 4.0),
                _ => self.room_for_first_label(figure, at, &plot.label(0)),
            };
            let label = font::fitted(&plot.label(index), LABEL, room);
            figure.text(at, &label, LABEL, anchor);
        }
    }

    /// A long name moves down beside its axis, where the page is wider.
    fn room_for_first_label(&self, figure: &Figure, at: Point, label: &str) -> (Point, f64) {
        let room = |at: Point| figure.width - at.0 - 4.0;
        let lacking = (font::width(label, LABEL) - room(at)).clamp(0.0, 60.0);
        let at = (at.0 - lacking, at.1 - lacking * EDGES[0].1 / EDGES[0].0);
        (at, room(at) + 0.5)
    }
}
