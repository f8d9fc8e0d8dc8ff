//! Choosing among designs: the best compromise, a weighted choice, or a well-spread few.

mod designs;
mod estimates;
mod from_table;
mod reason;
mod scenarios;
mod screening;
#[cfg(test)]
mod tests;

use emo::internal::Compromise;
use emo::{Member, Problem};

use crate::error::Error;
use crate::tables::scenario_results::ByScenario;
use crate::wording::{excerpt, listed, nearest};
pub(crate) use designs::Designs;
pub(crate) use from_table::feasibility;
pub use scenarios::in_scenarios;
use screening::Screening;

/// A way to choose among designs, as `optimize pick` does.
///
/// A design's *shortfall* in an objective is how far it is from the best, as a share of that
/// objective's range on the front, by logarithms if it has a log scale. The best compromise has the
/// least largest shortfall.
///
/// Among a noisy run's designs it goes by their estimates, and keeps to those that pass the filters
/// by two standard errors, if any does.
///
/// ```
/// use emo::{Optimizer, Problem, Settings};
/// use optimize::Pick;
///
/// let mut optimizer = Optimizer::new(Problem::real(&[(0.0, 1.0)], 2)?, Settings::default())?;
/// optimizer.run(|x, f| {
///     f.copy_from_slice(&[x[0], 1000.0 * (1.0 - x[0])]);
///     Ok(())
/// })?;
/// let front = optimizer.front();
/// let picked = Pick::new().weight("f1", 3.0).filter("f2 < 900").among(optimizer.problem(), &front)?;
/// assert!(picked.passes, "{}", picked.reason);
/// assert!((front[picked.rows[0]].objectives()[0] - 0.25).abs() < 0.02);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Pick {
    weights: Vec<(String, f64)>,
    filters: Vec<String>,
    count: Option<usize>,
}

/// What a [`Pick`] chose, and why.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Picked {
    /// The chosen designs' places among those given, from the best in the first objective.
    pub rows: Vec<usize>,
    /// Whether they meet the constraints and the filters. If not, `rows` holds the nearest design.
    pub passes: bool,
    /// A few lines for a person, whose wording may change.
    pub reason: String,
}

impl Pick {
    /// Chooses the best compromise.
    pub fn new() -> Self {
        Self::default()
    }

    /// Multiplies an objective's shortfall by `weight`. The default is 1, and 0 ignores it.
    pub fn weight(mut self, objective: impl Into<String>, weight: f64) -> Self {
        self.weights.push((objective.into(), weight));
        self
    }

    /// Adds a formula over variables and results that a design must pass, such as `gain >= 30`.
    pub fn filter(mut self, formula: impl Into<String>) -> Self {
        self.filters.push(formula.into());
        self
    }

    /// Chooses up to `count` well-spread designs. If there are weights, their choice is among them.
    pub fn count(mut self, count: usize) -> Self {
        self.count = Some(count);
        self
    }

    /// Chooses among members of a run of `problem`, such as its archive.
    ///
    /// # Errors
    /// If there are none, or a weight, a filter or the count is not valid.
    pub fn among(&self, problem: &Problem, members: &[Member<'_>]) -> Result<Picked, Error> {
        let mut values = Vec::new();
        for it in members {
            values.extend(it.variables().iter().chain(it.objectives()));
            values.extend(it.constraints().iter().chain(it.records()));
            if let Some(errors) = it.errors() {
                values.extend(errors.iter().chain(&[it.repeats() as f64, it.violation()]));
            }
            values.extend(
                problem
                    .has_tolerances()
                    .then(|| it.reliability().unwrap_or(f64::NAN)),
            );
        }
        let is_noisy = members.iter().any(|it| it.errors().is_some());
        let mut picked = self.choose(&Designs::of_rows(problem, &values, is_noisy)?)?;
        if !problem.scenarios().is_empty() {
            let chosen = picked
                .rows
                .iter()
                .map(|&row| ByScenario::of_member(problem, &members[row]));
            picked.reason += &format!("\n{}", in_scenarios(problem, &Vec::from_iter(chosen)));
        }
        Ok(picked)
    }

    /// Chooses among any designs of `problem`. Each row of `values` is a point and then its
    /// objectives, constraints and records. Dominated and infeasible rows may be among them. If the
    /// problem has tolerances, each row ends with its [reliability](Member::reliability).
    ///
    /// # Errors
    /// As for [`among`](Self::among), and if the rows are not whole or an objective is not finite.
    pub fn among_rows(&self, problem: &Problem, values: &[f64]) -> Result<Picked, Error> {
        self.choose(&Designs::of_rows(problem, values, false)?)
    }

    /// As [`among_rows`](Self::among_rows), for designs of a noisy run. Each row goes on with the
    /// design's [errors](Member::errors), [repeats](Member::repeats) and [violation](Member::violation),
    /// before any reliability.
    ///
    /// # Errors
    /// As for `among_rows`.
    pub fn among_estimates(&self, problem: &Problem, values: &[f64]) -> Result<Picked, Error> {
        self.choose(&Designs::of_rows(problem, values, true)?)
    }

    pub(crate) fn choose(&self, designs: &Designs) -> Result<Picked, Error> {
        let weights = self.weights_of(designs)?;
        if self.count == Some(0) {
            return Err(Error::input("the count of designs must be 1 or more"));
        }
        let mut screening = Screening::new(designs, &self.filters)?;
        if screening.passing.is_empty() {
            let (row, misses) = screening.nearest();
            let reason = reason::for_nearest(&screening, row, &misses);
            return Ok(Picked {
                rows: vec![row],
                passes: false,
                reason,
            });
        }
        let (feasible, allowed) = (&screening.feasible, screening.preferred());
        let choice = Compromise::new(&designs.minimized, weights, feasible, allowed)
            .map_err(Error::input)?;
        let rows = choice.rows(self.count.unwrap_or(1));
        let reason = reason::for_choice(&screening, &choice, self.count, &rows);
        Ok(Picked {
            rows,
            passes: true,
            reason,
        })
    }

    fn weights_of(&self, designs: &Designs) -> Result<Vec<f64>, Error> {
        let names: Vec<&str> = designs.objectives.iter().map(|it| it.name()).collect();
        if let Some((name, _)) = self.weights.iter().find(|it| !names.contains(&&*it.0)) {
            let advice = match nearest(name, &names) {
                Some(name) => format!("did you mean {}?", excerpt(name)),
                None => format!("the objectives are {}", listed(&names)),
            };
            return Err(Error::input(format!(
                "{} has a weight, but is no objective; {advice}",
                excerpt(name)
            )));
        }
        Compromise::weights(&designs.objectives, &self.weights).map_err(Error::input)
    }
}
