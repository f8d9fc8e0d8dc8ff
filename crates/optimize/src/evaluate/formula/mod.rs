//! Objectives and constraints written as formulas, compiled once to one list of instructions.
//!
//! Every value has a register: first the point, then one for each named formula, then constants
//! and intermediate results. No instruction jumps, and each named formula is computed once.

mod code;
mod lexer;
mod names;
mod operation;
mod order;
mod parser;

#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::ops::Range;

use emo::{Evaluator, Failure, Job, Problem};

use code::{Assembler, Instruction};
use names::Names;

/// The most text in all of a problem's formulas together, in bytes.
const MAX_BYTES: usize = 1_000_000;
/// How deep brackets, calls, signs and powers may nest in one formula.
const MAX_NESTING: usize = 100;
/// The longest chain of formulas that each use the next by name.
const MAX_CHAIN: usize = 1_000;

/// Which formula an error is in, as an index into what was given to [`Formulas::compile`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Let(usize),
    Result(usize),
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

/// Evaluates all of a problem's formulas.
#[derive(Clone, Debug)]
pub(crate) struct Formulas {
    instructions: Vec<Instruction>,
    /// The registers that follow the point, with the constants in place.
    initial: Vec<f64>,
    results: Range<usize>,
}

impl Formulas {
    /// `lets` holds names with their formulas; `results` holds a formula for each objective and
    /// then each constraint.
    pub(crate) fn compile(
        problem: &Problem,
        lets: &[(&str, &str)],
        results: &[&str],
    ) -> Result<Self, FormulaError> {
        let locate = |(formula, fault): (usize, Fault)| FormulaError {
            origin: match formula.checked_sub(lets.len()) {
                None => Origin::Let(formula),
                Some(result) => Origin::Result(result),
            },
            range: fault.range,
            message: fault.message,
        };
        let texts = lets.iter().map(|it| it.1).chain(results.iter().copied());
        let texts: Vec<&str> = texts.collect();
        check_size(&texts).map_err(locate)?;

        let mut assembler = Assembler::new(problem.width(), texts.len());
        let names = Names::new(problem, lets, &mut assembler).map_err(locate)?;
        let mut bodies = Vec::with_capacity(texts.len());
        for (formula, text) in texts.iter().enumerate() {
            let body = parser::parse(text, formula, &names, &mut assembler);
            bodies.push(body.map_err(|fault| locate((formula, fault)))?);
        }
        let order = order::needed(&bodies, lets.len(), &names).map_err(locate)?;
        let ordered = order.iter().flat_map(|&it| &bodies[it].instructions);
        let (instructions, initial) = assembler.fold_constants(ordered);
        Ok(Self {
            instructions,
            initial,
            results: problem.width() + lets.len()..problem.width() + texts.len(),
        })
    }
}

fn check_size(texts: &[&str]) -> Result<(), (usize, Fault)> {
    let mut room = MAX_BYTES;
    for (formula, text) in texts.iter().enumerate() {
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
        REGISTERS.with_borrow_mut(|registers| {
            registers.clear();
            registers.extend_from_slice(job.variables());
            registers.extend_from_slice(&self.initial);
            code::execute(&self.instructions, registers);
            results.copy_from_slice(&registers[self.results.clone()]);
        });
        Ok(())
    }
}
