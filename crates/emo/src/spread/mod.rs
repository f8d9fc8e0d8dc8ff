//! Choosing a well-spread few of many non-dominated vectors.

mod even;
mod stragglers;
#[cfg(test)]
mod tests;

pub(crate) use even::thin_evenly;

use crate::scaling::Ranges;
use crate::survival::{ById, Feasible};
use crate::{Settings, Survival, limits};

/// An objective's best row is kept if it beats the chosen rows by this share of the range.
const NOTABLE_GAIN: f64 = 1e-3;
/// Even thinning does as well as a survival rule for more rows than this, and is far cheaper.
const MOST_BY_SURVIVAL: usize = 2000;

/// The best-spread `count` rows of `points`, in rising order; all of them if there are no more.
///
/// `points` are whole rows of finite, minimized values, none of which dominates another. The rows
/// pass through a population of `count` under the survival rule that suits the objectives:
/// hypervolume up to five, directions beyond. Outliers and stragglers only fill places that would
/// stay empty. It costs tens of milliseconds, but ten times that with four or five objectives. The
/// result is a function of the rows and their order.
pub fn best_spread(points: &[f64], objectives: usize, count: usize) -> Vec<usize> {
    let len = points.len() / objectives;
    if len <= count {
        return (0..len).collect();
    }
    let set = Rows { points, objectives };
    let ranges = Ranges::of(points, objectives);
    let mut inside: Vec<usize> = (0..len).collect();
    inside.retain(|&row| ranges.contains(set.vector(row)));
    let sound = stragglers::without(set, inside.clone());

    let mut chosen = if sound.len() <= count {
        fill_up(set, &[&sound, &inside, &Vec::from_iter(0..len)], count)
    } else if objectives == 1 || !(objectives..=MOST_BY_SURVIVAL).contains(&count) {
        set.thinned(&sound, count)
    } else {
        survivors(set, &sound, &set.best_rows(&inside), count)
    };
    chosen.sort_unstable();
    chosen
}

/// A set of vectors, of which a part is named by a list of rows.
#[derive(Clone, Copy)]
struct Rows<'a> {
    points: &'a [f64],
    objectives: usize,
}

impl<'a> Rows<'a> {
    fn vector(self, row: usize) -> &'a [f64] {
        &self.points[row * self.objectives..][..self.objectives]
    }

    fn gathered(self, rows: &[usize]) -> Vec<f64> {
        let mut points = Vec::with_capacity(rows.len() * self.objectives);
        (rows.iter()).for_each(|&row| points.extend_from_slice(self.vector(row)));
        points
    }

    fn thinned(self, rows: &[usize], count: usize) -> Vec<usize> {
        let places = thin_evenly(&self.gathered(rows), self.objectives, count);
        places.into_iter().map(|place| rows[place]).collect()
    }

    /// For each objective, the first of `rows` that has its least value. None if `rows` is empty.
    fn best_rows(self, rows: &[usize]) -> Vec<usize> {
        let places = even::best_rows(&self.gathered(rows), self.objectives);
        places.into_iter().map(|place| rows[place]).collect()
    }

    /// The least and greatest value of each objective.
    fn ends(self, rows: &[usize]) -> Vec<(f64, f64)> {
        let mut ends = vec![(f64::MAX, f64::MIN); self.objectives];
        for &row in rows {
            for ((low, high), &value) in ends.iter_mut().zip(self.vector(row)) {
                (*low, *high) = (low.min(value), high.max(value));
            }
        }
        ends
    }
}

/// `count` rows, taken from each of the ever larger `tiers` once the one before is used up.
fn fill_up(set: Rows<'_>, tiers: &[&[usize]], count: usize) -> Vec<usize> {
    let mut chosen: Vec<usize> = Vec::new();
    for tier in tiers {
        chosen.sort_unstable();
        let mut rest = tier.to_vec();
        rest.retain(|row| chosen.binary_search(row).is_err());
        chosen.extend(set.thinned(&rest, count - chosen.len()));
    }
    chosen
}

/// How many rows are offered to the population at most, and how many offers are made in all. A step
/// costs several times as much with each objective under hypervolume.
fn effort(objectives: usize) -> (usize, usize) {
    match objectives {
        2 => (20_000, 60_000),
        3 => (15_000, 45_000),
        4 => (2_000, 4_000),
        5 => (1_000, 1_500),
        _ => (10_000, 10_000),
    }
}

/// The population that is left after `rows` have passed through it, with those `extremes` that are
/// notably better than any member.
fn survivors(set: Rows<'_>, rows: &[usize], extremes: &[usize], count: usize) -> Vec<usize> {
    let survival = match set.objectives <= limits::HYPERVOLUME_SURVIVAL_OBJECTIVES {
        true => Survival::Hypervolume,
        false => Survival::Directions,
    };
    let settings = Settings::default().population(count).survival(survival);
    let mut population = Feasible::new(set.objectives, &settings);
    let (most_rows, most_offers) = effort(set.objectives);
    let candidates = set.thinned(rows, most_rows.max(2 * count));

    let mut places = ById::default();
    let mut is_member = vec![false; candidates.len()];
    let mut since_change = 0;
    let turns = (0..candidates.len())
        .cycle()
        .take(most_offers.max(candidates.len()));
    for (turn, place) in turns.enumerate() {
        let (vector, birth) = (set.vector(candidates[place]), turn as u64);
        since_change += 1;
        if turn < count {
            places.set(population.insert(vector, birth), place);
            is_member[place] = true;
        } else if !is_member[place]
            && let Ok(Some((id, deleted))) = population.offer(vector, birth, None)
        {
            is_member[places.get(deleted)] = false;
            is_member[place] = true;
            places.set(id, place);
            since_change = 0;
        } else if since_change > candidates.len() {
            break;
        }
    }

    let ranges = set.ends(rows);
    loop {
        let members = (0..candidates.len()).filter(|&place| is_member[place]);
        let mut chosen: Vec<usize> = members.map(|place| candidates[place]).collect();
        for (objective, &extreme) in extremes.iter().enumerate() {
            let (low, high) = ranges[objective];
            let enough =
                set.vector(extreme)[objective] + (NOTABLE_GAIN * high - NOTABLE_GAIN * low);
            if (chosen.iter()).all(|&row| set.vector(row)[objective] > enough) {
                chosen.push(extreme);
            }
        }
        if chosen.len() <= count {
            return fill_up(set, &[&chosen, &candidates], count);
        }
        is_member[places.get(population.delete_worst())] = false;
    }
}
