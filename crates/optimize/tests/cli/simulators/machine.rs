//! What the machine does to a simulator: a full disk, a limit, or folders that cannot be removed.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::Command;

use super::{assert_keeps_the_front, running};
use crate::harness::{Outcome, Sandbox};
use crate::model::assert_same_results;

/// It prints 60 kB of steps, of which only the last has `f + g = 1000`, and ignores failed writes.
const STEPPER: &str = r#"
awk -v a="$1" 'BEGIN { for (i = 2000; i >= 0; i--) print "residual 0.001 f =", a - i, "g =", 1000 - a - i }' > "$2"
exit 0
"#;

fn stepper(file: &str, workers: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    let target = if file == "stdout.log" {
        "/dev/stdout"
    } else {
        file
    };
    let config = format!(
        r"problem = {{ protocol = 'files', command = ['sh', 'steps.sh', '{{{{a}}}}', '{target}'], copy = ['steps.sh'] }}
        variable = [{{ name = 'a', kind = 'integer', min = 0, max = 1000 }}]
        objective = [
            {{ name = 'f', pattern = 'f = (\S+)', file = '{file}' }},
            {{ name = 'g', pattern = 'g = (\S+)', file = '{file}' }},
        ]
        algorithm.search = 'nsga2'
        algorithm.population = 10
        stop.evaluations = 24
        evaluation.workers = {workers}
        output.plots = false"
    );
    sandbox.write("sim.toml", config).write("steps.sh", STEPPER);
    sandbox
}

#[track_caller]
fn assert_has_only_true_results(sandbox: &Sandbox, run: &str) {
    for [status, a, f] in sandbox.columns(&format!("{run}/evaluations.csv"), ["status", "a", "f"]) {
        assert_eq!([&*status, &f], ["ok", &a]);
    }
}

#[test]
fn a_full_disk_gives_no_result_and_the_resumed_run_equals_an_unbroken_one() {
    // The mount is private to this shell, and goes with it.
    let on_disk = |sandbox: &Sandbox, size: usize, script: &str| {
        let script =
            format!("mkdir -p disk && mount -t tmpfs -o size={size}k none disk && {script}");
        sandbox.write("mounted.sh", script);
        sandbox.shell("exec unshare --map-root-user --mount sh mounted.sh \"$0\"")
    };
    if on_disk(&Sandbox::new(), 64, "true").status != Some(0) {
        return eprintln!("skipped: this system mounts no small file system");
    }
    for (file, workers) in [("stdout.log", 1), ("steps.out", 1), ("stdout.log", 4)] {
        let sandbox = stepper(file, workers);
        sandbox.run(&running("whole", &[])).succeeds();
        for size in [24, 64, 200, 333, 700, 1100] {
            let script = format!(
                r#"{{ "$1" sim.toml --out disk/run; [ $? = 1 ]; }} && cp -r disk/run full-{size} &&
                mount -o remount,size=20m disk && "$1" resume disk/run && cp -r disk/run run-{size}"#
            );
            on_disk(&sandbox, size, &script).exits(0, &["optimize resume disk/run"]);
            assert_has_only_true_results(&sandbox, &format!("full-{size}"));
            assert_has_only_true_results(&sandbox, &format!("run-{size}"));
            assert_same_results(&sandbox, &format!("run-{size}"), "whole");
        }
    }
}

#[test]
fn results_beside_a_report_of_a_full_disk_do_not_count() {
    let report = "[ -e \"$NDLU_RUN.room\" ] || echo 'scratch: No space left on device' >&2";
    for (protocol, script) in [
        ("files", format!("{report}; echo {{{{a}}}} 1")),
        ("once", format!("{report}; echo {{a}} 1")),
        (
            "lines",
            format!("while read a; do {report}; echo $a 1; done"),
        ),
    ] {
        let sandbox = stepper("stdout.log", 1);
        let pattern = if protocol == "files" {
            r", pattern = '^(\S+)'"
        } else {
            ""
        };
        let overrides = [
            format!("problem={{ protocol = '{protocol}', command = ['sh', '-c', {script:?}] }}"),
            format!("objective=[{{ name = 'f'{pattern} }}, {{ name = 'g'{pattern} }}]"),
        ];
        let overrides = overrides.each_ref().map(String::as_str);
        (sandbox.run(&running("run", &overrides)))
            .exits(1, &["reported a full disk", "does not count"]);
        assert_eq!(sandbox.json("run/summary.json")["evaluations"], 0);
        sandbox
            .write("run.room", "")
            .run(&["resume", "run"])
            .succeeds();
        assert_has_only_true_results(&sandbox, "run");
    }
}

#[test]
fn an_output_that_a_limit_on_file_size_cuts_off_is_no_result() {
    let sandbox = stepper("stdout.log", 2);
    (sandbox.shell("ulimit -f 40; exec \"$0\" sim.toml --out run"))
        .exits(1, &["stdout.log was cut off", "ulimit -f"]);
    sandbox.run(&["resume", "run"]).succeeds();
    assert_has_only_true_results(&sandbox, "run");
}

#[test]
fn folders_that_a_simulator_leaves_read_only_are_removed() {
    const NOBODY: u32 = 65534;
    let sandbox = super::sandbox();
    let locking = "mkdir -p mesh/fine; : > mesh/fine/nodes; chmod 0 mesh/fine; chmod a-w mesh .";
    sandbox.write("solver.sh", sandbox.read("solver.sh") + locking);
    // Nothing is read-only to root, and another user may not reach the binary where it is built.
    fs::set_permissions(sandbox.path(""), fs::Permissions::from_mode(0o777)).unwrap();
    (sandbox.shell("ln \"$0\" optimize || cp \"$0\" optimize")).succeeds();
    let run = |arguments: &[&str]| {
        let mut command = Command::new(sandbox.path("optimize"));
        if rustix::process::geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        let output = command
            .args(arguments)
            .current_dir(sandbox.path(""))
            .output();
        let outcome = Outcome::from(output.unwrap()).succeeds();
        assert!(!outcome.stderr.contains("cannot"), "{}", outcome.stderr);
    };
    run(&running("run", &[]));
    assert_keeps_the_front(&sandbox, "run");
    run(&["resume", "run", "--retry-failed"]);
    run(&[
        "sim.toml",
        "--out",
        "run",
        "--force",
        "--set",
        "problem.keep=none",
    ]);
    assert_eq!(super::names_in(&sandbox, "run/work").len(), 0);
    assert!(
        !super::names_in(&sandbox, "run")
            .iter()
            .any(|it| it.contains("ndlu"))
    );
}
