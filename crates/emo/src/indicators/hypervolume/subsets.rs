//! Few points in many objectives: inclusion and exclusion over their subsets.

/// Whether there are so few points that this beats the box sweep.
pub(super) fn suit(points: usize, objectives: usize) -> bool {
    points <= objectives.min(24)
}

pub(super) fn steps(points: usize, objectives: usize) -> u64 {
    (objectives as u64) << points
}

/// The hypervolume of points inside the reference box.
pub(super) fn volume(points: &[f64], reference: &[f64], corners: &mut Vec<f64>) -> f64 {
    corners.clear();
    corners.resize(points.len() + reference.len(), f64::NEG_INFINITY);
    volume_above(points, reference, corners)
}

/// The part of the hypervolume above the first of `corners`; the others are scratch space.
fn volume_above(points: &[f64], reference: &[f64], corners: &mut [f64]) -> f64 {
    let objectives = reference.len();
    let (floor, deeper) = corners.split_at_mut(objectives);
    let mut volume = 0.0;
    for (row, point) in points.chunks_exact(objectives).enumerate() {
        let mut own = 1.0;
        for (((corner, value), floor), limit) in
            deeper.iter_mut().zip(point).zip(&*floor).zip(reference)
        {
            *corner = value.max(*floor);
            own *= limit - *corner;
        }
        volume += own - volume_above(&points[..row * objectives], reference, deeper);
    }
    volume
}
