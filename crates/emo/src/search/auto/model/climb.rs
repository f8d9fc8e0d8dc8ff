//! Breeds many children, round after round from the best so far, and lets the model judge them.

use crate::random::Random;
use crate::search::auto::constants::*;
use crate::search::auto::space::Space;
use crate::surrogate::WIDTH;

struct Child {
    point: Vec<f64>,
    /// The size of the random step that made it, as a share of each number's range.
    step: f64,
    merit: f64,
}

/// Where and for how long to look.
pub(super) struct Climb<'a> {
    pub(super) space: &'a Space,
    pub(super) parents: Vec<&'a [f64]>,
    /// A typical distance between known points, along one number.
    pub(super) spread: f64,
    pub(super) rounds: usize,
}

/// Gives the child with the highest merit. `judge` may adjust up to 32 points, and gives their merits.
pub(super) fn best_child(
    climb: &Climb<'_>,
    mut judge: impl FnMut(&mut [Vec<f64>], &mut Random) -> [f64; WIDTH],
    random: &mut Random,
) -> Vec<f64> {
    let mut best: Vec<Child> = Vec::new();
    let mut brood = vec![Vec::new(); WIDTH];
    let mut steps = [0.0; WIDTH];
    let opening = ((climb.rounds as f64 * OPENING) as usize).max(1);
    for round in 0..climb.rounds {
        // Fewer and fewer are kept, so that the last rounds polish one child.
        let left = (climb.rounds - round) as f64 / climb.rounds as f64;
        let kept = KEPT.0 + (KEPT.1 * left) as usize;
        for (point, step) in brood.iter_mut().zip(&mut steps) {
            let [parent, mate, other]: [&[f64]; 3];
            if round < opening {
                [parent, mate, other] =
                    [(); 3].map(|()| climb.parents[random.below(climb.parents.len())]);
                *step = climb.spread * random.log_uniform(OPENING_STEP);
            } else {
                let drawn = [(); 3].map(|()| &best[random.below(best.len())]);
                [parent, mate, other] = drawn.map(|it| &it.point[..]);
                *step = drawn[0].step * random.log_uniform(STEP_CHANGE);
            }
            point.clear();
            point.extend_from_slice(parent);
            vary(climb.space, [parent, mate, other], *step, point, random);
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
    if kind < CLIMB_JUMPS {
        let number = &space.numbers[random.below(space.numbers.len())];
        return number.set_share(child, random.between(CLIMB_JUMP_TARGET), random);
    }
    if kind < CLIMB_JUMPS + LINES {
        let from = if random.coin() { parent } else { other };
        space.add_offset(
            child,
            ALONG_LINE.0 + ALONG_LINE.1 * random.normal(),
            [from, mate],
            random,
        );
        if from != mate && random.coin() {
            return;
        }
    }
    let (share, holds_bounds) = (random.between(CHANGED_SHARE), random.coin());
    for number in &space.numbers {
        if random.uniform() < share && !(holds_bounds && number.is_on_a_bound(parent)) {
            number.shift(child, step * random.normal(), random);
        }
    }
}
