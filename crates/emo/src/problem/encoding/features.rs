//! An encoded point as the numbers that a model takes.

use std::ops::Range;

use super::{Encoding, Gene};

/// A change of label counts as about as far as this share of a number's range. Tuned.
const LABEL: f64 = 0.5;
/// With more features than this, the few hundred points that a model can take say next to nothing.
const MOST_FEATURES: usize = 512;

/// The features are each number's share of its range, and then the other genes: whether a boolean is
/// set, for each label of a choice whether it is chosen, and for each item of a permutation how far along
/// it stands. A gene that has only one value has none.
#[derive(Debug, Clone, Default)]
pub(crate) struct Features {
    /// A number's place, its least value, and 1 over its range.
    numbers: Vec<(usize, f64, f64)>,
    /// A gene, its place, and how many features it has.
    labels: Vec<(Gene, Range<usize>, usize)>,
    count: usize,
}

impl Features {
    pub(crate) fn new(encoding: &Encoding) -> Self {
        let mut this = Self::default();
        for (gene, place) in encoding.genes().iter().cloned() {
            match gene {
                _ if gene.value_count(place.len()) <= 1.0 => {}
                Gene::Real { min, max } | Gene::Integer { min, max } => {
                    let per_span = (1.0 / (max - min)).min(f64::MAX);
                    this.numbers.push((place.start, min, per_span));
                }
                Gene::Choice { count: 2 } => this.labels.push((gene, place, 1)),
                Gene::Choice { count } => this.labels.push((gene, place, count)),
                Gene::Permutation => this.labels.push((gene, place.clone(), place.len())),
            }
        }
        this.count = this.numbers.len() + this.labels.iter().map(|it| it.2).sum::<usize>();
        this
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn suit_a_model(&self) -> bool {
        (1..=MOST_FEATURES).contains(&self.count)
    }

    /// The features of `points`, flat.
    pub(crate) fn of(&self, points: impl Iterator<Item = impl AsRef<[f64]>>) -> Vec<f64> {
        let mut features = Vec::with_capacity(points.size_hint().0 * self.count);
        points.for_each(|point| self.append(point.as_ref(), &mut features));
        features
    }

    fn append(&self, point: &[f64], features: &mut Vec<f64>) {
        let share = |&(place, min, per_span): &(usize, f64, f64)| (point[place] - min) * per_span;
        features.extend(self.numbers.iter().map(share));
        for (gene, place, width) in &self.labels {
            let (start, values) = (features.len(), &point[place.clone()]);
            features.resize(start + width, 0.0);
            match *gene {
                Gene::Choice { count: 2 } => features[start] = LABEL * values[0],
                Gene::Choice { .. } => features[start + values[0] as usize] = LABEL,
                Gene::Permutation => {
                    for (position, &item) in values.iter().enumerate() {
                        features[start + item as usize] = position as f64 / values.len() as f64;
                    }
                }
                Gene::Real { .. } | Gene::Integer { .. } => {}
            }
        }
    }
}
