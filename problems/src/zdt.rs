//! The problems of Zitzler, Deb and Thiele: `f1` places a point, and `g` is its distance from the front.

use std::f64::consts::PI;

use crate::spread::{across, fractions};
use crate::sum::sum;

/// ZDT5's bits: these set `f1`, and each later group adds to `g`.
pub(crate) const FIRST_BITS: usize = 30;
pub(crate) const GROUP_BITS: usize = 5;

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

#[derive(Clone, Copy, Debug)]
pub(crate) enum Zdt {
    One,
    Two,
    Three,
    Four,
    Five,
    Six,
}

impl Zdt {
    pub(crate) fn standard_variables(self) -> usize {
        match self {
            Self::One | Self::Two | Self::Three => 30,
            Self::Four | Self::Six => 10,
            Self::Five => FIRST_BITS + 10 * GROUP_BITS,
        }
    }

    #[inline]
    pub(crate) fn evaluate(self, x: &[f64]) -> [f64; 2] {
        let (first, rest) = (x[0], &x[1..]);
        let count = rest.len() as f64;
        let (f1, g) = match self {
            Self::One | Self::Two | Self::Three => (first, 1.0 + 9.0 / count * sum(rest, |x| x)),
            Self::Four => (
                first,
                1.0 + 10.0 * count + sum(rest, |x| x * x - 10.0 * libm::cos(4.0 * PI * x)),
            ),
            Self::Five => {
                let ones = |bits: &[f64]| sum(bits, |bit| bit);
                let trap = |ones: f64| {
                    if ones < GROUP_BITS as f64 {
                        2.0 + ones
                    } else {
                        1.0
                    }
                };
                (
                    1.0 + ones(&x[..FIRST_BITS]),
                    x[FIRST_BITS..].chunks(GROUP_BITS).map(ones).map(trap).sum(),
                )
            }
            Self::Six => {
                let sine = libm::sin(6.0 * PI * first);
                let cube = sine * sine * sine;
                (
                    1.0 - libm::exp(-4.0 * first) * cube * cube,
                    1.0 + 9.0 * (sum(rest, |x| x) / count).sqrt().sqrt(),
                )
            }
        };
        self.point(f1, g)
    }

    #[inline]
    fn point(self, f1: f64, g: f64) -> [f64; 2] {
        let f2 = match self {
            Self::One | Self::Four => g - (f1 * g).sqrt(),
            Self::Two | Self::Six => g - f1 * f1 / g,
            Self::Three => g - (f1 * g).sqrt() - f1 * libm::sin(10.0 * PI * f1),
            Self::Five => g / f1,
        };
        [f1, f2]
    }

    pub(crate) fn front(self, variables: usize, points: usize) -> Vec<f64> {
        if let Self::Five = self {
            let g = ((variables - FIRST_BITS) / GROUP_BITS) as f64;
            return (0..=FIRST_BITS)
                .flat_map(|ones| self.point(1.0 + ones as f64, g))
                .collect();
        }
        let pieces: &[_] = match self {
            Self::Three => &ZDT3_PIECES,
            Self::Six => &[(ZDT6_LEAST_F1, 1.0)],
            _ => &[(0.0, 1.0)],
        };
        let f1 = |fraction: f64| match self {
            // This front starts upright, where even steps in `f1` would leave a gap.
            Self::One | Self::Four => fraction * fraction,
            _ => across(pieces, fraction),
        };
        fractions(points)
            .flat_map(|fraction| self.point(f1(fraction), 1.0))
            .collect()
    }

    /// The front's first and last points.
    pub(crate) fn ends(self, variables: usize) -> [[f64; 2]; 2] {
        let front = self.front(variables, 2);
        let (points, _) = front.as_chunks();
        [points[0], points[points.len() - 1]]
    }
}
