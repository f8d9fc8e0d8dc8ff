//! Results and conditions written as formulas, compiled once to lists of instructions.
//!
//! Every value has a register: first the point, then one for each named formula, then a scenario's
//! values, constants and intermediate results. No instruction jumps, and each named formula is computed once.

mod before_evaluation;
mod code;
pub(crate) mod filter;
mod lexer;
mod names;
mod operation;
mod order;
mod parser;
mod placeholders;
mod scenario_registers;
mod unguarded;

#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::ops::Range;

use emo::{Evaluator, Failure, Job, Problem, Scenario};

pub(crate) use before_evaluation::BeforeEvaluation;
use code::{Assembler, Body, Instruction};
use names::Names;
pub(crate) use placeholders::{PlaceholderFormulas, Scope};
use scenario_registers::ScenarioRegisters;
pub(crate) use unguarded::sample_points;

/// The most text in all of a problem's formulas together, in bytes.
const MAX_BYTES: usize = 1_000_000;
/// How deep brackets, calls, signs and powers may nest in one formula.
const MAX_NESTING: usize = 100;
/// The longest chain of formulas that each use the next by name.
const MAX_CHAIN: usize = 1_000;

/// A problem's formulas, as the config has them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Texts<'a> {
    /// Names with their formulas.
    pub(crate) lets: &'a [(&'a str, &'a str)],
    /// One for each result; `None` for a result that a program or a function gives.
    pub(crate) results: &'a [Option<&'a str>],
    /// Each `when`, with the indices of the variables that it is for.
    pub(crate) conditions: &'a [(Range<usize>, &'a str)],
}

/// Which formula an error is in, as an index into one list of the [`Texts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Let(usize),
    Result(usize),
    Condition(usize),
}

#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct FormulaError {
    pub(crate) origin: Origin,
    /// Bytes of the formula's text.
    pub(crate) range: Range<usize>,
    pub(crate) message: String,
}

/// An error within one formula.
#[derive(Debug)]
struct Fault {
    range: Range<usize>,
    message: String,
}

impl Fault {
    fn new(range: Range<usize>, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { range, message }
    }
}

/// Computes the results that have a formula.
#[derive(Clone, Debug)]
pub(crate) struct Formulas {
    instructions: Vec<Instruction>,
    /// The registers that follow the point, with the constants in place.
    initial: Vec<f64>,
    results: Range<usize>,
    /// The register of each result that has no formula.
    given: Vec<usize>,
    scenario: ScenarioRegisters,
}

/// Every formula as instructions: the lets, the results and then the conditions.
struct Parsed {
    assembler: Assembler,
    /// One for each formula. A result without a formula has an empty one.
    bodies: Vec<Body>,
    /// Each formula comes after those that it uses.
    order: Vec<usize>,
    scenario: ScenarioRegisters,
}

impl Parsed {
    /// `others` are the results, and then the conditions.
    fn new<'a>(
        problem: &'a Problem,
        lets: &[(&'a str, &'a str)],
        others: &[Option<&str>],
    ) -> Result<(Self, Names<'a>), (usize, Fault)> {
        let all = lets.iter().map(|it| Some(it.1));
        let all = Vec::from_iter(all.chain(others.iter().copied()));
        check_size(&all)?;

        let mut assembler = Assembler::new(problem.width(), all.len());
        let scenario = ScenarioRegisters::new(problem, &mut assembler);
        let names = Names::new(problem, lets, scenario.range.clone(), &mut assembler)?;
        let mut bodies = Vec::with_capacity(all.len());
        for (formula, text) in all.iter().enumerate() {
            let target = assembler.register_of(formula);
            let body = text.map(|text| parser::parse(text, target, &names, &mut assembler));
            let body = body.transpose().map_err(|fault| (formula, fault))?;
            bodies.push(body.unwrap_or_default());
        }
        let order = order::sorted(&bodies, lets.len(), &names)?;
        let parsed = Self {
            assembler,
            bodies,
            order,
            scenario,
        };
        Ok((parsed, names))
    }

    /// The instructions that compute `roots`, and the registers that follow the point.
    fn program(&self, roots: impl IntoIterator<Item = usize>) -> (Vec<Instruction>, Vec<f64>) {
        let needed = order::needed(&self.bodies, &self.order, roots);
        let ordered = needed.iter().flat_map(|&it| &self.bodies[it].instructions);
        self.assembler.clone().fold_constants(ordered)
    }
}

impl Formulas {
    pub(crate) fn compile(
        problem: &Problem,
        texts: Texts<'_>,
    ) -> Result<(Self, BeforeEvaluation), FormulaError> {
        let results = texts.lets.len()..texts.lets.len() + texts.results.len();
        let locate = |(formula, fault): (usize, Fault)| FormulaError {
            origin: match formula {
                _ if formula < results.start => Origin::Let(formula),
                _ if formula < results.end => Origin::Result(formula - results.start),
                _ => Origin::Condition(formula - results.end),
            },
            range: fault.range,
            message: fault.message,
        };
        let conditions = texts.conditions.iter().map(|it| Some(it.1));
        let others = Vec::from_iter(texts.results.iter().copied().chain(conditions));
        let (parsed, names) = Parsed::new(problem, texts.lets, &others).map_err(locate)?;
        let before = BeforeEvaluation::new(problem, texts, &parsed, &names).map_err(locate)?;
        let (instructions, initial) = parsed.program(results.clone());
        let width = problem.width();
        let given = results
            .clone()
            .filter(|&it| texts.results[it - results.start].is_none());
        let formulas = Self {
            instructions,
            initial,
            results: width + results.start..width + results.end,
            given: given.map(|formula| width + formula).collect(),
            scenario: parsed.scenario,
        };
        Ok((formulas, before))
    }

    /// Writes every result. `given` holds those that have no formula, in order.
    #[inline]
    pub(crate) fn compute(
        &self,
        point: &[f64],
        scenario: Option<&Scenario>,
        given: &[f64],
        results: &mut [f64],
    ) {
        REGISTERS.with_borrow_mut(|registers| {
            registers.clear();
            registers.extend_from_slice(point);
            registers.extend_from_slice(&self.initial);
            self.scenario.fill(scenario, registers);
            for (&register, &value) in self.given.iter().zip(given) {
                registers[register] = value;
            }
            code::execute(&self.instructions, registers);
            results.copy_from_slice(&registers[self.results.clone()]);
        });
    }
}

/// The index of the variable of each place in a point.
fn owners(problem: &Problem) -> Vec<usize> {
    let variables = problem.variables().iter().enumerate();
    let owners = variables.flat_map(|(index, it)| std::iter::repeat_n(index, it.width()));
    owners.collect()
}

fn check_size(texts: &[Option<&str>]) -> Result<(), (usize, Fault)> {
    let mut room = MAX_BYTES;
    for (formula, text) in texts.iter().map(|it| it.unwrap_or_default()).enumerate() {
        room = room.checked_sub(text.len()).ok_or_else(|| {
            let message = format!(
                "the formulas together are longer than the limit of {MAX_BYTES} bytes; use a program"
            );
            (formula, Fault::new(0..text.ceil_char_boundary(1), message))
        })?;
    }
    Ok(())
}

thread_local! {
    static REGISTERS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

impl Evaluator for Formulas {
    fn evaluate(&self, job: &Job<'_>, results: &mut [f64]) -> Result<(), Failure> {
        self.compute(job.variables(), job.scenario(), &[], results);
        Ok(())
    }
}
