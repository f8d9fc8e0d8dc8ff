//! Which search a config gets if it names none.

use emo::{Failure, Problem, Search};
use optimize::Runner;

use crate::harness::Sandbox;

const OWN: &str = r#"
variable = [{ name = "x", min = 0, max = 1, count = 2 }]
objective = [{ name = "a", formula = "x1" }, { name = "b", formula = "1 - x1 + x2" }]
stop.evaluations = 8
output.plots = false
"#;

#[test]
fn an_own_problem_gets_auto_unless_a_key_asks_for_nsga2() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", OWN);
    let by_default = "auto, the default for your own problem";
    for (setting, search) in [
        ("algorithm.population=4", by_default),
        ("algorithm.ranking=linear", by_default),
        ("algorithm.model=false", by_default),
        ("algorithm.search=nsga2", "nsga2"),
        (
            "algorithm.survival=crowding",
            "nsga2, since the config sets algorithm.survival",
        ),
        (
            "algorithm.bounds=clip",
            "nsga2, since the config sets algorithm.bounds",
        ),
        (
            "algorithm.crossover.eta=5",
            "nsga2, since the config sets algorithm.crossover",
        ),
        (
            "algorithm={mutation={}}",
            "nsga2, since the config sets algorithm.mutation",
        ),
    ] {
        let checked = sandbox.run(&["check", "c.toml", "--set", setting]);
        let checked = checked
            .succeeds()
            .prints(&[&format!("search   {search}\n")]);
        assert_eq!(checked.stderr, "", "{setting}");
    }
    sandbox.write("built-in.toml", "problem.name = 'zdt1'");
    let checked = sandbox.run(&["check", "built-in.toml"]);
    checked.prints(&["search   nsga2, the default for a built-in problem\n"]);
}

#[test]
fn a_run_names_its_search_and_is_the_one_that_asks_for_it() {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", OWN);
    let ran = sandbox.run(&["c.toml", "--out", "default"]).succeeds();
    assert!((ran.stdout.lines()).any(|it| it.split_whitespace().eq(["search", "auto"])));
    let named = ["c.toml", "--out", "named", "--set", "algorithm.search=auto"];
    sandbox.run(&named).succeeds();
    for file in ["config.toml", "front.csv"] {
        let [default, named] = ["default", "named"].map(|it| sandbox.read(&format!("{it}/{file}")));
        assert_eq!(default, named);
    }
}

#[test]
fn a_registered_problem_gets_auto_unless_it_has_a_plugin() {
    let function = |x: &[f64], f: &mut [f64]| {
        f.copy_from_slice(&[x[0], -x[0]]);
        Ok::<(), Failure>(())
    };
    let runner = Runner::new().problem("line", Problem::real(&[(0.0, 1.0)], 2).unwrap(), function);
    let runner = runner.plugin("own", |_| {});
    for (keys, search) in [
        ("{}", Search::Auto),
        ("{ plugin = 'own' }", Search::Nsga2),
        ("{ plugin = 'own', search = 'auto' }", Search::Auto),
    ] {
        let text = format!("problem.name = 'line'\nalgorithm = {keys}");
        let settings = runner.parse(&text, ".", &[]).unwrap().settings();
        assert_eq!(settings.clone().search(search), settings, "{keys}");
    }
}

/// The column `search` of what `check` prints for a sweep.
fn searches_of(config: &str, arguments: &[&str]) -> Vec<String> {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", config);
    let checked = sandbox.run(&[&["check", "s.toml"], arguments].concat());
    let printed = checked.succeeds().stdout;
    let rows = printed.lines().skip(1).take_while(|it| !it.is_empty());
    let search = |row: &str| row.split_whitespace().nth_back(1).unwrap().to_owned();
    rows.map(search).collect()
}

#[test]
fn a_key_of_nsga2_anywhere_in_a_sweep_holds_for_all_its_points() {
    let variants =
        |keys| format!("{OWN}sweep.variant = [{{ name = 'a' }}, {{ name = 'b', {keys} }}]");
    for (keys, searches) in [
        ("algorithm.population = 4", ["auto", "auto"]),
        ("algorithm.crossover.kind = 'de'", ["nsga2", "nsga2"]),
        ("'algorithm.mutation' = { eta = 5 }", ["nsga2", "nsga2"]),
        ("algorithm.search = 'auto'", ["nsga2", "auto"]),
    ] {
        assert_eq!(searches_of(&variants(keys), &[]), searches, "{keys}");
    }
    let grid = |list| format!("{OWN}sweep.grid.algorithm = {list}");
    let tables = grid("[{}, { survival = 'directions' }]");
    assert_eq!(searches_of(&tables, &[]), ["nsga2"; 2]);
    let sizes = grid("{ population = [4, 6] }");
    assert_eq!(searches_of(&sizes, &[]), ["auto"; 2]);
    assert_eq!(
        searches_of(&sizes, &["--set", "algorithm.bounds=scale"]),
        ["nsga2"; 2]
    );
}

#[test]
fn a_sweep_of_built_in_and_own_problems_gives_each_its_default() {
    let config = format!(
        "stop.evaluations = 8\n[[sweep.variant]]\nname = 'theirs'\nproblem.name = 'zdt1'\n\
         [[sweep.variant]]\nname = 'mine'{OWN}"
    );
    assert_eq!(searches_of(&config, &[]), ["nsga2", "auto"]);
}

/// The fixture is a sweep of the first release that names no search. Its first run has ended, and its
/// second has not begun. The expected files are what that release gave after 40 evaluations.
#[test]
fn a_sweep_of_an_earlier_release_goes_on_with_nsga2() {
    let sandbox = Sandbox::new();
    let extend = |folder| {
        let resume = ["resume", folder, "--set", "stop.evaluations=40"];
        sandbox.run(&resume).succeeds();
        for seed in [1, 2] {
            let run = format!("{folder}/runs/1-own/seed-{seed}");
            let expected = sandbox.read(&format!("{folder}/expected-population-{seed}.csv"));
            assert_eq!(sandbox.read(&format!("{run}/population.csv")), expected);
        }
    };
    sandbox.copy_fixture("sweep-format-1-own", "resumed");
    extend("resumed");

    sandbox.copy_fixture("sweep-format-1-own", "joined");
    let shard = ["joined/own.toml", "--out", "joined", "--shard", "2/2"];
    sandbox.run(&shard).succeeds();
    extend("joined");
}

#[test]
fn a_sweep_in_format_2_that_names_no_search_goes_on_with_auto() {
    let sandbox = Sandbox::new();
    sandbox.copy_fixture("sweep-format-2", "out");
    let resumed = sandbox.run(&["resume", "out"]).succeeds();
    resumed.prints(&["search   auto\n"]);
    let config = sandbox.read("out/runs/1-own/seed-2/config.toml");
    assert!(config.contains("search = \"auto\""), "{config}");
}
