//! The problems of Fan and others (2020), whose constraints have an adjustable difficulty (η, ζ, γ).
//!
//! The first `objectives - 1` variables place a point, and the others give `g`, which is added to
//! every objective. η cuts the places into stripes, ζ keeps `g` within a band, and γ puts obstacles
//! among the objectives. The constraints come in that order, and are written as in pymoo.

use std::f64::consts::PI;

use libm::{cos, sin};

use super::Row;
use crate::arithmetic::{square, sum, turn};
use crate::definition::{Definition, Instance, Widths};
use crate::fronts::spread::{between, fractions, optimal, thinned};
use crate::fronts::trace::{curve, least_feasible};

#[rustfmt::skip]
pub(crate) static ROWS: &[Row] = &[
    ("dascmop1", "concave front; linked variables", &DasCmop { shape: concave, ..LINKED }),
    ("dascmop2", "convex front; linked variables", &DasCmop { shape: convex, ..LINKED }),
    ("dascmop3", "front in pieces; linked variables", &DasCmop { shape: wavy, ..LINKED }),
    ("dascmop4", "concave front behind many local ones", &DasCmop { shape: concave, ..MULTIMODAL }),
    ("dascmop5", "convex front behind many local ones", &DasCmop { shape: convex, ..MULTIMODAL }),
    ("dascmop6", "front in pieces behind many local ones", &DasCmop { shape: wavy, ..MULTIMODAL }),
    ("dascmop7", "flat front behind many local ones", &DasCmop {
        shape: |x| [x[0] * x[1], x[1] * (1.0 - x[0]), 1.0 - x[1]],
        ..SPHERE
    }),
    ("dascmop8", "spherical front behind many local ones", &SPHERE),
    ("dascmop9", "spherical front; linked variables", &DasCmop {
        g: |place, rest| {
            let angle = 0.25 * PI * (place[0] + place[1]) / (rest.len() + 2) as f64;
            (3..).zip(rest).map(|(number, x)| square(x - cos(f64::from(number) * angle))).sum()
        },
        ..SPHERE
    }),
];

const LINKED: DasCmop<2> = DasCmop {
    difficulty: [0.0, 0.5, 0.5],
    g: |place, rest| {
        let best = turn(place[0]).0;
        sum(rest, |x| square(x - best))
    },
    ..MULTIMODAL
};

#[rustfmt::skip]
const MULTIMODAL: DasCmop<2> = DasCmop {
    difficulty: [0.5; 3],
    g: rastrigin,
    shape: concave,
    centres: &[
        [0.0, 1.5], [1.0, 0.5], [0.0, 2.5], [1.0, 1.5], [2.0, 0.5],
        [0.0, 3.5], [1.0, 2.5], [2.0, 1.5], [3.0, 0.5],
    ],
    // An ellipse that lies across the diagonal.
    obstacle: |[a, b], gamma| 0.5 * gamma - square(a + b) / 0.6 - square(b - a) / 2.4,
};

/// 1/√3.
const MIDDLE: f64 = 0.5773502691896258;

#[rustfmt::skip]
const SPHERE: DasCmop<3> = DasCmop {
    difficulty: [0.5; 3],
    g: rastrigin,
    shape: |x| {
        let [(up, out), (left, right)] = [turn(x[0]), turn(x[1])];
        [out * right, out * left, up]
    },
    centres: &[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [MIDDLE; 3]],
    obstacle: |off, gamma| square(0.5 * gamma) - sum(&off, square),
};

/// How far `g` may be from 0.5 where ζ = 1 leaves it no band.
const SLACK: f64 = 1e-4;
/// No obstacle hides the front further than this.
const DEEPEST: f64 = 2.0;

#[derive(Debug)]
struct DasCmop<const M: usize> {
    /// The standard one, as in the paper's plots of the fronts.
    difficulty: [f64; 3],
    /// From the placing variables and the others.
    g: fn(&[f64], &[f64]) -> f64,
    shape: fn(&[f64]) -> [f64; M],
    centres: &'static [[f64; M]],
    /// Positive inside an obstacle, from the offset to its centre and γ.
    obstacle: fn([f64; M], f64) -> f64,
}

impl<const M: usize> DasCmop<M> {
    fn obstacles(&self, f: [f64; M], gamma: f64) -> impl Iterator<Item = f64> {
        let off = move |centre: &[f64; M]| std::array::from_fn(|i| f[i] - centre[i]);
        (self.centres.iter()).map(move |centre| (self.obstacle)(off(centre), gamma))
    }

    /// The point of a place that is nearest to the shape, within the band and in no obstacle.
    fn best(&self, place: &[f64], [_, zeta, gamma]: [f64; 3]) -> Option<[f64; M]> {
        let shape = (self.shape)(place);
        let point = |g: f64| shape.map(|it| it + g);
        let (near, far) = band(zeta);
        let violation = |g| self.obstacles(point(g), gamma).fold(f64::MIN, f64::max);
        least_feasible(near, far.min(DEEPEST), violation).map(point)
    }
}

impl<const M: usize> Definition for DasCmop<M> {
    fn objectives(&self) -> usize {
        M
    }

    fn constraints(&self) -> usize {
        M + self.centres.len()
    }

    fn difficulty(&self) -> Option<[f64; 3]> {
        Some(self.difficulty)
    }

    /// With fewer variables, `g` might not reach the front.
    fn widths(&self, _: usize, _: usize) -> Widths {
        Widths::from(10, 30)
    }

    fn evaluate(&self, instance: &Instance, x: &[f64], results: &mut [f64]) {
        let [eta, zeta, gamma] = instance.difficulty;
        let (place, rest) = x.split_at(M - 1);
        let g = (self.g)(place, rest);
        let f = (self.shape)(place).map(|it| it + g);
        let outside_band = match band(zeta) {
            _ if zeta == 1.0 => (g - 0.5).abs() - SLACK,
            (near, far) => (g - far) * (g - near),
        };
        let values = (f.into_iter().chain(stripes(place, eta)))
            .chain([outside_band])
            .chain(self.obstacles(f, gamma));
        (results.iter_mut().zip(values)).for_each(|(result, value)| *result = value);
    }

    fn front(&self, instance: &Instance, points: usize) -> Vec<f64> {
        let difficulty = instance.difficulty;
        let dense = if M == 2 {
            curve(1.0, |x| {
                let is_feasible = stripes(&[x], difficulty[0]).all(|it| it <= 0.0);
                let best = is_feasible.then(|| self.best(&[x], difficulty))??;
                Some([best[0], best[1]])
            })
        } else {
            let [rows, columns] = [0.025, 0.0].map(|middle| in_stripes(middle, difficulty[0]));
            let places = rows
                .iter()
                .flat_map(|&a| columns.iter().map(move |&b| [a, b]));
            let best = places.filter_map(|place| self.best(&place, difficulty));
            optimal(&Vec::from_iter(best.flatten()), M)
        };
        thinned(&dense, M, points)
    }
}

fn stripes(place: &[f64], eta: f64) -> impl Iterator<Item = f64> {
    let waves = place.iter().zip([sin, cos]);
    waves.map(move |(x, wave)| 2.0 * eta - 1.0 - wave(20.0 * PI * x))
}

/// Values across each feasible stripe, edges included. The stripes are 0.1 apart.
fn in_stripes(first_middle: f64, eta: f64) -> Vec<f64> {
    let reach = libm::acos(2.0 * eta - 1.0) / (20.0 * PI);
    let stripes = (0..=10).map(|stripe| first_middle + 0.1 * f64::from(stripe));
    let edges = stripes.map(|middle| ((middle - reach).max(0.0), (middle + reach).min(1.0)));
    let across = |(start, end)| fractions(17).map(move |at| between(start, end, at));
    // One that only touches a bound is infeasible there, by rounding.
    edges
        .filter(|it| it.1 - it.0 > 1e-9)
        .flat_map(across)
        .collect()
}

/// The least and the greatest feasible `g`.
fn band(zeta: f64) -> (f64, f64) {
    match zeta {
        0.0 => (0.0, 1e30),
        1.0 => (0.5 - SLACK, 0.5 + SLACK),
        _ => (0.5, 0.5 - libm::log(zeta)),
    }
}

fn rastrigin(_: &[f64], rest: &[f64]) -> f64 {
    rest.len() as f64 + sum(rest, |x| square(x - 0.5) - cos(20.0 * PI * (x - 0.5)))
}

fn concave(x: &[f64]) -> [f64; 2] {
    [x[0], 1.0 - square(x[0])]
}

fn convex(x: &[f64]) -> [f64; 2] {
    [x[0], 1.0 - x[0].sqrt()]
}

fn wavy(x: &[f64]) -> [f64; 2] {
    [x[0], 1.0 - x[0].sqrt() + 0.5 * sin(5.0 * PI * x[0]).abs()]
}
