use ndlu_core::{Id, Ranking};

use super::frame::margin;
use super::{Contributions, LeastContribution};
use crate::Random;
use crate::indicators::hypervolume;
use crate::lanes::levels;
use crate::survival::Fence;
use crate::survival::ranked::Ranked;

const POPULATION: usize = 14;

/// Each member's contribution by the definition: the front's volume less that without it.
fn plain_contributions(ranked: &Ranked) -> Vec<(Id, f64)> {
    let members: Vec<Id> = ranked.last_front().collect();
    let objectives = ranked.fronts.objectives();
    let past = if objectives == 2 {
        1e3
    } else {
        margin(objectives, POPULATION)
    };
    let scaled = |id: Id| {
        (0..objectives)
            .map(|j| {
                let values = members.iter().map(|&it| ranked.vector(it)[j]);
                let best = values.clone().fold(f64::MAX, f64::min);
                let range = values.fold(f64::MIN, f64::max) - best;
                (ranked.vector(id)[j] - best) / range.max(f64::MIN_POSITIVE)
            })
            .collect::<Vec<_>>()
    };
    let volume_without = |left_out: Option<Id>| {
        let others = members.iter().filter(|&&id| Some(id) != left_out);
        let points: Vec<f64> = others.flat_map(|&id| scaled(id)).collect();
        hypervolume(&points, &vec![1.0 + past; objectives])
            .unwrap()
            .value()
    };
    let whole = volume_without(None);
    members
        .iter()
        .map(|&id| (id, whole - volume_without(Some(id))))
        .collect()
}

/// Near a plane, and on a coarse grid for some seeds, which makes ties and copies.
fn random_vector(objectives: usize, seed: u64, random: &mut Random) -> Vec<f64> {
    let draws: Vec<f64> = (0..objectives).map(|_| random.uniform()).collect();
    let factor = (1.0 + random.uniform() * (seed % 3) as f64) / draws.iter().sum::<f64>();
    let values = draws.iter().map(|draw| 6.0 * draw * factor - 1.0);
    values
        .map(|it| {
            if seed.is_multiple_of(2) {
                it.round()
            } else {
                it
            }
        })
        .collect()
}

#[test]
fn the_member_deleted_has_the_least_contribution_and_a_fresh_rule_agrees_at_every_level() {
    let levels = levels();
    for (objectives, seed) in (2..=5).flat_map(|it| (0..12).map(move |seed| (it, seed))) {
        let mut random = Random::new(seed);
        let mut ranked = Ranked::new(objectives, Ranking::Indexed);
        let mut rule = LeastContribution::new(objectives, POPULATION);
        let fence = Fence::open(objectives);
        for birth in 0..200 {
            let id = ranked.insert(&random_vector(objectives, seed, &mut random), birth);
            rule.inserted(&ranked, id);
            if ranked.fronts.len() <= POPULATION {
                continue;
            }
            let worst = rule.worst(&ranked, &fence);

            let plain = plain_contributions(&ranked);
            let least = plain.iter().map(|it| it.1).fold(f64::MAX, f64::min);
            let chosen = plain.iter().find(|it| it.0 == worst).unwrap().1;
            // With two objectives both ends count as infinite, so of two members either may go.
            let both_ends = objectives == 2 && least > 100.0;
            assert!(
                chosen <= least + 1e-8 || both_ends,
                "{objectives}, {seed}: {chosen} > {least}"
            );

            let mut fresh = LeastContribution::new(objectives, POPULATION);
            for set in [&mut fresh.first, &mut fresh.later] {
                if let Contributions::More(boxes) = set {
                    boxes.level = levels[birth as usize % levels.len()];
                }
            }
            let mut members: Vec<Id> = ranked.members().collect();
            members.sort_by_key(|&id| ranked.birth(id));
            members.iter().for_each(|&id| fresh.inserted(&ranked, id));
            assert_eq!(
                fresh.worst(&ranked, &fence),
                worst,
                "{objectives}, {seed}, {birth}"
            );

            rule.removed(worst);
            ranked.fronts.remove(worst).unwrap();
        }
    }
}
