//! The parts as made that have been evaluated, and those that are to come.
//!
//! A part joins no front. It only teaches the model of part_model.rs, which serves all the designs near it.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::constants::*;
use super::estimates::Estimates;
use super::evidence::Evidence;
use super::samples::Samples;
use super::shared_offsets::SharedOffsets;
use crate::problem::Problem;
use crate::random::Random;
use crate::study::Pending;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Parts {
    pub(super) samples: Samples,
    /// The index of a design, and one of its parts. The last review chose them.
    planned: VecDeque<(usize, Vec<f64>)>,
    /// The part that is being handed out, one scenario after another.
    begun: Option<PartJob>,
    /// Whether more parts could change which designs are feasible.
    is_doubtful: bool,
    /// How many evaluations may go to parts now.
    credit: f64,
}

/// One evaluation of a part.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct PartJob {
    /// The id of its design as drawn, or its own lowest if that has none.
    pub(crate) design: u64,
    pub(crate) point: Vec<f64>,
    pub(crate) scenario: usize,
}

impl Parts {
    /// The next evaluation, which will have this `id`, if it is a part's turn. It always is while the search
    /// `is_spent`, as long as there are doubts.
    pub(super) fn next(
        &mut self,
        id: u64,
        is_spent: bool,
        designs: &Samples,
        problem: &Problem,
    ) -> Option<PartJob> {
        let scenarios = problem.scenario_count() as f64;
        if !is_spent {
            let share = if self.is_doubtful {
                PART_SHARE.1
            } else {
                PART_SHARE.0
            };
            self.credit = (self.credit + share).min(scenarios + 1.0);
        }
        if self.begun.is_none() && (self.credit >= scenarios || is_spent && self.is_doubtful) {
            let (index, point) = self.planned.pop_front()?;
            let design = designs.all[index].id.unwrap_or(id);
            self.begun = Some(PartJob {
                design,
                point,
                scenario: 0,
            });
            self.credit = (self.credit - scenarios).max(0.0);
        }
        let job = self.begun.take()?;
        let scenario = job.scenario + 1;
        self.begun = (scenario < problem.scenario_count()).then(|| PartJob {
            scenario,
            ..job.clone()
        });
        Some(job)
    }

    pub(super) fn has_work(&self) -> bool {
        self.begun.is_some() || self.is_doubtful && !self.planned.is_empty()
    }

    pub(super) fn lacks_a_plan(&self) -> bool {
        self.is_doubtful && self.planned.is_empty() && self.begun.is_none()
    }

    /// The candidates that were out will never be evaluated.
    pub(super) fn withdraw(&mut self) {
        self.begun = None;
    }

    pub(super) fn plan(&mut self, chosen: Vec<(usize, Vec<f64>)>, is_doubtful: bool) {
        self.planned = chosen.into();
        self.is_doubtful = is_doubtful && !self.planned.is_empty();
    }

    pub(super) fn restore(&mut self, designs: &Samples, problem: &Problem) -> Option<()> {
        self.samples.restore(problem, true)?;
        let is_part = |point: &[f64]| problem.check_part(point).is_ok();
        let fits = self
            .planned
            .iter()
            .all(|it| it.0 < designs.all.len() && is_part(&it.1))
            && self
                .begun
                .iter()
                .all(|it| it.scenario < problem.scenario_count() && is_part(&it.point));
        fits.then_some(())
    }
}

/// Enough parts of the `contenders` to last until the next assessment, in a run of so many `evaluations`; and whether
/// any of those is in doubt.
///
/// A design in doubt gets those of the shared parts that the model is least sure of. Otherwise parts are
/// random, and so show it if the model is wrongly sure.
pub(super) fn choose(
    estimates: &Estimates,
    contenders: &[usize],
    evaluations: u64,
    Evidence {
        problem,
        samples,
        parts,
        ..
    }: &Evidence<'_>,
    pending: &Pending,
) -> (Vec<(usize, Vec<f64>)>, bool) {
    let (mut random, until_next) = (
        Random::new(evaluations),
        (evaluations / REVIEW_ONE_IN) as f64,
    );
    let count = (PART_SHARE.1 * until_next) as usize / problem.scenario_count() + 2;
    let assessment = |index: usize| estimates.rows[index].assessment.as_ref();
    let doubtful = Vec::from_iter(
        contenders
            .iter()
            .copied()
            .filter(|&it| assessment(it).is_none_or(|it| it.is_doubtful(problem))),
    );
    let from = if doubtful.is_empty() {
        contenders
    } else {
        &doubtful
    };
    let (shared, mut chosen) = (SharedOffsets::new(problem), Vec::<(usize, Vec<f64>)>::new());
    for _ in 0..PART_ATTEMPTS * count * from.len().min(1) {
        let index = from[random.below(from.len())];
        let point = &samples.all[index].point;
        let unsure = assessment(index)
            .filter(|_| !doubtful.is_empty())
            .map_or(&[][..], |it| &it.least_sure);
        let offsets = problem.random_offsets(&mut random);
        let mut drafts = (unsure
            .iter()
            .map(|&it| shared.get(it))
            .chain([&offsets[..]]))
        .map(|it| problem.part(point, it));
        let is_new = |part: &Vec<f64>| {
            part != point
                && parts.find(part).is_none()
                && !pending.has_point(part)
                && chosen.iter().all(|it| it.1 != *part)
        };
        let part = drafts.find(|it| is_new(it) && problem.allows(it));
        chosen.extend(part.map(|it| (index, it)));
        if chosen.len() == count {
            break;
        }
    }
    (chosen, !doubtful.is_empty())
}
