//! The problems of Deb, Thiele, Laumanns and Zitzler, for any number of objectives.
//!
//! The first `objectives - 1` variables place a point, and the others give `g`, its distance from
//! the front.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::spread::{across, fractions, low_discrepancy, simplex};
use crate::sum::sum;

/// Where each of DTLZ7's placing variables is optimal: up to the first peak of `bump`, and from
/// where `bump` passes that height again up to the second.
const DTLZ7_PIECES: [(f64, f64); 2] = [
    (0.0, 0.25141183608891715),
    (0.6316265307000614, 0.8594008566447239),
];

#[derive(Clone, Copy, Debug)]
pub(crate) enum Dtlz {
    One,
    Two,
    Three,
    Four,
    Five,
    Six,
    Seven,
}

impl Dtlz {
    pub(crate) fn standard_distance_variables(self) -> usize {
        match self {
            Self::One => 5,
            Self::Seven => 20,
            _ => 10,
        }
    }

    pub(crate) fn is_curve(self) -> bool {
        matches!(self, Self::Five | Self::Six)
    }

    #[inline]
    pub(crate) fn evaluate(self, x: &[f64], f: &mut [f64]) {
        let (place, distance) = x.split_at(f.len() - 1);
        let count = distance.len() as f64;
        let square = |x: f64| (x - 0.5) * (x - 0.5);
        let g = match self {
            Self::One | Self::Three => {
                100.0 * (count + sum(distance, |x| square(x) - libm::cos(20.0 * PI * (x - 0.5))))
            }
            Self::Two | Self::Four | Self::Five => sum(distance, square),
            Self::Six => sum(distance, |x| libm::pow(x, 0.1)),
            Self::Seven => 9.0 / count * sum(distance, |x| x),
        };
        self.point(place, g, f);
    }

    /// `g` is 0 on the front. For DTLZ7 that is one less than the paper's `g`.
    #[inline]
    fn point(self, place: &[f64], g: f64, f: &mut [f64]) {
        let turn = |x: f64| libm::sincos(x * FRAC_PI_2);
        let places = place.iter().copied();
        match self {
            Self::One => share_out(0.5 * (1.0 + g), places.map(|x| (1.0 - x, x)), f),
            Self::Two | Self::Three => share_out(1.0 + g, places.map(turn), f),
            Self::Four => share_out(1.0 + g, places.map(hundredth_power).map(turn), f),
            Self::Five | Self::Six => {
                let squeezed = places.skip(1).map(|x| (0.5 + g * x) / (1.0 + g));
                share_out(1.0 + g, [place[0]].into_iter().chain(squeezed).map(turn), f);
            }
            Self::Seven => {
                f[..place.len()].copy_from_slice(place);
                f[place.len()] = (2.0 + g) * f.len() as f64 - sum(place, bump);
            }
        }
    }

    pub(crate) fn front(self, objectives: usize, points: usize) -> Vec<f64> {
        let places: Vec<f64> = match self {
            Self::One => {
                return simplex(objectives, points)
                    .into_iter()
                    .map(|share| 0.5 * share)
                    .collect();
            }
            Self::Two | Self::Three | Self::Four => {
                return onto_sphere(simplex(objectives, points), objectives);
            }
            Self::Five | Self::Six => fractions(points)
                .flat_map(|x| std::iter::repeat_n(x, objectives - 1))
                .collect(),
            Self::Seven => low_discrepancy(objectives - 1, points)
                .into_iter()
                .map(|x| across(&DTLZ7_PIECES, x))
                .collect(),
        };
        let mut front = vec![0.0; points * objectives];
        for (place, f) in places
            .chunks(objectives - 1)
            .zip(front.chunks_mut(objectives))
        {
            self.point(place, 0.0, f);
        }
        front
    }

    pub(crate) fn ideal_and_nadir(self, objectives: usize) -> (Vec<f64>, Vec<f64>) {
        let (mut ideal, mut nadir) = (vec![0.0; objectives], vec![1.0; objectives]);
        let last = objectives - 1;
        match self {
            Self::One => nadir.fill(0.5),
            Self::Two | Self::Three | Self::Four => {}
            Self::Five | Self::Six => {
                nadir[..last].copy_from_slice(&self.front(objectives, 2)[..last])
            }
            Self::Seven => {
                let ends = self.front(objectives, 2);
                let (origin, far) = ends.split_at(objectives);
                nadir.copy_from_slice(far);
                (ideal[last], nadir[last]) = (far[last], origin[last]);
            }
        }
        (ideal, nadir)
    }
}

/// Fills `f` from the back: each pair of factors is what an objective takes of the `size` so far,
/// and what is left for the earlier ones.
#[inline(always)]
fn share_out(mut size: f64, factors: impl Iterator<Item = (f64, f64)>, f: &mut [f64]) {
    for (objective, (taken, left)) in f.iter_mut().rev().zip(factors) {
        *objective = size * taken;
        size *= left;
    }
    f[0] = size;
}

/// By multiplication alone, as `powi` may round differently from one platform to the next.
fn hundredth_power(x: f64) -> f64 {
    let fifth_power = |x: f64| (x * x) * (x * x) * x;
    fifth_power(fifth_power((x * x) * (x * x)))
}

fn bump(x: f64) -> f64 {
    x * (1.0 + libm::sin(3.0 * PI * x))
}

fn onto_sphere(mut points: Vec<f64>, objectives: usize) -> Vec<f64> {
    for point in points.chunks_mut(objectives) {
        let length = sum(point, |value| value * value).sqrt();
        point.iter_mut().for_each(|value| *value /= length);
    }
    points
}
