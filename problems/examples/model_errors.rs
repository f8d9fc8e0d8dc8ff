//! Checks the errors of `emo::Model` against the truth, and prints CSV.
//!
//! `model_errors EVALUATIONS SEEDS [NOISE]`
//!
//! For each problem and search it gives the share of predictions that lie within two errors of the truth: near the
//! front, which is within 2% of each range from one of its designs, and far from it, anywhere within the bounds.
//! `NOISE` is the standard deviation that is added to each objective, as a share of its range on the true front.

use std::error::Error;

use emo::{Evaluator, Job, Kind, Model, Optimizer, Search, Settings, Stop};
use problems::Benchmark;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;

const PROBLEMS: [(&str, Option<usize>); 13] = [
    ("ZDT1", Some(10)),
    ("ZDT3", Some(6)),
    ("ZDT6", Some(4)),
    ("DTLZ2", Some(8)),
    ("DTLZ7", Some(6)),
    ("TNK", None),
    ("MW3", None),
    ("welded_beam", None),
    ("two_bar_truss", None),
    ("four_bar_truss", None),
    ("disc_brake", None),
    ("speed_reducer", None),
    ("water", None),
];
const POINTS: usize = 300;
const NEAR: f64 = 0.02;

type Fallible<T> = Result<T, Box<dyn Error>>;

fn main() -> Fallible<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [evaluations, seeds, noise @ ..] = &arguments[..] else {
        return Err("usage: model_errors EVALUATIONS SEEDS [NOISE]".into());
    };
    let (evaluations, seeds): (u64, u64) = (evaluations.parse()?, seeds.parse()?);
    let noise = noise.first().map_or(Ok(0.0), |it| it.parse())?;
    println!("problem,search,near,far");
    for (name, variables) in PROBLEMS {
        let benchmark = Benchmark::new(name, variables, None)?;
        for search in [Search::Auto, Search::Nsga2, Search::Random] {
            let mut shares = [0.0; 2];
            for seed in 1..=seeds {
                let settings = Settings::default().search(search).seed(seed).journal(true);
                let settings = settings
                    .noise(noise > 0.0)
                    .stop(Stop::default().evaluations(evaluations));
                let generator = &mut Generator::seed_from_u64(seed);
                let run = run(&benchmark, settings, noise, generator)?;
                let model = Model::fit(run.problem(), run.journal().ok_or("no journal")?)?;
                for (share, reach) in shares.iter_mut().zip([NEAR, 1.0]) {
                    let points = points_around(&run, reach, generator);
                    *share += covered(&benchmark, &model, &points)? / seeds as f64;
                }
            }
            println!("{name},{search:?},{:.3},{:.3}", shares[0], shares[1]);
        }
    }
    Ok(())
}

fn truth(benchmark: &Benchmark, point: &[f64]) -> Vec<f64> {
    let mut results = vec![0.0; benchmark.problem().result_count()];
    (benchmark.evaluate(&Job::new(0, 0, point), &mut results)).expect("a benchmark cannot fail");
    results
}

fn run(
    benchmark: &Benchmark,
    settings: Settings,
    noise: f64,
    generator: &mut Generator,
) -> Fallible<Optimizer> {
    let mut run = Optimizer::new(benchmark.problem().clone(), settings)?;
    while let Some(job) = run.ask()? {
        let (id, mut results) = (job.id(), truth(benchmark, job.variables()));
        for ((result, low), high) in results
            .iter_mut()
            .zip(benchmark.ideal())
            .zip(benchmark.nadir())
        {
            let normal = (0..12).map(|_| generator.random::<f64>()).sum::<f64>() - 6.0;
            *result += noise * (high - low) * normal;
        }
        run.tell(id, &results)?;
    }
    Ok(run)
}

/// Each real is uniform within the bounds, and within this share of each range from a design of the front.
fn points_around(run: &Optimizer, reach: f64, generator: &mut Generator) -> Vec<Vec<f64>> {
    let (front, variables) = (run.front(), run.problem().variables());
    let mut around = |(variable, value): (&emo::Variable, &f64)| {
        let &Kind::Real { min, max, .. } = variable.kind() else {
            return *value;
        };
        let reach = reach * (max - min);
        generator.random_range((value - reach).max(min)..=(value + reach).min(max))
    };
    let centres = front.iter().cycle().take(POINTS);
    Vec::from_iter(centres.map(|it| {
        variables
            .iter()
            .zip(it.variables())
            .map(&mut around)
            .collect()
    }))
}

/// A result that the model has to six digits everywhere, such as a linear one, is always covered and does not count.
fn covered(benchmark: &Benchmark, model: &Model, points: &[Vec<f64>]) -> Fallible<f64> {
    let truths = Vec::from_iter(points.iter().map(|it| truth(benchmark, it)));
    let predictions = model.predict_all(points)?;
    let (mut within, mut count) = (0.0, 0.0);
    for result in 0..benchmark.problem().result_count() {
        let pairs = truths.iter().zip(&predictions);
        let misses = pairs.map(|(truth, it)| {
            (
                (truth[result] - it.values()[result]).abs(),
                it.errors()[result],
            )
        });
        let size = truths.iter().map(|it| it[result].abs()).fold(0.0, f64::max);
        if misses.clone().any(|it| it.0 > 1e-6 * size) {
            within += misses.filter(|(miss, error)| *miss <= 2.0 * error).count() as f64;
            count += points.len() as f64;
        }
    }
    Ok(within / count)
}
