//! Four or more objectives, as parallel coordinates with a scale for each.

use plotters::style::{Color, RGBAColor};

use super::axes::Room;
use super::axis::{Axis, extent};
use super::figure::{Anchor, Figure, INK, LABEL, Point, SMALL};
use super::front::{HEADER, Shown, Symbol};
use super::series::Style;
use super::{font, thinning};
use crate::numbers::rounded;

pub(super) const BAND: RGBAColor = RGBAColor(0xe8, 0xe8, 0xe8, 1.0);
const HEIGHT: f64 = 400.0;
const MOST_LINES: usize = 300;
const MOST_SEGMENTS: usize = 3000;

pub(super) fn figure(plot: &Shown<'_>) -> Figure {
    let count = plot.objectives.len();
    let width = (count as f64 * 80.0).clamp(640.0, 960.0);
    let most_lines = (MOST_SEGMENTS / count).clamp(20, MOST_LINES);
    let mut figure = plot.blank(width, HEIGHT, most_lines);
    let ends: Vec<_> = (0..count).map(|it| labelled_ends(plot, it)).collect();
    let logs = (0..count).filter(|&it| plot.is_log(it));
    let labels = ends.iter().flatten().map(|end| end.1.clone());
    let labels = labels.chain(logs.map(|it| plot.remarks(it)));
    let widest = labels.fold(30.0, |widest, text| font::width(&text, SMALL).max(widest));
    let side = (width / count as f64).max(widest + 24.0) / 2.0;
    let has_remarks = (0..count).any(|it| !plot.remarks(it).is_empty());
    let room = Room {
        left: side,
        top: HEADER + 22.0,
        right: width - side,
        bottom: HEIGHT - if has_remarks { 64.0 } else { 48.0 },
    };
    let gap = (room.right - room.left) / (count - 1) as f64;
    let x = |objective: usize| room.left + objective as f64 * gap;
    let axes: Vec<Axis> = (0..count).map(|it| plot.axis(it, 6)).collect();
    let place = |(objective, value): (usize, f64)| (x(objective), room.y(&axes[objective], value));

    let rows = draw_lines(
        &mut figure,
        plot,
        (plot.points, most_lines),
        plot.color(),
        place,
    );

    let stride = ((widest + 6.0) / gap).ceil() as usize;
    for (objective, ends) in ends.iter().enumerate().step_by(stride) {
        let x = x(objective);
        figure.line([(x, room.top), (x, room.bottom)], 0.9, INK);
        for ((value, text), y) in ends.iter().zip([room.bottom + 11.0, room.top - 9.0]) {
            let level = room.y(&axes[objective], *value);
            figure.line([(x - 4.0, level), (x + 4.0, level)], 0.9, INK);
            figure.text((x, y), text, SMALL, Anchor::Middle);
        }
        if let Some(ends) = typical_bar(plot, objective) {
            let [low, high] = ends.map(|it| (x, room.y(&axes[objective], it)));
            figure.line([low, high], 4.0, INK);
        }
        let breadth = (gap * stride as f64).min(2.0 * side) - 4.0;
        let name = font::fitted(&plot.name(objective), LABEL, breadth);
        figure.text((x, room.bottom + 33.0), &name, LABEL, Anchor::Middle);
        let remarks = plot.remarks(objective);
        figure.text((x, room.bottom + 50.0), &remarks, SMALL, Anchor::Middle);
    }
    let symbols = [Symbol::Line, Symbol::Band];
    plot.caption(&mut figure, (16.0, width - 16.0), symbols, rows);
    figure
}

/// `points` in a low frame that has the axes of `plot`.
pub(super) fn panel(
    figure: &mut Figure,
    room: Room,
    plot: &Shown<'_>,
    points: &[f64],
    style: Style,
) {
    const SIDE: f64 = 36.0;
    let count = plot.objectives.len();
    let room = Room {
        left: room.left + SIDE,
        top: room.top + 14.0,
        right: room.right - SIDE,
        bottom: room.bottom - 38.0,
    };
    let gap = (room.right - room.left) / (count - 1).max(1) as f64;
    let x = |objective: usize| room.left + objective as f64 * gap;
    let axes: Vec<Axis> = (0..count).map(|it| plot.axis(it, 6)).collect();
    let place = |(objective, value): (usize, f64)| (x(objective), room.y(&axes[objective], value));
    draw_lines(figure, plot, (points, 100), style.dark_color(), place);
    let stride = (SIDE / gap).ceil() as usize;
    for objective in (0..count).step_by(stride) {
        let x = x(objective);
        figure.line([(x, room.top), (x, room.bottom)], 0.9, INK);
        let [least, most] = labelled_ends(plot, objective).map(|it| it.1);
        let texts = [most, least, plot.label(objective)];
        let breadth = (gap * stride as f64).min(2.0 * SIDE) - 2.0;
        for (text, y) in texts
            .iter()
            .zip([room.top - 7.0, room.bottom + 9.0, room.bottom + 23.0])
        {
            let text = font::fitted(text, SMALL - 1.0, breadth);
            figure.text((x, y), &text, SMALL - 1.0, Anchor::Middle);
        }
    }
}

/// Draws at most `most` of `points` over the range of the true front, and says how many.
fn draw_lines(
    figure: &mut Figure,
    plot: &Shown<'_>,
    (points, most): (&[f64], usize),
    color: RGBAColor,
    place: impl Fn((usize, f64)) -> Point + Copy,
) -> usize {
    let count = plot.objectives.len();
    if !plot.true_front.is_empty() {
        let ranges = (0..count).map(|it| extent(plot.column(plot.true_front, it)));
        let (least, most): (Vec<f64>, Vec<f64>) = ranges.unzip();
        let back = most.into_iter().enumerate().rev();
        let outline = least.into_iter().enumerate().chain(back);
        figure.area(outline.map(place).collect::<Vec<Point>>(), BAND);
    }
    let rows = thinning::spread_rows(points, count, most);
    let opacity = (4.0 / (rows.len() as f64).sqrt()).min(1.0);
    let color = color.mix((opacity * 100.0).round() / 100.0);
    for &row in &rows {
        let values = points[row * count..][..count].iter().copied();
        let line: Vec<Point> = values.enumerate().map(place).collect();
        figure.line(line, if rows.len() > 10 { 1.0 } else { 1.8 }, color);
    }
    rows.len()
}

/// The median standard error, each way from the median value; `None` for an exact objective.
fn typical_bar(plot: &Shown<'_>, objective: usize) -> Option<[f64; 2]> {
    let median = |of: &[f64]| {
        let mut values = Vec::from_iter(plot.column(of, objective));
        values.sort_by(f64::total_cmp);
        values.get(values.len() / 2).copied()
    };
    let (value, error) = (median(plot.points)?, median(plot.errors)?);
    (error > 0.0).then_some([value - error, value + error])
}

/// An objective's least and greatest value, with the digits that tell them apart.
fn labelled_ends(plot: &Shown<'_>, objective: usize) -> [(f64, String); 2] {
    let found = plot.column(plot.points, objective);
    let values = found.chain(plot.column(plot.true_front, objective));
    let is_log = plot.is_log(objective);
    let (least, most) = extent(values.filter(|&it| !is_log || it > 0.0));
    let differ = |&digits: &usize| rounded(least, digits) != rounded(most, digits);
    let digits = (2..15).find(differ).unwrap_or(2) + 1;
    // At the precision of the other end, a value this small is 0.
    let noise = least.abs().max(most.abs()) * 5e-4;
    let shown = |value: f64| {
        if value.abs() < noise && !is_log {
            0.0
        } else {
            value
        }
    };
    [least, most].map(|value| (value, rounded(shown(value), digits)))
}
