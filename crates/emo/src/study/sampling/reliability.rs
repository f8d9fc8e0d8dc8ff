//! Keeps the reliability of the designs that matter up to date.
//!
//! An assessment is dear, so only *contenders* get one: the designs that are on the front, or may be once the model
//! knows more. Any other design borrows its margins from the nearest that has one, which is enough to guide a search.

use super::assessment::Assessor;
use super::constants::*;
use super::estimates::{Estimates, violation};
use super::evidence::Evidence;
use super::part_model::PartModel;
use super::samples::{Sample, Samples};
use super::shared_offsets::SharedOffsets;
use super::tolerances::kept_margin;
use crate::geometry::order::least;
use crate::geometry::places::Places;
use crate::problem::Problem;
use crate::problem::encoding::Coordinates;

fn places_of<'a>(
    samples: impl IntoIterator<Item = &'a Sample>,
    coordinates: &Coordinates,
) -> Places {
    let features = coordinates.of(samples.into_iter().map(|it| &it.point));
    Places::new(features, coordinates.width())
}

fn is_known(sample: &Sample) -> bool {
    sample.repeats() > 0 || sample.has_failed()
}

impl Estimates {
    /// Assesses every contender that lacks a recent assessment, and gives the contenders.
    pub(super) fn assess(&mut self, evidence: &Evidence<'_>) -> Vec<usize> {
        let (problem, parts) = (evidence.problem, &evidence.parts.all);
        if parts.iter().filter(|it| is_known(it)).count() < FIRST_PARTS
            && !self.lacks_parts(evidence)
        {
            return self.contenders(evidence);
        }
        let assessor = Assessor {
            problem,
            coordinates: Coordinates::new(problem),
            offsets: SharedOffsets::new(problem),
            parts: parts.len(),
        };
        let coordinates = &assessor.coordinates;
        let places = (
            places_of(&evidence.samples.all, coordinates),
            places_of(parts, coordinates),
        );
        self.of_parts.resize(problem.constraints().len() + 1, None);
        let mut steps = (TUNING / parts.len().max(1)).clamp(TUNING_STEPS.0, TUNING_STEPS.1);
        let (mut is_fresh, mut has_news) = (vec![false; self.rows.len()], None);
        loop {
            self.lend_margins(&places.0, problem);
            let contenders = self.contenders(evidence);
            // A new part may have shown that the model was wrong about its design.
            let new = self.assessed_parts.min(parts.len())..parts.len();
            let has_news = has_news.get_or_insert_with(|| {
                Vec::from_iter(new.filter_map(|it| {
                    places
                        .0
                        .nearest(contenders.iter().copied(), places.1.of(it))
                }))
            });
            let is_due = |&index: &usize| {
                !is_fresh[index]
                    && self.rows[index].assessment.as_ref().is_none_or(|it| {
                        let growth = if it.is_doubtful(problem) {
                            STALE.0
                        } else {
                            STALE.1
                        };
                        parts.len() as f64 > growth * it.parts as f64 || has_news.contains(&index)
                    })
            };
            let mut due = Vec::from_iter(contenders.iter().copied().filter(is_due));
            if due.is_empty() {
                self.assessed_parts = parts.len();
                return contenders;
            }
            while let Some(&anchor) = due.last() {
                let (designs, parts, reach) = window(anchor, &places, coordinates, evidence);
                let model = PartModel::fit(
                    (&designs, &parts),
                    evidence,
                    coordinates,
                    &mut self.of_parts,
                    std::mem::take(&mut steps),
                );
                for index in due.extract_if(.., |it| {
                    places.0.squared_distance(*it, places.0.of(anchor)) <= reach
                }) {
                    let row = &mut self.rows[index];
                    let (assessment, margins) =
                        assessor.assess(&model, &evidence.samples.all[index].point, &row.columns);
                    (row.assessment, row.margins, is_fresh[index]) =
                        (Some(assessment), margins, true);
                    self.lenders.retain(|&it| it != index);
                    self.lenders.push(index);
                }
            }
            self.lenders
                .drain(..self.lenders.len().saturating_sub(LENDERS));
        }
    }

    /// Whether no contender has a part that could be evaluated, since nothing in it varies.
    fn lacks_parts(&self, evidence: &Evidence<'_>) -> bool {
        let (problem, ones) = (
            evidence.problem,
            vec![1.0; evidence.problem.toleranced().len()],
        );
        let points = self
            .contenders(evidence)
            .into_iter()
            .map(|it| &evidence.samples.all[it].point);
        let varies = Vec::from_iter(points.map(|it| problem.part(it, &ones) != *it));
        !varies.is_empty() && !varies.contains(&true)
    }

    fn contenders(
        &self,
        Evidence {
            problem, samples, ..
        }: &Evidence<'_>,
    ) -> Vec<usize> {
        let has_hope = |&index: &usize| match &self.rows[index].assessment {
            Some(it) => it.hope >= problem.reliability(),
            None => kept_margin(problem, self.of(index), CONFIDENCE) >= HOPEFUL_MARGIN,
        };
        let meets_limits = |&it: &usize| violation(problem, self.of(it), CONFIDENCE) == 0.0;
        let hopeful = Vec::from_iter(self.complete().filter(has_hope).filter(meets_limits));
        let mut all = self.front(self.complete(), problem, CONFIDENCE);
        all.extend(self.undominated(hopeful, problem));
        all.retain(|it| meets_limits(it) && problem.allows(&samples.all[*it].point));
        all.sort_unstable();
        all.dedup();
        all
    }

    /// Gives each design without an assessment the margins of the nearest that was assessed of late.
    fn lend_margins(&mut self, places: &Places, problem: &Problem) {
        for index in 0..self.rows.len() {
            if self.rows[index].assessment.is_none() && !self.columns(index).is_empty() {
                let lender = places.nearest(self.lenders(), places.of(index));
                self.rows[index].margins =
                    lender.map_or(Vec::new(), |it| self.rows[it].margins.clone());
            }
        }
        self.apply_margins(problem);
    }

    fn lenders(&self) -> impl Iterator<Item = usize> {
        self.lenders
            .iter()
            .copied()
            .filter(|&it| !self.rows[it].margins.is_empty())
    }

    /// A function from a point to the design whose margins it would borrow.
    fn lender(
        &self,
        samples: &Samples,
        problem: &Problem,
    ) -> impl Fn(&[f64]) -> Option<usize> + use<> {
        let (coordinates, lenders) = (Coordinates::new(problem), Vec::from_iter(self.lenders()));
        let places = places_of(lenders.iter().map(|&it| &samples.all[it]), &coordinates);
        move |point| Some(lenders[places.nearest(0..lenders.len(), &coordinates.of([point]))?])
    }

    /// The margins that a design at `point` would borrow.
    pub(super) fn margins_near(
        &self,
        point: &[f64],
        samples: &Samples,
        problem: &Problem,
    ) -> &[f64] {
        self.lender(samples, problem)(point).map_or(&[], |it| &self.rows[it].margins)
    }

    /// Gives margins to the designs that are new since the last assessment.
    pub(super) fn lend_to_newcomers(&mut self, samples: &Samples, problem: &Problem) {
        if self.lenders.is_empty() {
            return;
        }
        let lender = self.lender(samples, problem);
        for index in 0..self.rows.len() {
            if self.rows[index].margins.is_empty()
                && !self.columns(index).is_empty()
                && let Some(lender) = lender(&samples.all[index].point)
            {
                self.rows[index].margins = self.rows[lender].margins.clone();
            }
        }
    }

    /// Writes each design's margins to its results, which a review may have made anew.
    pub(super) fn apply_margins(&mut self, problem: &Problem) {
        for row in self.rows.iter_mut().filter(|it| !it.margins.is_empty()) {
            let results = if row.combined.is_empty() {
                &mut row.columns
            } else {
                &mut row.combined
            };
            let constraints = results.iter_mut().skip(problem.objectives().len());
            constraints
                .zip(&row.margins)
                .for_each(|(it, &margin)| it.margin = margin);
        }
    }
}

/// The designs and the parts that tell most of the design `anchor`, and the squared distance within which they serve others too.
fn window<'a>(
    anchor: usize,
    (of_designs, of_parts): &(Places, Places),
    coordinates: &Coordinates,
    evidence: &Evidence<'a>,
) -> (Vec<&'a Sample>, Vec<&'a Sample>, f64) {
    let (problem, centre) = (evidence.problem, of_designs.of(anchor));
    let corner = problem.part(
        &evidence.samples.all[anchor].point,
        &vec![1.0; problem.toleranced().len()],
    );
    // Within the tolerances one point is as near as another, and the latest come first.
    let inside = of_designs.squared_distance(anchor, &coordinates.of([corner]));
    let nearest = |samples: &'a Samples, places: &Places, inside: f64, count: usize| {
        let known = samples
            .all
            .iter()
            .enumerate()
            .rev()
            .filter(|it| is_known(it.1));
        least(
            known.map(|(index, it)| (places.squared_distance(index, centre).max(inside), it)),
            count,
        )
    };
    let count = (PARTS_PER_FEATURE * coordinates.width()).clamp(PART_WINDOW.0, PART_WINDOW.1);
    let parts = nearest(evidence.parts, of_parts, inside, count);
    let reach = if parts.len() < count {
        f64::INFINITY
    } else {
        parts[count - 1].0 / 2.0
    };
    let designs = nearest(evidence.samples, of_designs, inside, count / 2);
    let mut designs = Vec::from_iter(designs.iter().map(|it| it.1));
    let own = &evidence.samples.all[anchor];
    designs.retain(|&it| !std::ptr::eq(it, own));
    designs.push(own);
    (designs, parts.iter().map(|it| it.1).collect(), reach)
}
