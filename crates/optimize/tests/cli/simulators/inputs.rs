//! Templates and copies: their faults, their limits, and changes to them.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use super::{CONFIG, running, sandbox};

#[test]
fn an_unknown_name_is_found_with_its_file_and_line_before_any_run() {
    let sandbox = sandbox();
    sandbox
        .write("deck.in", "a={{a}}\r\nb={{bb}}\r\n")
        .run(&running("run", &[]))
        .exits(
            2,
            &["deck.in, line 2: `{{bb}}` names no variable", "sim.toml:5"],
        );
    assert!(!sandbox.path("run").exists());
}

#[test]
fn a_slip_in_the_config_is_named() {
    let sandbox = sandbox();
    for (right, wrong, fault) in [
        (
            "deck = ",
            "deck.txt = ",
            "needs quotes in problem.templates: \"deck.txt\"",
        ),
        (
            "deck = \"deck.in\"",
            "\"deck.in\" = \"deck\"",
            "the file to write comes first",
        ),
        ("deck = ", "\"stdout.log\" = ", "stdout.log is taken"),
        (
            "deck = ",
            "\"solver.sh/deck\" = ",
            "both a file and a folder",
        ),
        (
            "deck = ",
            "\"./deck\" = \"deck.in\", deck = ",
            "two templates would write deck",
        ),
        (
            "[\"solver.sh\"]",
            "[\"solver\"]",
            "solver: there is no such file",
        ),
        (
            "[\"solver.sh\"]",
            "\"solver.sh\"",
            "problem.copy must be a list of files",
        ),
        ("\"sh\", ", "\"sh\", \"--a={a}\", ", "write `{{a}}`"),
        (
            "protocol = \"files\"",
            "",
            "problem.templates has no effect without",
        ),
        ("pattern = 'g = (\\S+)'", "", "`g` needs a `pattern`"),
        (
            "'g = (\\S+)'",
            "'g = \\S+'",
            "objective.pattern needs parentheses",
        ),
        (
            "\"out.txt\"",
            "\"solver.sh\"",
            "an old result in it could pass for a new one",
        ),
    ] {
        assert!(CONFIG.contains(right), "{right}");
        sandbox.write("sim.toml", CONFIG.replace(right, wrong));
        sandbox.run(&["check", "sim.toml"]).exits(2, &[fault]);
    }
}

#[test]
fn a_variable_that_the_simulator_never_gets_is_warned_of() {
    let sandbox = sandbox();
    sandbox
        .write("deck.in", "a=1 # {a}\nb={{b}}\n")
        .run(&["check", "sim.toml"])
        .exits(0, &["the program is never given `a`"]);
}

#[test]
fn a_format_that_hides_a_variables_value_from_the_simulator_is_warned_of() {
    let sandbox = sandbox();
    for (keys, format, is_coarse) in [
        ("min = 0, max = 4", ".1f", true),
        ("min = 0, max = 4", "12.5e", false),
        ("min = 0, max = 4, step = 0.5", ".1f", false),
        ("min = 0, max = 4, step = 0.25", ".1f", true),
        ("min = 1e-4, max = 100, scale = 'log'", ".3f", true),
        ("kind = 'ordered', values = [4.7, 10, 22]", "d", true),
    ] {
        sandbox.write("deck.in", format!("a=1 b={{{{b}}}} # {{{{a:{format}}}}}"));
        let variable = format!("variable.a={{ name = 'a', {keys} }}");
        let outcome = sandbox
            .run(&["check", "sim.toml", "--set", &variable])
            .succeeds();
        assert_eq!(
            outcome.stderr.contains("a format rounds `a`"),
            is_coarse,
            "{keys}"
        );
    }
}

#[test]
fn no_path_leads_out_of_its_folder() {
    let sandbox = sandbox();
    sandbox
        .write("outside/deck.in", "{{a}}")
        .write("inside/lib/part", "");
    symlink("../outside/deck.in", sandbox.path("inside/linked")).unwrap();
    symlink("../../outside", sandbox.path("inside/lib/out")).unwrap();
    fs::create_dir(sandbox.path("inside/ring")).unwrap();
    symlink(".", sandbox.path("inside/ring/again")).unwrap();
    let outside = sandbox.path("outside/deck.in");
    let absolute = format!("problem.templates={{deck='{}'}}", outside.display());
    for (change, fault) in [
        (&*absolute, "is an absolute path"),
        (
            "problem.templates={deck='../outside/deck.in'}",
            "holds `..`",
        ),
        (
            "problem.templates={deck='linked'}",
            "a link leads out of its folder",
        ),
        (
            "problem.templates={'../deck'='lib/part'}",
            "is written inside the evaluation's folder",
        ),
        ("problem.copy=['..']", "holds `..`"),
        ("problem.copy=['.']", "names no file"),
        (
            "problem.copy=['lib']",
            "lib/out: a link leads out of its folder",
        ),
        ("problem.copy=['ring']", "a link to a folder that holds it"),
        ("constraint.gap.file=../0/out.txt", "file holds `..`"),
    ] {
        let bare = [
            "problem.directory=inside",
            "problem.templates={}",
            "problem.copy=[]",
        ];
        let overrides = [&bare[..], &[change]].concat();
        sandbox.run(&running("run", &overrides)).exits(2, &[fault]);
    }
    sandbox
        .run(&running("outside/run", &["problem.copy=['outside']"]))
        .exits(
            2,
            &["outside/run is inside outside, which problem.copy copies"],
        );
    sandbox
        .write("old.txt", "gap 1")
        .write(
            "solver.sh",
            "echo f = 1 g = 1; ln -s ../../../old.txt out.txt",
        )
        .run(&running("run", &["stop.evaluations=1"]))
        .exits(1, &["out.txt: a link leads out of its folder"]);
}

#[test]
fn folders_are_copied_whole_and_a_template_may_be_the_program() {
    let sandbox = sandbox();
    let script = "#!/bin/sh\necho f = {{a}} g = $1; cat case/mesh/gap case/setup > out.txt\n";
    sandbox
        .write("run.in", script)
        .write("case/mesh/gap", "gap ");
    sandbox
        .write("case/setup", "old")
        .write("setup.in", b"\t5\r\n\xB5");
    fs::set_permissions(sandbox.path("run.in"), fs::Permissions::from_mode(0o755)).unwrap();
    let overrides = [
        "problem.command=['./run', '{{b:.1f}}']",
        "problem.templates={run='run.in', 'case/setup'='setup.in'}",
        "problem.copy=['case/']",
        r"constraint.gap.pattern='gap\s+(\d)'",
        "evaluation.workers=8",
        "problem.keep=all",
    ];
    sandbox.run(&running("run", &overrides)).succeeds();
    let log = sandbox.columns("run/evaluations.csv", ["a", "b", "f", "g", "gap"]);
    assert!(
        log.iter()
            .all(|[a, b, f, g, gap]| a == f && b == g && gap == "5")
    );
    assert_eq!(
        fs::read(sandbox.path("run/work/39/case/setup")).unwrap(),
        b"\t5\r\n\xB5"
    );
}

#[test]
fn a_resume_goes_on_with_an_edited_file_only_when_told_to() {
    let sandbox = sandbox();
    sandbox.run(&running("run", &[])).succeeds();
    let extend = ["resume", "run", "--set", "stop.evaluations=45"];
    let accept = [&extend[..], &["--set", "problem.accept_changes=true"]].concat();
    for name in ["deck.in", "solver.sh"] {
        let (log, refusal) = (
            sandbox.read("run/evaluations.csv"),
            format!("{name} has changed"),
        );
        sandbox.write(name, sandbox.read(name) + "# edited\n");
        sandbox
            .run(&extend)
            .exits(2, &[&refusal, "problem.accept_changes"]);
        assert_eq!(sandbox.read("run/evaluations.csv"), log);
        sandbox.run(&["report", "run"]).succeeds();
        sandbox
            .run(&accept)
            .exits(0, &[&format!("checksum of {name} was")]);
        assert!(!sandbox.run(&extend).succeeds().stderr.contains(name));
    }
    let changes = sandbox.columns("run/changes.csv", ["evaluations", "key"]);
    assert_eq!(
        changes,
        [
            ["40", "checksum of deck.in"],
            ["45", "checksum of solver.sh"]
        ]
    );
}

#[test]
fn a_template_that_is_also_among_the_copies_is_checked() {
    let sandbox = sandbox();
    let overrides = [
        "problem.templates={deck='deck'}",
        "problem.copy=['solver.sh', 'deck']",
    ];
    sandbox.write("deck", sandbox.read("deck.in"));
    sandbox.run(&running("run", &overrides)).succeeds();
    sandbox.write("deck", sandbox.read("deck.in") + "# edited");
    sandbox
        .run(&["resume", "run"])
        .exits(2, &["deck has changed"]);
}

#[test]
fn a_file_that_a_template_names_by_its_absolute_path_is_checked() {
    let sandbox = sandbox();
    let deck = format!(
        "{}. '{}'\n",
        sandbox.read("deck.in"),
        sandbox.path("mesh").display()
    );
    sandbox.write("deck.in", deck).write("mesh", "");
    sandbox.run(&running("run", &[])).succeeds();
    sandbox.write("mesh", "# finer");
    sandbox
        .run(&["resume", "run"])
        .exits(2, &["mesh has changed"]);
}

#[test]
fn a_run_without_a_result_resumes_with_its_template_corrected() {
    let sandbox = sandbox();
    let deck = sandbox.read("deck.in");
    sandbox
        .write("deck.in", "echo {{a}} {{b}} is wrong >&2; exit 4")
        .run(&running("run", &["evaluation.max_failures=2"]))
        .exits(
            1,
            &[
                "the program failed (exit status: 4)",
                "is wrong",
                "corrected templates",
            ],
        );
    sandbox.write("deck.in", deck);
    sandbox
        .run(&["resume", "run", "--set", "evaluation.max_failures=20"])
        .succeeds();
}
