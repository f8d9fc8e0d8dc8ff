//! The `[algorithm]`, `[evaluation]` and `[stop]` tables, as the optimizer's settings.

use emo::{Crossover, Mutation, Order, Problem, Search, Settings, Variable, defaults};
use ndlu_core::Ranking;

use super::parts::with;
use super::section::Section;
use super::{Node, Source, keys};
use crate::error::Error;

/// The words that `algorithm.ranking` takes, with their meanings.
pub(crate) const RANKINGS: &[(&str, Ranking)] = keys::RANKING.values.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum CrossoverKind {
    Sbx,
    De,
    Adaptive,
}

/// The keys of `[algorithm]` that only NSGA-II reads.
const NSGA2_KEYS: [&str; 5] = ["offspring", "survival", "bounds", "crossover", "mutation"];

/// The key, if there is one, by which a config keeps its own problem from getting `auto` by default.
///
/// A plugin counts, since it may be a variation operator or a survival rule. A run's `config.toml`
/// always has such a key: before `search` existed, it had those of NSGA-II.
pub(crate) fn key_that_chooses_search(root: &Node) -> Option<&Node> {
    let algorithm = root.get("algorithm")?;
    let mut names = ["search"].into_iter().chain(NSGA2_KEYS).chain(["plugin"]);
    names.find_map(|name| algorithm.get(name))
}

/// The search of a config that names none.
pub(super) fn default_for(root: &Node, source: &Source) -> Search {
    // A config that names `nsga2` has it as its default too, and so agrees with a checkpoint from
    // before that key.
    match matches!(source, Source::BuiltIn(_)) || key_that_chooses_search(root).is_some() {
        true => Search::Nsga2,
        false => Search::Auto,
    }
}

pub(super) fn algorithm(
    section: &mut Section<'_>,
    settings: Settings,
    problem: &Problem,
    default: Search,
) -> Result<(Settings, Search), Error> {
    let search = section.read_or(&keys::SEARCH, default)?;
    let settings = settings
        .search(search)
        .population(section.read(&keys::POPULATION)? as usize)
        .ranking(section.read(&keys::RANKING)?);
    if search != Search::Auto {
        section.unused(&keys::MODEL, "unless search = \"auto\"")?;
    }
    if search == Search::Nsga2 {
        return Ok((nsga2(section, settings, problem)?, search));
    }
    // NSGA-II's keys are checked on a copy, so that their defaults stay out of the resolved config.
    _ = nsga2(&mut section.unread(), Settings::default(), problem)?;
    if search == Search::Random {
        section.warn_of(
            &NSGA2_KEYS,
            "with search = \"random\", which breeds nothing",
        );
        return Ok((settings, search));
    }
    section.warn_of(
        &NSGA2_KEYS,
        "with search = \"auto\", which chooses for itself",
    );
    Ok((settings.model(section.read(&keys::MODEL)?), search))
}

fn nsga2(
    section: &mut Section<'_>,
    settings: Settings,
    problem: &Problem,
) -> Result<Settings, Error> {
    Ok(settings
        .offspring(section.read(&keys::OFFSPRING)? as usize)
        .survival(section.read(&keys::SURVIVAL)?)
        .bounds(section.read(&keys::BOUNDS)?)
        .crossover(crossover(section)?)
        .mutation(mutation(section, problem)?))
}

fn crossover(algorithm: &mut Section<'_>) -> Result<Crossover, Error> {
    let table = algorithm.get("crossover");
    if let Some(node) = table.filter(|node| node.entries().is_err()) {
        return Err(node.must_be("a table, such as { kind = \"de\" }"));
    }
    let mut section = Section::open(table, "algorithm.crossover")?;
    let kind = section.read(&keys::CROSSOVER_KIND)?;
    let crossover = match kind {
        CrossoverKind::Sbx => Crossover::sbx(),
        CrossoverKind::De => Crossover::de(),
        CrossoverKind::Adaptive => Crossover::adaptive(),
    };
    let crossover = crossover.probability(section.read(&keys::CROSSOVER_PROBABILITY)?);
    let crossover = if kind == CrossoverKind::De {
        let reason = "with kind = \"de\", which takes `weight` and `rate`";
        section.unused(&keys::CROSSOVER_ETA, reason)?;
        crossover
            .weight(section.read(&keys::DE_WEIGHT)?)
            .rate(section.read(&keys::DE_RATE)?)
    } else {
        let eta = section.read(&keys::CROSSOVER_ETA)?;
        for key in [&keys::DE_WEIGHT, &keys::DE_RATE] {
            section.unused(key, "unless kind = \"de\"")?;
        }
        crossover.eta(eta)
    };
    algorithm.nest(section);
    Ok(crossover)
}

fn mutation(algorithm: &mut Section<'_>, problem: &Problem) -> Result<Mutation, Error> {
    let mut section = Section::open(algorithm.get("mutation"), "algorithm.mutation")?;
    let one_variable = 1.0 / problem.variables().len() as f64;
    let mutation = Mutation::default()
        .probability(section.read_or(&keys::MUTATION_PROBABILITY, one_variable)?)
        .eta(section.read(&keys::MUTATION_ETA)?);
    algorithm.nest(section);
    Ok(mutation)
}

/// What a run's files and messages need to know of `[evaluation]`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Workers {
    pub(crate) count: usize,
    pub(crate) is_count_given: bool,
    pub(crate) batch: Option<usize>,
    pub(crate) order: Order,
    pub(crate) retries: u32,
    pub(crate) max_failures: u64,
    /// `evaluation.noise`, if the config sets it.
    pub(crate) noise: Option<bool>,
}

pub(super) fn evaluation(
    section: &mut Section<'_>,
    settings: Settings,
    problem: &Problem,
    source: &Source,
    search: Search,
) -> Result<(Settings, Workers), Error> {
    let reason = "without problem.command: only a program can be timed out";
    match source {
        Source::Program(_) => {}
        Source::BuiltIn(_) | Source::Formulas(_) => section.unused(&keys::TIMEOUT, reason)?,
        // Such an evaluator can hang and cannot be stopped, so a time-out is refused rather than
        // ignored.
        Source::Registered(_) | Source::Caller(..) => section.refuse(&["timeout"], reason)?,
    }
    if !matches!(source, Source::Caller(..)) {
        section.refuse(&["batch"], "without a Python function")?;
    }
    let is_program = matches!(source, Source::Program(_));
    let has_conditions = problem.variables().iter().any(Variable::is_conditional);
    let caches = is_program || has_conditions || problem.is_compound() || search != Search::Nsga2;
    let workers = Workers {
        count: section.read(&keys::WORKERS)? as usize,
        is_count_given: section.get("workers").is_some(),
        batch: section.optional(&keys::BATCH)?.map(|it| it as usize),
        order: section.read(&keys::ORDER)?,
        retries: section.read(&keys::RETRIES)? as u32,
        max_failures: section.read(&keys::MAX_FAILURES)?,
        noise: section.optional(&keys::NOISE)?,
    };
    let in_flight = workers.count * workers.batch.unwrap_or(1);
    let (count, most) = (workers.count, emo::limits::WORKERS);
    if let Some(batch) = section.get("batch").filter(|_| in_flight > most) {
        return Err(batch.key_error(format!(
            "on {count} workers makes {in_flight} points in flight, and the most is {most}"
        )));
    }
    let settings = settings
        .workers(in_flight)
        .order(workers.order)
        .retries(workers.retries)
        .max_failures(workers.max_failures)
        .cache(section.read_or(&keys::CACHE, caches)?);
    let noise = workers.noise.or(source.is_exact().then_some(false));
    let settings = with(settings, noise, Settings::noise);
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
            evaluations: section.optional(&keys::EVALUATIONS)?,
            seconds: section.optional(&keys::SECONDS)?,
            hypervolume: section.optional(&keys::HYPERVOLUME)?,
            stagnation: section.optional(&keys::STAGNATION)?,
        };
        if rules.evaluations.is_none() && rules.budget_alone() {
            rules.evaluations = Some(section.read_or(&keys::EVALUATIONS, defaults::EVALUATIONS)?);
        }
        Ok(rules)
    }

    /// Whether no rule but `evaluations` can end the run.
    pub(crate) fn budget_alone(&self) -> bool {
        self.seconds.is_none() && self.hypervolume.is_none() && self.stagnation.is_none()
    }
}
