//! Tukey's box plots, one above the other so that long names fit.

use plotters::style::Color;

use super::axes::{BELOW, Room};
use super::axis::Scale;
use super::figure::{Anchor, COLUMN, Figure, INK, MUTED, PALETTE, SMALL, rectangle};
use super::font;
use super::front::HEADER;
use crate::statistics::quartiles;

pub(crate) struct BoxRow<'a> {
    pub(crate) name: &'a str,
    pub(crate) values: &'a [f64],
    /// The place of its curve among those of [`curves`](super::curves), whose colour it takes.
    pub(crate) curve: Option<usize>,
}

pub(crate) fn box_plot(
    title: &str,
    (label, scale): (&str, Scale),
    rows: &[BoxRow<'_>],
    footnote: &str,
) -> Figure {
    const WIDEST_BESIDE: f64 = 130.0;
    let widths = rows.iter().map(|row| font::width(row.name, SMALL));
    let widest = widths.fold(0.0, f64::max);
    let are_above = widest > WIDEST_BESIDE;
    let (left, above) = if are_above {
        (16.0, 14.0)
    } else {
        (widest + 16.0, 0.0)
    };
    let pitch = if rows.len() > 4 || are_above {
        24.0
    } else {
        36.0
    };
    let room = Room {
        left,
        top: HEADER,
        right: COLUMN - 16.0,
        bottom: HEADER + (above + pitch) * rows.len() as f64 + 12.0,
    };
    let mut figure = Figure::new(COLUMN, room.bottom + BELOW);
    let axis = scale.axis(rows.iter().flat_map(|row| row.values).copied(), 6);
    room.draw_bottom_axis(&mut figure, &axis, label);
    room.outline(&mut figure);
    for (index, row) in rows.iter().enumerate() {
        let y = room.top + 6.0 + (above + pitch) * (index as f64 + 1.0) - pitch / 2.0;
        let name = font::fitted(row.name, SMALL, COLUMN - 44.0);
        match are_above {
            true => figure.text((left + 6.0, y - 16.0), &name, SMALL, Anchor::Start),
            false => figure.text((left - 8.0, y), &name, SMALL, Anchor::End),
        }
        row.draw(&mut figure, |value| room.x(&axis, value), y, pitch * 0.3);
    }
    figure.title(title);
    figure.add_note(footnote);
    figure
}

impl BoxRow<'_> {
    fn draw(&self, figure: &mut Figure, x: impl Fn(f64) -> f64, y: f64, half: f64) {
        let Some([lower, median, upper]) = quartiles(self.values) else {
            return;
        };
        let color = self.curve.map_or(MUTED, |index| PALETTE[index].to_rgba());
        let spread = if upper > lower { upper - lower } else { 0.0 };
        let reach = 1.5 * spread;
        let (mut least, mut most) = (lower, upper);
        for &value in self.values {
            if value < lower - reach || value > upper + reach {
                figure.dot((x(value), y), 2.2, color.mix(0.8));
            } else {
                (least, most) = (least.min(value), most.max(value));
            }
        }
        for (from, to) in [(x(lower), x(least)), (x(upper), x(most))] {
            figure.line([(from, y), (to, y)], 1.0, color);
            figure.line([(to, y - half / 2.0), (to, y + half / 2.0)], 1.0, color);
        }
        let corners = rectangle((x(lower), y - half), (x(upper), y + half));
        figure.area(corners, color.mix(0.3));
        figure.line(corners, 1.0, color);
        figure.line([(x(median), y - half), (x(median), y + half)], 1.8, INK);
    }
}
