//! Finding the results whose formulas use a variable where it is inactive.
//!
//! A guard can be written in many ways: `if(fan, blades, 0)`, `fan * blades`, `not fan or blades > 4`.
//! So the formulas are not matched against patterns. They are computed at sample points, and each
//! inactive variable's value is followed through the instructions that it reaches there.

use std::collections::BTreeSet;
use std::ops::Range;

use emo::{Kind, Objective, Optimizer, Problem, Settings};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::before_evaluation::PointFormula;
use super::operation::Operation;
use super::{Formulas, code};

const SAMPLES: usize = 200;

/// A set of conditions, with a bit for each. More than 128 are handled in several passes.
type Marks = u128;

impl Formulas {
    /// By result, the conditions whose variables it uses at a point where they do not hold. Each
    /// condition comes with the places of its variables in a point. `all_active` is `problem`
    /// without its conditions and checks.
    pub(crate) fn unguarded(
        &self,
        problem: &Problem,
        all_active: &Problem,
        conditions: &[(Range<usize>, &PointFormula)],
    ) -> Vec<BTreeSet<usize>> {
        let mut found = vec![BTreeSet::new(); self.results.len()];
        let mut scenarios = problem.scenarios().iter().cycle();
        for point in sample_points(problem, all_active, SAMPLES) {
            let mut registers = [&point[..], &self.initial].concat();
            self.scenario.fill(scenarios.next(), &mut registers);
            // Which branch a measured result would choose is not known.
            self.given.iter().for_each(|&it| registers[it] = f64::NAN);
            code::execute(&self.instructions, &mut registers);
            let turns = conditions.chunks(Marks::BITS as usize);
            for (first, conditions) in (0..).step_by(Marks::BITS as usize).zip(turns) {
                let marks = self.follow(&point, &registers, conditions);
                for (found, marks) in found.iter_mut().zip(&marks[self.results.clone()]) {
                    let bits = (0..conditions.len()).filter(|bit| marks >> bit & 1 == 1);
                    found.extend(bits.map(|bit| first + bit));
                }
            }
        }
        found
    }

    /// By register, the `conditions` that fail at `point` and whose variables its value came from.
    fn follow(
        &self,
        point: &[f64],
        values: &[f64],
        conditions: &[(Range<usize>, &PointFormula)],
    ) -> Vec<Marks> {
        let (mut marks, mut switches): (_, Marks) = (vec![0; values.len()], 0);
        for (bit, (places, condition)) in conditions.iter().enumerate() {
            if !condition.holds(point) {
                marks[places.clone()].fill(1 << bit);
            }
            // A variable that a `when` uses may decide a guard, even while it is inactive itself.
            switches |= Marks::from(places.clone().any(|it| condition.may_read(it))) << bit;
        }
        for instruction in &self.instructions {
            let [a, b, c] = instruction.operands();
            let either_settles = |settles: fn(f64) -> bool| {
                [a, b].map(|it| settles(values[it]) && marks[it] & !switches == 0) != [false; 2]
            };
            marks[instruction.target as usize] = match instruction.operation {
                Operation::If if values[a] == 0.0 => marks[a] & !switches | marks[c],
                Operation::If if !values[a].is_nan() => marks[a] & !switches | marks[b],
                Operation::Multiply | Operation::And if either_settles(|it| it == 0.0) => 0,
                Operation::Or if either_settles(|it| it.abs() > 0.0) => 0,
                _ => marks[a] | marks[b] | marks[c],
            };
        }
        marks
    }
}

/// Random points, the same each time. Half of the numbers are on a bound, since a condition such as
/// `count > 0` may fail nowhere else.
pub(crate) fn sample_points(
    problem: &Problem,
    all_active: &Problem,
    count: usize,
) -> Vec<Vec<f64>> {
    let settings = Settings::default().population(2);
    // Without scenarios, each job is another point.
    let objectives = (all_active.objectives().iter()).map(|it| Objective::minimize(it.name()));
    let source = Problem::new(all_active.variables().to_vec(), objectives, []);
    let mut source =
        (source.and_then(|it| Optimizer::new(it, settings))).expect("it suits any problem");
    let (mut points, mut random) = (Vec::new(), Xoshiro256PlusPlus::seed_from_u64(0));
    while points.len() < count
        && let Ok(Some(job)) = source.ask()
    {
        let (mut point, mut place) = (job.variables().to_vec(), 0);
        for variable in problem.variables() {
            let bounds = match *variable.kind() {
                Kind::Real { min, max, .. } => [min, max],
                Kind::Integer { min, max, .. } => [min as f64, max as f64],
                _ => [point[place]; 2],
            };
            let bound = bounds.get(random.random_range(0..4));
            point[place] = *bound.unwrap_or(&point[place]);
            place += variable.width();
        }
        // This gives inactive variables their fixed values. An upper bound may be off its steps.
        _ = problem.normalize(&mut point);
        points.push(point);
    }
    points
}
