//! The encoded points of a problem: distances between them, and small changes to them.

use std::ops::Range;

use crate::defaults;
use crate::geometry::linear::is_finite;
use crate::lanes::{LANES, padded};
use crate::problem::encoding::{Encoding, Features, Gene};
use crate::problem::{Problem, is_permutation};
use crate::random::Random;
use crate::search::mend::Mender;
use crate::search::number::Number;
use crate::search::operators::{GeneRanges, Genome, Mutator, Sbx};
use crate::settings::{Bounds, Mutation};

#[derive(Debug, Clone)]
pub(super) struct Space {
    pub(super) encoding: Encoding,
    pub(super) features: Features,
    pub(super) genome: Genome,
    pub(super) numbers: Vec<Number>,
    /// The genes that are booleans, choices or permutations, and have more than one value.
    pub(super) labels: Vec<usize>,
    /// For each block of a stored point: what each offset is multiplied by, and what each differing
    /// label adds to a squared distance.
    metric: Vec<[[f64; LANES]; 2]>,
    mutator: Mutator,
    sbx: Sbx,
    ranges: GeneRanges,
}

impl Space {
    pub(super) fn new(encoding: &Encoding) -> Self {
        let is_label = |(gene, place): &(Gene, Range<usize>)| match *gene {
            Gene::Real { .. } | Gene::Integer { .. } => false,
            Gene::Choice { count } => count > 1,
            Gene::Permutation => place.len() > 1,
        };
        let (genes, numbers) = (encoding.genes(), Number::all(encoding));
        let labels = Vec::from_iter((0..genes.len()).filter(|&it| is_label(&genes[it])));
        let mut metric = vec![[[0.0; LANES]; 2]; padded(encoding.width()) / LANES];
        for number in &numbers {
            metric[number.place / LANES][0][number.place % LANES] = number.per_span;
        }
        for places in labels.iter().map(|&label| &encoding.genes()[label].1) {
            for place in places.clone() {
                metric[place / LANES][1][place % LANES] = 1.0 / places.len() as f64;
            }
        }
        let ranges = GeneRanges::new(encoding);
        Self {
            sbx: Sbx::new(defaults::ETA, Bounds::Clip, &ranges),
            ranges,
            encoding: encoding.clone(),
            features: Features::new(encoding),
            genome: Genome::new(encoding),
            numbers,
            labels,
            metric,
            mutator: Mutator::new(Mutation::default(), Bounds::Clip, encoding.genes().len()),
        }
    }

    /// Makes `point` the one that would be evaluated in its place: on its steps, with shares that add
    /// up, inactive variables fixed, and the constraints met that are checked first. Returns whether
    /// those could be met.
    pub(super) fn settle(&self, problem: &Problem, point: &mut [f64], random: &mut Random) -> bool {
        let point = &mut point[..problem.width()];
        let is_allowed =
            !problem.checks_first() || Mender::new(problem, &self.encoding).project(point, random);
        self.encoding.decode(point);
        problem.fix_inactive(point);
        self.encoding.encode(point);
        is_allowed
    }

    /// Makes one point of those that differ only by rounding errors, so that the cache knows it.
    pub(super) fn round_off(&self, point: &mut [f64]) {
        self.numbers.iter().for_each(|it| it.round_off(point));
    }

    /// The length of a stored point, which is padded to whole vectors.
    pub(super) fn stride(&self) -> usize {
        padded(self.encoding.width())
    }

    /// A point of the user's values, as it is stored.
    pub(super) fn encoded(&self, values: &[f64]) -> Vec<f64> {
        let mut point = Vec::with_capacity(self.stride());
        point.extend_from_slice(values);
        self.encoding.encode(&mut point);
        point.resize(self.stride(), 0.0);
        point
    }

    /// Whether `point` is as long as a stored one, and its labels can serve as indices.
    pub(super) fn holds(&self, point: &[f64]) -> bool {
        let fits = |(gene, place): &(Gene, Range<usize>)| match *gene {
            Gene::Real { .. } | Gene::Integer { .. } => true,
            Gene::Choice { count } => (0.0..count as f64).contains(&point[place.start]),
            Gene::Permutation => is_permutation(&point[place.clone()]),
        };
        is_finite(point, self.stride()) && self.encoding.genes().iter().all(fits)
    }

    /// The variables that have more than one value.
    pub(super) fn freedom(&self) -> usize {
        self.numbers.len() + self.labels.len()
    }

    /// The sum of the numbers' squared offsets, and of the share of each other gene that differs.
    #[inline]
    pub(super) fn squared_distance(&self, a: &[f64], b: &[f64]) -> f64 {
        // A sum for each lane lets the compiler use vectors, and adds in the same order everywhere.
        let mut sums = [0.0; LANES];
        let blocks = a
            .as_chunks::<LANES>()
            .0
            .iter()
            .zip(b.as_chunks::<LANES>().0);
        let has_labels = !self.labels.is_empty();
        for ((a, b), [scales, mismatches]) in blocks.zip(&self.metric) {
            let mut terms: [f64; LANES] = std::array::from_fn(|lane| {
                let offset = (b[lane] - a[lane]) * scales[lane];
                offset * offset
            });
            if has_labels {
                for lane in 0..LANES {
                    terms[lane] += if a[lane] == b[lane] {
                        0.0
                    } else {
                        mismatches[lane]
                    };
                }
            }
            (0..LANES).for_each(|lane| sums[lane] += terms[lane]);
        }
        sums.iter().sum()
    }

    /// Moves every number of `child` by `weight` times the offset from `from` to `to`.
    pub(super) fn add_offset(
        &self,
        child: &mut [f64],
        weight: f64,
        [from, to]: [&[f64]; 2],
        random: &mut Random,
    ) {
        for number in &self.numbers {
            number.shift(child, weight * number.offset(from, to), random);
        }
    }

    /// Whether a change to one variable drawn at random would be to a label.
    pub(super) fn draws_a_label(&self, random: &mut Random) -> bool {
        !self.labels.is_empty() && random.below(self.freedom()) < self.labels.len()
    }

    /// Changes one boolean, choice or permutation, and then with even chances another, and so on.
    /// Two at once are needed to trade one item for another under a tight constraint.
    pub(super) fn change_labels(&self, child: &mut [f64], random: &mut Random) {
        loop {
            let label = self.labels[random.below(self.labels.len())];
            self.genome.mutate_site(label, &self.mutator, child, random);
            if self.labels.len() == 1 || random.coin() {
                return;
            }
        }
    }

    /// NSGA-II's crossover: SBX for numbers, and for each other gene the operator that suits it.
    pub(super) fn cross(&mut self, parents: [&[f64]; 2], child: &mut [f64], random: &mut Random) {
        self.sbx.cross(parents, &self.ranges, child, random);
        self.genome.cross_discrete(parents, child, random);
    }

    /// NSGA-II's mutation: one variable on average.
    pub(super) fn mutate(&self, child: &mut [f64], random: &mut Random) {
        self.genome.mutate(&self.mutator, true, child, random);
    }
}
