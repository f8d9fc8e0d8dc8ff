//! Job folders that `ask` writes, someone else runs, and `tell` collects.

use super::{assert_keeps_the_front, sandbox};

#[test]
fn only_the_jobs_that_have_ended_are_collected_and_a_resume_spares_the_others() {
    let sandbox = sandbox();
    let asked = sandbox.run(&["ask", "sim.toml", "--out", "run", "--count", "4"]);
    asked.exits(0, &["run/work/ID/ndlu-job.sh"]);
    sandbox
        .shell("sh run/work/2/ndlu-job.sh; sh run/work/0/ndlu-job.sh")
        .succeeds();
    // A job that is under way has some of its files already.
    sandbox.write("run/work/1/out.txt", "gap 1\n");
    sandbox.run(&["tell", "run"]).succeeds().prints(&[
        "2 of 40 done",
        "2 open",
        "optimize tell run\n",
    ]);
    sandbox
        .run(&["tell", "run"])
        .succeeds()
        .prints(&["nothing new"]);
    sandbox
        .run(&["resume", "run"])
        .exits(2, &["2 job folders still open", "--withdraw all"]);
    assert_eq!(sandbox.read("run/work/1/out.txt"), "gap 1\n");

    sandbox.shell("sh run/work/3/ndlu-job.sh").succeeds();
    sandbox
        .run(&["ask", "run", "--withdraw", "all"])
        .exits(0, &["job 3 has ended", "withdrew 1 point"]);
    sandbox.run(&["tell", "run"]).succeeds();
    sandbox.run(&["resume", "run"]).succeeds();
    let mut calls = Vec::from_iter(
        sandbox
            .read("run.calls")
            .lines()
            .map(|it| it.parse::<u64>().unwrap()),
    );
    calls.sort_unstable();
    assert_eq!(calls, Vec::from_iter((0..=40).filter(|&it| it != 1)));
    assert_keeps_the_front(&sandbox, "run");
}
