//! Keeping from the evaluator any point that breaks a constraint on variables alone.

use super::Optimizer;
use crate::problem::{Constraint, Problem};
use crate::search::mend::Mender;

/// How many random points are drawn anew before one is mended. Mending every one would start the
/// search with most of its points on a boundary.
const REDRAWS: usize = 100;

/// The effort spent on one candidate, and what stood in its way.
#[derive(Default)]
pub(super) struct Screening {
    /// How many points the constraints have been computed for.
    tries: usize,
    /// By constraint, how many drafts broke it.
    breaches: Vec<usize>,
    has_passed_any: bool,
}

impl Screening {
    /// Whether `point` meets every constraint that is checked first.
    pub(super) fn passes(&mut self, problem: &Problem, point: &[f64]) -> bool {
        self.tries += 1;
        self.breaches.resize(problem.constraints().len(), 0);
        let mut passes = true;
        for (constraint, breaches) in problem.constraints().iter().zip(&mut self.breaches) {
            if constraint.refuses(point) {
                *breaches += 1;
                passes = false;
            }
        }
        self.has_passed_any |= passes;
        passes
    }

    /// Whether to give up: after about a million tries, or fewer if points are long.
    #[inline]
    pub(super) fn is_spent(&self, problem: &Problem) -> bool {
        self.tries * (problem.width() + 20) > 20_000_000 && self.tries > 5000
    }

    /// If no draft passed, the constraint that most of them broke.
    pub(super) fn obstacle(&self) -> Option<usize> {
        let most = self
            .breaches
            .iter()
            .max()
            .filter(|_| !self.has_passed_any)?;
        self.breaches.iter().position(|breaches| breaches == most)
    }

    /// Forgets what the drafts so far broke. Mended ones say better which constraint cannot be met.
    fn forget_breaches(&mut self) {
        self.breaches.clear();
    }
}

impl Optimizer {
    /// After a stop for [`Infeasible`](crate::StopReason::Infeasible), the constraint that the points
    /// tried broke most often.
    pub fn unmet_constraint(&self) -> Option<&Constraint> {
        self.problem.constraints().get(self.tally.unmet?)
    }

    /// Mends the encoded point that the search has just proposed.
    #[cold]
    pub(super) fn mend(&mut self, genes: &mut [f64], refusals: usize, screening: &mut Screening) {
        if self.is_filling() && self.search.fills_at_random() && refusals < REDRAWS {
            return;
        } else if refusals == REDRAWS {
            screening.forget_breaches();
        }
        let sound = match self.search.population().len() {
            0 => (self.ledger.open() > 0).then(|| &self.ledger.get(0).point[..]),
            members => Some(self.search.population().point(self.random.below(members))),
        };
        let mut mender = Mender::new(&self.problem, &self.encoding);
        mender.mend(genes, sound, &mut self.random);
        screening.tries += mender.tries;
    }
}
