//! Three objectives: a sweep along the third that keeps the staircase of the first two.

use super::order::Order;

/// The points so far that no other dominates in x and y, as a list in which x rises and y falls.
///
/// A point's place in the list is its rank in x. Place 0 and the last place are sentinels on the
/// reference box's edges.
#[derive(Clone, Debug, Default)]
pub(super) struct Staircase {
    places: Vec<usize>,
    steps: Vec<Step>,
    present: PlaceSet,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    x: f64,
    y: f64,
    next: usize,
}

impl Staircase {
    /// The hypervolume of points inside the reference box, sorted by their third objective.
    pub(super) fn volume(&mut self, order: &mut Order, sorted: &[f64], reference: [f64; 3]) -> f64 {
        let points = sorted.chunks_exact(3);
        let end = points.len() + 1;
        self.places.resize(points.len(), 0);
        for (rank, row) in order.of_all(sorted, 3, 0).enumerate() {
            self.places[row] = rank + 1;
        }
        self.steps.clear();
        self.steps.resize(
            end + 1,
            Step {
                x: reference[0],
                y: f64::NEG_INFINITY,
                next: end,
            },
        );
        self.steps[0].y = reference[1];
        self.present.reset(end);
        self.present.insert(0);

        let mut volume = 0.0;
        for (row, point) in points.enumerate() {
            volume += self.add(self.places[row], point[0], point[1]) * (reference[2] - point[2]);
        }
        volume
    }

    /// Adds a point, drops the steps that it dominates, and returns the area gained.
    fn add(&mut self, place: usize, x: f64, y: f64) -> f64 {
        let before = self.present.last_before(place);
        let Step {
            y: mut top,
            mut next,
            ..
        } = self.steps[before];
        if top <= y {
            return 0.0;
        }
        let (mut left, mut area) = (x, 0.0);
        loop {
            let step = self.steps[next];
            area += (step.x - left) * (top - y);
            if step.y < y {
                break;
            }
            self.present.remove(next);
            (left, top, next) = (step.x, step.y, step.next);
        }
        self.steps[before].next = place;
        self.steps[place] = Step { x, y, next };
        self.present.insert(place);
        area
    }
}

/// A set of small integers as levels of bits: a bit is set when its word one level down is not 0.
#[derive(Clone, Debug, Default)]
struct PlaceSet {
    words: Vec<u64>,
    /// Where each level starts in `words`, from the finest.
    levels: Vec<usize>,
}

impl PlaceSet {
    fn reset(&mut self, mut size: usize) {
        self.words.clear();
        self.levels.clear();
        while size > 1 {
            size = size.div_ceil(64);
            self.levels.push(self.words.len());
            self.words.resize(self.words.len() + size, 0);
        }
    }

    fn insert(&mut self, mut place: usize) {
        for start in &self.levels {
            self.words[start + place / 64] |= 1 << (place % 64);
            place /= 64;
        }
    }

    fn remove(&mut self, mut place: usize) {
        for start in &self.levels {
            let word = &mut self.words[start + place / 64];
            *word &= !(1 << (place % 64));
            if *word != 0 {
                break;
            }
            place /= 64;
        }
    }

    /// The greatest member below `place`. There is one: the sentinel at 0.
    fn last_before(&self, mut place: usize) -> usize {
        let mut level = 0;
        let mut found = loop {
            let earlier = self.words[self.levels[level] + place / 64] & ((1 << (place % 64)) - 1);
            place /= 64;
            if earlier != 0 {
                break place * 64 + earlier.ilog2() as usize;
            }
            level += 1;
        };
        for start in self.levels[..level].iter().rev() {
            found = found * 64 + self.words[start + found].ilog2() as usize;
        }
        found
    }
}
