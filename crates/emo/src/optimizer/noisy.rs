//! The way of a result that may be noisy, and what a run says of its noise.

use super::Optimizer;
use crate::error::Error;
use crate::study::Design;
use crate::study::archive::Archive;

impl Optimizer {
    /// Whether one point may give other results each time; `None` while the run has yet to find out.
    /// See [`Settings::noise`](crate::Settings::noise).
    ///
    /// The front, the archive and the population of a noisy run hold estimates. The first look at them
    /// after a new result takes up to some tenths of a second.
    pub fn is_noisy(&self) -> Option<bool> {
        match &self.study.noise {
            Some(noise) if noise.is_unknown() => None,
            _ => Some(self.study.noisy().is_some()),
        }
    }

    /// For each result, the standard deviation of one evaluation of a typical design of the front. It is
    /// 0 for an exact result. Empty unless the run [is noisy](Self::is_noisy).
    pub fn noise(&self) -> &[f64] {
        self.estimated().map_or(&[], |it| &it.deviations)
    }

    /// In a noisy run, the lowest id among the evaluations at `point`.
    pub fn design_of(&self, point: &[f64]) -> Option<u64> {
        self.study.design_of(point)
    }

    /// A search sees each design once. It hears of a repeat only through the design's sample.
    #[inline(never)]
    pub(super) fn absorb_as_sample(
        &mut self,
        design: Design<'_>,
        operator: Option<u8>,
    ) -> Result<(), Error> {
        if !(self.study.noise.as_ref()).is_some_and(|it| it.is_repeat(design)) {
            self.absorb_as_exact(design, operator)?;
        }
        let study = &mut self.study;
        let Some(index) = (study.noise.as_mut()).and_then(|it| it.add(design, &study.problem))
        else {
            study.noise = None;
            return Ok(());
        };
        self.search.reconsider(index, study);
        if (study.noise.as_mut()).is_some_and(|it| it.review_if_due(&study.problem, &self.settings))
        {
            // It has only collected lucky draws.
            (study.archive.iter_mut()).for_each(|it| **it = Archive::new(&study.problem));
            self.search
                .revise(study, self.proposer.plugins.survival_rule.as_deref());
        }
        Ok(())
    }
}
