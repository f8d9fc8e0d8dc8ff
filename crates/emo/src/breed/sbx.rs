//! Simulated binary crossover (Deb and Agrawal, 1995), branch-free over eight variables at a time.
//!
//! Each variable spends 32 random bits: one for whether it is crossed, one for the side of the
//! parents' midpoint that the child takes, and 30 for the spread. The tests hold the plain form.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, u64x8};

use super::ranges::Ranges;
use crate::lanes::{LANES, power, to_float};
use crate::{Bounds, Random};

#[derive(Debug, Clone)]
pub(crate) struct Sbx {
    eta: f64,
    bounds: Bounds,
    level: Level,
    /// Draw `i` of block `k` serves lane `i` of vectors `2k` and `2k + 1`.
    draws: Vec<[u64; LANES]>,
}

impl Sbx {
    pub(crate) fn new(eta: f64, bounds: Bounds, ranges: &Ranges) -> Self {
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
        ranges: &Ranges,
        child: &mut [f64],
        random: &mut Random,
    ) {
        self.draws.as_flattened_mut().fill_with(|| random.bits());
        dispatch!(self.level, simd => self.cross_vectors(simd, parents, ranges, child));
    }

    #[inline(always)]
    fn cross_vectors<S: Simd>(
        &self,
        simd: S,
        [first, second]: [&[f64]; 2],
        ranges: &Ranges,
        child: &mut [f64],
    ) {
        let exponent = f64x8::splat(simd, 1.0 / (self.eta + 1.0));
        for (index, child) in child.chunks_exact_mut(LANES).enumerate() {
            let lanes = index * LANES..(index + 1) * LANES;
            let a = f64x8::from_slice(simd, &first[lanes.clone()]);
            let b = f64x8::from_slice(simd, &second[lanes.clone()]);
            let min = f64x8::from_slice(simd, &ranges.min[lanes.clone()]);
            let max = f64x8::from_slice(simd, &ranges.max[lanes]);

            let bits = u64x8::from_slice(simd, &self.draws[index / 2]) >> (index as u32 % 2 * 32);
            let crossed = to_float(bits & 1).simd_gt(0.0);
            let upward = to_float(bits & 2).simd_gt(0.0);
            let uniform = (to_float(bits & 0xffff_fffc) + 2.0) * (1.0 / (1_u64 << 32) as f64);

            let half = (b - a) * 0.5;
            let (middle, half) = (a + half, half.abs());
            // Twice the probability of the spreads that are allowed.
            let mass = match self.bounds {
                Bounds::Clip => f64x8::splat(simd, 2.0),
                Bounds::Scale => {
                    let room = upward.select(max - middle, middle - min);
                    let ratio = half / room.max(f64::MIN_POSITIVE);
                    let ratio = ratio.max(f64::MIN_POSITIVE).min(1.0);
                    -power(ratio, f64x8::splat(simd, self.eta + 1.0)) + 2.0
                }
            };
            let drawn = uniform * mass;
            let contracts = drawn.simd_le(1.0);
            let spread = power(
                contracts.select(drawn, -drawn + 2.0),
                contracts.select(exponent, -exponent),
            );
            let value = middle + spread * upward.select(half, -half);
            // Adding zero turns -0 into 0: CPUs differ in which one `max` returns.
            (crossed.select(value, a).max(min).min(max) + 0.0).store_slice(child);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Problem;
    use crate::encoding::Encoding;
    use crate::lanes::{levels, padded};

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
            let ranges = Ranges::new(&Encoding::new(&Problem::real(&bounds, 1).unwrap()));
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
