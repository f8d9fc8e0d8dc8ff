//! The problems of Deb, Thiele, Laumanns and Zitzler, for any number of objectives.
//!
//! The first `objectives - 1` variables place a point, and the others give `g`, its distance from
//! the front. `g` is 0 on the front; for DTLZ7 that is one less than the paper's `g`.

use std::f64::consts::PI;

use super::Row;
use crate::arithmetic::{share_out, square, sum, turn};
use crate::definition::{Definition, Instance, Widths, beyond_the_curve};
use crate::fronts::spread::{fractions, patches, ranges, simplex, sphere};

#[rustfmt::skip]
pub(crate) static ROWS: &[Row] = &[
    ("dtlz1", "flat front behind many local ones", &Dtlz {
        distance_variables: 5,
        g: rastrigin,
        point: |place, g, f| share_out(0.5 * (1.0 + g), place.iter().map(|&x| (1.0 - x, x)), f),
        front: |objectives, points| simplex(objectives, points).iter().map(|it| 0.5 * it).collect(),
        ..DTLZ2
    }),
    ("dtlz2", "spherical front", &DTLZ2),
    ("dtlz3", "spherical front behind many local ones", &Dtlz { g: rastrigin, ..DTLZ2 }),
    ("dtlz4", "spherical front, unevenly reached", &Dtlz {
        point: |place, g, f| share_out(1.0 + g, place.iter().map(|&x| turn(hundredth_power(x))), f),
        ..DTLZ2
    }),
    ("dtlz5", "front that is a curve", &DTLZ5),
    ("dtlz6", "front that is a curve, hard to approach", &Dtlz {
        g: |x| sum(x, |x| libm::pow(x, 0.1)),
        ..DTLZ5
    }),
    ("dtlz7", "front in disconnected patches", &Dtlz {
        distance_variables: 20,
        g: |x| 9.0 / x.len() as f64 * sum(x, |x| x),
        point: bumpy,
        front: |objectives, points| patches(&DTLZ7_PIECES, objectives, points, |x, f| bumpy(x, 0.0, f)),
        ..DTLZ2
    }),
];

const DTLZ2: Dtlz = Dtlz {
    distance_variables: 10,
    g: |x| sum(x, |x| square(x - 0.5)),
    point: |place, g, f| share_out(1.0 + g, place.iter().copied().map(turn), f),
    front: sphere,
    is_curve: false,
};

const DTLZ5: Dtlz = Dtlz {
    point: squeezed,
    front: curve,
    is_curve: true,
    ..DTLZ2
};

/// Where each of DTLZ7's placing variables is optimal: up to the first peak of its bump, and from
/// where the bump passes that height again up to the second.
const DTLZ7_PIECES: [(f64, f64); 2] = [
    (0.0, 0.25141183608891715),
    (0.6316265307000614, 0.8594008566447239),
];

#[derive(Debug)]
struct Dtlz {
    distance_variables: usize,
    g: fn(&[f64]) -> f64,
    /// Writes the objectives of a place and a distance.
    point: fn(&[f64], f64, &mut [f64]),
    /// From the numbers of objectives and of points.
    front: fn(usize, usize) -> Vec<f64>,
    is_curve: bool,
}

impl Definition for Dtlz {
    fn objectives(&self) -> usize {
        3
    }

    fn takes_any_objectives(&self) -> bool {
        true
    }

    fn widths(&self, objectives: usize, _: usize) -> Widths {
        Widths::from(objectives, objectives - 1 + self.distance_variables)
    }

    fn evaluate(&self, _: &Instance, x: &[f64], f: &mut [f64]) {
        let (place, distance) = x.split_at(f.len() - 1);
        (self.point)(place, (self.g)(distance), f);
    }

    fn front(&self, instance: &Instance, points: usize) -> Vec<f64> {
        (self.front)(instance.objectives, points)
    }

    fn ideal_and_nadir(&self, instance: &Instance) -> [Vec<f64>; 2] {
        let [mut ideal, nadir] = ranges(&self.front(instance, 2), instance.objectives);
        // The cosine of a rounded right angle is not quite 0.
        if self.is_curve {
            ideal.fill(0.0);
        }
        [ideal, nadir]
    }

    fn caveat(&self, objectives: usize) -> Option<&'static str> {
        beyond_the_curve(objectives).filter(|_| self.is_curve)
    }
}

fn rastrigin(x: &[f64]) -> f64 {
    100.0 * (x.len() as f64 + sum(x, |x| square(x - 0.5) - libm::cos(20.0 * PI * (x - 0.5))))
}

/// By multiplication alone, as `powi` may round differently from one platform to the next.
fn hundredth_power(x: f64) -> f64 {
    let fifth_power = |x: f64| (x * x) * (x * x) * x;
    fifth_power(fifth_power((x * x) * (x * x)))
}

fn squeezed(place: &[f64], g: f64, f: &mut [f64]) {
    let rest = place[1..].iter().map(|x| (0.5 + g * x) / (1.0 + g));
    share_out(1.0 + g, [place[0]].into_iter().chain(rest).map(turn), f);
}

fn curve(objectives: usize, points: usize) -> Vec<f64> {
    let mut front = vec![0.0; points * objectives];
    for (x, f) in fractions(points).zip(front.chunks_mut(objectives)) {
        squeezed(&vec![x; objectives - 1], 0.0, f);
    }
    front
}

fn bumpy(place: &[f64], g: f64, f: &mut [f64]) {
    let bump = |x: f64| x * (1.0 + libm::sin(3.0 * PI * x));
    f[..place.len()].copy_from_slice(place);
    f[place.len()] = (2.0 + g) * f.len() as f64 - sum(place, bump);
}
