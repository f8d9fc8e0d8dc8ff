//! The definitions, by brute force and with no code in common with the fast routes.

/// The rank of each vector, by peeling off the vectors that nothing left dominates.
pub(crate) fn ranks(vectors: &[&[f64]]) -> Vec<usize> {
    let dominates = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| a <= b) && a != b;
    let beaten_by = |a| (0..vectors.len()).filter(move |&b| dominates(vectors[a], vectors[b]));
    let beaten: Vec<Vec<usize>> = (0..vectors.len()).map(|a| beaten_by(a).collect()).collect();
    let mut dominators = vec![0; vectors.len()];
    beaten.iter().flatten().for_each(|&b| dominators[b] += 1);
    let mut ranks = vec![0; vectors.len()];
    let mut free: Vec<usize> = (0..vectors.len()).filter(|&a| dominators[a] == 0).collect();
    while let Some(a) = free.pop() {
        for &b in &beaten[a] {
            ranks[b] = ranks[b].max(ranks[a] + 1);
            dominators[b] -= 1;
            if dominators[b] == 0 {
                free.push(b);
            }
        }
    }
    ranks
}

/// Everything that can be asked of a set, whose vectors are given oldest first.
pub(crate) struct Model {
    pub(crate) ranks: Vec<usize>,
    pub(crate) distances: Vec<f64>,
    /// In lexicographic order, equal vectors oldest first.
    pub(crate) fronts: Vec<Vec<usize>>,
    pub(crate) most_crowded: Option<usize>,
}

impl Model {
    pub(crate) fn of(vectors: &[&[f64]]) -> Self {
        let ranks = ranks(vectors);
        let mut fronts = vec![Vec::new(); ranks.iter().max().map_or(0, |rank| rank + 1)];
        for (member, &rank) in ranks.iter().enumerate() {
            fronts[rank].push(member);
        }
        let objectives = vectors.first().map_or(0, |vector| vector.len());
        let mut distances = vec![0.0; vectors.len()];
        let mut is_first = vec![false; vectors.len()];
        for front in &mut fronts {
            front.sort_by(|&a, &b| vectors[a].partial_cmp(vectors[b]).unwrap());
            let mut distinct = front.clone();
            distinct.dedup_by_key(|member| vectors[*member]);
            distinct.iter().for_each(|&member| is_first[member] = true);
            let column = |objective: usize| {
                let value = |&member: &usize| (vectors[member][objective], member);
                distinct.iter().map(value).collect()
            };
            for values in (0..objectives).map(column) {
                add_objective(values, &mut distances);
            }
        }
        let standing = |member: usize| (is_first[member], distances[member], !member);
        let last = fronts.last().into_iter().flatten().copied();
        let most_crowded = last.min_by(|&a, &b| standing(a).partial_cmp(&standing(b)).unwrap());
        Self {
            ranks,
            distances,
            fronts,
            most_crowded,
        }
    }
}

/// Takes one objective's values with their members, in lexicographic order of the members.
fn add_objective(mut values: Vec<(f64, usize)>, distances: &mut [f64]) {
    values.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap());
    let ((least, first), (most, last)) = (values[0], values[values.len() - 1]);
    if least == most {
        return;
    }
    let scale = if (most - least).is_finite() { 1.0 } else { 0.5 };
    let difference = |low: f64, high: f64| high * scale - low * scale;
    for &[(low, _), (_, member), (high, _)] in values.array_windows() {
        distances[member] += difference(low, high) / difference(least, most);
    }
    distances[first] = f64::INFINITY;
    distances[last] = f64::INFINITY;
}
