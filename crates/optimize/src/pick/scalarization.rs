//! Scores a design by its largest weighted shortfall, which is Chebyshev's scalarization.
//! `report/explorer/compromise.js` follows the same rule.

use emo::internal::Ranges;

use super::Designs;

pub(super) struct Scalarization<'a> {
    pub(super) designs: &'a Designs,
    /// The range of each objective, with all of them minimized.
    pub(super) ranges: Ranges,
    pub(super) weights: Vec<f64>,
}

impl Scalarization<'_> {
    pub(super) fn is_weighted(&self) -> bool {
        self.weights.iter().any(|&it| it != 1.0)
    }

    /// For each objective, 0 at the best end of its range and 1 at the worst. A penalty has far more.
    pub(super) fn shortfalls(&self, row: usize) -> impl Iterator<Item = f64> {
        let values = self.designs.vector(row).iter().enumerate();
        values.map(|(objective, &it)| self.ranges.scaled(objective, it).clamp(0.0, f64::MAX))
    }

    /// The row with the least largest weighted shortfall. Ties go to the least sum, with weights
    /// and then without, and then to the first. `rows` must not be empty.
    pub(super) fn best(&self, rows: &[usize]) -> usize {
        least(rows, |row| {
            let pairs = self.shortfalls(row).zip(&self.weights);
            pairs.fold([0.0_f64; 3], |[largest, weighted, plain], (it, weight)| {
                [largest.max(it * weight), weighted + it * weight, plain + it]
            })
        })
    }

    /// The best-spread `count` of `rows`, in the order of their objectives. `favourite` takes the
    /// place of the one that is nearest to it.
    pub(super) fn spread(
        &self,
        rows: &[usize],
        count: usize,
        favourite: Option<usize>,
    ) -> Vec<usize> {
        let places =
            emo::internal::best_spread(&self.designs.vectors(rows), self.weights.len(), count);
        let mut chosen: Vec<usize> = places.into_iter().map(|place| rows[place]).collect();
        if let Some(favourite) = favourite.filter(|it| !chosen.contains(it)) {
            let nearest = least(&chosen, |row| {
                let pairs = self.shortfalls(row).zip(self.shortfalls(favourite));
                pairs.map(|(a, b)| (a - b) * (a - b)).sum::<f64>()
            });
            chosen.retain(|&row| row != nearest);
            chosen.push(favourite);
        }
        chosen.sort_by(|&a, &b| self.designs.order(a, b));
        chosen
    }
}

/// The first of `rows` with the least key, which is never NaN. `rows` must not be empty.
pub(super) fn least<Key: PartialOrd>(rows: &[usize], mut key: impl FnMut(usize) -> Key) -> usize {
    let keyed = rows.iter().map(|&row| (row, key(row)));
    let least = keyed.reduce(|a, b| if b.1 < a.1 { b } else { a });
    least.expect("there is a row").0
}
