//! Checks the verdict on the budget against runs that go on to twice their length, and prints CSV.
//!
//! `forecasts FIRST_SEED SEEDS`
//!
//! What a run then gains is measured on the true values of its designs, also where the run saw noise.

use std::collections::BTreeMap;
use std::error::Error;

use emo::{Evaluator, Job, Optimizer, Problem, Search, Settings, Stop, Verdict};
use problems::Benchmark;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

type Fallible<T> = Result<T, Box<dyn Error>>;
type Function = Box<dyn Fn(&[f64]) -> Vec<f64>>;
type Tallies = BTreeMap<&'static str, [u32; 4]>;

fn main() -> Fallible<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [first, count] = &arguments[..] else {
        return Err("usage: forecasts FIRST_SEED SEEDS".into());
    };
    let auto = Settings::default().search(Search::Auto);
    let searches = [
        (Settings::default(), 0.0, 50_000),
        (Settings::default().search(Search::Random), 0.0, 4000),
        (auto.clone().model(false), 0.0, 8000),
        (auto.clone(), 0.0, 500),
        (auto.model(false).noise(true), 0.03, 1000),
    ];
    let mut tallies = Tallies::new();
    for seed in (first.parse()?..).take(count.parse()?) {
        for (problem, function) in problems()? {
            for (settings, noise, longest) in &searches {
                let optimizer = Optimizer::new(problem.clone(), settings.clone().seed(seed))?;
                follow(optimizer, &function, *noise, *longest, &mut tallies)?;
            }
        }
    }
    println!("kind,forecasts,gained_less,gained_more,gained_over_1_percent");
    for (kind, [all, less, more, clear]) in tallies {
        println!("{kind},{all},{less},{more},{clear}");
    }
    Ok(())
}

fn problems() -> Fallible<Vec<(Problem, Function)>> {
    let mut all: Vec<(_, Function)> = Vec::new();
    for (name, variables, objectives) in [
        ("zdt1", Some(10), None),
        ("zdt3", Some(6), None),
        ("zdt4", Some(4), None),
        ("dtlz1", None, None),
        ("dtlz2", None, None),
        ("dtlz2", None, Some(5)),
        ("dtlz7", Some(8), None),
        ("bnh", None, None),
        ("tnk", None, None),
        ("osy", None, None),
        ("welded_beam", None, None),
    ] {
        let benchmark = Benchmark::new(name, variables, objectives)?;
        let problem = benchmark.problem().clone();
        let function = move |x: &[f64]| {
            let mut results = vec![0.0; benchmark.problem().result_count()];
            benchmark
                .evaluate(&Job::new(0, 0, x), &mut results)
                .expect("the point is the problem's");
            results
        };
        all.push((problem, Box::new(function)));
    }
    // The terms of a bowl, a curved valley and an egg box.
    let single: [fn(f64, f64) -> f64; 3] = [
        |x, next| (x - 0.3 * next - 0.5).powi(2),
        |x, next| 100.0 * (next - x * x).powi(2) + (1.0 - x).powi(2),
        |x, _| (x - 0.7).powi(2) + 3.0 - 3.0 * (6.0 * (x - 0.7)).cos(),
    ];
    for term in single {
        let function =
            move |x: &[f64]| vec![1.0 + x.windows(2).map(|it| term(it[0], it[1])).sum::<f64>()];
        all.push((Problem::real(&[(-2.0, 3.0); 6], 1)?, Box::new(function)));
    }
    Ok(all)
}

/// Doubles a run's length again and again, and sets each verdict against what the next doubling gains.
fn follow(
    mut optimizer: Optimizer,
    function: &Function,
    noise: f64,
    longest: u64,
    tallies: &mut Tallies,
) -> Fallible<()> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(optimizer.seed());
    let count = optimizer.problem().objectives().len();
    let mut before: Option<(Verdict, Vec<Vec<f64>>)> = None;
    for length in (0..).map(|it| 30 << it).take_while(|&it| it <= longest) {
        optimizer.set_stop(Stop::default().evaluations(length))?;
        while let Some(job) = optimizer.ask()? {
            let (id, mut results) = (job.id(), function(job.variables()));
            for value in &mut results[..count] {
                *value += noise * (0.3 + value.abs()) * random.random_range(-1.7..1.7);
            }
            optimizer.tell(id, &results)?;
        }
        let feasible = optimizer.front().into_iter().filter(|it| it.is_feasible());
        let front = Vec::from_iter(feasible.map(|it| function(it.variables())[..count].to_vec()));
        if let Some((verdict, earlier)) = before
            && let Some((least, most)) = verdict.forecast
        {
            let gain = (lead(&front, &earlier, &verdict.scale)
                - lead(&earlier, &front, &verdict.scale))
            .max(0.0);
            let kinds = [
                "all",
                verdict.outlook.name(),
                if count == 1 {
                    "one objective"
                } else {
                    "several objectives"
                },
            ];
            for kind in kinds.into_iter().chain((noise > 0.0).then_some("noisy")) {
                let marks = [true, gain < least, gain > most, gain > 0.01];
                let tally = tallies.entry(kind).or_default();
                tally
                    .iter_mut()
                    .zip(marks)
                    .for_each(|(sum, it)| *sum += u32::from(it));
            }
        }
        before = Some((optimizer.verdict(), front));
    }
    Ok(())
}

/// The mean amount by which `designs` could be worse, before one of `others` matches them.
fn lead(designs: &[Vec<f64>], others: &[Vec<f64>], scale: &[f64]) -> f64 {
    let most = if scale.len() > 1 { 1.0 } else { f64::MAX };
    let over = |a: &[f64], b: &[f64]| {
        (0..scale.len())
            .map(|it| (b[it] - a[it]) / scale[it])
            .fold(0.0, f64::max)
    };
    let leads = designs
        .iter()
        .map(|a| others.iter().map(|b| over(a, b)).fold(most, f64::min));
    leads.sum::<f64>() / designs.len() as f64
}
