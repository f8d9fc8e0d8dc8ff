//! Empirical attainment surfaces of two objectives (Fonseca and Fleming, 1996).

/// The corners of the region that at least `level` of the `fronts` dominate, by rising first value.
/// Both objectives are minimized, and `level` is from 1 to the number of fronts.
pub(crate) fn attainment_surface(fronts: &[Vec<f64>], level: usize) -> Vec<f64> {
    let rows = fronts.iter().enumerate();
    let rows =
        rows.flat_map(|(run, front)| front.chunks_exact(2).map(move |it| (it[0], it[1], run)));
    let mut rows = Vec::from_iter(rows);
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    // Each front's least second value so far, and the same values in rising order.
    let mut least = vec![f64::INFINITY; fronts.len()];
    let mut sorted = least.clone();
    let (mut corners, mut last) = (Vec::new(), f64::INFINITY);
    for column in rows.chunk_by(|a, b| a.0 == b.0) {
        for &(_, y, run) in column {
            if y < least[run] {
                let [new, old] =
                    [y, least[run]].map(|value| sorted.partition_point(|&it| it < value));
                sorted[new..=old].rotate_right(1);
                (sorted[new], least[run]) = (y, y);
            }
        }
        if sorted[level - 1] < last {
            last = sorted[level - 1];
            corners.extend([column[0].0, last]);
        }
    }
    corners
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_front_attains_nothing() {
        let fronts = [vec![1.0, 4.0, 3.0, 1.0], vec![], vec![1.0, 5.0, 2.0, 2.0]];
        let surfaces = [1, 2, 3].map(|level| attainment_surface(&fronts, level));
        assert_eq!(surfaces[0], [1.0, 4.0, 2.0, 2.0, 3.0, 1.0]);
        assert_eq!(surfaces[1], [1.0, 5.0, 2.0, 4.0, 3.0, 2.0]);
        assert!(surfaces[2].is_empty());
    }
}
