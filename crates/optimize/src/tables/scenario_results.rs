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

    fn of_results(problem: &Problem, results: Vec<f64>) -> Self {
        let combined = problem.combine(&results);
        let deciding = vec![None; combined.len()];
        let mut design = Self { results, deciding };
        for (result, value) in combined.into_iter().enumerate() {
            design.deciding[result] = match problem.over(result) {
                _ if !design.varies(result) => None,
                Over::Mean => None,
                Over::Scenario(name) => problem.scenarios().iter().position(|it| it.name() == name),
                _ => design
                    .values(result)
                    .position(|it| it == value || it.is_nan()),
            };
        }
        design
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

/// Gathers successful evaluations by design. Those that repeat a scenario are averaged.
pub(crate) struct Gathering<'a, K, T> {
    problem: &'a Problem,
    places: HashMap<K, usize>,
    designs: Vec<Gathered<T>>,
}

struct Gathered<T> {
    first: T,
    means: Vec<f64>,
    counts: Vec<u32>,
}

impl<'a, K: Hash + Eq, T> Gathering<'a, K, T> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            places: HashMap::new(),
            designs: Vec::new(),
        }
    }

    /// `first` gives what to keep of a design's first evaluation.
    pub(crate) fn add(
        &mut self,
        design: K,
        scenario: usize,
        results: &[f64],
        first: impl FnOnce() -> T,
    ) {
        let (scenarios, width) = (self.problem.scenarios().len(), results.len());
        let place = *self.places.entry(design).or_insert_with(|| {
            self.designs.push(Gathered {
                first: first(),
                means: vec![0.0; scenarios * width],
                counts: vec![0; scenarios],
            });
            self.designs.len() - 1
        });
        let Gathered { means, counts, .. } = &mut self.designs[place];
        counts[scenario] += 1;
        for (mean, value) in means[scenario * width..].iter_mut().zip(results) {
            *mean += (value - *mean) / f64::from(counts[scenario]);
        }
    }

    /// How many designs have an evaluation.
    pub(crate) fn len(&self) -> usize {
        self.designs.len()
    }

    /// The designs that have every scenario, in the order in which they began.
    pub(crate) fn complete(self) -> impl Iterator<Item = (T, ByScenario)> {
        let complete = self
            .designs
            .into_iter()
            .filter(|it| !it.counts.contains(&0));
        complete.map(|it| (it.first, ByScenario::of_results(self.problem, it.means)))
    }
}
