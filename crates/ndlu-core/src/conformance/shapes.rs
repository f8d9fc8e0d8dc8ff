//! Streams of vectors that between them reach every branch of the fast routes.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Uniform,
    /// Few values, both zeros among them: ties and copies.
    Grid,
    Chain,
    OneFront,
    /// One front of whole numbers: equal values and equal distances.
    WholeFront,
    /// A few long fronts that improve with time, as an optimizer's do.
    Converging,
    /// One front whose ranges change at most steps.
    Widening,
    /// One front, in sorted order.
    Sorted,
    /// The same with repeats, gaps that differ by rounding, and some that come late.
    NearlySorted,
    /// The last objective is flat, but for a rare outlier.
    Flat,
    /// Ranges that overflow, and differences that underflow.
    Extreme,
    /// Values that differ by less than an `f32` can tell, beside a rare outlier.
    Close,
}

impl Shape {
    pub(crate) const ALL: [Self; 12] = [
        Self::Uniform,
        Self::Grid,
        Self::Chain,
        Self::OneFront,
        Self::WholeFront,
        Self::Converging,
        Self::Widening,
        Self::Sorted,
        Self::Flat,
        Self::Extreme,
        Self::Close,
        Self::NearlySorted,
    ];

    pub(crate) fn vector(
        self,
        objectives: usize,
        time: usize,
        rng: &mut Xoshiro256PlusPlus,
    ) -> Vec<f64> {
        let time = time as f64;
        let (noise, rare) = (rng.random::<f64>(), rng.random_bool(0.02));
        let mut vector: Vec<f64> = (0..objectives)
            .map(|_| {
                let unit: f64 = rng.random();
                let pick = |values: &[f64]| values[(unit * values.len() as f64) as usize];
                match self {
                    Self::Grid => pick(&[-1.0, -0.0, 0.0, 1.0, 2.0]),
                    Self::Chain => (noise * 500.0).floor(),
                    Self::WholeFront => (unit * 2_000.0 / objectives.pow(3) as f64).floor(),
                    Self::Widening => (unit - 0.5) * (50.0 + time * noise.sqrt()),
                    Self::Sorted => time,
                    Self::NearlySorted if rare => (time * noise).floor() * 0.1,
                    Self::NearlySorted => (time * 0.97).floor() * 0.1,
                    Self::Extreme => {
                        pick(&[f64::MAX, f64::MIN, 1.0, 2e-323, -1e300]) * rng.random::<f64>()
                    }
                    Self::Close if rare => (unit - 0.5) * 1e20,
                    Self::Close => 1e9 + unit * 1e-5,
                    _ => unit,
                }
            })
            .collect();
        let balance = -vector[1..].iter().sum::<f64>();
        match self {
            Self::OneFront | Self::WholeFront | Self::Widening | Self::Sorted => {
                vector[0] = balance
            }
            Self::NearlySorted => vector[0] = balance,
            Self::Converging => vector[0] = balance + noise * 5.0 / (10.0 + time),
            Self::Flat => {
                vector[0] = balance + vector[objectives - 1];
                vector[objectives - 1] = if rare { noise } else { 7.0 };
            }
            _ => {}
        }
        vector
    }
}
