//! `check` and `evaluate`, which evaluate outside a run.

use super::{names_in, running, sandbox};
use crate::harness::{Outcome, Sandbox};

/// Runs the command with `tmp` of the sandbox as the system's temporary folder.
fn run(sandbox: &Sandbox, arguments: &[&str]) -> Outcome {
    std::fs::create_dir_all(sandbox.path("tmp")).unwrap();
    let mut command = sandbox.command(arguments);
    command
        .env("TMPDIR", sandbox.path("tmp"))
        .output()
        .unwrap()
        .into()
}

/// The ids of the work folders that are left in temporary folders.
fn kept(sandbox: &Sandbox) -> Vec<String> {
    let folders = names_in(sandbox, "tmp")
        .into_iter()
        .filter(|it| !it.ends_with(".calls"));
    folders
        .flat_map(|it| names_in(sandbox, &format!("tmp/{it}/work")))
        .collect()
}

#[test]
fn check_shows_the_filled_template_and_each_value_that_it_read() {
    let sandbox = sandbox();
    sandbox.write("start.csv", "a,b\n10,4\n");
    let arguments = ["check", "sim.toml", "--set", "algorithm.initial=start.csv"];
    run(&sandbox, &arguments).succeeds().prints(&[
        "file     deck, from deck.in\n     1 | a=10\n     2 | b=4\ncommand  sh solver.sh\n",
        "read     g = 994 from line 2 of stdout.log: `g = 994`",
        "read     gap = 6 from line 1 of out.txt: `gap 6`",
    ]);
    assert_eq!(kept(&sandbox), [""; 0]);

    sandbox.write("start.csv", "a,b\n7,4\n");
    sandbox.write(
        "deck.in",
        "a={{a}}\n".to_owned() + &"#\n".repeat(500) + "b={{b}}",
    );
    let outcome = run(&sandbox, &arguments).exits(1, &["work/1000000000"]);
    outcome.prints(&[
        "2 lines of 502 had a placeholder\n     1 | a=7\n   502 | b=4\n",
        r"missing  the pattern `f = (\S+)` of `f` matches nothing",
        "read     gap = 3",
    ]);
    assert_eq!(kept(&sandbox), ["1000000000"]);
}

#[test]
fn check_shows_the_line_that_a_pattern_was_probably_meant_for() {
    let sandbox = sandbox();
    sandbox.write("solver.sh", "echo ' F   = 1'; echo 'g = 2'; echo 'off'");
    let outcome = run(&sandbox, &["check", "sim.toml"]).exits(1, &[]);
    assert_eq!(outcome.stdout.matches("its name is on").count(), 1);
    outcome.prints(&["matches nothing in stdout.log\n         its name is on line 1: ` F   = 1`"]);
}

#[test]
fn a_file_that_was_not_copied_is_pointed_out() {
    run(
        &sandbox(),
        &["check", "sim.toml", "--set", "problem.copy=[]"],
    )
    .exits(1, &["`solver.sh` is not in that folder", "problem.copy"]);
}

#[test]
fn evaluate_keeps_the_folders_of_failed_rows_or_of_all() {
    for (keep, ids) in [
        ("problem.keep=front", &["1000000002"][..]),
        ("problem.keep=all", &["1000000001", "1000000002"]),
        ("problem.keep=none", &[]),
    ] {
        let sandbox = sandbox();
        sandbox.write("points.csv", "a,b\n10,4\n7,4\n");
        let outcome = run(
            &sandbox,
            &["evaluate", "sim.toml", "points.csv", "--set", keep],
        );
        assert_eq!(
            outcome.stdout,
            "a,b,f,g,gap,violation\n10,4,14,994,6,0\n7,4,,,,\n"
        );
        assert_eq!(outcome.stderr.contains("are kept in"), !ids.is_empty());
        assert_eq!(kept(&sandbox), ids);
    }
}

#[test]
fn under_every_protocol_a_program_can_tell_runs_and_evaluations_apart() {
    let sandbox = sandbox();
    let note = r#"[ -d "$NDLU_RUN" ] && echo "$NDLU_RUN $id" >> "$0""#;
    let looping = format!(r#"while read x; do id=$(cat "$NDLU_EVALUATION_FILE"); {note}"#);
    let once = format!("id=$NDLU_EVALUATION; {note}");
    for (protocol, script) in [
        ("lines", format!("{looping}; echo 1; done")),
        ("json", format!(r#"{looping}; echo '{{"f": 1}}'; done"#)),
        ("once", format!("{once}; echo 1")),
        ("files", format!("{once}; echo 1")),
    ] {
        let seen = sandbox.path(&format!("{protocol}.seen"));
        let pattern = if protocol == "files" {
            ", pattern = '(1)'"
        } else {
            ""
        };
        sandbox.write("points.csv", "x\n0.5\n1\n").write(
            "sim.toml",
            format!(
                "problem = {{ protocol = '{protocol}', command = ['sh', '-c', {script:?}, {seen:?}] }}
                variable = [{{ name = 'x', min = 0, max = 1 }}]
                objective = [{{ name = 'f'{pattern} }}]"
            ),
        );
        run(
            &sandbox,
            &running(protocol, &["stop.evaluations=2", "output.plots=false"]),
        )
        .succeeds();
        run(&sandbox, &["check", "sim.toml"]).succeeds();
        run(&sandbox, &["evaluate", "sim.toml", "points.csv"]).succeeds();

        let seen = std::fs::read_to_string(seen).unwrap();
        let (runs, ids): (Vec<_>, Vec<_>) = seen.lines().flat_map(|it| it.rsplit_once(' ')).unzip();
        assert_eq!(ids, ["0", "1", "1000000000", "1000000001", "1000000002"]);
        let folder = sandbox.path(protocol).canonicalize().unwrap();
        assert_eq!(runs[..2], [folder.to_str().unwrap(); 2]);
        assert!(
            runs[2] != runs[0] && runs[3] != runs[2] && runs[4] == runs[3],
            "{seen}"
        );
        assert!(names_in(&sandbox, "tmp").is_empty());
    }
}
