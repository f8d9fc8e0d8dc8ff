//! The methods of the paper's table: how each is run, and what the paper says it costs.

use ndlu_core::{Fronts, Ranking};

use crate::baselines::{Judge, Levels};
use crate::cases::{Case, Change, Operation};
use crate::{Result, Vector};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Method {
    Naive,
    Fast,
    Deductive,
    EnsSequential,
    EnsBinary,
    Enlu,
    Linear,
    LeftTree,
    RightTree,
}

impl Method {
    pub(crate) const ALL: [Self; 9] = [
        Self::Naive,
        Self::Fast,
        Self::Deductive,
        Self::EnsSequential,
        Self::EnsBinary,
        Self::Enlu,
        Self::Linear,
        Self::LeftTree,
        Self::RightTree,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Naive => "naive",
            Self::Fast => "fast sort",
            Self::Deductive => "deductive sort",
            Self::EnsSequential => "ENS-SS",
            Self::EnsBinary => "ENS-BS",
            Self::Enlu => "ENLU",
            Self::Linear => "linear",
            Self::LeftTree => "left tree",
            Self::RightTree => "right tree",
        }
    }

    /// The most comparisons that the paper allows for an even `n`: the figure of its case study if
    /// it has one, otherwise that of its table.
    pub(crate) fn formula(self, case: Case, operation: Operation, n: u64) -> Option<u64> {
        let after = if operation == Operation::Insert {
            n + 1
        } else {
            n - 1
        };
        let pairs = after * (after - 1) / 2;
        Some(match (self, case) {
            (Self::Naive, _) => pairs * (after + 1) / 3,
            (Self::Fast, _) => 2 * pairs,
            (Self::Deductive | Self::EnsSequential | Self::EnsBinary, _) => pairs,
            (Self::LeftTree | Self::RightTree, Case::Chain) => u64::from(n.ilog2()) + 1,
            (_, Case::Chain | Case::OneFront) => n,
            (Self::LeftTree, Case::Worst) => n * n / 4 + n / 2,
            (_, Case::Worst) => n * n / 4 + 1,
            (_, Case::EqualFronts | Case::Stream) => return None,
        })
    }

    /// The comparisons that the change takes. Fails if the ranks after it are wrong.
    pub(crate) fn count(self, change: &Change) -> Result<u64> {
        let after = match change {
            Change::Insert(points, new) => [points, &[*new][..]].concat(),
            Change::Delete(points, index) => [&points[..*index], &points[index + 1..]].concat(),
        };
        let sort = |sort: fn(&Judge) -> Levels| {
            let judge = Judge::new(&after);
            (ranks_of(&sort(&judge)), judge.comparisons())
        };
        let (ranks, comparisons) = match self {
            Self::Naive => sort(|judge| judge.naive_sort()),
            Self::Fast => sort(|judge| judge.fast_sort()),
            Self::Deductive => sort(|judge| judge.deductive_sort()),
            Self::EnsSequential => sort(|judge| judge.efficient_sort(|low, _| low)),
            Self::EnsBinary => sort(|judge| judge.efficient_sort(usize::midpoint)),
            Self::Enlu => enlu(change, &after)?,
            Self::Linear => incremental(Ranking::Linear, change)?,
            Self::LeftTree => incremental(Ranking::LeftTree, change)?,
            Self::RightTree => incremental(Ranking::RightTree, change)?,
        };
        if ranks != ndlu_core::ranks(after.as_flattened(), 2)? {
            return Err(format!("{} gave wrong ranks", self.name()).into());
        }
        Ok(comparisons)
    }
}

/// The ranks of the points that are in the levels, in the order of their indices.
fn ranks_of(levels: &Levels) -> Vec<usize> {
    let mut ranks = Vec::new();
    for (rank, level) in levels.iter().enumerate() {
        ranks.extend(level.iter().map(|&point| (point, rank)));
    }
    ranks.sort_unstable();
    ranks.into_iter().map(|(_, rank)| rank).collect()
}

fn enlu(change: &Change, after: &[Vector]) -> Result<(Vec<usize>, u64)> {
    let (Change::Insert(before, _) | Change::Delete(before, _)) = change;
    let ranks = ndlu_core::ranks(before.as_flattened(), 2)?;
    let mut levels = vec![Vec::new(); ranks.iter().max().map_or(0, |rank| rank + 1)];
    for (point, &rank) in ranks.iter().enumerate() {
        levels[rank].push(point);
    }
    let judge = Judge::new(if after.len() > before.len() {
        after
    } else {
        before
    });
    match *change {
        Change::Insert(..) => judge.enlu_insert(&mut levels, before.len()),
        Change::Delete(_, point) => judge.enlu_delete(&mut levels, point),
    }
    Ok((ranks_of(&levels), judge.comparisons()))
}

fn incremental(ranking: Ranking, change: &Change) -> Result<(Vec<usize>, u64)> {
    let (Change::Insert(before, _) | Change::Delete(before, _)) = change;
    let mut fronts = Fronts::with_ranking(2, ranking)?;
    let mut ids = Vec::new();
    for point in before {
        ids.push(fronts.insert(point)?);
    }
    let already = fronts.comparisons();
    match change {
        Change::Insert(_, new) => ids.push(fronts.insert(new)?),
        Change::Delete(_, index) => fronts.remove(ids.remove(*index))?,
    }
    let ranks = ids
        .iter()
        .map(|&id| Ok(fronts.rank(id)?))
        .collect::<Result<_>>()?;
    Ok((ranks, fronts.comparisons() - already))
}
