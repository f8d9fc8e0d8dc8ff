//! Two-objective problems with constraints. Each constraint is scaled as in pymoo.

mod classics;
mod welded_beam;

pub(crate) use classics::{BNH, OSY, SRN, TNK};
pub(crate) use welded_beam::WELDED_BEAM;

use crate::spread::{between, fractions};

/// Into how many chords a piece of a front is cut to measure its length.
const CHORDS: usize = 1024;

#[derive(Debug)]
pub(crate) struct Constrained {
    pub(crate) bounds: &'static [(f64, f64)],
    pub(crate) constraints: usize,
    pub(crate) evaluate: fn(&[f64], &mut [f64]),
    /// Paths through the variables that hold every optimal design, in order of `f1`.
    pieces: &'static [Piece],
}

/// The design at a fraction of the way along a path.
type Piece = fn(f64) -> Vec<f64>;

impl Constrained {
    /// The front's first and last points.
    pub(crate) fn ends(&self) -> [[f64; 2]; 2] {
        [
            self.objectives(self.pieces[0], 0.0),
            self.objectives(self.pieces[self.pieces.len() - 1], 1.0),
        ]
    }

    /// Points at equal distances along the front, once it is scaled to the unit square.
    pub(crate) fn front(&self, points: usize) -> Vec<f64> {
        let chords = self.optimal_chords();
        let total = chords[chords.len() - 1].distances.1;
        let point = |fraction: f64| {
            let distance = fraction * total;
            let chord = &chords[chords.partition_point(|chord| chord.distances.1 < distance)];
            let (near, far) = chord.distances;
            let along = between(
                chord.fractions.0,
                chord.fractions.1,
                (distance - near) / (far - near),
            );
            self.objectives(chord.piece, along)
        };
        fractions(points).flat_map(point).collect()
    }

    /// The chords whose ends are not dominated by the end of any other.
    fn optimal_chords(&self) -> Vec<Chord> {
        let knots = |&piece: &Piece| {
            fractions(CHORDS + 1).map(move |at| (piece, at, self.objectives(piece, at)))
        };
        let knots: Vec<_> = self.pieces.iter().flat_map(knots).collect();
        let objectives: Vec<f64> = knots.iter().flat_map(|knot| knot.2).collect();
        let ranks = ndlu_core::ranks(&objectives, 2).expect("the paths' objectives are finite");
        let [first, last] = self.ends();

        let mut chords = Vec::new();
        let mut distance = 0.0;
        for (pair, ranks) in knots.windows(2).zip(ranks.windows(2)) {
            let ((piece, start, from), (_, end, to)) = (pair[0], pair[1]);
            let side = |axis: usize| (to[axis] - from[axis]) / (last[axis] - first[axis]);
            let reached = distance + libm::hypot(side(0), side(1));
            // Rounding can put a piece's end just behind its neighbour's.
            let optimal = (ranks[0] == 0 || start == 0.0) && (ranks[1] == 0 || end == 1.0);
            if start < end && optimal && reached > distance {
                chords.push(Chord {
                    piece,
                    fractions: (start, end),
                    distances: (distance, reached),
                });
                distance = reached;
            }
        }
        chords
    }

    fn objectives(&self, piece: Piece, fraction: f64) -> [f64; 2] {
        let mut results = vec![0.0; 2 + self.constraints];
        (self.evaluate)(&piece(fraction), &mut results);
        [results[0], results[1]]
    }
}

/// A short stretch of a piece: where its ends are along the piece, and along the whole front.
struct Chord {
    piece: Piece,
    fractions: (f64, f64),
    distances: (f64, f64),
}

fn square(value: f64) -> f64 {
    value * value
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: [&Constrained; 5] = [&BNH, &SRN, &TNK, &OSY, &WELDED_BEAM];

    #[test]
    fn every_design_on_a_true_front_is_feasible_and_within_bounds() {
        for problem in ALL {
            for chord in problem.optimal_chords() {
                let design = (chord.piece)(chord.fractions.1);
                let mut results = vec![0.0; 2 + problem.constraints];
                (problem.evaluate)(&design, &mut results);
                assert!(
                    results[2..].iter().all(|&value| value < 1e-12),
                    "{design:?} gives {results:?}"
                );
                assert!(
                    design
                        .iter()
                        .zip(problem.bounds)
                        .all(|(x, (min, max))| (min..=max).contains(&x)),
                    "{design:?}"
                );
            }
        }
    }
}
