//! The `[algorithm]`, `[evaluation]` and `[stop]` tables, as the optimizer's settings.

use emo::{Bounds, Crossover, Mutation, Order, Problem, Settings, Survival, defaults, limits};
use ndlu_core::Ranking;

use super::section::{Numbers, Section, Words};
use super::{LARGEST_COUNT, Source};
use crate::error::Error;

const MOST_RETRIES: u64 = 1000;

pub(super) const SURVIVALS: Words<Survival> = &[
    ("crowding", Survival::Crowding),
    ("hypervolume", Survival::Hypervolume),
    ("directions", Survival::Directions),
];
pub(crate) const RANKINGS: Words<Ranking> = &[
    ("indexed", Ranking::Indexed),
    ("linear", Ranking::Linear),
    ("left-tree", Ranking::LeftTree),
    ("right-tree", Ranking::RightTree),
];
pub(super) const BOUNDS: Words<Bounds> = &[("clip", Bounds::Clip), ("scale", Bounds::Scale)];
pub(super) const CROSSOVERS: Words<CrossoverKind> = &[
    ("sbx", CrossoverKind::Sbx),
    ("de", CrossoverKind::De),
    ("adaptive", CrossoverKind::Adaptive),
];
pub(super) const ORDERS: Words<Order> = &[
    ("repeatable", Order::Repeatable),
    ("arrival", Order::Arrival),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum CrossoverKind {
    Sbx,
    De,
    Adaptive,
}

pub(super) fn algorithm(
    section: &mut Section<'_>,
    settings: Settings,
    problem: &Problem,
    warnings: &mut Vec<String>,
) -> Result<Settings, Error> {
    let population = section.count(
        "population",
        2..=limits::POPULATION as u64,
        defaults::POPULATION as u64,
    )?;
    Ok(settings
        .population(population as usize)
        .survival(section.word("survival", SURVIVALS)?)
        .ranking(section.word("ranking", RANKINGS)?)
        .bounds(section.word("bounds", BOUNDS)?)
        .crossover(crossover(section, warnings)?)
        .mutation(mutation(section, problem)?))
}

fn crossover(algorithm: &mut Section<'_>, warnings: &mut Vec<String>) -> Result<Crossover, Error> {
    if let Some(node) = algorithm
        .get("crossover")
        .filter(|node| node.entries().is_err())
    {
        return Err(node.must_be("a table, such as { kind = \"de\" }"));
    }
    let mut section = Section::open(algorithm.get("crossover"), "algorithm.crossover")?;
    let kind = section.word("kind", CROSSOVERS)?;
    let crossover = match kind {
        CrossoverKind::Sbx => Crossover::sbx(),
        CrossoverKind::De => Crossover::de(),
        CrossoverKind::Adaptive => Crossover::adaptive(),
    };
    let crossover = crossover.probability(section.number(
        "probability",
        Numbers::Probability,
        defaults::CROSSOVER_PROBABILITY,
    )?);
    // A bad value is an error even in a key that this kind leaves unused.
    let mut any_kind = Section::open(algorithm.get("crossover"), "algorithm.crossover")?;
    any_kind.optional_number("eta", Numbers::NotNegative)?;
    any_kind.optional_number("weight", Numbers::NotNegative)?;
    any_kind.optional_number("rate", Numbers::Probability)?;
    let crossover = if kind == CrossoverKind::De {
        warnings.extend(section.unused(
            &["eta"],
            "with kind = \"de\", which takes `weight` and `rate`",
        ));
        crossover
            .weight(section.number("weight", Numbers::NotNegative, defaults::DE_WEIGHT)?)
            .rate(section.number("rate", Numbers::Probability, defaults::DE_RATE)?)
    } else {
        warnings.extend(section.unused(&["weight", "rate"], "unless kind = \"de\""));
        crossover.eta(section.number("eta", Numbers::NotNegative, defaults::ETA)?)
    };
    algorithm.fill("crossover", section.close());
    Ok(crossover)
}

fn mutation(algorithm: &mut Section<'_>, problem: &Problem) -> Result<Mutation, Error> {
    let mut section = Section::open(algorithm.get("mutation"), "algorithm.mutation")?;
    let one_variable = 1.0 / problem.variables().len() as f64;
    let mutation = Mutation::default()
        .probability(section.number("probability", Numbers::Probability, one_variable)?)
        .eta(section.number("eta", Numbers::NotNegative, defaults::ETA)?);
    algorithm.fill("mutation", section.close());
    Ok(mutation)
}

/// What a run's files and messages need to know of `[evaluation]`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Workers {
    pub(crate) count: usize,
    pub(crate) order: Order,
    pub(crate) retries: u32,
    pub(crate) max_failures: u64,
}

pub(super) fn evaluation(
    section: &mut Section<'_>,
    settings: Settings,
    source: &Source,
    warnings: &mut Vec<String>,
) -> Result<(Settings, Workers), Error> {
    let reason = "without problem.command: only a program can be timed out";
    match source {
        Source::Program(_) => {}
        Source::BuiltIn(_) | Source::Formulas(_) => {
            warnings.extend(section.unused(&["timeout"], reason));
        }
        // These can hang, so their user must not count on a time-out.
        Source::Registered(_) | Source::Caller(_) => section.refuse(&["timeout"], reason)?,
    }
    let is_program = matches!(source, Source::Program(_));
    let workers = Workers {
        count: section.count("workers", 1..=limits::WORKERS as u64, 1)? as usize,
        order: section.word("order", ORDERS)?,
        retries: section.count("retries", 0..=MOST_RETRIES, 0)? as u32,
        max_failures: section.count("max_failures", 1..=LARGEST_COUNT, defaults::MAX_FAILURES)?,
    };
    let settings = settings
        .workers(workers.count)
        .order(workers.order)
        .retries(workers.retries)
        .max_failures(workers.max_failures)
        .cache(section.boolean("cache", is_program)?);
    Ok((settings, workers))
}

/// The `[stop]` table. At least one rule is set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct StopRules {
    pub(crate) evaluations: Option<u64>,
    pub(crate) seconds: Option<f64>,
    pub(crate) hypervolume: Option<f64>,
    pub(crate) stagnation: Option<u64>,
}

impl StopRules {
    pub(super) fn read(section: &mut Section<'_>) -> Result<Self, Error> {
        let mut rules = Self {
            evaluations: section.optional_count("evaluations", 1..=LARGEST_COUNT)?,
            seconds: section.optional_number("seconds", Numbers::Seconds)?,
            hypervolume: section.optional_number("hypervolume", Numbers::Positive)?,
            stagnation: section.optional_count("stagnation", 1..=LARGEST_COUNT)?,
        };
        if rules.evaluations.is_none() && rules.budget_alone() {
            rules.evaluations = Some(defaults::EVALUATIONS);
            section.fill("evaluations", defaults::EVALUATIONS as i64);
        }
        Ok(rules)
    }

    /// Whether no rule but `evaluations` can end the run.
    pub(crate) fn budget_alone(&self) -> bool {
        self.seconds.is_none() && self.hypervolume.is_none() && self.stagnation.is_none()
    }
}
