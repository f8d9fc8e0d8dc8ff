//! The files of a run under way, and `status` and `report` beside it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::*;
use crate::model::assert_same_results;

/// The contents of every file in and below `folder`.
pub(super) fn files(sandbox: &Sandbox, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
    let (mut found, mut folders) = (BTreeMap::new(), vec![sandbox.path(folder)]);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()) {
            match fs::read(&path) {
                Ok(bytes) => _ = found.insert(path, bytes),
                Err(_) => folders.push(path),
            }
        }
    }
    found
}

fn holds(sandbox: &Sandbox, file: &str, text: &str) -> bool {
    fs::read_to_string(sandbox.path(file)).is_ok_and(|it| it.contains(text))
}

/// A writing that a loaded machine slows is followed by a pause a hundred times as long.
fn wait_for(sandbox: &Sandbox, file: &str, text: &str) {
    let started = Instant::now();
    while !holds(sandbox, file, text) {
        assert!(
            started.elapsed() < Duration::from_secs(300),
            "no {text:?} in {file}"
        );
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[test]
fn the_files_are_rewritten_while_the_only_worker_is_busy() {
    for search in ["nsga2", "auto"] {
        let sandbox = sandbox("lines", 1, &format!("algorithm.search = '{search}'"));
        let plotted = "p.toml --out run --set output.plots=true";
        let child = hold(&sandbox, command(&sandbox, plotted), 13, 1);
        wait_for(&sandbox, "run/report.html", "Under way: 13 of 40");
        assert!(holds(&sandbox, "run/report.html", "id=\"live\""));
        assert!(holds(&sandbox, "run/progress.csv", "\n13,"));
        run(&sandbox, "p.toml --out short --set stop.evaluations=13").succeeds();
        for table in ["front.csv", "archive.csv"] {
            assert_eq!(
                sandbox.read(&format!("run/{table}")),
                sandbox.read(&format!("short/{table}"))
            );
        }
        release(&sandbox);
        end(child).succeeds();
        assert!(!holds(&sandbox, "run/report.html", "id=\"live\""));
        run(&sandbox, "p.toml --out whole").succeeds();
        assert_same_results(&sandbox, "run", "whole");
    }
}

#[test]
fn status_and_report_tell_a_live_run_from_a_killed_one_and_change_no_state() {
    let sandbox = sandbox("files", 3, "");
    let child = hold(&sandbox, command(&sandbox, "p.toml --out run"), 10, 3);
    wait_until(|| {
        let live = status(&sandbox, "run");
        live["evaluations"] == 10 && live["in_flight"] == 3
    });
    (run(&sandbox, "status run").succeeds()).prints(&[
        "running",
        "10 of 40 done, 3 in flight",
        "time left",
    ]);
    let front_size = status(&sandbox, "run")["front_size"].clone();
    run(&sandbox, "report run").succeeds();
    assert!(holds(&sandbox, "run/report.html", "Under way: 10 of 40"));
    kill(child);

    // A resume would drop this line.
    sandbox.write(
        "run/evaluations.csv",
        sandbox.read("run/evaluations.csv") + "10,ok,5",
    );
    let state = || {
        let mut all = files(&sandbox, "run");
        all.retain(|path, _| !path.starts_with(sandbox.path("run/work")));
        all.retain(|path, _| {
            !path
                .extension()
                .is_some_and(|it| it == "html" || it == "svg" || it == "png")
        });
        all
    };
    let before = state();
    run(&sandbox, "status run").succeeds().prints(&[
        "killed",
        "10 of 40 done\n",
        "optimize resume run",
    ]);
    assert_eq!(status(&sandbox, "run")["front_size"], front_size);
    run(&sandbox, "report run").succeeds();
    run(&sandbox, "stop run")
        .succeeds()
        .prints(&["nothing is running"]);
    assert!(holds(&sandbox, "run/report.html", "Killed after 10 of 40"));
    assert!(!holds(&sandbox, "run/report.html", "id=\"live\""));
    assert!(state() == before);

    release(&sandbox);
    run(&sandbox, "resume run").succeeds();
    let ended = status(&sandbox, "run");
    assert_eq!(
        (&ended["state"], &ended["evaluations"]),
        (&"finished".into(), &40.into())
    );
}

#[test]
fn a_run_on_another_machine_is_live_for_as_long_as_it_beats() {
    let sandbox = sandbox("lines", 1, "");
    kill(hold(&sandbox, command(&sandbox, "p.toml --out run"), 4, 1));
    let beat = |seconds: u32| {
        let text = format!(r#"{{"host":"another-node","evaluations":7,"seconds":{seconds}}}"#);
        sandbox.write("beat", text);
        fs::rename(sandbox.path("beat"), sandbox.path("run/.live")).unwrap();
    };
    beat(0);
    let mut seconds = 0;
    let mut beside_it = |subcommand| {
        let mut child = sandbox.command(&[subcommand, "run"]).spawn().unwrap();
        wait_until(|| {
            seconds += 1;
            beat(seconds);
            child.try_wait().unwrap().is_some()
        });
        end(child)
    };
    beside_it("status")
        .succeeds()
        .prints(&["running, on another-node", "7 of 40"]);
    beside_it("resume").exits(2, &["run is in use by another process"]);

    let file = fs::File::open(sandbox.path("run/.live")).unwrap();
    file.set_modified(std::time::UNIX_EPOCH).unwrap();
    run(&sandbox, "status run")
        .succeeds()
        .prints(&["killed, on another-node", "4 of 40"]);
}

#[test]
fn a_sweep_rewrites_its_report_as_runs_end() {
    let more = "output.checkpoint_seconds = 0.01\nsweep.seeds = 1";
    let sandbox = sandbox("lines", 1, more);
    let varied = "[sweep.grid]\n'stop.evaluations' = [5, 20, 30]";
    sandbox.write("p.toml", sandbox.read("p.toml") + "\n" + varied);
    let child = hold(
        &sandbox,
        command(&sandbox, "p.toml --out out --jobs 1"),
        10,
        1,
    );
    wait_for(&sandbox, "out/report.html", "<dd>1 of 3</dd>");
    assert!(!holds(&sandbox, "out/report.html", "missing"));
    (run(&sandbox, "report out").succeeds()).prints(&["1 of 3 done, 1 begun, 1 queued"]);
    assert!(holds(&sandbox, "out/report.html", "id=\"live\""));
    wait_for(&sandbox, "out/report.html", "data-alive=\"1");
    kill(child);
    wait_until(|| status(&sandbox, "out")["state"] == "killed");
    run(&sandbox, "report out").succeeds();
    assert!(!holds(&sandbox, "out/report.html", "id=\"live\""));
}

#[test]
fn a_folder_without_a_run_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("notes/plan.txt", "");
    for command in ["status", "stop"] {
        (sandbox.run(&[command, "notes"])).exits(2, &["notes is not the folder of a run"]);
    }
    assert_eq!(files(&sandbox, "notes").len(), 1);
}
