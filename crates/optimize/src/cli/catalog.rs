//! `optimize problems`.

use emo::Problem;
use problems::Benchmark;

use crate::runner::Runner;

pub(super) fn listing(runner: &Runner) -> String {
    let mut rows: Vec<(&str, Problem, &str)> = Vec::new();
    for registered in &runner.registry.problems {
        rows.push((
            &registered.name,
            registered.problem.clone(),
            "registered by this program",
        ));
    }
    for entry in problems::catalog() {
        if let (None, Ok(benchmark)) = (
            runner.registry.problem(entry.name()),
            Benchmark::new(entry.name(), None, None),
        ) {
            rows.push((entry.name(), benchmark.problem().clone(), entry.summary()));
        }
    }
    let width = rows
        .iter()
        .map(|(name, ..)| name.chars().count())
        .max()
        .unwrap_or(0);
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
