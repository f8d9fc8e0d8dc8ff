//! A design's results in each scenario, and gathering them from rows that each have one.

use std::collections::HashMap;
use std::hash::Hash;

use emo::{Member, Over, Problem};

/// What one design gives in each scenario.
#[derive(Clone, Debug)]
pub struct ByScenario {
    /// All results of one scenario after another.
    pub results: Vec<f64>,
    /// For each result, the scenario that gives the design its value, if a single one does.
    pub deciding: Vec<Option<usize>>,
}

impl ByScenario {
    /// Both lists are empty if the problem has no scenarios.
    pub fn of_member(problem: &Problem, member: &Member<'_>) -> Self {
        let scenarios = 0..problem.scenarios().len();
        let count = problem.result_count() * usize::from(!scenarios.is_empty());
        Self {
            results: Vec::from_iter(
                scenarios
                    .filter_map(|it| member.results_in(it))
                    .flatten()
                    .copied(),
            ),
            deciding: (0..count).map(|it| member.deciding_scenario(it)).collect(),
        }
    }

    /// One result's value in each scenario.
    pub(crate) fn values(&self, result: usize) -> impl Iterator<Item = f64> + Clone {
        let values = self.results.iter().skip(result);
        values.step_by(self.deciding.len().max(1)).copied()
    }

    /// Whether the scenarios differ in that result.
    pub(crate) fn varies(&self, result: usize) -> bool {
        let values = self.values(result);
        let mut pairs = values.clone().zip(values.skip(1));
        pairs.any(|(a, b)| a != b && (a.is_finite() || b.is_finite()))
    }
}

/// Whether a design's value of that result is the mean of its scenarios.
pub(crate) fn is_mean(problem: &Problem, result: usize) -> bool {
    *problem.over(result) == Over::Mean
}

/// Gathers evaluations by design, in the order in which the designs began. `K` tells designs apart, and
/// `T` is what else to keep of each.
pub(crate) struct Gathering<K, T> {
    places: HashMap<K, usize>,
    designs: Vec<Gathered<T>>,
}

/// One design's results so far. Those that repeat a scenario are averaged.
pub(crate) struct Gathered<T> {
    pub(crate) about: T,
    means: Vec<f64>,
    counts: Vec<u32>,
}

impl<K, T> Default for Gathering<K, T> {
    fn default() -> Self {
        let (places, designs) = Default::default();
        Self { places, designs }
    }
}

impl<K: Hash + Eq, T> Gathering<K, T> {
    /// The design with that key. A new one begins with `about`.
    pub(crate) fn entry(
        &mut self,
        problem: &Problem,
        key: K,
        about: impl FnOnce() -> T,
    ) -> &mut Gathered<T> {
        let scenarios = problem.scenarios().len().max(1);
        let place = *self.places.entry(key).or_insert_with(|| {
            self.designs.push(Gathered {
                about: about(),
                means: vec![0.0; scenarios * problem.result_count()],
                counts: vec![0; scenarios],
            });
            self.designs.len() - 1
        });
        &mut self.designs[place]
    }

    pub(crate) fn get(&self, key: &K) -> Option<&Gathered<T>> {
        Some(&self.designs[*self.places.get(key)?])
    }

    pub(crate) fn designs(&self) -> &[Gathered<T>] {
        &self.designs
    }
}

impl<T> Gathered<T> {
    /// Gives whether these are its first results in that scenario.
    pub(crate) fn add(&mut self, scenario: usize, results: &[f64]) -> bool {
        self.counts[scenario] += 1;
        let means = &mut self.means[scenario * results.len()..];
        for (mean, value) in means.iter_mut().zip(results) {
            *mean += (value - *mean) / f64::from(self.counts[scenario]);
        }
        self.counts[scenario] == 1
    }

    /// Whether it has results in every scenario.
    pub(crate) fn is_finished(&self) -> bool {
        !self.counts.contains(&0)
    }

    /// The design's own results. It must be finished.
    pub(crate) fn combined(&self, problem: &Problem) -> Vec<f64> {
        problem.combine(&self.means)
    }

    pub(crate) fn by_scenario(&self, problem: &Problem) -> ByScenario {
        ByScenario {
            results: self.means.clone(),
            deciding: problem.deciding_scenarios(&self.means),
        }
    }
}
