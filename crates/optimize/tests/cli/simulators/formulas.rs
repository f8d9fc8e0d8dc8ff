//! Formulas in placeholders, and `take`.

use super::{CONFIG, running, sandbox};
use crate::harness::{Sandbox, lacks_program, shipped};

const LETS: &str = "[let]\nscale = 3\nwide = 'scale * a'\nlimit = 7\nslack = 'limit - f'";

fn with_lets(deck: &str) -> Sandbox {
    let sandbox = sandbox();
    let config = format!("{CONFIG}[[record]]\nname = 'r'\nformula = 'slack'\n{LETS}");
    sandbox.write("sim.toml", config).write("deck.in", deck);
    sandbox
}

#[test]
fn a_simulator_gets_the_values_of_lets_and_formulas() {
    let sandbox = sandbox();
    sandbox.write("deck.in", "a={{wide}}\nb={{b/2:.1f}}\n");
    sandbox.write(
        "solver.sh",
        ". ./deck; echo f = $a g = $b; echo gap $1 > out.txt",
    );
    let sets = [
        "let={ scale = 3, wide = 'scale * a' }",
        "problem.command=['sh', 'solver.sh', '{{scale + 1}}']",
    ];
    let outcome = sandbox.run(&running("run", &sets)).succeeds();
    assert!(!outcome.stderr.contains("warning"), "{}", outcome.stderr);
    for row in sandbox.columns("run/evaluations.csv", ["a", "b", "f", "g", "gap"]) {
        let [a, b, f, g, gap] = row.map(|it| it.parse::<f64>().unwrap());
        assert_eq!([f, g, gap], [3.0 * a, b / 2.0, 4.0]);
    }
    (sandbox.write("deck.in", "{{a}} {{b/2}}"))
        .run(&running("idle", &sets[..1]))
        .exits(2, &["let has no effect", "unless a placeholder uses it"]);
}

#[test]
fn check_names_the_file_and_the_line_of_a_bad_formula() {
    let check = |deck| with_lets(deck).run(&["check", "sim.toml"]);
    check("a={{a}}\nb={{b * scal}}").exits(2, &["deck.in, line 2", "did you mean `scale`?"]);
    check("\n\n{{slack}}").exits(2, &["deck.in, line 3", "`slack` uses the result `f`"]);
    let outcome = check("a={{a}}; b={{b}}\n# {{wide/2}");
    assert!(
        outcome
            .stderr
            .contains("deck.in, line 2: `{{wide/2` lacks its closing")
    );
}

#[test]
fn a_formula_that_is_undefined_fails_only_that_evaluation() {
    let sandbox = with_lets("a=1\nb={{b}}\n# {{sqrt(wide - 900):.2f}}\n");
    sandbox.run(&running("run", &[])).succeeds();
    let rows = sandbox.columns("run/evaluations.csv", ["a", "cause"]);
    let expected = "the placeholder `sqrt(wide - 900)` on line 3 of deck.in is NaN";
    for [a, cause] in &rows {
        assert_eq!(cause.starts_with(expected), a.parse::<u32>().unwrap() < 300);
    }
    let started = rows.iter().filter(|it| it[1].is_empty()).count();
    assert!(0 < started && started < rows.len());
    assert_eq!(sandbox.read("run.calls").lines().count(), started);
}

#[test]
fn a_warm_start_notices_the_lets_that_the_simulator_gets_and_a_new_take() {
    let sandbox = with_lets("a={{wide}}\nb={{b}}\n");
    sandbox.run(&running("run", &[])).succeeds();
    let warm = |out, set| {
        let sets = ["algorithm.initial=run/evaluations.csv", set];
        sandbox.run(&running(out, &sets))
    };
    warm("a", "let.limit=8").succeeds();
    warm("b", "objective.f.take=LAST").succeeds();
    warm("c", "let.scale=4").exits(2, &["let.scale was 3 and is now 4"]);
    warm("c", "let.wide=a").exits(2, &["let.wide was"]);
    warm("c", "objective.f.take=max").exits(2, &["the `take` of `f` has changed"]);
}

#[test]
fn under_once_a_formula_has_single_braces_and_a_script_keeps_its_own() {
    let sandbox = Sandbox::new();
    let check = |argument: &str| {
        let config = format!(
            "problem = {{ protocol = 'once', command = ['sh', '-c', 'echo 1', '{{h}}', '''{argument}'''] }}
            variable = [{{ name = 'h', kind = 'ordered', values = [2, 3, 4] }}]
            objective = [{{ name = 'f' }}]
            record = [{{ name = 'r', formula = 'slack' }}]
            let = {{ half = 'h / 2', slack = '1 - f' }}
            algorithm.initial = 'start.csv'"
        );
        sandbox.write("p.toml", config).write("start.csv", "h\n3\n");
        sandbox.run(&["check", "p.toml"])
    };
    for (argument, passed, is_doubted) in [
        ("--half={half}", "--half=1.5", false),
        ("{h/2:.3f},{h:03d}", "1.500,003", false),
        ("sim --half {half} -h {2*h}", "sim --half 1.5 -h 6", false),
        (
            "{print h} ${half} {h: 5}",
            "{print h} ${half} {h: 5}",
            false,
        ),
        (
            "half = {h}; print(f{half})",
            "half = 3; print(f{half})",
            true,
        ),
        ("{h/haf}", "{h/haf}", true),
    ] {
        let outcome = check(argument).succeeds().prints(&[passed]);
        let has_warning = outcome.stderr.contains("is passed as it is");
        assert_eq!(has_warning, is_doubted, "{argument}");
    }
    check("{slack}").exits(2, &["`slack` uses the result `f`"]);
    check("{1/(h-3)}").exits(1, &["`1/(h-3)` in problem.command is inf"]);
}

#[test]
fn check_says_which_of_the_matches_is_taken() {
    let sandbox = sandbox();
    let solver = "for f in 31.5 -2 7; do echo f = $f g = $f; done; echo gap 1 > out.txt";
    let check = |set| {
        let sets = ["--set", "objective.f.take=max", "--set", set];
        sandbox.run(&[&["check", "sim.toml"][..], &sets].concat())
    };
    sandbox.write("solver.sh", solver);
    check("objective.g.take=sum").succeeds().prints(&[
        "f = 31.5 from line 1 of stdout.log: `f = 31.5`\n         it is the greatest of 3 matches",
        "g = 36.5 from stdout.log\n         it is the sum of 3 matches",
    ]);
    check("objective.g.take=median").exits(2, &["take", "mean"]);
    check("objective.g={ name = 'g', formula = 'a', take = 'max' }")
        .exits(2, &["take has no effect beside `formula`"]);
}

/// The mass, the tip's deflection and the largest stress of `configs/cantilever.toml`, for a slender beam.
fn beam_theory(
    [root_height, tip_height, root_width, tip_width]: [f64; 4],
    [down, side, pull]: [f64; 3],
) -> [f64; 3] {
    let (length, step) = (1200, 1.0);
    let (mut volume, mut sag, mut sway, mut stress) = (0.0, 0.0, 0.0, 0.0_f64);
    for arm in (0..length).map(|it| (f64::from(it) + 0.5) * step) {
        let height = tip_height + (root_height - tip_height) * arm / f64::from(length);
        let width = tip_width + (root_width - tip_width) * arm / f64::from(length);
        let area = width * height;
        volume += area * step;
        sag += 12.0 * down * arm * arm / (210e3 * area * height * height) * step;
        sway += 12.0 * side * arm * arm / (210e3 * area * width * width) * step;
        stress = stress.max((6.0 * arm * (down / height + side / width) + pull) / area);
    }
    [7.85e-6 * volume, libm::hypot(sag, sway), stress]
}

#[test]
fn the_shipped_cantilever_agrees_with_beam_theory() {
    let config = shipped("configs/cantilever.toml");
    if lacks_program(&std::fs::read_to_string(&config).unwrap()) {
        return;
    }
    let sandbox = Sandbox::new();
    let points = "root_height,tip_height,root_width,tip_width
        90,40,45,20\n60,60,40,40\n120,60,80,40\n30,15,15,10\n100,30,40,25";
    let outcome = (sandbox.write("points.csv", points)).run(&["evaluate", &config, "points.csv"]);
    let table = outcome.succeeds().stdout;
    assert_eq!(table.lines().count(), 1 + 5 * 3);
    for row in table.lines().skip(1) {
        let (row, _violation) = row.rsplit_once(',').unwrap();
        let (row, scenario) = row.rsplit_once(',').unwrap();
        let force = match scenario {
            "service" => [3000.0, 800.0, 5000.0],
            "gust" => [1500.0, 1800.0, 5000.0],
            _ => [4200.0, 0.0, 20000.0],
        };
        let cells = Vec::from_iter(row.split(',').map(|it| it.parse::<f64>().unwrap()));
        let expected = beam_theory(cells[..4].try_into().unwrap(), force);
        for ((found, expected), share) in cells[4..].iter().zip(expected).zip([1e-6, 0.01, 0.03]) {
            assert!(
                (found / expected - 1.0).abs() < share,
                "{expected} for {row}"
            );
        }
    }
}
