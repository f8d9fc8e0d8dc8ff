//! Points from elsewhere: off their steps, outside the bounds, or with only some results.

use emo::{Evaluation, Objective, Optimizer, Problem, Search, Settings, Stop, Variable};

const GAP: f64 = f64::NAN;

fn oven(search: Search) -> Optimizer {
    let heat = Variable::real("heat", 100.0, 120.0).with_step(5.0);
    let objectives = [Objective::minimize("cost"), Objective::maximize("life")];
    let settings = Settings::default()
        .search(search)
        .archive(true)
        .journal(true)
        .noise(false);
    Optimizer::new(Problem::new([heat], objectives, []).unwrap(), settings).unwrap()
}

fn archived(optimizer: &Optimizer) -> Vec<f64> {
    optimizer
        .archive()
        .iter()
        .map(|it| it.variables()[0])
        .collect()
}

fn restored(optimizer: &Optimizer) -> Optimizer {
    serde_json::from_str(&serde_json::to_string(optimizer).unwrap()).unwrap()
}

#[test]
fn only_whole_results_within_the_bounds_join_the_front_and_every_step_is_still_tried() {
    for search in [Search::Auto, Search::Nsga2] {
        let mut optimizer = oven(search);
        for heat in [103.0, 104.0, 90.0, 125.0, 130.0] {
            optimizer.start_from(&[heat], Some(&[heat, heat])).unwrap();
        }
        optimizer
            .start_from_partial(&[110.0], None, &[0.0, GAP])
            .unwrap();
        assert_eq!(archived(&optimizer), [103.0, 104.0]);
        assert_eq!(optimizer.journal().unwrap().iter().len(), 6);

        let mut optimizer = restored(&optimizer);
        (optimizer.run(|x, f| {
            f.fill(x[0]);
            Ok(())
        }))
        .unwrap();
        assert_eq!(
            archived(&optimizer),
            [100.0, 103.0, 104.0, 105.0, 110.0, 115.0, 120.0]
        );
    }
}

#[test]
fn a_later_attempt_completes_a_result_or_moves_it_outside() {
    let mut optimizer = oven(Search::Auto);
    let id = optimizer.ask().unwrap().unwrap().id();
    let partial = Evaluation::new(id, &[107.0], Ok(&[1.0, GAP]));
    assert!(optimizer.record(&partial, &mut ()).is_err());
    optimizer.record(&partial.with_gaps(), &mut ()).unwrap();
    assert!(archived(&optimizer).is_empty() && optimizer.evaluations() == 1);
    for (heat, expected) in [(107.0, &[107.0][..]), (170.0, &[]), (117.0, &[117.0])] {
        let point = [heat];
        let again = Evaluation::new(id, &point, Ok(&[1.0, 2.0])).again();
        optimizer.record(&again, &mut ()).unwrap();
        optimizer = restored(&optimizer);
        assert_eq!(archived(&optimizer), expected);
    }
    assert_eq!((optimizer.evaluations(), optimizer.failed()), (1, 0));
}

/// The best of 10 evaluations of a bowl, after `teach` has had 40 points of a box twice as wide.
fn best_of_bowl(seed: u64, teach: fn(&mut Optimizer, &[f64], f64)) -> f64 {
    let bowl = |x: &[f64]| {
        (x.iter().zip([0.8, 0.1, 0.3, 0.9]))
            .map(|(x, best)| (x - best).powi(2))
            .sum()
    };
    let problem = Problem::real(&[(0.0, 1.0); 4], 1).unwrap();
    let problem = Problem::new(
        problem.variables().to_vec(),
        problem.objectives().to_vec(),
        [emo::Constraint::at_most("g", 1.0)],
    )
    .unwrap();
    let settings = Settings::default()
        .search(Search::Auto)
        .seed(seed)
        .noise(false);
    let mut optimizer =
        Optimizer::new(problem, settings.stop(Stop::default().evaluations(10))).unwrap();
    for count in 1..=40 {
        let point =
            [2.0, 3.0, 5.0, 7.0].map(|it: f64| 2.0 * (f64::from(count) * it.sqrt()).fract() - 0.5);
        teach(&mut optimizer, &point, bowl(&point));
    }
    (optimizer.run(|x, f| {
        f.copy_from_slice(&[bowl(x), 0.0]);
        Ok(())
    }))
    .unwrap();
    optimizer.front()[0].objectives()[0]
}

#[test]
fn the_model_learns_from_what_joins_no_front() {
    let median = |teach| {
        let mut bests = [1, 2, 3, 4, 5].map(|seed| best_of_bowl(seed, teach));
        bests.sort_by(f64::total_cmp);
        bests[2]
    };
    let untaught = median(|_, _, _| {});
    let outside = median(|optimizer, point, value| {
        if optimizer.problem().outside_bounds(point).is_some() {
            optimizer.start_from(point, Some(&[value, 0.0])).unwrap();
        }
    });
    let partial = median(|optimizer, point, value| {
        optimizer
            .start_from_partial(point, None, &[value, GAP])
            .unwrap();
    });
    assert!(
        outside.max(partial) < untaught / 1000.0,
        "{untaught} {outside} {partial}"
    );
}
