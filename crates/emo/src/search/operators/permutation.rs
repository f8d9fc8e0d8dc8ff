//! Operators that turn permutations into permutations.

use std::ops::RangeInclusive;

use crate::random::Random;

pub(super) fn shuffle(items: &mut [f64], random: &mut Random) {
    for index in 0..items.len() {
        items[index] = index as f64;
        items.swap(index, random.below(index + 1));
    }
}

/// Order crossover: a stretch of the first parent stays in place, and the other items follow it,
/// wrapping around, in the order in which the second parent has them from there.
pub(super) fn cross(
    [first, second]: [&[f64]; 2],
    child: &mut [f64],
    kept: &mut Vec<bool>,
    random: &mut Random,
) {
    let length = child.len();
    let stretch = stretch(length, random);
    let after = stretch.end() + 1;
    kept.clear();
    kept.resize(length, false);
    for index in stretch {
        child[index] = first[index];
        kept[first[index] as usize] = true;
    }
    let others = (second[after..].iter().chain(&second[..after])).filter(|&&it| !kept[it as usize]);
    for (index, &item) in (after..length).chain(0..).zip(others) {
        child[index] = item;
    }
}

/// Reverses a stretch, which suits tours, or moves one item, which suits schedules.
pub(super) fn mutate(items: &mut [f64], random: &mut Random) {
    let stretch = stretch(items.len(), random);
    match random.below(4) {
        0 => items[stretch].rotate_left(1),
        1 => items[stretch].rotate_right(1),
        _ => items[stretch].reverse(),
    }
}

/// Two or more neighbouring places, where there are two.
fn stretch(length: usize, random: &mut Random) -> RangeInclusive<usize> {
    let one = random.below(length);
    let other = random.other_than(one, length);
    one.min(other)..=one.max(other)
}
