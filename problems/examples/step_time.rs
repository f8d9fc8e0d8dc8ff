//! Times a step of the optimizer once one front is left, under each ranking, and prints CSV.
//!
//! `step_time NAME POPULATION`
//!
//! A real run goes on until its first front holds all but a thousandth of the population, and
//! its next two generations' worth of steps are timed. The paper's rankings are too slow to get
//! there, so they start from the population it ends with. A small one is timed over several seeds.

use std::error::Error;
use std::time::Instant;

use emo::{Optimizer, Ranking, Settings, Stop};
use problems::Benchmark;

const PAPER: [(&str, Ranking); 3] = [
    ("linear", Ranking::Linear),
    ("left-tree", Ranking::LeftTree),
    ("right-tree", Ranking::RightTree),
];
const MOST_GENERATIONS: usize = 2000;
/// The paper's rankings scan the front at every step, so a few steps are enough to time them.
const SCANNING_STEPS: usize = 1000;
/// Above this they are left out: just filling the population takes quadratic time.
const MOST_SCANNED: usize = 30_000;

type Fallible<T> = Result<T, Box<dyn Error>>;

fn main() -> Fallible<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [name, population] = &arguments[..] else {
        return Err("usage: step_time NAME POPULATION".into());
    };
    let benchmark = Benchmark::new(name, None, None)?;
    let population: usize = population.parse()?;
    let seeds = (20_000 / population.max(1)).clamp(1, 20) as u64;

    let scanning = if population <= MOST_SCANNED {
        PAPER.len()
    } else {
        0
    };
    let (mut indexed, mut paper) = (0.0, vec![0.0; scanning]);
    for seed in 1..=seeds {
        let settings = Settings::default().seed(seed).population(population);
        let mut converged = converge(&benchmark, settings.clone(), population)?;
        indexed += advance(&mut converged, &benchmark, 2 * population)?;
        for (total, (_, ranking)) in paper.iter_mut().zip(PAPER) {
            let mut optimizer = Optimizer::new(
                benchmark.problem().clone(),
                settings.clone().ranking(ranking),
            )?;
            for member in converged.population() {
                optimizer.start_from(member.variables(), Some(member.objectives()))?;
            }
            // The first steps set up what later ones only keep up to date.
            advance(&mut optimizer, &benchmark, 100)?;
            *total += advance(&mut optimizer, &benchmark, SCANNING_STEPS)?;
        }
    }
    println!("ranking,microseconds\nindexed,{}", indexed / seeds as f64);
    for ((name, _), total) in PAPER.iter().zip(paper) {
        println!("{name},{}", total / seeds as f64);
    }
    Ok(())
}

fn converge(benchmark: &Benchmark, settings: Settings, population: usize) -> Fallible<Optimizer> {
    let mut optimizer = Optimizer::new(benchmark.problem().clone(), settings)?;
    for _ in 0..MOST_GENERATIONS {
        advance(&mut optimizer, benchmark, population)?;
        if optimizer.front_objectives().len() / benchmark.ideal().len()
            >= population - population / 1000
        {
            return Ok(optimizer);
        }
    }
    Err(format!("more than one front is left after {MOST_GENERATIONS} generations").into())
}

/// Takes `steps` steps, and returns the microseconds of each.
fn advance(optimizer: &mut Optimizer, benchmark: &Benchmark, steps: usize) -> Fallible<f64> {
    optimizer.set_stop(Stop::default().evaluations(optimizer.evaluations() + steps as u64))?;
    let start = Instant::now();
    optimizer.run_with(benchmark, &mut ())?;
    Ok(start.elapsed().as_secs_f64() * 1e6 / steps as f64)
}
