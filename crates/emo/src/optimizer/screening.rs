//! Keeping from the evaluator any point that breaks a constraint on variables alone.

use crate::problem::Problem;

/// The effort spent on one candidate, and what stood in its way.
#[derive(Default)]
pub(super) struct Screening {
    /// How many points the constraints have been computed for.
    pub(super) tries: usize,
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
        let most = self.breaches.iter().max();
        let most = most.filter(|_| !self.has_passed_any)?;
        self.breaches.iter().position(|breaches| breaches == most)
    }

    /// Forgets what the drafts so far broke. Mended ones say better which constraint cannot be met.
    pub(super) fn forget_breaches(&mut self) {
        self.breaches.clear();
    }
}
