//! The cost of one `ask`: two tournaments, crossover and mutation.

use divan::Bencher;
use emo::{Bounds, Crossover, Optimizer, Problem, Settings, Stop};

const VARIABLES: [usize; 3] = [12, 30, 1000];

fn main() {
    divan::main();
}

/// Each child is told as a failure, which leaves the population as it is.
fn breed(bencher: Bencher<'_, '_>, variables: usize, settings: Settings) {
    let problem = Problem::real(&vec![(0.0, 1.0); variables], 2).unwrap();
    let mut optimizer = Optimizer::new(problem, settings.max_failures(u64::MAX)).unwrap();
    let ended = optimizer.run(|x, f| {
        f.copy_from_slice(&[x[0], 1.0 - x[0]]);
        Ok(())
    });
    ended.unwrap();
    optimizer
        .set_stop(Stop::default().evaluations(u64::MAX))
        .unwrap();
    bencher.bench_local(|| {
        let id = optimizer.ask().unwrap().unwrap().id();
        optimizer.tell_failure(id, "")
    });
}

#[divan::bench(args = VARIABLES)]
fn sbx_clip(bencher: Bencher<'_, '_>, variables: usize) {
    breed(bencher, variables, Settings::default());
}

#[divan::bench(args = VARIABLES)]
fn sbx_scale(bencher: Bencher<'_, '_>, variables: usize) {
    breed(
        bencher,
        variables,
        Settings::default().bounds(Bounds::Scale),
    );
}

#[divan::bench(args = VARIABLES)]
fn de(bencher: Bencher<'_, '_>, variables: usize) {
    breed(
        bencher,
        variables,
        Settings::default().crossover(Crossover::de()),
    );
}
