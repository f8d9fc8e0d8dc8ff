//! Where the next candidate comes from: a starting point, the search, or the user's variation.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::screening::Screening;
use crate::error::Error;
use crate::lanes::padded;
use crate::plugin::{Plugins, REPAIR, VARIATION};
use crate::problem::Problem;
use crate::problem::encoding::Encoding;
use crate::random::Random;
use crate::search::mend::Mender;
use crate::search::{Repeat, Request, Strategy};
use crate::study::{Candidate, Study};

/// How many known points in a row before the space counts as exhausted.
const ATTEMPTS: usize = 100_000;
/// How many random points are drawn anew before one is mended. Mending every one would start the
/// search with most of its points on a boundary.
const REDRAWS: usize = 100;

#[derive(Debug, Clone)]
pub(super) struct Proposer {
    pub(super) random: Random,
    pub(super) encoding: Encoding,
    pub(super) plugins: Plugins,
    /// Starting points that still have to be proposed.
    pub(super) starts: VecDeque<Vec<f64>>,
    /// The index of the constraint for which it gave up looking for a point.
    pub(super) unmet: Option<usize>,
}

impl Proposer {
    /// Whether there is nothing left to propose. The cache knows a starting point before its turn.
    #[inline]
    pub(super) fn is_exhausted(&self, study: &Study) -> bool {
        self.lacks_new_points(study)
            && self.starts.is_empty()
            && !(study.sampling.as_ref()).is_some_and(|it| {
                it.can_repeat(&study.pending) || it.has_work(&study.pending, &study.problem)
            })
    }

    #[inline]
    fn lacks_new_points(&self, study: &Study) -> bool {
        study.cache.is_exhausted() || self.unmet.is_some()
    }

    /// Adds a candidate to the study, unless none can be found that is new and may be evaluated.
    #[inline]
    pub(super) fn propose(
        &mut self,
        study: &mut Study,
        search: &mut dyn Strategy,
    ) -> Result<(), Error> {
        match study.problem.has_tolerances() {
            true => self.propose_design_or_part(study, search),
            false => self.propose_design(study, search),
        }
    }

    #[inline]
    pub(super) fn propose_design(
        &mut self,
        study: &mut Study,
        search: &mut dyn Strategy,
    ) -> Result<(), Error> {
        if study.problem.has_scenarios() {
            return self.propose_in_scenario(study, search);
        }
        let id = study.pending.next_id();
        if let Some(point) = self.starts.pop_front() {
            study.pending.add(id, point).is_start = true;
            return Ok(());
        }
        let mut point = std::mem::take(&mut study.pending.spare_point);
        if let Some(operator) = self.find(study, search, &mut point)? {
            study.pending.add(id, point).operator = operator;
        }
        Ok(())
    }

    /// Makes `point` one that may be evaluated and is new or worth repeating, and gives the search's number for it.
    /// `None` if there is no such point.
    #[inline(always)]
    pub(super) fn find(
        &mut self,
        study: &mut Study,
        search: &mut dyn Strategy,
        point: &mut Vec<f64>,
    ) -> Result<Option<Option<u8>>, Error> {
        if study.sampling.is_some() && Self::repeat(study, Some(search), point) {
            return Ok(Some(None));
        }
        let mut screening = (study.problem.checks_first()).then(Box::<Screening>::default);
        for refusals in 0..ATTEMPTS {
            if self.lacks_new_points(study) {
                return Ok(Self::repeat(study, None, point).then_some(None));
            }
            let request = Request {
                id: study.pending.next_id(),
                problem: &study.problem,
                in_flight: study.designs_in_flight(),
                refusals,
            };
            let operator = self.draft(request, study, search, point, screening.as_deref_mut())?;
            if let Some(repair) = &self.plugins.repair {
                repair.repair(point);
                check_plugin_point(REPAIR, &study.problem, point)?;
            }
            let is_allowed = (screening.as_mut()).is_none_or(|it| it.passes(&study.problem, point));
            if is_allowed && study.cache.remember(point) {
                return Ok(Some(operator));
            } else if (screening.as_ref()).is_some_and(|it| it.is_spent(&study.problem)) {
                break;
            }
        }
        self.unmet = screening.and_then(|it| it.obstacle());
        if self.unmet.is_none() {
            study.cache.give_up();
        }
        Ok(Self::repeat(study, None, point).then_some(None))
    }

    /// Makes `point` a design that has been evaluated, if the `search` wants one or the run has to find
    /// out about noise. Without a search, any that tells something will do.
    #[cold]
    fn repeat(study: &mut Study, search: Option<&mut dyn Strategy>, point: &mut Vec<f64>) -> bool {
        let wish = match (search, &study.sampling) {
            (Some(search), Some(sampling)) if sampling.is_found() => search.wants_repeat(study),
            (Some(_), Some(sampling)) => sampling
                .is_probe_due(&study.pending)
                .then_some(Repeat::MostDoubtful),
            _ => Some(Repeat::MostDoubtful),
        };
        let Some((wish, sampling)) = wish.zip(study.sampling.as_mut()) else {
            return false;
        };
        let index = match wish {
            Repeat::Of(index) => Some(index),
            Repeat::MostDoubtful => sampling.choose_repeat(&study.pending, &study.problem),
        };
        let sample = index.and_then(|it| sampling.samples().get(it));
        let sample = sample.filter(|it| study.problem.allows(&it.point));
        sample.inspect(|it| point.clone_from(&it.point)).is_some()
    }

    /// Forgets a candidate that has left the study without a result. A starting point will be proposed again.
    pub(super) fn take_back(&mut self, candidate: Candidate, study: &mut Study) {
        self.unmet = None;
        (study.sampling.iter_mut()).for_each(|it| it.withdraw(candidate.id));
        if candidate.is_start {
            // It may have been out in several scenarios.
            if !(study.problem.has_scenarios() && self.starts.contains(&candidate.point)) {
                self.starts.push_front(candidate.point);
            }
        } else if candidate.part_of.is_none()
            && (study.sampling.as_ref()).is_none_or(|it| it.find(&candidate.point).is_none())
            && study.pending.at(&candidate.point).next().is_none()
        {
            study.cache.forget(&candidate.point);
        }
    }

    /// Hears of a point that an earlier state of this run may have proposed, so as not to propose it again.
    pub(super) fn pass_over(&mut self, point: &[f64], problem: &Problem) {
        if let Some(index) = self.starts.iter().position(|start| start == point)
            && !problem.has_scenarios()
        {
            self.starts.remove(index);
        }
        // It may have been bred from the numbers that come next.
        self.random = Random::new(self.random.bits());
    }

    /// Makes `point` the next one to try, in the user's values, before any repair. Returns the
    /// search's number for it.
    #[inline(always)]
    fn draft(
        &mut self,
        request: Request<'_>,
        study: &Study,
        search: &mut dyn Strategy,
        point: &mut Vec<f64>,
        screening: Option<&mut Screening>,
    ) -> Result<Option<u8>, Error> {
        let (problem, random) = (request.problem, &mut self.random);
        if let Some(variation) = &self.plugins.variation
            && request.wants_a_child(search.population())
        {
            let before = random.clone();
            let seats = search.select(request, variation.parents().max(1), random);
            let parent = |seat| on_steps(search.population().point(seat), problem, &self.encoding);
            let parents = Vec::from_iter(seats.into_iter().map(parent));
            let parents: Vec<&[f64]> = parents.iter().map(|it| &**it).collect();
            parents[0].clone_into(point);
            variation.vary(&parents, point, random);
            if self.plugins.repair.is_none() || point.iter().all(|it| it.is_nan()) {
                // So a run that goes on after the error breeds the same child again.
                check_plugin_point(VARIATION, problem, point).inspect_err(|_| *random = before)?;
            }
            return Ok(None);
        }
        point.resize(padded(problem.width()), 0.0);
        let operator = search.propose(request, point, random);
        point.truncate(problem.width());
        if let Some(screening) = screening {
            self.mend(request, study, search, point, screening);
        }
        self.encoding.decode(point);
        problem.fix_inactive(point);
        Ok(operator)
    }

    /// Moves the encoded point that the search has just proposed onto the constraints that are checked
    /// first.
    #[cold]
    fn mend(
        &mut self,
        request: Request<'_>,
        study: &Study,
        search: &dyn Strategy,
        genes: &mut [f64],
        screening: &mut Screening,
    ) {
        let population = search.population();
        if search.draws_at_random(request) && request.refusals < REDRAWS {
            return;
        } else if request.refusals == REDRAWS {
            screening.forget_breaches();
        }
        let sound = match population.len() {
            0 => study.pending.first().map(|it| &it.point[..]),
            members => Some(population.point(self.random.below(members))),
        };
        let mut mender = Mender::new(&study.problem, &self.encoding);
        mender.mend(genes, sound, &mut self.random);
        screening.tries += mender.tries;
    }
}

/// A member may have been made off its steps, and the caller's operator must give points that are on them.
fn on_steps<'a>(point: &'a [f64], problem: &Problem, encoding: &Encoding) -> Cow<'a, [f64]> {
    let mut point = Cow::from(point);
    if !encoding.is_identity() && problem.check(&point).is_err() {
        encoding.encode(point.to_mut());
        encoding.decode(point.to_mut());
        problem.fix_inactive(point.to_mut());
    }
    point
}

fn check_plugin_point(
    part: &'static str,
    problem: &Problem,
    point: &mut [f64],
) -> Result<(), Error> {
    problem.normalize(point).map_err(|fault| Error::Plugin {
        part,
        message: format!("left a point that is not valid: {fault}"),
    })
}
