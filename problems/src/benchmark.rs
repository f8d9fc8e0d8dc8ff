//! A built-in problem at a chosen size.

use std::ops::RangeInclusive;

use emo::indicators::Scoring;
use emo::{Constraint, Evaluator, Failure, Job, Objective, Problem, Variable, limits};

use crate::catalog::{Entry, Family, catalog};
use crate::zdt::{self, Zdt};
use crate::{Error, spread};

/// About how many points of the true front IGD+ is measured against.
const SCORING_POINTS: usize = 7000;
const MOST_FRONT_POINTS: usize = 1_000_000;

/// A built-in problem: its description, its [`Evaluator`] and its true front.
#[derive(Clone, Debug)]
pub struct Benchmark {
    entry: &'static Entry,
    problem: Problem,
    ideal: Vec<f64>,
    nadir: Vec<f64>,
}

impl Benchmark {
    /// The problem of the [`catalog`] with this name, in any letter case. A size left out is the
    /// standard one; for DTLZ, the standard number of variables grows with the objectives.
    ///
    /// # Errors
    ///
    /// If there is no such problem, or it cannot have that size.
    pub fn new(
        name: &str,
        variables: Option<usize>,
        objectives: Option<usize>,
    ) -> Result<Self, Error> {
        let entry = catalog()
            .iter()
            .find(|entry| entry.name().eq_ignore_ascii_case(name));
        let entry = entry.ok_or_else(|| Error::Name {
            name: name.to_owned(),
        })?;
        let objectives = checked_objectives(entry, objectives)?;
        let variables = checked_variables(entry, variables, objectives)?;

        let variable = |index: usize| {
            let name = format!("x{}", index + 1);
            let (min, max) = match entry.family {
                Family::Zdt(Zdt::Five) => return Variable::boolean(name),
                Family::Zdt(Zdt::Four) if index > 0 => (-5.0, 5.0),
                Family::Zdt(_) | Family::Dtlz(_) => (0.0, 1.0),
                Family::Constrained(problem) => problem.bounds[index],
            };
            Variable::real(name, min, max)
        };
        let problem = Problem::new(
            (0..variables).map(variable),
            (1..=objectives).map(|number| Objective::minimize(format!("f{number}"))),
            (1..=entry.constraints()).map(|number| Constraint::at_most(format!("g{number}"), 0.0)),
        )
        .expect("the sizes are within emo's limits");
        let (ideal, nadir) = match entry.family {
            Family::Zdt(zdt) => corners(zdt.ends(variables)),
            Family::Dtlz(dtlz) => dtlz.ideal_and_nadir(objectives),
            Family::Constrained(problem) => corners(problem.ends()),
        };
        Ok(Self {
            entry,
            problem,
            ideal,
            nadir,
        })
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
        &self.ideal
    }

    /// The greatest value of each objective on the true front.
    pub fn nadir(&self) -> &[f64] {
        &self.nadir
    }

    /// About `points` points of the true front, row by row, none dominated by another.
    ///
    /// The request is kept between 2 and 1,000,000.
    ///
    /// | problem | spread |
    /// | --- | --- |
    /// | ZDT1, ZDT4 | evenly in `f2` |
    /// | other ZDT | evenly in `f1`; ZDT5 always gives its 31 points |
    /// | DTLZ1-4 | the simplex lattice nearest in size, projected onto the front; two layers where one would have no inner point |
    /// | DTLZ5, DTLZ6 | evenly along the curve; see [`caveat`](Self::caveat) |
    /// | DTLZ7 | a low-discrepancy set over all its patches |
    /// | constrained | evenly along the scaled front |
    ///
    /// The constrained problems' fronts follow their active constraints. The welded beam's has no
    /// closed form, so each point is solved for numerically.
    pub fn true_front(&self, points: usize) -> Vec<f64> {
        let points = points.clamp(2, MOST_FRONT_POINTS);
        let front = match self.entry.family {
            Family::Zdt(zdt) => zdt.front(self.problem.width(), points),
            Family::Dtlz(dtlz) => dtlz.front(self.ideal.len(), points),
            Family::Constrained(problem) => problem.front(points),
        };
        // Where a curve is level, rounding can leave one point behind its neighbour.
        if self.ideal.len() == 2 {
            spread::without_dominated(front)
        } else {
            front
        }
    }

    /// A warning to show beside this problem's scores, if its true front is known only in part.
    ///
    /// That is so for DTLZ5 and DTLZ6 with four or more objectives. The curve they were designed
    /// to have is optimal, but so are points off it. The front, ideal and nadir here are the
    /// curve's.
    pub fn caveat(&self) -> Option<&'static str> {
        let is_curve = matches!(self.entry.family, Family::Dtlz(dtlz) if dtlz.is_curve());
        (is_curve && self.ideal.len() > 3).then_some(
            "with four or more objectives this problem has optimal points off its curve; \
             the true front and the scaling cover the curve only",
        )
    }

    /// Scoring scaled by the ideal and nadir, with reference point 1.1 and about 7,000 points of
    /// the true front. Build it once: its clones are cheap.
    pub fn scoring(&self) -> Scoring {
        Scoring::scaled(&self.problem.goals(), &self.ideal, &self.nadir)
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
        match self.entry.family {
            Family::Zdt(zdt) => results.copy_from_slice(&zdt.evaluate(x)),
            Family::Dtlz(dtlz) => dtlz.evaluate(x, results),
            Family::Constrained(problem) => (problem.evaluate)(x, results),
        }
        Ok(())
    }
}

/// The ideal and nadir of a two-objective front, from its ends in order of `f1`.
fn corners([first, last]: [[f64; 2]; 2]) -> (Vec<f64>, Vec<f64>) {
    (vec![first[0], last[1]], vec![last[0], first[1]])
}

fn checked_objectives(entry: &Entry, asked: Option<usize>) -> Result<usize, Error> {
    let count = asked.unwrap_or(entry.objectives());
    let range = if matches!(entry.family, Family::Dtlz(_)) {
        2..=limits::OBJECTIVES
    } else {
        2..=2
    };
    if range.contains(&count) {
        return Ok(count);
    }
    Err(Error::Objectives {
        problem: entry.name(),
        count,
        allowed: in_words(&range),
    })
}

fn checked_variables(
    entry: &Entry,
    asked: Option<usize>,
    objectives: usize,
) -> Result<usize, Error> {
    let standard = entry.variables() + objectives - entry.objectives();
    let count = asked.unwrap_or(standard);
    let (range, step) = match entry.family {
        Family::Zdt(Zdt::Five) => (
            zdt::FIRST_BITS + zdt::GROUP_BITS..=limits::VARIABLES,
            zdt::GROUP_BITS,
        ),
        Family::Zdt(_) | Family::Dtlz(_) => (objectives..=limits::VARIABLES, 1),
        Family::Constrained(_) => (standard..=standard, 1),
    };
    if range.contains(&count) && count.is_multiple_of(step) {
        return Ok(count);
    }
    let allowed = match entry.family {
        Family::Dtlz(_) => format!("{} with {objectives} objectives", in_words(&range)),
        _ if step > 1 => format!("{} in steps of {step}", in_words(&range)),
        _ => in_words(&range),
    };
    Err(Error::Variables {
        problem: entry.name(),
        count,
        allowed,
    })
}

fn in_words(range: &RangeInclusive<usize>) -> String {
    match (range.start(), range.end()) {
        (least, most) if least == most => format!("exactly {least}"),
        (least, most) => format!("{least} to {most}"),
    }
}
