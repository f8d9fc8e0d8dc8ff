//! Puts off ranking the dominated members while a population fills.
//!
//! In the order of their coming, each would push others down through many fronts. In lexicographic
//! order none moves another. Ranks and distances are the same either way, so whoever needs more than
//! the first front before the population is full has them worked out then.

use std::sync::OnceLock;

use super::{Population, Ranks};

#[derive(Debug, Clone, Default)]
pub(super) struct Backlog {
    /// The seats of the feasible members that are not in the first front.
    waiting: Vec<u32>,
    /// Everybody's ranks, once they have been asked for. The next newcomer ends the backlog then.
    complete: OnceLock<Ranks>,
}

impl Backlog {
    pub(super) fn was_needed(&self) -> bool {
        self.complete.get().is_some()
    }

    /// Keeps the first front up to date with a feasible newcomer.
    pub(super) fn offer(&mut self, ranks: &mut Ranks, seat: usize, vector: &[f64], birth: u64) {
        let id = ranks.feasible.insert_founder(vector, birth);
        ranks.seat_feasible(seat, id);
        while let Some(id) = ranks.feasible.take_dominated_founder() {
            self.waiting.push(ranks.seats.get(id));
        }
    }
}

impl Population {
    #[inline]
    pub(super) fn all_ranks(&self) -> &Ranks {
        match &self.backlog {
            None => &self.ranks,
            Some(backlog) => (backlog.complete).get_or_init(|| self.ranks_with(&backlog.waiting)),
        }
    }

    /// Ranks that are right at least as far as `rank`.
    pub(super) fn ranks_up_to(&self, rank: usize) -> &Ranks {
        match rank {
            0 => &self.ranks,
            _ => self.all_ranks(),
        }
    }

    pub(super) fn clear_backlog(&mut self) {
        if let Some(backlog) = self.backlog.take() {
            let Backlog { waiting, complete } = *backlog;
            self.ranks = (complete.into_inner()).unwrap_or_else(|| self.ranks_with(&waiting));
        }
    }

    #[cold]
    fn ranks_with(&self, waiting: &[u32]) -> Ranks {
        let minimized = |seat: u32| {
            let pairs = self.objectives.iter().zip(self.results(seat as usize));
            pairs.map(|(objective, &value)| objective.minimized(value) + 0.0)
        };
        // The first value mostly decides, and saves a cache miss in each comparison.
        let first = |&seat: &u32| (minimized(seat).next().unwrap_or(0.0), seat);
        let mut order: Vec<(f64, u32)> = waiting.iter().map(first).collect();
        order.sort_unstable_by(|&(a_first, a), &(b_first, b)| {
            a_first.total_cmp(&b_first).then_with(|| {
                let mut pairs = minimized(a).zip(minimized(b));
                let by_value = pairs.find_map(|(a, b)| (a != b).then(|| a.total_cmp(&b)));
                by_value.unwrap_or_else(|| self.births[a as usize].cmp(&self.births[b as usize]))
            })
        });
        let (mut ranks, mut vector) = (self.ranks.clone(), Vec::new());
        for (_, seat) in order {
            vector.clear();
            vector.extend(minimized(seat));
            let id = (ranks.feasible).insert_founder(&vector, self.births[seat as usize]);
            ranks.seat_feasible(seat as usize, id);
        }
        ranks
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{Objective, Problem, Variable};
    use crate::random::Random;
    use crate::search::population::tests::RULES;
    use crate::settings::Settings;

    fn view(population: &Population, ranks: usize) -> Vec<(f64, usize, f64)> {
        let seats = population.ranked_seats(ranks).into_iter();
        let view = |(rank, seat)| {
            let crowding = population.crowding(seat, rank);
            (population.point(seat)[0], rank, crowding)
        };
        seats.map(view).collect()
    }

    #[test]
    fn a_backlog_changes_nothing_whenever_it_is_first_needed() {
        for seed in 0..72 {
            let mut random = Random::new(seed as u64);
            let objectives = (0..=seed % 4).map(|j| match j % 2 {
                0 => Objective::maximize(format!("f{j}")),
                _ if j == 3 => Objective::minimize("f3").log_scale(),
                _ => Objective::minimize(format!("f{j}")),
            });
            let problem = Problem::new([Variable::real("x", 0.0, 1e3)], objectives, []).unwrap();
            let settings = Settings::default().population(60).survival(RULES[seed % 3]);
            let mut lazy = Population::new(&problem, &settings);
            let mut plain = lazy.clone();
            plain.clear_backlog();

            let (first_need, values) = (1 + random.below(100), [3, 7, 1000][random.below(3)]);
            for step in 0..200 {
                let results = (0..=seed % 4).map(|_| random.below(values) as f64 - 1.0);
                let results: Vec<f64> = results.collect();
                let violation = random.below(8).saturating_sub(5) as f64;
                let seats = [&mut lazy, &mut plain]
                    .map(|it| it.admit(&[step as f64], &results, violation, None).unwrap());
                assert_eq!(seats[0], seats[1], "{seed}, {step}");
                assert_eq!(view(&lazy, 1), view(&plain, 1), "{seed}, {step}");
                assert_eq!(lazy.backlog.is_some(), step <= first_need.min(58));
                if step >= first_need {
                    let winners = [&lazy, &plain].map(|it| it.tournament(&mut random.clone()));
                    assert_eq!(winners[0], winners[1], "{seed}, {step}");
                    assert_eq!(view(&lazy, usize::MAX), view(&plain, usize::MAX));
                }
            }
        }
    }
}
