//! `optimize stop`, and a folder that is taken from under its run.

use super::*;
use crate::model::assert_same_results;

fn started(sandbox: &Sandbox) -> Vec<usize> {
    let ids = sandbox.read("started");
    ids.lines().map(|it| it.parse().unwrap()).collect()
}

#[test]
fn stop_lets_every_simulation_that_started_finish() {
    for (protocol, workers, more) in [
        ("lines", 4, ""),
        ("json", 1, ""),
        ("once", 4, "algorithm.search = 'auto'"),
        ("files", 4, ""),
    ] {
        let sandbox = sandbox(protocol, workers, more);
        let child = hold(&sandbox, command(&sandbox, "p.toml --out run"), 12, workers);
        let in_flight = format!("after the {workers} evaluation");
        run(&sandbox, "stop run").succeeds().prints(&[&in_flight]);
        assert_eq!(status(&sandbox, "run")["state"], "stopping");
        release(&sandbox);
        end(child).exits(143, &["asked to stop", "optimize resume run"]);
        assert_eq!(started(&sandbox).len(), 12 + workers);
        assert_eq!(set(logged(&sandbox, "run", "ok")), set(started(&sandbox)));
        assert_eq!(status(&sandbox, "run")["state"], "interrupted");

        run(&sandbox, "stop run")
            .succeeds()
            .prints(&["nothing is running"]);
        run(&sandbox, "resume run").succeeds();
        assert_eq!(started(&sandbox).len(), 40);
        run(&sandbox, "p.toml --out whole").succeeds();
        assert_same_results(&sandbox, "run", "whole");
    }
}

#[test]
fn stop_reaches_every_shard_of_a_sweep() {
    let sandbox = sandbox("lines", 1, "sweep.seeds = 4");
    let shard = |it| {
        command(
            &sandbox,
            &format!("p.toml --out out --jobs 1 --shard {it}/2"),
        )
    };
    let first = hold(&sandbox, shard(1), 5, 1);
    let second = shard(2).env("HOLD", "5").spawn().unwrap();
    wait_until(|| status(&sandbox, "out")["evaluations"] == 10 && waiting(&sandbox).len() == 2);
    run(&sandbox, "status out").succeeds().prints(&[
        "0 of 4 done, 2 running, 2 not started",
        "10 of 160 done",
        "runs/1-p/seed-2: 5 of 40 done",
    ]);
    run(&sandbox, "stop out")
        .succeeds()
        .prints(&["2 evaluations in flight"]);
    release(&sandbox);
    end(first).exits(143, &["optimize resume out --shard 1/2"]);
    end(second).exits(143, &[]);
    let stopped = status(&sandbox, "out");
    assert_eq!(
        (&stopped["state"], &stopped["evaluations"]),
        (&"interrupted".into(), &12.into())
    );

    run(&sandbox, "resume out").succeeds();
    assert_eq!(started(&sandbox).len(), 160);
    assert_eq!(status(&sandbox, "out")["state"], "finished");
}

#[test]
fn a_run_whose_folder_is_moved_or_deleted_leaves_its_successor_alone() {
    for (protocol, is_moved) in [("lines", true), ("files", true), ("files", false)] {
        let sandbox = sandbox(protocol, 2, "output.checkpoint_seconds = 0.01");
        let child = hold(&sandbox, command(&sandbox, "p.toml --out run"), 10, 2);
        fs::rename(sandbox.path("run"), sandbox.path("moved")).unwrap();
        if !is_moved {
            wait_until(|| fs::remove_dir_all(sandbox.path("moved")).is_ok());
        }
        run(&sandbox, "p.toml --out run --set seed=2").succeeds();
        let successor = super::watching::files(&sandbox, "run");
        release(&sandbox);
        end(child).exits(1, &["run was moved"]);
        assert!(super::watching::files(&sandbox, "run") == successor);
        if is_moved {
            run(&sandbox, "resume moved").succeeds();
            run(&sandbox, "p.toml --out whole").succeeds();
            assert_same_results(&sandbox, "moved", "whole");
        }
    }
}

#[test]
fn a_sweep_whose_folder_is_moved_starts_no_run_in_its_place() {
    let sandbox = sandbox("lines", 1, "sweep.seeds = 3");
    let child = hold(
        &sandbox,
        command(&sandbox, "p.toml --out out --jobs 1"),
        5,
        1,
    );
    fs::rename(sandbox.path("out"), sandbox.path("moved")).unwrap();
    release(&sandbox);
    end(child).exits(1, &["out was moved"]);
    assert!(!sandbox.path("out").exists());
    run(&sandbox, "resume moved").succeeds();
}
