//! One suite for every ranking at every vector level: random operations, with everything compared
//! with a brute-force model after each.

pub(crate) mod model;
pub(crate) mod shapes;

use fearless_simd::{Level, Simd};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::sort::ranks_at_level;
use crate::{Error, Fronts, Id, Ranking, crowding_distances, ranks};
use model::Model;
use shapes::Shape;

/// Every level that this processor has.
pub(crate) fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let lower = [
        best.as_avx2().map(Simd::level),
        best.as_sse2().map(Simd::level),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let lower = [Some(Level::baseline())];
    lower.into_iter().flatten().chain([best]).collect()
}

/// One implementation under test, and its members' ids, oldest first.
struct Subject {
    name: String,
    fronts: Fronts,
    ids: Vec<Id>,
}

impl Subject {
    fn check(&mut self, vectors: &[&[f64]], model: &Model, probe: usize) {
        let Self { name, fronts, ids } = self;
        assert_eq!(fronts.len(), vectors.len(), "{name}");
        assert_eq!(fronts.front_count(), model.fronts.len(), "{name}");
        for (member, &id) in ids.iter().enumerate() {
            assert_eq!(fronts.vector(id), Ok(vectors[member]), "{name}");
            assert_eq!(fronts.rank(id), Ok(model.ranks[member]), "{name}");
            let distance = fronts.crowding(id).map(f64::to_bits);
            assert_eq!(distance, Ok(model.distances[member].to_bits()), "{name}");
        }
        for (rank, front) in model.fronts.iter().enumerate() {
            assert!(
                fronts
                    .front(rank)
                    .eq(front.iter().map(|&member| ids[member])),
                "{name}"
            );
            assert_eq!(fronts.front_len(rank), front.len(), "{name}");
        }
        assert_eq!(
            fronts.most_crowded(),
            model.most_crowded.map(|member| ids[member]),
            "{name}"
        );
        if !ids.is_empty() {
            let (a, b) = (probe % ids.len(), probe / 7 % ids.len());
            let merit = |member: usize| (model.ranks[member], -model.distances[member]);
            assert_eq!(
                fronts.compare(ids[a], ids[b]).ok(),
                merit(a).partial_cmp(&merit(b)),
                "{name}"
            );
            let oldest = vectors.iter().position(|&vector| vector == vectors[a]);
            assert_eq!(
                fronts.find(vectors[a]),
                Ok(oldest.map(|member| ids[member])),
                "{name}"
            );
        }
    }
}

/// Those listed are the newcomer and those with a new label, whose old fronts are just above.
fn insert_and_check_moves(fronts: &mut Fronts, ids: &[Id], vector: &[f64]) -> Id {
    let label = |fronts: &Fronts, id| fronts.front_label(fronts.rank(id).unwrap());
    let before: Vec<_> = ids.iter().map(|&id| label(fronts, id)).collect();
    let mut moved = Vec::new();
    let newcomer = fronts.insert_and_list_moves(vector, &mut moved).unwrap();
    let mut expected = vec![newcomer];
    for (&id, &old) in ids.iter().zip(&before) {
        if label(fronts, id) != old {
            expected.push(id);
            assert_eq!(fronts.front_label(fronts.rank(id).unwrap() - 1), old);
        }
    }
    moved.sort_by_key(|id| id.index());
    expected.sort_by_key(|id| id.index());
    assert_eq!(moved, expected);
    newcomer
}

/// Gives the same operations to every implementation.
struct Trial {
    subjects: Vec<Subject>,
    vectors: Vec<Vec<f64>>,
    rng: Xoshiro256PlusPlus,
    shape: Shape,
    objectives: usize,
    time: usize,
}

impl Trial {
    fn new(shape: Shape, objectives: usize) -> Self {
        let paper = [Ranking::Linear, Ranking::LeftTree, Ranking::RightTree];
        let indexed = levels().into_iter().map(|level| (Ranking::Indexed, level));
        let subjects = indexed.chain(paper.map(|ranking| (ranking, Level::new())));
        let subject = |(ranking, level)| Subject {
            name: format!("{ranking:?} at {level:?} on {shape:?} with {objectives} objectives"),
            fronts: Fronts::at_level(objectives, ranking, level).unwrap(),
            ids: Vec::new(),
        };
        let mut subjects = Vec::from_iter(subjects.map(subject));
        let with_trees = |subject: &Subject| {
            Some(Subject {
                name: format!("{}, in trees", subject.name),
                fronts: subject.fronts.with_trees_alone()?,
                ids: Vec::new(),
            })
        };
        subjects.extend(Vec::from_iter(subjects.iter().filter_map(with_trees)));
        Self {
            subjects,
            vectors: Vec::new(),
            rng: Xoshiro256PlusPlus::seed_from_u64(objectives as u64 * 100 + shape as u64),
            shape,
            objectives,
            time: 0,
        }
    }

    fn next_vector(&mut self) -> Vec<f64> {
        self.time += 1;
        if !self.vectors.is_empty() && self.rng.random_bool(0.03) {
            return self.vectors[self.rng.random_range(..self.vectors.len())].clone();
        }
        self.shape.vector(self.objectives, self.time, &mut self.rng)
    }

    fn insert(&mut self) {
        let vector = self.next_vector();
        for Subject { name, fronts, ids } in &mut self.subjects {
            let is_present = self.vectors.contains(&vector);
            assert_eq!(
                fronts.find(&vector).unwrap().is_some(),
                is_present,
                "{name}"
            );
            if self.time.is_multiple_of(5) {
                ids.push(insert_and_check_moves(fronts, ids, &vector));
            } else {
                ids.push(fronts.insert(&vector).unwrap());
            }
        }
        self.vectors.push(vector);
    }

    fn remove_any(&mut self) {
        let member = self.rng.random_range(..self.vectors.len());
        self.vectors.remove(member);
        for Subject { fronts, ids, .. } in &mut self.subjects {
            let id = ids.remove(member);
            fronts.remove(id).unwrap();
            assert_eq!(fronts.remove(id), Err(Error::StaleId));
        }
    }

    /// Offers a vector; `most_crowded` says which member should go, given them all.
    fn offer(&mut self, most_crowded: impl Fn(&[&[f64]]) -> usize) {
        let vector = self.next_vector();
        self.vectors.push(vector.clone());
        let worst = most_crowded(&self.vectors.iter().map(Vec::as_slice).collect::<Vec<_>>());
        self.vectors.remove(worst);
        for Subject { name, fronts, ids } in &mut self.subjects {
            let swap = fronts.offer(&vector).unwrap();
            assert_eq!(
                swap.map(|swap| swap.removed),
                ids.get(worst).copied(),
                "{name}"
            );
            if let Some(swap) = swap {
                ids.remove(worst);
                ids.push(swap.inserted);
            }
        }
    }

    fn check(&mut self) {
        let vectors: Vec<&[f64]> = self.vectors.iter().map(Vec::as_slice).collect();
        let model = Model::of(&vectors);
        let probe = self.rng.random::<u32>() as usize;
        for subject in &mut self.subjects {
            subject.check(&vectors, &model, probe);
        }
    }

    fn check_whole_set_routes(&self) {
        let model = Model::of(&self.vectors.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let points = self.vectors.concat();
        for level in levels() {
            let ranks = ranks_at_level(&points, self.objectives, level);
            assert_eq!(
                ranks.as_ref(),
                Ok(&model.ranks),
                "{:?} at {level:?}",
                self.shape
            );
        }
        let distances = crowding_distances(&points, self.objectives, &model.ranks).unwrap();
        let bits = |distances: &[f64]| distances.iter().map(|d| d.to_bits()).collect::<Vec<_>>();
        assert_eq!(bits(&distances), bits(&model.distances));
    }

    /// Grows to `size`, churns for `steps` and empties, with a check after every `stride` operations.
    fn run(mut self, size: usize, steps: usize, stride: usize) {
        let mut operations = 0_usize;
        let mut count = |trial: &mut Self| {
            operations += 1;
            if operations.is_multiple_of(stride) {
                trial.check();
            }
        };
        while self.vectors.len() < size {
            self.insert();
            count(&mut self);
        }
        self.check_whole_set_routes();
        for step in 0..steps {
            if stride == 1 && (step >= steps / 2 || self.rng.random_bool(0.3)) {
                self.offer(|vectors| Model::of(vectors).most_crowded.unwrap());
            } else {
                self.insert();
                count(&mut self);
                self.remove_any();
            }
            count(&mut self);
        }
        self.check_whole_set_routes();
        while !self.vectors.is_empty() {
            self.remove_any();
            count(&mut self);
        }
        self.check();
    }
}

fn on_every_shape(objectives: &[usize], size: usize, steps: usize, stride: usize) {
    for &objectives in objectives {
        for shape in Shape::ALL {
            Trial::new(shape, objectives).run(size, steps, stride);
        }
    }
}

#[test]
fn tiny_sets_match_the_model_after_every_operation() {
    on_every_shape(&[1, 2, 3, 4], 2, 100, 1);
    on_every_shape(&[1, 2, 3, 4], 7, 300, 1);
}

#[test]
fn small_sets_match_the_model_after_every_operation() {
    on_every_shape(&[1, 2, 3, 5], 40, 500, 1);
}

#[test]
fn sets_of_many_objectives_match_the_model_after_every_operation() {
    on_every_shape(&[10, 17, 35], 36, 60, 1);
}

#[test]
fn sets_of_several_chunks_match_the_model_after_every_operation() {
    on_every_shape(&[2, 3], 150, 120, 1);
}

#[test]
fn sets_of_several_tiers_match_the_model_along_the_way() {
    on_every_shape(&[2, 3], 1_000, 300, 397);
}

#[test]
fn a_front_matches_the_model_as_it_passes_from_a_sieve_to_a_tree_and_back() {
    Trial::new(Shape::OneFront, 4).run(2_200, 50, 1_031);
}

#[test]
fn long_runs_of_offers_remove_what_a_full_sort_would() {
    // The largest has its watchlist's threshold chosen from a sample.
    for ((objectives, size, steps), shape) in [(2, 200, 1_000), (3, 200, 1_000), (3, 600, 300)]
        .into_iter()
        .flat_map(|case| Shape::ALL.map(|shape| (case, shape)))
    {
        let mut trial = Trial::new(shape, objectives);
        (0..size).for_each(|_| trial.insert());
        for _ in 0..steps {
            trial.offer(|vectors| {
                let points = vectors.concat();
                let ranks = ranks(&points, objectives).unwrap();
                let distances = crowding_distances(&points, objectives, &ranks).unwrap();
                let is_copy = |a: usize| distances[a] == 0.0 && vectors[..a].contains(&vectors[a]);
                let badness = |&a: &usize| (ranks[a], is_copy(a), !distances[a].to_bits(), a);
                (0..vectors.len()).max_by_key(badness).unwrap()
            });
        }
        trial.check();
    }
}

#[test]
fn fronts_match_the_model_as_they_become_piles_and_cease_to_be() {
    let (mut made, mut ended) = (0, 0);
    for (shape, objectives) in Shape::ALL.into_iter().flat_map(|it| [(it, 3), (it, 4)]) {
        let (mut trial, mut piles) = (Trial::new(shape, objectives), 0);
        for step in 0..500 {
            match step {
                ..120 => trial.insert(),
                120..400 => trial.offer(|vectors| Model::of(vectors).most_crowded.unwrap()),
                _ => trial.remove_any(),
            }
            let before = std::mem::replace(&mut piles, trial.subjects[0].fronts.piles());
            made += usize::from(piles > before);
            ended += usize::from(piles < before);
            if piles + before > 0 {
                trial.check();
            }
        }
    }
    assert!(made > 20 && ended > 20, "{made} and {ended}");
}

#[test]
fn whole_sets_of_several_batches_match_the_model() {
    for (objectives, shape) in [4, 7]
        .into_iter()
        .flat_map(|m| Shape::ALL.map(|shape| (m, shape)))
    {
        let mut trial = Trial::new(shape, objectives);
        trial.vectors = (0..1_300).map(|_| trial.next_vector()).collect();
        trial.check_whole_set_routes();
    }
}
