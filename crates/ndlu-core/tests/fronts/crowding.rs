use std::cmp::Ordering;

use ndlu_core::{crowding_distances, ranks};

use crate::{RANKINGS, filled, parse, show};

const INF: f64 = f64::INFINITY;

/// Checks every ranking, and the whole-set route.
fn assert_distances<const M: usize>(vectors: &[[f64; M]], expected: &[f64]) {
    for ranking in RANKINGS {
        let (fronts, ids) = filled(ranking, vectors);
        let distances: Vec<f64> = ids.iter().map(|&id| fronts.crowding(id).unwrap()).collect();
        assert_eq!(distances, expected, "{ranking:?}");
    }
    let points = vectors.as_flattened();
    let ranks = ranks(points, M).unwrap();
    assert_eq!(crowding_distances(points, M, &ranks).unwrap(), expected);
}

fn assert_most_crowded(vectors: &str, expected: usize) {
    for ranking in RANKINGS {
        let (mut fronts, ids) = filled(ranking, &parse(vectors));
        assert_eq!(fronts.most_crowded(), Some(ids[expected]), "{ranking:?}");
    }
}

#[test]
fn ranks_are_the_same_in_all_120_orders() {
    let cases = parse("(1,2) (2,1) (0,5) (3,3) (0.5,6)")
        .into_iter()
        .zip([0, 0, 0, 1, 1]);
    for (mut code, ranking) in
        (0..120_usize).flat_map(|code| RANKINGS.map(|ranking| (code, ranking)))
    {
        let mut left: Vec<_> = cases.clone().collect();
        let draw = |choices: usize| {
            let choice = code % choices;
            code /= choices;
            left.remove(choice)
        };
        let (vectors, expected): (Vec<_>, Vec<usize>) = (1..=5).rev().map(draw).unzip();
        let (fronts, ids) = filled(ranking, &vectors);
        assert!(
            ids.iter()
                .map(|&id| fronts.rank(id).unwrap())
                .eq(expected.clone())
        );
        assert_eq!(ranks(vectors.as_flattened(), 2).unwrap(), expected);
    }
}

#[test]
fn a_flat_objective_adds_nothing_and_marks_no_extremes() {
    let vectors = [
        [0.0, 4.0, 7.0],
        [1.0, 2.0, 7.0],
        [3.0, 1.0, 7.0],
        [4.0, 0.0, 7.0],
    ];
    assert_distances(&vectors, &[INF, 1.5, 1.25, INF]);
}

#[test]
fn the_least_distance_of_the_last_front_goes() {
    assert_most_crowded("(0,4) (1,2) (3,1) (4,0)", 2);
    assert_most_crowded("(0,4) (1,2) (3,1) (4,0) (-1,-1)", 2);
}

#[test]
fn a_later_copy_has_distance_zero_and_goes_first() {
    let vectors = "(0,4) (1,2) (1,2) (3,1) (4,0)";
    assert_distances(&parse(vectors), &[INF, 1.5, 0.0, 1.25, INF]);
    assert_most_crowded(vectors, 2);
}

#[test]
fn a_copy_inherits_the_distance_when_the_oldest_goes() {
    let (mut fronts, ids) = filled(RANKINGS[0], &parse("(0,4) (1,2) (1,2) (1,2) (4,0)"));
    fronts.remove(ids[1]).unwrap();
    assert_eq!(fronts.crowding(ids[2]), Ok(2.0));
    assert_eq!(fronts.compare(ids[2], ids[3]), Ok(Ordering::Less));
}

#[test]
fn equal_distances_cost_the_newest_its_place() {
    assert_most_crowded("(2,2) (3,1) (1,3) (0,4) (4,0)", 2);
}

#[test]
fn a_population_of_two_keeps_the_best_of_a_chain() {
    for ranking in RANKINGS {
        let (mut fronts, _) = filled(ranking, &parse("(3,3) (2,2)"));
        fronts.offer(&[1.0, 1.0]).unwrap();
        assert_eq!(show(&fronts), "(1,1) | (2,2)");
    }
}

#[test]
fn a_constant_function_gives_zeros_not_nan() {
    assert_distances(&[[1.0, 1.0]; 3], &[0.0; 3]);
}

#[test]
fn both_zeros_are_one_value() {
    assert_distances(&[[0.0, 1.0], [-0.0, 1.0], [1.0, -0.0]], &[INF, 0.0, INF]);
}

#[test]
fn a_range_that_overflows_gives_the_same_distances_as_a_small_one() {
    let unit = f64::from_bits(0x7fd0_0000_0000_0000);
    let vectors = parse("(0,4) (1,2) (3,1) (4,0)");
    let huge: Vec<_> = vectors
        .iter()
        .map(|v| v.map(|x| (x - 2.0) * unit))
        .collect();
    assert_eq!(huge[3][0] - huge[0][0], INF);
    assert_distances(&huge, &[INF, 1.5, 1.25, INF]);
}
