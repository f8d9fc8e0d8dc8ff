//! Times whole steps on DTLZ2, or on ZDT1 if there are two objectives, and prints a line of CSV:
//! microseconds for each evaluation, and a digest of the last population.
//!
//! `survival_time crowding|hypervolume|directions OBJECTIVES POPULATION EVALUATIONS`

use std::error::Error;
use std::f64::consts::FRAC_PI_2;
use std::time::Instant;

use emo::{Optimizer, Problem, Settings, Stop, Survival};
use twox_hash::XxHash3_128;

const USAGE: &str =
    "usage: survival_time crowding|hypervolume|directions OBJECTIVES POPULATION EVALUATIONS";

fn zdt1(x: &[f64], results: &mut [f64]) {
    let g = 1.0 + 9.0 * x[1..].iter().sum::<f64>() / (x.len() - 1) as f64;
    results.copy_from_slice(&[x[0], g * (1.0 - (x[0] / g).sqrt())]);
}

fn dtlz2(x: &[f64], results: &mut [f64]) {
    let (angles, rest) = x.split_at(results.len() - 1);
    let mut radius = 1.0 + rest.iter().map(|it| (it - 0.5) * (it - 0.5)).sum::<f64>();
    for (result, angle) in results.iter_mut().rev().zip(angles) {
        let (sine, cosine) = libm::sincos(angle * FRAC_PI_2);
        *result = radius * sine;
        radius *= cosine;
    }
    results[0] = radius;
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [rule, objectives, population, evaluations] = &arguments[..] else {
        return Err(USAGE.into());
    };
    let survival = match rule.as_str() {
        "crowding" => Survival::Crowding,
        "hypervolume" => Survival::Hypervolume,
        "directions" => Survival::Directions,
        _ => return Err(USAGE.into()),
    };
    let (objectives, evaluations): (usize, u64) = (objectives.parse()?, evaluations.parse()?);
    let (variables, function) = match objectives {
        2 => (30, zdt1 as fn(&[f64], &mut [f64])),
        _ => (objectives + 9, dtlz2 as _),
    };
    let settings = Settings::default()
        .population(population.parse()?)
        .survival(survival)
        .stop(Stop::default().evaluations(evaluations));
    let problem = Problem::real(&vec![(0.0, 1.0); variables], objectives)?;
    let mut optimizer = Optimizer::new(problem, settings)?;

    let start = Instant::now();
    optimizer.run(|x, results| {
        function(x, results);
        Ok(())
    })?;
    let step = start.elapsed().as_secs_f64() * 1e6 / evaluations as f64;

    let members = optimizer.population();
    let values = members.iter().flat_map(|member| member.objectives());
    let bytes: Vec<u8> = values.flat_map(|value| value.to_le_bytes()).collect();
    let digest = XxHash3_128::oneshot(&bytes) as u64;
    println!("{rule},{objectives},{population},{evaluations},{step:.3},{digest:016x}");
    Ok(())
}
