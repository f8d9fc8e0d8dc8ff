use super::*;
use crate::geometry::survival::samples::{RANKINGS, Stream};
use crate::random::Random;

/// A member's direction and cost, by trying every direction.
fn plain_placement(vector: &[f64], normalization: &Normalization, units: &[f64]) -> (usize, f64) {
    let mut normalized = vec![0.0; vector.len()];
    normalization.apply(vector, &mut normalized);
    let mut best = (0, f64::MIN, &units[..0]);
    for (niche, unit) in units.chunks(vector.len()).enumerate() {
        let along = (unit.iter().zip(&normalized)).fold(0.0, |sum, (a, b)| sum + a * b);
        if along > best.1 {
            best = (niche, along, unit);
        }
    }
    let (niche, along, unit) = best;
    let offsets = (normalized.iter().zip(unit)).map(|(it, unit)| it - along * unit);
    let off = offsets.map(|it| it * it).sum::<f64>().sqrt();
    (niche, along + OFF_PENALTY * off)
}

fn run(stream: Stream, objectives: usize, population: usize, seed: u64) {
    let mut random = Random::new(seed);
    let mut ranked = Ranked::new(objectives, RANKINGS[seed as usize % 3], true);
    let mut rule = Niches::new(objectives, population);
    let units = spread::units(objectives, population);
    let (mut fence, mut plain) = (None, ById::default());
    let steps = 400 + 4 * population;
    for birth in 0..steps {
        let vector = stream.vector(objectives, birth as f64 / steps as f64, &mut random);
        let newcomer = ranked.insert(&vector, birth as u64);
        rule.inserted(&ranked, newcomer);
        if ranked.fronts.len() <= population {
            continue;
        }
        let fence = fence.get_or_insert_with(|| Fence::new(&ranked.vectors(), objectives));
        let worst = rule.worst(&ranked, fence);

        let normalization = rule.normalization().unwrap();
        let mut sizes = vec![0; population];
        for id in ranked.members() {
            if id == newcomer || normalization.age == 0 {
                let placement = plain_placement(ranked.vector(id), normalization, &units);
                plain.set(id, placement);
            }
            sizes[plain.get(id).0] += 1;
        }
        let badness = |&id: &Id| (sizes[plain.get(id).0], plain.get(id).1, ranked.birth(id));
        let members = ranked.last_front();
        let expected = members.max_by(|a, b| badness(a).partial_cmp(&badness(b)).unwrap());
        assert_eq!(Some(worst), expected, "{stream:?}, {objectives}, {birth}");

        rule.removed(worst);
        ranked.fronts.remove(worst).unwrap();
    }
}

#[test]
fn the_member_deleted_is_the_one_that_plain_scans_choose() {
    let sizes = [(2, 30), (3, 5), (3, 300), (5, 70), (7, 84)];
    for (seed, stream) in (0..).zip(Stream::ALL) {
        for (offset, (objectives, population)) in (0..).zip(sizes) {
            run(stream, objectives, population, seed + offset);
        }
    }
}
