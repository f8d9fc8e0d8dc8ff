use serde::{Deserialize, Serialize};

use super::within;
use crate::defaults;
use crate::error::Error;

const LARGEST_ETA: f64 = 1e6;

/// How a child's numbers are kept within their bounds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Bounds {
    /// A value past a bound is put on it. This favours optima that lie on a bound.
    #[default]
    Clip,
    /// Deb's bounded forms of SBX and polynomial mutation, whose steps shrink near a bound.
    /// Differential evolution goes half-way to the bound.
    Scale,
}

/// How parents are combined into a child.
///
/// The kind applies to real and integer variables. Under every kind, a boolean or a choice comes
/// from either parent, and permutations are combined by order crossover.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct Crossover {
    pub(crate) kind: CrossoverKind,
    pub(crate) probability: f64,
    eta: Option<f64>,
    weight: Option<f64>,
    rate: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum CrossoverKind {
    Sbx,
    De,
    Adaptive,
}

impl Default for Crossover {
    fn default() -> Self {
        Self::sbx()
    }
}

impl Crossover {
    /// Simulated binary crossover. Each variable is crossed with probability 0.5, and takes the side
    /// of either parent with equal chance.
    pub fn sbx() -> Self {
        Self::new(CrossoverKind::Sbx)
    }

    /// Differential evolution, for variables that interact: a parent moves by a multiple of the
    /// difference between two other members.
    pub fn de() -> Self {
        Self::new(CrossoverKind::De)
    }

    /// SBX, differential evolution, long jumps of one variable and, with constraints, steps along
    /// the line to a near member. Each is used the more, the more of its offspring survive.
    pub fn adaptive() -> Self {
        Self::new(CrossoverKind::Adaptive)
    }

    fn new(kind: CrossoverKind) -> Self {
        Self {
            kind,
            probability: defaults::CROSSOVER_PROBABILITY,
            eta: None,
            weight: None,
            rate: None,
        }
    }

    /// The share of children that are crossed; the others are only mutated. Default 0.9.
    pub fn probability(self, probability: f64) -> Self {
        Self {
            probability,
            ..self
        }
    }

    /// The distribution index of SBX: the larger, the nearer a child is to a parent. Default 20.
    /// Not for [`de`](Self::de).
    pub fn eta(self, eta: f64) -> Self {
        let eta = Some(eta);
        Self { eta, ..self }
    }

    /// The multiple of the difference, F, from 0 to 2. Default 0.5. Only for [`de`](Self::de).
    pub fn weight(self, weight: f64) -> Self {
        let weight = Some(weight);
        Self { weight, ..self }
    }

    /// The share of variables that move, CR. Default 1, which is indifferent to a rotation of the
    /// variables. Only for [`de`](Self::de).
    pub fn rate(self, rate: f64) -> Self {
        let rate = Some(rate);
        Self { rate, ..self }
    }

    pub(crate) fn eta_or_default(&self) -> f64 {
        self.eta.unwrap_or(defaults::ETA)
    }

    pub(crate) fn weight_or_default(&self) -> f64 {
        self.weight.unwrap_or(defaults::DE_WEIGHT)
    }

    pub(crate) fn rate_or_default(&self) -> f64 {
        self.rate.unwrap_or(defaults::DE_RATE)
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        within("crossover.probability", self.probability, 0.0..=1.0)?;
        let de = self.kind == CrossoverKind::De;
        for (name, value, largest, applies, kinds) in [
            (
                "crossover.eta",
                self.eta,
                LARGEST_ETA,
                !de,
                "sbx and adaptive",
            ),
            ("crossover.weight", self.weight, 2.0, de, "de"),
            ("crossover.rate", self.rate, 1.0, de, "de"),
        ] {
            let Some(value) = value else { continue };
            if !applies {
                let message = format!("applies only to {kinds}");
                return Err(Error::Setting { name, message });
            }
            within(name, value, 0.0..=largest)?;
        }
        Ok(())
    }
}

/// How a child is perturbed after crossover.
///
/// A real takes a polynomial step, and so does an integer, of at least 1. A boolean flips, a choice
/// takes another label, and a permutation has a stretch reversed or one item moved.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[must_use]
pub struct Mutation {
    pub(crate) eta: f64,
    pub(crate) probability: Option<f64>,
}

impl Default for Mutation {
    fn default() -> Self {
        Self {
            eta: defaults::ETA,
            probability: None,
        }
    }
}

impl Mutation {
    /// The distribution index: the larger, the smaller the steps. Default 20.
    pub fn eta(self, eta: f64) -> Self {
        Self { eta, ..self }
    }

    /// The chance that each variable is mutated. Default: 1 divided by the number of variables.
    pub fn probability(self, probability: f64) -> Self {
        let probability = Some(probability);
        Self {
            probability,
            ..self
        }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        within("mutation.eta", self.eta, 0.0..=LARGEST_ETA)?;
        self.probability
            .map_or(Ok(()), |it| within("mutation.probability", it, 0.0..=1.0))
    }
}
