//! Finds the outliers among one objective's values.
//!
//! Values are outliers if an empty stretch parts them from the rest, the *bulk*, and they lie many
//! widths of the bulk away. Each distinct value counts once, however many rows share it. Two things
//! raise the bar, because they are signs of a sound front: a bulk that itself spans decades, and far
//! rows that make up for their distance in another objective.

/// How many widths of the bulk away the farthest of a few outliers lies, at least.
const FEW_BEYOND: f64 = 50.0;
/// Outliers are few if they are at most one value in this many.
const FEW_IN: usize = 10;
/// How many widths of the bulk away the nearest of many outliers lies, at least.
const MANY_BEYOND: f64 = 1000.0;
/// Far values are one penalty, with something small added, if they differ by less than this share
/// of their distance.
const ONE_PENALTY: f64 = 1e-3;
/// A share of a value that may be nothing but its rounding error.
const ROUNDING: f64 = 1e-14;
/// Values spread over decades if their first decile lies less than this share of the way to the last.
const VANISHING: f64 = 1e-3;
/// A bulk of this many values is no chance clump, so no gain excuses a row at any distance.
const FIRM_BULK: usize = 8;
/// The most by which gains in other objectives raise the bar for a firm bulk.
const LARGEST_EXCUSE: f64 = 1e4;
/// The bulk counts as at most this many times as wide as it is without its lowest tenth, so that
/// outliers at one end do not hide those at the other.
const WIDEST_BULK: f64 = 20.0;
/// Cutting off a penalty can bring a nearer outlier to light.
const ROUNDS: usize = 3;

pub(super) struct Column<'a> {
    points: &'a [f64],
    objectives: usize,
    objective: usize,
    /// The distinct values, rising. There is at least one.
    values: Vec<f64>,
    /// Whether the rows may be a front, whose values can span decades with no penalty among them.
    pub(super) may_be_front: bool,
}

/// The end of a column at which outliers are sought.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Low,
    High,
}

impl End {
    /// Turns a value so that this end is the upper one, and halves it so that no difference
    /// overflows.
    fn turned(self, value: f64) -> f64 {
        match self {
            Self::Low => value / -2.0,
            Self::High => value / 2.0,
        }
    }
}

impl<'a> Column<'a> {
    pub(super) fn new(points: &'a [f64], objectives: usize, objective: usize) -> Self {
        let column = points.iter().skip(objective).step_by(objectives);
        // Adding zero makes -0 and 0 one value.
        let mut values: Vec<f64> = column.map(|value| value + 0.0).collect();
        values.sort_unstable_by(f64::total_cmp);
        values.dedup();
        Self {
            points,
            objectives,
            objective,
            values,
            may_be_front: true,
        }
    }

    pub(super) fn whole(&self) -> (f64, f64) {
        ends(&self.values)
    }

    pub(super) fn without_outliers(&self) -> (f64, f64) {
        let mut bulk = &self.values[..];
        for _ in 0..ROUNDS {
            let before = bulk.len();
            bulk = &bulk[..self.bulk_size(bulk, End::High, false)];
            bulk = &bulk[bulk.len() - self.bulk_size(bulk, End::Low, false)..];
            if bulk.len() == before {
                break;
            }
        }
        ends(bulk)
    }

    /// Leaves out nothing but a single far value at the top.
    pub(super) fn without_penalty(&self) -> (f64, f64) {
        ends(&self.values[..self.bulk_size(&self.values, End::High, true)])
    }

    /// How many of `values` are no outliers at `end`.
    fn bulk_size(&self, values: &[f64], end: End, penalty_only: bool) -> usize {
        let count = values.len();
        let at = |place: usize| match end {
            End::Low => end.turned(values[count - 1 - place]),
            End::High => end.turned(values[place]),
        };
        let outliers_start_at = |size: usize| {
            let (top, trimmed) = (at(size - 1), if size < 5 { 0 } else { size.div_ceil(10) });
            let width = (top - at(0)).min(WIDEST_BULK * (top - at(trimmed)));
            let (nearest, farthest) = (at(size) - top, at(count - 1) - top);
            if nearest <= width {
                return false;
            }
            // Two groups look alike from either side. The one farther from zero is the odd one.
            let is_odd = at(size).abs() > top.abs() || end == End::High && size + 1 == count;
            let is_penalty = is_odd && farthest - nearest <= ONE_PENALTY * nearest;
            let far = if is_penalty { 1 } else { count - size };
            // Not so if the bulk is a rounded zero, or the far values span decades themselves.
            let is_wall = is_odd
                && end == End::High
                && width > ROUNDING * farthest
                && (farthest / MANY_BEYOND < nearest || !self.may_be_front);
            // Such a bulk is noise around zero, as a high power gives, and the far values are the range.
            let is_vanishing = width < ROUNDING * farthest
                && at(size / 10) - at(0) < VANISHING * (at(size * 9 / 10) - at(0));
            let distance = if (penalty_only || is_vanishing) && !is_penalty {
                0.0
            } else if size >= 3 && far <= ((size + far) / FEW_IN).max(1) {
                farthest / FEW_BEYOND
            } else if far <= 2 * size - 3 && (is_penalty || is_wall) {
                nearest / MANY_BEYOND
            } else {
                0.0
            };
            let most = (trimmed + (size - 1 - trimmed) * 3 / 4).max(1);
            let steepness = (0.75 * (top - at(trimmed)) / (at(most) - at(trimmed))).max(1.0);
            let times_the_bar = distance / width / steepness;
            times_the_bar > 1.0
                && (size >= FIRM_BULK && times_the_bar > LARGEST_EXCUSE
                    || times_the_bar > self.excuse(top, end))
        };
        (2..count)
            .find(|&size| outliers_start_at(size))
            .unwrap_or(count)
    }

    /// The factor by which the bar rises for what the rows past `top` gain in another objective,
    /// in widths of the other rows. It is a square because a smooth front is a parabola at its end.
    fn excuse(&self, top: f64, end: End) -> f64 {
        // For each objective, the other rows' least and greatest value, and the far rows' least.
        let mut extents = vec![(f64::MAX, f64::MIN, f64::MAX); self.objectives];
        for vector in self.points.chunks_exact(self.objectives) {
            let is_far = end.turned(vector[self.objective]) > top;
            for ((low, high, far_low), &value) in extents.iter_mut().zip(vector) {
                let value = end.turned(value);
                match is_far {
                    true => *far_low = far_low.min(value),
                    false => (*low, *high) = (low.min(value), high.max(value)),
                }
            }
        }
        let gains = extents.iter().filter(|(low, _, far_low)| far_low < low);
        let gain = gains.fold(0.0, |most: f64, (low, high, far_low)| {
            most.max((low - far_low) / (high - low))
        });
        (1.0 + gain) * (1.0 + gain)
    }
}

fn ends(values: &[f64]) -> (f64, f64) {
    (values[0], values[values.len() - 1])
}
