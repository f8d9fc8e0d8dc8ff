//! The way of a result that is only a part of its design's, and what a run says of its noise.

use super::Optimizer;
use crate::error::Error;
use crate::study::Design;
use crate::study::archive::Archive;
use crate::study::sampling::Sample;

/// How far a design has come through its scenarios.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Begun,
    Complete,
    Failed,
}

impl Stage {
    fn of(sample: &Sample) -> Self {
        match sample.repeats() {
            1.. => Self::Complete,
            0 if sample.has_failed() => Self::Failed,
            0 => Self::Begun,
        }
    }
}

impl Optimizer {
    /// Whether one point may give other results each time; `None` while the run has yet to find out.
    /// See [`Settings::noise`](crate::Settings::noise).
    ///
    /// The front, the archive and the population of a noisy run hold estimates. The first look at them
    /// after a new result takes up to some tenths of a second.
    pub fn is_noisy(&self) -> Option<bool> {
        match &self.study.sampling {
            Some(noise) if noise.is_unknown() => None,
            _ => Some(self.study.noisy().is_some()),
        }
    }

    /// For each result, the standard deviation of one evaluation of a typical design of the front. It is
    /// 0 for an exact result. Empty unless the run [is noisy](Self::is_noisy).
    pub fn noise(&self) -> &[f64] {
        self.study
            .noisy()
            .and_then(|_| self.estimated())
            .map_or(&[], |it| &it.deviations)
    }

    /// In a noisy run or one with scenarios or tolerances, the lowest id among the evaluations at `point`.
    pub fn design_of(&self, point: &[f64]) -> Option<u64> {
        self.study.design_of(point)
    }

    /// A search sees each design once, when all its scenarios are in or one has failed. It hears of a
    /// repeat only through the design's sample.
    #[inline(never)]
    pub(super) fn absorb_as_sample(
        &mut self,
        design: Design<'_>,
        operator: Option<u8>,
    ) -> Result<(), Error> {
        match &mut self.study.sampling {
            Some(sampling) if design.is_part => sampling.add_part(design, &self.study.problem),
            _ => self.absorb_as_drawn(design, operator)?,
        }
        let study = &mut self.study;
        if (study.sampling.as_mut())
            .is_some_and(|it| it.review_if_due(&study.problem, &self.settings, &study.pending))
        {
            // It has only collected lucky draws.
            (study.archive.iter_mut()).for_each(|it| **it = Archive::new(&study.problem));
            self.search
                .revise(study, self.proposer.plugins.survival_rule.as_deref());
        }
        Ok(())
    }

    fn absorb_as_drawn(&mut self, design: Design<'_>, operator: Option<u8>) -> Result<(), Error> {
        let is_compound = self.study.problem.is_compound();
        if !is_compound && !(self.study.sampling.as_ref()).is_some_and(|it| it.is_repeat(design)) {
            self.absorb_as_exact(design, operator)?;
        }
        let Some(sampling) = &mut self.study.sampling else {
            return Ok(());
        };
        let before = (sampling.find(design.point)).map(|it| Stage::of(&sampling.samples()[it]));
        let index = sampling.add(design, &self.study.problem);
        let (sample, is_exact) = (&sampling.samples()[index], sampling.is_exact());
        let stage = Stage::of(sample);
        if is_exact && !is_compound {
            self.study.sampling = None;
            return Ok(());
        } else if is_compound && stage != Stage::Begun && Some(stage) != before {
            let (id, means) = (sample.id, sample.means(&self.study.problem));
            let whole = Design::new(
                id,
                design.point,
                (stage == Stage::Complete).then_some(&means),
            );
            let violation = whole
                .results
                .map_or(0.0, |it| self.study.violation(design.point, it));
            (self.show_search(whole, operator, violation)).inspect_err(|_| {
                self.study
                    .sampling
                    .iter_mut()
                    .for_each(|it| _ = it.retract(design));
            })?;
        } else if is_compound && before == Some(Stage::Failed) && stage == Stage::Begun {
            // The failure had cut the design short, and the caller has paid to make it good.
            self.proposer.starts.push_back(design.point.to_vec());
        }
        if self.study.noisy().is_some() {
            self.search.reconsider(index, &self.study);
        }
        Ok(())
    }
}
