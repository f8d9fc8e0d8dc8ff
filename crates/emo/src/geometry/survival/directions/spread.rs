//! Any number of well-spread weight vectors, each summing to 1.
//!
//! They are the largest Das-Dennis lattice that fits. The rest are added one at a time, each the
//! farthest from those before among some seeded picks from the next finer lattice.

use crate::random::Random;

/// Roughly how many arithmetic steps the search for the rest may take.
const EFFORT: usize = 50_000_000;

/// The most divisions of each axis for which the lattice has no more than `count` points.
pub(crate) fn lattice_divisions(objectives: usize, count: usize) -> usize {
    let (mut divisions, mut points) = (0, 1_u128);
    loop {
        points = points * (divisions + objectives) as u128 / (divisions + 1) as u128;
        if points > count as u128 {
            return divisions;
        }
        divisions += 1;
    }
}

/// `count` vectors of two or more weights, one after another.
pub(crate) fn weights(objectives: usize, count: usize) -> Vec<f64> {
    let divisions = lattice_divisions(objectives, count);
    let mut weights = lattice(objectives, divisions.max(1));
    weights.truncate(count * objectives);
    let missing = count - weights.len() / objectives;
    let tries = (EFFORT / (missing * count * objectives).max(1)).clamp(1, 500);
    let mut random = Random::new(0);
    for _ in 0..missing {
        let mut best = (-1.0, Vec::new());
        for _ in 0..tries {
            let candidate = random_lattice_point(objectives, divisions + 1, &mut random);
            let gap = match tries {
                1 => 0.0,
                _ => squared_gap(&candidate, &weights),
            };
            if gap > best.0 {
                best = (gap, candidate);
            }
        }
        weights.extend(best.1);
    }
    weights
}

/// As [`weights`], each scaled to length 1.
pub(super) fn units(objectives: usize, count: usize) -> Vec<f64> {
    let mut units = weights(objectives, count);
    for unit in units.chunks_exact_mut(objectives) {
        let length = unit.iter().map(|it| it * it).sum::<f64>().sqrt();
        unit.iter_mut().for_each(|it| *it /= length);
    }
    units
}

/// Every way to share `divisions` equal parts among the objectives.
fn lattice(objectives: usize, divisions: usize) -> Vec<f64> {
    let mut parts = vec![0; objectives];
    parts[0] = divisions;
    let mut weights = Vec::new();
    loop {
        weights.extend(parts.iter().map(|&it| it as f64 / divisions as f64));
        let Some(first) = parts[..objectives - 1].iter().position(|&it| it > 0) else {
            return weights;
        };
        parts[first + 1] += 1;
        parts[0] = std::mem::take(&mut parts[first]) - 1;
    }
}

/// Pólya's urn, which makes every point of the lattice equally likely.
fn random_lattice_point(objectives: usize, divisions: usize, random: &mut Random) -> Vec<f64> {
    let mut urn: Vec<usize> = (0..objectives).collect();
    let mut parts = vec![0_u32; objectives];
    for _ in 0..divisions {
        let drawn = urn[random.below(urn.len())];
        urn.push(drawn);
        parts[drawn] += 1;
    }
    (parts.into_iter().map(|it| f64::from(it) / divisions as f64)).collect()
}

fn squared_gap(candidate: &[f64], weights: &[f64]) -> f64 {
    let squared =
        |other: &[f64]| (other.iter().zip(candidate).map(|(a, b)| (a - b) * (a - b))).sum();
    (weights.chunks_exact(candidate.len()).map(squared)).fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_is_one_distinct_direction_for_each_member_at_any_size() {
        for objectives in [2, 3, 5, 10] {
            for count in [2, 3, 9, 91, 100] {
                let weights = weights(objectives, count);
                assert_eq!(weights.len(), count * objectives);
                for (index, row) in weights.chunks(objectives).enumerate() {
                    assert!((row.iter().sum::<f64>() - 1.0).abs() < 1e-12);
                    assert!(row.iter().all(|&weight| weight >= 0.0));
                    assert!(squared_gap(row, &weights[..index * objectives]) > 1e-4);
                }
            }
        }
    }

    #[test]
    fn a_count_that_fits_a_lattice_gets_exactly_that_lattice() {
        assert_eq!(
            [90, 91, 104].map(|it| lattice_divisions(3, it)),
            [11, 12, 12]
        );
        let is_on_lattice = |weight: &f64| (weight * 12.0 - (weight * 12.0).round()).abs() < 1e-12;
        assert!(weights(3, 91).iter().all(is_on_lattice));
    }
}
