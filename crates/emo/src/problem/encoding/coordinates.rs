//! Features for a model of parts as made, whose values may lie between a variable's own, or past its bounds.

use super::{Description, Encoding, Features, Gene, Mapping, describe};
use crate::problem::{Kind, Problem, Variable};

#[derive(Debug, Clone)]
pub(crate) struct Coordinates {
    encoding: Encoding,
    features: Features,
}

impl Coordinates {
    pub(crate) fn new(problem: &Problem) -> Self {
        let encoding = Encoding::described_by(problem, describe_as_made);
        Self {
            features: Features::new(&encoding),
            encoding,
        }
    }

    pub(crate) fn width(&self) -> usize {
        self.features.count()
    }

    /// The value of a number that can have no other, and so has no feature.
    pub(crate) fn only_value(variable: &Variable) -> Option<f64> {
        let mut value = [0.0];
        let is_fixed =
            variable.width() == 1 && describe_as_made(variable).gene.value_count(1) <= 1.0;
        is_fixed
            .then(|| variable.kind().write_fixed_value(&mut value))
            .map(|()| value[0])
    }

    pub(crate) fn suit_a_model(&self) -> bool {
        self.features.suit_a_model()
    }

    /// The features of `points`, which are in the user's values; flat.
    pub(crate) fn of(&self, points: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Vec<f64> {
        self.features.of(points.into_iter().map(|it| {
            let mut point = it.as_ref().to_vec();
            self.encoding.encode(&mut point);
            point
        }))
    }
}

fn describe_as_made(variable: &Variable) -> Description {
    let (min, max) = match variable.kind() {
        Kind::Ordered { values } => (values[0], values[values.len() - 1]),
        &Kind::Real { min, max } => (min, max),
        Kind::Integer { .. }
        | Kind::Boolean
        | Kind::Choice { .. }
        | Kind::Permutation { .. }
        | Kind::Unordered { .. }
        | Kind::Share { .. } => return describe(variable),
    };
    // The tolerance gives a range even to a variable that is fixed.
    let tolerance = variable.tolerance();
    let around = |value| tolerance.map_or(0.0, |it| it.around(value));
    let (min, max) = match (min - around(min), max + around(max)) {
        // A percentage of 0 leaves it fixed, but a model needs some feature.
        (0.0, 0.0) if tolerance.is_some() => (0.0, 1.0),
        (min, max) => (min.max(f64::MIN / 2.0), max.min(f64::MAX / 2.0)),
    };
    // Standard values go by ratios, unless their tolerance does not.
    let goes_by_ratios = variable.has_log_scale()
        || variable.kind().bounds().is_none() && tolerance.is_none_or(|it| it.is_percent());
    if !goes_by_ratios || min <= 0.0 {
        return Description::plain(Gene::Real { min, max });
    }
    let gene = Gene::Real {
        min: libm::log(min),
        max: libm::log(max),
    };
    Description::mapped((gene, OpenLogarithm { least: min / 2.0 }))
}

/// A logarithm that reaches past the bounds.
#[derive(Debug)]
struct OpenLogarithm {
    /// Stands in for a value that has no logarithm.
    least: f64,
}

impl Mapping for OpenLogarithm {
    fn encode(&self, values: &mut [f64]) {
        values[0] = libm::log(if values[0] > 0.0 {
            values[0]
        } else {
            self.least
        });
    }

    fn decode(&self, values: &mut [f64]) {
        values[0] = libm::exp(values[0]);
    }
}
