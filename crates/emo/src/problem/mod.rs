//! What is to be optimized: variables, objectives and constraints, by name.

mod constraint;
mod objective;
mod variable;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

pub use constraint::Constraint;
pub use objective::{Goal, Objective};
pub(crate) use variable::is_permutation;
pub use variable::{Kind, Variable};

use crate::{Error, Part, limits};

/// The description of a problem. An [`Evaluator`](crate::Evaluator) computes its results.
///
/// A *point* is a flat slice that holds the variables in order, each as its [`Kind`] says. Its
/// *results* are the objectives and then the constraints, in your own signs and units.
///
/// ```
/// use emo::{Constraint, Objective, Problem, Variable};
///
/// let problem = Problem::new(
///     [Variable::real("width", 0.1, 5.0), Variable::integer("ribs", 1, 8)],
///     [Objective::minimize("cost"), Objective::maximize("stiffness")],
///     [Constraint::at_most("mass", 12.0)],
/// )?;
/// assert!(problem.check(&[2.5, 3.0]).is_ok());
/// assert_eq!(problem.violation(&[1.0, 1.0, 12.5]), 0.5);
/// # Ok::<(), emo::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Problem {
    variables: Vec<Variable>,
    objectives: Vec<Objective>,
    constraints: Vec<Constraint>,
    #[serde(skip)]
    width: usize,
}

#[derive(Deserialize)]
struct Unchecked {
    variables: Vec<Variable>,
    objectives: Vec<Objective>,
    constraints: Vec<Constraint>,
}

impl TryFrom<Unchecked> for Problem {
    type Error = Error;

    fn try_from(parts: Unchecked) -> Result<Self, Error> {
        Self::new(parts.variables, parts.objectives, parts.constraints)
    }
}

impl Problem {
    /// Describes a problem with at least one variable and one objective.
    ///
    /// # Errors
    /// [`Error::Problem`] if a bound is not valid, a name is empty or used twice, or a count is
    /// past its [limit](crate::limits).
    pub fn new(
        variables: impl IntoIterator<Item = Variable>,
        objectives: impl IntoIterator<Item = Objective>,
        constraints: impl IntoIterator<Item = Constraint>,
    ) -> Result<Self, Error> {
        let mut problem = Self {
            variables: counted("variables", variables, 1, limits::VARIABLES)?,
            objectives: counted("objectives", objectives, 1, limits::OBJECTIVES)?,
            constraints: counted("constraints", constraints, 0, limits::CONSTRAINTS)?,
            width: 0,
        };
        problem.check_parts()?;
        problem.width = problem.variables.iter().map(Variable::width).sum();
        if problem.width > limits::VARIABLES {
            return Err(whole_problem_error(format!(
                "a point would hold {} values; the limit is {}",
                problem.width,
                limits::VARIABLES
            )));
        }
        Ok(problem)
    }

    /// A problem with real variables `x1`, `x2`… within `bounds`, and `objectives` results `f1`,
    /// `f2`… to minimize.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn real(bounds: &[(f64, f64)], objectives: usize) -> Result<Self, Error> {
        let variables = (1..)
            .zip(bounds)
            .map(|(number, &(min, max))| Variable::real(format!("x{number}"), min, max));
        let objectives = (1..=objectives).map(|number| Objective::minimize(format!("f{number}")));
        Self::new(variables, objectives, [])
    }

    /// The variables, in the order in which a point holds them.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The objectives, in the order in which results hold them.
    pub fn objectives(&self) -> &[Objective] {
        &self.objectives
    }

    /// The constraints, in the order in which results hold them after the objectives.
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// Each objective's goal.
    pub fn goals(&self) -> Vec<Goal> {
        self.objectives.iter().map(Objective::goal).collect()
    }

    /// The number of values in a point.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of objectives and constraints together.
    pub fn result_count(&self) -> usize {
        self.objectives.len() + self.constraints.len()
    }

    /// Checks that every variable can take its value in `point`.
    ///
    /// # Errors
    /// [`Error::Length`], or [`Error::Value`] for the first variable that cannot.
    pub fn check(&self, point: &[f64]) -> Result<(), Error> {
        check_length("variable values", self.width, point)?;
        let mut rest = point;
        for variable in &self.variables {
            let values;
            (values, rest) = rest.split_at(variable.width());
            if let Some(message) = variable.objection(values) {
                let name = variable.name().into();
                return Err(Error::Value { name, message });
            }
        }
        Ok(())
    }

    /// The sum of the constraints' [violations](Constraint::violation) in `results`, which hold the
    /// objectives first. It is 0 for a feasible point, and at most `f64::MAX`; a constraint that
    /// `results` lacks is never met.
    pub fn violation(&self, results: &[f64]) -> f64 {
        let mut total = 0.0;
        for (index, constraint) in (self.objectives.len()..).zip(&self.constraints) {
            total += constraint.violation(results.get(index).copied().unwrap_or(f64::NAN));
        }
        f64::min(total, f64::MAX)
    }

    /// Checks that there is one result for each objective and constraint.
    pub(crate) fn check_result_count(&self, results: &[f64]) -> Result<(), Error> {
        check_length("results", self.result_count(), results)
    }

    /// Checks that the results are all there, and all finite.
    #[inline]
    pub(crate) fn check_results(&self, results: &[f64]) -> Result<(), Error> {
        self.check_result_count(results)?;
        match results.iter().position(|value| !value.is_finite()) {
            None => Ok(()),
            Some(index) => Err(self.not_finite(index, results[index])),
        }
    }

    #[cold]
    fn not_finite(&self, index: usize, value: f64) -> Error {
        let name = match index.checked_sub(self.objectives.len()) {
            None => self.objectives[index].name(),
            Some(index) => self.constraints[index].name(),
        };
        Error::Value {
            name: name.into(),
            message: format!("is {value}; it must be a finite number"),
        }
    }

    fn check_parts(&self) -> Result<(), Error> {
        let mut names = BTreeSet::new();
        let mut check = |part, noun: &str, name: &str, fault: Option<String>| {
            let fault = if name.trim().is_empty() {
                Some("needs a name that is not blank".into())
            } else if !names.insert(name.to_owned()) {
                Some("has a name that is already in use".into())
            } else {
                fault
            };
            fault.map_or(Ok(()), |fault| {
                let message = format!("{noun} `{name}` {fault}");
                Err(Error::Problem { part, message })
            })
        };
        for (index, it) in self.variables.iter().enumerate() {
            check(Part::Variable(index), "variable", it.name(), it.fault())?;
        }
        for (index, it) in self.objectives.iter().enumerate() {
            check(Part::Objective(index), "objective", it.name(), None)?;
        }
        for (index, it) in self.constraints.iter().enumerate() {
            check(Part::Constraint(index), "constraint", it.name(), it.fault())?;
        }
        Ok(())
    }
}

/// Collects no more than one item past `most`, so that an absurd count is refused at once.
fn counted<T>(
    noun: &str,
    items: impl IntoIterator<Item = T>,
    least: usize,
    most: usize,
) -> Result<Vec<T>, Error> {
    let items: Vec<T> = items.into_iter().take(most + 1).collect();
    let found = match items.len() {
        count if count < least => "none",
        count if count > most => "more",
        _ => return Ok(items),
    };
    Err(whole_problem_error(format!(
        "a problem has {least} to {most} {noun}; this one has {found}"
    )))
}

fn whole_problem_error(message: String) -> Error {
    let part = Part::Whole;
    Error::Problem { part, message }
}

#[inline]
fn check_length(what: &'static str, expected: usize, values: &[f64]) -> Result<(), Error> {
    let found = values.len();
    if found == expected {
        return Ok(());
    }
    Err(Error::Length {
        what,
        expected,
        found,
    })
}
