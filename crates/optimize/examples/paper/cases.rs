//! The sets of points, and the changes to them whose cost is counted.

use emo::{Evaluator, Optimizer, Settings, Stop};
use ndlu_core::{Fronts, Id};
use problems::Benchmark;

use crate::{Result, Vector};

/// Changes counted for each case, operation and size.
const SAMPLES: usize = 16;
const STREAM_SAMPLES: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operation {
    Insert,
    Delete,
}

impl Operation {
    pub(crate) const ALL: [Self; 2] = [Self::Insert, Self::Delete];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Insert => "insertion",
            Self::Delete => "deletion",
        }
    }
}

/// One operation on a set, whose points are in order of arrival.
pub(crate) enum Change {
    Insert(Vec<Vector>, Vector),
    Delete(Vec<Vector>, usize),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Case {
    Chain,
    OneFront,
    /// About √N fronts of √N points, each dominating the next whole.
    EqualFronts,
    /// Two fronts, of which the first has N/2 + 1 points.
    Worst,
    /// The populations and offspring of a run on ZDT1.
    Stream,
}

impl Case {
    pub(crate) const ALL: [Self; 5] = [
        Self::Chain,
        Self::OneFront,
        Self::EqualFronts,
        Self::Worst,
        Self::Stream,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Chain => "chain",
            Self::OneFront => "one front",
            Self::EqualFronts => "equal fronts",
            Self::Worst => "worst case",
            Self::Stream => "ZDT1 run",
        }
    }

    /// Changes to sets of `size` points.
    pub(crate) fn changes(self, operation: Operation, size: usize) -> Result<Vec<Change>> {
        Ok(match self {
            Self::Chain => layers(operation, size, 1),
            Self::OneFront => layers(operation, size, size),
            Self::EqualFronts => layers(operation, size, 1 << size.ilog2().div_ceil(2)),
            Self::Worst => vec![worst(operation, size)],
            Self::Stream => stream(operation, size)?,
        })
    }
}

/// Fronts of `width` points, changed at places spread from the first point to the last. A newcomer
/// joins a front, or becomes a link of the chain.
fn layers(operation: Operation, size: usize, width: usize) -> Vec<Change> {
    let point = |index: usize| {
        let (corner, step) = (index / width * (width + 1), index % width);
        [corner + step, corner + width - step].map(|value| value as f64)
    };
    let points: Vec<Vector> = (0..size).map(point).collect();
    let change = |sample| {
        let index = sample * (size - 1) / (SAMPLES - 1);
        let [x, y] = points[index];
        match operation {
            Operation::Insert if width == 1 => Change::Insert(points.clone(), [x - 0.5, y - 0.5]),
            Operation::Insert => Change::Insert(points.clone(), [x + 0.5, y - 0.5]),
            Operation::Delete => Change::Delete(points.clone(), index),
        }
    };
    (0..SAMPLES).map(change).collect()
}

/// The newcomer dominates all of the first front but its last point, and nothing in the second.
/// The deleted point is that last one, and dominates nothing.
fn worst(operation: Operation, size: usize) -> Change {
    let line = |count: usize, x: f64, y: f64| (0..count).map(move |i| [x + i as f64, y - i as f64]);
    let (half, far) = (size / 2, 2.0 * size as f64);
    let first = line(half, 0.0, far).chain([[far, -far]]);
    match operation {
        Operation::Insert => Change::Insert(
            first.chain(line(half - 1, far, -1.0)).collect(),
            [-1.0, 0.0],
        ),
        Operation::Delete => {
            Change::Delete(first.chain(line(half - 1, 0.5, far + 0.5)).collect(), half)
        }
    }
}

/// One step from each of the first generations of a run. The set that loses its worst member has
/// `size` points, so for deletion the population is one smaller.
fn stream(operation: Operation, size: usize) -> Result<Vec<Change>> {
    let population = size - usize::from(operation == Operation::Delete);
    let mut fronts = Fronts::new(2)?;
    let mut members: Vec<(Id, Vector)> = Vec::new();
    let vectors = |members: &[(Id, Vector)]| members.iter().map(|member| member.1).collect();
    let mut changes = Vec::new();
    for (step, offspring) in zdt1_results(population)?.into_iter().enumerate() {
        members.push((fronts.insert(&offspring)?, offspring));
        if members.len() <= population {
            continue;
        }
        let worst = fronts.most_crowded();
        let index = members.iter().position(|member| Some(member.0) == worst);
        let index = index.ok_or("the most crowded member is unknown")?;
        if step.is_multiple_of(population) {
            changes.push(match operation {
                Operation::Insert => Change::Insert(vectors(&members[..population]), offspring),
                Operation::Delete => Change::Delete(vectors(&members), index),
            });
        }
        fronts.remove(members.remove(index).0)?;
    }
    Ok(changes)
}

fn zdt1_results(population: usize) -> Result<Vec<Vector>> {
    let zdt1 = Benchmark::new("zdt1", None, None)?;
    let stop = Stop::default().evaluations(((STREAM_SAMPLES + 1) * population) as u64);
    let settings = Settings::default().population(population).stop(stop);
    let mut optimizer = Optimizer::new(zdt1.problem().clone(), settings)?;
    let mut results = Vec::new();
    while let Some(job) = optimizer.ask()? {
        let (id, mut vector) = (job.id(), [0.0; 2]);
        zdt1.evaluate(&job, &mut vector)
            .map_err(|_| "ZDT1 failed")?;
        optimizer.tell(id, &vector)?;
        results.push(vector);
    }
    Ok(results)
}
