//! `pick`, `rank`, `score` and `evaluate` on the files of a run with tolerances.

use super::{SCENARIOS, is_as_drawn, number, rows, run, sandbox};

#[test]
fn no_part_is_taken_for_a_design_and_no_unreliable_design_for_a_feasible_one() {
    for sets in ["seed=1", SCENARIOS] {
        let sandbox = sandbox();
        run(&sandbox, &format!("p.toml --out run --set {sets}")).succeeds();
        let picked =
            run(&sandbox, "pick run").exits(0, &["of its parts as made meet", "confirm run --id "]);
        assert_eq!(
            run(&sandbox, "pick run/evaluations.csv").stdout,
            picked.stdout
        );
        let filtered = rows(
            &run(
                &sandbox,
                "pick run/population.csv --count 9 --where reliability>0",
            )
            .succeeds(),
        );
        assert!(filtered.iter().all(|it| number(&it["reliability"]) >= 0.95));

        let score = |table: &str| run(&sandbox, &format!("score {table} --reference 20,10"));
        assert_eq!(
            score("run/evaluations.csv").succeeds().stdout,
            score("run/archive.csv").stdout
        );
        let ranked = run(&sandbox, "rank run/evaluations.csv").exits(
            0,
            &["rows of parts as made", "unreliable designs count too"],
        );
        let evaluated = run(&sandbox, "evaluate p.toml run/evaluations.csv").succeeds();
        assert!(
            [rows(&ranked), rows(&evaluated)]
                .concat()
                .iter()
                .all(|it| is_as_drawn(&it["a"], &it["b"]))
        );

        sandbox.write("run/drawn.csv", "a,b,f,g,room\n2,1,3,2,0\n");
        run(&sandbox, "pick run/drawn.csv").exits(0, &["count as feasible if they work as drawn"]);
    }
}

#[test]
fn a_log_away_from_its_run_cannot_say_what_is_feasible() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out run").succeeds();
    sandbox.write("log.csv", sandbox.read("run/evaluations.csv"));
    for command in ["pick", "score --reference 20,10"] {
        run(&sandbox, &format!("{command} log.csv --columns f,g"))
            .exits(2, &["only its run knows which designs are reliable"]);
    }
    let ranked = run(&sandbox, "rank log.csv --columns f,g").succeeds();
    assert!(rows(&ranked).iter().all(|it| it["part"] == "0"));

    let reversed = |line: &str| Vec::from_iter(line.rsplit(',')).join(",") + "\n";
    sandbox.write(
        "log.csv",
        String::from_iter(sandbox.read("log.csv").lines().map(reversed)),
    );
    assert_eq!(
        rows(&run(&sandbox, "rank log.csv --columns f,g").succeeds()),
        rows(&ranked)
    );
}

#[test]
fn a_problem_keeps_its_own_names() {
    let sandbox = sandbox();
    let config = sandbox
        .read("p.toml")
        .replace("'room'", "'reliability'")
        .replace("'g'", "'part'");
    run(sandbox.write("p.toml", config), "p.toml --out run").succeeds();
    assert!(
        sandbox
            .read("run/front.csv")
            .starts_with("a,b,f,part,reliability,reliability_,violation\n")
    );
    let ranked = rows(&run(&sandbox, "rank run/evaluations.csv").succeeds());
    assert!(ranked.iter().all(|it| it["part_"] == "0"));
    assert!(number(&rows(&run(&sandbox, "pick run").succeeds())[0]["reliability_"]) >= 0.95);
}
