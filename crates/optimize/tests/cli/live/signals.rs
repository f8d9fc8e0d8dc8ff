//! Signals to a run and its programs.

use std::time::Duration;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rustix::process::{Pid, Signal, kill_process, kill_process_group};

use super::*;
use crate::model::assert_same_results;

/// `command`, started by `wrapper`.
fn through(wrapper: &[&str], command: &Command) -> Command {
    let mut wrapped = Command::new(wrapper[0]);
    wrapped.args(&wrapper[1..]).arg(command.get_program());
    wrapped.args(command.get_args());
    wrapped.current_dir(command.get_current_dir().unwrap());
    wrapped.envs(command.get_envs().map(|(name, it)| (name, it.unwrap())));
    wrapped.stdout(std::process::Stdio::piped());
    wrapped.stderr(std::process::Stdio::piped());
    wrapped
}

/// The tests themselves may run under `nohup`, which GNU's `env` can undo.
fn heeding_hangups(command: Command) -> Command {
    let wrapper = ["env", "--default-signal=HUP"];
    match Command::new("env").args([wrapper[1], "true"]).output() {
        Ok(trial) if trial.status.success() => through(&wrapper, &command),
        _ => command,
    }
}

#[test]
fn signals_to_the_whole_job_in_any_order_fail_nothing() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(18);
    let signals = [Signal::TERM, Signal::INT, Signal::HUP];
    for (protocol, workers, search) in [
        ("lines", 4, "nsga2"),
        ("json", 1, "nsga2"),
        ("once", 3, "auto"),
        ("files", 4, "nsga2"),
    ] {
        let sandbox = sandbox(protocol, workers, &format!("algorithm.search = '{search}'"));
        for (round, signal) in signals.repeat(3).into_iter().enumerate() {
            let arguments = if round == 0 {
                "p.toml --out run"
            } else {
                "resume run"
            };
            let started = heeding_hangups(command(&sandbox, arguments));
            let child = hold(&sandbox, started, 2 + 4 * round, workers);
            let programs = waiting(&sandbox).into_iter().map(Pid::from_raw);
            let mut targets: Vec<_> = programs.chain([None]).collect();
            targets.shuffle(&mut random);
            for target in targets {
                match target {
                    // The run may have ended it already.
                    Some(program) => _ = kill_process_group(program, signal),
                    None => kill_process(Pid::from_child(&child), signal).unwrap(),
                }
                std::thread::sleep(Duration::from_millis(random.random_range(0..50)));
            }
            end(child).exits(
                128 + signal.as_raw(),
                &["optimize resume run", "optimize stop"],
            );
            assert_eq!(
                logged(&sandbox, "run", "failed"),
                [0; 0],
                "{protocol}, round {round}"
            );
            assert_eq!(
                sandbox.json("run/summary.json")["evaluations"],
                2 + 4 * round
            );
        }
        run(&sandbox, "resume run").succeeds();
        run(&sandbox, "p.toml --out whole").succeeds();
        assert_same_results(&sandbox, "run", "whole");
    }
}

#[test]
fn a_schedulers_warning_saves_the_run_also_if_it_comes_again() {
    for (protocol, signal) in [
        ("lines", Signal::USR1),
        ("files", Signal::USR2),
        ("once", Signal::XCPU),
    ] {
        let sandbox = sandbox(protocol, 2, "");
        let child = hold(&sandbox, command(&sandbox, "p.toml --out run"), 6, 2);
        let program = Pid::from_raw(waiting(&sandbox)[0]).unwrap();
        kill_process_group(program, signal).unwrap();
        for _ in 0..2 {
            std::thread::sleep(Duration::from_millis(100));
            kill_process(Pid::from_child(&child), signal).unwrap();
        }
        end(child).exits(128 + signal.as_raw(), &["optimize resume run"]);
        assert_eq!(logged(&sandbox, "run", "failed"), [0; 0]);
        assert_eq!(sandbox.json("run/summary.json")["evaluations"], 6);
    }
}

#[test]
fn what_a_program_reports_on_a_signal_to_the_job_is_no_result() {
    let sandbox = sandbox("once", 1, "");
    // The run is stopped meanwhile, so that it finds its own signal and the program's end at once.
    let mut started = command(&sandbox, "p.toml --out run");
    started.env("TRAP", "echo -1 -1; : > \"$HOME/reported\"; exit 0");
    let child = hold(&sandbox, started, 3, 1);
    let (run, program) = (Pid::from_child(&child), Pid::from_raw(waiting(&sandbox)[0]));
    kill_process(run, Signal::STOP).unwrap();
    kill_process(program.unwrap(), Signal::TERM).unwrap();
    wait_until(|| sandbox.path("reported").exists());
    std::thread::sleep(Duration::from_millis(100));
    [Signal::TERM, Signal::CONT]
        .into_iter()
        .for_each(|it| kill_process(run, it).unwrap());
    end(child).exits(143, &[]);
    assert_eq!(logged(&sandbox, "run", "ok"), [0, 1, 2]);
}

#[test]
fn a_hangup_that_is_ignored_stays_ignored() {
    let sandbox = sandbox("lines", 1, "");
    let nohup = ["sh", "-c", "trap '' HUP; exec \"$@\"", "sh"];
    let started = through(&nohup, &command(&sandbox, "p.toml --out run"));
    let child = hold(&sandbox, started, 5, 1);
    kill_process(Pid::from_child(&child), Signal::HUP).unwrap();
    release(&sandbox);
    end(child).succeeds();
}

#[test]
fn a_program_may_free_its_licence_however_the_run_ends() {
    for (protocol, signal) in [
        ("lines", Signal::INT),
        ("files", Signal::TERM),
        ("once", Signal::KILL),
    ] {
        let sandbox = sandbox(protocol, 2, "");
        let mut started = command(&sandbox, "p.toml --out run");
        // After SIGKILL nothing reads the pipes, and the shell would report its child's end on one.
        sandbox.write("p.sh", format!("exec 2>/dev/null\n{PROGRAM}"));
        started.env("TRAP", "echo free >> \"$HOME/freed\"; exit 1");
        sandbox.write("freed", "");
        let child = hold(&sandbox, started, 3, 2);
        // On a busy machine, a program gets this far before the run has named it to the watchdog.
        std::thread::sleep(Duration::from_millis(300));
        kill_process(Pid::from_child(&child), signal).unwrap();
        end(child);
        wait_until(|| sandbox.read("freed") == "free\nfree\n");
        assert_eq!(logged(&sandbox, "run", "failed"), [0; 0]);
    }
}

#[test]
fn a_program_that_ignores_sigterm_is_killed() {
    let sandbox = sandbox("files", 1, "");
    let mut started = command(&sandbox, "p.toml --out run");
    started.env("TRAP", ":");
    let child = hold(&sandbox, started, 0, 1);
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    end(child).exits(143, &[]);
    let program = Pid::from_raw(waiting(&sandbox)[0]).unwrap();
    assert!(rustix::process::test_kill_process(program).is_err());
}
