//! Numbers of dominance comparisons, in the order linear, left tree, right tree.

use ndlu_core::{Fronts, Ranking};

use crate::{filled, parse};

const PAPER: [Ranking; 3] = [Ranking::Linear, Ranking::LeftTree, Ranking::RightTree];

fn cost(fronts: &mut Fronts, operation: impl FnOnce(&mut Fronts)) -> u64 {
    let before = fronts.comparisons();
    operation(fronts);
    fronts.comparisons() - before
}

/// What it costs to look up each member.
fn look_up_costs(ranking: Ranking, vectors: &[[f64; 2]]) -> Vec<u64> {
    let (mut fronts, ids) = filled(ranking, vectors);
    let look_up = |(vector, id): (&[f64; 2], _)| {
        cost(&mut fronts, |fronts| {
            assert_eq!(fronts.find(vector), Ok(Some(id)))
        })
    };
    vectors.iter().zip(ids).map(look_up).collect()
}

fn chain(len: usize) -> Vec<[f64; 2]> {
    (0..len).map(|link| [link as f64; 2]).collect()
}

/// ⌊N/2⌋ + 1 points, the last of which dominates nothing, and behind the others the rest.
fn worst_case(len: usize) -> Vec<[f64; 2]> {
    let first = (0..len / 2).map(|i| [i as f64, 100.0 - i as f64]);
    let second = (0..len - len / 2 - 1).map(|i| [i as f64 + 0.5, 100.5 - i as f64]);
    first.chain([[1_000.0, -1_000.0]]).chain(second).collect()
}

const WORST: [(usize, [u64; 3]); 2] = [(100, [2_501, 2_550, 2_501]), (101, [2_551, 2_601, 2_551])];

#[test]
fn the_worst_deletion_costs_what_the_paper_says() {
    for (len, expected) in WORST {
        let costs = PAPER.map(|ranking| {
            let (mut fronts, ids) = filled(ranking, &worst_case(len));
            cost(&mut fronts, |fronts| fronts.remove(ids[len / 2]).unwrap())
        });
        assert_eq!(costs, expected);
    }
}

#[test]
fn the_worst_insertion_costs_what_the_paper_says() {
    for (len, expected) in WORST {
        // The second front now stands behind the one point that the newcomer spares.
        let mut vectors = worst_case(len);
        for vector in &mut vectors[len / 2 + 1..] {
            *vector = [vector[0] + 1_000.0, vector[1] - 1_000.0];
        }
        let costs = PAPER.map(|ranking| {
            let (mut fronts, _) = filled(ranking, &vectors);
            cost(&mut fronts, |fronts| {
                _ = fronts.insert(&[-1.0, 0.0]).unwrap()
            })
        });
        assert_eq!(costs, expected);
    }
}

#[test]
fn a_look_up_in_a_chain_is_logarithmic_for_the_trees() {
    let costs = PAPER.map(|ranking| look_up_costs(ranking, &chain(100)));
    assert_eq!(costs.each_ref().map(|costs| costs[0]), [1, 7, 6]);
    assert_eq!(
        costs.map(|costs| costs.into_iter().max().unwrap()),
        [100, 7, 7]
    );
}

#[test]
fn insertion_into_a_chain_has_one_cost_only_when_the_tree_is_full() {
    let cases = [
        (1_023, [(1, 1_023), (10, 10), (10, 10)]),
        (1_024, [(1, 1_024), (10, 11), (10, 11)]),
    ];
    for (len, expected) in cases {
        let extremes = PAPER.map(|ranking| {
            let (mut fronts, _) = filled(ranking, &chain(len));
            let insert = |place: usize| {
                let mut new = None;
                let cost = cost(&mut fronts, |fronts| {
                    new = fronts.insert(&[place as f64 - 0.5; 2]).ok()
                });
                fronts.remove(new.unwrap()).unwrap();
                cost
            };
            let costs: Vec<u64> = (0..=len).map(insert).collect();
            (*costs.iter().min().unwrap(), *costs.iter().max().unwrap())
        });
        assert_eq!(extremes, expected);
    }
}

#[test]
fn the_trees_save_one_comparison_fewer_than_the_abstract_says() {
    let front = |rank: u32| (0..8).map(move |i| [rank * 10 + i, rank * 10 + 7 - i].map(f64::from));
    let vectors: Vec<_> = (0..16).flat_map(front).collect();
    let costliest =
        PAPER.map(|ranking| look_up_costs(ranking, &vectors).into_iter().max().unwrap());
    assert_eq!(costliest, [23, 12, 12]);
}

#[test]
fn three_fronts_exceed_the_right_trees_bound_for_deletion() {
    let vectors = parse("(1,10) (2,9) (3,8) (10,1) | (4,13) (5,12) (6,11) (11,2) | (20,20)");
    let (mut fronts, ids) = filled(Ranking::RightTree, &vectors);
    assert_eq!(
        cost(&mut fronts, |fronts| fronts.remove(ids[3]).unwrap()),
        23
    );
}

#[test]
fn the_indexed_ranking_does_not_count() {
    assert_eq!(filled(Ranking::Indexed, &chain(100)).0.comparisons(), 0);
}
