//! Times NSGA-II, and the share of it that keeps the fronts, and prints CSV.
//!
//! `generation_time NAME POPULATION OFFSPRING`
//!
//! A run of 50 populations' worth of evaluations is timed whole. Its objective vectors then go through
//! survival alone: once on incremental fronts, and once by sorting anew at every generation.

use std::cmp::Ordering;
use std::error::Error;
use std::sync::Mutex;
use std::time::Instant;

use emo::{Bounds, Evaluator, Job, Optimizer, Settings, Stop};
use ndlu_core::{Fronts, crowding_distances, ranks};
use problems::Benchmark;

const POPULATIONS: usize = 50;
/// Each figure is the best of as many tries as begin within this time.
const PATIENCE_SECONDS: f64 = 1.0;

type Fallible<T> = Result<T, Box<dyn Error>>;
type Vectors = Vec<Vec<f64>>;

fn main() -> Fallible<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [name, population, offspring] = &arguments[..] else {
        return Err("usage: generation_time NAME POPULATION OFFSPRING".into());
    };
    let benchmark = Benchmark::new(name, None, None)?;
    let (population, offspring): (usize, usize) = (population.parse()?, offspring.parse()?);
    let evaluations = POPULATIONS * population;
    let settings = (Settings::default()
        .population(population)
        .offspring(offspring))
    .bounds(Bounds::Scale)
    .stop(Stop::default().evaluations(evaluations as u64));
    let start = || Optimizer::new(benchmark.problem().clone(), settings.clone());

    let (mut optimizer, seen) = (start()?, Mutex::new(Vectors::new()));
    optimizer.run(|x, f| {
        benchmark.evaluate(&Job::new(0, 0, x), f)?;
        seen.lock()?.push(f.to_vec());
        Ok(())
    })?;
    let seen = seen.into_inner()?;
    let (first, later) = seen.split_at(population);
    if sorted(incrementally(first, later, offspring)?)
        != sorted(by_sorting(first, later, offspring)?)
    {
        return Err("the two ways of survival end with different populations".into());
    }
    let seconds = [
        best(|| Ok(start()?.run_with(&benchmark, &mut ())?))?,
        best(|| incrementally(first, later, offspring))?,
        best(|| by_sorting(first, later, offspring))?,
    ];
    let [whole, incremental, sorting] = seconds.map(|it| it * 1e6 / evaluations as f64);
    println!("whole_us,incremental_us,sorting_us\n{whole},{incremental},{sorting}");
    Ok(())
}

fn incrementally(first: &[Vec<f64>], later: &[Vec<f64>], offspring: usize) -> Fallible<Vectors> {
    let mut fronts = Fronts::new(first[0].len())?;
    for vector in first {
        fronts.insert(vector)?;
    }
    for generation in later.chunks(offspring) {
        if let [child] = generation {
            fronts.offer(child)?;
            continue;
        }
        for child in generation {
            fronts.insert(child)?;
        }
        while fronts.len() > first.len() {
            let last = fronts.front(fronts.front_count() - 1);
            let last = last.map(|id| Ok((fronts.crowding(id)?, id)));
            let mut last = last.collect::<Fallible<Vec<_>>>()?;
            let vector = |id| fronts.vector(id).ok();
            // Ties go by the vectors in both ways, so that they keep the same members.
            last.sort_by(|a, b| {
                a.0.total_cmp(&b.0).then_with(|| {
                    vector(b.1)
                        .partial_cmp(&vector(a.1))
                        .expect("they are finite")
                })
            });
            for (_, id) in last.into_iter().take(fronts.len() - first.len()) {
                fronts.remove(id)?;
            }
        }
    }
    let members = (0..fronts.front_count()).flat_map(|rank| fronts.front(rank));
    members.map(|id| Ok(fronts.vector(id)?.to_vec())).collect()
}

fn by_sorting(first: &[Vec<f64>], later: &[Vec<f64>], offspring: usize) -> Fallible<Vectors> {
    let (objectives, mut members) = (first[0].len(), first.concat());
    for generation in later.chunks(offspring) {
        members.extend(generation.iter().flatten());
        let ranks = ranks(&members, objectives)?;
        let distances = crowding_distances(&members, objectives, &ranks)?;
        let vector = |at: usize| &members[at * objectives..][..objectives];
        let mut order = Vec::from_iter(0..ranks.len());
        order.select_nth_unstable_by(first.len(), |&a, &b| {
            let by_distance = || distances[b].total_cmp(&distances[a]);
            ranks[a]
                .cmp(&ranks[b])
                .then_with(by_distance)
                .then_with(|| {
                    if offspring > 1 {
                        vector(a).partial_cmp(vector(b)).expect("they are finite")
                    } else {
                        Ordering::Equal
                    }
                })
                .then(a.cmp(&b))
        });
        let mut stays = vec![false; ranks.len()];
        order[..first.len()].iter().for_each(|&it| stays[it] = true);
        let mut places = 0..;
        members.retain(|_| places.next().is_some_and(|it| stays[it / objectives]));
    }
    Ok(members.chunks(objectives).map(Vec::from).collect())
}

fn sorted(mut vectors: Vectors) -> Vectors {
    vectors.sort_by(|a, b| a.partial_cmp(b).expect("they are finite"));
    vectors
}

fn best<T>(work: impl Fn() -> Fallible<T>) -> Fallible<f64> {
    let (began, mut best) = (Instant::now(), f64::INFINITY);
    while began.elapsed().as_secs_f64() < PATIENCE_SECONDS {
        let start = Instant::now();
        std::hint::black_box(work()?);
        best = best.min(start.elapsed().as_secs_f64());
    }
    Ok(best)
}
