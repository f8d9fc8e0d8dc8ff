//! Outputs that look like results, and are none.

use super::{running, sandbox};

#[test]
fn a_program_finds_its_own_folder_in_pwd() {
    let sandbox = sandbox();
    // A shell would put `PWD` right by itself, and awk does not.
    let awk = r#"BEGIN { n = split(ENVIRON["PWD"], part, "/"); print "f =", part[n], "g = 1"; print "gap 1" > "out.txt" }"#;
    let command = format!("problem.command=['awk', '{awk}']");
    let overrides = [&*command, "evaluation.workers=4", "stop.evaluations=12"];
    sandbox.run(&running("run", &overrides)).succeeds();
    let rows = sandbox.columns("run/evaluations.csv", ["id", "f"]);
    assert!(
        rows.len() == 12 && rows.iter().all(|[id, f]| id == f),
        "{rows:?}"
    );
}

#[test]
fn output_that_the_fail_pattern_matches_fails_the_evaluation() {
    let sandbox = sandbox();
    let solver = r#". ./deck; echo "f = $a"; echo "g = $b"; echo "gap 1" > out.txt
        case $((a % 4)) in
        1) echo "run aborted" ;; 2) echo "Step too small" >&2 ;; 3) echo aborted >> out.txt ;;
        esac"#;
    let pattern = "problem.fail_pattern='aborted|Step too small'";
    sandbox.write("solver.sh", solver);
    sandbox.run(&running("run", &[pattern])).succeeds();
    let causes = [
        "",
        "problem.fail_pattern finds `aborted` on line 3 of stdout.log: run aborted",
        "problem.fail_pattern finds `Step too small` on line 1 of stderr.log",
        "problem.fail_pattern finds `aborted` on line 2 of out.txt",
    ];
    for [a, status, cause] in sandbox.columns("run/evaluations.csv", ["a", "status", "cause"]) {
        let expected = causes[a.parse::<usize>().unwrap() % 4];
        assert!(cause.starts_with(expected), "{cause}");
        assert_eq!(status == "ok", expected.is_empty());
    }
    (sandbox.run(&running("bad", &["problem.fail_pattern='aborted|'"]))).exits(
        2,
        &["problem.fail_pattern also matches where there is no text"],
    );
}

#[test]
fn check_shows_how_many_matches_there_are_and_their_range() {
    let sandbox = sandbox();
    let solver = "for f in 31.5 -2 7; do echo f = $f; done; echo g = 1; echo gap 1 > out.txt";
    let outcome = sandbox
        .write("solver.sh", solver)
        .run(&["check", "sim.toml"]);
    let line = "`f = 7`\n         it is the last of 3 matches, which range from -2 to 31.5\n";
    let outcome = outcome.succeeds().prints(&[line]);
    assert_eq!(outcome.stdout.matches("matches").count(), 1);
}
