use ndlu_core::Fronts;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Steps of 10,000 that allocate, once a population near one front has settled.
fn allocating_steps(objectives: usize, population: usize) -> usize {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut fronts = Fronts::new(objectives).unwrap();
    let mut vector = vec![0.0; objectives];
    let mut step = || {
        vector.fill_with(|| rng.random());
        vector[0] = rng.random::<f64>() * 0.01 - vector[1..].iter().sum::<f64>();
        fronts.insert(&vector).unwrap();
        if fronts.len() > population {
            let worst = fronts.most_crowded().unwrap();
            fronts.remove(worst).unwrap();
        }
    };
    (0..20 * population + 5_000).for_each(|_| step());
    let allocates = |_: &usize| allocation_counter::measure(&mut step).count_total > 0;
    (0..10_000).filter(allocates).count()
}

#[test]
fn fewer_than_one_step_in_a_hundred_allocates() {
    for (objectives, population) in [(2, 100), (2, 2_000), (3, 100), (3, 2_000), (5, 500)] {
        let steps = allocating_steps(objectives, population);
        assert!(
            steps < 100,
            "{steps} steps with {objectives} objectives and {population} members"
        );
    }
}

#[test]
fn two_objectives_take_under_250_bytes_a_member_from_many_fronts_to_one() {
    let members = 15_000;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let usage = allocation_counter::measure(|| {
        let mut fronts = Fronts::new(2).unwrap();
        let mut depth = 1.0;
        while fronts.len() < members || fronts.front_count() > 1 {
            depth *= 1.0 - 1.0 / members as f64;
            let x: f64 = rng.random();
            let vector = [x, rng.random::<f64>() * depth - x];
            if fronts.len() < members {
                fronts.insert(&vector).unwrap();
            } else {
                fronts.offer(&vector).unwrap();
            }
        }
    });
    let per_member = usage.bytes_max / members as u64;
    assert!(
        (32..250).contains(&per_member),
        "{per_member} bytes a member"
    );
}
