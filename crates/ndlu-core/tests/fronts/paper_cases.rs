//! Small cases on which the paper's pseudocode, as printed, goes wrong.

use crate::{RANKINGS, filled, parse, show};

fn assert_insertion(before: &str, new: [f64; 2], after: &str) {
    for ranking in RANKINGS {
        let (mut fronts, _) = filled(ranking, &parse(before));
        fronts.insert(&new).unwrap();
        assert_eq!(show(&fronts), after, "{ranking:?}");
    }
}

fn assert_deletion(before: &str, gone: [f64; 2], after: &str) {
    for ranking in RANKINGS {
        let (mut fronts, _) = filled(ranking, &parse(before));
        fronts.remove(fronts.find(&gone).unwrap().unwrap()).unwrap();
        assert_eq!(show(&fronts), after, "{ranking:?}");
    }
}

#[test]
fn the_dominated_set_is_gathered_from_the_members_index() {
    assert_insertion(
        "(1,2) | (5,5) (6,4)",
        [5.0, 3.0],
        "(1,2) | (5,3) | (5,5) (6,4)",
    );
}

#[test]
fn the_member_after_a_displaced_one_is_not_skipped() {
    assert_insertion(
        "(4,4) (2,5) | (9,9)",
        [1.0, 1.0],
        "(1,1) | (2,5) (4,4) | (9,9)",
    );
}

#[test]
fn a_search_that_ends_on_a_dominating_front_still_adds_the_newcomer() {
    assert_insertion("(1,1) | (3,4)", [3.0, 3.0], "(1,1) | (3,3) | (3,4)");
}

#[test]
fn an_insertion_cascades_past_the_last_front() {
    assert_insertion(
        "(4,1) (2,6) | (5,4) (3,6)",
        [1.0, 4.0],
        "(1,4) (4,1) | (2,6) (5,4) | (3,6)",
    );
}

#[test]
fn a_newcomer_dominated_everywhere_opens_a_front() {
    assert_insertion("(1,1) | (2,2)", [3.0, 3.0], "(1,1) | (2,2) | (3,3)");
}

#[test]
fn a_deletion_stops_at_the_last_front() {
    assert_deletion(
        "(6,1) (3,3) | (3,6) (6,2)",
        [6.0, 1.0],
        "(3,3) (6,2) | (3,6)",
    );
}

#[test]
fn an_emptied_last_front_is_closed() {
    assert_deletion("(2,1) | (4,1)", [4.0, 1.0], "(2,1)");
}
