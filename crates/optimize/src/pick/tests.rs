use emo::{Constraint, Objective, Problem, Variable};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Pick;

/// Rows are `x`, then the objectives `a` and `b`, of which `b` is maximized, and the constraint `g`.
fn problem() -> Problem {
    let objectives = [Objective::minimize("a"), Objective::maximize("b")];
    let constraints = [Constraint::at_most("g", 0.0).with_unit("mm")];
    Problem::new([Variable::real("x", 0.0, 100.0)], objectives, constraints).unwrap()
}

/// A straight front on which `x`, `a` and `b` are all the row's number, from 0 to 100.
fn line() -> Vec<f64> {
    let numbers = (0..=100).map(f64::from);
    numbers.flat_map(|it| [it, it, it, -1.0]).collect()
}

fn rows(pick: &Pick, values: &[f64]) -> Vec<usize> {
    let picked = pick.among_rows(&problem(), values).unwrap();
    assert!(picked.passes, "{}", picked.reason);
    picked.rows
}

fn on_line(pick: Pick) -> Vec<usize> {
    rows(&pick, &line())
}

fn nearest(pick: &Pick, values: &[f64]) -> (usize, String) {
    let picked = pick.among_rows(&problem(), values).unwrap();
    assert_eq!((picked.passes, picked.rows.len()), (false, 1));
    (picked.rows[0], picked.reason)
}

#[test]
fn weights_move_the_compromise_towards_their_objective() {
    assert_eq!(on_line(Pick::new()), [50]);
    assert_eq!(on_line(Pick::new().weight("a", 3.0)), [25]);
    assert_eq!(on_line(Pick::new().weight("b", 3.0)), [75]);
    assert_eq!(on_line(Pick::new().weight("a", 0.0)), [100]);
}

#[test]
fn on_a_log_scale_the_choice_goes_by_ratios_and_a_filter_by_values() {
    let objectives = [Objective::minimize("a"), Objective::maximize("b")].map(Objective::log_scale);
    let problem = Problem::new([Variable::real("x", 0.0, 100.0)], objectives, []).unwrap();
    let row = |x: i32| [f64::from(x), 2_f64.powi(x), 2_f64.powi(x - 50)];
    let mut values = Vec::from_iter((0..=100).flat_map(row));
    for _ in 0..2 {
        let picked = |pick: Pick| pick.among_rows(&problem, &values).unwrap();
        assert_eq!(picked(Pick::new()).rows, [50]);
        assert_eq!(picked(Pick::new().weight("a", 3.0)).rows, [25]);
        let filtered = picked(Pick::new().filter("a <= 1024"));
        let reason = "`a` = 1024: 10% of the way from the front's best, 1.000, to its worst, 1.268×10³⁰, on a log scale";
        assert!(filtered.reason.contains(reason), "{}", filtered.reason);
        let spread = picked(Pick::new().count(5)).rows;
        assert!(spread.windows(2).all(|it| it[1] - it[0] > 15), "{spread:?}");
        // A design at 0 leaves the scale as it is.
        values.extend([0.0, 0.0, -1.0]);
    }
}

#[test]
fn a_filter_moves_the_choice_only_if_it_excludes_it() {
    assert_eq!(on_line(Pick::new().filter("b >= 30")), [50]);
    let both = Pick::new().filter("b >= 30").filter("x > 70");
    assert_eq!(on_line(both), [71]);
}

#[test]
fn a_dominated_design_is_picked_if_the_filter_excludes_its_betters() {
    let values = [
        [0.0, 1.0, 9.0, 0.0],
        [1.0, 2.0, 2.0, 0.0],
        [1.0, 4.0, 5.0, 0.0],
        [1.0, 8.0, 6.0, 0.0],
    ];
    let values = values.as_flattened();
    assert_eq!(rows(&Pick::new(), values), [0]);
    assert_eq!(rows(&Pick::new().filter("x == 1"), values), [2]);
}

#[test]
fn a_penalty_or_a_pole_changes_nothing() {
    for extra in [[0.0, 1e10, 100.5, 0.0], [0.0, -0.5, -1e300, 0.0]] {
        let values = [line(), extra.into()].concat();
        assert_eq!(rows(&Pick::new(), &values), [50]);
        assert!(!rows(&Pick::new().count(5), &values).contains(&101));
    }
}

#[test]
fn a_count_spreads_from_end_to_end_and_keeps_the_weights_choice() {
    assert_eq!(on_line(Pick::new().count(1)), [50]);
    assert_eq!(on_line(Pick::new().count(2)), [0, 100]);
    let five = on_line(Pick::new().count(5));
    assert_eq!((five.len(), five[0], five[4]), (5, 0, 100));
    let is_even = |it: &[usize]| (20..=30).contains(&(it[1] - it[0]));
    assert!(five.windows(2).all(is_even), "{five:?}");
    assert_eq!(on_line(Pick::new().count(3).weight("a", 1.5)), [0, 40, 100]);
    let all = rows(&Pick::new().count(500), &line().repeat(2));
    assert_eq!(all, Vec::from_iter(0..=100));
}

/// The rule as the manual states it, for sets without outliers.
fn by_definition(values: &[[f64; 4]], weights: [f64; 2], least_x: f64) -> Option<usize> {
    let vector = |row: usize| [values[row][1], -values[row][2]];
    let front = |rows: &[usize]| {
        let beats = |a: [f64; 2], b: [f64; 2]| a != b && a[0] <= b[0] && a[1] <= b[1];
        let is_best = |row: &usize| !rows.iter().any(|&it| beats(vector(it), vector(*row)));
        rows.iter().copied().filter(is_best).collect::<Vec<_>>()
    };
    let mut rows = Vec::from_iter((0..values.len()).filter(|&it| values[it][3] <= 0.0));
    let whole = front(&rows);
    rows.retain(|&it| values[it][0] >= least_x);
    let scaling = [whole, front(&rows)].concat();
    let largest = |&row: &usize| {
        let shortfall = |objective: usize| {
            let all = || scaling.iter().map(|&it| vector(it)[objective]);
            let low = all().fold(f64::MAX, f64::min);
            let high = all().fold(f64::MIN, f64::max);
            weights[objective] * (vector(row)[objective] - low) / (high - low)
        };
        shortfall(0).max(shortfall(1))
    };
    front(&rows)
        .into_iter()
        .min_by(|a, b| largest(a).total_cmp(&largest(b)))
}

#[test]
fn random_choices_follow_the_definition_in_any_units() {
    for seed in 0..200 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut draw = || random.random::<f64>();
        let values: Vec<[f64; 4]> = (0..80)
            .map(|_| {
                let a = draw();
                [draw(), a, a - 0.2 * draw(), draw() - 0.7]
            })
            .collect();
        let (weights, least_x) = ([0.1 + draw(), 0.1 + draw()], 0.6 * draw());
        let pick = Pick::new().weight("a", weights[0]).weight("b", weights[1]);
        let pick = pick.filter(format!("x >= {least_x}"));
        let expected = by_definition(&values, weights, least_x).unwrap();
        assert_eq!(rows(&pick, values.as_flattened()), [expected], "{seed}");

        // Powers of two change the units and round nothing.
        let [small, large] = [-50, 40].map(|it| 2_f64.powi(it));
        let scale = |&[x, a, b, g]: &[f64; 4]| [x, a * small, b * large, g * small];
        let scaled = Vec::from_iter(values.iter().flat_map(scale));
        for pick in [pick.clone(), pick.count(1 + seed as usize % 7)] {
            let unscaled = rows(&pick, values.as_flattened());
            assert_eq!(rows(&pick, &scaled), unscaled, "{seed}");
        }
    }
}

#[test]
fn the_nearest_design_is_told_with_each_comparison_that_it_misses() {
    let nearest_to = |filter: &str| nearest(&Pick::new().filter(filter), &line());
    let (row, reason) = nearest_to("x > 5 and (b >= 110 or b < -50)");
    assert_eq!(row, 100);
    let expected = "no design passes the filter; this is the nearest of 101\n  \
        `b >= 110` misses by 10.00: it has 100.0 against 110.0";
    assert_eq!(reason, expected);
    assert_eq!(nearest_to("not (a >= -3)").0, 0);
    assert_eq!(nearest_to("a > 100").0, 100);
    assert!(nearest_to("0 * a").1.ends_with("`0 * a` does not hold"));
}

#[test]
fn the_nearest_design_does_not_depend_on_units() {
    for unit in [1e-9, 1.0, 1e9] {
        let values = [[0.0, 0.0, 0.0], [0.0, 3.0, 8.0], [0.0, 10.0, 10.0]];
        let values = values.map(|[x, a, b]| [x, a * unit, b, 0.0]);
        let pick = Pick::new().filter(format!("a <= {}", 2.0 * unit));
        let (row, reason) = nearest(&pick.filter("b >= 9"), values.as_flattened());
        assert_eq!((row, reason.matches("misses by").count()), (1, 2), "{unit}");
    }
}

#[test]
fn with_nothing_feasible_it_gives_the_least_violation() {
    let values = [
        [0.0, 1.0, 9.0, 3.0],
        [0.0, 2.0, 2.0, 0.25],
        [0.0, 4.0, 5.0, 1.0],
    ];
    let (row, reason) = nearest(&Pick::new(), values.as_flattened());
    assert_eq!(row, 1);
    assert!(reason.starts_with("no design is feasible"), "{reason}");
    let miss = "`g` is beyond its limit by 0.2500 mm";
    assert!(reason.ends_with(miss), "{reason}");
}

#[test]
fn bad_wishes_and_bad_rows_are_refused_by_name() {
    let refuses = |pick: Pick, values: &[f64], message: &str| {
        let error = pick.among_rows(&problem(), values).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    };
    let (new, line) = (Pick::new, line());
    let weight_of_a = |weight| new().weight("a", weight);
    let no_objective = "`g` has a weight, but is no objective; the objectives are `a`, `b`";
    let unknown_name = "character 11: unknown name `y`";
    for (pick, message) in [
        (new().weight("g", 1.0), no_objective),
        (weight_of_a(-1.0), "the weight of `a` is -1"),
        (weight_of_a(f64::NAN), "the weight of `a` is NaN"),
        (weight_of_a(1.0).weight("a", 2.0), "`a` has two weights"),
        (weight_of_a(0.0).weight("b", 0.0), "every weight is 0"),
        (new().count(0), "must be 1 or more"),
        (new().filter("a < 1 and y > 2"), unknown_name),
        (new().filter("a = 1"), "write `==` to compare"),
        (new().filter(""), "the formula ends"),
    ] {
        refuses(pick, &line, message);
    }
    refuses(new(), &[], "there are no designs");
    refuses(new(), &line[..6], "6 values are not whole rows of 4");
    refuses(new(), &[0.0, f64::NAN, 0.0, 0.0], "row 0 has `a` = NaN");
}
