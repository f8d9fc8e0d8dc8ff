//! The Walking Fish Group's problems (Huband, Hingston, Barone and While, 2006), for any number of
//! objectives.
//!
//! The variables are scaled to `y` from 0 to 1: `k` that give the position, and the rest the
//! distance. A problem transforms them, and reduces them to `objectives - 1` values that place a
//! point on its shape, and a last one that is added to every objective.

use std::f64::consts::{FRAC_PI_2, PI};

use emo::Variable;

use super::Row;
use crate::arithmetic::{bisect, share_out, square, sum, turn};
use crate::definition::{Definition, Instance, Widths, beyond_the_curve};
use crate::fronts::spread::{between, fractions, optimal, simplex, sphere, thinned};

#[rustfmt::skip]
pub(crate) static ROWS: &[Row] = &[
    ("wfg1", "convex front with steps, behind a strong bias", &Wfg {
        transform: |y, k| {
            each(&mut y[k..], |y| flat(shift(y)));
            each(y, |y| libm::pow(y, 0.02));
        },
        reduce: weighted_mean,
        shape: |x, h| convex(x, mixed, h),
        front: |objectives, points| convex_front(objectives, points, mixed, &[(0.0, 1.0)]),
        ..WFG4
    }),
    ("wfg2", "convex front in six pieces", &WFG2),
    ("wfg3", "a line, with a flag at its end from three objectives on", &Wfg {
        shape: linear,
        front: line_and_flag,
        is_degenerate: true,
        ..WFG2
    }),
    ("wfg4", "concave front behind many local ones", &WFG4),
    ("wfg5", "concave front; deceptive", &Wfg { transform: |y, _| each(y, deceptive), ..WFG4 }),
    ("wfg6", "concave front; variables that interact", &Wfg {
        transform: |y, k| each(&mut y[k..], shift),
        reduce: |y, _| nonseparable(y),
        ..WFG4
    }),
    ("wfg7", "concave front; the distance biases the position", &Wfg {
        transform: |y, k| {
            bias_by_later(y, k);
            each(&mut y[k..], shift);
        },
        ..WFG4
    }),
    ("wfg8", "concave front; the position biases the distance", &Wfg {
        transform: |y, k| {
            bias_by_earlier(y, k);
            each(&mut y[k..], shift);
        },
        ..WFG4
    }),
    ("wfg9", "concave front; biased, deceptive and with local fronts", &Wfg {
        transform: |y, k| {
            bias_by_later(y, y.len());
            each(&mut y[..k], deceptive);
            each(&mut y[k..], |y| multimodal(y, 95.0));
        },
        reduce: |y, _| nonseparable(y),
        ..WFG4
    }),
];

const WFG4: Wfg = Wfg {
    transform: |y, _| each(y, |y| multimodal(y, 10.0)),
    has_pairs: false,
    reduce: |y, _| sum(y, |y| y) / y.len() as f64,
    shape: concave,
    front: sphere,
    is_degenerate: false,
};

const WFG2: Wfg = Wfg {
    transform: |y, k| each(&mut y[k..], shift),
    has_pairs: true,
    shape: |x, h| convex(x, disconnected, h),
    // A third of all directions pass through a gap.
    front: |objectives, points| {
        convex_front(objectives, points * 3 / 2, disconnected, &WFG2_PIECES)
    },
    ..WFG4
};

/// Where `disconnected` is lower than anywhere before.
const WFG2_PIECES: [(f64, f64); 6] = [
    (0.0, 0.04158853544223386),
    (0.12969246722213004, 0.2095949656312109),
    (0.35493471458598086, 0.4049933325885807),
    (0.5640500911477553, 0.6033554792401994),
    (0.7690984706617883, 0.8025237409357284),
    (0.9724372738741399, 1.0),
];

/// Where the shifts have their optimum.
const OPTIMUM: f64 = 0.35;

#[derive(Debug)]
struct Wfg {
    /// Changes `y`, given `k`.
    transform: fn(&mut [f64], usize),
    /// Whether the distance variables are then reduced two by two.
    has_pairs: bool,
    /// One value for a group, given the index at which that starts.
    reduce: fn(&mut [f64], usize) -> f64,
    /// Writes the point of a place, with each objective from 0 to 1.
    shape: fn(&[f64], &mut [f64]),
    /// From the numbers of objectives and of points, on the scale of the shape.
    front: fn(usize, usize) -> Vec<f64>,
    /// Whether all of the place but its first value shrinks to 0.5 with the distance.
    is_degenerate: bool,
}

impl Definition for Wfg {
    fn objectives(&self) -> usize {
        3
    }

    fn takes_any_objectives(&self) -> bool {
        true
    }

    fn position(&self, objectives: usize) -> Option<usize> {
        Some(4.max(2 * (objectives - 1)))
    }

    fn widths(&self, _: usize, position: usize) -> Widths {
        let step = 1 + usize::from(self.has_pairs);
        Widths {
            step,
            ..Widths::from(position + step, position + 20)
        }
    }

    fn variable(&self, index: usize, name: String) -> Variable {
        Variable::real(name, 0.0, scale(index))
    }

    fn evaluate(&self, instance: &Instance, z: &[f64], f: &mut [f64]) {
        let k = instance.position;
        let mut y = Vec::from_iter(z.iter().enumerate().map(|(index, z)| z / scale(index)));
        (self.transform)(&mut y, k);
        if self.has_pairs {
            let pairs = Vec::from_iter(y[k..].chunks_mut(2).map(nonseparable));
            y.splice(k.., pairs);
        }
        let distance = (self.reduce)(&mut y[k..], k);
        let size = k / (f.len() - 1);
        let place = y[..k].chunks_mut(size).enumerate().map(|(group, y)| {
            match (self.reduce)(y, group * size) {
                value if self.is_degenerate && group > 0 => between(0.5, value, distance),
                value => value,
            }
        });
        (self.shape)(&Vec::from_iter(place), f);
        (f.iter_mut().enumerate()).for_each(|(index, f)| *f = distance + scale(index) * *f);
    }

    fn front(&self, instance: &Instance, points: usize) -> Vec<f64> {
        let front = (self.front)(instance.objectives, points);
        let scales = (0..instance.objectives).map(scale).cycle();
        Vec::from_iter(front.iter().zip(scales).map(|(h, scale)| scale * h))
    }

    fn caveat(&self, objectives: usize) -> Option<&'static str> {
        beyond_the_curve(objectives).filter(|_| self.is_degenerate)
    }
}

/// The range of a variable or of an objective, and a variable's weight in WFG1.
fn scale(index: usize) -> f64 {
    2.0 * (index + 1) as f64
}

/// Rounding may leave a value just outside its range, where a power of it would be undefined.
fn each(y: &mut [f64], transformation: impl Fn(f64) -> f64) {
    (y.iter_mut()).for_each(|y| *y = transformation(*y).clamp(0.0, 1.0));
}

/// The paper's `s_linear`: 0 at the optimum, and 1 at either bound.
fn shift(y: f64) -> f64 {
    match y > OPTIMUM {
        true => (y - OPTIMUM) / (1.0 - OPTIMUM),
        false => (OPTIMUM - y) / OPTIMUM,
    }
}

/// `b_flat`: 0.8 from 0.75 to 0.85.
fn flat(y: f64) -> f64 {
    0.8 * (y / 0.75).min(1.0) + 0.2 * ((y - 0.85) / 0.15).max(0.0)
}

/// `s_decept`: a narrow well at the optimum, from whose rim it falls to 0.05 at either bound.
fn deceptive(y: f64) -> f64 {
    const WELL: f64 = 0.001;
    let side = if y > OPTIMUM { 1.0 - OPTIMUM } else { OPTIMUM };
    match (y - OPTIMUM).abs() {
        off if off < WELL => off / WELL,
        off => between(1.0, 0.05, (off - WELL) / (side - WELL)),
    }
}

/// `s_multi`: 30 local minima on each side of a bowl that is this steep.
fn multimodal(y: f64, steepness: f64) -> f64 {
    let off = shift(y);
    (1.0 - libm::cos(61.0 * PI * off) + steepness * square(off)) / (steepness + 2.0)
}

/// `b_param`: a power of `y`, from 0.02 through 1 to 50 as `by` goes from 0 through 0.5 to 1.
fn bias(y: f64, by: f64) -> f64 {
    match by > 0.5 {
        true => libm::pow(y, between(1.0, 50.0, 2.0 * by - 1.0)),
        false => libm::pow(y, between(0.02, 1.0, 2.0 * by)),
    }
}

/// Biases each of the first `count` by the mean of those after it, as they were.
fn bias_by_later(y: &mut [f64], count: usize) {
    let spared = y.len().saturating_sub(count).max(1);
    bias_by_those_passed(y.iter_mut().rev(), spared);
}

/// Biases all but the first `k` by the mean of those before it, as they were.
fn bias_by_earlier(y: &mut [f64], k: usize) {
    bias_by_those_passed(y.iter_mut(), k);
}

fn bias_by_those_passed<'a>(y: impl Iterator<Item = &'a mut f64>, spared: usize) {
    let mut total = 0.0;
    for (passed, y) in y.enumerate() {
        let original = *y;
        if passed >= spared {
            *y = bias(original, total / passed as f64);
        }
        total += original;
    }
}

/// `r_sum`, with WFG1's weights.
fn weighted_mean(y: &mut [f64], start: usize) -> f64 {
    let weights = (start..start + y.len()).map(scale);
    let total: f64 = weights.clone().zip(y).map(|(weight, y)| weight * *y).sum();
    total / weights.sum::<f64>()
}

/// `r_nonsep` of full degree: the values and all their differences. Sorting gives the sum of those
/// without a loop over the pairs.
fn nonseparable(y: &mut [f64]) -> f64 {
    y.sort_by(f64::total_cmp);
    let (count, half) = (y.len() as f64, y.len().div_ceil(2) as f64);
    let term = |(below, y): (usize, &f64)| y * (1.0 + 2.0 * (2.0 * below as f64 + 1.0 - count));
    y.iter().enumerate().map(term).sum::<f64>() / (half * (1.0 + 2.0 * (count - half)))
}

fn linear(place: &[f64], h: &mut [f64]) {
    share_out(1.0, place.iter().map(|&x| (1.0 - x, x)), h);
}

fn concave(place: &[f64], h: &mut [f64]) {
    share_out(1.0, place.iter().map(|&x| turn(1.0 - x)), h);
}

/// What an objective takes, and what it leaves, on a convex shape.
fn hollow(x: f64) -> (f64, f64) {
    let (sine, cosine) = turn(x);
    (1.0 - sine, 1.0 - cosine)
}

fn convex(place: &[f64], last: fn(f64) -> f64, h: &mut [f64]) {
    share_out(1.0, place.iter().copied().map(hollow), h);
    h[place.len()] = last(place[0]);
}

fn mixed(x: f64) -> f64 {
    1.0 - x - libm::cos(10.0 * PI * x + FRAC_PI_2) / (10.0 * PI)
}

fn disconnected(x: f64) -> f64 {
    1.0 - x * square(libm::cos(5.0 * PI * x))
}

/// Where evenly spread directions meet a convex shape, if the first value of the place is then in
/// one of the `pieces`. Even places would crowd along the shape's edges.
fn convex_front(
    objectives: usize,
    points: usize,
    last: fn(f64) -> f64,
    pieces: &[(f64, f64)],
) -> Vec<f64> {
    let mut front = Vec::new();
    for direction in simplex(objectives, points).chunks(objectives) {
        // The point is a multiple of the direction. `size` is what its first objectives share.
        let (mut size, (&wanted, rest)) = (0.0, direction.split_last().expect("two or more"));
        for taken in rest {
            // They lie on a circle that touches both axes, whose radius this is.
            size += taken + (2.0 * size * taken).sqrt();
        }
        let is_past = |x: f64| hollow(x).1 * wanted >= last(x) * size;
        let meets = |&(start, end): &(f64, f64)| match () {
            _ if size == 0.0 => Some(0.0),
            _ if wanted == 0.0 => Some(1.0),
            _ => (!is_past(start) && is_past(end)).then(|| bisect(start, end, is_past)),
        };
        if let Some(x) = pieces.iter().find_map(meets) {
            let multiple = if size > 0.0 { hollow(x).1 / size } else { 0.0 };
            front.extend(rest.iter().map(|share| multiple * share));
            front.push(last(x).max(0.0));
        }
    }
    front
}

/// WFG3 was meant to have a line for its front. But a distance frees the rest of the place, and with
/// three objectives that gains more than it costs once the first value is past 2/3 (Ishibuchi,
/// Masuda and Nojima, 2016).
fn line_and_flag(objectives: usize, points: usize) -> Vec<f64> {
    let point = |x: f64, distance: f64| {
        let mut place = vec![between(0.5, 1.0, distance); objectives - 1];
        let mut h = vec![0.0; objectives];
        place[0] = x;
        linear(&place, &mut h);
        (h.into_iter().enumerate()).map(move |(index, h)| h + distance / scale(index))
    };
    let line = |points| fractions(points).flat_map(|x| point(x, 0.0));
    if objectives != 3 {
        return line(points).collect();
    }
    let across = |x| fractions(200).skip(1).flat_map(move |it| point(x, it));
    let flag = (fractions(150).skip(1)).flat_map(|at| across(between(2.0 / 3.0, 1.0, at)));
    let dense = Vec::from_iter(line(2000).chain(flag));
    thinned(&optimal(&dense, 3), 3, points)
}
