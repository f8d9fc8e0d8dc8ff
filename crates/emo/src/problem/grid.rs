//! The values of a variable with a step.
//!
//! They are computed in decimal, from the shortest digits of the least value and of the step. So each
//! is the number that a person would write: 0.1 + 2 × 0.1 is 0.3.

/// The most steps from 0 to either bound. Neighbours then differ by thousands of rounding errors.
pub(super) const MOST_STEPS: f64 = 1e12;

/// The powers of ten up to this one are exact as `f64`.
const EXACT_POWER: u32 = 22;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Grid {
    min: f64,
    max: f64,
    step: f64,
    /// `None` if the two differ too much in size to share an exponent.
    decimal: Option<Decimal>,
    last: f64,
}

/// The least value and the step, as multiples of 10 to the power of `exponent`.
#[derive(Debug, Clone, Copy)]
struct Decimal {
    min: i128,
    step: i128,
    exponent: i32,
}

impl Grid {
    /// The bounds are finite and in order, and the step is above 0.
    pub(crate) fn new(min: f64, max: f64, step: f64) -> Self {
        let mut grid = Self {
            min,
            max,
            step,
            decimal: Decimal::new(min, step),
            last: ((max - min) / step).round(),
        };
        if grid.unbounded(grid.last) > max + grid.slack() {
            grid.last -= 1.0;
        }
        grid
    }

    /// The index of the greatest value. That of the least is 0.
    pub(crate) fn last(&self) -> f64 {
        self.last
    }

    /// The value at a whole `index` from 0 to [`last`](Self::last).
    pub(crate) fn value(&self, index: f64) -> f64 {
        let value = self.unbounded(index);
        // Three steps of 0.3333333333333333 are meant to end on 1.
        let is_on_max = index > 0.0 && value >= self.max - self.slack();
        if is_on_max { self.max } else { value }
    }

    /// The index of the value that is nearest to `value`.
    pub(crate) fn index(&self, value: f64) -> f64 {
        self.steps_to(value).round().clamp(0.0, self.last) + 0.0
    }

    /// How many steps `value` lies above the least value.
    pub(crate) fn steps_to(&self, value: f64) -> f64 {
        (value - self.min) / self.step
    }

    pub(crate) fn nearest(&self, value: f64) -> f64 {
        self.value(self.index(value))
    }

    fn slack(&self) -> f64 {
        1e-9 * self.step
    }

    fn unbounded(&self, index: f64) -> f64 {
        let exact = self.decimal.and_then(|it| it.value(index as i128));
        exact.unwrap_or(self.min + index * self.step)
    }
}

impl Decimal {
    fn new(min: f64, step: f64) -> Option<Self> {
        let step = shortest_digits(step)?;
        let min = if min == 0.0 {
            (0, step.1)
        } else {
            shortest_digits(min)?
        };
        let exponent = min.1.min(step.1);
        let rescaled = |(digits, own): (i128, i32)| {
            digits.checked_mul(10_i128.checked_pow(own.abs_diff(exponent))?)
        };
        Some(Self {
            min: rescaled(min)?,
            step: rescaled(step)?,
            exponent,
        })
    }

    fn value(self, index: i128) -> Option<f64> {
        let digits = self.min.checked_add(self.step.checked_mul(index)?)?;
        let power = self.exponent.unsigned_abs();
        if power > EXACT_POWER || digits.unsigned_abs() > 1 << 53 {
            return format!("{digits}e{}", self.exponent).parse().ok();
        }
        // Both are exact, so the one operation rounds as reading the digits would.
        let (digits, power) = (digits as f64, 10_u128.pow(power) as f64);
        Some(if self.exponent < 0 {
            digits / power
        } else {
            digits * power
        })
    }
}

/// `value` as a whole number and the power of ten that it is multiplied by.
fn shortest_digits(value: f64) -> Option<(i128, i32)> {
    let text = format!("{value:e}");
    let (digits, exponent) = text.split_once('e')?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    Some((
        format!("{whole}{fraction}").parse().ok()?,
        exponent.parse::<i32>().ok()? - fraction.len() as i32,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn every_value_is_the_one_that_its_decimal_digits_read_as() {
        let mut random = Random::new(1);
        for _ in 0..2000 {
            let exponent = random.below(80) as i32 - 40;
            let read = |digits: i64| format!("{digits}e{exponent}").parse::<f64>().unwrap();
            let min = random.below(200_000) as i64 - 100_000;
            let (step, last) = (1 + random.below(999) as i64, 1 + random.below(5000) as i64);
            let max = min + last * step + random.below(step as usize) as i64;
            let grid = Grid::new(read(min), read(max), read(step));
            assert_eq!(grid.last(), last as f64);
            for index in [0, random.below(last as usize) as i64, last] {
                let expected = read(min + index * step);
                assert_eq!(grid.value(index as f64), expected);
                assert_eq!(grid.index(expected), index as f64);
            }
        }
    }

    #[test]
    fn steps_that_miss_the_upper_bound_by_rounding_end_on_it() {
        for step in [1.0 / 3.0, 0.33333333333333337] {
            let grid = Grid::new(0.0, 1.0, step);
            assert_eq!((grid.last(), grid.value(3.0)), (3.0, 1.0));
        }
    }
}
