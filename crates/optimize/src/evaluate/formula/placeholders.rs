//! The formulas in a program's placeholders. They are added one by one as its templates and arguments
//! are read, and computed together before each evaluation.

use std::collections::{BTreeMap, BTreeSet};

use emo::{Job, Problem};

use super::code::{self, Body, Instruction, Register};
use super::filter::names_in;
use super::names::Names;
use super::{Parsed, ScenarioRegisters, parser};
use crate::evaluate::scenario_values;
use crate::tables::cells;
use crate::wording::excerpt;

/// The name of the evaluation's seed, unless the config has that name.
const SEED: &str = "seed";
/// The most text in all of them together, in bytes. A mesh may have three for each node.
const MAX_BYTES: usize = 20_000_000;

/// The names that a placeholder may use, and the formulas that have been added so far.
pub(crate) struct Scope<'a> {
    pub(crate) problem: &'a Problem,
    /// The variables and then the scenarios' values, each with its index among an evaluation's values.
    given: BTreeMap<&'a str, usize>,
    lets: BTreeSet<&'a str>,
    names: Names<'a>,
    /// The lets, an empty body for each result, and then the added formulas.
    parsed: Parsed,
    /// By let and result, a result that it is or uses.
    result_used: Vec<Option<usize>>,
    seed: Register,
    /// The text and the register of each added formula.
    added: Vec<(String, Register)>,
    /// The place of each text in `added`.
    places: BTreeMap<String, usize>,
    room: usize,
}

/// Computes the formulas of a [`Scope`].
#[derive(Debug, Default)]
pub(crate) struct PlaceholderFormulas {
    formulas: Vec<(String, Register)>,
    instructions: Vec<Instruction>,
    /// The registers that follow the point, with the constants in place.
    initial: Vec<f64>,
    seed: Register,
    scenario: ScenarioRegisters,
    /// The index of each variable that they use, themselves or through a `[let]`.
    pub(crate) variables: BTreeSet<usize>,
}

impl<'a> Scope<'a> {
    /// `lets` are names with their formulas, which [`Formulas`](super::Formulas) has accepted.
    pub(crate) fn new(problem: &'a Problem, lets: &[(&'a str, &'a str)]) -> Self {
        let results = vec![None; problem.result_count()];
        let (mut parsed, mut names) =
            Parsed::new(problem, lets, &results).expect("the lets have been checked");
        let mut result_used = vec![None; parsed.bodies.len()];
        for &formula in &parsed.order {
            let mut uses = parsed.bodies[formula].uses.iter();
            let own = (formula >= lets.len()).then_some(formula);
            result_used[formula] = own.or(uses.find_map(|it| result_used[it.0]));
        }
        let seed = parsed.assembler.temporary();
        names.add_unless_taken(SEED, seed);
        Self {
            problem,
            given: (cells::variable_names(problem).chain(scenario_values::names(problem)))
                .zip(0..)
                .collect(),
            lets: lets.iter().map(|it| it.0).collect(),
            names,
            parsed,
            result_used,
            seed,
            added: Vec::new(),
            places: BTreeMap::new(),
            room: MAX_BYTES,
        }
    }

    pub(crate) fn variable(&self, name: &str) -> Option<usize> {
        (self.given(name)).filter(|&it| it < self.problem.variables().len())
    }

    /// The index of a variable or of a scenario's value, among an evaluation's values.
    pub(crate) fn given(&self, name: &str) -> Option<usize> {
        self.given.get(name).copied()
    }

    pub(crate) fn lets(&self) -> &BTreeSet<&'a str> {
        &self.lets
    }

    /// Whether a formula can have this name, be it of a result.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.names.has(name)
    }

    /// Whether `name` is a variable or a scenario's value, or stands for the evaluation's seed.
    pub(crate) fn is_of_job(&self, name: &str) -> bool {
        self.given.contains_key(name) || (name == SEED && self.names.is_number(name))
    }

    /// Whether `text` has the name of a variable, a scenario's value, a `[let]` or the seed.
    pub(crate) fn is_mentioned_in(&self, text: &str) -> bool {
        let is_own = |name: &str| self.is_of_job(name) || self.lets.contains(name);
        is_own(text) || names_in(text).into_iter().any(is_own)
    }

    /// Whether [`add`](Self::add) would take `text`.
    pub(crate) fn accepts(&mut self, text: &str) -> bool {
        self.parse(&self.quoted(text)).is_ok()
    }

    /// Adds a formula or the name of a `[let]`. Gives its index among an evaluation's values, in
    /// which the variables and the scenario's values come first.
    pub(crate) fn add(&mut self, text: &str) -> Result<usize, String> {
        let text = self.quoted(text);
        if !self.places.contains_key(&text) {
            self.room = self.room.checked_sub(text.len()).ok_or_else(|| {
                format!(
                    "the formulas in placeholders are longer than the limit of {MAX_BYTES} bytes"
                )
            })?;
            let (body, target) = self.parse(&text)?;
            self.parsed.order.push(self.parsed.bodies.len());
            self.parsed.bodies.push(body);
            self.places.insert(text.clone(), self.added.len());
            self.added.push((text.clone(), target));
        }
        Ok(self.given.len() + self.places[&text])
    }

    /// A name alone needs no backticks, whatever characters it has.
    fn quoted(&self, text: &str) -> String {
        match self.lets.contains(text) && names_in(text) != [text] {
            true => format!("`{text}`"),
            false => text.to_owned(),
        }
    }

    fn parse(&mut self, text: &str) -> Result<(Body, Register), String> {
        let target = self.parsed.assembler.temporary();
        let body = parser::parse(text, target, &self.names, &mut self.parsed.assembler);
        let body = body.map_err(|fault| fault.message)?;
        for &(used, _) in &body.uses {
            if let Some(result) = self.result_used[used] {
                let [name, of_result] = [used, result].map(|it| excerpt(self.names.of_formula(it)));
                let link = match used == result {
                    true => "is a result".to_owned(),
                    false => format!("uses the result {of_result}"),
                };
                return Err(format!(
                    "{name} {link}, and a placeholder is filled in before the evaluation"
                ));
            }
        }
        Ok((body, target))
    }

    pub(crate) fn compiled(&self) -> PlaceholderFormulas {
        let roots = self.result_used.len()..self.parsed.bodies.len();
        let (instructions, initial) = self.parsed.program(roots);
        let owners = super::owners(self.problem);
        let read = instructions.iter().flat_map(Instruction::operands);
        PlaceholderFormulas {
            variables: read.filter_map(|it| owners.get(it).copied()).collect(),
            formulas: self.added.clone(),
            instructions,
            initial,
            seed: self.seed,
            scenario: self.parsed.scenario.clone(),
        }
    }
}

impl PlaceholderFormulas {
    /// In the order in which they were added.
    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> {
        self.formulas.iter().map(|it| it.0.as_str())
    }

    /// One for each of the [`texts`](Self::texts).
    pub(crate) fn values(&self, job: &Job<'_>) -> Vec<f64> {
        if self.formulas.is_empty() {
            return Vec::new();
        }
        let mut registers = [job.variables(), &self.initial].concat();
        registers[self.seed as usize] = job.seed().into();
        self.scenario.fill(job.scenario(), &mut registers);
        code::execute(&self.instructions, &mut registers);
        // Adding 0 turns -0 into 0, which every program can read.
        let value = |it: &(String, Register)| registers[it.1 as usize] + 0.0;
        self.formulas.iter().map(value).collect()
    }
}
