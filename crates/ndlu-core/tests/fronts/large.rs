//! Sizes at which recursion would overflow the stack, and quadratic time would take minutes.

use ndlu_core::{Fronts, Ranking, crowding_distances, ranks};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const LARGE: usize = 100_000;

fn rising_falling_shuffled() -> [Vec<usize>; 3] {
    let mut shuffled: Vec<usize> = (0..LARGE).collect();
    shuffled.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(1));
    [(0..LARGE).collect(), (0..LARGE).rev().collect(), shuffled]
}

fn build_and_empty_chain(ranking: Ranking, objectives: usize, order: &[usize]) {
    let mut fronts = Fronts::with_ranking(objectives, ranking).unwrap();
    let insert = |&link: &usize| fronts.insert(&vec![link as f64; objectives]).unwrap();
    let ids: Vec<_> = order.iter().map(insert).collect();
    assert_eq!(fronts.front_count(), LARGE);
    for (&id, &link) in ids.iter().zip(order) {
        assert_eq!(fronts.rank(id), Ok(link));
    }
    for (gone, &id) in ids.iter().rev().enumerate() {
        let rank = fronts.rank(id).unwrap();
        assert_eq!(fronts.front(rank).next(), Some(id));
        assert_eq!(fronts.front_count(), LARGE - gone);
        fronts.remove(id).unwrap();
    }
}

#[test]
fn a_long_chain_makes_a_front_of_each_link() {
    for order in rising_falling_shuffled() {
        for objectives in 1..=3 {
            build_and_empty_chain(Ranking::Indexed, objectives, &order);
        }
    }
}

#[test]
fn the_papers_rankings_survive_a_long_chain() {
    let [rising, falling, shuffled] = rising_falling_shuffled();
    build_and_empty_chain(Ranking::Linear, 2, &falling);
    build_and_empty_chain(Ranking::LeftTree, 2, &shuffled);
    build_and_empty_chain(Ranking::RightTree, 2, &rising);
}

#[test]
fn a_cascade_runs_through_fifty_thousand_fronts() {
    let links = LARGE / 2;
    for ranking in [Ranking::Indexed, Ranking::LeftTree, Ranking::RightTree] {
        // Two chains that never dominate each other share every front.
        let twins = |link| {
            [
                [link as f64, 1e6 + link as f64],
                [1e6 + link as f64, link as f64],
            ]
        };
        let vectors: Vec<[f64; 2]> = (0..links).flat_map(twins).collect();
        let (mut fronts, ids) = crate::filled(ranking, &vectors);
        let last_ranks =
            |fronts: &Fronts| [2, 1].map(|back| fronts.rank(ids[LARGE - back]).unwrap());
        let top = fronts.insert(&[-1.0, 1e6 - 1.0]).unwrap();
        assert_eq!(last_ranks(&fronts), [links, links - 1]);
        fronts.remove(top).unwrap();
        assert_eq!(last_ranks(&fronts), [links - 1, links - 1]);
    }
}

#[test]
fn many_copies_leave_from_either_end() {
    for objectives in 1..=3 {
        let mut fronts = Fronts::new(objectives).unwrap();
        let vector = vec![1.0; objectives];
        let ids: Vec<_> = (0..LARGE)
            .map(|_| fronts.insert(&vector).unwrap())
            .collect();
        assert_eq!(fronts.front_len(0), LARGE);
        for (&oldest, &newest) in ids[..LARGE / 2].iter().zip(ids.iter().rev()) {
            assert_eq!(fronts.find(&vector), Ok(Some(oldest)));
            assert_eq!(fronts.most_crowded(), Some(newest));
            fronts.remove(oldest).unwrap();
            fronts.remove(newest).unwrap();
        }
        assert!(fronts.is_empty());
    }
}

#[test]
fn a_large_set_sorts_alike_at_once_in_parallel_and_on_line() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for objectives in [2, 3, 5, 10] {
        let points: Vec<f64> = (0..20_000 * objectives)
            .map(|_| rng.random_range(0..5_000).into())
            .collect();
        let sort_on = |threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| ranks(&points, objectives).unwrap())
        };
        let ranks = sort_on(1);
        assert_eq!(sort_on(3), ranks);
        let distances = crowding_distances(&points, objectives, &ranks).unwrap();

        let mut fronts = Fronts::new(objectives).unwrap();
        let ids: Vec<_> = points
            .chunks(objectives)
            .map(|row| fronts.insert(row).unwrap())
            .collect();
        assert!(ids.iter().map(|&id| fronts.rank(id).unwrap()).eq(ranks));
        assert!(
            ids.iter()
                .map(|&id| fronts.crowding(id).unwrap())
                .eq(distances)
        );
    }
}
