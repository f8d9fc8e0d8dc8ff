//! A program that is edited between a run and its resume, or under the run.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::harness::{Outcome, Sandbox};

const SOLVER: &str = "#!/bin/sh\necho \"$1 $((10 - $1))\"\n";
const EXTEND: [&str; 4] = ["resume", "run", "--set", "stop.evaluations=8"];

/// `command` lacks its brackets, and gets the point as its last argument.
fn sandbox(command: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let command = command.replace("ROOT/", sandbox.path("").to_str().unwrap());
    let config = format!(
        "problem = {{ protocol = 'once', command = [{command}, '{{x}}'] }}
        variable = [{{ name = 'x', kind = 'integer', min = 0, max = 1000 }}]
        objective = [{{ name = 'f' }}, {{ name = 'g' }}]
        algorithm.search = 'nsga2'
        algorithm.population = 2
        stop.evaluations = 5
        output.plots = false"
    );
    sandbox.write("study/p.toml", config);
    script(&sandbox, "study/solve.sh", SOLVER);
    sandbox
}

fn script(sandbox: &Sandbox, name: &str, text: &str) {
    sandbox.write(name, text);
    fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(0o755)).unwrap();
}

fn edit(sandbox: &Sandbox, name: &str) {
    sandbox.write(name, sandbox.read(name) + "# edited\n");
}

fn start(sandbox: &Sandbox) -> Outcome {
    sandbox.run(&["study/p.toml", "--out", "run"])
}

#[test]
fn a_resume_refuses_an_edit_to_any_file_of_the_users_that_the_command_names() {
    for (command, file, name) in [
        ("'./solve.sh'", "study/solve.sh", "solve.sh"),
        ("'sh', '-e', 'solve.sh'", "study/solve.sh", "solve.sh"),
        ("'ROOT/study/solve.sh'", "study/solve.sh", "solve.sh"),
        ("'ROOT/models/solve'", "models/solve", "/models/solve"),
        (
            "'../models/bin/solve'",
            "models/bin/solve",
            "../models/bin/solve",
        ),
        (
            "'sh', '-c', './solve.sh $0 | cat'",
            "study/solve.sh",
            "solve.sh",
        ),
        (
            "'sh', '-c', 'cd sub && $PWD/solve $0'",
            "study/sub/solve",
            "sub/solve",
        ),
        (
            "'env', 'RUN=python3 -m parts.model', './solve.sh'",
            "study/parts/model.py",
            "parts/model.py",
        ),
        ("'env', 'DECK=my deck', './solve.sh'", "study/deck", "deck"),
    ] {
        let sandbox = sandbox(command);
        script(&sandbox, file, SOLVER);
        start(&sandbox).succeeds();
        sandbox.write(file, sandbox.read(file));
        sandbox.run(&["resume", "run"]).succeeds();
        edit(&sandbox, file);
        let refusal = format!("{name} has changed");
        (sandbox.run(&EXTEND)).exits(2, &[&refusal, "problem.accept_changes"]);
        let accept = [&EXTEND[..], &["--set", "problem.accept_changes=true"]].concat();
        sandbox.run(&accept).succeeds();
        let changes = sandbox.columns("run/changes.csv", ["key"]);
        assert!(
            changes.len() == 1 && changes[0][0].ends_with(name),
            "{changes:?}"
        );
        sandbox.run(&["resume", "run"]).succeeds();
    }
}

#[test]
fn a_simulators_script_counts_although_it_is_not_copied() {
    let sandbox = sandbox("'./solve.sh'");
    let config = (sandbox.read("study/p.toml").replace("once", "files"))
        .replace("{x}", "{{x}}")
        .replace("'f' }", r"'f', pattern = '^(\S+)' }")
        .replace("'g' }", r"'g', pattern = ' (\S+)' }");
    start(sandbox.write("study/p.toml", config)).succeeds();
    edit(&sandbox, "study/solve.sh");
    sandbox.run(&EXTEND).exits(2, &["solve.sh has changed"]);
}

#[test]
fn an_upgrade_of_installed_software_does_not_hold_up_a_resume() {
    for command in [
        "'ROOT/tools/bin/solver'",
        "'.venv/solver'",
        "'env', 'ROOT/tools/bin/solver'",
    ] {
        let sandbox = sandbox(command);
        script(&sandbox, "tools/bin/solver", SOLVER);
        fs::create_dir(sandbox.path("study/.venv")).unwrap();
        symlink("../../tools/bin/solver", sandbox.path("study/.venv/solver")).unwrap();
        start(&sandbox).succeeds();
        edit(&sandbox, "tools/bin/solver");
        sandbox.run(&EXTEND).succeeds();
    }
}

#[test]
fn a_file_that_the_program_writes_is_no_part_of_it() {
    for is_there in [true, false] {
        let sandbox = sandbox("'./solve.sh', 'calls.txt'");
        let solver = SOLVER.replace("echo", "echo >> \"$1\"; shift; echo");
        script(&sandbox, "study/solve.sh", &solver);
        if is_there {
            sandbox.run(&["check", "study/p.toml"]).succeeds();
        }
        start(&sandbox).succeeds();
        for arguments in [&["resume", "run"][..], &["check", "study/p.toml"], &EXTEND] {
            sandbox.run(arguments).succeeds();
        }
        assert!(!sandbox.path("run/changes.csv").exists());
        let sweep = ["study/p.toml", "--out", "sweep", "--set", "sweep.seeds=3"];
        sandbox.run(&sweep).succeeds();
    }
}

#[test]
fn a_file_that_a_process_writes_as_it_ends_is_no_part_of_it() {
    let sandbox = sandbox("'./solve.sh', 'calls.txt'");
    let config = sandbox.read("study/p.toml").replace("once", "lines");
    sandbox.write("study/p.toml", config.replace(", '{x}'", ""));
    let solver = "#!/bin/sh\ntrap 'echo >> $1' EXIT
        while read x; do [ $(cat $NDLU_EVALUATION_FILE) != $CRASH ] || exit 1; echo $x 0; done";
    for crash in ["2", "never"] {
        let _ = fs::remove_dir_all(sandbox.path("run"));
        sandbox.write("study/solve.sh", solver.replace("$CRASH", crash));
        start(sandbox.write("study/calls.txt", ""))
            .exits(0, &["calls.txt changed while the program ran"]);
        sandbox.run(&EXTEND).succeeds();
    }
}

#[test]
fn a_script_that_the_command_makes_and_its_streams_are_no_part_of_it() {
    let sandbox = sandbox("'sh', '-c', 'echo ./solve.sh $0 > job.sh; sh job.sh; : /dev/stderr'");
    sandbox.write("study/job.sh", "");
    let script = format!(
        "exec 2>> err; \"$0\" study/p.toml --out run && \"$0\" {}",
        EXTEND.join(" ")
    );
    sandbox.shell(&script).succeeds();
}

#[test]
fn a_run_without_a_result_takes_a_mended_program() {
    let sandbox = sandbox("'./solve.sh'");
    script(&sandbox, "study/solve.sh", "#!/bin/sh\nexit 1");
    start(&sandbox).exits(1, &["all 5 evaluations failed"]);
    script(&sandbox, "study/solve.sh", SOLVER);
    sandbox.run(&EXTEND).succeeds();
}

#[test]
fn an_edit_under_a_live_run_stops_it_before_the_next_evaluation() {
    let editing = |file: &str| {
        let edit = format!(
            "[ $NDLU_EVALUATION != 2 ] || echo '# edited' >> \"$NDLU_RUN/../study/{file}\""
        );
        SOLVER.replace("echo", &format!("{edit}; echo"))
    };
    let as_files = [
        "problem={protocol='files', command=['sh', 'solve.sh', '{{x}}'], copy=['solve.sh', 'deck']}",
        r"objective=[{name='f', pattern='^(\S+)'}]",
    ];
    for (file, overrides) in [("solve.sh", &[][..]), ("deck", &[]), ("deck", &as_files)] {
        let sandbox = sandbox("'env', 'DECK=deck', './solve.sh'");
        sandbox
            .write("study/deck", "")
            .write("study/solve.sh", editing(file));
        let mut arguments = vec!["study/p.toml", "--out", "run"];
        arguments.extend(overrides.iter().flat_map(|it| ["--set", it]));
        let refusal = format!("{file} has changed");
        sandbox.run(&arguments).exits(1, &[&refusal]);
        assert_eq!(sandbox.json("run/summary.json")["evaluations"], 3);
        sandbox.run(&["resume", "run"]).exits(2, &[&refusal]);
    }
}

#[test]
fn a_sweep_does_not_compare_runs_of_two_versions_of_a_program() {
    for file in ["solve.sh", "deck"] {
        let sandbox = sandbox("'env', 'DECK=deck', './solve.sh'");
        let resume = |change: &str| sandbox.run(&["resume", "sweep", "--set", change]);
        let shard = [
            "study/p.toml",
            "--out",
            "sweep",
            "--set",
            "sweep.seeds=2",
            "--shard",
            "1/2",
        ];
        sandbox.write("study/deck", "").run(&shard).succeeds();
        let refusal = format!("{file} has changed");
        edit(&sandbox, &format!("study/{file}"));
        sandbox.run(&["resume", "sweep"]).exits(1, &[&refusal]);
        resume("problem.accept_changes=true").exits(0, &[&refusal]);
        resume("stop.evaluations=6").succeeds();

        let table = sandbox.read("sweep/table.csv");
        edit(&sandbox, "study/solve.sh");
        resume("stop.evaluations=8").exits(1, &["solve.sh has changed"]);
        sandbox.run(&["report", "sweep"]).succeeds();
        assert_eq!(sandbox.read("sweep/table.csv"), table);
    }
}

#[test]
fn results_of_a_run_without_checksums_are_doubted_if_the_program_is_newer() {
    let sandbox = sandbox("'./solve.sh'");
    start(&sandbox).succeeds();
    for name in ["run/checkpoint", "run/checkpoint.previous"] {
        fs::remove_file(sandbox.path(name)).unwrap();
    }
    let warm = [
        "study/p.toml",
        "--set",
        "algorithm.initial=../run/front.csv",
    ];
    assert!(!sandbox.run(&warm).succeeds().stderr.contains("newer"));
    edit(&sandbox, "study/solve.sh");
    sandbox
        .run(&warm)
        .exits(0, &["files that are newer than", "`solve.sh`"]);
}

#[test]
fn a_warm_start_refuses_the_results_of_another_evaluator() {
    const CONFIG: &str = r"
        [problem]
        protocol = 'files'
        command = ['./solve.sh', '1']
        templates = { deck = 'deck.in' }
        copy = ['lib']
        [[variable]]
        name = 'x'
        kind = 'integer'
        min = 0
        max = 1000
        [[objective]]
        name = 'f'
        pattern = 'f=(\d+)'
        [stop]
        evaluations = 5";
    let solver = "#!/bin/sh\n. ./lib; . ./deck; echo f=$((x * scale * $1)) g=7\n";
    for (file, old, new, change, scale) in [
        (
            "p.toml",
            "'1']",
            "'2']",
            r#"problem.command was ["./solve.sh", "1"]"#,
            2,
        ),
        (
            "p.toml",
            "[problem]",
            "[problem]\nfail_pattern = 'abort'",
            "problem.fail_pattern was not set",
            1,
        ),
        (
            "p.toml",
            r"'f=(\d+)'",
            r"'f=(\S+)'",
            "the pattern of `f` has changed",
            1,
        ),
        (
            "deck.in",
            "{{x}}",
            "$((3 * {{x}}))",
            "deck.in has changed",
            3,
        ),
        ("lib", "1", "4", "lib has changed", 4),
        ("solve.sh", "x *", "5 * x *", "solve.sh has changed", 5),
    ] {
        let sandbox = sandbox("");
        sandbox
            .write("study/p.toml", CONFIG)
            .write("study/solve.sh", solver);
        sandbox
            .write("study/deck.in", "x={{x}}")
            .write("study/lib", "scale=1");
        start(&sandbox).succeeds();
        let warm = |out: &str, more: &str| {
            let sets = ["algorithm.initial=../run/evaluations.csv", more];
            sandbox.run(&[
                "study/p.toml",
                "--out",
                out,
                "--set",
                sets[0],
                "--set",
                sets[1],
            ])
        };
        for (out, harmless) in [
            ("a", "variable.x.max=2000"),
            ("b", "objective.f.goal=maximize"),
            ("c", "problem.keep=all"),
        ] {
            warm(out, harmless).succeeds();
        }
        let file = format!("study/{file}");
        sandbox.write(&file, sandbox.read(&file).replace(old, new));
        for more in ["seed=1", "sweep.seeds=2"] {
            warm("refused", more).exits(2, &[change, "algorithm.reuse"]);
            assert!(!sandbox.path("refused").exists());
        }
        warm("kept", "algorithm.reuse=results").succeeds();
        let rows = |file: &str| sandbox.columns(file, ["x", "f"]);
        assert_eq!(rows("kept/start-rows.csv"), rows("run/evaluations.csv"));
        warm("again", "algorithm.reuse=points").succeeds();
        let scaled =
            |[x, _]: [String; 2]| [x.clone(), (scale * x.parse::<u32>().unwrap()).to_string()];
        assert_eq!(
            rows("again/evaluations.csv"),
            Vec::from_iter(rows("run/evaluations.csv").into_iter().map(scaled))
        );
        for out in ["kept", "again"] {
            sandbox
                .run(&["resume", out, "--set", "stop.evaluations=6"])
                .succeeds();
        }
    }
}

#[test]
fn a_warm_start_refuses_results_that_were_for_other_names_or_another_problem() {
    let sandbox = sandbox("'./solve.sh'");
    start(&sandbox).succeeds();
    let swapped = "objective=[{ name = 'g' }, { name = 'f' }]";
    (sandbox.run(&[
        "check",
        "study/p.toml",
        "--set",
        "algorithm.initial=../run/front.csv",
        "--set",
        swapped,
    ]))
    .exits(2, &["`f` has another place among the results"]);

    sandbox.write(
        "zdt.toml",
        "problem.name = 'zdt1'\nstop.evaluations = 200\noutput.plots = false",
    );
    sandbox.run(&["zdt.toml", "--out", "zdt1"]).succeeds();
    // A folder may have been kept without its checkpoints.
    for name in ["zdt1/checkpoint", "zdt1/checkpoint.previous"] {
        fs::remove_file(sandbox.path(name)).unwrap();
    }
    let warm = [
        "zdt.toml",
        "--set",
        "algorithm.initial=zdt1/front.csv",
        "--set",
    ];
    sandbox.run(&[&warm[..], &["seed=2"]].concat()).succeeds();
    (sandbox.run(&[&warm[..], &["problem.name=zdt2"]].concat()))
        .exits(2, &["problem.name was \"zdt1\""]);
}

#[test]
fn a_log_without_its_checkpoints_does_not_pass_for_that_of_another_formula() {
    let sandbox = sandbox("'./solve.sh'");
    let record = "record=[{ name = 'sum', formula = 'f + g' }]";
    sandbox
        .run(&["study/p.toml", "--out", "run", "--set", record])
        .succeeds();
    let lose_checkpoints = || {
        for name in ["run/checkpoint", "run/checkpoint.previous"] {
            _ = fs::remove_file(sandbox.path(name));
        }
    };
    lose_checkpoints();
    sandbox.run(&["resume", "run"]).succeeds();
    lose_checkpoints();
    sandbox.write(
        "run/config.toml",
        sandbox.read("run/config.toml").replace("f + g", "f - g"),
    );
    sandbox.run(&EXTEND).exits(2, &["does not fit the problem"]);
}
