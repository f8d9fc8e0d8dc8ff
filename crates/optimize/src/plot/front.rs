//! A front over the true front, in the view that suits its number of objectives.

use emo::internal::Ranges;
use emo::{Goal, Objective};
use plotters::style::{Color, RGBAColor};

use super::axes::{Axes, BELOW, Room};
use super::axis::Axis;
use super::figure::{Anchor, Figure, LABEL, PALETTE, Point, SMALL, TRUTH, rectangle};
use super::{font, parallel, scatter_3d, thinning};
use crate::numbers::{grouped, rounded};
use crate::wording::counted;

pub(super) const WIDTH: f64 = 560.0;
/// The height of the title and the legend.
pub(super) const HEADER: f64 = 32.0;
const FOOTNOTE: f64 = 18.0;
pub(super) const MOST_DOTS: usize = 3000;
pub(super) const MOST_TRUE_DOTS: usize = 1500;

/// Points are flat, finite, and in the user's signs.
#[derive(Clone, Copy)]
pub(crate) struct FrontPlot<'a> {
    pub(crate) title: &'a str,
    pub(crate) objectives: &'a [Objective],
    pub(crate) points: &'a [f64],
    /// Empty if it is not known.
    pub(crate) true_front: &'a [f64],
    /// If not, `points` are the least violating ones.
    pub(crate) feasible: bool,
}

/// A [`FrontPlot`] without its outliers, which would squeeze the rest into a corner.
pub(super) struct Shown<'a> {
    title: &'a str,
    pub(super) objectives: &'a [Objective],
    pub(super) points: &'a [f64],
    pub(super) true_front: &'a [f64],
    feasible: bool,
    outliers: usize,
}

/// How a set of points looks, for the legend.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    Dot,
    Line,
    Band,
}

impl FrontPlot<'_> {
    pub(crate) fn figure(&self) -> Figure {
        let goals: Vec<Goal> = self.objectives.iter().map(Objective::goal).collect();
        let ranges = Ranges::in_own_signs(self.points, &goals);
        let rows = self.points.chunks_exact(goals.len());
        let inside = rows.filter(|row| ranges.contains(row));
        let shown = Shown {
            title: self.title,
            objectives: self.objectives,
            points: &Vec::from_iter(inside.flatten().copied()),
            true_front: self.true_front,
            feasible: self.feasible,
            outliers: ranges.left_out().len(),
        };
        match goals.len() {
            1 => shown.number_line(),
            2 => shown.scatter(),
            3 => scatter_3d::figure(&shown),
            _ => parallel::figure(&shown),
        }
    }
}

impl Shown<'_> {
    pub(super) fn len(&self) -> usize {
        self.points.len() / self.objectives.len()
    }

    pub(super) fn color(&self) -> RGBAColor {
        PALETTE[usize::from(!self.feasible)].to_rgba()
    }

    /// An objective's name, with its unit.
    pub(super) fn name(&self, objective: usize) -> String {
        let objective = &self.objectives[objective];
        match objective.unit() {
            Some(unit) => format!("{} [{unit}]", objective.name()),
            None => objective.name().to_owned(),
        }
    }

    pub(super) fn label(&self, objective: usize) -> String {
        let (name, goal) = (self.name(objective), self.goal(objective));
        format!("{name} {goal}").trim_end().to_owned()
    }

    /// The note on an objective's goal. It is empty if all are minimized.
    pub(super) fn goal(&self, objective: usize) -> &'static str {
        match self.objectives[objective].goal() {
            Goal::Maximize => "(max)",
            Goal::Minimize if self.has_maximized() => "(min)",
            Goal::Minimize => "",
        }
    }

    pub(super) fn has_maximized(&self) -> bool {
        self.objectives.iter().any(|it| it.goal() == Goal::Maximize)
    }

    pub(super) fn column<'a>(&self, of: &'a [f64], index: usize) -> impl Iterator<Item = f64> + 'a {
        let stride = self.objectives.len();
        of.iter().copied().skip(index).step_by(stride)
    }

    pub(super) fn axis(&self, objective: usize, ticks: usize) -> Axis {
        let found = self.column(self.points, objective);
        Axis::linear(found.chain(self.column(self.true_front, objective)), ticks)
    }

    /// A figure of this size, with a line more if it will need a footnote.
    pub(super) fn blank(&self, width: f64, height: f64, most_drawn: usize) -> Figure {
        let has_footnote =
            !self.feasible || self.len() > most_drawn || self.len() == 0 || self.outliers > 0;
        Figure::new(width, height + if has_footnote { FOOTNOTE } else { 0.0 })
    }

    /// Adds the title, the legend and the footnote, between `left` and `right`.
    pub(super) fn caption(
        &self,
        figure: &mut Figure,
        (left, mut right): (f64, f64),
        [found, truth]: [Symbol; 2],
        drawn: usize,
    ) {
        let y = HEADER / 2.0 + 1.0;
        let mut entry = |text: &str, symbol, color: RGBAColor| {
            figure.text((right, y), text, SMALL, Anchor::End);
            let x = right - font::width(text, SMALL) - 13.0;
            match symbol {
                Symbol::Dot => figure.dot((x + 4.0, y - 0.5), 3.0, color),
                Symbol::Line => figure.line([(x - 8.0, y), (x + 8.0, y)], 1.6, color),
                Symbol::Band => {
                    let corners = rectangle((x - 8.0, y - 5.0), (x + 8.0, y + 4.0));
                    figure.area(corners, parallel::BAND);
                }
            }
            right = x - 20.0;
        };
        match truth {
            _ if self.true_front.is_empty() => {}
            Symbol::Band => entry("range of true front", truth, TRUTH),
            _ => entry("true front", truth, TRUTH),
        }
        match self.len() {
            0 => {}
            _ if !self.feasible => entry("least violating", found, self.color()),
            _ if self.true_front.is_empty() => {}
            _ => entry("found", found, self.color()),
        }
        let title = font::fitted(self.title, LABEL, right - left);
        figure.text((left, y), &title, LABEL, Anchor::Start);

        let mut notes = Vec::new();
        if self.len() == 0 {
            notes.push("No point was evaluated successfully.".to_owned());
        } else if !self.feasible {
            notes.push("No feasible point was found.".to_owned());
        }
        if drawn < self.len() {
            let (drawn, all) = (grouped(drawn as u64), grouped(self.len() as u64));
            notes.push(format!("Thinned to {drawn} of {all} points."));
        }
        if self.outliers > 0 {
            let outliers = counted(self.outliers, "far outlier");
            notes.push(format!("Leaves out {outliers}."));
        }
        figure.footnote(&notes.join(" "));
    }

    fn number_line(&self) -> Figure {
        let mut figure = self.blank(WIDTH, 160.0, usize::MAX);
        let room = Room {
            left: 24.0,
            top: HEADER,
            right: WIDTH - 24.0,
            bottom: 160.0 - BELOW,
        };
        let axis = self.axis(0, 7);
        room.draw_bottom_axis(&mut figure, &axis, &self.label(0));
        room.outline(&mut figure);
        let y = room.bottom - 30.0;
        if let Some(&optimum) = self.true_front.first() {
            figure.dot((room.x(&axis, optimum), y), 7.0, TRUTH);
        }
        // With one objective, the members of a front all have the same value.
        if let Some(&best) = self.points.first() {
            let x = room.x(&axis, best);
            figure.dot((x, y), 4.5, self.color());
            let x = x.clamp(room.left + 70.0, room.right - 70.0);
            figure.text((x, y - 20.0), &rounded(best, 7), LABEL, Anchor::Middle);
        }
        let sides = (room.left, room.right);
        self.caption(&mut figure, sides, [Symbol::Dot; 2], self.len());
        figure
    }

    fn scatter(&self) -> Figure {
        const HEIGHT: f64 = 430.0;
        let mut figure = self.blank(WIDTH, HEIGHT, MOST_DOTS);
        let room = Room {
            left: 0.0,
            top: HEADER,
            right: WIDTH,
            bottom: HEIGHT,
        };
        let (x, y) = (self.axis(0, 8), self.axis(1, 8));
        let axes = Axes::draw(&mut figure, room, (x, &self.label(0)), (y, &self.label(1)));
        let placed = |points: &[f64]| -> Vec<Point> {
            let rows = points.chunks_exact(2);
            rows.map(|row| axes.place(row[0], row[1])).collect()
        };
        let truth = draw_true_curve(&mut figure, placed(self.true_front));
        let points = placed(self.points);
        let drawn = thinning::one_per_cell(&points, MOST_DOTS);
        for &index in &drawn {
            figure.dot(points[index], dot_radius(drawn.len()), self.color());
        }
        let sides = (axes.inside.left, axes.inside.right);
        self.caption(&mut figure, sides, [Symbol::Dot, truth], drawn.len());
        figure
    }
}

pub(super) fn dot_radius(count: usize) -> f64 {
    match count {
        ..=10 => 4.0,
        11..=150 => 2.6,
        151..=600 => 1.9,
        _ => 1.3,
    }
}

/// Draws a line that breaks where the front does, or dots for a front of few points.
fn draw_true_curve(figure: &mut Figure, mut points: Vec<Point>) -> Symbol {
    const FEWEST_FOR_A_LINE: usize = 100;
    const LONGEST_STEP: f64 = 16.0;
    if points.len() < FEWEST_FOR_A_LINE {
        for point in points {
            figure.dot(point, 4.2, TRUTH.mix(0.7));
        }
        return Symbol::Dot;
    }
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let distance = |a: &Point, b: &Point| libm::hypot(a.0 - b.0, a.1 - b.1);
    points.dedup_by(|a, b| distance(a, b) < 1.0);
    for piece in points.chunk_by(|a, b| distance(a, b) < LONGEST_STEP) {
        match piece {
            [alone] => figure.dot(*alone, 1.6, TRUTH),
            _ => figure.line(piece, 1.6, TRUTH),
        }
    }
    Symbol::Line
}
