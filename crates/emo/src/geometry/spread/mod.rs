//! Choosing a well-spread few of many non-dominated vectors.

mod even;
mod greedy;
mod stragglers;
#[cfg(test)]
mod tests;

pub(crate) use even::surplus;
use even::thin_evenly;

use crate::geometry::scaling::{Decades, Ranges, share};
use crate::geometry::survival::{ById, Feasible};
use crate::settings::{Settings, Survival};

/// An objective's best row is kept if it beats the chosen rows by this share of the range.
const NOTABLE_GAIN: f64 = 1e-3;
/// Even thinning does as well as a survival rule for more rows than this, and is far cheaper.
const MOST_BY_SURVIVAL: usize = 2000;
/// The most candidates times rows wanted, which the time of a greedy choice follows.
const GREEDY_EFFORT: usize = 2_000_000;
/// A greedy choice of fewer rows than this may not reach the ends of the front.
const ENOUGH_TO_SPAN: usize = 100;
/// How often each row of a greedy choice may be exchanged, and all of them together. The more rows
/// there are, the less it matters where each lies.
const MOST_PASSES: usize = 4;
const MOST_EXCHANGES: usize = 400;
/// How many rows are tried in a chosen one's place.
const NEAREST_TRIED: usize = 128;

/// The best-spread `count` rows of `points`, in rising order; all of them if there are no more.
///
/// `points` are whole rows of finite, minimized values, none of which dominates another. They are
/// chosen by hypervolume up to five objectives, and by directions beyond. A front that spans
/// decades is spread by ratios. Outliers and stragglers only fill places that would stay
/// empty. It costs tens of milliseconds, but about a second with five objectives.
/// The result is a function of the rows and their order.
pub fn best_spread(points: &[f64], objectives: usize, count: usize) -> Vec<usize> {
    let len = points.len() / objectives;
    if len <= count {
        return (0..len).collect();
    }
    let points = &Decades::of_front(points, objectives).measured(points.to_vec());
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
        let (ranked, extremes) = (ranked(set, &sound, count), set.best_rows(&inside));
        let chosen = with_extremes(set, ranked, &extremes, &set.ends(&sound));
        fill_up(set, &[&chosen, &sound], count)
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

    /// As [`gathered`](Self::gathered), with each objective's `ends` at 0 and 1.
    fn scaled(self, rows: &[usize], ends: &[(f64, f64)]) -> Vec<f64> {
        let mut points = self.gathered(rows);
        for (value, &ends) in points.iter_mut().zip(ends.iter().cycle()) {
            *value = share(*value, ends);
        }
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

/// The best `count` of `rows`, by the rule that suits the objectives. The least useful come last.
fn ranked(set: Rows<'_>, rows: &[usize], count: usize) -> Vec<usize> {
    let candidates = |most: usize| set.thinned(rows, most.max(2 * count));
    let (survival, most_candidates, most_offers) = match set.objectives {
        2 => (Survival::Hypervolume, 20_000, 60_000),
        3 => (Survival::Hypervolume, 15_000, 45_000),
        // Here a step of the survival rule is too dear to offer it every row.
        4 | 5 => {
            let most = GREEDY_EFFORT / count.max(ENOUGH_TO_SPAN);
            return by_gain(set, &candidates(most), count);
        }
        _ => (Survival::Directions, 10_000, 10_000),
    };
    let candidates = candidates(most_candidates);
    survivors(set, &candidates, survival, most_offers, count)
}

/// A greedy choice among `candidates`, improved by exchanges.
fn by_gain(set: Rows<'_>, candidates: &[usize], count: usize) -> Vec<usize> {
    let rows_at = |places: &[usize]| Vec::from_iter(places.iter().map(|&it| candidates[it]));
    let mut ends = set.ends(candidates);
    let points = set.scaled(candidates, &ends);
    let mut places = greedy::by_gain(&points, set.objectives, count.max(ENOUGH_TO_SPAN));

    // Rows that lag behind the front stretch its ranges. The chosen rows tell where it really ends.
    for (ends, (_, high)) in ends.iter_mut().zip(set.ends(&rows_at(&places))) {
        if high > ends.0 {
            ends.1 = high;
        }
    }
    places.truncate(count);
    let points = set.scaled(candidates, &ends);
    for _ in 0..MOST_PASSES.min(MOST_EXCHANGES / count) {
        greedy::exchange(&points, set.objectives, NEAREST_TRIED, &mut places);
    }
    rows_at(&places)
}

/// The population that is left after `candidates` have been offered to it, again and again.
fn survivors(
    set: Rows<'_>,
    candidates: &[usize],
    survival: Survival,
    most_offers: usize,
    count: usize,
) -> Vec<usize> {
    let settings = Settings::default().population(count).survival(survival);
    let mut population = Feasible::new(set.objectives, &settings);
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

    // As many as may have to make way for the extremes.
    let worst = (0..set.objectives.min(count - 1)).map(|_| places.get(population.delete_worst()));
    let worst: Vec<usize> = worst.collect();
    let best = (0..candidates.len()).filter(|place| is_member[*place] && !worst.contains(place));
    let in_order = best.chain(worst.iter().rev().copied());
    in_order.map(|place| candidates[place]).collect()
}

/// `ranked`, whose last rows make way for those `extremes` that are notably better than any other.
fn with_extremes(
    set: Rows<'_>,
    mut ranked: Vec<usize>,
    extremes: &[usize],
    ends: &[(f64, f64)],
) -> Vec<usize> {
    let count = ranked.len();
    loop {
        let mut chosen = ranked.clone();
        for (objective, (&extreme, (low, high))) in extremes.iter().zip(ends).enumerate() {
            let enough =
                set.vector(extreme)[objective] + (NOTABLE_GAIN * high - NOTABLE_GAIN * low);
            if (chosen.iter()).all(|&row| set.vector(row)[objective] > enough) {
                chosen.push(extreme);
            }
        }
        if chosen.len() <= count {
            return chosen;
        }
        ranked.pop();
    }
}
