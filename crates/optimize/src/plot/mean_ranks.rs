//! Demšar's critical-difference diagram: mean ranks on a line, and bars that join those which are
//! too close to tell apart.

use std::ops::Range;

use super::figure::{Anchor, COLUMN, Figure, INK, LINE_HEIGHT, SMALL};
use super::font;

const AXIS: f64 = 78.0;
const NAME_LINE: f64 = 14.0;
const BAR_PITCH: f64 = 7.0;

/// `ranks` has two or more names, each with a mean rank from 1 to their number.
pub(crate) fn critical_difference(title: &str, ranks: &[(&str, f64)], difference: f64) -> Figure {
    let mut ranks = ranks.to_vec();
    ranks.sort_by(|a, b| a.1.total_cmp(&b.1));
    let count = ranks.len();
    let widest = (ranks.iter()).fold(0.0, |most, it| font::width(it.0, SMALL).max(most));
    // Long names all go to the left, since on both sides they would leave no room for the line.
    let (on_left, side) = match widest <= 90.0 {
        true => (count.div_ceil(2), widest),
        false => (count, widest.min(180.0)),
    };
    let left = side + 44.0;
    let right = COLUMN - if on_left < count { left } else { 14.0 };
    let x = |rank: f64| left + (right - left) * (rank - 1.0) / (count - 1) as f64;
    let groups = groups(&Vec::from_iter(ranks.iter().map(|it| it.1)), difference);
    let first_name = AXIS + 20.0 + BAR_PITCH * groups.len() as f64;
    let names = Vec::from_iter(
        ranks
            .iter()
            .map(|it| font::wrapped(it.0, SMALL, side + 0.5)),
    );
    let lines = names.iter().map(Vec::len).max().unwrap_or(1).clamp(1, 4);
    let pitch = LINE_HEIGHT + NAME_LINE * (lines - 1) as f64;
    let mut figure = Figure::new(COLUMN, first_name + pitch * on_left as f64);
    figure.title(title);

    // A difference that is longer than the line would run off the page.
    let end = x((1.0 + difference).min(count as f64));
    let text = format!("CD = {difference:.2}");
    if difference <= (count - 1) as f64 {
        figure.line([(left, 46.0), (end, 46.0)], 1.2, INK);
        for x in [left, end] {
            figure.line([(x, 42.0), (x, 50.0)], 1.2, INK);
        }
        figure.text((left, 34.0), &text, SMALL, Anchor::Start);
    } else {
        let text = format!("{text}, more than the ranks can differ");
        figure.text((COLUMN / 2.0, 40.0), &text, SMALL, Anchor::Middle);
    }
    figure.line([(left, AXIS), (right, AXIS)], 1.0, INK);
    let stride = (20.0 / (x(2.0) - left)).ceil() as usize;
    for rank in 1..=count {
        let x = x(rank as f64);
        figure.line([(x, AXIS - 5.0), (x, AXIS)], 1.0, INK);
        if (rank - 1) % stride == 0 {
            figure.text((x, AXIS - 14.0), &rank.to_string(), SMALL, Anchor::Middle);
        }
    }
    for (place, &(_, rank)) in ranks.iter().enumerate() {
        let (line, edge, outward, anchor) = match place < on_left {
            true => (place, left, -1.0, Anchor::End),
            false => (count - 1 - place, right, 1.0, Anchor::Start),
        };
        let y = first_name + pitch * line as f64;
        let end = edge + 34.0 * outward;
        figure.line([(x(rank), AXIS), (x(rank), y), (end, y)], 0.9, INK);
        let at = (edge + 17.0 * outward, y - 7.0);
        figure.text(at, &format!("{rank:.2}"), SMALL - 1.0, Anchor::Middle);
        for (line, text) in names[place].iter().take(lines).enumerate() {
            let at = (end + 4.0 * outward, y + NAME_LINE * line as f64);
            figure.text(at, text, SMALL, anchor);
        }
    }
    for (line, group) in groups.into_iter().enumerate() {
        let y = AXIS + 10.0 + BAR_PITCH * line as f64;
        let (from, to) = (x(ranks[group.start].1), x(ranks[group.end - 1].1));
        figure.line([(from - 3.0, y), (to + 3.0, y)], 3.2, INK);
    }
    figure
}

/// The longest runs of two or more of the rising `ranks` that span less than `difference`.
fn groups(ranks: &[f64], difference: f64) -> Vec<Range<usize>> {
    let end = |first: usize| ranks.partition_point(|it| it - ranks[first] < difference);
    let mut groups = Vec::from_iter((0..ranks.len()).map(|first| first..end(first)));
    groups.dedup_by_key(|group| group.end);
    groups.retain(|group| group.len() > 1);
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bar_joins_the_ranks_that_are_closer_than_the_difference() {
        let ranks = [1.929, 2.0, 2.893, 3.143];
        assert_eq!(groups(&ranks, 1.12), [0..3, 2..4]);
        assert_eq!(groups(&ranks, 0.3), [0..2, 2..4]);
        assert!(groups(&ranks, 0.05).is_empty());
    }
}
