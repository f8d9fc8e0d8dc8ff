//! The problems of Zitzler, Deb and Thiele: `f1` places a point, and `g` is its distance from the front.

use std::f64::consts::PI;

use emo::Variable;

use super::Row;
use crate::arithmetic::sum;
use crate::definition::{Definition, Instance, Widths};
use crate::fronts::spread::{across, fractions};

#[rustfmt::skip]
pub(crate) static ROWS: &[Row] = &[
    ("zdt1", "convex front", &ZDT1),
    ("zdt2", "concave front", &Zdt {
        evaluate: |x| concave(x[0], linear(&x[1..])),
        optimum: |at| concave(at, 1.0),
        ..ZDT1
    }),
    ("zdt3", "front in five pieces", &Zdt {
        evaluate: |x| wavy(x[0], linear(&x[1..])),
        optimum: |at| wavy(across(&ZDT3_PIECES, at), 1.0),
        ..ZDT1
    }),
    ("zdt4", "convex front behind many local ones", &Zdt {
        variables: 10,
        distance_bounds: (-5.0, 5.0),
        evaluate: |x| convex(x[0], rastrigin(&x[1..])),
        ..ZDT1
    }),
    ("zdt5", "boolean variables; deceptive", &Zdt5),
    ("zdt6", "concave front, unevenly reached", &Zdt {
        variables: 10,
        evaluate: zdt6,
        optimum: |at| concave(across(&[(ZDT6_LEAST_F1, 1.0)], at), 1.0),
        ..ZDT1
    }),
];

const ZDT1: Zdt = Zdt {
    variables: 30,
    distance_bounds: (0.0, 1.0),
    evaluate: |x| convex(x[0], linear(&x[1..])),
    // This front starts upright, where even steps in `f1` would leave a gap.
    optimum: |at| convex(at * at, 1.0),
};

/// Each piece ends at a local minimum of `f2`, and the next starts where `f2` falls below that.
const ZDT3_PIECES: [(f64, f64); 5] = [
    (0.0, 0.08300153492691163),
    (0.1822287280293998, 0.25776236338783026),
    (0.4093136748086569, 0.4538821040888302),
    (0.6183967944392659, 0.6525117038046626),
    (0.8233317983266327, 0.8518328654364139),
];
/// `f1` at `x1 = atan(9π) / 6π`.
const ZDT6_LEAST_F1: f64 = 0.28077531881536977;

#[derive(Debug)]
struct Zdt {
    variables: usize,
    distance_bounds: (f64, f64),
    evaluate: fn(&[f64]) -> [f64; 2],
    /// The point at a fraction of the way along the front.
    optimum: fn(f64) -> [f64; 2],
}

impl Definition for Zdt {
    fn widths(&self, _: usize, _: usize) -> Widths {
        Widths::from(2, self.variables)
    }

    fn variable(&self, index: usize, name: String) -> Variable {
        match index {
            0 => Variable::real(name, 0.0, 1.0),
            _ => Variable::real(name, self.distance_bounds.0, self.distance_bounds.1),
        }
    }

    fn evaluate(&self, _: &Instance, x: &[f64], results: &mut [f64]) {
        results.copy_from_slice(&(self.evaluate)(x));
    }

    fn front(&self, _: &Instance, points: usize) -> Vec<f64> {
        fractions(points).flat_map(self.optimum).collect()
    }
}

fn linear(x: &[f64]) -> f64 {
    1.0 + 9.0 / x.len() as f64 * sum(x, |x| x)
}

fn rastrigin(x: &[f64]) -> f64 {
    1.0 + 10.0 * x.len() as f64 + sum(x, |x| x * x - 10.0 * libm::cos(4.0 * PI * x))
}

fn convex(f1: f64, g: f64) -> [f64; 2] {
    [f1, g - (f1 * g).sqrt()]
}

fn concave(f1: f64, g: f64) -> [f64; 2] {
    [f1, g - f1 * f1 / g]
}

fn wavy(f1: f64, g: f64) -> [f64; 2] {
    [f1, g - (f1 * g).sqrt() - f1 * libm::sin(10.0 * PI * f1)]
}

fn zdt6(x: &[f64]) -> [f64; 2] {
    let sine = libm::sin(6.0 * PI * x[0]);
    let cube = sine * sine * sine;
    let mean = sum(&x[1..], |x| x) / (x.len() - 1) as f64;
    concave(
        1.0 - libm::exp(-4.0 * x[0]) * cube * cube,
        1.0 + 9.0 * mean.sqrt().sqrt(),
    )
}

/// ZDT5's bits: these set `f1`, and each later group adds to `g`.
const FIRST_BITS: usize = 30;
const GROUP_BITS: usize = 5;

#[derive(Debug)]
struct Zdt5;

impl Definition for Zdt5 {
    fn widths(&self, _: usize, _: usize) -> Widths {
        Widths {
            step: GROUP_BITS,
            ..Widths::from(FIRST_BITS + GROUP_BITS, FIRST_BITS + 10 * GROUP_BITS)
        }
    }

    fn variable(&self, _: usize, name: String) -> Variable {
        Variable::boolean(name)
    }

    fn evaluate(&self, _: &Instance, x: &[f64], results: &mut [f64]) {
        let ones = |bits: &[f64]| sum(bits, |bit| bit);
        let trap = |ones: f64| match ones < GROUP_BITS as f64 {
            true => 2.0 + ones,
            false => 1.0,
        };
        let f1 = 1.0 + ones(&x[..FIRST_BITS]);
        let g: f64 = x[FIRST_BITS..].chunks(GROUP_BITS).map(ones).map(trap).sum();
        results.copy_from_slice(&[f1, g / f1]);
    }

    fn front(&self, instance: &Instance, _: usize) -> Vec<f64> {
        let g = ((instance.variables - FIRST_BITS) / GROUP_BITS) as f64;
        let point = |f1: usize| [f1 as f64, g / f1 as f64];
        (1..=FIRST_BITS + 1).flat_map(point).collect()
    }
}
