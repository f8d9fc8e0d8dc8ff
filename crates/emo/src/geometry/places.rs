//! Where some designs lie, in the features that models see.

pub(crate) struct Places {
    /// Flat.
    features: Vec<f64>,
    width: usize,
}

impl Places {
    pub(crate) fn new(features: Vec<f64>, width: usize) -> Self {
        Self { features, width }
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn of(&self, index: usize) -> &[f64] {
        &self.features[index * self.width..][..self.width]
    }

    /// Those of some designs, flat.
    pub(crate) fn of_each(&self, indices: &[usize]) -> Vec<f64> {
        Vec::from_iter(indices.iter().flat_map(|&it| self.of(it)).copied())
    }

    #[inline]
    pub(crate) fn squared_distance(&self, index: usize, other: &[f64]) -> f64 {
        let pairs = self.of(index).iter().zip(other);
        pairs.map(|(a, b)| (a - b) * (a - b)).sum()
    }

    pub(crate) fn nearest(
        &self,
        among: impl Iterator<Item = usize>,
        other: &[f64],
    ) -> Option<usize> {
        let distances = among.map(|it| (self.squared_distance(it, other), it));
        distances.min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }
}
