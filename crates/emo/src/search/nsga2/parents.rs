use crate::lanes::padded;
use crate::search::population::Population;

/// A population's members, with their points as operators see them.
#[derive(Clone, Copy)]
pub(crate) struct Parents<'a> {
    pub(super) population: &'a Population,
    /// By seat, `stride` apart. Every point can be read in whole vectors.
    rows: &'a [f64],
    stride: usize,
}

impl<'a> Parents<'a> {
    /// For a population whose own points are the encoded ones.
    #[inline]
    pub(crate) fn of(population: &'a Population) -> Self {
        let (rows, stride) = population.rows();
        Self::encoded(population, rows, stride)
    }

    #[inline]
    pub(crate) fn encoded(population: &'a Population, rows: &'a [f64], stride: usize) -> Self {
        Self {
            population,
            rows,
            stride,
        }
    }

    /// The point in `seat`, and whatever follows it up to a whole vector.
    #[inline]
    pub(super) fn point(&self, seat: usize) -> &'a [f64] {
        &self.rows[seat * self.stride..][..padded(self.population.width())]
    }
}
