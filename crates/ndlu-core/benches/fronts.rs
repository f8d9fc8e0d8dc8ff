//! The cost of insertion, removal and a survival step, by number of objectives and of members.
//! The times of `insert` and `remove` are for a batch of 20; the rates are per operation.
//!
//! `cargo bench -p ndlu-core`

use divan::Bencher;
use divan::counter::ItemsCount;
use ndlu_core::{Fronts, Id};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Operations in one sample: few enough to leave the size nearly alone.
const BATCH: usize = 20;

#[derive(Clone, Copy, Debug)]
enum Set {
    /// Points on a plane, as late in a run.
    OneFront(usize),
    /// Points all over a cube, as in a first population.
    ManyFronts(usize),
}

const SETS: [Set; 5] = [
    Set::OneFront(100),
    Set::OneFront(1_000),
    Set::OneFront(100_000),
    Set::ManyFronts(100),
    Set::ManyFronts(10_000),
];

struct Population<const M: usize> {
    set: Set,
    size: usize,
    fronts: Fronts,
    ids: Vec<Id>,
    rng: Xoshiro256PlusPlus,
}

impl<const M: usize> Population<M> {
    fn new(set: Set) -> Self {
        let (Set::OneFront(size) | Set::ManyFronts(size)) = set;
        let (fronts, rng) = (
            Fronts::new(M).unwrap(),
            Xoshiro256PlusPlus::seed_from_u64(1),
        );
        let mut population = Self {
            set,
            size,
            fronts,
            ids: Vec::new(),
            rng,
        };
        population.resize(size);
        population
    }

    fn vector(&mut self) -> [f64; M] {
        let mut vector: [f64; M] = std::array::from_fn(|_| self.rng.random());
        if let Set::OneFront(_) = self.set {
            vector[0] = -vector[1..].iter().sum::<f64>();
        }
        vector
    }

    /// Inserts random vectors, or removes random members.
    fn resize(&mut self, size: usize) {
        while self.ids.len() < size {
            let vector = self.vector();
            self.ids.push(self.fronts.insert(&vector).unwrap());
        }
        while self.ids.len() > size {
            let id = self
                .ids
                .swap_remove(self.rng.random_range(..self.ids.len()));
            self.fronts.remove(id).unwrap();
        }
    }
}

/// Times going from one size to another, each given as members beyond the set's own size.
fn time_resizing<const M: usize>(bencher: Bencher, set: Set, from: usize, to: usize) {
    let population = std::cell::RefCell::new(Population::<M>::new(set));
    let size = population.borrow().size;
    bencher
        .counter(ItemsCount::new(BATCH))
        .with_inputs(|| population.borrow_mut().resize(size + from))
        .bench_local_values(|()| population.borrow_mut().resize(size + to));
}

#[divan::bench(consts = [2, 3, 5], args = SETS, sample_size = 1, sample_count = 500)]
fn insert<const M: usize>(bencher: Bencher, set: Set) {
    time_resizing::<M>(bencher, set, 0, BATCH);
}

#[divan::bench(consts = [2, 3, 5], args = SETS, sample_size = 1, sample_count = 500)]
fn remove<const M: usize>(bencher: Bencher, set: Set) {
    time_resizing::<M>(bencher, set, BATCH, 0);
}

#[divan::bench(consts = [2, 3, 5], args = &SETS[..3], sample_size = 100, sample_count = 500)]
fn offer<const M: usize>(bencher: Bencher, set: Set) {
    let mut population = Population::<M>::new(set);
    bencher.counter(ItemsCount::new(1_usize)).bench_local(|| {
        let vector = population.vector();
        population.fronts.offer(&vector).unwrap()
    });
}

fn main() {
    divan::main();
}
