//! `evaluation.scheduler = "slurm"`, with a stand-in for Slurm's commands. `.ci/slurm` has the real ones.

use std::fs;
use std::os::unix::fs::symlink;
use std::process::{Child, Command};

use super::names_in;
use crate::harness::{Outcome, Sandbox, shipped, wait_until};

/// The first start of each id in `STALL` waits while that file is there. On a signal it gives a result
/// that is wrong. An id in `FAIL` fails.
const SOLVER: &str = r#"
echo "$NDLU_EVALUATION" >> "$NDLU_RUN.calls"
trap 'echo "f = -1"; exit 0' TERM
case " $STALL " in *" $NDLU_EVALUATION "*)
    stalled=$NDLU_RUN.stalled-$NDLU_EVALUATION
    mkdir "$stalled" && while [ -e "$stalled" ] && [ -e "$QUEUE" ]; do sleep 0.05; done
esac
case " $FAIL " in *" $NDLU_EVALUATION "*) echo "no licence" >&2; exit 3; esac
[ "$1" = "it's @folder \$HOME" ] && echo "f = $2"
"#;

const CONFIG: &str = r#"
variable = [{ name = "a", kind = "integer", min = 0, max = 1000 }]
objective = [{ name = "f", pattern = 'f = (\S+)' }, { name = "g", formula = "1000 - f" }]
problem = { protocol = "files", command = ["sh", "solver.sh", "it's @folder $HOME", "{{a}}"], copy = ["solver.sh"] }
algorithm = { search = "nsga2", population = 4 }
evaluation = { scheduler = "slurm", options = ["--partition=short"], workers = 4 }
stop.evaluations = 4
output.plots = false
"#;

struct Cluster(Sandbox);

impl Cluster {
    fn new() -> Self {
        let sandbox = Sandbox::new();
        (sandbox.write("sim.toml", CONFIG).write("solver.sh", SOLVER)).write("queue/calls", "");
        let stand_in = shipped("crates/optimize/tests/cli/simulators/slurm_stand_in.sh");
        fs::create_dir(sandbox.path("bin")).unwrap();
        for name in ["sbatch", "squeue", "scancel"] {
            symlink(&stand_in, sandbox.path("bin").join(name)).unwrap();
        }
        Self(sandbox)
    }

    /// `line` has the binary's arguments, after any variables for the solver.
    fn command(&self, line: &str) -> Command {
        let is_variable = |word: &&str| word.starts_with(char::is_uppercase);
        let (variables, arguments): (Vec<_>, Vec<_>) = line.split(' ').partition(is_variable);
        let mut command = self.0.command(&arguments);
        let variables = variables.iter().filter_map(|it| it.split_once('='));
        command.envs(variables.map(|(name, value)| (name, value.replace(',', " "))));
        let path = format!(
            "{}:{}",
            self.0.path("bin").display(),
            std::env::var("PATH").unwrap()
        );
        command.env("PATH", path).env("QUEUE", self.0.path("queue"));
        command
    }

    fn start(&self, line: &str) -> Child {
        self.command(line).spawn().unwrap()
    }

    fn run(&self, line: &str) -> Outcome {
        ended(self.start(line))
    }

    fn await_file(&self, name: &str) {
        wait_until(|| self.0.path(name).exists());
    }

    fn remove(&self, name: &str) {
        let path = self.0.path(name);
        fs::remove_file(&path)
            .or_else(|_| fs::remove_dir(&path))
            .unwrap();
    }

    /// Ends the stalled job of an evaluation, as Slurm does before it lists a job in `state`.
    fn end(&self, id: u64, state: &str) {
        self.await_file(&format!("run.stalled-{id}"));
        let job = self.0.read(&format!("run/work/{id}/ndlu-slurm-id.txt"));
        self.await_file(&format!("queue/{}/pid", job.trim()));
        let script = format!("QUEUE=queue FATE={state} bin/scancel {job}");
        self.0.shell(&script).succeeds();
    }

    fn calls(&self, command: &str) -> usize {
        let calls = self.0.read("queue/calls");
        calls.lines().filter(|it| it.starts_with(command)).count()
    }

    /// The id of each start of the solver, in order of id.
    fn starts(&self) -> String {
        let mut ids = Vec::from_iter(self.0.read("run.calls").lines().map(str::to_owned));
        ids.sort();
        ids.join(" ")
    }

    /// The cause of each evaluation in order of id, once its results have been checked.
    fn causes(&self) -> Vec<String> {
        let mut rows = self
            .0
            .columns("run/evaluations.csv", ["id", "a", "f", "cause"]);
        rows.sort_by_key(|it| it[0].clone());
        assert!(
            rows.iter()
                .all(|[_, a, f, cause]| a == f || !cause.is_empty()),
            "{rows:?}"
        );
        rows.into_iter().map(|[.., cause]| cause).collect()
    }
}

fn ended(child: Child) -> Outcome {
    child.wait_with_output().unwrap().into()
}

fn interrupt(child: Child) -> Outcome {
    let id = child.id().to_string();
    assert!(
        Command::new("kill")
            .args(["-TERM", &id])
            .status()
            .unwrap()
            .success()
    );
    ended(child)
}

#[test]
fn a_resume_collects_ended_jobs_and_adopts_running_ones() {
    let cluster = Cluster::new();
    let mut run = cluster.start("STALL=0,1,2,3 sim.toml --out run --set stop.evaluations=6");
    (0..4).for_each(|id| cluster.await_file(&format!("run.stalled-{id}")));
    run.kill().unwrap();
    run.wait().unwrap();
    for id in [0, 1] {
        cluster.remove(&format!("run.stalled-{id}"));
        cluster.await_file(&format!("run/work/{id}/ndlu-exit.txt"));
    }
    cluster.end(2, "CANCELLED");
    (cluster.run("status run")).prints(&[" 2 started, 2 ended and not yet collected\n"]);

    let resumed = cluster.start("resume run");
    wait_until(|| cluster.starts() == "0 1 2 2 3 4 5");
    interrupt(resumed).exits(143, &["was cancelled", "scancel --name=ndlu-"]);
    cluster.remove("run.stalled-3");
    cluster.0.write("queue/forget", "");
    cluster.run("resume run").succeeds();
    assert_eq!(cluster.starts(), "0 1 2 2 3 4 5");
    assert_eq!(cluster.calls("sbatch --no-requeue --partition=short"), 7);
    assert_eq!(cluster.causes(), [""; 6]);

    let here = "sim.toml --out here --set stop.evaluations=6 --set evaluation.scheduler=none";
    cluster.run(here).succeeds();
    assert_eq!(
        cluster.0.read("run/front.csv"),
        cluster.0.read("here/front.csv")
    );
    assert_eq!(
        names_in(&cluster.0, "run/work"),
        names_in(&cluster.0, "here/work")
    );
}

#[test]
fn only_a_time_limit_makes_a_job_that_slurm_ends_count() {
    let cluster = Cluster::new();
    let run = cluster.start("STALL=0,1,2,3 sim.toml --out run");
    for (id, state) in (0..).zip(["PREEMPTED", "NODE_FAIL", "OUT_OF_MEMORY", "TIMEOUT"]) {
        cluster.end(id, state);
    }
    ended(run).exits(0, &["was preempted", "lost its node", "ran out of memory"]);
    assert_eq!(cluster.starts(), "0 0 1 1 2 2 3");
    let causes = cluster.causes();
    assert_eq!(causes[..3], [""; 3]);
    assert!(causes[3].contains("reached its time limit"), "{causes:?}");
}

#[test]
fn a_silent_controller_a_lost_reply_and_a_long_queue_cost_nothing() {
    let cluster = Cluster::new();
    (cluster.0.write("queue/down", "").write("queue/mute", "")).write("queue/hold", "");
    let run = cluster.start("STALL=3 sim.toml --out run --set evaluation.timeout=1.5");
    wait_until(|| cluster.calls("squeue") > 1);
    cluster.remove("queue/down");
    wait_until(|| cluster.calls("sbatch") == 4);
    let asked = cluster.calls("squeue");
    wait_until(|| cluster.calls("squeue") > asked);
    cluster.remove("queue/hold");
    ended(run).exits(0, &["waiting for Slurm to answer"]);
    assert_eq!(
        (cluster.starts(), cluster.calls("sbatch")),
        ("0 1 2 3".into(), 4)
    );
    let causes = cluster.causes();
    assert_eq!(causes[..3], [""; 3]);
    assert!(causes[3].contains("timed out after 1.5 s"), "{causes:?}");
}

#[test]
fn files_that_show_late_are_waited_for() {
    let cluster = Cluster::new();
    cluster.0.write("queue/hold", "");
    let run = cluster.start("sim.toml --out run");
    wait_until(|| cluster.calls("squeue") > 1);
    interrupt(run).exits(143, &["leaving 4 jobs"]);
    cluster.remove("queue/hold");
    wait_until(|| (1..5).all(|it| cluster.0.read(&format!("queue/{it}/state")) == "COMPLETED\n"));
    let late = ["run/work/0/ndlu-exit.txt", "run/work/1/stdout.log"];
    let whole = late.map(|it| cluster.0.read(it));
    cluster.remove(late[0]);
    cluster.0.write(late[1], &whole[1][..5]);

    let asked = cluster.calls("squeue");
    let resumed = cluster.start("resume run");
    wait_until(|| cluster.calls("squeue") > asked + 1);
    cluster
        .0
        .write(late[0], &whole[0])
        .write(late[1], &whole[1]);
    ended(resumed).succeeds();
    assert_eq!(
        (cluster.starts(), cluster.causes()),
        ("0 1 2 3".into(), vec![String::new(); 4])
    );
}

#[test]
fn retries_are_new_jobs_and_outlive_the_run_too() {
    let cluster = Cluster::new();
    cluster
        .run("FAIL=1 sim.toml --out run --set evaluation.retries=1")
        .succeeds();
    assert!(cluster.causes()[1].contains("no licence"));
    let retrying = cluster.start("STALL=1 resume run --retry-failed");
    cluster.await_file("run.stalled-1");
    interrupt(retrying).exits(143, &["leaving 1 job "]);
    cluster.remove("run.stalled-1");
    cluster.run("resume run").succeeds();
    assert_eq!(cluster.starts(), "0 1 1 1 2 3");
    assert_eq!(cluster.0.json("run/summary.json")["failed"], 0);
}

#[test]
fn force_cancels_the_earlier_jobs_and_a_confirmation_adopts_its_own() {
    let cluster = Cluster::new();
    let run = cluster.start("STALL=0,1,2,3 sim.toml --out run");
    (0..4).for_each(|id| cluster.await_file(&format!("run.stalled-{id}")));
    interrupt(run).exits(143, &[]);
    cluster.0.write("solver.sh", format!("{SOLVER}# edited"));
    cluster
        .run("resume run")
        .exits(2, &["solver.sh has changed"]);
    cluster
        .run("sim.toml --out run --force --set seed=2")
        .succeeds();
    assert_eq!(cluster.0.read("queue/4/state"), "CANCELLED\n");

    let confirming = cluster.start("STALL=5 confirm run --count 2");
    cluster.await_file("run.stalled-5");
    interrupt(confirming).exits(143, &["to be collected later"]);
    cluster.remove("run.stalled-5");
    let count = 6 - cluster.causes().len();
    cluster
        .run(&format!("confirm run --count {count}"))
        .succeeds();
    assert_eq!(
        (cluster.calls("sbatch"), cluster.causes()),
        (10, vec![String::new(); 6])
    );
}

#[test]
fn a_fault_of_the_setup_stops_the_run_at_no_cost() {
    let cluster = Cluster::new();
    let refused = "sim.toml --out run --set evaluation.options=['--partition=nowhere']";
    cluster
        .run(refused)
        .exits(1, &["Slurm refuses the job", "invalid partition"]);
    let missing =
        "resume run --set evaluation.options=[] --set problem.command=['no-such-solver','{{a}}']";
    cluster.run(missing).exits(
        1,
        &["cannot start `no-such-solver` on the machine that ran the job"],
    );
    assert!(cluster.causes().is_empty());
}

#[test]
fn check_submits_its_trial_cancels_it_on_a_signal_and_names_a_bad_key() {
    let cluster = Cluster::new();
    cluster
        .run("check sim.toml")
        .succeeds()
        .prints(&["results  f = "]);
    cluster.0.write("queue/hold", "");
    let waiting = cluster.start("check sim.toml");
    cluster.await_file("queue/2/state");
    interrupt(waiting).exits(1, &["interrupted"]);
    assert_eq!(cluster.0.read("queue/2/fate"), "CANCELLED\n");
    for (set, words) in [
        ("evaluation.scheduler=pbs", "must be one of"),
        ("evaluation.options='--time=5'", "must be a list of options"),
        ("evaluation.options=['-Jmine']", "cannot have --job-name"),
        (
            "evaluation={options=['--time=5']}",
            "has no effect without evaluation.scheduler",
        ),
    ] {
        cluster
            .run(&format!("check sim.toml --set {set}"))
            .exits(2, &[words]);
    }
    let formulas = shipped("configs/zdt1.toml");
    (cluster
        .0
        .run(&["check", &formulas, "--set", "evaluation.scheduler=slurm"]))
    .exits(
        2,
        &["has no effect without problem.command and protocol = \"files\""],
    );
}

#[test]
fn a_resume_leaves_the_jobs_of_ask_to_whoever_runs_them() {
    let cluster = Cluster::new();
    cluster.run("ask sim.toml --out run").succeeds();
    (cluster.run("resume run")).exits(2, &["4 job folders still open"]);
    assert_eq!(cluster.calls("s"), 0);
}
