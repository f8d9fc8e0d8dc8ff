//! `optimize check`: validates a config, and tries one design.

use std::path::PathBuf;

use emo::{Job, Optimizer, Problem};

use super::scratch::{self, Scratch};
use super::signals::Signals;
use super::{check_files, print};
use crate::config::{Config, Document, key_that_chooses_search, spelled_tolerances};
use crate::console::command_name;
use crate::error::Error;
use crate::evaluate::files::work;
use crate::evaluate::program::Program;
use crate::evaluate::scenario_values;
use crate::numbers::{percent, shortest};
use crate::run::{Ready, off_log_scale, unmet_constraint};
use crate::runner::Runner;
use crate::sweep;
use crate::tables::cells;
use crate::wording::{counted, listed, with_unit};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The TOML file of a run or a sweep
    #[arg(value_hint = clap::ValueHint::FilePath)]
    config: PathBuf,
    /// Override a key of the config, such as stop.evaluations=5000
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    from: super::from::Arguments,
}

pub(super) fn main(runner: &Runner, arguments: &Arguments, signals: &Signals) -> Result<(), Error> {
    let overrides = arguments.from.after(&arguments.set)?;
    let document = Document::load(&arguments.config)?.overridden(&overrides)?;
    if document.root.get("sweep").is_some() {
        return sweep::check(runner, document)?
            .map_or(Ok(()), |config| trial(runner, &config, signals));
    }
    let config = runner.config_by_hand(&document)?;
    if !is_by_hand(runner, &config) {
        runner.require_evaluator(&config)?;
    }
    let warnings = config.search_warnings();
    warnings.iter().for_each(|it| runner.warn(it));
    let path = arguments.config.display();
    let outline = outline(&config, &document, &config.first_state()?);
    print(&format!("{path} is valid\n{outline}"))?;
    config.start_notes().for_each(|note| runner.note(note));
    config.doubt_of_start().inspect(|it| runner.warn(it));
    trial(runner, &config, signals)
}

fn is_by_hand(runner: &Runner, config: &Config) -> bool {
    config.needs_evaluator() && runner.evaluator.is_none()
}

fn outline(config: &Config, document: &Document, optimizer: &Optimizer) -> String {
    let (problem, rules) = (config.problem(), config.stop);
    let stop = [
        rules.evaluations.map(|it| format!("{it} evaluations")),
        rules.seconds.map(|it| format!("{it} seconds")),
        rules.hypervolume.map(|it| format!("hypervolume {it}")),
        (rules.stagnation).map(|it| format!("{it} evaluations without progress")),
    ];
    let stop = Vec::from_iter(stop.into_iter().flatten()).join(", or at ");
    let name = String::from_iter(config.problem_name().map(|name| format!("{name}: ")));
    let mut sizes = vec![
        counted(problem.variables().len(), "variable"),
        counted(problem.objectives().len(), "objective"),
        counted(problem.constraints().len(), "constraint"),
    ];
    if let count @ 1.. = problem.records().len() {
        sizes.push(counted(count, "record"));
    }
    if let count @ 1.. = problem.scenarios().len() {
        sizes.push(counted(count, "scenario"));
    }
    let reason = match key_that_chooses_search(&document.root).map(|it| &*it.key) {
        Some("algorithm.search") => String::new(),
        _ if config.benchmark().is_some() => ", the default for a built-in problem".into(),
        Some(key) => format!(", since the config sets {key}"),
        None => ", the default for your own problem".into(),
    };
    let (sizes, search) = (sizes.join(", "), config.search_name());
    let mut text = format!("problem  {name}{sizes}\nsearch   {search}{reason}\n");
    text.extend(noise(config, optimizer).map(|it| format!("noise    {it}\n")));
    if problem.has_tolerances() {
        let (varying, share) = (
            shortened(spelled_tolerances(problem)),
            percent(problem.reliability()),
        );
        text += &format!(
            "as made  {varying}\n         {share} of a design's parts must meet every constraint\n"
        );
    }
    text += &format!("stop     at {stop}\n");
    text.extend(config.start_account().map(|it| it + "\n"));
    text
}

/// What the run will assume or do about noise. An exact evaluator needs no word.
fn noise(config: &Config, optimizer: &Optimizer) -> Option<&'static str> {
    Some(match (config.workers.noise, optimizer.is_noisy()) {
        (Some(true), _) => "expected, as set",
        (Some(false), _) => "none, as set",
        (None, Some(true)) => "found: the start rows repeat a design with other results",
        (None, None) => "to be found out, by evaluating one design twice",
        _ if config.source.is_exact() || config.looks_for_noise() => return None,
        _ => "taken to be none; if results vary, set evaluation.noise = true",
    })
}

/// Evaluates the first point that the run would, and shows what is asked and answered.
fn trial(runner: &Runner, config: &Config, signals: &Signals) -> Result<(), Error> {
    let (problem, mut optimizer) = (config.problem(), config.optimizer()?);
    let asked = optimizer.ask().map_err(Error::failed)?;
    let Some(point) = asked.map(|job| job.variables().to_vec()) else {
        let nothing = || print("the run would evaluate nothing\n");
        return unmet_constraint(&optimizer).map_or_else(nothing, Err);
    };
    print(&format!("point    {}\n", spelled_point(problem, &point)))?;
    if is_by_hand(runner, config) {
        let (wanted, command) = (config.source.wanted(problem), command_name());
        return print(&format!(
            "results  by hand, with `{command} ask` and `{command} tell`, since no formula or command gives {}\n",
            listed(wanted.names())
        ));
    }
    let scratch = Scratch::new(runner, config, signals)?;
    let evaluator = config.evaluator(runner, &scratch.folder())?;
    let first = scratch::job(config, 0, 0, &point, problem.scenarios().first());
    let mut results = Vec::new();
    for (number, scenario) in scratch::scenarios(problem).into_iter().enumerate() {
        if let Some(scenario) = scenario {
            let values = scenario_values::spelled(Some(scenario));
            let values = shortened(values.map(|(name, text)| format!("{name} = {text}")));
            let line = format!("\nscenario {}: {values}", scenario.name());
            print(&format!("{}\n", line.trim_end_matches([':', ' '])))?;
        }
        let job = scratch::job(config, number, 0, &point, scenario);
        results.extend(evaluate(problem, &evaluator, &scratch, &job, &first)?);
    }
    if !problem.scenarios().is_empty() {
        results = problem.combine(&results);
        print(&format!(
            "\ndesign   {}\n",
            spelled_results(problem, &results)
        ))?;
    }
    (off_log_scale(problem, &[&results]).iter()).for_each(|it| runner.warn(it));
    evaluator.finish()
}

/// Shows one evaluation, and gives its results if they are sound. `first` is the design's first job.
fn evaluate(
    problem: &Problem,
    evaluator: &Ready<'_>,
    scratch: &Scratch<'_>,
    job: &Job<'_>,
    first: &Job<'_>,
) -> Result<Vec<f64>, Error> {
    let outcome = match evaluator {
        Ready::Program(program) => converse(program, job, first)?,
        Ready::InProcess(_) | Ready::Caller(_) => {
            let mut results = vec![f64::NAN; problem.result_count()];
            let evaluated = evaluator.get().evaluate(job, &mut results);
            evaluated
                .map(|()| results)
                .map_err(|failure| failure.cause().to_owned())
        }
    };
    let required = cells::required_count(problem);
    let is_sound = |results: &Vec<f64>| results[..required].iter().all(|it| it.is_finite());
    scratch.tidy(job.id(), !outcome.as_ref().is_ok_and(is_sound));
    let place = scratch::in_scenario(job.scenario());
    let failed = |cause| Error::failed(format!("the trial evaluation{place} failed: {cause}"));
    let results = outcome.map_err(failed)?;
    print(&format!(
        "results  {}\n",
        spelled_results(problem, &results)
    ))?;
    let named = cells::result_names(problem).zip(&results);
    if let Some((name, value)) = named.take(required).find(|(_, value)| !value.is_finite()) {
        return Err(failed(format!(
            "`{name}` is {value}; it must be a finite number"
        )));
    }
    Ok(results)
}

fn spelled_results(problem: &Problem, results: &[f64]) -> String {
    let named = cells::result_names(problem).zip(results);
    let spelled = named.zip(cells::result_units(problem)).enumerate();
    shortened(
        spelled.map(|(index, ((name, &value), unit))| match value.is_finite() {
            false if index >= cells::required_count(problem) => format!("{name} is missing"),
            _ => format!("{name} = {}", with_unit(shortest(value), unit)),
        }),
    )
}

/// Has a program evaluate `job`, and shows what it is given and what it gives.
fn converse(
    program: &Program,
    job: &Job<'_>,
    first: &Job<'_>,
) -> Result<Result<Vec<f64>, String>, Error> {
    let command = &program.command;
    let Some(files) = &command.files else {
        let trial = program.trial(job);
        let reply = trial.reply.as_deref().unwrap_or("(none)").trim_end();
        print(&format!("request  {}\nreply    {reply}\n", trial.request))?;
        return Ok(trial.outcome);
    };
    print(&check_files::inputs(command, files, job, first))?;
    if command.slurm.is_some() {
        print(
            "slurm    waiting for the job; --set evaluation.scheduler=none runs it here instead\n",
        )?;
    }
    let outcome = program.trial(job).outcome;
    // A program that could not start has left no folder.
    let folder = work::folder(program.run_folder(), job.id());
    if folder.exists() {
        print(&check_files::readings(files, &folder))?;
    }
    Ok(outcome)
}

fn spelled_point(problem: &Problem, point: &[f64]) -> String {
    shortened(cells::values(problem, point).map(|(variable, values)| {
        let mut text = format!("{} = ", variable.name());
        cells::push_value(&mut text, variable, values);
        let text = with_unit(text, variable.unit());
        match variable.is_active(point) {
            true => text,
            false => text + " (inactive)",
        }
    }))
}

fn shortened(mut items: impl Iterator<Item = String>) -> String {
    const SHOWN: usize = 12;
    let shown = items.by_ref().take(SHOWN).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
