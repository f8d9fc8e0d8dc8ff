//! Doing many runs at once, under one progress bar.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{Sweep, results};
use crate::error::{Error, ErrorKind};
use crate::report::Page;
use crate::run::interim;
use crate::runner::Runner;

const MOST_FAILURES_SHOWN: usize = 3;
/// The bar's steps for one run.
const STEPS: u64 = 1000;

#[derive(Default)]
pub(super) struct Tally {
    pub(super) done: usize,
    pub(super) failed: usize,
    /// Another process has their folders.
    pub(super) busy: usize,
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Threads for work that needs no more than the cores, within `--jobs`.
pub(super) fn computing_pool(runner: &Runner) -> Result<ThreadPool, Error> {
    pool(runner.jobs.unwrap_or(usize::MAX).min(cores()))
}

fn pool(threads: usize) -> Result<ThreadPool, Error> {
    let built = ThreadPoolBuilder::new().num_threads(threads.max(1)).build();
    built.map_err(|cause| Error::failed(format!("cannot start {threads} jobs: {cause}")))
}

/// Does `runs` in order, until they are done or the sweep is stopped. With `reports`, it rewrites the
/// sweep's tables and page meanwhile.
pub(super) fn run_all(
    sweep: &Sweep,
    runner: &Runner,
    runs: &[usize],
    reports: bool,
) -> Result<Tally, Error> {
    let workers = (sweep.manifest.points.iter()).fold(1, |most, it| it.workers.max(most));
    let jobs = runner.jobs.unwrap_or_else(|| cores() / workers);
    let bar = bar(runner, runs.len());
    let [next, done, failed, busy] = [0; 4].map(AtomicUsize::new);
    let show_counts = || {
        let failures = match failed.load(Relaxed) {
            0 => String::new(),
            count => format!(", {count} failed"),
        };
        let (done, all) = (done.load(Relaxed), runs.len());
        bar.set_message(format!("{done}/{all} runs{failures}"));
    };
    show_counts();
    // Each thread takes the next run itself. Were runs rayon's tasks, a run that waits inside rayon
    // could pick up another, whose time would count as its own.
    let take_runs = || {
        while let Some(&run) = runs.get(next.fetch_add(1, Relaxed))
            && !runner.is_interrupted()
            && !sweep.stop_request.is_made()
            && sweep.held.is_in_place()
        {
            match run_with_bar(sweep, runner, run, &bar).map_err(|error| (error.kind(), error)) {
                Ok(()) => _ = done.fetch_add(1, Relaxed),
                Err((ErrorKind::Interrupted, _)) => {}
                Err((ErrorKind::Busy, _)) => _ = busy.fetch_add(1, Relaxed),
                Err((_, error)) if failed.fetch_add(1, Relaxed) < MOST_FAILURES_SHOWN => {
                    let folder = sweep.manifest.run_folder(run);
                    bar.suspend(|| runner.warn(format!("{folder} failed: {error}")));
                }
                Err(_) => {}
            }
            show_counts();
        }
    };
    let pool = pool(jobs.min(runs.len()))?;
    std::thread::scope(|scope| {
        // Dropping the sender ends the reports.
        let (_sender, ended) = mpsc::channel();
        let count = || done.load(Relaxed) + failed.load(Relaxed);
        if reports && let Some(&first) = runs.first() {
            let report = move || report_meanwhile(sweep, runner, first, count, &ended);
            let _ = std::thread::Builder::new().spawn_scoped(scope, report);
        }
        pool.broadcast(|_| take_runs());
    });
    let [done, failed, busy] = [done, failed, busy].map(AtomicUsize::into_inner);
    Ok(Tally { done, failed, busy })
}

/// Rewrites the tables and the page as `count` grows, at most as often as `run` saves a checkpoint.
/// What goes wrong here goes wrong again in the last report, which says so.
fn report_meanwhile(
    sweep: &Sweep,
    runner: &Runner,
    run: usize,
    count: impl Fn() -> usize,
    ended: &Receiver<()>,
) -> Result<(), Error> {
    const SHORTEST_PAUSE: Duration = Duration::from_millis(200);
    let seconds = sweep.config(runner, run)?.output.checkpoint_seconds;
    let period = Duration::from_secs_f64(seconds).max(SHORTEST_PAUSE);
    let (mut since, mut pause, mut shown) = (Instant::now(), period, None);
    let mut alive_at = since;
    while ended.recv_timeout(period.min(Page::LIFE_INTERVAL)) == Err(RecvTimeoutError::Timeout) {
        let (started, now) = (Instant::now(), Some(count()));
        let is_due = since.elapsed() >= pause && shown != now;
        if is_due {
            let _ = pool(1)?.install(|| results::write(sweep, true));
            (since, shown) = (Instant::now(), now);
            pause = period.max(started.elapsed() * interim::PAUSE);
        }
        if is_due || alive_at.elapsed() >= Page::LIFE_INTERVAL {
            alive_at = Instant::now();
            let _ = Page::show_life(sweep.folder());
        }
    }
    Ok(())
}

fn run_with_bar(
    sweep: &Sweep,
    runner: &Runner,
    run: usize,
    bar: &ProgressBar,
) -> Result<(), Error> {
    let budget = sweep.manifest.point_of(run).budget.unwrap_or(u64::MAX);
    let mut shown = 0;
    let outcome = sweep.complete(runner, run, &mut |evaluations| {
        let steps = (STEPS as f64 * evaluations as f64 / budget as f64) as u64;
        let steps = steps.clamp(shown, STEPS);
        bar.inc(steps - std::mem::replace(&mut shown, steps));
    });
    bar.inc(STEPS - shown);
    outcome
}

fn bar(runner: &Runner, runs: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:24} {msg}, {eta} left");
    match style {
        Ok(style) if !runner.is_quiet() && io::stderr().is_terminal() => {
            let bar = ProgressBar::new(runs as u64 * STEPS).with_style(style);
            bar.with_finish(ProgressFinish::AndClear)
        }
        _ => ProgressBar::hidden(),
    }
}
