//! NSGA-II on noisy results, after the rolling tide of Fieldsend and Everson (2015).
//!
//! Members stand by their means. Every other evaluation repeats the member of the first front that has had
//! the fewest, so one that is there by luck soon falls back.

use super::Nsga2;
use crate::plugin::SurvivalRule;
use crate::search::Repeat;
use crate::study::Study;

impl Nsga2 {
    pub(super) fn least_repeated(&self, study: &Study) -> Option<Repeat> {
        let (sampling, population) = (study.noisy()?, &self.population);
        let scenarios = study.problem.scenario_count();
        if (study.pending.next_id() / scenarios as u64).is_multiple_of(2) {
            return None;
        }
        let standing = |seat: usize| {
            let index = sampling.find(population.point(seat))?;
            let in_flight = study
                .pending
                .at(population.point(seat))
                .count()
                .div_ceil(scenarios);
            Some((
                sampling.samples()[index].repeats() + in_flight as u64,
                index,
            ))
        };
        let least = population.best_seats().filter_map(standing).min();
        least.map(|it| Repeat::Of(it.1))
    }

    /// Moves a member to where its mean now puts it.
    pub(super) fn move_member(&mut self, index: usize, study: &Study) {
        let Some(sample) = study.deriving().map(|it| &it.samples()[index]) else {
            return;
        };
        let (population, means) = (&mut self.population, sample.means(&study.problem));
        let seat = (0..population.len()).find(|&it| population.point(it) == sample.point);
        let required = ..study.problem.required_count();
        let Some(seat) = seat.filter(|&it| population.results(it)[required] != means[required])
        else {
            return;
        };
        let refilled = population.vacate(seat);
        // There is a free seat, so no survival rule is needed.
        let admitted = (sample.repeats() > 0).then(|| {
            population.admit(
                &sample.point,
                &means,
                study.violation(&sample.point, &means),
                None,
            )
        });
        let seats = refilled
            .into_iter()
            .chain(admitted.and_then(|it| it.ok().flatten()));
        seats.for_each(|seat| self.encode(seat));
        self.breeder.latest_parent = None;
    }

    /// Chooses the members anew from all designs, so that one which was beaten by luck comes back.
    pub(super) fn choose_anew(&mut self, study: &Study, rule: Option<&dyn SurvivalRule>) {
        let mut population = self.blank.clone();
        let samples = study.deriving().into_iter().flat_map(|it| it.samples());
        for sample in samples.filter(|it| it.repeats() > 0) {
            let means = sample.means(&study.problem);
            // The next newcomer will show the caller that their rule is at fault.
            if population
                .admit(
                    &sample.point,
                    &means,
                    study.violation(&sample.point, &means),
                    rule,
                )
                .is_err()
            {
                return;
            }
        }
        self.population = population;
        (0..self.population.len()).for_each(|seat| self.encode(seat));
        self.breeder.latest_parent = None;
    }
}
