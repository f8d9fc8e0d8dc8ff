//! Streams of vectors for the tests of the survival rules.

use ndlu_core::Ranking;

use crate::random::Random;

pub(super) const RANKINGS: [Ranking; 3] = [Ranking::Indexed, Ranking::Linear, Ranking::RightTree];

#[derive(Debug, Clone, Copy)]
pub(super) enum Stream {
    OneFront,
    /// Many fronts at first, and then one.
    Converging,
    /// Several long fronts throughout, which push each other down.
    Drifting,
    /// Ties, copies, and volumes that are equal but for rounding.
    Grid,
    /// Ranges that grow until the units change, and then shrink.
    Breathing,
    /// Now and then a value far out on either side, in an objective with a tiny range.
    Outliers,
    /// The last objective has one value, but for a rare penalty.
    Flat,
}

impl Stream {
    pub(super) const ALL: [Self; 7] = [
        Self::OneFront,
        Self::Converging,
        Self::Drifting,
        Self::Grid,
        Self::Breathing,
        Self::Outliers,
        Self::Flat,
    ];

    /// `time` goes from 0 to 1.
    pub(super) fn vector(self, objectives: usize, time: f64, random: &mut Random) -> Vec<f64> {
        let mut vector: Vec<f64> = (0..objectives).map(|_| random.uniform()).collect();
        let (noise, is_rare) = (random.uniform(), time > 0.4 && random.below(25) == 0);
        if matches!(self, Self::Flat) {
            vector[objectives - 1] = 0.0;
        }
        let sum: f64 = vector.iter().sum();
        for value in &mut vector {
            let share = *value / sum;
            *value = match self {
                Self::Converging => share * (1.0 + noise * 30.0 * (1.0 - time).powi(8)),
                Self::Drifting => share + (noise * 3.0).floor() * 0.2 - 2.0 * time,
                Self::Grid => (share * 12.0 + noise).floor() * 0.1 - 0.3,
                Self::Breathing => (share - 0.5) * 1e7_f64.powf(1.0 - (2.0 * time - 1.0).abs()),
                Self::Outliers => share * 1e-6,
                Self::OneFront | Self::Flat => share,
            };
        }
        match self {
            Self::Outliers if is_rare => {
                vector[0] = [1e10, 1e305, -1e3, -1e305][random.below(4)] * (1.0 + noise);
            }
            Self::Flat if is_rare => vector[objectives - 1] = 1e10,
            _ => {}
        }
        vector
    }
}
