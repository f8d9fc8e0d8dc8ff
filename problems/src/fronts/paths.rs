//! A front of two objectives whose optimal designs are known, as paths through the variables.

use super::spread::{between, fractions};

/// Into how many chords a piece of a front is cut to measure its length.
const CHORDS: usize = 1024;

/// The design at a fraction of the way along a path.
pub(crate) type Piece = fn(f64) -> Vec<f64>;

pub(crate) struct Paths<F> {
    /// They hold every optimal design, in order of `f1`.
    pub(crate) pieces: &'static [Piece],
    /// Of a design.
    pub(crate) objectives: F,
}

impl<F: Fn(&[f64]) -> Vec<f64>> Paths<F> {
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
        let objectives = (self.objectives)(&piece(fraction));
        [objectives[0], objectives[1]]
    }

    #[cfg(test)]
    pub(crate) fn optimal_designs(&self) -> Vec<f64> {
        let design = |chord: Chord| (chord.piece)(chord.fractions.1);
        self.optimal_chords().into_iter().flat_map(design).collect()
    }
}

/// A short stretch of a piece: where its ends are along the piece, and along the whole front.
struct Chord {
    piece: Piece,
    fractions: (f64, f64),
    distances: (f64, f64),
}
