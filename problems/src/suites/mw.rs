//! The constrained problems of Ma and Wang (2019).
//!
//! The first `objectives - 1` variables place a point, and the others give `g`, which is 1 at best.
//! The constraints depend on the objectives alone, and are written as in pymoo.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, SQRT_2};

use emo::Variable;
use libm::{atan2, cos, exp, pow, sin};

use super::Row;
use crate::arithmetic::{power, share_out, square, sum, turn};
use crate::definition::{Definition, Instance, Widths};
use crate::fronts::spread::{optimal, patches, simplex, sphere, thinned};
use crate::fronts::trace::{curve, least_feasible};

#[rustfmt::skip]
pub(crate) static ROWS: &[Row] = &[
    ("mw1", "a line in six pieces", &Mw {
        point: |x, g| [x, g - 0.85 * x],
        constraints: &[|a, b| a + b - 1.0 - 0.5 * ripple(2.0, a, b, 8)],
        ..MW
    }),
    ("mw2", "a line, behind a comb of constraints", &Mw {
        g: multimodal,
        constraints: &[|a, b| a + b - 1.0 - 0.5 * ripple(3.0, a, b, 8)],
        ..MW
    }),
    ("mw3", "a line, partly pushed back by a constraint", &Mw {
        g: linked,
        constraints: &[
            |a, b| a + b - 1.05 - 0.45 * ripple(0.75, a, b, 6),
            |a, b| 0.85 - a - b + 0.3 * ripple(0.75, a, b, 2),
        ],
        ..MW
    }),
    ("mw4", "flat front, behind a comb of constraints", &Scalable {
        most: 1.0,
        g: biased,
        point: |place, g, f| share_out(g, place.iter().map(|&x| (x, 1.0 - x)), f),
        constraint: |rest, last| {
            let rest = sum(rest, |f| f);
            rest + last - 1.0 - 0.4 * power(sin(2.5 * PI * (last - rest)), 8)
        },
        front: simplex,
    }),
    ("mw5", "single points at the ends of tunnels", &Mw {
        point: |x, g| circle(1.0, x, g),
        constraints: &[
            |a, b| beyond(1.7 - 0.2 * sin(2.0 * atan2(b, a)), a, b),
            |a, b| -beyond(1.0 + 0.5 * mw5_wave(a, b), a, b),
            |a, b| -beyond(1.0 - 0.45 * mw5_wave(a, b), a, b),
        ],
        ..MW
    }),
    ("mw6", "an arc in twelve pieces", &Mw {
        most: 1.1,
        g: multimodal,
        point: |x, g| circle(1.1, x, g),
        constraints: &[|a, b| {
            let wave = power(cos(6.0 * power(atan2(b, a), 4)), 10);
            square(a / (1.0 + 0.15 * wave)) + square(b / (1.0 + 0.75 * wave)) - 1.0
        }],
        ..MW
    }),
    ("mw7", "an arc, partly pushed back by a constraint", &Mw {
        g: linked,
        point: |x, g| circle(1.0, x, g),
        constraints: &[
            |a, b| beyond(1.2 + 0.4 * power(sin(4.0 * atan2(b, a)), 16), a, b),
            |a, b| -beyond(1.15 - 0.2 * power(sin(4.0 * atan2(b, a)), 8), a, b),
        ],
        ..MW
    }),
    ("mw8", "a sphere in four bands", &Scalable {
        most: 1.0,
        g: multimodal,
        point: |place, g, f| share_out(g, place.iter().copied().map(turn), f),
        constraint: mw8_constraint,
        front: |objectives, points| {
            let all = sphere(objectives, 2 * points);
            let is_feasible = |f: &&[f64]| mw8_constraint(&f[..f.len() - 1], f[f.len() - 1]) <= 0.0;
            all.chunks(objectives).filter(is_feasible).flatten().copied().collect()
        },
    }),
    ("mw9", "front along the edges of two narrow bands", &Mw {
        point: |x, g| [g * x, g * (1.0 - pow(x, 0.6))],
        constraints: &[|a, b| {
            let under = |reach: f64, offset: f64| square(reach) - square(a + offset) - b;
            band((1.0, 0.64), (1.0, 0.36), a, b).min(under(1.35, 0.35) * under(1.15, 0.15))
        }],
        ..MW
    }),
    ("mw10", "front on two islands, unevenly reached", &Mw {
        g: multimodal,
        place: |x| pow(x[0], x.len() as f64),
        point: |x, g| [g * x, g * (1.0 - x * x)],
        constraints: &[
            |a, b| -band((2.0, 4.0), (2.0, 8.0), a, b),
            |a, b| band((2.0, 2.0), (2.0, 16.0), a, b),
            |a, b| band((1.0, 1.0), (1.2, 1.2), a, b),
        ],
        ..MW
    }),
    ("mw11", "front on two islands, and a single point", &Mw {
        most: SQRT_2,
        g: linked,
        point: |x, g| [g * x, g * (2.0 - x * x).max(0.0).sqrt()],
        constraints: &[
            |a, b| -band((3.0, 1.0), (3.0, 2.0), a, b),
            |a, b| band((3.0, 0.625), (3.0, 7.0), a, b),
            |a, b| -band((1.62, 0.18), (1.125, 0.125), a, b),
            |a, b| band((2.07, 0.23), (0.63, 0.07), a, b),
        ],
        isolated: &[1.0, 1.0],
        ..MW
    }),
    ("mw12", "front along a wavy constraint", &Mw {
        point: |x, g| [g * x, g * (0.85 - 0.8 * x - 0.08 * sin(3.2 * PI * x).abs())],
        constraints: &[
            |a, b| -wavy(1.0, 0.625, 1.6, a, b) * wavy(1.4, 0.875, 1.6, a, b),
            |a, b| wavy(1.0, 0.8, 1.5, a, b) * wavy(1.8, 1.125, 1.6, a, b),
        ],
        isolated: &[0.0, 1.0],
        ..MW
    }),
    ("mw13", "front in three pieces, partly along a constraint", &Mw {
        most: 1.5,
        g: multimodal,
        point: |x, g| [g * x, g * (5.0 - exp(x) - 0.5 * sin(3.0 * PI * x).abs())],
        constraints: &[
            |a, b| -mw13_edge(1.0 + a + 0.5 * a * a, a, b) * mw13_edge(1.0 + 0.7 * a, a, b),
            |a, b| mw13_edge(exp(a), a, b) * mw13_edge(1.0 + 0.4 * a, a, b),
        ],
        ..MW
    }),
    ("mw14", "front in disconnected patches", &Scalable {
        most: 1.5,
        g: linked,
        point: mw14_point,
        constraint: |rest, last| {
            last - sum(rest, |f| 5.1 - f - 0.5 * f * f - mw14_bump(f)) / rest.len() as f64
        },
        front: |objectives, points| {
            patches(&MW14_PIECES, objectives, points, |place, f| mw14_point(place, 1.0, f))
        },
    }),
];

const MW: Mw = Mw {
    most: 1.0,
    g: biased,
    place: |x| x[0],
    point: |x, g| [x, g - x],
    constraints: &[],
    isolated: &[],
};

/// Where each placing variable of MW14 takes the last objective lower than anywhere before.
const MW14_PIECES: [(f64, f64); 2] = [(0.0, 0.7313522974897325), (1.3296339087402258, 1.5)];

/// `g`, from all the variables and the number of objectives.
type Distance = fn(&[f64], usize) -> f64;

/// A problem with two objectives.
#[derive(Debug)]
struct Mw {
    /// The variables' upper bound.
    most: f64,
    g: Distance,
    place: fn(&[f64]) -> f64,
    /// The objectives of a place and a distance.
    point: fn(f64, f64) -> [f64; 2],
    constraints: &'static [fn(f64, f64) -> f64],
    /// Optimal points that are infeasible at any other distance nearby, which no tracing would find.
    isolated: &'static [f64],
}

impl Definition for Mw {
    fn constraints(&self) -> usize {
        self.constraints.len()
    }

    fn widths(&self, objectives: usize, _: usize) -> Widths {
        widths(objectives)
    }

    fn variable(&self, _: usize, name: String) -> Variable {
        Variable::real(name, 0.0, self.most)
    }

    fn evaluate(&self, _: &Instance, x: &[f64], results: &mut [f64]) {
        let [a, b] = (self.point)((self.place)(x), (self.g)(x, 2));
        (results[0], results[1]) = (a, b);
        (results[2..].iter_mut().zip(self.constraints)).for_each(|(it, value)| *it = value(a, b));
    }

    fn front(&self, _: &Instance, points: usize) -> Vec<f64> {
        let mut dense = curve(self.most, |place| {
            let g = least_feasible(1.0, 2.0, |g| {
                let [a, b] = (self.point)(place, g);
                (self.constraints.iter()).fold(f64::MIN, |worst, value| worst.max(value(a, b)))
            });
            Some((self.point)(place, g?))
        });
        dense.extend(self.isolated);
        thinned(&optimal(&dense, 2), 2, points)
    }
}

/// A problem with any number of objectives, whose constraint moves no part of the front.
#[derive(Debug)]
struct Scalable {
    most: f64,
    g: Distance,
    /// Writes the objectives of a place and a distance.
    point: fn(&[f64], f64, &mut [f64]),
    /// From all objectives but the last, and the last.
    constraint: fn(&[f64], f64) -> f64,
    /// From the numbers of objectives and of points.
    front: fn(usize, usize) -> Vec<f64>,
}

impl Definition for Scalable {
    fn objectives(&self) -> usize {
        3
    }

    fn takes_any_objectives(&self) -> bool {
        true
    }

    fn constraints(&self) -> usize {
        1
    }

    fn widths(&self, objectives: usize, _: usize) -> Widths {
        Widths {
            standard: objectives + 12,
            ..widths(objectives)
        }
    }

    fn variable(&self, _: usize, name: String) -> Variable {
        Variable::real(name, 0.0, self.most)
    }

    fn evaluate(&self, instance: &Instance, x: &[f64], results: &mut [f64]) {
        let last = instance.objectives - 1;
        (self.point)(&x[..last], (self.g)(x, last + 1), &mut results[..=last]);
        results[last + 1] = (self.constraint)(&results[..last], results[last]);
    }

    fn front(&self, instance: &Instance, points: usize) -> Vec<f64> {
        (self.front)(instance.objectives, points)
    }
}

/// With no more variables than objectives, `biased` could not reach 1.
fn widths(objectives: usize) -> Widths {
    Widths::from(objectives + 1, 15)
}

/// 1, plus `term` of each distance variable and of its index as a share of all the variables.
fn distance(x: &[f64], objectives: usize, term: impl Fn(f64, f64) -> f64) -> f64 {
    let terms = (objectives - 1..x.len()).map(|i| term(x[i], i as f64 / x.len() as f64));
    1.0 + terms.sum::<f64>()
}

fn well(off: f64) -> f64 {
    1.0 - exp(-10.0 * square(off))
}

fn biased(x: &[f64], objectives: usize) -> f64 {
    let exponent = (x.len() - objectives) as f64;
    distance(x, objectives, |x, at| {
        well(pow(x, exponent) - 0.5 - 0.5 * at)
    })
}

fn multimodal(x: &[f64], objectives: usize) -> f64 {
    let slope = 0.1 / x.len() as f64;
    distance(x, objectives, |x, at| {
        let z = well(x - at);
        slope * z * z + 1.5 - 1.5 * cos(2.0 * PI * z)
    })
}

fn linked(x: &[f64], objectives: usize) -> f64 {
    let term = |pair: &[f64]| 2.0 * square(pair[1] + square(pair[0] - 0.5) - 1.0);
    1.0 + x[objectives - 2..].windows(2).map(term).sum::<f64>()
}

fn circle(radius: f64, x: f64, g: f64) -> [f64; 2] {
    [g * x, g * (square(radius) - square(x)).sqrt()]
}

/// A wave along the line from (0, 1) to (1, 0).
fn ripple(frequency: f64, a: f64, b: f64, exponent: usize) -> f64 {
    power(sin(frequency * PI * SQRT_2 * (b - a)), exponent)
}

/// Positive outside this radius.
fn beyond(radius: f64, a: f64, b: f64) -> f64 {
    square(a) + square(b) - square(radius)
}

/// Negative between two parabolas, each with a height and a steepness.
fn band(first: (f64, f64), second: (f64, f64), a: f64, b: f64) -> f64 {
    (first.0 - first.1 * a * a - b) * (second.0 - second.1 * a * a - b)
}

/// Positive under a wavy line.
fn wavy(height: f64, slope: f64, period: f64, a: f64, b: f64) -> f64 {
    height - slope * a - b + 0.08 * sin(2.0 * PI * (b / height - a / period))
}

fn mw5_wave(a: f64, b: f64) -> f64 {
    sin(6.0 * power(FRAC_PI_2 - 2.0 * (atan2(b, a) - FRAC_PI_4).abs(), 3))
}

fn mw8_constraint(rest: &[f64], last: f64) -> f64 {
    let rest = sum(rest, square).sqrt();
    beyond(
        1.25 - 0.5 * square(sin(6.0 * atan2(last, rest))),
        rest,
        last,
    )
}

fn mw13_edge(drop: f64, a: f64, b: f64) -> f64 {
    5.0 - drop - 0.5 * sin(3.0 * PI * a) - b
}

fn mw14_bump(x: f64) -> f64 {
    1.5 * sin(1.1 * PI * x * x)
}

fn mw14_point(place: &[f64], g: f64, f: &mut [f64]) {
    f[..place.len()].copy_from_slice(place);
    f[place.len()] = g / place.len() as f64 * sum(place, |x| 6.0 - exp(x) - mw14_bump(x));
}
