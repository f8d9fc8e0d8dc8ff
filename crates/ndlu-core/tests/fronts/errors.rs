use ndlu_core::{Error, Fronts, crowding_distances, ranks};

use crate::{RANKINGS, filled, parse, show};

fn text<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}

#[test]
fn zero_objectives_are_refused() {
    let expected = "there must be at least 1 objective";
    assert_eq!(text(Fronts::new(0)), expected);
    assert_eq!(text(ranks(&[], 0)), expected);
    assert_eq!(text(crowding_distances(&[], 0, &[])), expected);
}

#[test]
fn a_bad_vector_is_named_and_changes_nothing() {
    let cases: [(&[f64], &str); 3] = [
        (
            &[1.0],
            "the vector has length 1, but the number of objectives is 2",
        ),
        (
            &[0.0, f64::NAN],
            "the objective at index 1 is NaN, but must be a finite number",
        ),
        (
            &[f64::NEG_INFINITY, 0.0],
            "the objective at index 0 is -inf, but must be a finite number",
        ),
    ];
    for ranking in RANKINGS {
        let (mut fronts, _) = filled(ranking, &parse("(1,2) (3,3)"));
        let comparisons = fronts.comparisons();
        for (vector, expected) in cases {
            assert_eq!(text(fronts.insert(vector)), expected);
            assert_eq!(text(fronts.offer(vector)), expected);
            assert_eq!(text(fronts.find(vector)), expected);
        }
        assert_eq!(show(&fronts), "(1,2) | (3,3)");
        assert_eq!(fronts.comparisons(), comparisons);
    }
}

#[test]
fn an_id_stays_stale_when_its_slot_is_reused() {
    for ranking in RANKINGS {
        let (mut fronts, ids) = filled(ranking, &parse("(1,2) (3,3)"));
        fronts.remove(ids[0]).unwrap();
        let new = fronts.insert(&[1.0, 2.0]).unwrap();
        assert_eq!(new.index(), ids[0].index());
        let expected = "the id is stale: its member is not in these fronts";
        assert_eq!(text(fronts.remove(ids[0])), expected);
        assert_eq!(text(fronts.vector(ids[0])), expected);
        assert_eq!(text(fronts.rank(ids[0])), expected);
        assert_eq!(text(fronts.crowding(ids[0])), expected);
        assert_eq!(text(fronts.compare(new, ids[0])), expected);
        assert_eq!(show(&fronts), "(1,2) | (3,3)");
    }
}

#[test]
fn an_id_of_other_fronts_never_names_a_vacant_slot() {
    let (mut other, ids) = filled(RANKINGS[0], &parse("(1,2) (3,3)"));
    let (mut fronts, own) = filled(RANKINGS[0], &parse("(1,2)"));
    fronts.remove(own[0]).unwrap();
    other.remove(ids[0]).unwrap();
    assert_eq!(
        fronts.rank(other.insert(&[0.0, 0.0]).unwrap()),
        Err(Error::StaleId)
    );
    assert_eq!(fronts.rank(ids[1]), Err(Error::StaleId));
}

#[test]
fn a_bad_set_is_named() {
    assert_eq!(
        text(ranks(&[1.0; 5], 2)),
        "5 values do not make whole rows of 2 objectives"
    );
    assert_eq!(
        text(ranks(&[1.0, 1.0, f64::NAN, 1.0], 2)),
        "the objective at index 0 of the row at index 1 is NaN, but must be a finite number"
    );
    assert_eq!(
        text(crowding_distances(&[1.0; 4], 2, &[0])),
        "the number of ranks is 1, but the number of rows is 2"
    );
}

#[test]
fn nothing_at_all_is_not_an_error() {
    for objectives in 1..=4 {
        let mut fronts = Fronts::new(objectives).unwrap();
        assert_eq!(fronts.most_crowded(), None);
        assert_eq!(fronts.offer(&vec![1.0; objectives]), Ok(None));
        assert_eq!((fronts.front(0).count(), fronts.front_len(0)), (0, 0));
        assert!(fronts.is_empty());
        assert_eq!(ranks(&[], objectives), Ok(vec![]));
        assert_eq!(crowding_distances(&[], objectives, &[]), Ok(vec![]));
    }
}

#[test]
fn fronts_can_be_shared_between_threads() {
    let (fronts, ids) = filled(RANKINGS[1], &parse("(1,2) (3,3)"));
    let found = std::thread::scope(|scope| scope.spawn(|| fronts.find(&[3.0, 3.0])).join());
    assert_eq!(found.unwrap(), Ok(Some(ids[1])));
}
