//! Finds the objectives in which a front spans decades, and measures those by ratios.
//!
//! Along `life = 1 / size`, nearly all of the front lies in one corner of its ranges, and a rule that
//! spreads points over those ranges loses it. The sign of such a front is a *pole*: an objective that
//! keeps clear of 0, and that the front takes step by step to a hundred times its typical size. A
//! penalty skips the steps, and a front that merely touches 0 has its decades on the other side.
//!
//! The objectives that level off as the pole rises are its *partners*, and span decades too.

use serde::{Deserialize, Serialize};

/// A front with a pole has had a member from each of these multiples of the typical size to the next.
const STEPS: [f64; 4] = [4.0, 20.0, 100.0, f64::INFINITY];
/// No value of an objective with a pole is smaller than its typical one by more than this factor.
const DEEPEST: f64 = 100.0;
/// By this many points, a search has come near 0 in an objective that does not keep clear of it.
const ENOUGH_SEEN: usize = 400;
/// Fewer values than this do not show where an objective starts.
const FEWEST_FOR_ORIGIN: usize = 30;
/// Near the pole, a partner is smaller, or changes less, than elsewhere by this factor.
const PARTNER_BELOW: f64 = 5.0;
/// Fewer members than this may agree in an objective by chance.
const FEWEST_FLAT: usize = 4;
/// Far rows of a front are stragglers, and no pole, if they are at most one in this many.
const STRAGGLERS_IN: usize = 40;

/// The default finds nothing, and leaves every objective linear.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Decades {
    scales: Vec<Scale>,
    has_pole: bool,
    /// How many more rows have to be seen before a pole is believed.
    doubt: usize,
}

/// What is known of one objective.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Scale {
    /// A value that it has away from any pole.
    typical: f64,
    /// Where sizes count from: 0, unless a constant hides the ratios, as in `100 + 1 / size`.
    origin: f64,
    /// Which of the [`STEPS`] the front has taken.
    steps: [bool; 3],
    /// Once it is measured by ratios, the size below which it still counts as linear.
    unit: Option<f64>,
}

impl Scale {
    /// `typical` chooses among the values, which it gets in order of their size.
    fn new(mut values: Vec<f64>, typical: fn(&[f64]) -> f64) -> Self {
        values.sort_unstable_by(f64::total_cmp);
        let [least, low, median, high] =
            [0, 1, 5, 9].map(|tenths| values[values.len() * tenths / 10]);
        let leans_upwards = high - median > 2.0 * (median - low);
        let starts_near_zero = (-median / DEEPEST..median / 2.0).contains(&least);
        let origin = match values.len() >= FEWEST_FOR_ORIGIN && leans_upwards && !starts_near_zero {
            true => (least - (median - least) / 2.0).max(f64::MIN),
            false => 0.0,
        };
        values.iter_mut().for_each(|value| *value -= origin);
        values.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        Self {
            typical: typical(&values) + origin,
            origin,
            steps: [false; 3],
            unit: None,
        }
    }

    /// The size of `value`, in typical sizes. It is negative beyond the origin.
    fn height(&self, value: f64) -> f64 {
        (value - self.origin) / (self.typical - self.origin)
    }

    /// Makes it the partner of a pole of this `height`, at which it nears `end`. It gets as many
    /// decades as the pole has, and no more, since it may reach its end.
    fn fall_towards(&mut self, end: f64, height: f64) {
        let unit = (self.typical - end).abs() / height;
        if unit.is_normal() && self.unit.is_none_or(|earlier| unit < earlier) {
            (self.origin, self.unit) = (end, Some(unit));
        }
    }
}

impl Decades {
    /// For the fronts of a search whose first, random population is `points`. There is a row.
    pub(crate) fn after_sample(points: &[f64], objectives: usize) -> Self {
        Self {
            doubt: ENOUGH_SEEN,
            ..Self::new(points, objectives, |by_size| by_size[by_size.len() / 2])
        }
    }

    /// For a front of which nothing else is known. There is a row.
    pub(crate) fn of_front(points: &[f64], objectives: usize) -> Self {
        let mut decades = Self::new(points, objectives, |by_size| {
            let [least, low, high] =
                [0, 1, 3].map(|quarters| by_size[by_size.len() * quarters / 4]);
            // Rows that are spread evenly over many decades have even their lower quartile far up.
            match low / least > DEEPEST && low / least <= high / low {
                true => least * DEEPEST / 2.0,
                false => low,
            }
        });
        let rows = Vec::from_iter(points.chunks_exact(objectives));
        let is_near_often = |(objective, scale): (usize, &Scale)| {
            let near = rows
                .iter()
                .filter(|it| scale.height(it[objective]) >= STEPS[1]);
            near.count() * STRAGGLERS_IN > rows.len()
        };
        if decades.scales.iter().enumerate().any(is_near_often) {
            decades.follow(&rows, &rows);
        }
        decades
    }

    fn new(points: &[f64], objectives: usize, typical: fn(&[f64]) -> f64) -> Self {
        let column = |objective: usize| points[objective..].iter().step_by(objectives).copied();
        Self {
            scales: Vec::from_iter(
                (0..objectives).map(|it| Scale::new(column(it).collect(), typical)),
            ),
            has_pole: false,
            doubt: 0,
        }
    }

    /// Looks for poles on `front`, which is a part of `all`. Says whether an objective has just
    /// stopped being linear. None becomes linear again.
    pub(crate) fn follow(&mut self, front: &[&[f64]], all: &[&[f64]]) -> bool {
        let count = |scales: &[Scale]| scales.iter().filter(|it| it.unit.is_some()).count();
        let before = count(&self.scales);
        self.doubt = self.doubt.saturating_sub(all.len());
        for pole in 0..self.scales.len() {
            let scale = &mut self.scales[pole];
            for vector in front {
                let height = scale.height(vector[pole]);
                if let Some(step) = STEPS
                    .windows(2)
                    .position(|it| (it[0]..it[1]).contains(&height))
                {
                    scale.steps[step] = true;
                }
            }
            let height = |vector: &&[f64]| scale.height(vector[pole]);
            let is_clear = || all.iter().all(|it| height(it) >= 1.0 / DEEPEST);
            if self.doubt > 0 || scale.steps != [true; 3] || !is_clear() {
                continue;
            }
            let near = Vec::from_iter(front.iter().copied().filter(|it| height(it) >= STEPS[1]));
            let farthest = near.iter().max_by(|a, b| height(a).total_cmp(&height(b)));
            // A first population that lay close together also gives an origin, but has no such wall.
            let is_wall = || (0..front[0].len()).any(|it| is_flat(it, &near, front));
            let Some(&farthest) = farthest.filter(|_| scale.origin == 0.0 || is_wall()) else {
                continue;
            };
            let greatest = height(&farthest);
            let sizes = all.iter().map(|it| (it[pole] - scale.origin).abs());
            let least = sizes.fold(f64::MAX, f64::min);
            scale.unit.get_or_insert(least);
            self.has_pole = true;
            for (objective, scale) in self.scales.iter_mut().enumerate() {
                let limit = scale.typical.abs() / PARTNER_BELOW;
                let small = near.iter().filter(|it| it[objective].abs() < limit);
                if objective != pole && 2 * small.count() > near.len() {
                    scale.fall_towards(0.0, greatest);
                } else if objective != pole && is_flat(objective, &near, front) {
                    scale.fall_towards(farthest[objective], greatest);
                }
            }
        }
        count(&self.scales) > before
    }

    /// Whether any objective is measured by ratios.
    #[inline]
    pub(crate) fn has_pole(&self) -> bool {
        self.has_pole
    }

    /// The logarithm of `value`, if its objective is measured by ratios. It is really the inverse
    /// hyperbolic sine, which has no gap at the origin.
    pub(crate) fn by_ratios(&self, objective: usize, value: f64) -> Option<f64> {
        let scale = self.scales.get(objective)?;
        let size = (value - scale.origin) / scale.unit?;
        Some(libm::asinh(size.clamp(f64::MIN, f64::MAX)))
    }

    /// Whole rows, with each value on its objective's scale.
    pub(crate) fn measured(&self, mut points: Vec<f64>) -> Vec<f64> {
        for (objective, value) in (0..self.scales.len()).cycle().zip(&mut points) {
            *value = self.by_ratios(objective, *value).unwrap_or(*value);
        }
        points
    }

    pub(crate) fn fits(&self, objectives: usize) -> bool {
        let is_usable = |it: &Scale| {
            it.origin.is_finite() && it.unit.is_none_or(|unit| unit > 0.0 && unit.is_finite())
        };
        [0, objectives].contains(&self.scales.len()) && self.scales.iter().all(is_usable)
    }
}

/// Whether `objective` hardly changes among `near`, compared with its range on `front`.
fn is_flat(objective: usize, near: &[&[f64]], front: &[&[f64]]) -> bool {
    let range = |rows: &[&[f64]]| {
        let values = rows.iter().map(|it| it[objective]);
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    near.len() >= FEWEST_FLAT && range(near) < range(front) / PARTNER_BELOW
}
