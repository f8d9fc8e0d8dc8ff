//! Results in the plain form that a search reasons about: the objectives, each on its own scale, and
//! then one constraint for each limit, whether it is a constraint's or an objective's. A limit is always
//! in the user's unit. Records are left out.

use crate::problem::{Objective, Problem};
use crate::study::Design;

#[derive(Debug, Clone)]
pub(crate) struct PlainResults {
    objectives: Vec<Objective>,
    /// Where each result that has a limit stands among the user's.
    limited: Vec<usize>,
    values: Vec<f64>,
}

impl PlainResults {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            objectives: problem.objectives().to_vec(),
            limited: problem.limits().iter().map(|limit| limit.result).collect(),
            values: Vec::new(),
        }
    }

    /// `design`, with the results of [`Problem::with_plain_results`].
    pub(super) fn of<'a>(&'a mut self, design: Design<'a>) -> Design<'a> {
        let Some(results) = design.results else {
            return design;
        };
        self.values.clear();
        let objectives = self.objectives.iter().zip(results);
        (self.values).extend(objectives.map(|(objective, &value)| objective.on_its_scale(value)));
        (self.values).extend(self.limited.iter().map(|&place| results[place]));
        let results = Some(&self.values[..]);
        Design { results, ..design }
    }
}
