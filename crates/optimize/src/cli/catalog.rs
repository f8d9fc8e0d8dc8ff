//! `optimize problems`.

use emo::Problem;
use problems::{Benchmark, Parameters};

use super::print;
use crate::error::Error;
use crate::runner::Runner;
use crate::tables::cells::Row;
use crate::wording::counted;

/// The most numbers that a printed front may have.
const MOST_VALUES: usize = 20_000_000;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Print this problem's true front as CSV
    name: Option<String>,
    /// About how many points; by default those that a run's IGD+ is measured against
    #[arg(long, requires = "name", value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(2..=1_000_000))]
    points: Option<u32>,
    /// The number of objectives, for DTLZ, WFG, MW4, MW8 and MW14
    #[arg(long, requires = "name", value_name = "M")]
    objectives: Option<usize>,
    /// The number of variables, on which the front of ZDT5 depends
    #[arg(long, requires = "name", value_name = "N")]
    variables: Option<usize>,
    /// The difficulty, on which the fronts of DAS-CMOP depend
    #[arg(long, requires = "name", value_name = "ETA,ZETA,GAMMA", value_parser = triplet)]
    difficulty: Option<[f64; 3]>,
}

fn triplet(text: &str) -> Result<[f64; 3], &'static str> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|it| it.trim().parse().ok()).collect();
    (numbers.and_then(|it| it.try_into().ok())).ok_or("give three numbers, separated by commas")
}

pub(super) fn main(runner: &Runner, arguments: &Arguments) -> Result<(), Error> {
    match &arguments.name {
        Some(name) => print(&true_front(runner, name, arguments)?),
        None => print(&listing(runner)),
    }
}

fn true_front(runner: &Runner, name: &str, arguments: &Arguments) -> Result<String, Error> {
    if runner.registry.problem(name).is_some() {
        return Err(Error::input(format!(
            "{name} is registered by this program, and only a built-in problem has a true front"
        )));
    }
    let mut parameters = Parameters::default();
    (parameters.variables, parameters.objectives) = (arguments.variables, arguments.objectives);
    parameters.difficulty = arguments.difficulty;
    let benchmark = Benchmark::with(name, parameters).map_err(Error::input)?;
    let objectives = benchmark.problem().objectives();
    let wanted = arguments.points.map(|points| points as usize);
    let front = match wanted {
        Some(points) if points * objectives.len() > MOST_VALUES => {
            return Err(Error::input(format!(
                "with {} objectives, --points can be at most {}",
                objectives.len(),
                MOST_VALUES / objectives.len()
            )));
        }
        Some(points) => benchmark.true_front(points),
        None => (benchmark.scoring().true_front().unwrap_or_default()).to_vec(),
    };
    let count = front.len() / objectives.len();
    if let Some(wanted) = wanted.filter(|&it| it != count) {
        runner.note(format!(
            "this front has {}, which is as near to {wanted} as its pattern allows",
            counted(count, "point")
        ));
    }
    if let Some(caveat) = benchmark.caveat() {
        runner.warn(caveat);
    }

    let names: Vec<_> = objectives.iter().map(|it| it.name()).collect();
    let (mut text, mut row) = (names.join(",") + "\n", Row::default());
    for point in front.chunks_exact(objectives.len()) {
        text += row.numbers(point).finish();
    }
    Ok(text)
}

fn listing(runner: &Runner) -> String {
    let mut rows: Vec<(&str, Problem, &str)> = Vec::new();
    for it in &runner.registry.problems {
        rows.push((&it.name, it.problem.clone(), "registered by this program"));
    }
    for entry in problems::catalog() {
        if runner.registry.problem(entry.name()).is_none()
            && let Ok(benchmark) = Benchmark::new(entry.name(), None, None)
        {
            rows.push((entry.name(), benchmark.problem().clone(), entry.summary()));
        }
    }
    let width = (rows.iter()).fold(0, |most, row| row.0.chars().count().max(most));
    let mut text = format!(
        "{:width$}  variables  objectives  constraints  about\n",
        "name"
    );
    for (name, problem, about) in rows {
        text += &format!(
            "{name:width$}  {:9}  {:10}  {:11}  {about}\n",
            problem.variables().len(),
            problem.objectives().len(),
            problem.constraints().len()
        );
    }
    text
}
