//! Simulated binary crossover (Deb and Agrawal, 1995), branch-free over eight variables at a time.
//!
//! Each variable spends 32 random bits: one for whether it is crossed, one for the side of the
//! parents' midpoint that the child takes, and 30 for the spread. The tests hold the plain form.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8, mask64x8, u64x8};
use ndlu_core::internal::dispatch;

use super::ranges::GeneRanges;
use crate::lanes::{LANES, exp, ln, power, to_float};
use crate::random::Random;
use crate::settings::Bounds;

#[derive(Debug, Clone)]
pub(crate) struct Sbx {
    eta: f64,
    bounds: Bounds,
    level: Level,
    draws: Vec<[u64; LANES]>,
}

impl Sbx {
    pub(crate) fn new(eta: f64, bounds: Bounds, ranges: &GeneRanges) -> Self {
        Self {
            eta,
            bounds,
            level: Level::new(),
            draws: vec![[0; LANES]; ranges.min.len().div_ceil(2 * LANES)],
        }
    }

    /// The parents and the child are as long as `ranges`; what their padding holds does not matter.
    pub(crate) fn cross(
        &mut self,
        parents: [&[f64]; 2],
        ranges: &GeneRanges,
        child: &mut [f64],
        random: &mut Random,
    ) {
        self.cross_twin(parents, false, ranges, child, random);
    }

    /// As [`cross`](Self::cross). From the same random numbers, the second twin takes the other side.
    #[inline(always)]
    pub(crate) fn cross_twin(
        &mut self,
        parents: [&[f64]; 2],
        is_second: bool,
        ranges: &GeneRanges,
        child: &mut [f64],
        random: &mut Random,
    ) {
        let sides = u64::from(is_second) * (2 << 32 | 2);
        (self.draws.as_flattened_mut()).fill_with(|| random.bits() ^ sides);
        dispatch!(self.level, simd => self.cross_vectors(simd, parents, ranges, child));
    }

    #[inline(always)]
    fn cross_vectors<S: Simd>(
        &self,
        simd: S,
        [first, second]: [&[f64]; 2],
        ranges: &GeneRanges,
        child: &mut [f64],
    ) {
        let vectors = child.len() / LANES;
        let [first, second, mins, maxes] = [first, second, &ranges.min, &ranges.max]
            .map(|values| &values.as_chunks::<LANES>().0[..vectors]);
        let child = child.as_chunks_mut::<LANES>().0;

        // A spread is one long chain of steps. In three short loops, the processor works on several
        // vectors' chains at once. Meanwhile `child` holds the spreads' logarithms, then the spreads.
        for (index, logarithm) in child.iter_mut().enumerate() {
            let bits = bits(simd, &self.draws, index);
            let mass = match self.bounds {
                Bounds::Clip => f64x8::splat(simd, 2.0),
                Bounds::Scale => {
                    let (middle, half) =
                        middle_and_half(load(simd, &first[index]), load(simd, &second[index]));
                    let room = goes_up(bits).select(
                        load(simd, &maxes[index]) - middle,
                        middle - load(simd, &mins[index]),
                    );
                    let ratio = half / room.max(f64::MIN_POSITIVE);
                    let ratio = ratio.max(f64::MIN_POSITIVE).min(1.0);
                    -power(ratio, f64x8::splat(simd, self.eta + 1.0)) + 2.0
                }
            };
            log_spread(bits, mass, self.eta).store_slice(logarithm);
        }
        for spread in child.iter_mut() {
            exp(load(simd, spread)).store_slice(spread);
        }
        for (index, child) in child.iter_mut().enumerate() {
            let (a, bits) = (load(simd, &first[index]), bits(simd, &self.draws, index));
            let (middle, half) = middle_and_half(a, load(simd, &second[index]));
            let value = middle + load(simd, child) * goes_up(bits).select(half, -half);
            let value = is_crossed(bits).select(value, a);
            // Adding zero turns -0 into 0: CPUs differ in which one `max` returns.
            (value
                .max(load(simd, &mins[index]))
                .min(load(simd, &maxes[index]))
                + 0.0)
                .store_slice(child);
        }
    }
}

/// Each lane's 32 bits, in its lower half. Draw `i` of block `k` serves lane `i` of vectors `2k`
/// and `2k + 1`.
#[inline(always)]
fn bits<S: Simd>(simd: S, draws: &[[u64; LANES]], vector: usize) -> u64x8<S> {
    u64x8::from_slice(simd, &draws[vector / 2]) >> (vector as u32 % 2 * 32)
}

#[inline(always)]
fn is_crossed<S: Simd>(bits: u64x8<S>) -> mask64x8<S> {
    (bits & 1).simd_eq(1)
}

#[inline(always)]
fn goes_up<S: Simd>(bits: u64x8<S>) -> mask64x8<S> {
    (bits & 2).simd_eq(2)
}

/// The logarithm of the spread. `mass` is twice the probability of the spreads that are allowed.
#[inline(always)]
fn log_spread<S: Simd>(bits: u64x8<S>, mass: f64x8<S>, eta: f64) -> f64x8<S> {
    let drawn = (to_float(bits & 0xffff_fffc) + 2.0) * (1.0 / (1_u64 << 32) as f64) * mass;
    let exponent = f64x8::splat(bits.simd, 1.0 / (eta + 1.0));
    ln(drawn.min(-drawn + 2.0)) * drawn.simd_le(1.0).select(exponent, -exponent)
}

#[inline(always)]
fn load<S: Simd>(simd: S, values: &[f64; LANES]) -> f64x8<S> {
    f64x8::from_slice(simd, values)
}

/// The parents' midpoint, and half of the distance between them.
#[inline(always)]
fn middle_and_half<S: Simd>(a: f64x8<S>, b: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
    let half = (b - a) * 0.5;
    (a + half, half.abs())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::{levels, padded};
    use crate::problem::Problem;
    use crate::problem::encoding::Encoding;

    fn plain(sbx: &Sbx, a: f64, b: f64, (min, max): (f64, f64), bits: u32) -> f64 {
        if bits & 1 == 0 || a == b {
            return a;
        }
        let (low, high, upward) = (a.min(b), a.max(b), bits & 2 != 0);
        let u = (f64::from(bits >> 2) + 0.5) / f64::from(1 << 30);
        let room = if upward { max - high } else { low - min };
        let alpha = match sbx.bounds {
            Bounds::Clip => 2.0,
            Bounds::Scale => 2.0 - (1.0 + 2.0 * room / (high - low)).powf(-(sbx.eta + 1.0)),
        };
        let base = if u <= 1.0 / alpha {
            u * alpha
        } else {
            1.0 / (2.0 - u * alpha)
        };
        let offset = base.powf(1.0 / (sbx.eta + 1.0)) * (high - low) / 2.0;
        ((low + high) / 2.0 + if upward { offset } else { -offset }).clamp(min, max)
    }

    fn awkward_pair((min, max): (f64, f64), random: &mut Random) -> (f64, f64) {
        let [a, b] = [(); 2].map(|()| min + (max - min) * random.uniform());
        let pairs = [
            (min, max),
            (min, min),
            (max, b),
            (a, a),
            (a, a.next_up().min(max)),
            (min, min.next_up().min(max)),
        ];
        *pairs.get(random.below(12)).unwrap_or(&(a, b))
    }

    #[test]
    fn every_vector_level_gives_the_same_bits_and_agrees_with_the_textbook_form() {
        let mut random = Random::new(1);
        let choices = [
            (0.0, 1.0),
            (-5.0, 5.0),
            (2.5, 2.5),
            (-1e300, 1e300),
            (0.0, 1e-300),
        ];
        for case in 0..3000 {
            let width = 1 + random.below(40);
            let bounds: Vec<_> = (0..width).map(|_| choices[random.below(5)]).collect();
            let ranges = GeneRanges::new(&Encoding::new(&Problem::real(&bounds, 1).unwrap()));
            let (mut a, mut b): (Vec<f64>, Vec<f64>) = bounds
                .iter()
                .map(|&it| awkward_pair(it, &mut random))
                .unzip();
            a.resize(padded(width), f64::MAX);
            b.resize(padded(width), f64::MIN);
            let eta = [0.0, 15.5, 1000.0][case % 3];
            let mut sbx = Sbx::new(eta, [Bounds::Clip, Bounds::Scale][case % 2], &ranges);

            let mut children = Vec::new();
            for level in levels() {
                sbx.level = level;
                let mut child = vec![0.0; padded(width)];
                sbx.cross([&a, &b], &ranges, &mut child, &mut Random::new(case as u64));
                children.push(
                    child[..width]
                        .iter()
                        .map(|it| it.to_bits())
                        .collect::<Vec<_>>(),
                );
            }
            assert!(children.iter().all(|child| *child == children[0]));
            for (i, &(min, max)) in bounds.iter().enumerate() {
                let bits = sbx.draws[i / 16][i % 8] >> (i / 8 % 2 * 32);
                let want = plain(&sbx, a[i], b[i], (min, max), bits as u32);
                let got = f64::from_bits(children[0][i]);
                assert!(
                    (min..=max).contains(&got),
                    "{got} is outside {min} to {max}"
                );
                assert!(
                    (got - want).abs() <= 1e-8 * (max - min),
                    "case {case}: {got} for {want}"
                );
            }
        }
    }
}
