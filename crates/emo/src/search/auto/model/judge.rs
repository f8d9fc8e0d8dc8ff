//! Gives each child of a brood its merit: the logarithm of what it is expected to gain.

use fearless_simd::Level;

use super::Knowledge;
use super::gain::{Gain, add_log_chance};
use super::panel::{Row, WIDTH};
use super::process::{Forecast, Process};
use super::segment::Segment;
use super::window::Window;
use crate::geometry::linear::add_scaled;
use crate::geometry::order::least;
use crate::random::Random;
use crate::search::auto::solution::Solution;

/// How steeply the merit falls past the window, where the model would be curious about ground that
/// the run knows.
const WALL: f64 = 10.0;
/// What a point loses that would never be evaluated: more than any other reason can cost.
const REFUSED: f64 = 1e9;
/// The most points in flight whose expected results are added to the front.
const MOST_IN_FLIGHT: usize = 4 * WIDTH;

/// A process, and the range in which its result has to lie.
pub(super) struct Condition {
    pub(super) process: Process,
    pub(super) range: (f64, f64),
    /// The power to which the chance of that is raised.
    pub(super) caution: f64,
}

pub(super) struct Judge<'a> {
    knowledge: Knowledge<'a>,
    anchor: &'a Solution,
    window: &'a Window<'a>,
    objectives: Vec<Process>,
    conditions: Vec<Condition>,
    gain: Option<Gain>,
    level: Level,
    /// The features of the points being judged, and room for a process to work in.
    features: Vec<Row>,
    scratch: Vec<Row>,
}

impl<'a> Judge<'a> {
    pub(super) fn new(
        knowledge: Knowledge<'a>,
        anchor: &'a Solution,
        window: &'a Window<'a>,
        objectives: Vec<Process>,
        conditions: Vec<Condition>,
    ) -> Self {
        Self {
            knowledge,
            anchor,
            window,
            objectives,
            conditions,
            gain: None,
            level: Level::new(),
            features: vec![Row::ZERO; window.width()],
            scratch: Vec::new(),
        }
    }

    /// Makes the merits count the gain over `segment` and over what the points in flight should bring.
    pub(super) fn aim_at(&mut self, segment: Segment<'_>, random: &mut Random) {
        if self.objectives.is_empty() {
            return;
        }
        let Segment {
            mut bounds,
            reference,
            ..
        } = segment;
        let in_flight = self
            .knowledge
            .in_flight
            .iter()
            .map(|&it| (self.distance(it), it));
        let near = least(
            in_flight.filter(|it| it.0 <= 1.5 * self.window.reach),
            MOST_IN_FLIGHT,
        );
        for points in near.chunks(WIDTH) {
            let forecasts = self.forecast(points.iter().map(|it| it.1));
            for lane in 0..points.len() {
                let results = self.objectives.iter().zip(&forecasts);
                let expected = results.map(|(process, it)| process.warp.undo(it.mean.0[lane]));
                if expected
                    .clone()
                    .zip(&reference)
                    .all(|(value, &limit)| value < limit)
                {
                    bounds.extend(expected);
                }
            }
        }
        bounds.extend(reference);
        let warps: Vec<_> = self.objectives.iter().map(|it| it.warp).collect();
        self.gain = Some(Gain::new(self.level, &bounds, &warps, random));
    }

    /// Children are first moved onto the equalities, if there are any.
    pub(super) fn merits(&mut self, brood: &mut [Vec<f64>], random: &mut Random) -> Row {
        let Knowledge {
            problem,
            space,
            limits,
            ..
        } = self.knowledge;
        let mut merits = Row::ZERO;
        for (point, merit) in brood.iter_mut().zip(&mut merits.0) {
            if let Some(boundary) = self.knowledge.boundary {
                let heeds = |index| limits.is_equality(index);
                boundary.project(point, self.anchor, (space, limits), heeds, random);
            }
            if !space.settle(problem, point, random) {
                *merit -= REFUSED;
            }
            if self.window.reach.is_finite() {
                let beyond = self.distance(point) / (self.window.reach + 1e-300) - 1.0;
                *merit -= WALL * beyond.clamp(0.0, 1e6);
            }
        }
        let forecasts = self.forecast(brood.iter().map(|it| &it[..]));
        if let Some(gain) = &mut self.gain {
            gain.add_log(&forecasts, &mut merits);
        }
        for Condition {
            process,
            range,
            caution,
        } in &self.conditions
        {
            let forecast = process.predict(&self.features, &mut self.scratch);
            let mut logs = Row::ZERO;
            for (limit, sign) in [(range.0, -1.0), (range.1, 1.0)] {
                if limit.is_finite() {
                    add_log_chance(
                        self.level,
                        &forecast,
                        process.warp.apply(limit),
                        sign,
                        &mut logs,
                    );
                }
            }
            add_scaled(&mut merits.0, *caution, &logs.0);
        }
        merits
    }

    /// Of each objective, at up to 32 points, whose features it leaves in `features`.
    fn forecast<'p>(&mut self, points: impl Iterator<Item = &'p [f64]>) -> Vec<Forecast> {
        (self.window).describe(self.knowledge.space, points, &mut self.features);
        let processes = self.objectives.iter();
        processes
            .map(|it| it.predict(&self.features, &mut self.scratch))
            .collect()
    }

    fn distance(&self, point: &[f64]) -> f64 {
        (self.knowledge.space).squared_distance(point, &self.anchor.point)
    }
}
