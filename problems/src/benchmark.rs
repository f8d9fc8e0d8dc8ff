//! A built-in problem at a chosen size.

use std::sync::OnceLock;

use emo::indicators::Scoring;
use emo::{Constraint, Evaluator, Failure, Job, Objective, Problem};

use crate::catalog::{Entry, catalog};
use crate::definition::Instance;
use crate::fronts::spread;
use crate::{Error, Parameters};

/// About how many points of the true front IGD+ is measured against.
const SCORING_POINTS: usize = 7000;
const MOST_FRONT_POINTS: usize = 1_000_000;

/// A built-in problem: its description, its [`Evaluator`] and its true front.
#[derive(Clone, Debug)]
pub struct Benchmark {
    entry: &'static Entry,
    problem: Problem,
    instance: Instance,
    /// Made on demand, since a front may have to be traced for them.
    ideal_and_nadir: OnceLock<[Vec<f64>; 2]>,
}

impl Benchmark {
    /// The problem of the [`catalog`] with this name, in any letter case. A size left out is the
    /// standard one; the standard number of variables grows with the objectives.
    ///
    /// # Errors
    ///
    /// If there is no such problem, or it cannot have that size.
    pub fn new(
        name: &str,
        variables: Option<usize>,
        objectives: Option<usize>,
    ) -> Result<Self, Error> {
        let parameters = Parameters {
            variables,
            objectives,
            ..Parameters::default()
        };
        Self::with(name, parameters)
    }

    /// As [`new`](Self::new), with any of the problem's [`Parameters`].
    ///
    /// # Errors
    ///
    /// If there is no such problem, or it cannot have those parameters.
    pub fn with(name: &str, parameters: Parameters) -> Result<Self, Error> {
        let entry = catalog()
            .iter()
            .find(|entry| entry.name().eq_ignore_ascii_case(name));
        let entry = entry.ok_or_else(|| Error::Name {
            name: name.to_owned(),
        })?;
        let instance = parameters.checked(entry)?;
        let variable = |index: usize| entry.definition.variable(index, format!("x{}", index + 1));
        let problem = Problem::new(
            (0..instance.variables).map(variable),
            (1..=instance.objectives).map(|number| Objective::minimize(format!("f{number}"))),
            (1..=entry.constraints()).map(|number| Constraint::at_most(format!("g{number}"), 0.0)),
        )
        .expect("the sizes are within emo's limits");
        Ok(Self {
            entry,
            problem,
            instance,
            ideal_and_nadir: OnceLock::new(),
        })
    }

    /// Every parameter that this problem has.
    pub fn parameters(&self) -> Parameters {
        let (definition, instance) = (self.entry.definition, self.instance);
        Parameters {
            variables: Some(instance.variables),
            objectives: Some(instance.objectives),
            position: (definition.position(instance.objectives)).map(|_| instance.position),
            difficulty: definition.difficulty().map(|_| instance.difficulty),
        }
    }

    /// The name, in lower case.
    pub fn name(&self) -> &'static str {
        self.entry.name()
    }

    /// The variables `x1`…, objectives `f1`… and constraints `g1`….
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The least value of each objective on the true front.
    pub fn ideal(&self) -> &[f64] {
        &self.ideal_and_nadir()[0]
    }

    /// The greatest value of each objective on the true front.
    pub fn nadir(&self) -> &[f64] {
        &self.ideal_and_nadir()[1]
    }

    fn ideal_and_nadir(&self) -> &[Vec<f64>; 2] {
        let make = || self.entry.definition.ideal_and_nadir(&self.instance);
        self.ideal_and_nadir.get_or_init(make)
    }

    /// About `points` points of the true front, row by row, none dominated by another.
    ///
    /// The request is kept between 2 and 1,000,000.
    ///
    /// | problem | spread |
    /// | --- | --- |
    /// | ZDT1, ZDT4 | evenly in `f2` |
    /// | other ZDT | evenly in `f1`; ZDT5 always gives its 31 points |
    /// | DTLZ1-4, WFG but for WFG3, MW4, MW8 | the simplex lattice nearest in size, projected onto the front; two layers where one would have no inner point |
    /// | DTLZ5, DTLZ6 | evenly along the curve; see [`caveat`](Self::caveat) |
    /// | DTLZ7, MW14 | a low-discrepancy set over all its patches |
    /// | the others | evenly over the scaled front |
    ///
    /// The constrained problems' fronts follow their active constraints, numerically where there is
    /// no closed form. Many are chosen from a fixed set, of thousands of points or of the few that
    /// the front consists of, and give no more than that.
    pub fn true_front(&self, points: usize) -> Vec<f64> {
        let points = points.clamp(2, MOST_FRONT_POINTS);
        let front = self.entry.definition.front(&self.instance, points);
        // Where a curve is level, rounding can leave one point behind its neighbour.
        if self.instance.objectives == 2 {
            spread::without_dominated(front)
        } else {
            front
        }
    }

    /// A warning to show beside this problem's scores, if its true front is known only in part.
    ///
    /// That is so for DTLZ5, DTLZ6 and WFG3 with four or more objectives. The curve they were
    /// designed to have is optimal, but so are points off it. The front, ideal and nadir here are
    /// the curve's. And five engineering designs have only a best-known front.
    pub fn caveat(&self) -> Option<&'static str> {
        self.entry.definition.caveat(self.instance.objectives)
    }

    /// Scoring scaled by the ideal and nadir, with reference point 1.1 and about 7,000 points of
    /// the true front. Build it once: its clones are cheap.
    pub fn scoring(&self) -> Scoring {
        Scoring::scaled(&self.problem.goals(), self.ideal(), self.nadir())
            .and_then(|scoring| scoring.with_true_front(&self.true_front(SCORING_POINTS)))
            .expect("a true front is finite, and has extent in every objective")
    }

    #[cold]
    fn wrong_lengths(&self, variables: usize, results: usize) -> Failure {
        Failure::fatal(format_args!(
            "{} has {} variables and {} results, but was given {variables} and {results}",
            self.name(),
            self.problem.width(),
            self.problem.result_count()
        ))
    }
}

impl Evaluator for Benchmark {
    fn evaluate(&self, job: &Job<'_>, results: &mut [f64]) -> Result<(), Failure> {
        let x = job.variables();
        if x.len() != self.problem.width() || results.len() != self.problem.result_count() {
            return Err(self.wrong_lengths(x.len(), results.len()));
        }
        self.entry.definition.evaluate(&self.instance, x, results);
        Ok(())
    }
}
