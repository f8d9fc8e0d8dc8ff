//! Shares the offspring among several operators by how many of each one's survive.

use serde::{Deserialize, Serialize};

use super::Operator;
use super::de::De;
use crate::Random;

const OPERATORS: [Operator; 3] = [
    Operator::Sbx,
    // Moves a few variables at a time, for separable problems with many local optima.
    Operator::PlainDe(De {
        weight: 0.5,
        rate: 0.1,
    }),
    // Moves them all at once, for variables that interact.
    Operator::PlainDe(De {
        weight: 0.5,
        rate: 1.0,
    }),
];

/// Every operator keeps this share, so that it is noticed when its time comes.
const LEAST_SHARE: f64 = 0.05;
/// The weight of the newest offspring in its operator's survival rate.
const LEARNING_RATE: f64 = 0.02;

/// For each of [`OPERATORS`], the recent share of its offspring that survived their first step.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct SurvivalRates([f64; OPERATORS.len()]);

impl Default for SurvivalRates {
    fn default() -> Self {
        Self([0.5; OPERATORS.len()])
    }
}

impl SurvivalRates {
    /// An operator, and the number under which to [`record`](Self::record) its offspring's fate.
    pub(super) fn choose(&self, random: &mut Random) -> (u8, Operator) {
        let weights = self.0.map(|rate| rate * rate + f64::MIN_POSITIVE);
        let scale = (1.0 - LEAST_SHARE * OPERATORS.len() as f64) / weights.iter().sum::<f64>();
        let mut left = random.uniform();
        let chosen = weights.iter().position(|weight| {
            left -= LEAST_SHARE + weight * scale;
            left < 0.0
        });
        let chosen = chosen.unwrap_or(0);
        (chosen as u8, OPERATORS[chosen])
    }

    pub(crate) fn record(&mut self, operator: u8, survived: bool) {
        if let Some(rate) = self.0.get_mut(usize::from(operator)) {
            *rate += LEARNING_RATE * (f64::from(survived) - *rate);
        }
    }

    pub(crate) fn is_valid(&self) -> bool {
        self.0.iter().all(|rate| (0.0..=1.0).contains(rate))
    }
}
