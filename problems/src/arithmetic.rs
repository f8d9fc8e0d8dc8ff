//! Arithmetic that gives the same bits on every CPU.

/// The sum of `term` over `values`. Four running sums do not wait for each other, and their fixed
/// order gives the same bits on every CPU.
#[inline(always)]
pub(crate) fn sum(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let (whole, rest) = values.as_chunks::<4>();
    let mut lanes = [0.0; 4];
    for chunk in whole {
        for (lane, &value) in lanes.iter_mut().zip(chunk) {
            *lane += term(value);
        }
    }
    let rest = rest.iter().fold(0.0, |sum, &value| sum + term(value));
    (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]) + rest
}

pub(crate) fn square(value: f64) -> f64 {
    value * value
}

/// By multiplication alone, as `powi` may round differently from one platform to the next.
pub(crate) fn power(base: f64, exponent: usize) -> f64 {
    std::iter::repeat_n(base, exponent).product()
}

/// The sum of each coefficient times the product of the variables with these numbers, from 1.
pub(crate) fn polynomial(x: &[f64], terms: &[(f64, &[usize])]) -> f64 {
    let term = |&(coefficient, numbers): &(f64, &[usize])| {
        (numbers.iter()).fold(coefficient, |product, number| product * x[number - 1])
    };
    terms.iter().map(term).sum()
}

/// Fills `f` from the back: each pair of factors is what an objective takes of the `size` so far,
/// and what is left for the earlier ones.
#[inline(always)]
pub(crate) fn share_out(mut size: f64, factors: impl Iterator<Item = (f64, f64)>, f: &mut [f64]) {
    for (objective, (taken, left)) in f.iter_mut().rev().zip(factors) {
        *objective = size * taken;
        size *= left;
    }
    f[0] = size;
}

/// The sine and cosine of this share of a right angle.
#[inline(always)]
pub(crate) fn turn(share: f64) -> (f64, f64) {
    libm::sincos(share * std::f64::consts::FRAC_PI_2)
}

/// The value nearest to `fails` for which `holds` is true, between `fails` and `meets`.
pub(crate) fn bisect(mut fails: f64, mut meets: f64, holds: impl Fn(f64) -> bool) -> f64 {
    while (meets - fails).abs() > 1e-13 {
        let middle = fails.midpoint(meets);
        if holds(middle) {
            meets = middle
        } else {
            fails = middle
        }
    }
    meets
}
