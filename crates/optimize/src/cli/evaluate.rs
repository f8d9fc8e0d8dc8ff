//! `optimize evaluate`: a problem's results for the points in a table, with a row for each scenario.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use emo::{Evaluator, Failure, Job, Problem, Scenario};

use super::points::{self, Beside};
use super::scratch::{self, Scratch};
use super::signals::Signals;
use crate::config::{Config, Document};
use crate::error::Error;
use crate::evaluate::program::Sources;
use crate::runner::Runner;
use crate::tables::cells::{Row, added_name, required_count, result_names};
use crate::tables::reader::{Points, Request, Table};
use crate::wording::{counted, excerpt};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The TOML file that describes the problem
    #[arg(value_hint = clap::ValueHint::FilePath)]
    config: PathBuf,
    /// A table of points, or - for standard input
    #[arg(value_hint = clap::ValueHint::FilePath)]
    points: PathBuf,
    /// Override a key of the config, such as evaluation.workers=4
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

/// A point, and the scenario to evaluate it in.
type Task<'a> = (&'a [f64], Option<&'a Scenario>);
type Outcome = Result<Vec<f64>, Failure>;

pub(super) fn main(runner: &Runner, arguments: &Arguments, signals: &Signals) -> Result<(), Error> {
    let mut document = Document::load(&arguments.config)?.overridden(&arguments.set)?;
    if document.take("sweep").is_some() {
        runner.note("[sweep] is ignored: the problem is the one that the config itself gives");
    }
    let config = runner.config(&document)?;
    config.warnings().iter().for_each(|it| runner.warn(it));
    let (points, beside) = read(runner, &arguments.points, &config)?;
    let scenarios = &scratch::scenarios(config.problem());
    let in_each = |(point, _)| scenarios.iter().map(move |&scenario| (point, scenario));
    let tasks: Vec<Task<'_>> = points.iter().flat_map(in_each).collect();

    // From here on, an edit of the program is noticed.
    config.sources().map(Sources::checksums);
    let scratch = &Scratch::new(runner, &config, signals)?;
    let evaluator = config.evaluator(runner, &scratch.folder())?;
    let (next, is_over) = (&AtomicUsize::new(0), &AtomicBool::new(false));
    let (config, tasks, evaluating) = (&config, &tasks, evaluator.get());
    let printed = thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for worker in 0..config.workers.count.min(tasks.len()) {
            let sender = sender.clone();
            let work = move || {
                while !is_over.load(Ordering::Relaxed) {
                    let row = next.fetch_add(1, Ordering::Relaxed);
                    let Some(&(point, scenario)) = tasks.get(row) else {
                        break;
                    };
                    let job = scratch::job(config, row + 1, worker, point, scenario);
                    let outcome = evaluate(config, evaluating, &job);
                    scratch.tidy(job.id(), outcome.is_err());
                    let is_fatal = outcome.as_ref().is_err_and(Failure::is_fatal);
                    is_over.fetch_or(is_fatal, Ordering::Relaxed);
                    if sender.send((row, outcome)).is_err() {
                        break;
                    }
                }
            };
            let spawned = thread::Builder::new().spawn_scoped(scope, work);
            spawned.map_err(|cause| Error::failed(format!("cannot start a worker: {cause}")))?;
        }
        drop(sender);
        print_in_order(runner, config.problem(), tasks, &beside, &receiver)
            .unwrap_or_else(|cause| Error::unless_closed_pipe(Err(cause)))
    });
    printed.and(evaluator.finish())
}

fn read(runner: &Runner, path: &Path, config: &Config) -> Result<(Points, Beside), Error> {
    let problem = config.problem();
    let request = Request {
        // A built-in problem is defined only within its bounds.
        is_bounded: config.benchmark().is_some(),
        ..Request::default()
    };
    let (points, beside) = points::read(runner, Table::read_for(path, problem)?, problem, request)?;
    let strays = (1..)
        .zip(points.iter())
        .filter_map(|it| Some((it.0, problem.check(it.1.0).err()?)));
    let strays = Vec::from_iter(strays);
    if let Some((row, fault)) = strays.first() {
        let rows = counted(strays.len(), "row");
        runner.note(format!(
            "evaluating {rows} that no run would propose; in row {row}, {fault}"
        ));
    }

    Ok((points, beside))
}

fn evaluate(config: &Config, evaluator: &dyn Evaluator, job: &Job<'_>) -> Outcome {
    let mut constraints = config.problem().constraints().iter();
    if let Some(broken) = constraints.find(|it| it.refuses(job.variables())) {
        let name = excerpt(broken.name());
        return Err(format!("it breaks the constraint {name}, so it is not evaluated").into());
    }
    let attempt = || {
        let mut results = vec![f64::NAN; config.problem().result_count()];
        emo::internal::catching(|| evaluator.evaluate(job, &mut results))??;
        let is_undefined = |(_, value): &(&str, &f64)| !value.is_finite();
        let undefined = result_names(config.problem())
            .zip(&results[..required_count(config.problem())])
            .find(is_undefined);
        match undefined {
            Some((name, value)) => {
                Err(format!("`{name}` is {value}; it must be a finite number").into())
            }
            None => Ok(results),
        }
    };
    let mut outcome: Outcome = attempt();
    for _ in 0..config.workers.retries {
        if outcome.as_ref().is_err_and(|failure| !failure.is_fatal()) {
            outcome = attempt();
        }
    }
    outcome
}

/// Prints each row before it waits for the next, so that a Ctrl-C loses no finished evaluation.
fn print_in_order(
    runner: &Runner,
    problem: &Problem,
    tasks: &[Task<'_>],
    beside: &Beside,
    outcomes: &Receiver<(usize, Outcome)>,
) -> io::Result<Result<(), Error>> {
    let (mut out, mut row) = (BufWriter::new(io::stdout().lock()), Row::default());
    let heading = problem
        .scenarios()
        .first()
        .map(|_| added_name(problem, "scenario"));
    out.write_all(
        row.names(problem)
            .texts(heading.as_deref())
            .texts(problem.is_constrained().then_some("violation"))
            .texts(beside[0].iter().map(String::as_str))
            .finish()
            .as_bytes(),
    )?;
    let (mut early, mut failed, mut fatal) = (BTreeMap::new(), 0, None);
    for (index, &(point, scenario)) in tasks.iter().enumerate() {
        let outcome = loop {
            early.extend(outcomes.try_iter());
            if let Some(outcome) = early.remove(&index) {
                break outcome;
            }
            out.flush()?;
            match outcomes.recv() {
                Ok((index, outcome)) => early.insert(index, outcome),
                Err(_) => break Err(Failure::fatal("the evaluator panicked")),
            };
        };
        let number = index / problem.scenarios().len().max(1) + 1;
        let violation = outcome.as_ref().ok().map(|it| problem.violation(it));
        let message = |failure: &Failure| {
            format!(
                "row {number}{}: {}",
                scratch::in_scenario(scenario),
                failure.cause()
            )
        };
        match outcome {
            Ok(results) => _ = row.point(problem, point).results(&results),
            // No more rows are started, but those that are running may still finish, and are
            // printed.
            Err(failure) if failure.is_fatal() => {
                fatal.get_or_insert_with(|| Error::failed(message(&failure)));
                continue;
            }
            Err(failure) => {
                runner.warn(message(&failure));
                failed += 1;
                (0..problem.result_count()).fold(row.point(problem, point), |row, _| row.empty());
            }
        }
        row.texts(scenario.map(Scenario::name));
        row.optional(problem.is_constrained().then_some(violation));
        row.texts(beside[number].iter().map(String::as_str));
        out.write_all(row.finish().as_bytes())?;
    }
    out.flush()?;
    let rows = counted(tasks.len(), "row");
    Ok(match (fatal, failed) {
        (Some(error), _) => Err(error),
        (None, 0) => Ok(()),
        _ => Err(Error::failed(format!(
            "{failed} of {rows} failed, and their results are empty"
        ))),
    })
}
