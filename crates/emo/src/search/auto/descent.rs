//! One run of CMA-ES after another, each towards its own part of the front.
//!
//! A run ranks its points by one weighted sum of the objectives, and ignores the rest of the search.
//! So it can cross ground that the front dominates, and settle in another basin. HMO-CMA-ES
//! (Loshchilov and Glasmachers, 2016) has such restarts too.

use serde::{Deserialize, Serialize};

use super::cma::{self, Cma};
use super::constants::*;
use super::elite::Elite;
use super::saved::Sizes;
use super::scaler::Scaler;
use super::solution::Solution;
use super::space::Space;
use crate::geometry::linear::is_finite;
use crate::random::Random;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Purpose {
    /// Starts on the front with small steps, and keeps the shape that the last run learned.
    Refine,
    /// Starts afresh with long steps, and with generations that tend to grow from run to run.
    Explore,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Descent {
    purpose: Purpose,
    runs: u64,
    run: Option<Run>,
    promise: f64,
}

/// A violation and a cost, which compare in that order.
type Score = [f64; 2];
const WORST: Score = [f64::MAX; 2];

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Run {
    cma: Cma,
    /// The point from which every sample copies its booleans, choices and permutations.
    start: Vec<f64>,
    #[serde(rename = "frame")]
    scaler: Scaler,
    weights: Vec<f64>,
    ignores_constraints: bool,
    generation_size: usize,
    /// The score, and the numbers as shares of their ranges, of each point of this generation so far.
    generation: Vec<(Score, Vec<f64>)>,
    /// The best median of any generation, and what that was when progress was last checked.
    best: Score,
    checked: Score,
    unchecked_generations: usize,
    is_over: bool,
}

impl Descent {
    pub(super) fn new(purpose: Purpose) -> Self {
        Self {
            purpose,
            runs: 0,
            run: None,
            promise: 1.0,
        }
    }

    /// A factor on this move's share. It is 1 while runs end in other optima, which shows that there
    /// may be better ones to find, and falls as they keep ending on the known front.
    pub(super) fn promise(&self) -> f64 {
        self.promise
    }

    /// The distribution of the latest run.
    pub(super) fn shape(&self) -> Option<&Cma> {
        self.run.as_ref().map(|run| &run.cma)
    }

    /// Writes a sample to `child`, and gives the number of its run. A new run starts from
    /// `fallback` while nothing is feasible.
    pub(super) fn propose(
        &mut self,
        space: &Space,
        elite: &Elite,
        fallback: &Solution,
        child: &mut [f64],
        random: &mut Random,
    ) -> u64 {
        let run = match self.run.take() {
            Some(run) if !run.is_over => run,
            last => self.start(last.map(|it| it.cma), (space, elite), fallback, random),
        };
        child.copy_from_slice(&run.start);
        for (number, share) in space.numbers.iter().zip(run.cma.sample(random)) {
            number.set_share(child, share, random);
        }
        self.run = Some(run);
        self.runs
    }

    fn start(
        &mut self,
        last: Option<Cma>,
        (space, elite): (&Space, &Elite),
        fallback: &Solution,
        random: &mut Random,
    ) -> Run {
        self.runs += 1;
        // Exponential draws that are made to add up to 1 are uniform over all weights.
        let draws = (0..elite.objectives()).map(|_| -libm::log(random.uniform()));
        let mut weights: Vec<f64> = draws.collect();
        let sum: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight /= sum);
        if self.purpose == Purpose::Explore && random.uniform() < TO_AN_END {
            let end = random.below(weights.len());
            weights
                .iter_mut()
                .for_each(|weight| *weight *= OTHER_WEIGHTS);
            weights[end] += 1.0 - OTHER_WEIGHTS;
        }
        let best = elite.best_by(&weights);
        let start = best.map_or(fallback, |it| &it.solution).point.clone();
        let mut mean: Vec<f64> = space.numbers.iter().map(|it| it.share(&start)).collect();
        let mut size = cma::usual_generation_size(mean.len());
        let cma = match self.purpose {
            Purpose::Refine => {
                let step = best.map_or(FIRST_STEP, |it| REFINE_STEP * it.step);
                match last {
                    Some(last) => last.moved_to(mean, step),
                    None => Cma::new(mean, step),
                }
            }
            Purpose::Explore => {
                if random.uniform() < FROM_ANYWHERE {
                    mean.fill_with(|| random.between(RANDOM_START));
                }
                // Large generations average ripples out, and small ones try more basins.
                size *= random.log_uniform((1.0, libm::pow(self.runs as f64, GENERATION_GROWTH)));
                Cma::new(mean, LONG_STEP)
            }
        };
        Run {
            cma,
            start,
            scaler: elite.scaler().clone(),
            weights,
            ignores_constraints: self.purpose == Purpose::Explore && random.coin(),
            generation_size: (size as usize).clamp(GENERATION_SIZE.0, GENERATION_SIZE.1),
            generation: Vec::new(),
            best: WORST,
            checked: WORST,
            unchecked_generations: 0,
            is_over: false,
        }
    }

    /// Takes the outcome of a point that run `number` proposed.
    pub(super) fn observe(
        &mut self,
        number: u64,
        (solution, violation): (&Solution, f64),
        space: &Space,
        elite: &Elite,
    ) {
        let Some(run) = self
            .run
            .as_mut()
            .filter(|run| number == self.runs && !run.is_over)
        else {
            return;
        };
        let violation = if run.ignores_constraints {
            0.0
        } else {
            violation
        };
        let score = match solution.has_failed() {
            true => WORST,
            false => [violation, cost(&run.scaler, &run.weights, solution)],
        };
        let shares = space.numbers.iter().map(|it| it.share(&solution.point));
        run.generation.push((score, shares.collect()));
        if run.generation.len() < run.generation_size {
            return;
        }
        let tolerance = match self.purpose {
            Purpose::Refine => REFINE_TOLERANCE,
            Purpose::Explore => EXPLORE_TOLERANCE,
        };
        let [best, median] = run.end_generation();
        let lag = run.lag(best, elite);
        let spread = if median[0] == best[0] {
            median[1] - best[1]
        } else {
            f64::MAX
        };
        let enough = tolerance.max(HOPELESS * lag);
        run.is_over =
            spread <= enough || run.has_stalled(STALLED_COST * enough) || run.cma.has_collapsed();
        if run.is_over {
            let is_elsewhere = best[0] > 0.0 || lag > OTHER_OPTIMUM * tolerance;
            self.promise = if is_elsewhere {
                1.0
            } else {
                (self.promise * NOTHING_NEW).max(LEAST_PROMISE)
            };
        }
    }

    pub(super) fn fits(&self, sizes: Sizes<'_>) -> bool {
        let numbers = sizes.space.numbers.len();
        let fits = |run: &Run| {
            run.cma.fits(numbers)
                && sizes.space.holds(&run.start)
                && run.scaler.fits(sizes.objectives)
                && is_finite(&run.weights, sizes.objectives)
                && run.generation_size >= GENERATION_SIZE.0
                && (run.unchecked_generations as u64) < IMPOSSIBLE_COUNT
                && run.generation.iter().all(|it| is_finite(&it.1, numbers))
        };
        self.runs < IMPOSSIBLE_COUNT
            && (0.0..=1.0).contains(&self.promise)
            && self.run.as_ref().is_none_or(fits)
    }
}

impl Run {
    /// Learns from the generation, and gives its best score and its median.
    fn end_generation(&mut self) -> [Score; 2] {
        let mut generation = std::mem::take(&mut self.generation);
        generation.sort_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        let ranked: Vec<&[f64]> = generation.iter().map(|it| &it.1[..]).collect();
        self.cma.update(&ranked);
        let median = generation[generation.len() / 2].0;
        if median < self.best {
            self.best = median;
        }
        [generation[0].0, median]
    }

    /// How much more a feasible `score` costs than the best of a sample of the elite.
    fn lag(&self, score: Score, elite: &Elite) -> f64 {
        let costs = elite
            .sample(LAG_SAMPLE)
            .map(|it| cost(&self.scaler, &self.weights, &it.solution));
        let front = costs.reduce(f64::min).filter(|_| score[0] == 0.0);
        front.map_or(0.0, |front| score[1] - front)
    }

    /// Whether the cost has fallen by less than `enough`, or the violation by less than a tenth, in as
    /// many generations as CMA-ES needs to adapt.
    fn has_stalled(&mut self, enough: f64) -> bool {
        self.unchecked_generations += 1;
        if self.unchecked_generations < self.cma.patience(self.generation_size) {
            return false;
        }
        self.unchecked_generations = 0;
        let before = std::mem::replace(&mut self.checked, self.best);
        match before[0] > 0.0 {
            true => self.best[0] > HEADWAY * before[0],
            false => before[1] - self.best[1] < enough,
        }
    }
}

fn cost(scaler: &Scaler, weights: &[f64], solution: &Solution) -> f64 {
    let terms = weights.iter().zip(&solution.objectives).enumerate();
    terms
        .map(|(j, (weight, &value))| weight * scaler.scale(j, value))
        .sum()
}
