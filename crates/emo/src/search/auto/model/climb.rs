//! Breeds many children, round after round from the best so far, and lets the model judge them.

use crate::random::Random;
use crate::search::auto::space::Space;
use crate::surrogate::WIDTH;

/// The share of the rounds that breed from known points, before the best children take over.
const OPENING: f64 = 0.3;
/// How many children are kept at first, beyond the two that are kept at the end.
const KEPT: f64 = 10.0;
/// The shares of the children in which one number jumps, and which move along a line between parents.
/// The others, and half of the latter, take a normal step.
const JUMPS: f64 = 0.15;
const LINES: f64 = 0.4;

struct Child {
    point: Vec<f64>,
    /// The size of the random step that made it, as a share of each number's range.
    step: f64,
    merit: f64,
}

/// Where and for how long to look.
pub(super) struct Ground<'a> {
    pub(super) space: &'a Space,
    pub(super) parents: Vec<&'a [f64]>,
    /// A typical distance between known points, along one number.
    pub(super) spread: f64,
    pub(super) rounds: usize,
}

/// Gives the child with the highest merit. `judge` may adjust up to 32 points, and gives their merits.
pub(super) fn best_child(
    ground: &Ground<'_>,
    mut judge: impl FnMut(&mut [Vec<f64>], &mut Random) -> [f64; WIDTH],
    random: &mut Random,
) -> Vec<f64> {
    let mut best: Vec<Child> = Vec::new();
    let mut brood = vec![Vec::new(); WIDTH];
    let mut steps = [0.0; WIDTH];
    let opening = ((ground.rounds as f64 * OPENING) as usize).max(1);
    for round in 0..ground.rounds {
        // Fewer and fewer are kept, so that the last rounds polish one child.
        let left = (ground.rounds - round) as f64 / ground.rounds as f64;
        let kept = 2 + (KEPT * left) as usize;
        for (point, step) in brood.iter_mut().zip(&mut steps) {
            let [parent, mate, other]: [&[f64]; 3];
            if round < opening {
                [parent, mate, other] =
                    [(); 3].map(|()| ground.parents[random.below(ground.parents.len())]);
                *step = ground.spread * random.log_uniform(0.01, 1.5);
            } else {
                let drawn = [(); 3].map(|()| &best[random.below(best.len())]);
                [parent, mate, other] = drawn.map(|it| &it.point[..]);
                *step = drawn[0].step * random.log_uniform(0.3, 2.5);
            }
            point.clear();
            point.extend_from_slice(parent);
            vary(ground.space, [parent, mate, other], *step, point, random);
        }
        let merits = judge(&mut brood, random);
        for ((point, &step), &merit) in brood.iter().zip(&steps).zip(&merits) {
            let merit = if merit.is_nan() { f64::MIN } else { merit };
            let place = best.partition_point(|it| it.merit >= merit);
            if place < kept && (place == 0 || best[place - 1].point != *point) {
                let point = point.clone();
                best.insert(place, Child { point, step, merit });
            }
        }
        best.truncate(kept);
    }
    best.swap_remove(0).point
}

fn vary(
    space: &Space,
    [parent, mate, other]: [&[f64]; 3],
    step: f64,
    child: &mut [f64],
    random: &mut Random,
) {
    if space.draws_a_label(random) {
        space.change_labels(child, random);
        if space.numbers.is_empty() || random.coin() {
            return;
        }
    }
    let kind = random.uniform();
    if kind < JUMPS {
        let number = &space.numbers[random.below(space.numbers.len())];
        // Well past the range, since the best value is so often a bound.
        return number.set_share(child, 1.6 * random.uniform() - 0.3, random);
    }
    if kind < JUMPS + LINES {
        let from = if random.coin() { parent } else { other };
        space.add_offset(child, 0.3 + 0.5 * random.normal(), [from, mate], random);
        if from != mate && random.coin() {
            return;
        }
    }
    let (share, holds_bounds) = (0.15 + 1.1 * random.uniform(), random.coin());
    for number in &space.numbers {
        if random.uniform() < share && !(holds_bounds && number.is_on_a_bound(parent)) {
            number.shift(child, step * random.normal(), random);
        }
    }
}
