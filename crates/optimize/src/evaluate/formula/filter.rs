//! A formula that designs pass or fail, and how far a design is from passing.
//!
//! A comparison is as far from its other outcome as its two sides are from each other. `and` adds
//! the distances of its parts, and `or` takes the nearer. An empty value gives neither outcome.

use std::ops::Range;

use emo::ValueType;

use super::code::{self, Assembler, Body, Instruction, Register};
use super::lexer::{self, Token};
use super::names::Names;
use super::operation::Operation;
use super::{Fault, check_size, parser};
use crate::error::Error;
use crate::wording::excerpt;

pub(crate) struct Filter<'a> {
    text: &'a str,
    body: Body,
    /// Those of the last row that was read.
    registers: Vec<f64>,
    verdict: Register,
    /// For each register, the distances to being false and to being true.
    distances: Vec<[f64; 2]>,
    /// For each register that holds a comparison, the gap that counts as a distance of 1.
    scales: Vec<f64>,
}

/// A comparison that stands between a design and passing.
pub(crate) struct Miss<'a> {
    pub(crate) text: &'a str,
    /// The comparison's two sides, or `None` if the fault lies in no comparison of numbers.
    pub(crate) sides: Option<[f64; 2]>,
}

/// The names of values in `text`, which leaves out functions. A text that cannot be read is
/// refused later.
pub(crate) fn names_in(text: &str) -> Vec<&str> {
    let (mut names, mut from) = (Vec::new(), 0);
    while let Ok((token, range)) = lexer::next(text, from) {
        from = range.end;
        match token {
            Token::Name(name) if !text[from..].trim_start().starts_with('(') => names.push(name),
            Token::End => break,
            _ => {}
        }
    }
    names
}

impl<'a> Filter<'a> {
    /// `fields` name the values of a row, in order.
    pub(crate) fn compile(text: &'a str, fields: &[(&str, ValueType<'_>)]) -> Result<Self, Error> {
        let refusal = |fault: Fault| {
            let place = text[..fault.range.start].chars().count() + 1;
            let (text, cause) = (excerpt(text), fault.message);
            Error::input(format!("the filter {text}, character {place}: {cause}"))
        };
        check_size(&[Some(text)]).map_err(|(_, fault)| refusal(fault))?;
        let width = fields.iter().map(|it| super::names::width(it.1)).sum();
        let mut assembler = Assembler::new(width, 1);
        let names = Names::of_fields(fields, &mut assembler);
        let verdict = assembler.register_of(0);
        let body = parser::parse(text, verdict, &names, &mut assembler).map_err(refusal)?;
        let registers = assembler.into_registers();
        Ok(Self {
            text,
            body,
            verdict,
            distances: vec![[0.0; 2]; registers.len()],
            scales: vec![1.0; registers.len()],
            registers,
        })
    }

    /// Computes the formula on the row that `fill` writes to the start of its argument.
    pub(crate) fn read(&mut self, fill: impl FnOnce(&mut [f64])) {
        fill(&mut self.registers);
        code::execute(&self.body.instructions, &mut self.registers);
    }

    /// For each comparison of numbers, the row's left side less its right.
    pub(crate) fn gaps(&self) -> impl Iterator<Item = f64> {
        let sides = self.body.comparisons.iter().map(|it| self.sides(it.0));
        sides.map(|[left, right]| left - right)
    }

    /// Sets a positive scale for each of the [`gaps`](Self::gaps).
    pub(crate) fn set_scales(&mut self, scales: impl IntoIterator<Item = f64>) {
        for ((index, _), scale) in self.body.comparisons.iter().zip(scales) {
            self.scales[self.body.instructions[*index].target as usize] = scale;
        }
    }

    /// How far the row is from passing: 0 if it passes, and infinite if an empty value prevents it.
    pub(crate) fn distance(&mut self) -> f64 {
        for (distances, &value) in self.distances.iter_mut().zip(&self.registers) {
            *distances = to_outcomes(value, 1.0);
        }
        for &(index, _) in &self.body.comparisons {
            let target = self.body.instructions[index].target as usize;
            let [left, right] = self.sides(index);
            let gap = (left - right).abs() / self.scales[target];
            self.distances[target] = to_outcomes(self.registers[target], gap);
        }
        for instruction in &self.body.instructions {
            let [a, b, _] = instruction.operands().map(|it| self.distances[it]);
            self.distances[instruction.target as usize] = match instruction.operation {
                Operation::Copy => a,
                Operation::Not => [a[1], a[0]],
                Operation::And => [a[0].min(b[0]), a[1] + b[1]],
                Operation::Or => [a[0] + b[0], a[1].min(b[1])],
                _ => continue,
            };
        }
        self.distances[self.verdict as usize][1]
    }

    /// What makes up the last [`distance`](Self::distance).
    pub(crate) fn misses(&self) -> Vec<Miss<'a>> {
        let (mut misses, mut has_other_fault) = (Vec::new(), false);
        let mut open = vec![(self.verdict as usize, 1)];
        while let Some((register, outcome)) = open.pop() {
            let distance = |it: usize| self.distances[it][outcome];
            if distance(register) == 0.0 {
                continue;
            }
            let instructions = &self.body.instructions;
            let writes = |it: &Instruction| it.target as usize == register;
            let Some(index) = instructions.iter().position(writes) else {
                has_other_fault = true;
                continue;
            };
            let [a, b, _] = instructions[index].operands();
            match (instructions[index].operation, outcome) {
                (Operation::Copy, _) => open.push((a, outcome)),
                (Operation::Not, _) => open.push((a, 1 - outcome)),
                (Operation::And, 1) | (Operation::Or, 0) => {
                    open.extend([(b, outcome), (a, outcome)]);
                }
                (Operation::And | Operation::Or, _) => {
                    open.push((if distance(b) < distance(a) { b } else { a }, outcome));
                }
                _ => match self.body.comparisons.iter().find(|it| it.0 == index) {
                    Some((_, range)) => misses.push(self.miss(range, Some(self.sides(index)))),
                    None => has_other_fault = true,
                },
            }
        }
        misses.extend(has_other_fault.then(|| self.miss(&(0..self.text.len()), None)));
        misses
    }

    fn miss(&self, range: &Range<usize>, sides: Option<[f64; 2]>) -> Miss<'a> {
        let text = self.text[range.clone()].trim();
        Miss { text, sides }
    }

    fn sides(&self, instruction: usize) -> [f64; 2] {
        let [left, right, _] = self.body.instructions[instruction].operands();
        [self.registers[left], self.registers[right]]
    }
}

/// How far `value` is from being false and from being true: 0 for what it is, and `gap` for the
/// other.
fn to_outcomes(value: f64, gap: f64) -> [f64; 2] {
    // `1 < 1` has no gap, and yet must not count as passed.
    let gap = gap.max(f64::MIN_POSITIVE);
    match value {
        0.0 => [0.0, gap],
        _ if value.is_nan() => [f64::INFINITY; 2],
        _ => [gap, 0.0],
    }
}
