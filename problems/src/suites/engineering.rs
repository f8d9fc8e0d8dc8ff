//! Engineering designs, in the units of their papers.
//!
//! The trusses, the brake, the reducer and the water plan are as Tanabe and Ishibuchi (2020) and
//! genoxide restate them, but the former turn constraints into an objective, and we do not.

#![expect(clippy::approx_constant, reason = "the papers round π")]

use std::f64::consts::SQRT_2;

use super::Row;
use super::fixed::{Fixed, Front};
use super::welded_beam::WELDED_BEAM;
use crate::arithmetic::{polynomial, power, square};
use crate::fronts::spread::{between, fractions};

#[rustfmt::skip]
pub(crate) static ROWS: &[Row] = &[
    ("welded_beam", "a beam's cost against its deflection", &WELDED_BEAM),
    ("two_bar_truss", "a truss's volume against its stress", &TWO_BAR_TRUSS),
    ("four_bar_truss", "a truss's volume against its displacement", &FOUR_BAR_TRUSS),
    ("disc_brake", "a brake's mass against its stopping time; best-known front", &DISC_BRAKE),
    ("speed_reducer", "a gearbox's volume against its stress; best-known front", &SPEED_REDUCER),
    ("car_side_impact", "a car's weight against its safety; best-known front", &CAR_SIDE_IMPACT),
    ("crashworthiness", "a car's mass against two crash tests; best-known front", &CRASHWORTHINESS),
    ("rocket_injector", "two temperatures against a flame's length; best-known front", &ROCKET_INJECTOR),
    ("water", "five costs of a storm drain", &WATER),
];

/// Deb, Pratap and Moitra (2000). The variables are the bars' sections and the depth of the joint.
/// The sections start at 10⁻⁵ and not at 0, where the stress is infinite.
///
/// Both bars are equally stressed on the front. They thicken until the second is at its bound, and
/// then the joint moves down.
pub(super) const TWO_BAR_TRUSS: Fixed = Fixed {
    bounds: &[(1e-5, 0.01), (1e-5, 0.01), (1.0, 3.0)],
    integers: &[],
    objectives: 2,
    constraints: 1,
    evaluate: |x, results| {
        let [long, short] = bar_lengths(x[2]);
        let stress = (20.0 * long / x[0]).max(80.0 * short / x[1]) / x[2];
        results.copy_from_slice(&[x[0] * long + x[1] * short, stress, stress - 1e5]);
    },
    front: Front::Along(&[
        |at| equally_stressed(between(8.944271909999161e-4, 0.01, at * at), 2.0),
        |at| equally_stressed(0.01, between(2.0, 3.0, at)),
    ]),
};

fn bar_lengths(depth: f64) -> [f64; 2] {
    [16.0, 1.0].map(|it| (it + square(depth)).sqrt())
}

fn equally_stressed(section: f64, depth: f64) -> Vec<f64> {
    let [long, short] = bar_lengths(depth);
    vec![0.25 * section * long / short, section, depth]
}

/// Stadler and Dauer (1993). The variables are the bars' sections.
///
/// The third is best at its least. On the front, the second and fourth are √2 times the first, as
/// far as their bounds allow.
pub(super) const FOUR_BAR_TRUSS: Fixed = Fixed {
    bounds: &[(1.0, 3.0), (SQRT_2, 3.0), (SQRT_2, 3.0), (1.0, 3.0)],
    integers: &[],
    objectives: 2,
    constraints: 0,
    evaluate: |x, results| {
        results.copy_from_slice(&[
            200.0 * (2.0 * x[0] + SQRT_2 * (x[1] + x[2]) + x[3]),
            0.02 * (1.0 / x[0] + SQRT_2 / x[1] - SQRT_2 / x[2] + 1.0 / x[3]),
        ]);
    },
    front: Front::Along(&[
        |at| vec![1.0, SQRT_2, SQRT_2, between(1.0, SQRT_2, at)],
        |at| {
            let section = between(SQRT_2, 3.0, at);
            vec![section / SQRT_2, section, SQRT_2, section]
        },
        |at| vec![between(3.0 / SQRT_2, 3.0, at), 3.0, SQRT_2, 3.0],
    ]),
};

/// Osyczka and Kundu (1995). The variables are the inner and outer radius, the force, and the
/// number of friction surfaces.
const DISC_BRAKE: Fixed = Fixed {
    bounds: &[(55.0, 80.0), (75.0, 110.0), (1000.0, 3000.0), (2.0, 20.0)],
    integers: &[3],
    objectives: 2,
    constraints: 5,
    evaluate: |x, results| {
        let (inner, outer, force, surfaces) = (x[0], x[1], x[2], x[3]);
        let area = square(outer) - square(inner);
        // The ratio of the differences of cubes and of squares, also where both are 0.
        let lever = (square(outer) + outer * inner + square(inner)) / (outer + inner);
        // Equal radii, which the first constraint rules out, must not give an infinite pressure.
        let load = force / if area == 0.0 { 1.0 } else { area };
        results.copy_from_slice(&[
            4.9e-5 * area * (surfaces - 1.0),
            9.82e6 / (force * surfaces * lever),
            20.0 - (outer - inner),
            2.5 * (surfaces + 1.0) - 30.0,
            load / 3.14 - 0.4,
            2.22e-3 * load * lever - 1.0,
            900.0 - 0.0266 * force * surfaces * lever,
        ]);
    },
    front: Front::BestKnown(include_str!("../../fronts/disc_brake.csv")),
};

/// Golinski's gearbox, with the two objectives of Kurpati, Azarm and Wu (2002). The variables are
/// the face's width, the teeth's module and number, the shafts' lengths and their diameters.
#[rustfmt::skip]
const SPEED_REDUCER: Fixed = Fixed {
    bounds: &[(2.6, 3.6), (0.7, 0.8), (17.0, 28.0), (7.3, 8.3), (7.3, 8.3), (2.9, 3.9), (5.0, 5.5)],
    integers: &[2],
    objectives: 2,
    constraints: 11,
    evaluate: |x, results| {
        let (face, module, teeth) = (x[0], x[1], x[2]);
        let (length, diameter, pinion) = ([x[3], x[4]], [x[5], x[6]], module * teeth);
        let gears = 0.7854 * face * square(module) * (10.0 / 3.0 * square(teeth) + 14.933 * teeth - 43.0934);
        let shaft = |i: usize| square(diameter[i]) * (7.477 * diameter[i] + 0.7854 * length[i] - 1.508 * face);
        let stress = |i: usize| {
            (square(745.0 * length[i] / pinion) + [1.69e7, 1.575e8][i]).sqrt() / (0.1 * power(diameter[i], 3))
        };
        let sag = |i: usize| power(length[i], 3) / (pinion * power(diameter[i], 4));
        results.copy_from_slice(&[
            gears + shaft(0) + shaft(1),
            stress(0),
            1.0 / (face * module * pinion) - 1.0 / 27.0,
            1.0 / (face * square(pinion)) - 1.0 / 397.5,
            sag(0) - 1.0 / 1.93,
            sag(1) - 1.0 / 1.93,
            pinion - 40.0,
            face / module - 12.0,
            5.0 - face / module,
            1.9 + 1.5 * diameter[0] - length[0],
            1.9 + 1.1 * diameter[1] - length[1],
            stress(0) - 1300.0,
            stress(1) - 1100.0,
        ]);
    },
    front: Front::BestKnown(include_str!("../../fronts/speed_reducer.csv")),
};

/// Gu and others (2001), with the objectives of Jain and Deb (2014): the weight, the force on a
/// passenger, and the mean speed of the pillar and the door. The variables are thicknesses. Each
/// constraint is a share of its limit, as in pymoo.
#[rustfmt::skip]
const CAR_SIDE_IMPACT: Fixed = Fixed {
    bounds: &[(0.5, 1.5), (0.45, 1.35), (0.5, 1.5), (0.5, 1.5), (0.875, 2.625), (0.4, 1.2), (0.4, 1.2)],
    integers: &[],
    objectives: 3,
    constraints: 10,
    evaluate: |x, results| {
        let of = |terms| polynomial(x, terms);
        let force = of(&[(4.72, &[]), (-0.5, &[4]), (-0.19, &[2, 3])]);
        let pillar = of(&[(10.58, &[]), (-0.67275, &[2]), (-0.674, &[1, 2])]);
        let door = of(&[(16.45, &[]), (-0.489, &[3, 7]), (-0.843, &[5, 6])]);
        results.copy_from_slice(&[
            of(&[(1.98, &[]), (4.9, &[1]), (6.67, &[2]), (6.98, &[3]), (4.01, &[4]), (1.78, &[5]),
                (1e-5, &[6]), (2.73, &[7])]),
            force,
            0.5 * (pillar + door),
            of(&[(1.16, &[]), (-0.0092928, &[3]), (-0.3717, &[2, 4])]) - 1.0,
            of(&[(0.261, &[]), (-0.06486, &[1]), (0.0154464, &[6]), (-0.0159, &[1, 2]),
                (-0.019, &[2, 7]), (0.0144, &[3, 5])]) / 0.32 - 1.0,
            of(&[(0.214, &[]), (-0.0587118, &[1]), (0.030408, &[3]), (0.00817, &[5]), (-0.018, &[2, 2]),
                (0.03099, &[2, 6]), (-0.018, &[2, 7]), (-0.00364, &[5, 6])]) / 0.32 - 1.0,
            of(&[(0.74, &[]), (-0.61, &[2]), (-0.031296, &[3]), (-0.031872, &[7]), (0.227, &[2, 2])]) / 0.32 - 1.0,
            of(&[(28.98, &[]), (3.818, &[3]), (1.27296, &[6]), (-2.68065, &[7]), (-4.2, &[1, 2])]) / 32.0 - 1.0,
            of(&[(35.31728, &[]), (-3.795, &[2]), (2.95, &[3]), (-3.4431, &[7]), (-5.057, &[1, 2])]) / 32.0 - 1.0,
            of(&[(46.36, &[]), (-4.4505, &[1]), (-9.9, &[2])]) / 32.0 - 1.0,
            force / 4.0 - 1.0,
            pillar / 9.9 - 1.0,
            door / 15.7 - 1.0,
        ]);
    },
    front: Front::BestKnown(include_str!("../../fronts/car_side_impact.csv")),
};

/// Liao and others (2008): the mass, the deceleration in a full crash, and the intrusion in an
/// offset one. The variables are thicknesses.
#[rustfmt::skip]
const CRASHWORTHINESS: Fixed = Fixed {
    bounds: &[(1.0, 3.0); 5],
    integers: &[],
    objectives: 3,
    constraints: 0,
    evaluate: |x, results| results.copy_from_slice(&[
        polynomial(x, &[(1640.2823, &[]), (2.3573285, &[1]), (2.3220035, &[2]), (4.5688768, &[3]),
            (7.7213633, &[4]), (4.4559504, &[5])]),
        polynomial(x, &[(6.5856, &[]), (1.15, &[1]), (-1.0427, &[2]), (0.9738, &[3]), (0.8364, &[4]),
            (-0.1106, &[1, 1]), (-0.3695, &[1, 4]), (0.0861, &[1, 5]), (0.3628, &[2, 4]),
            (-0.3437, &[3, 3]), (0.1764, &[4, 4])]),
        polynomial(x, &[(-0.0551, &[]), (0.0181, &[1]), (0.1024, &[2]), (0.0421, &[3]), (-0.0073, &[1, 2]),
            (-0.0241, &[2, 2]), (0.024, &[2, 3]), (-0.0118, &[2, 4]), (-0.0204, &[3, 4]),
            (-0.008, &[3, 5]), (0.0109, &[4, 4])]),
    ]),
    front: Front::BestKnown(include_str!("../../fronts/crashworthiness.csv")),
};

/// Vaidyanathan and others (2003): the temperatures of the face and of the post's tip, and the length
/// of the flame. The variables are the hydrogen's angle, two flow areas and the tip's thickness.
#[rustfmt::skip]
const ROCKET_INJECTOR: Fixed = Fixed {
    bounds: &[(0.0, 1.0); 4],
    integers: &[],
    objectives: 3,
    constraints: 0,
    evaluate: |x, results| results.copy_from_slice(&[
        polynomial(x, &[(0.692, &[]), (0.477, &[1]), (-0.687, &[2]), (-0.08, &[3]), (-0.065, &[4]),
            (-0.167, &[1, 1]), (-0.0129, &[1, 2]), (-0.0634, &[1, 3]), (-0.0521, &[1, 4]), (0.0796, &[2, 2]),
            (-0.0257, &[2, 3]), (0.00156, &[2, 4]), (0.0877, &[3, 3]), (0.00198, &[3, 4]), (0.0184, &[4, 4])]),
        polynomial(x, &[(0.37, &[]), (-0.205, &[1]), (0.0307, &[2]), (0.108, &[3]), (1.019, &[4]),
            (-0.135, &[1, 1]), (0.0141, &[1, 2]), (0.208, &[1, 3]), (0.353, &[1, 4]), (0.0998, &[2, 2]),
            (-0.0301, &[2, 3]), (-0.226, &[3, 3]), (-0.0497, &[3, 4]), (-0.423, &[4, 4]),
            (0.202, &[1, 1, 2]), (-0.281, &[1, 1, 3]), (-0.342, &[1, 2, 2]), (-0.281, &[1, 2, 3]),
            (-0.184, &[1, 4, 4]), (-0.245, &[2, 2, 3]), (0.281, &[2, 3, 3])]),
        polynomial(x, &[(0.153, &[]), (-0.322, &[1]), (0.396, &[2]), (0.424, &[3]), (0.0226, &[4]),
            (0.175, &[1, 1]), (0.0185, &[1, 2]), (-0.251, &[1, 3]), (0.0134, &[1, 4]), (-0.0701, &[2, 2]),
            (0.179, &[2, 3]), (0.0296, &[2, 4]), (0.015, &[3, 3]), (0.0752, &[3, 4]), (0.0192, &[4, 4])]),
    ]),
    front: Front::BestKnown(include_str!("../../fronts/rocket_injector.csv")),
};

/// Musselman and Talavage (1980), as in the NSGA-II paper. The variables are the storage, the rate
/// of treatment and the rate of overflow.
///
/// Nothing gains from overflow. With the least of it, every feasible design is optimal, and only
/// the first constraint binds.
pub(super) const WATER: Fixed = Fixed {
    bounds: &[(0.01, 0.45), (0.01, 0.1), (0.01, 0.1)],
    integers: &[],
    objectives: 5,
    constraints: 7,
    evaluate: |x, results| {
        let (product, overflow) = (x[0] * x[1], x[2]);
        results.copy_from_slice(&[
            106_780.37 * (x[1] + overflow) + 61_704.67,
            3000.0 * x[0],
            305_700.0 * 2289.0 * x[1] / libm::pow(0.06 * 2289.0, 0.65),
            250.0 * 2289.0 * libm::exp(-39.75 * x[1] + 9.9 * overflow + 2.74),
            25.0 * (1.39 / product + 4940.0 * overflow - 80.0),
            0.00139 / product + 4.94 * overflow - 0.08 - 1.0,
            0.000306 / product + 1.082 * overflow - 0.0986 - 1.0,
            12.307 / product + 49_408.24 * overflow + 4051.02 - 50_000.0,
            2.098 / product + 8046.33 * overflow - 696.71 - 16_000.0,
            2.138 / product + 7883.39 * overflow - 705.04 - 10_000.0,
            0.417 * product + 1721.26 * overflow - 136.54 - 2000.0,
            0.164 / product + 631.13 * overflow - 54.48 - 550.0,
        ]);
    },
    front: Front::Of(|| {
        let across = |treatment: f64| {
            let least = 0.00139 / (1.08 - 0.0494) / treatment;
            // The last objective falls steeply from the least storage.
            fractions(160).flat_map(move |at| [between(least, 0.45, at * at), treatment, 0.01])
        };
        (fractions(120).flat_map(|at| across(between(0.01, 0.1, at * at.sqrt())))).collect()
    }),
};
