//! Linear algebra on short vectors and small matrices, in plain code.

use serde::{Deserialize, Serialize};

/// The lower triangle L of a symmetric matrix L·Lᵀ, by rows of the matrix's full width.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct SmallCholesky {
    size: usize,
    lower: Vec<f64>,
}

impl SmallCholesky {
    /// Reads the lower triangle of `matrix`. A row that depends on the earlier ones is given a tiny
    /// pivot, so a singular matrix has a factor too.
    pub(crate) fn new(size: usize, mut matrix: Vec<f64>) -> Self {
        for i in 0..size {
            let (earlier, row) = matrix.split_at_mut(i * size);
            for (j, other) in earlier.chunks_exact(size).enumerate() {
                row[j] = (row[j] - dot(&row[..j], other)) / other[j];
            }
            let least = (row[i] * 1e-14).max(1e-200);
            row[i] = (row[i] - dot(&row[..i], row)).max(least).sqrt();
        }
        Self {
            size,
            lower: matrix,
        }
    }

    pub(crate) fn fits(&self, size: usize) -> bool {
        self.size == size && is_finite(&self.lower, size * size)
    }

    fn rows(&self) -> impl DoubleEndedIterator<Item = (usize, &[f64])> {
        self.lower.chunks_exact(self.size.max(1)).enumerate()
    }

    /// Replaces `vector` by L·`vector`.
    pub(crate) fn multiply(&self, vector: &mut [f64]) {
        for (i, row) in self.rows().rev() {
            vector[i] = dot(&row[..=i], vector);
        }
    }

    /// Replaces `vector` by L⁻¹·`vector`.
    pub(crate) fn divide(&self, vector: &mut [f64]) {
        for (i, row) in self.rows() {
            vector[i] = (vector[i] - dot(&row[..i], vector)) / row[i];
        }
    }

    /// Replaces `vector` by (L·Lᵀ)⁻¹·`vector`.
    pub(crate) fn solve(&self, vector: &mut [f64]) {
        self.divide(vector);
        for (i, row) in self.rows().rev() {
            vector[i] /= row[i];
            let (earlier, rest) = vector.split_at_mut(i);
            add_scaled(earlier, -rest[0], row);
        }
    }
}

/// The dot product of `a` and as many values of `b`.
#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((quads, rest), (others, other_rest)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    // Four sums, so that each addition need not wait for the one before.
    let mut sums = [0.0; 4];
    for (a, b) in quads.iter().zip(others) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let rest: f64 = rest.iter().zip(other_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

#[inline]
pub(crate) fn add_scaled(sum: &mut [f64], weight: f64, vector: &[f64]) {
    (sum.iter_mut().zip(vector)).for_each(|(sum, value)| *sum += weight * value);
}

/// Whether there are `count` values, all finite.
pub(crate) fn is_finite(values: &[f64], count: usize) -> bool {
    values.len() == count && values.iter().all(|it| it.is_finite())
}
