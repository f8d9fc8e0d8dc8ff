//! Powers, logarithms and exponentials of eight numbers at once.
//!
//! Only IEEE additions, multiplications and divisions are used, in a fixed order and never fused,
//! so every vector level gives the same bits. The relative error is below 1e-9 for the exponents of
//! at most 1 that shape a random step.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, u64x8};

const MANTISSA_BITS: u32 = 52;
/// Whole numbers added to this land, rounded, in the low bits of the mantissa.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// `base` to the power `exponent`, for normal positive bases and results below 1e300.
#[inline(always)]
pub(crate) fn power<S: Simd>(base: f64x8<S>, exponent: f64x8<S>) -> f64x8<S> {
    exp((ln(base) * exponent).max(-700.0))
}

/// The whole numbers below 2⁵¹ in `bits`, as floats. Only AVX-512 has an instruction for this.
#[inline(always)]
pub(crate) fn to_float<S: Simd>(bits: u64x8<S>) -> f64x8<S> {
    (bits | ROUNDER.to_bits()).bitcast::<f64x8<S>>() - ROUNDER
}

/// Splits `x` into 2ᵉ·m with m within a factor √2 of 1, where the series of 2·atanh converges fast.
#[inline(always)]
pub(crate) fn ln<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    let least_mantissa = FRAC_1_SQRT_2.to_bits();
    let shifted = x.bitcast::<u64x8<S>>() + (1_f64.to_bits() - least_mantissa);
    let exponent = to_float(shifted >> MANTISSA_BITS) - 1023.0;
    let mantissa: f64x8<S> = ((shifted & ((1 << MANTISSA_BITS) - 1)) + least_mantissa).bitcast();

    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let s2 = s * s;
    let s4 = s2 * s2;
    let low = s2 * (2.0 / 3.0) + 2.0;
    let middle = s2 * (2.0 / 7.0) + 2.0 / 5.0;
    let high = s2 * (2.0 / 11.0) + 2.0 / 9.0;
    exponent * LN_2 + s * (low + s4 * (middle + s4 * high))
}

/// Splits `y` into k·ln 2 + r with |r| ≤ ln 2 / 2, and sums the series of eʳ.
#[inline(always)]
pub(crate) fn exp<S: Simd>(y: f64x8<S>) -> f64x8<S> {
    let rounded = y * LOG2_E + ROUNDER;
    let r = y - (rounded - ROUNDER) * LN_2;
    let r2 = r * r;
    let r4 = r2 * r2;
    let low = (r + 1.0) + r2 * (r * (1.0 / 6.0) + 0.5);
    let middle = (r * (1.0 / 120.0) + 1.0 / 24.0) + r2 * (r * (1.0 / 5040.0) + 1.0 / 720.0);
    let series = low + r4 * (middle + r4 * (1.0 / 40320.0));
    (series.bitcast::<u64x8<S>>() + (rounded.bitcast::<u64x8<S>>() << MANTISSA_BITS)).bitcast()
}
