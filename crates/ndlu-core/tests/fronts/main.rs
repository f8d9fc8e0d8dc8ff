//! The public interface, on cases whose results are known. The random comparison with a
//! brute-force model is in the crate, where it can choose the vector level.

mod allocation;
mod crowding;
mod errors;
mod large;
mod paper_cases;
mod paper_counts;

use ndlu_core::{Fronts, Id, Ranking};

const RANKINGS: [Ranking; 4] = [
    Ranking::Indexed,
    Ranking::Linear,
    Ranking::LeftTree,
    Ranking::RightTree,
];

fn filled<const M: usize>(ranking: Ranking, vectors: &[[f64; M]]) -> (Fronts, Vec<Id>) {
    let mut fronts = Fronts::with_ranking(M, ranking).unwrap();
    let ids = vectors
        .iter()
        .map(|vector| fronts.insert(vector).unwrap())
        .collect();
    (fronts, ids)
}

/// Reads two-objective vectors such as `(1,2) | (5,5) (6,4)`.
fn parse(text: &str) -> Vec<[f64; 2]> {
    let numbers = text
        .split(['(', ')', ',', '|', ' '])
        .filter(|part| !part.is_empty());
    let numbers: Vec<f64> = numbers.map(|number| number.parse().unwrap()).collect();
    numbers.as_chunks().0.to_vec()
}

/// Writes the fronts as `parse` reads them.
fn show(fronts: &Fronts) -> String {
    let member = |id| {
        fronts
            .vector(id)
            .map(|v| format!("({},{})", v[0], v[1]))
            .unwrap()
    };
    let front = |rank| fronts.front(rank).map(member).collect::<Vec<_>>().join(" ");
    (0..fronts.front_count())
        .map(front)
        .collect::<Vec<_>>()
        .join(" | ")
}
