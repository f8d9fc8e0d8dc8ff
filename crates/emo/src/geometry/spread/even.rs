//! Thins a large set evenly, in the time of a few sorts.
//!
//! The scaled objectives' box is halved again and again, along each objective in turn. At some
//! depth as many cells are occupied as rows are wanted, and each of them keeps one row. Sorting by
//! Morton's code gives every depth at once: a row opens a new cell at the depth of the first bit in
//! which its code differs from the one before.

use crate::geometry::scaling::Ranges;

/// The bits of a code that come from the second of two objectives.
const SECOND_OF_TWO: u128 = 0xaaaa_aaaa_aaaa_aaaa;

/// At most `count` rows of `points`, which are whole, finite and minimized: first a best row in
/// each objective, then the others from coarse to fine, so that any leading part is even too.
pub(super) fn thin_evenly(points: &[f64], objectives: usize, count: usize) -> Vec<usize> {
    let mut queue = turns(points, objectives, 0);
    queue.sort_unstable();
    (queue.iter().take(count).map(|it| it.2 as usize)).collect()
}

/// The rows to drop so that an even `count` stay, in no order. There must be more than that.
pub(crate) fn surplus(points: &[f64], objectives: usize, count: usize) -> Vec<usize> {
    // Along a front of two objectives the second falls. With its bits flipped, the codes of a
    // sorted front are sorted already.
    let flipped = if objectives == 2 { SECOND_OF_TWO } else { 0 };
    let mut queue = turns(points, objectives, flipped);
    queue.select_nth_unstable(count);
    queue[count..].iter().map(|it| it.2 as usize).collect()
}

/// For each row, two keys that tell when its turn comes, and then its number. Flipping bits of the
/// codes leaves the cells as they are, and changes which row stands for each.
fn turns(points: &[f64], objectives: usize, flipped: u128) -> Vec<(u32, u32, u32)> {
    let ranges = Ranges::of(points, objectives);
    let rows = points.chunks_exact(objectives);
    let code = Morton::new(objectives);
    let codes = rows.map(|it| code.of(it, &ranges) ^ flipped);
    let mut coded: Vec<(u128, u32)> = codes.zip(0..).collect();
    coded.sort_unstable();

    let extremes = best_rows(points, objectives);
    let mut queue: Vec<(u32, u32, u32)> = Vec::with_capacity(coded.len());
    for (place, &(code, row)) in coded.iter().enumerate() {
        let depth = match place.checked_sub(1) {
            _ if extremes.contains(&(row as usize)) => 0,
            None => 1,
            Some(before) => 2 + (code ^ coded[before].0).leading_zeros(),
        };
        // The last depth is taken only in part, and this scatters that part over the whole set.
        let scattered = (place as u32).wrapping_mul(0x9e37_79b9);
        queue.push((depth, scattered, row));
    }
    queue
}

/// For each objective, the first row that has its least value. `points` may be empty.
pub(super) fn best_rows(points: &[f64], objectives: usize) -> Vec<usize> {
    let best = |objective| {
        let values = points.iter().skip(objective).step_by(objectives);
        let least = (values.enumerate()).reduce(|a, b| if b.1 < a.1 { b } else { a });
        least.map(|(row, _)| row)
    };
    (0..objectives).filter_map(best).collect()
}

/// Interleaves the bits of a vector's scaled values.
struct Morton {
    objectives: u32,
    bits: u32,
    /// For each byte, its bits moved `objectives` places apart.
    spaced: Vec<u128>,
}

impl Morton {
    fn new(objectives: usize) -> Self {
        let objectives = objectives as u32;
        let bits = (u128::BITS / objectives).min(u32::BITS);
        let space =
            |byte: u128| (0..bits.min(8)).map(move |it| (byte >> it & 1) << (it * objectives));
        Self {
            objectives,
            bits,
            spaced: (0..256).map(|byte| space(byte).sum()).collect(),
        }
    }

    #[inline]
    fn of(&self, vector: &[f64], ranges: &Ranges) -> u128 {
        let last_cell = ((1_u64 << self.bits) - 1) as f64;
        let mut code = 0;
        for (objective, &value) in vector.iter().enumerate() {
            let cell = (ranges.scaled(objective, value) * (last_cell + 1.0)).clamp(0.0, last_cell);
            let bytes = (cell as u32).to_le_bytes();
            let used = bytes[..self.bits.div_ceil(8) as usize].iter().rev();
            let spaced = used.fold(0, |spaced: u128, &byte| {
                spaced.unbounded_shl(8 * self.objectives) | self.spaced[byte as usize]
            });
            code |= spaced << objective;
        }
        code
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn the_code_equals_one_built_bit_by_bit() {
        let mut random = Random::new(1);
        for objectives in [1, 2, 3, 5, 16, 17, 100] {
            let corners = [vec![0.0; objectives], vec![1.0; objectives]].concat();
            let (ranges, morton) = (Ranges::of(&corners, objectives), Morton::new(objectives));
            let vector: Vec<f64> = (0..objectives).map(|_| random.uniform()).collect();
            let (mut rest, mut code) = (vector.clone(), 0);
            for _ in 0..morton.bits {
                for value in rest.iter_mut().rev() {
                    code = code << 1 | u128::from(*value >= 0.5);
                    *value = (2.0 * *value).fract();
                }
            }
            assert_eq!(morton.of(&vector, &ranges), code, "{objectives}");
        }
    }

    #[test]
    fn a_lopsided_front_comes_out_even_with_its_ends_despite_a_penalty() {
        let mut random = Random::new(2);
        let draws = (0..5000).map(|_| random.uniform() * random.uniform());
        let mut points: Vec<f64> = draws.flat_map(|it| [it, 1.0 - it]).collect();
        points.extend([1.0, 0.0, 1e10, -0.001, 0.0, 1.0]);
        let dropped = surplus(&points, 2, 100);
        let not_dropped = (0..5003).filter(|row| !dropped.contains(row)).collect();
        for kept in [thin_evenly(&points, 2, 100), not_dropped] {
            assert_eq!((kept.len(), kept.contains(&5001)), (100, true));
            assert!(kept.contains(&5002));
            for tenth in 0..9 {
                let is_inside = |row: &&usize| (points[2 * **row] * 10.0) as usize == tenth;
                let count = kept.iter().filter(is_inside).count();
                assert!((6..=15).contains(&count), "{tenth}: {count}");
            }
        }
    }
}
