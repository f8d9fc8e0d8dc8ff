//! The plain ways to make a child. Each changes `child`, which starts as a copy of the parent.

use super::cma::Cma;
use super::constants::*;
use super::elite::Elite;
use super::pool::Pool;
use super::solution::Solution;
use super::space::Space;
use crate::random::Random;
use crate::search::population::Population;

/// A normal step of the parent's own `size`. Half of them have the shape that CMA-ES has learned.
pub(super) fn step(
    space: &Space,
    size: f64,
    shape: Option<&Cma>,
    child: &mut [f64],
    random: &mut Random,
) {
    let holds_bounds = random.uniform() < HOLDS_BOUNDS;
    let shaped = shape
        .filter(|_| random.coin())
        .map(|it| it.direction(random));
    for (at, number) in space.numbers.iter().enumerate() {
        if !(holds_bounds && number.is_on_a_bound(child)) {
            let offset = shaped.as_ref().map_or_else(|| random.normal(), |it| it[at]);
            number.shift(child, size * offset, random);
        }
    }
}

/// The mean of some members around the parent. Each lies a little off the true front in a direction of
/// its own, so their mean lies nearer to it.
pub(super) fn average(
    space: &Space,
    elite: &Elite,
    parent: &Solution,
    child: &mut [f64],
    random: &mut Random,
) {
    let tries = random.log_uniform(AVERAGE_TRIES) as usize;
    let mut offsets = vec![0.0; space.numbers.len()];
    for _ in 0..AVERAGED {
        let other = &elite.near(parent, tries, random).point;
        for (sum, number) in offsets.iter_mut().zip(&space.numbers) {
            *sum += number.offset(&parent.point, other);
        }
    }
    for (sum, number) in offsets.iter().zip(&space.numbers) {
        number.shift(child, sum / (AVERAGED + 1) as f64, random);
    }
}

/// Differential evolution among near members of the front, whose differences have the size and the
/// shape of the steps that still succeed there.
pub(super) fn difference(
    space: &Space,
    elite: &Elite,
    parent: &Solution,
    child: &mut [f64],
    random: &mut Random,
) {
    let tries = random.log_uniform(DIFFERENCE_TRIES) as usize;
    let [from, to] = [(); 2].map(|()| &elite.near(parent, tries, random).point);
    let from = if from == to { &parent.point } else { from };
    space.add_offset(
        child,
        random.log_uniform(DIFFERENCE_WEIGHT),
        [from, to],
        random,
    );
}

/// Crossover alone, which carries what one part of the front has learned to another.
pub(super) fn mate(
    space: &mut Space,
    (elite, pool): (&Elite, &Pool),
    parent: &Solution,
    child: &mut [f64],
    random: &mut Random,
) {
    let mate = match random.uniform() < MATES_FROM_POOL {
        true => pool.tournament(random),
        false => elite.near(parent, random.log_uniform(MATE_TRIES) as usize, random),
    };
    space.cross([&parent.point, &mate.point], child, random);
}

/// Crossover alone, of any two members of the population.
pub(super) fn mate_members(
    space: &mut Space,
    population: &Population,
    child: &mut [f64],
    random: &mut Random,
) {
    let seats = population.random_pair(random);
    let [one, other] = seats.map(|seat| space.encoded(population.point(seat)));
    child.copy_from_slice(&one);
    space.cross([&one, &other], child, random);
}

/// One number takes the value that `donor` has, or any value, or moves by a step of any size. That
/// escapes a local optimum of a variable whose effect does not depend on the others.
pub(super) fn jump(space: &Space, donor: &[f64], child: &mut [f64], random: &mut Random) {
    let number = &space.numbers[random.below(space.numbers.len())];
    let before = child[number.place];
    let kind = random.uniform();
    if kind < COPIED_JUMPS {
        child[number.place] = donor[number.place];
    } else if kind < COPIED_JUMPS + FREE_JUMPS {
        number.set_share(child, random.between(JUMP_TARGET), random);
    }
    if child[number.place] == before {
        let shortest = if number.is_whole {
            1.0 / number.span
        } else {
            0.0
        };
        let length = random.log_uniform(JUMP_LENGTH).max(shortest);
        let is_up = before == number.min || (before < number.max && random.coin());
        number.shift(child, if is_up { length } else { -length }, random);
    }
}

/// NSGA-II's child: crossover of two members of a pool, and then mutation.
pub(super) fn cross(
    space: &mut Space,
    pool: &Pool,
    parent: &Solution,
    child: &mut [f64],
    random: &mut Random,
) {
    let mate = &pool.tournament(random).point;
    space.cross([&parent.point, mate], child, random);
    if !space.numbers.is_empty() && random.uniform() < CROSS_JUMPS {
        jump(space, mate, child, random);
    } else {
        space.mutate(child, random);
    }
}

/// Differential evolution in a pool, with the difference of two random or two near members.
pub(super) fn evolve(
    space: &mut Space,
    pool: &Pool,
    parent: &Solution,
    child: &mut [f64],
    random: &mut Random,
) {
    let tries = if random.coin() { EVOLVE_TRIES } else { 1 };
    let [from, to] = [(); 2].map(|()| &pool.near(parent, tries, random).point);
    space.add_offset(child, random.between(EVOLVE_WEIGHT), [from, to], random);
    space
        .genome
        .cross_discrete([&parent.point, to], child, random);
    if random.coin() {
        space.mutate(child, random);
    }
}
