//! Attaching the caller's code, which is not saved with a run.

use std::sync::Arc;

use super::Optimizer;
use crate::error::{Error, Part};
use crate::plugin::{InUse, Repair, SurvivalRule, Variation};
use crate::problem::Problem;

impl Optimizer {
    /// Gives a restored run its problem again, for the functions of
    /// [`when`](crate::Variable::when), [`checked_first`](crate::Constraint::checked_first) and
    /// [`with_formula`](Problem::with_formula). Code is not saved, so a run that has any refuses to go
    /// on until this is called.
    ///
    /// # Errors
    /// [`Error::Problem`] if `problem` differs from the run's in anything but those functions.
    pub fn set_problem(&mut self, problem: Problem) -> Result<(), Error> {
        if !problem.equals_but_for_formulas(&self.study.problem) {
            return Err(Error::Problem {
                part: Part::Whole,
                message: "this is not the problem that the run was saved with".into(),
            });
        }
        self.proposer.plugins.lacks_problem_code = problem.lacks_code();
        self.study.problem = problem;
        Ok(())
    }

    /// Breeds with `variation` in place of the built-in crossover and mutation.
    ///
    /// Code is not saved with a run, so a restored optimizer refuses to go on until this is called
    /// again. The same holds for a repair step and a survival rule.
    pub fn set_variation(&mut self, variation: impl Variation + 'static) {
        self.proposer.plugins.variation = Some(Arc::new(variation));
    }

    /// Passes every random or bred point through `repair` before it is evaluated.
    pub fn set_repair(&mut self, repair: impl Repair + 'static) {
        self.proposer.plugins.repair = Some(Arc::new(repair));
    }

    /// Whether it was saved with a repair step that has not been set again.
    pub fn lacks_repair(&self) -> bool {
        self.proposer.plugins.lacks_repair()
    }

    /// Lets a restored run go on without the variation operator, repair step or survival rule that it
    /// was saved with. It then no longer follows an unbroken one.
    pub fn forgo_plugins(&mut self) {
        self.proposer.plugins.required = InUse::default();
    }

    /// Lets `rule` choose the member of the last front to delete.
    pub fn set_survival_rule(&mut self, rule: impl SurvivalRule + 'static) {
        self.proposer.plugins.survival_rule = Some(Arc::new(rule));
    }
}
