use std::io::Read;
use std::thread;

use super::*;

#[test]
fn a_banner_is_never_taken_for_a_reply_even_if_it_looks_like_one() {
    for (start, banner) in [
        ("echo Solver 2.1", "`Solver 2.1`"),
        ("echo 9 9", "`9 9`"),
        ("sleep 0.1; echo 9 9", "`9 9`"),
    ] {
        let script = format!("{start}; while read x; do sleep 0.1; echo $x 0; done");
        let failure = Bench::new(Protocol::Lines, &script).fails(1.0, banner);
        assert!(failure.is_fatal() && failure.cause().contains("before it had a request"));
    }
}

#[test]
fn a_banner_that_is_flushed_with_the_first_reply_is_quoted() {
    let bench = Bench::new(Protocol::Lines, r"read x; printf 'Solver\n1 2\n'; read x");
    assert!(bench.fails(1.0, "too many, `Solver`").is_fatal());
}

#[test]
fn a_surplus_line_of_numbers_is_never_credited_to_the_next_point() {
    for pause in [":", "sleep 0.1"] {
        let script =
            format!("while read x; do echo $x 0; [ $x != 3 ] || {{ {pause}; echo 9 9; }}; done");
        let bench = Bench::new(Protocol::Lines, &script);
        let ask = |x| bench.ask(x).map(|results| assert_eq!(results, [x, 0.0]));
        let failure = [1.0, 2.0, 3.0, 4.0].into_iter().try_for_each(ask);
        let failure = failure.unwrap_err();
        assert!(failure.is_fatal(), "{}", failure.cause());
        assert!(failure.cause().contains("one line too many, `9 9`"));
    }
}

#[test]
fn a_reply_left_over_at_the_end_is_an_error() {
    let bench = Bench::new(Protocol::Lines, "read x; echo 9 9; read end; echo $x 0");
    let error = bench
        .program
        .trial(&Job::new(0, 0, &[1.0]))
        .outcome
        .unwrap_err();
    assert!(error.contains("one line too many, `1 0`"), "{error}");
}

#[test]
fn after_an_unreadable_line_a_late_reply_goes_to_no_other_point() {
    let script = "while read x; do [ $x != 1 ] || { echo meshing; sleep 5; }; echo $x 0; done";
    let bench = Bench::new(Protocol::Lines, script);
    assert!(!bench.fails(1.0, "replied `meshing`").is_fatal());
    assert_eq!(bench.ask(2.0), Ok([2.0, 0.0]));
}

#[test]
fn a_crash_fails_one_point_with_the_end_of_standard_error() {
    let script = "while read x; do [ $x != 2 ] || { echo no mesh >&2; printf '2 0.1'; exit 3; }; \
        echo $x 0; done";
    let bench = Bench::new(Protocol::Lines, script);
    assert_eq!(bench.ask(1.0), Ok([1.0, 0.0]));
    let cause = "(exit status: 3)\nthe end of its standard error:\n    no mesh";
    assert!(!bench.fails(2.0, cause).is_fatal());
    assert_eq!(bench.ask(3.0), Ok([3.0, 0.0]));
    let log = bench.read(STDERR_LOG);
    assert_eq!(log, "[worker 1, evaluation 7]\nno mesh\n");
}

#[test]
fn a_program_that_ends_between_requests_is_restarted_without_a_failure() {
    let bench = Bench::new(Protocol::Lines, "read x; printf \"$x 0\"");
    for x in [1.0, 2.0, 3.0] {
        assert_eq!(bench.ask(x), Ok([x, 0.0]));
    }
}

#[test]
fn a_program_that_gives_nothing_fails_with_its_status() {
    for (protocol, script, cause) in [
        (Protocol::Lines, "exit 4", "without a reply (exit status: 4"),
        (Protocol::Lines, "read x; sleep 99 & exit 5", "status: 5"),
        (Protocol::Lines, "read x; exec sleep 99 >&-", "closed its"),
        (Protocol::Once, "echo 1 2; exit 6", "failed (exit status: 6"),
        (Protocol::Once, "echo", "without a reply (exit status: 0"),
        (Protocol::Once, "kill -s KILL $$", "SIGKILL"),
    ] {
        assert!(!Bench::new(protocol, script).fails(1.0, cause).is_fatal());
    }
}

#[test]
fn a_program_that_cannot_start_ends_the_run_with_a_hint() {
    let problem = Problem::real(&[(0.0, 1.0)], 2).unwrap();
    for (program, hint) in [
        ("sh model", "no shell is involved"),
        ("model", "put `./` before"),
        ("./model", "make it executable"),
    ] {
        let bench = Bench::with(&problem, Protocol::Lines, &[program]);
        fs::write(bench.folder.path().join("model"), "").unwrap();
        let failure = bench.fails(1.0, hint);
        assert!(failure.is_fatal() && failure.cause().starts_with("cannot start"));
    }
}

#[test]
fn an_over_long_reply_is_refused() {
    let endless = "read x; yes 1 | tr -d '\\n'";
    Bench::new(Protocol::Lines, endless).fails(1.0, "too long");
    let padded = "printf '1 2.'; yes 0 | tr -d '\\n' | head -c 2000000";
    Bench::new(Protocol::Once, padded).fails(1.0, "too long");
}

#[test]
fn a_flood_of_standard_error_leaves_a_bounded_log_with_its_end() {
    let script = "read x; yes noise | head -c 5000000 >&2; echo last >&2; exit 1";
    let bench = Bench::new(Protocol::Lines, script);
    assert!(bench.fails(1.0, "last").cause().len() < 2_000);
    let log = bench.read(STDERR_LOG);
    assert!(log.len() as u64 <= stderr::MAX_LOG);
    assert!(log.starts_with("[earlier output was dropped]") && log.ends_with("last\n"));
}

#[test]
fn a_first_reply_that_times_out_comes_with_a_hint() {
    for (script, hint) in [
        ("cat > /dev/null; :", "flush"),
        ("sleep 99", "not read its"),
    ] {
        let mut bench = Bench::new(Protocol::Lines, script);
        bench.program.command.timeout = Some(Duration::from_millis(700));
        let failure = bench.fails(1.0, "timed out after 0.7 s");
        assert!(!failure.is_fatal() && failure.cause().contains(hint));
    }
}

#[test]
fn without_a_time_out_the_hint_is_shown_while_waiting_and_an_interrupt_ends_the_wait() {
    let mut bench = Bench::new(Protocol::Lines, "cat > /dev/null; :");
    bench.program.command.timeout = None;
    thread::scope(|scope| {
        scope.spawn(|| {
            let deadline = Instant::now() + Duration::from_secs(30);
            while lock(&bench.hints).is_empty() && Instant::now() < deadline {
                thread::sleep(Duration::from_millis(50));
            }
            bench.program.interrupt.store(true, Ordering::Relaxed);
        });
        assert!(bench.fails(1.0, "interrupted").is_fatal());
    });
    let hints = lock(&bench.hints);
    assert!(hints.len() == 1 && hints[0].contains("flush"), "{hints:?}");
}

#[test]
fn no_child_of_a_program_outlives_its_time_out_its_end_or_the_run() {
    for (protocol, script) in [
        (Protocol::Lines, "read x; wait"),
        (Protocol::Once, "echo 1 2"),
        (Protocol::Lines, "read x; echo 1 2; wait"),
    ] {
        // The child holds a named pipe open, so the pipe ends when the child does.
        let script = format!("exec 3> alive; (sleep 20; echo outlived >&3) & {script}");
        let mut bench = Bench::new(protocol, &script);
        bench.program.command.timeout = Some(Duration::from_secs(1));
        let alive = bench.folder.path().join("alive");
        let made = std::process::Command::new("mkfifo").arg(&alive).status();
        assert!(made.unwrap().success());
        let reader = thread::spawn(move || {
            let mut text = String::new();
            let mut pipe = fs::File::open(alive).unwrap();
            pipe.read_to_string(&mut text).map(|_| text)
        });
        let _ = bench.ask(1.0);
        drop(bench.program);
        assert_eq!(reader.join().unwrap().unwrap(), "", "{script}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn without_a_time_out_a_stalled_program_stops_the_run_and_a_slow_one_does_not() {
    let untimed = |script| {
        let mut bench = Bench::new(Protocol::Lines, script);
        bench.program.command.timeout = None;
        bench
    };
    thread::scope(|scope| {
        scope.spawn(|| {
            let slow = untimed("while read x; do ( (sleep 5; echo $x 0) & ); done");
            assert_eq!(slow.ask(1.0).unwrap(), [1.0, 0.0]);
        });
        // A system that hides what a process waits for has only the hint.
        if fs::read("/proc/self/wchan").is_ok() && fs::read("/proc/self/syscall").is_ok() {
            let stalled = untimed("cat > /dev/null; :");
            let failure = stalled.fails(1.0, "waits for more input");
            assert!(failure.is_fatal() && failure.cause().contains("flush"));
        }
    });
}
