//! What a long run pays for its log and its checkpoints:
//! `cargo bench -p ndlu-optimize --bench long_runs`.

use std::error::Error;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant, SystemTime};

use emo::{Evaluator, Failure, Job};
use optimize::Runner;
use problems::Benchmark;

const CONFIG: &str = "problem.name = 'zdt1'\noutput = { plots = false, indicators = false }";
const DEFAULT_INTERVAL: Duration = Duration::from_secs(60);

fn main() -> Result<(), Box<dyn Error>> {
    // First, because peak memory never falls.
    println!("evaluations   log rows  peak memory  µs each");
    for evaluations in [100_000, 1_000_000] {
        logged_run(evaluations)?;
    }
    println!("\npopulation  checkpoint MB  pause ms  share of the default interval");
    for population in [100, 10_000, 1_000_000] {
        checkpointed_run(population)?;
    }
    Ok(())
}

fn logged_run(evaluations: u64) -> Result<(), Box<dyn Error>> {
    let (runner, folder) = (
        Runner::new(),
        tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?,
    );
    let overrides = [
        "output.log=true".into(),
        format!("stop.evaluations={evaluations}"),
    ];
    let summary = runner
        .run(&runner.parse(CONFIG, ".", &overrides)?, &folder)?
        .summary;
    let rows = BufReader::new(fs::File::open(folder.path().join("evaluations.csv"))?)
        .lines()
        .count()
        - 1;
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .unwrap_or("unknown");
    let each = 1e6 * summary.seconds / evaluations as f64;
    println!("{evaluations:11} {rows:10} {:>12} {each:8.2}", peak.trim());
    Ok(())
}

fn checkpointed_run(population: u64) -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let benchmark = Benchmark::new("zdt1", None, None)?;
    let (checkpoint, watch) = (folder.path().join("checkpoint"), Arc::default());
    let problem = benchmark.problem().clone();
    let timed = Timed {
        benchmark,
        checkpoint: checkpoint.clone(),
        watch: Arc::clone(&watch),
    };
    let runner = Runner::new().problem("zdt1", problem, timed);
    // The first run fills the population.
    let overrides = [
        format!("algorithm.population={population}"),
        format!("stop.evaluations={population}"),
    ];
    let first = runner
        .run(&runner.parse(CONFIG, ".", &overrides)?, &folder)?
        .summary;
    let seconds = first.seconds + if population > 100_000 { 8.0 } else { 3.0 };
    *watch.lock().unwrap() = Watch::default();
    let overrides = [
        "stop.evaluations=1e12".into(),
        format!("stop.seconds={seconds}"),
        "output.checkpoint_seconds=0.2".into(),
    ];
    runner.resume(&folder, &overrides)?;

    let mut pauses = watch.lock().unwrap().pauses.clone();
    // Those of a run's first second are not synced.
    pauses.drain(..pauses.len() / 2);
    pauses.sort_unstable();
    let pause = *pauses
        .get(pauses.len() / 2)
        .ok_or("no checkpoint was seen")?;
    let megabytes = fs::metadata(checkpoint)?.len() as f64 / 1e6;
    // A run waits longer after a checkpoint that took more than a second.
    let interval = DEFAULT_INTERVAL.mul_f64(pause.as_secs_f64().max(1.0));
    let share = 100.0 * pause.div_duration_f64(interval);
    println!(
        "{population:10} {megabytes:14.2} {:9.1} {share:8.3}%",
        1e3 * pause.as_secs_f64()
    );
    Ok(())
}

/// An evaluator that notes each pause between its calls in which the checkpoint was replaced.
struct Timed {
    benchmark: Benchmark,
    checkpoint: PathBuf,
    watch: Arc<Mutex<Watch>>,
}

#[derive(Default)]
struct Watch {
    last_call: Option<Instant>,
    written: Option<SystemTime>,
    pauses: Vec<Duration>,
}

impl Evaluator for Timed {
    fn evaluate(&self, job: &Job<'_>, results: &mut [f64]) -> Result<(), Failure> {
        let (mut watch, now) = (self.watch.lock()?, Instant::now());
        let pause = watch.last_call.replace(now).map(|last| now - last);
        if pause.is_none_or(|pause| pause > Duration::from_micros(50)) {
            let written = Some(fs::metadata(&self.checkpoint)?.modified()?);
            if std::mem::replace(&mut watch.written, written) != written {
                watch.pauses.extend(pause);
            }
        }
        self.benchmark.evaluate(job, results)
    }
}
