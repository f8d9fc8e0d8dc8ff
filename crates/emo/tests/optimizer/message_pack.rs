//! `rmp_serde::to_vec` stores a struct's fields by position, without their names.

use emo::{Constraint, Objective, Optimizer, Problem, Record, Settings, Variable};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::setups::*;

fn repacked<T: Serialize + DeserializeOwned>(value: &T) -> T {
    rmp_serde::from_slice(&rmp_serde::to_vec(value).unwrap()).unwrap()
}

#[test]
fn a_run_that_the_first_release_packed_continues_exactly() {
    // Saved with three candidates out, of which the last had its result.
    let mut part: Optimizer = rmp_serde::from_slice(include_bytes!("format-1.msgpack")).unwrap();
    assert_eq!(part.evaluations(), 60);
    let mut whole = mixed(budget(200).population(10).workers(3).cache(true));
    for optimizer in [&mut part, &mut whole] {
        optimizer.run(design).unwrap();
    }
    assert_eq!(fingerprint(&part), fingerprint(&whole));
}

#[test]
fn a_packed_run_of_either_search_continues_exactly() {
    let plain = budget(60).population(20);
    for settings in both_searches(60).into_iter().chain([plain]) {
        let (mut whole, mut part) = (square(settings.clone()), square(settings));
        let results = |x: &[f64]| vec![x[0], 1.0 - x[0] + x[1]];
        for _ in 0..30 {
            for optimizer in [&mut part, &mut whole] {
                let job = optimizer.ask().unwrap().unwrap();
                let (id, results) = (job.id(), results(job.variables()));
                optimizer.tell(id, &results).unwrap();
            }
        }
        ask(&mut part);
        assert_eq!(
            evaluated_points(&mut repacked(&part), results),
            evaluated_points(&mut whole, results)
        );
    }
}

#[test]
fn an_option_that_is_set_does_not_take_the_place_of_one_that_is_not() {
    let problem = Problem::new(
        [
            Variable::real("wall", 1.0, 2.0).with_step(0.5),
            Variable::real("span", 1.0, 2.0).with_unit("m"),
        ],
        [Objective::minimize("mass").at_most(12.0)],
        [Constraint::at_most("size", 3.0).checked_first(|x| x[0] + x[1])],
    );
    let problem = problem.unwrap().with_records([Record::new("sag")]).unwrap();
    assert_eq!(repacked(&problem), problem);
    let settings = Settings::default().archive(true);
    assert_eq!(repacked(&settings), settings);
}

#[test]
fn a_run_of_auto_with_a_journal_in_format_3_goes_on() {
    let mut optimizer: Optimizer =
        rmp_serde::from_slice(include_bytes!("format-3.msgpack")).unwrap();
    optimizer
        .set_stop(emo::Stop::default().evaluations(50))
        .unwrap();
    optimizer.run(design).unwrap();
    let mut ids = Vec::from_iter(optimizer.journal().unwrap().iter().map(|it| it.id()));
    ids.sort_unstable();
    assert_eq!(ids, Vec::from_iter(0..50));
}

#[test]
#[ignore = "writes the fixture, which must not change once its format is released"]
fn write_the_fixture_of_format_3() {
    let settings = budget(30).search(emo::Search::Auto).population(8);
    let mut optimizer = mixed(settings.workers(2).journal(true));
    optimizer.run(design).unwrap();
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/optimizer/format-3.msgpack"
    );
    std::fs::write(path, rmp_serde::to_vec(&optimizer).unwrap()).unwrap();
}
