//! A range of values with round ticks, for any finite numbers.

use super::figure::SMALL;
use super::font;
use crate::numbers::{fixed, rounded, scientific};

/// The share of the data's range that is left free at each end.
const MARGIN: f64 = 0.04;

#[derive(Clone, Copy)]
pub(crate) enum Scale {
    Linear,
    Logarithmic,
    Count,
}

impl Scale {
    pub(super) fn axis(self, values: impl Iterator<Item = f64>, ticks: usize) -> Axis {
        match self {
            Self::Linear => Axis::linear(values, ticks),
            Self::Logarithmic => Axis::logarithmic(values, ticks),
            Self::Count => Axis::counting(values.fold(0.0, f64::max), ticks),
        }
    }
}

pub(super) struct Axis {
    /// The ends, as their logarithms on a logarithmic axis.
    low: f64,
    high: f64,
    logarithmic: bool,
    pub(super) ticks: Vec<(f64, String)>,
}

impl Axis {
    /// An axis around the finite ones of `values`, with at most about `ticks` ticks.
    pub(super) fn linear(values: impl IntoIterator<Item = f64>, ticks: usize) -> Self {
        let (least, most) = widened(extent(values));
        let margin = (most / 2.0 - least / 2.0) * (2.0 * MARGIN);
        let low = (least - margin).max(f64::MIN);
        let high = (most + margin).min(f64::MAX);
        Self {
            low,
            high,
            logarithmic: false,
            ticks: round_ticks(low, high, ticks, false),
        }
    }

    /// An axis for counts, from 0.
    pub(super) fn counting(most: f64, ticks: usize) -> Self {
        let high = most.max(1.0) * (1.0 + MARGIN);
        Self {
            low: 0.0,
            high,
            logarithmic: false,
            ticks: round_ticks(0.0, high, ticks, true),
        }
    }

    /// A logarithmic axis if `values` are positive and span more than a decade, else a linear one.
    fn logarithmic(values: impl IntoIterator<Item = f64>, ticks: usize) -> Self {
        let (least, most) = extent(values);
        match least <= 0.0 || most < least * 30.0 {
            true => Self::linear([least, most], ticks),
            false => Self::of_ratios([least, most], ticks),
        }
    }

    /// A logarithmic axis around the positive `values`, however close they are. Others lie on its
    /// low end.
    pub(super) fn of_ratios(values: impl IntoIterator<Item = f64>, ticks: usize) -> Self {
        let (least, most) = extent(values.into_iter().filter(|&it| it > 0.0));
        // No eye could tell this from a linear axis, and logarithms would lose the digits that differ.
        if most <= least * 1.01 {
            return Self::linear([least, most], ticks);
        }
        let (least, most) = (libm::log10(least), libm::log10(most));
        let margin = (most - least) * MARGIN;
        let (low, high) = (least - margin, most + margin);
        let ticks = match high - low < 1.0 {
            true => round_ticks(
                libm::exp10(low),
                libm::exp10(high).min(f64::MAX),
                ticks,
                false,
            ),
            false => decade_ticks(low, high, ticks),
        };
        Self {
            low,
            high,
            logarithmic: true,
            ticks,
        }
    }

    /// Where `value` lies, from 0 at the low end to 1 at the high end.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        let value = if self.logarithmic {
            libm::log10(value.max(0.0))
        } else {
            value
        };
        // Halved, so that the difference of any two finite numbers is finite.
        ((value / 2.0 - self.low / 2.0) / (self.high / 2.0 - self.low / 2.0)).clamp(0.0, 1.0)
    }

    pub(super) fn reversed(self) -> Self {
        let (low, high) = (self.high, self.low);
        Self { low, high, ..self }
    }

    pub(super) fn widest_label(&self) -> f64 {
        let widths = self.ticks.iter().map(|tick| font::width(&tick.1, SMALL));
        widths.fold(0.0, f64::max)
    }

    /// Every how many ticks a label has room, side by side along `length` pixels.
    pub(super) fn label_stride(&self, length: f64) -> usize {
        let gap =
            |pair: &[(f64, String)]| (self.fraction(pair[1].0) - self.fraction(pair[0].0)).abs();
        let gap = self.ticks.windows(2).map(gap).fold(f64::INFINITY, f64::min) * length;
        (((self.widest_label() + 8.0) / gap).ceil() as usize).max(1)
    }
}

/// The least and the greatest finite value, or 0 and 1 if there is none.
pub(super) fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let finite = values.into_iter().filter(|value| value.is_finite());
    let ends = finite.map(|value| (value, value));
    ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .unwrap_or((0.0, 1.0))
}

/// Opens up a range that is too narrow to divide.
fn widened((least, most): (f64, f64)) -> (f64, f64) {
    const SMALLEST: f64 = 1e-305;
    let size = least.abs().max(most.abs());
    if most - least > (size * 1e-13).max(SMALLEST) {
        return (least, most);
    }
    let room = if size > SMALLEST { size / 10.0 } else { 1.0 };
    ((least - room).max(f64::MIN), (most + room).min(f64::MAX))
}

/// Powers of ten between the logarithms `low` and `high`, and their triples if they are few.
fn decade_ticks(low: f64, high: f64, count: usize) -> Vec<(f64, String)> {
    let decades = low.ceil() as i32..=(high.floor() as i32).min(f64::MAX_10_EXP);
    let stride = decades.clone().count().div_ceil(count);
    let multiples: &[u8] = if high - low < 2.2 { &[1, 3] } else { &[1] };
    let mut ticks = Vec::new();
    for decade in (decades.start() - 1..=*decades.end()).filter(|it| it % stride as i32 == 0) {
        for &multiple in multiples {
            let value = f64::from(multiple) * libm::exp10(f64::from(decade));
            if (low..=high).contains(&libm::log10(value)) {
                ticks.push((value, rounded(value, 1)));
            }
        }
    }
    ticks
}

/// Multiples of 1, 2 or 5 times a power of ten, all written to the same place.
fn round_ticks(low: f64, high: f64, count: usize, whole: bool) -> Vec<(f64, String)> {
    let rough = high / count as f64 - low / count as f64;
    let rough = if whole { rough.max(1.0) } else { rough };
    let decade = libm::log10(rough).floor() as i32;
    let (multiple, place) = match rough / libm::exp10(f64::from(decade)) {
        ..=1.0 => (1, decade),
        ..=2.0 => (2, decade),
        ..=5.0 => (5, decade),
        _ => (1, decade + 1),
    };
    let step = multiple as f64 * libm::exp10(f64::from(place));
    let size = libm::log10(low.abs().max(high.abs())).floor() as i32;
    let tick = |index: i64| {
        let digits = (index * multiple) as f64;
        let value = index as f64 * step;
        let label = if (-4..6).contains(&size) {
            fixed(value, (-place).max(0) as usize)
        } else if index == 0 {
            "0".to_owned()
        } else {
            let decimals = (size - place).max(0) as usize;
            let mantissa = digits * libm::exp10(f64::from(place - size));
            scientific(&format!("{mantissa:.decimals$}"), size)
        };
        (value, label)
    };
    let indices = (low / step).ceil() as i64..=(high / step).floor() as i64;
    indices.map(tick).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis) -> String {
        let labels: Vec<_> = axis.ticks.into_iter().map(|tick| tick.1).collect();
        labels.join(" ")
    }

    #[test]
    fn ticks_are_round_and_written_alike() {
        let linear = |least, most| labels(Axis::linear([least, most], 7));
        assert_eq!(linear(0.0, 1.0), "0.0 0.2 0.4 0.6 0.8 1.0");
        assert_eq!(linear(-25.0, 20.0), "−20 −10 0 10 20");
        assert_eq!(linear(0.0, 1.6e9), "0 0.5×10⁹ 1.0×10⁹ 1.5×10⁹");
        assert_eq!(linear(0.0, 0.0), "−1.0 −0.5 0.0 0.5 1.0");
        assert_eq!(labels(Axis::counting(2.0, 7)), "0 1 2");
        assert_eq!(labels(Axis::logarithmic([0.003, 2.0], 7)), "0.01 0.1 1");
        assert_eq!(labels(Axis::of_ratios([0.0, 2.0, 8.0], 7)), "2 3 4 5 6 7 8");
    }

    #[test]
    fn any_finite_range_has_a_few_distinct_ticks_in_order() {
        let sizes = [0.0, 5e-324, 1e-300, 1e-7, 1.0, 1.0 + 1e-12, 3e15, f64::MAX];
        let sizes = [&sizes[..], &[1.1, 8.0, 9.0, 1e308]].concat();
        let values = || sizes.clone().into_iter().flat_map(|size| [size, -size]);
        for ends in values().flat_map(|a| values().map(move |b| [a, b])) {
            let positive = ends.iter().any(|&end| end > 0.0);
            let axes = [Axis::linear(ends, 7), Axis::logarithmic(ends, 7)].into_iter();
            for axis in axes.chain(positive.then(|| Axis::of_ratios(ends, 7))) {
                assert!((2..=9).contains(&axis.ticks.len()), "{ends:?}");
                assert!(ends.iter().all(|&end| axis.fraction(end).is_finite()));
                for pair in axis.ticks.windows(2) {
                    assert!(axis.fraction(pair[0].0) < axis.fraction(pair[1].0));
                    assert_ne!(pair[0].1, pair[1].1, "{ends:?}");
                }
            }
        }
    }
}
