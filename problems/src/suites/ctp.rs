//! The constrained problems of Deb, Pratap and Meyarivan (2001), and CTP8 from Deb's book of that
//! year. `f1` is the first variable, and `g` is 1 plus the second, as in their code for NSGA-II.

use std::f64::consts::PI;

use emo::Variable;
use libm::{exp, pow, sin, sincos};

use super::Row;
use crate::definition::{Definition, Instance, Widths};
use crate::fronts::spread::thinned;
use crate::fronts::trace::{curve, least_feasible};

#[rustfmt::skip]
pub(crate) static ROWS: &[Row] = &[
    ("ctp1", "front along two constraints", &Ctp {
        f2: |f1, g| g * exp(-f1 / g),
        constraints: &[|a, b| 0.858 * exp(-0.541 * a) - b, |a, b| 0.728 * exp(-0.295 * a) - b],
        ..NEAR
    }),
    ("ctp2", "front in thirteen pieces", &Ctp {
        constraints: &[|a, b| teeth([-0.2, 0.2, 10.0, 1.0, 6.0, 1.0], a, b)],
        ..NEAR
    }),
    ("ctp3", "thirteen single points", &Ctp {
        constraints: &[|a, b| teeth([-0.2, 0.1, 10.0, 1.0, 0.5, 1.0], a, b)],
        ..NEAR
    }),
    ("ctp4", "thirteen single points at the ends of tunnels", &Ctp {
        constraints: &[|a, b| teeth([-0.2, 0.75, 10.0, 1.0, 0.5, 1.0], a, b)],
        ..NEAR
    }),
    ("ctp5", "one piece, and single points that crowd", &Ctp {
        constraints: &[|a, b| teeth([-0.2, 0.1, 10.0, 2.0, 0.5, 1.0], a, b)],
        ..NEAR
    }),
    ("ctp6", "front behind infeasible bands", &Ctp { constraints: &[ctp6], ..FAR }),
    ("ctp7", "front cut by infeasible bands", &Ctp {
        constraints: &[|a, b| teeth([-0.05, 40.0, 5.0, 1.0, 6.0, 0.0], a, b)],
        ..FAR
    }),
    ("ctp8", "front behind infeasible bands, and cut by others", &Ctp {
        constraints: &[ctp6, |a, b| teeth([-0.05, 40.0, 2.0, 1.0, 6.0, 0.0], a, b)],
        ..FAR
    }),
];

const NEAR: Ctp = Ctp {
    most: 1.0,
    f2: |f1, g| g - (f1 * g).sqrt(),
    constraints: &[],
};
const FAR: Ctp = Ctp { most: 10.0, ..NEAR };

#[derive(Debug)]
struct Ctp {
    /// The second variable's upper bound.
    most: f64,
    f2: fn(f64, f64) -> f64,
    constraints: &'static [fn(f64, f64) -> f64],
}

impl Definition for Ctp {
    fn constraints(&self) -> usize {
        self.constraints.len()
    }

    fn widths(&self, _: usize, _: usize) -> Widths {
        Widths::exactly(2)
    }

    fn variable(&self, index: usize, name: String) -> Variable {
        Variable::real(name, 0.0, [1.0, self.most][index])
    }

    fn evaluate(&self, _: &Instance, x: &[f64], results: &mut [f64]) {
        let (a, b) = (x[0], (self.f2)(x[0], 1.0 + x[1]));
        (results[0], results[1]) = (a, b);
        (results[2..].iter_mut().zip(self.constraints)).for_each(|(it, value)| *it = value(a, b));
    }

    fn front(&self, _: &Instance, points: usize) -> Vec<f64> {
        let dense = curve(1.0, |a| {
            let g = least_feasible(1.0, 1.0 + self.most.min(4.0), |g| {
                let b = (self.f2)(a, g);
                (self.constraints.iter()).fold(f64::MIN, |worst, value| worst.max(value(a, b)))
            });
            Some([a, (self.f2)(a, g?)])
        });
        thinned(&dense, 2, points)
    }
}

/// Positive under a row of teeth on a sloping line. The paper's parameters are θ/π and `a` to `e`.
fn teeth([angle, a, b, c, d, e]: [f64; 6], f1: f64, f2: f64) -> f64 {
    let (sine, cosine) = sincos(angle * PI);
    let (along, above) = (sine * (f2 - e) + cosine * f1, cosine * (f2 - e) - sine * f1);
    a * pow(sin(b * PI * pow(along, c)).abs(), d) - above
}

fn ctp6(f1: f64, f2: f64) -> f64 {
    teeth([0.1, 40.0, 0.5, 1.0, 2.0, -2.0], f1, f2)
}
