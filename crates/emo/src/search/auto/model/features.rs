//! A point as the numbers that a model takes.

use crate::problem::encoding::Gene;
use crate::search::auto::constants::*;
use crate::search::auto::space::Space;

/// The features of `points`, flat.
pub(super) fn of<'a>(space: &Space, points: impl Iterator<Item = &'a [f64]>) -> Vec<f64> {
    let mut features = Vec::with_capacity(points.size_hint().0 * count(space));
    points.for_each(|point| append(space, point, &mut features));
    features
}

/// Appends a number's share of its range, whether a boolean is set, for each label of a choice whether
/// it is chosen, and for each item of a permutation how far along it stands.
fn append(space: &Space, point: &[f64], features: &mut Vec<f64>) {
    features.extend(space.numbers.iter().map(|number| number.share(point)));
    for &label in &space.labels {
        let (gene, place) = &space.encoding.genes()[label];
        let (start, values) = (features.len(), &point[place.clone()]);
        features.resize(start + width(gene, values.len()), 0.0);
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

pub(super) fn count(space: &Space) -> usize {
    let labels = space.labels.iter().map(|&it| &space.encoding.genes()[it]);
    space.numbers.len()
        + labels
            .map(|(gene, place)| width(gene, place.len()))
            .sum::<usize>()
}

fn width(gene: &Gene, values: usize) -> usize {
    match *gene {
        Gene::Choice { count } if count > 2 => count,
        Gene::Choice { .. } | Gene::Real { .. } | Gene::Integer { .. } | Gene::Permutation => {
            values
        }
    }
}
