//! BNH, SRN, TNK and OSY. Each constraint is scaled as in pymoo.

use std::f64::consts::{FRAC_PI_2, PI};

use super::Row;
use super::fixed::{Fixed, Front};
use crate::arithmetic::square;
use crate::fronts::spread::between;

#[rustfmt::skip]
pub(crate) static ROWS: &[Row] = &[
    ("bnh", "Binh and Korn: convex front", &BNH),
    ("srn", "Srinivas and Deb: front cut by both constraints", &SRN),
    ("tnk", "Tanaka: broken front along a wavy constraint", &TNK),
    ("osy", "Osyczka and Kundu: front along five sets of constraints", &OSY),
];

pub(super) const BNH: Fixed = Fixed {
    bounds: &[(0.0, 5.0), (0.0, 3.0)],
    integers: &[],
    objectives: 2,
    constraints: 2,
    evaluate: |x, results| {
        results.copy_from_slice(&[
            4.0 * (square(x[0]) + square(x[1])),
            square(x[0] - 5.0) + square(x[1] - 5.0),
            (square(x[0] - 5.0) + square(x[1]) - 25.0) / 25.0,
            (7.7 - square(x[0] - 8.0) - square(x[1] + 3.0)) / 7.7,
        ]);
    },
    front: Front::Along(&[
        |at| vec![3.0 * at, 3.0 * at],
        |at| vec![between(3.0, 5.0, at), 3.0],
    ]),
};

/// Where `f2` is least on the circle of SRN's first constraint.
const SRN_LAST_X1: f64 = -4.840977370874673;

/// The line `x1 = -2.5` is only the middle of the front: it goes on along each constraint.
pub(super) const SRN: Fixed = Fixed {
    bounds: &[(-20.0, 20.0); 2],
    integers: &[],
    objectives: 2,
    constraints: 2,
    evaluate: |x, results| {
        results.copy_from_slice(&[
            2.0 + square(x[0] - 2.0) + square(x[1] - 1.0),
            9.0 * x[0] - square(x[1] - 1.0),
            square(x[0]) + square(x[1]) - 225.0,
            x[0] - 3.0 * x[1] + 10.0,
        ]);
    },
    front: Front::Along(&[
        |at| vec![between(1.1, -2.5, at), between(3.7, 2.5, at)],
        |at| vec![-2.5, between(2.5, on_srn_circle(-2.5)[1], at)],
        |at| on_srn_circle(between(-2.5, SRN_LAST_X1, at)),
    ]),
};

fn on_srn_circle(x1: f64) -> Vec<f64> {
    vec![x1, (225.0 - square(x1)).sqrt()]
}

/// The angle from either axis at which TNK's two constraints cross.
const TNK_FIRST_ANGLE: f64 = 0.04009995567114687;

/// The front is what is not dominated of the first constraint's boundary.
pub(super) const TNK: Fixed = Fixed {
    bounds: &[(0.0, PI); 2],
    integers: &[],
    objectives: 2,
    constraints: 2,
    evaluate: |x, results| {
        results.copy_from_slice(&[
            x[0],
            x[1],
            tnk_squared_radius(libm::atan2(x[0], x[1])) - square(x[0]) - square(x[1]),
            2.0 * (square(x[0] - 0.5) + square(x[1] - 0.5)) - 1.0,
        ]);
    },
    front: Front::Along(&[|at| {
        let angle = between(TNK_FIRST_ANGLE, FRAC_PI_2 - TNK_FIRST_ANGLE, at);
        let radius = tnk_squared_radius(angle).sqrt();
        vec![radius * libm::sin(angle), radius * libm::cos(angle)]
    }]),
};

fn tnk_squared_radius(angle: f64) -> f64 {
    1.0 + 0.1 * libm::cos(16.0 * angle)
}

/// Where OSY's third and fourth pieces have the same objectives: `x1` on one, `x3` on the other.
const OSY_CROSSING: (f64, f64) = (4.056543012431284, 3.731684756057479);

pub(super) const OSY: Fixed = Fixed {
    bounds: &[
        (0.0, 10.0),
        (0.0, 10.0),
        (1.0, 5.0),
        (0.0, 6.0),
        (1.0, 5.0),
        (0.0, 10.0),
    ],
    integers: &[],
    objectives: 2,
    constraints: 6,
    evaluate: |x, results| {
        results.copy_from_slice(&[
            -(25.0 * square(x[0] - 2.0)
                + square(x[1] - 2.0)
                + square(x[2] - 1.0)
                + square(x[3] - 4.0)
                + square(x[4] - 1.0)),
            x.iter().copied().map(square).sum(),
            (2.0 - x[0] - x[1]) / 2.0,
            (x[0] + x[1] - 6.0) / 6.0,
            (x[1] - x[0] - 2.0) / 2.0,
            (x[0] - 3.0 * x[1] - 2.0) / 2.0,
            (square(x[2] - 3.0) + x[3] - 4.0) / 4.0,
            (4.0 - square(x[4] - 3.0) - x[5]) / 4.0,
        ]);
    },
    front: Front::Along(&[
        |at| vec![5.0, 1.0, between(5.0, 1.0, at), 0.0, 5.0, 0.0],
        |at| vec![5.0, 1.0, between(5.0, 1.0, at), 0.0, 1.0, 0.0],
        |at| {
            let x1 = between(5.0, OSY_CROSSING.0, at);
            vec![x1, (x1 - 2.0) / 3.0, 1.0, 0.0, 1.0, 0.0]
        },
        |at| vec![0.0, 2.0, between(OSY_CROSSING.1, 1.0, at), 0.0, 1.0, 0.0],
        |at| vec![at, 2.0 - at, 1.0, 0.0, 1.0, 0.0],
    ]),
};
