//! Choosing the next candidate of a problem with scenarios: which design, and in which of them.

use super::Optimizer;
use super::proposer::Proposer;
use crate::error::Error;
use crate::search::Strategy;
use crate::study::sampling::{Owed, Sampling};
use crate::study::{Evaluation, Origin, Study};

impl Optimizer {
    /// Checks the scenario of `evaluation`, or gives it that of its job.
    #[inline]
    pub(super) fn check_scenario(&self, evaluation: &mut Evaluation<'_>) -> Result<(), Error> {
        let asked =
            (self.job_scenario(evaluation.id)).filter(|_| evaluation.origin != Origin::Start);
        let message = match asked {
            None if evaluation.origin == Origin::Asked => return Ok(()),
            None => {
                return self
                    .study
                    .problem
                    .scenario_index(evaluation.scenario)
                    .map(drop);
            }
            Some(asked) if *evaluation.scenario.get_or_insert(asked.index()) != asked.index() => {
                format!("is not `{}`, which the job had", asked.name())
            }
            Some(asked)
                if self
                    .job_point(evaluation.id)
                    .is_ok_and(|it| it != evaluation.variables) =>
            {
                format!(
                    "`{}` was evaluated at another point than the job had; a design's scenarios must share \
                 one, so change points with a repair step",
                    asked.name()
                )
            }
            Some(_) => return Ok(()),
        };
        Err(Error::Value {
            name: "scenario".into(),
            message,
        })
    }
}

impl Proposer {
    /// First comes what is owed to a design that is wanted in every scenario. Then the search may go on
    /// with a design that it has begun. Only then is another one found.
    #[inline(never)]
    pub(super) fn propose_in_scenario(
        &mut self,
        study: &mut Study,
        search: &mut dyn Strategy,
    ) -> Result<(), Error> {
        while !Self::pay(study) {
            let Some(point) = self.starts.pop_front() else {
                return self.propose_unowed(study, search);
            };
            sampling(study).owe(Owed {
                point,
                rounds: 1,
                operator: None,
                is_start: true,
            });
        }
        Ok(())
    }

    fn propose_unowed(
        &mut self,
        study: &mut Study,
        search: &mut dyn Strategy,
    ) -> Result<(), Error> {
        let (id, mut point) = (study.pending.next_id(), Vec::new());
        let first = search.first_scenario(study);
        let begun = match first {
            Some(_) => search.wants_scenario(study),
            None => Self::unfinished(study),
        };
        if begun.is_none()
            && let Some(operator) = self.find(study, search, &mut point)?
        {
            let Study {
                sampling: Some(sampling),
                pending,
                problem,
                ..
            } = study
            else {
                return Ok(());
            };
            let known = sampling.find(&point).map(|it| &sampling.samples()[it]);
            let rounds = known.map_or(0, |it| it.repeats())
                + (pending.at(&point).count() / problem.scenario_count()) as u64
                + 1;
            let scenario = match known {
                // One evaluation is enough to find noise, and a failed design is owed nothing.
                Some(sample) if sampling.is_probe(id) || sample.has_failed() => {
                    sample.scenarios_in().next()
                }
                None if first.is_some() => first,
                _ => {
                    let owed = Owed {
                        point: point.clone(),
                        rounds,
                        operator,
                        is_start: false,
                    };
                    let scenario = sampling.missing(&owed, pending, problem);
                    sampling.owe(owed);
                    scenario
                }
            };
            let candidate = pending.add(id, point);
            (candidate.operator, candidate.scenario) = (operator, scenario.unwrap_or(0));
        } else if let Some((index, scenario)) = begun.or_else(|| Self::unfinished(study)) {
            let point = sampling(study).samples()[index].point.clone();
            study.pending.add(id, point).scenario = scenario;
        }
        Ok(())
    }

    /// Adds a candidate that is owed, if one is.
    fn pay(
        Study {
            sampling,
            pending,
            problem,
            ..
        }: &mut Study,
    ) -> bool {
        let Some((owed, scenario)) = sampling
            .as_mut()
            .and_then(|it| it.next_owed(pending, problem))
        else {
            return false;
        };
        let candidate = pending.add(pending.next_id(), owed.point.clone());
        (candidate.operator, candidate.is_start, candidate.scenario) =
            (owed.operator, owed.is_start, scenario);
        true
    }

    fn unfinished(study: &mut Study) -> Option<(usize, usize)> {
        study
            .sampling
            .as_mut()?
            .next_unfinished(&study.pending, &study.problem)
    }
}

fn sampling(study: &mut Study) -> &mut Sampling {
    (study.sampling.as_mut()).expect("a problem with scenarios keeps its samples")
}
