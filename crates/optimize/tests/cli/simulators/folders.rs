//! Which work folders stay, and what they hold.

use std::os::unix::fs::symlink;

use super::{assert_keeps_the_front, names_in, running, sandbox};
use crate::harness::wait_until;
use crate::model::assert_same_results;

#[test]
fn the_folders_of_the_archive_and_of_failures_stay() {
    let sandbox = sandbox();
    sandbox.run(&running("run", &[])).succeeds();
    assert_keeps_the_front(&sandbox, "run");

    let log = sandbox.columns("run/evaluations.csv", ["id", "cause"]);
    let [id, cause] = log.iter().find(|it| !it[1].is_empty()).unwrap();
    let note = sandbox.read(&format!("run/work/{id}/ndlu-failure.txt"));
    for text in [cause, &note] {
        assert!(text.contains(r"the pattern `f = (\S+)` of `f` matches nothing in stdout.log"));
        assert!(
            text.contains(&format!("its folder is run/work/{id}")),
            "{text}"
        );
    }
    assert!(
        sandbox
            .read(&format!("run/work/{id}/stdout.log"))
            .starts_with("g = ")
    );
    assert_eq!(sandbox.read(&format!("run/work/{id}/stderr.log")), "");
}

#[test]
fn all_folders_or_none_may_stay_and_a_resume_may_choose_again() {
    let sandbox = sandbox();
    sandbox
        .run(&running("run", &["problem.keep=all"]))
        .succeeds();
    assert_eq!(names_in(&sandbox, "run/work").len(), 40);
    sandbox
        .run(&["resume", "run", "--set", "problem.keep=front"])
        .succeeds();
    assert_keeps_the_front(&sandbox, "run");
    sandbox
        .run(&running("none", &["problem.keep=none", "output.log=false"]))
        .succeeds();
    assert_eq!(names_in(&sandbox, "none/work").len(), 0);
    assert_same_results(&sandbox, "run", "none");
    sandbox
        .run(&running("other", &["output.archive=false"]))
        .exits(2, &["output.archive is off, but problem.keep"]);
}

#[test]
fn results_that_wait_for_a_slow_one_keep_their_folders() {
    let sandbox = sandbox();
    let mut command = sandbox.command(&running("run", &["evaluation.workers=4"]));
    assert!(command.env("SLOW", "2").output().unwrap().status.success());
    assert_keeps_the_front(&sandbox, "run");
}

#[test]
fn a_killed_run_resumes_in_a_fresh_folder_and_ends_with_the_same_ones() {
    let sandbox = sandbox();
    sandbox.run(&running("whole", &[])).succeeds();
    sandbox.write("run.calls", "");
    let mut command = sandbox.command(&running("run", &[]));
    let mut child = command.env("STALL", "25").spawn().unwrap();
    wait_until(|| sandbox.read("run.calls").ends_with("25\n"));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(sandbox.path("run/work/25/out.txt").exists());

    sandbox.run(&["resume", "run"]).succeeds();
    assert_eq!(sandbox.read("run.calls").lines().count(), 41);
    assert_same_results(&sandbox, "run", "whole");
    assert_eq!(
        names_in(&sandbox, "run/work"),
        names_in(&sandbox, "whole/work")
    );
}

#[test]
fn held_results_keep_their_folders_through_a_kill() {
    let sandbox = sandbox();
    let workers = ["evaluation.workers=4"];
    sandbox.run(&running("whole", &workers)).succeeds();
    let mut command = sandbox.command(&running("run", &workers));
    // The slow one lets a pruning fall due, while later results wait for the one that hangs.
    let mut child = command.env("SLOW", "4").env("STALL", "5").spawn().unwrap();
    wait_until(|| sandbox.path("run/work/8/out.txt").exists());
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(sandbox.path("run/work/6").exists() && sandbox.path("run/work/7").exists());

    sandbox.run(&["resume", "run"]).succeeds();
    assert_same_results(&sandbox, "run", "whole");
    assert_keeps_the_front(&sandbox, "run");
}

#[test]
fn folders_are_removed_while_the_run_goes_on() {
    let sandbox = sandbox();
    let mut command = sandbox.command(&running("run", &["problem.keep=none"]));
    let mut child = command.env("STALL", "5").spawn().unwrap();
    wait_until(|| sandbox.path("run/work/5/out.txt").exists());
    wait_until(|| names_in(&sandbox, "run/work") == ["5".to_owned()].into());
    assert!(child.try_wait().unwrap().is_none());
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn a_retry_cannot_read_what_the_first_attempt_wrote() {
    let sandbox = sandbox();
    let solver = r#"echo f = 1; echo g = 1
        if mkdir "$NDLU_RUN/tried"; then echo gap 1 > out.txt; exit 1; fi"#;
    sandbox
        .write("solver.sh", solver)
        .run(&running(
            "run",
            &["evaluation.retries=1", "stop.evaluations=1"],
        ))
        .exits(
            1,
            &["cannot be looked for in out.txt: there is no such file"],
        );
}

#[test]
fn a_simulator_that_hangs_is_ended_and_its_folder_stays() {
    let sandbox = sandbox();
    sandbox
        .write("solver.sh", "exec sleep 60")
        .run(&running(
            "run",
            &["evaluation.timeout=0.1", "stop.evaluations=1"],
        ))
        .exits(1, &["timed out after 0.1 s", "its folder is run/work/0"]);
    assert!(sandbox.path("run/work/0/deck").exists());
}

#[test]
fn cleaning_up_removes_only_what_the_run_made() {
    let sandbox = sandbox();
    let linking = format!("ln -s ../../../mine link\n{}", super::SOLVER);
    sandbox
        .write("solver.sh", linking)
        .write("mine/data", "mine");
    sandbox.run(&running("run", &[])).succeeds();
    sandbox
        .write("run/work/notes.txt", "mine")
        .write("run/work/007/data", "mine");
    symlink("../../mine", sandbox.path("run/work/900")).unwrap();
    sandbox
        .run(&["resume", "run", "--set", "stop.evaluations=45"])
        .succeeds();

    let mut again = running("run", &["problem.keep=all", "stop.evaluations=2"]);
    again.push("--force");
    sandbox.run(&again).succeeds();
    let left = ["0", "1", "007", "900", "notes.txt"].map(String::from);
    assert_eq!(names_in(&sandbox, "run/work"), left.into());
    assert_eq!(sandbox.read("mine/data"), "mine");
}

#[test]
fn numbered_folders_that_no_run_made_are_neither_used_nor_removed() {
    let sandbox = sandbox();
    sandbox.write("run/work/3/data", "mine");
    for _ in 0..2 {
        sandbox
            .run(&["sim.toml", "--out", "run", "--force"])
            .exits(2, &["run/work/3 is in the way"]);
    }
    assert_eq!(sandbox.read("run/work/3/data"), "mine");
}

#[test]
fn a_warm_start_has_folders_only_for_its_own_evaluations() {
    let sandbox = sandbox();
    sandbox.run(&running("first", &[])).succeeds();
    let start = ["algorithm.initial=first/archive.csv", "seed=2"];
    sandbox.run(&running("second", &start)).succeeds();
    assert_keeps_the_front(&sandbox, "second");
    assert_keeps_the_front(&sandbox, "first");
}

#[test]
fn each_run_of_a_sweep_has_its_own_folders_and_the_sweeps_templates() {
    let sandbox = sandbox();
    sandbox
        .run(&running("sweep", &["sweep.seeds=2"]))
        .succeeds();
    let point = names_in(&sandbox, "sweep/runs").pop_first().unwrap();
    let [first, second] = [1, 2].map(|seed| format!("sweep/runs/{point}/seed-{seed}"));
    assert_keeps_the_front(&sandbox, &first);
    std::fs::remove_dir_all(sandbox.path(&second)).unwrap();

    sandbox
        .write("deck.in", "a={{a}}\nb={{b:d}}\n")
        .run(&["resume", "sweep"])
        .exits(1, &["deck.in has changed since the start"]);
    sandbox
        .run(&["resume", "sweep", "--set", "problem.accept_changes=true"])
        .succeeds();
    assert_keeps_the_front(&sandbox, &second);
}

#[test]
fn the_library_runs_and_resumes_a_simulator_as_the_command_does() {
    let (sandbox, runner) = (sandbox(), optimize::Runner::new());
    sandbox.run(&running("command", &[])).succeeds();
    let (config, folder) = (sandbox.path("sim.toml"), sandbox.path("library"));
    let budget = |count: u64| [format!("stop.evaluations={count}")];
    runner.run_file(config, &budget(15), Some(&folder)).unwrap();
    runner.resume(&folder, &budget(40)).unwrap();
    assert_same_results(&sandbox, "library", "command");
    assert_keeps_the_front(&sandbox, "library");
}

#[test]
fn a_run_can_be_read_after_its_simulator_is_gone() {
    let sandbox = sandbox();
    std::fs::create_dir(sandbox.path("model")).unwrap();
    for file in ["solver.sh", "deck.in"] {
        std::fs::rename(sandbox.path(file), sandbox.path("model").join(file)).unwrap();
    }
    let sets = ["problem.directory=model"];
    sandbox.run(&running("run", &sets)).succeeds();
    let read = || {
        sandbox.run(&["report", "run"]).succeeds();
        let picked = sandbox.run(&["pick", "run"]).succeeds().stdout;
        (sandbox.read("run/report.html"), picked)
    };
    let (ended, summary) = (read(), sandbox.read("run/summary.json"));
    assert!(ended.0.contains("work/"));
    // Without a summary, the run looks killed.
    std::fs::remove_file(sandbox.path("run/summary.json")).unwrap();
    let killed = read();

    std::fs::remove_file(sandbox.path("model/deck.in")).unwrap();
    assert!(read() == killed);
    std::fs::remove_dir_all(sandbox.path("model")).unwrap();
    assert!(read() == killed);
    sandbox.write("run/summary.json", summary);
    assert!(read() == ended);
    sandbox
        .run(&["resume", "run"])
        .exits(2, &["problem.directory"]);
}
