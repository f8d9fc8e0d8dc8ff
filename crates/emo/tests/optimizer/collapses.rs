//! Functions on which a search can lose its front: penalties, poles, plateaus and ties.

use std::collections::BTreeSet;
use std::f64::consts::FRAC_PI_2;

use emo::indicators::{Scoring, hypervolume};
use emo::{Goal, Member, Optimizer, Problem, Settings, Stop, StopReason, Survival, Variable};

use crate::setups::*;

/// What happens to the results of [`sphere`] at the point `x`.
type Flaw = fn(x: &[f64], f: &mut [f64]);

/// The front is the unit sphere's positive part. Later variables say how far behind it a point is.
fn sphere(x: &[f64], f: &mut [f64], steepness: f64) {
    let (angles, rest) = x.split_at(f.len() - 1);
    f.fill(1.0 + steepness * rest.iter().map(|it| (it - 0.5) * (it - 0.5)).sum::<f64>());
    for (last, angle) in (1..f.len()).rev().zip(angles) {
        f[last] *= libm::sin(angle * FRAC_PI_2);
        (f[..last].iter_mut()).for_each(|it| *it *= libm::cos(angle * FRAC_PI_2));
    }
}

fn flawed_run(objectives: usize, settings: Settings, flaw: Flaw) -> Optimizer {
    let problem = Problem::real(&vec![(0.0, 1.0); objectives + 4], objectives).unwrap();
    let mut optimizer = Optimizer::new(problem, settings).unwrap();
    go_on(&mut optimizer, flaw);
    optimizer
}

fn go_on(optimizer: &mut Optimizer, flaw: Flaw) {
    let ended = optimizer.run(|x, f| {
        sphere(x, f, 4.0);
        flaw(x, f);
        Ok(())
    });
    ended.unwrap();
}

/// Of the members that have no pole, up to 1.1.
fn volume(members: &[Member<'_>]) -> f64 {
    let vectors = members.iter().map(Member::objectives);
    let sound = vectors.filter(|vector| vector.iter().all(|&it| it >= 0.0));
    let points: Vec<f64> = sound.flatten().copied().collect();
    let reference = vec![1.1; members[0].objectives().len()];
    hypervolume(&points, &reference).unwrap().value()
}

fn distinct_vectors(members: &[Member<'_>]) -> usize {
    let bits = |it: &Member<'_>| Vec::from_iter(it.objectives().iter().map(|it| it.to_bits()));
    members.iter().map(bits).collect::<BTreeSet<_>>().len()
}

fn rules_and_objectives() -> impl Iterator<Item = (usize, Survival)> {
    [2, 3, 5]
        .into_iter()
        .flat_map(|it| RULES.map(|rule| (it, rule)))
}

fn penalty(x: &[f64], f: &mut [f64]) {
    if x[0] < 0.05 {
        f[0] = 1e10;
    }
}

const FLAWS: [(&str, Flaw); 12] = [
    ("penalty", penalty),
    ("mild penalty", |x, f| {
        f[0] = if x[0] < 0.05 { 999.0 } else { f[0] }
    }),
    ("largest penalty", |x, f| {
        f[0] = if x[0] < 0.05 { f64::MAX } else { f[0] }
    }),
    ("added penalty", |x, f| {
        f[0] += if x[0] < 0.05 { 1e8 } else { 0.0 }
    }),
    ("penalty in all", |x, f| {
        if x[x.len() - 1] > 0.6 || x[x.len() - 2] < 0.4 {
            f.fill(1e10);
        }
    }),
    ("penalty that nothing dominates", |x, f| {
        if x[x.len() - 1] > 0.6 {
            f.fill(0.0);
            f[0] = 1e10;
        }
    }),
    ("a penalty for each", |x, f| {
        if x[x.len() - 1] > 0.7 {
            f.fill(0.0);
            f[(x[0] * f.len() as f64) as usize % f.len()] = 1e6;
        }
    }),
    ("pole", |x, f| f[0] += 1e-4 / (x[0] + 1e-15)),
    ("good pole", |x, f| {
        f[0] -= if x[0] > 0.99 { 1e9 } else { 0.0 }
    }),
    ("plateau", |_, f| {
        f.iter_mut().for_each(|it| *it = it.min(1.5))
    }),
    ("floor", |_, f| {
        f.iter_mut().for_each(|it| *it = it.max(0.05))
    }),
    ("ties", |_, f| {
        f.iter_mut()
            .for_each(|it| *it = (*it * 20.0).round() / 20.0)
    }),
];

#[test]
fn no_flaw_of_the_function_makes_any_rule_lose_its_front() {
    let mut faults = Vec::new();
    for (objectives, rule) in rules_and_objectives() {
        let settings = budget(1500).population(30).survival(rule);
        let sound = volume(&flawed_run(objectives, settings.clone(), |_, _| ()).front());
        // With five objectives, crowding fails by chance even on the sound function.
        let least_share = if (objectives, rule) == (5, Survival::Crowding) {
            0.0
        } else {
            0.7
        };
        for (name, flaw) in FLAWS {
            let optimizer = flawed_run(objectives, settings.clone(), flaw);
            let share = volume(&optimizer.front()) / sound;
            let distinct = distinct_vectors(&optimizer.population());
            // With ties, a two-objective front has only about a dozen points.
            if share < least_share || distinct < 10 {
                faults.push(format!(
                    "{name}, {objectives}, {rule:?}: {share}, {distinct}"
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn every_rule_ends_with_the_whole_front_of_a_tiny_space_and_lists_each_design_once() {
    for (objectives, rule) in rules_and_objectives() {
        for seed in 0..4 {
            let variables = ["n", "k"].map(|name| Variable::integer(name, 0, 6));
            let goals = Problem::real(&[(0.0, 1.0)], objectives).unwrap();
            let problem = Problem::new(variables, goals.objectives().to_vec(), []).unwrap();
            let settings = budget(1500).population(30).survival(rule).seed(seed);
            let mut optimizer = Optimizer::new(problem, settings).unwrap();
            let ended = optimizer.run(|x, f| {
                for (j, value) in f.iter_mut().enumerate() {
                    let best = 6.0 * j as f64 / (objectives - 1) as f64;
                    *value = (x[0] - best).abs().powi(1 + j as i32 % 2) + x[1];
                }
                Ok(())
            });
            ended.unwrap();
            let front = optimizer.front();
            let designs: BTreeSet<_> = front.iter().map(|it| it.variables()[0] as u8).collect();
            assert_eq!(
                (front.len(), designs.len()),
                (7, 7),
                "{objectives} {rule:?} {seed}"
            );
        }
    }
}

#[test]
fn copies_of_a_penalty_give_way_and_a_restored_run_still_knows_that() {
    let problem = Problem::real(&[(0.0, 1.0); 30], 2).unwrap();
    let function = |x: &[f64], f: &mut [f64]| {
        sphere(x, f, 10.0);
        penalty(x, f);
        Ok(())
    };
    for rule in RULES {
        let mut whole = Optimizer::new(problem.clone(), budget(25_000).survival(rule)).unwrap();
        let mut parts = whole.clone();
        whole.run(function).unwrap();
        assert!(volume(&whole.front()) >= 0.40, "{rule:?}");
        assert!(distinct_vectors(&whole.population()) >= 95);
        for evaluations in [700, 1500, 3000, 25_000] {
            parts = restored(&parts);
            parts
                .set_stop(Stop::default().evaluations(evaluations))
                .unwrap();
            parts.run(function).unwrap();
        }
        assert_eq!(fingerprint(&parts), fingerprint(&whole));
    }
}

#[test]
fn a_restored_run_passes_over_the_same_outliers() {
    for rule in [Survival::Hypervolume, Survival::Directions] {
        for (name, flaw) in FLAWS {
            let settings = |evaluations| budget(evaluations).population(20).survival(rule);
            let mut parts = flawed_run(3, settings(10), flaw);
            for evaluations in [30, 100, 250, 500] {
                parts = restored(&parts);
                parts
                    .set_stop(Stop::default().evaluations(evaluations))
                    .unwrap();
                go_on(&mut parts, flaw);
            }
            let whole = flawed_run(3, settings(500), flaw);
            assert_eq!(fingerprint(&parts), fingerprint(&whole), "{name}, {rule:?}");
        }
    }
}

#[test]
fn directions_do_as_well_with_a_penalty_as_without() {
    for objectives in [2, 3, 5] {
        let settings = budget(8000).survival(Survival::Directions);
        let [sound, flawed] = [|_: &[f64], _: &mut [f64]| (), penalty as Flaw]
            .map(|flaw| volume(&flawed_run(objectives, settings.clone(), flaw).front()));
        // The penalty itself covers about a twentieth of the front.
        assert!(
            flawed > 0.94 * sound,
            "{objectives}: {flawed} against {sound}"
        );
    }
}

#[test]
fn a_penalty_does_not_hide_progress_from_the_stagnation_rule() {
    let stop = Stop::default().evaluations(25_000).stagnation(1000);
    let problem = Problem::real(&[(0.0, 1.0); 10], 2).unwrap();
    let mut optimizer = Optimizer::new(problem, Settings::default().stop(stop)).unwrap();
    let ended = optimizer.run(|x, f| {
        let distance = 1.0 + x[1..].iter().sum::<f64>();
        let sound = distance - (x[0] * distance).sqrt();
        f.copy_from_slice(&[x[0], if x[0] > 0.05 { sound } else { 1e6 }]);
        Ok(())
    });
    assert_eq!(ended, Ok(StopReason::Stagnation));
    assert!(volume(&optimizer.front()) > 0.85);
}

#[test]
fn with_many_objectives_only_a_full_measurement_ends_a_run_at_its_target() {
    let scoring = Scoring::raw(&[Goal::Minimize; 7], &[1.1; 7]).unwrap();
    let run = |stop: Stop| {
        let settings = Settings::default()
            .population(50)
            .survival(Survival::Directions);
        flawed_run(7, settings.stop(stop), |_, _| ())
    };
    let best = volume(&run(Stop::default().evaluations(4000)).front());
    let aiming_at = |target| {
        run(Stop::default()
            .evaluations(4000)
            .hypervolume(target, scoring.clone()))
    };
    for share in [0.7, 0.9, 0.97] {
        let optimizer = aiming_at(share * best);
        assert_eq!(optimizer.stop_reason(), Some(StopReason::Hypervolume));
        assert!(volume(&optimizer.front()) >= share * best);
    }
    assert_eq!(
        aiming_at(1.03 * best).stop_reason(),
        Some(StopReason::Evaluations)
    );
}
