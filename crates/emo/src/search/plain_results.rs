//! Results in the plain form that a search reasons about: the objectives, and then one constraint
//! for each limit, whether it is a constraint's or an objective's. Records are left out.

use crate::problem::Problem;
use crate::study::Design;

#[derive(Debug, Clone)]
pub(crate) struct PlainResults {
    /// Where each plain result stands among the user's.
    places: Vec<usize>,
    values: Vec<f64>,
}

impl PlainResults {
    pub(super) fn new(problem: &Problem) -> Self {
        let limited = problem.limits().iter().map(|limit| limit.result);
        Self {
            places: (0..problem.objectives().len()).chain(limited).collect(),
            values: Vec::new(),
        }
    }

    /// `design`, with the results of [`Problem::with_plain_results`].
    pub(super) fn of<'a>(&'a mut self, design: Design<'a>) -> Design<'a> {
        let Some(results) = design.results else {
            return design;
        };
        self.values.clear();
        (self.values).extend(self.places.iter().map(|&place| results[place]));
        let results = Some(&self.values[..]);
        Design { results, ..design }
    }
}
