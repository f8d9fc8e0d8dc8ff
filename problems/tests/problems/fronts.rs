use emo::indicators::{epsilon, igd, igd_plus};
use emo::{Optimizer, Search, Settings, Stop};
use problems::{Benchmark, Parameters, catalog};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{assert_close, point_at, results, standard};

/// Every problem with its fewest variables, and with each of these numbers of objectives if it
/// takes any.
fn smallest(objectives: &[usize]) -> Vec<Benchmark> {
    let mut all = Vec::new();
    for entry in catalog() {
        let is_scalable = Benchmark::new(entry.name(), None, Some(7)).is_ok();
        let own = [entry.objectives()];
        for &count in if is_scalable { objectives } else { &own } {
            let sized = |variables| Benchmark::new(entry.name(), Some(variables), Some(count)).ok();
            all.push((1..).find_map(sized).unwrap());
        }
    }
    all
}

/// Those that hill climbing solves.
fn is_easy(benchmark: &Benchmark) -> bool {
    let starts = ["zdt", "dtlz", "bnh", "srn", "tnk", "osy", "welded_beam"];
    starts.iter().any(|it| benchmark.name().starts_with(it))
}

fn scaled(benchmark: &Benchmark, points: &[f64]) -> Vec<f64> {
    let ranges = benchmark.ideal().iter().zip(benchmark.nadir()).cycle();
    points
        .iter()
        .zip(ranges)
        .map(|(value, (ideal, nadir))| (value - ideal) / (nadir - ideal))
        .collect()
}

#[test]
fn a_true_front_written_and_read_back_has_no_dominated_point_and_no_copy() {
    for benchmark in smallest(&[2, 3, 5, 10]) {
        for count in [0, 3, 100, 1000] {
            let front = benchmark.true_front(count);
            let front: Vec<f64> = front
                .iter()
                .map(|value| value.to_string().parse().unwrap())
                .collect();
            let points = front.chunks(benchmark.ideal().len());
            for point in points.clone() {
                let covering = points
                    .clone()
                    .filter(|other| other.iter().zip(point).all(|(a, b)| a <= b));
                assert_eq!(covering.count(), 1, "{}: {point:?}", benchmark.name());
            }
        }
    }
}

#[test]
fn a_true_front_has_about_the_size_asked_for_and_spans_the_ideal_to_the_nadir() {
    for benchmark in smallest(&[2, 3, 5, 10, 20]) {
        let (name, objectives) = (benchmark.name(), benchmark.ideal().len());
        let front = scaled(&benchmark, &benchmark.true_front(2000));
        let expected = match name {
            "zdt5" => 31..=31,
            "ctp3" | "ctp4" => 13..=13,
            "mw5" | "dascmop6" | "disc_brake" | "speed_reducer" => 200..=700,
            _ => 1000..=4000,
        };
        assert!(
            expected.contains(&(front.len() / objectives)),
            "{name} {objectives}: {}",
            front.len()
        );
        for objective in 0..objectives {
            let values = front.iter().copied().skip(objective).step_by(objectives);
            let (least, most) = (
                values.clone().fold(1.0, f64::min),
                values.fold(0.0, f64::max),
            );
            assert!(
                least.abs() < 1e-12 && (most - 1.0).abs() < 1e-12,
                "{name}: {least} to {most}"
            );
        }
    }
}

/// Feasible points near the front, found by hill climbing towards a spread of its points.
fn climb(benchmark: &Benchmark, targets: &[f64]) -> Vec<f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let (problem, objectives) = (benchmark.problem(), benchmark.ideal().len());
    let mut found = Vec::new();
    for target in targets.repeat(4).chunks(objectives) {
        let start: Vec<f64> = (0..problem.width()).map(|_| random.random()).collect();
        let mut best = ((f64::INFINITY, f64::INFINITY), start, Vec::new());
        for _ in 0..3000 {
            let reach = 0.5_f64.powi(random.random_range(0..10));
            let mut moved = |at: &f64| {
                (at + reach * random.random_range(-1.0..1.0) * f64::from(random.random_range(0..2)))
                    .clamp(0.0, 1.0)
            };
            let fractions: Vec<f64> = best.1.iter().map(&mut moved).collect();
            let results = results(benchmark, &point_at(benchmark, &fractions));
            let point = scaled(benchmark, &results[..objectives]);
            let shortfall = point
                .iter()
                .zip(target)
                .map(|(a, b)| a - b)
                .fold(f64::MIN, f64::max);
            let merit = (problem.violation(&results), shortfall);
            if merit <= best.0 {
                best = (merit, fractions, point);
            }
        }
        assert_eq!(best.0.0, 0.0, "{} has no feasible point", benchmark.name());
        found.extend(best.2);
    }
    found
}

#[test]
fn a_search_reaches_each_true_front_and_never_passes_it() {
    for benchmark in smallest(&[2, 3]).into_iter().filter(is_easy) {
        let (name, objectives) = (benchmark.name(), benchmark.ideal().len());
        let front = scaled(&benchmark, &benchmark.true_front(7000));
        let targets = scaled(&benchmark, &benchmark.true_front(25));
        let found = climb(&benchmark, &targets);
        for point in found.chunks(objectives) {
            let ahead = |of: &[f64]| point.iter().zip(of).all(|(a, b)| a + 1e-7 < *b);
            assert!(
                !front.chunks(objectives).any(ahead),
                "{name}: {point:?} beats the front"
            );
        }
        let nearest = |target| epsilon(&found, target, objectives).unwrap();
        let reached = targets
            .chunks(objectives)
            .filter(|target| nearest(target) < 0.01)
            .count();
        assert!(
            3 * reached * objectives > targets.len(),
            "{name}: only {reached} points reached"
        );
    }
}

#[test]
fn a_long_run_nears_each_harder_front_and_finds_nothing_that_the_front_does_not_cover() {
    // With three objectives, only WFG3's front has no other implementation to be compared with.
    let wfg3 = Benchmark::new("wfg3", Some(6), None).unwrap();
    let harder = smallest(&[2]).into_iter().filter(|it| !is_easy(it));
    for benchmark in harder.chain([wfg3]) {
        let (name, objectives) = (benchmark.name(), benchmark.ideal().len());
        let settings = Settings::default().search(Search::Auto).model(false);
        let budget = if name.starts_with("dascmop") {
            10_000
        } else {
            4000
        };
        let settings = (settings.archive(true)).stop(Stop::default().evaluations(budget));
        let mut optimizer = Optimizer::new(benchmark.problem().clone(), settings).unwrap();
        optimizer.run_with(&benchmark, &mut ()).unwrap();
        let archive = optimizer.archive();
        let found = Vec::from_iter(archive.iter().flat_map(|it| it.objectives()).copied());
        let found = scaled(&benchmark, &found);
        let front = scaled(&benchmark, &benchmark.true_front(7000));

        let lead = epsilon(&front, &found, objectives).unwrap();
        let distance = igd_plus(&found, &front, objectives).unwrap();
        let spacing = if objectives == 2 { 0.001 } else { 0.02 };
        assert!(lead < spacing, "{name}: a point is {lead} beyond the front");
        // Its optimal points lie at the ends of tunnels that narrow to nothing.
        let near = if name == "ctp4" { 0.2 } else { 0.06 };
        assert!(
            distance < near,
            "{name}: the run ends {distance} from the front"
        );
    }
}

#[test]
fn the_greatest_difficulty_still_leaves_a_front_to_scale_by() {
    let mut parameters = Parameters::default();
    parameters.difficulty = Some([0.99, 1.0, 1.0]);
    for number in 1..=9 {
        let benchmark = Benchmark::with(&format!("dascmop{number}"), parameters).unwrap();
        let mut ranges = benchmark.ideal().iter().zip(benchmark.nadir());
        assert!(ranges.all(|(ideal, nadir)| ideal < nadir), "{number}");
    }
}

#[test]
fn a_small_true_front_leaves_no_part_of_a_large_one_far_away() {
    for benchmark in smallest(&[2, 3]) {
        let objectives = benchmark.ideal().len();
        let front = |points| scaled(&benchmark, &benchmark.true_front(points));
        let distance = igd(&front(300), &front(5000), objectives).unwrap();
        assert!(
            distance < if objectives == 2 { 0.003 } else { 0.04 },
            "{}: {distance}",
            benchmark.name()
        );
    }
}

#[test]
fn the_irregular_fronts_have_their_known_ideal_and_nadir() {
    let cases: [(&str, &[f64], &[f64]); 10] = [
        ("wfg3", &[0.0; 3], &[3.0, 2.0, 6.0]),
        ("disc_brake", &[0.1274, 2.07104], &[2.793, 16.654925]),
        ("zdt3", &[0.0, -0.773369], &[0.851833, 1.0]),
        ("zdt6", &[0.280775, 0.0], &[1.0, 0.921165]),
        ("dtlz7", &[0.0, 0.0, 2.614009], &[0.859401, 0.859401, 6.0]),
        ("bnh", &[0.0, 4.0], &[136.0, 50.0]),
        ("srn", &[10.1, -217.739], &[222.969, 2.61]),
        ("tnk", &[0.041664, 0.041664], &[1.03845, 1.03845]),
        ("osy", &[-274.0, 4.0], &[-42.0, 76.0]),
        (
            "welded_beam",
            &[2.380956, 0.00043904],
            &[36.42089, 0.0157592],
        ),
    ];
    for (name, ideal, nadir) in cases {
        assert_close(standard(name).ideal(), ideal, 1e-5);
        assert_close(standard(name).nadir(), nadir, 1e-5);
    }
}

#[test]
fn scoring_is_scaled_so_the_true_front_has_its_analytic_hypervolume() {
    let volume = |name| {
        let scoring = standard(name).scoring();
        scoring
            .hypervolume(scoring.true_front().unwrap())
            .unwrap()
            .value()
    };
    assert_close(&[volume("zdt1")], &[1.21 - 1.0 / 3.0], 1e-3);
    assert_close(&[volume("dtlz1")], &[1.331 - 1.0 / 6.0], 1e-2);
    assert_close(
        &[volume("dtlz2")],
        &[1.331 - std::f64::consts::FRAC_PI_6],
        1e-2,
    );
}

#[test]
fn only_curves_beyond_three_objectives_and_best_known_fronts_carry_a_caveat() {
    let flagged = smallest(&[3, 4])
        .into_iter()
        .filter(|benchmark| benchmark.caveat().is_some());
    let flagged: Vec<_> = flagged
        .map(|benchmark| (benchmark.name(), benchmark.ideal().len()))
        .collect();
    #[rustfmt::skip]
    let expected = [
        ("dtlz5", 4), ("dtlz6", 4), ("wfg3", 4), ("disc_brake", 2), ("speed_reducer", 2),
        ("car_side_impact", 3), ("crashworthiness", 3), ("rocket_injector", 3),
    ];
    assert_eq!(flagged, expected);
}
