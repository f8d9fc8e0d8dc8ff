//! A job that a scheduler suspends, and wakes later.

use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process, kill_process_group};

use super::*;
use crate::model::assert_same_results;

/// Signals the run and the programs that `hold` has found waiting.
fn signal_job(child: &Child, programs: &[i32], signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
    for &program in programs {
        // A run that has woken may have ended it already.
        _ = kill_process_group(Pid::from_raw(program).unwrap(), signal);
    }
}

#[test]
fn time_spent_suspended_does_not_count_towards_the_timeout() {
    let sandboxes = PROTOCOLS.map(|it| sandbox(it, 2, "evaluation.timeout = 4"));
    let jobs = sandboxes.each_ref().map(|sandbox| {
        let child = hold(sandbox, command(sandbox, "p.toml --out run"), 5, 2);
        signal_job(&child, &waiting(sandbox), Signal::STOP);
        child
    });
    std::thread::sleep(Duration::from_millis(4200));
    for (sandbox, child) in sandboxes.iter().zip(jobs) {
        signal_job(&child, &waiting(sandbox), Signal::CONT);
        std::thread::sleep(Duration::from_millis(100));
        release(sandbox);
        end(child).succeeds();
        assert_eq!(logged(sandbox, "run", "ok").len(), 40);
    }
}

#[test]
fn a_run_that_wakes_after_a_resume_elsewhere_writes_nothing_more() {
    for (protocol, has_ended) in [
        ("lines", false),
        ("files", false),
        ("once", true),
        ("files", true),
    ] {
        let sandbox = sandbox(protocol, 2, "");
        let sleeper = hold(&sandbox, command(&sandbox, "p.toml --out run"), 5, 2);
        let programs = waiting(&sandbox);
        signal_job(&sleeper, &programs, Signal::STOP);
        // A lock on another file is as one on another machine.
        fs::remove_file(sandbox.path("run/.lock")).unwrap();
        let resumed = hold(&sandbox, command(&sandbox, "resume run"), 20, 2);
        std::thread::sleep(Duration::from_millis(200));
        let wake = |sleeper: Child| {
            let log = sandbox.read("run/evaluations.csv");
            signal_job(&sleeper, &programs, Signal::CONT);
            end(sleeper).exits(2, &["another process took over run"]);
            assert_eq!(sandbox.read("run/evaluations.csv"), log);
        };
        if has_ended {
            release(&sandbox);
            end(resumed).succeeds();
            wake(sleeper);
        } else {
            wake(sleeper);
            release(&sandbox);
            end(resumed).succeeds();
        }
        assert_eq!(logged(&sandbox, "run", "ok").len(), 40);
        assert_eq!(sandbox.json("run/summary.json")["evaluations"], 40);
        run(&sandbox, "p.toml --out whole").succeeds();
        assert_same_results(&sandbox, "run", "whole");
    }
}
