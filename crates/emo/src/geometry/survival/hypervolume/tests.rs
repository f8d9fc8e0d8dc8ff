use ndlu_core::{Id, Ranking};

use super::boxes::Boxes;
use super::units::{Units, margin};
use super::{Desks, LeastContribution};
use crate::geometry::survival::Fence;
use crate::geometry::survival::ranked::Ranked;
use crate::geometry::survival::samples::{RANKINGS, Stream};
use crate::indicators::{ExactVolume, hypervolume};
use crate::lanes::levels;
use crate::random::Random;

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
fn the_member_deleted_has_the_least_contribution() {
    for (objectives, seed) in (2..=5).flat_map(|it| (0..12).map(move |seed| (it, seed))) {
        let mut random = Random::new(seed);
        let mut ranked = Ranked::new(objectives, Ranking::Indexed, true);
        let mut rule = LeastContribution::new(objectives, POPULATION);
        let fence = Fence::open(objectives);
        for birth in 0..200 {
            ranked.insert(&random_vector(objectives, seed, &mut random), birth);
            rule.inserted(&ranked);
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

            rule.removed(worst);
            ranked.fronts.remove(worst).unwrap();
        }
    }
}

/// The volume of member `own`, with the rule's arithmetic but nothing kept and no index.
fn plain_volume<const M: usize>(vectors: &[[f64; M]], own: usize, units: &Units<M>) -> f64 {
    let point = vectors[own];
    let others = || {
        (0..vectors.len())
            .filter(|&it| it != own)
            .map(|it| vectors[it])
    };
    let ceiling: [f64; M] = std::array::from_fn(|j| {
        let covering = others().filter(|it| (0..M).all(|k| k == j || it[k] <= point[k]));
        covering.fold(f64::INFINITY, |least, it| least.min(it[j]))
    });
    let corners = others().map(|it| std::array::from_fn(|j| it[j].max(point[j])));
    let mut corners: Vec<[f64; M]> =
        (corners.filter(|it: &[f64; M]| (0..M).all(|j| it[j] < ceiling[j]))).collect();
    corners.sort_by(|a, b| a.partial_cmp(b).unwrap());
    let offsets = |to: [f64; M]| std::array::from_fn(|j| units.axes[j].length(point[j], to[j]));
    let is_covered = |place: usize| {
        (corners[..place].iter()).any(|it| (0..M).all(|j| it[j] <= corners[place][j]))
    };
    let uncovered = (0..corners.len()).filter(|&place| !is_covered(place));
    let cuts: Vec<f64> = uncovered.flat_map(|it| offsets(corners[it])).collect();
    let sides: [f64; M] = offsets(ceiling);
    (sides.iter().product::<f64>() - ExactVolume::default().of(&cuts, &sides)).max(0.0)
}

/// Measures every member of the last front, and holds the kept volumes and bounds against that.
fn plain_volumes<const M: usize>(
    boxes: &Boxes<M>,
    ranked: &Ranked,
    fence: &Fence,
) -> Vec<(Id, f64)> {
    let vector = |id| ranked.vector(id).try_into().unwrap();
    let vectors: Vec<[f64; M]> = ranked.last_front().map(vector).collect();
    let mut units = Units::new(ranked.fronts.len() - 1);
    units.follow(ranked, &vectors, fence);
    let measure = |(own, id)| {
        let plain = plain_volume(&vectors, own, &units);
        match boxes.volume(id) {
            (volume, true) => assert_eq!(volume, plain),
            (bound, false) => assert!(bound <= plain + units.rounding / 1e4, "{bound} > {plain}"),
        }
        (id, plain)
    };
    ranked.last_front().enumerate().map(measure).collect()
}

fn plain_areas(ranked: &Ranked) -> Vec<(Id, f64)> {
    let ids: Vec<Id> = ranked.last_front().collect();
    let at = |place: usize| ids.get(place).map(|&id| ranked.vector(id));
    let area = |place: usize, own: &[f64]| match (at(place.wrapping_sub(1)), at(place + 1)) {
        (Some(left), _) if left == own => 0.0,
        (Some(left), Some(right)) if right != own => (right[0] - own[0]) * (left[1] - own[1]),
        _ => f64::INFINITY,
    };
    let areas = ids.iter().enumerate();
    (areas.map(|(place, &id)| (id, area(place, ranked.vector(id))))).collect()
}

/// Compares the choice with the plain one at every `stride`th step.
fn run(stream: Stream, (objectives, population, stride): (usize, usize, usize), seed: u64) {
    let mut random = Random::new(seed);
    let mut ranked = Ranked::new(objectives, RANKINGS[seed as usize % 3], true);
    let mut rule = LeastContribution::new(objectives, population);
    let level = levels()[seed as usize % levels().len()];
    match &mut rule.desks {
        Desks::Three(desks) => desks
            .iter_mut()
            .for_each(|it| it.neighbourhood.level = level),
        Desks::Five(desks) => desks
            .iter_mut()
            .for_each(|it| it.neighbourhood.level = level),
        _ => {}
    }
    let (mut fence, steps) = (None, 400 + 5 * population);
    for birth in 0..steps {
        let vector = stream.vector(objectives, birth as f64 / steps as f64, &mut random);
        ranked.insert(&vector, birth as u64);
        rule.inserted(&ranked);
        if ranked.fronts.len() <= population {
            continue;
        }
        let fence = fence.get_or_insert_with(|| Fence::new(&ranked.vectors(), objectives));
        let worst = rule.worst(&ranked, fence);
        if birth % stride == 0 && ranked.last_front().count() > 1 {
            let (desk, _) = rule.followed.last(&ranked);
            let plain = match &rule.desks {
                Desks::Two(_) => plain_areas(&ranked),
                Desks::Three(desks) => plain_volumes(&desks[desk], &ranked, fence),
                Desks::Four(desks) => plain_volumes(&desks[desk], &ranked, fence),
                Desks::Five(desks) => plain_volumes(&desks[desk], &ranked, fence),
            };
            let order = |&(id, volume): &(Id, f64)| (volume, !ranked.birth(id));
            let least = (plain.iter()).min_by(|a, b| order(a).partial_cmp(&order(b)).unwrap());
            assert_eq!(worst, least.unwrap().0, "{stream:?}, {objectives}, {birth}");
        }
        rule.removed(worst);
        ranked.fronts.remove(worst).unwrap();
    }
}

#[test]
fn the_member_deleted_is_the_one_that_measuring_them_all_afresh_chooses() {
    let small = [(2, 60, 1), (3, 4, 1), (3, 40, 1), (4, 30, 1), (5, 20, 1)];
    let sizes = [&small[..], &[(3, 700, 397), (5, 120, 97)]].concat();
    for (seed, stream) in (0..).zip(Stream::ALL) {
        for (offset, &size) in (0..).zip(&sizes) {
            run(stream, size, seed + offset);
        }
    }
}
