//! Who meets whom in a generation's tournaments, and the chance that twins share.
//!
//! As in Deb's code, the parents are shuffled and meet in pairs, round after round, so each plays equally
//! often. All follows from the seed and the generation's number, so nothing is saved.

use crate::random::Random;

#[derive(Debug, Clone)]
pub(super) struct Mating {
    seed: u64,
    /// The generation and the round that `seats` were shuffled for.
    round: (u64, usize),
    seats: Vec<usize>,
}

impl Mating {
    pub(super) fn new(seed: u64) -> Self {
        Self {
            seed: Random::new(!seed).bits(),
            round: (0, 0),
            seats: Vec::new(),
        }
    }

    /// The seats that meet in a generation's tournament of this number, of two or more `parents`.
    pub(super) fn rivals(
        &mut self,
        generation: u64,
        tournament: usize,
        parents: usize,
    ) -> [usize; 2] {
        let (round, pair) = (tournament / (parents / 2), tournament % (parents / 2));
        if (self.round, self.seats.len()) != ((generation, round), parents) {
            let mut random = self.stream(generation, 2 * round);
            (self.round, self.seats) = ((generation, round), Vec::from_iter(0..parents));
            (1..parents).for_each(|last| self.seats.swap(last, random.below(last + 1)));
        }
        [self.seats[2 * pair], self.seats[2 * pair + 1]]
    }

    /// The random numbers of the crossover that gives a generation's twins of this number.
    pub(super) fn crossover(&self, generation: u64, twins: usize) -> Random {
        self.stream(generation, 2 * twins + 1)
    }

    fn stream(&self, generation: u64, number: usize) -> Random {
        Random::new(self.seed ^ generation.rotate_left(32) ^ number as u64)
    }
}
