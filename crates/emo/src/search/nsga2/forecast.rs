//! Makes the random part of many children at once, for the default operators on real variables.
//!
//! With clipping, neither the draws of a child nor its spreads and steps depend on its parents. Made
//! for one child, they are a long chain in which each result waits for the last. Made for many, they
//! overlap, and the contestants of the tournaments are known in time to be fetched from memory.
//!
//! Invariant: a child, and the state in which it leaves the stream, are to the bit those of
//! [`Breeder::make_child`](super::Breeder::make_child). So a saved run needs nothing from here.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8, u64x8};
use ndlu_core::dispatch;

use super::parents::Parents;
use crate::lanes::{LANES, exp};
use crate::random::Random;
use crate::search::operators::sbx::{self, load};
use crate::search::operators::{GeneRanges, Mutator};
use crate::search::population::Population;

/// Spreads and steps of this many vectors stay in the fastest cache.
const VECTORS_AHEAD: usize = 64;

/// The variables that one round of draws serves: 1 for each that there is, and 0 past the last.
type Block = [u64; 2 * LANES];

#[derive(Debug, Clone)]
struct Plan {
    is_crossed: bool,
    stream_after: Random,
}

#[derive(Debug, Clone)]
pub(super) struct Forecast {
    level: Level,
    probability: f64,
    eta: f64,
    /// The length of a child.
    vectors: usize,
    present: Vec<Block>,
    /// The stream and the number of members, as the last child left them.
    left: Option<(Random, usize)>,
    plans: Vec<Plan>,
    /// By plan: the seats in its two tournaments. A child that is not crossed has its one pair twice.
    pairs: Vec<[[usize; 2]; 2]>,
    next: usize,
    /// For each variable that is crossed: its place in `spreads`, above its 32 random bits.
    crossings: Vec<u64>,
    /// Their spreads.
    packed: Vec<[f64; LANES]>,
    /// Each mutation's place in `steps`, and its variable's range, with the sign of the step.
    sites: Vec<(usize, f64)>,
    /// Each mutation's draw, and then its step as a share of the range.
    shares: Vec<f64>,
    /// Child after child: each variable's spread, with the sign of its side, or 0 if it is not crossed.
    spreads: Vec<[f64; LANES]>,
    /// Likewise what mutation adds. For nothing that is -0, which leaves even a zero's sign alone.
    steps: Vec<[f64; LANES]>,
}

impl Forecast {
    pub(super) fn new(probability: f64, eta: f64, width: usize) -> Self {
        let block = |start| std::array::from_fn(|lane| u64::from(start + lane < width));
        Self {
            level: Level::new(),
            probability,
            eta,
            vectors: width.div_ceil(LANES),
            present: (0..width).step_by(2 * LANES).map(block).collect(),
            left: None,
            plans: Vec::new(),
            pairs: Vec::new(),
            next: 0,
            crossings: Vec::new(),
            packed: Vec::new(),
            sites: Vec::new(),
            shares: Vec::new(),
            spreads: Vec::new(),
            steps: Vec::new(),
        }
    }

    /// Whether nothing has changed since the last child. Otherwise plans are wrong, and new ones
    /// might well be wasted too.
    #[inline]
    pub(super) fn holds(&self, population: &Population, random: &Random) -> bool {
        (self.left.as_ref())
            .is_some_and(|it| it.0.is_in_step_with(random) && it.1 == population.len())
    }

    /// Starts afresh after a child that was made without a plan.
    pub(super) fn follow(&mut self, population: &Population, random: &Random) {
        self.left = Some((random.clone(), population.len()));
        self.next = self.plans.len();
    }

    /// Returns the seat of the first parent. Needs a forecast that [`holds`](Self::holds).
    #[inline]
    pub(super) fn breed(
        &mut self,
        parents: Parents<'_>,
        (ranges, mutator): (&GeneRanges, &Mutator),
        child: &mut [f64],
        random: &mut Random,
    ) -> usize {
        let population = parents.population;
        if self.next == self.plans.len() {
            self.plan(population, (ranges, mutator), random.clone());
        }
        let plan = &self.plans[self.next];
        let seats = population.winners(self.pairs[self.next]);
        let mates = [parents.point(seats[0]), parents.point(seats[1])];
        dispatch!(self.level, simd => self.mix(simd, mates, ranges, child));
        *random = plan.stream_after.clone();
        self.left = Some((plan.stream_after.clone(), population.len()));
        self.next += 1;
        if population.outgrows_the_cache()
            && let Some(coming) = self.pairs.get(self.next)
        {
            population.prefetch_points(coming.as_flattened());
        }
        seats[0]
    }

    #[inline(never)]
    fn plan(
        &mut self,
        population: &Population,
        (ranges, mutator): (&GeneRanges, &Mutator),
        mut random: Random,
    ) {
        let (children, mut crossed) = (VECTORS_AHEAD.div_ceil(self.vectors), 0);
        self.crossings
            .resize(children * self.vectors * LANES + 2 * LANES, 0);
        self.spreads.clear();
        self.spreads.resize(children * self.vectors, [0.0; LANES]);
        self.steps.clear();
        self.steps.resize(children * self.vectors, [-0.0; LANES]);
        self.plans.clear();
        self.pairs.clear();
        self.sites.clear();
        self.shares.clear();
        self.next = 0;
        // What a tournament reads is fetched in three stages, with other work between them.
        let prefetches = population.outgrows_the_cache();
        for first in (0..children).map(|child| child * self.vectors * LANES) {
            let mut pairs = [population.random_pair(&mut random); 2];
            let is_crossed = random.uniform() < self.probability;
            if is_crossed {
                pairs[1] = population.random_pair(&mut random);
                let free = &mut self.crossings[crossed..];
                crossed += list_crossings(first, &self.present, free, &mut random);
            }
            let mut start = 0;
            while let Some(site) = mutator.next_site(start, &mut random) {
                let range = ranges.max[site] - ranges.min[site];
                if range != 0.0 {
                    let reach = [-range, range][usize::from(random.coin())];
                    self.sites.push((first + site, reach));
                    self.shares.push(random.uniform());
                }
                start = site + 1;
            }
            if prefetches {
                population.prefetch_standings(pairs.as_flattened());
            }
            self.pairs.push(pairs);
            self.plans.push(Plan {
                is_crossed,
                stream_after: random.clone(),
            });
        }
        if prefetches {
            let seats = self.pairs.as_flattened().as_flattened();
            population.prefetch_points(&seats[..4]);
            population.prefetch_ids(seats);
        }
        self.packed.resize(crossed.div_ceil(LANES), [0.0; LANES]);
        dispatch!(self.level, simd => self.spread(simd));
        if prefetches {
            population.prefetch_distances(self.pairs.as_flattened().as_flattened());
        }
        let spreads = self.spreads.as_flattened_mut();
        for (crossing, &spread) in self.crossings[..crossed]
            .iter()
            .zip(self.packed.as_flattened())
        {
            spreads[(crossing >> 32) as usize] = spread;
        }
        mutator.turn_into_steps(&mut self.shares);
        for (&(place, reach), share) in self.sites.iter().zip(&self.shares) {
            self.steps.as_flattened_mut()[place] = share * reach;
        }
    }

    #[inline(always)]
    fn spread<S: Simd>(&mut self, simd: S) {
        let crossings = self.crossings.as_chunks::<LANES>().0;
        for (logarithm, bits) in self.packed.iter_mut().zip(crossings) {
            let (bits, mass) = (u64x8::from_slice(simd, bits), f64x8::splat(simd, 2.0));
            sbx::log_spread(bits, mass, self.eta).store_slice(logarithm);
        }
        for (spread, bits) in self.packed.iter_mut().zip(crossings) {
            let size = exp(load(simd, spread));
            (sbx::goes_up(u64x8::from_slice(simd, bits)).select(size, -size)).store_slice(spread);
        }
    }

    #[inline(always)]
    fn mix<S: Simd>(&self, simd: S, mates: [&[f64]; 2], ranges: &GeneRanges, child: &mut [f64]) {
        let vectors = self.vectors;
        let [first, second, mins, maxes] = [mates[0], mates[1], &ranges.min, &ranges.max]
            .map(|values| &values.as_chunks::<LANES>().0[..vectors]);
        let spreads = &self.spreads[self.next * vectors..][..vectors];
        let steps = &self.steps[self.next * vectors..][..vectors];
        let child = &mut child.as_chunks_mut::<LANES>().0[..vectors];
        // Crossing turns -0 into 0, and copying does not.
        let zero = [-0.0, 0.0][usize::from(self.plans[self.next].is_crossed)];
        for index in 0..vectors {
            let (own, spread) = (load(simd, &first[index]), load(simd, &spreads[index]));
            let (min, max) = (load(simd, &mins[index]), load(simd, &maxes[index]));
            let (middle, half) = sbx::middle_and_half(own, load(simd, &second[index]));
            let crossed = spread.simd_eq(0.0).select(own, middle + spread * half);
            let mutated = clamp(simd, crossed, min, max) + zero + load(simd, &steps[index]);
            clamp(simd, mutated, min, max).store_slice(&mut child[index]);
        }
    }
}

/// Draws as [`Sbx`](sbx::Sbx) does, for a child whose spreads start at `first`. Lists its crossed
/// variables at the start of `free`, and counts them.
#[inline(always)]
fn list_crossings(first: usize, present: &[Block], free: &mut [u64], random: &mut Random) -> usize {
    let mut count = 0;
    for (start, present) in (first as u64..).step_by(2 * LANES).zip(present) {
        let (room, mut listed) = (&mut free[count..][..2 * LANES], 0);
        for lane in 0..LANES {
            let draw = random.bits();
            for (lane, bits) in [(lane, draw & 0xffff_ffff), (lane + LANES, draw >> 32)] {
                // An entry that is not counted is overwritten, which needs no branch.
                room[listed % (2 * LANES)] = ((start + lane as u64) << 32) + bits;
                listed += (bits & present[lane]) as usize;
            }
        }
        count += listed;
    }
    count
}

/// As `f64::clamp`, even in the sign of a zero.
#[inline(always)]
fn clamp<S: Simd>(simd: S, value: f64x8<S>, min: f64x8<S>, max: f64x8<S>) -> f64x8<S> {
    let (value, min, max) = (value.to_array(), min.to_array(), max.to_array());
    // Unlike a vector's `select`, these choices compile to one instruction each.
    f64x8::from_fn(
        simd,
        #[inline(always)]
        |lane| {
            let raised = if value[lane] < min[lane] {
                min[lane]
            } else {
                value[lane]
            };
            if raised > max[lane] {
                max[lane]
            } else {
                raised
            }
        },
    )
}

#[cfg(test)]
mod tests {
    use super::super::{Breeder, SurvivalRates};
    use super::*;
    use crate::lanes::{levels, padded};
    use crate::problem::Problem;
    use crate::problem::encoding::Encoding;
    use crate::settings::{Crossover, Settings};

    #[test]
    fn children_and_the_stream_are_those_of_breeding_one_at_a_time() {
        let ranges = [
            (0.0, 1.0),
            (-0.0, 3.0),
            (-5.0, -0.0),
            (-5.0, 5.0),
            (2.5, 2.5),
            (-1e300, 1e300),
            (0.0, 1e-300),
        ];
        let (mut dice, levels) = (Random::new(1), levels());
        for case in 0..120 {
            let width = 1 + dice.below([3, 40, 700][case % 3]);
            let bounds = Vec::from_iter((0..width).map(|_| ranges[dice.below(ranges.len())]));
            let problem = Problem::real(&bounds, 2).unwrap();
            let crossover = Crossover::sbx().eta([0.0, 15.0][case % 2]);
            let mut settings = Settings::default().population(12);
            settings = settings.crossover(crossover.probability([0.0, 0.5, 0.9, 1.0][case % 4]));
            if let Some(&probability) = [0.0, 0.3, 1.0].get(case % 7) {
                settings = settings
                    .mutation(crate::settings::Mutation::default().probability(probability));
            }
            let mut ahead = Breeder::new(&Encoding::new(&problem), &settings, false);
            let mut plain = ahead.clone();
            plain.forecast = None;
            ahead.forecast.as_mut().unwrap().level = levels[case % levels.len()];

            let mut population = Population::new(&problem, &settings);
            let (mut random, mut planned) = (Random::new(case as u64), 0);
            for step in 0..200 {
                if step < 2 || dice.below(10) == 0 {
                    let awkward = |&(min, max): &(f64, f64)| {
                        let inside = min + (max - min) * dice.uniform();
                        [min, max, (-0.0_f64).clamp(min, max), inside][dice.below(4)]
                    };
                    let point = Vec::from_iter(bounds.iter().map(awkward));
                    let results = [dice.uniform(), dice.uniform()];
                    population.admit(&point, &results, 0.0, None).unwrap();
                }
                if step < 2 || dice.below(70) == 0 {
                    random.bits();
                    continue;
                }
                planned += u32::from(ahead.forecast.as_ref().unwrap().holds(&population, &random));
                let [made, wanted] = [&mut ahead, &mut plain].map(|breeder| {
                    let (mut child, mut random) = (vec![0.0; padded(width)], random.clone());
                    let rates = SurvivalRates::default();
                    breeder.breed(Parents::of(&population), &rates, &mut child, &mut random);
                    (
                        Vec::from_iter(child[..width].iter().map(|it| it.to_bits())),
                        random,
                    )
                });
                assert_eq!(made.0, wanted.0, "case {case}, step {step}");
                assert!(made.1.is_in_step_with(&wanted.1));
                random = made.1;
            }
            assert!(planned > 150);
        }
    }
}
