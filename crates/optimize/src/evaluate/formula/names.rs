//! What each name in a formula stands for.

use std::collections::BTreeMap;
use std::f64::consts::{E, PI};
use std::ops::Range;
use std::rc::Rc;

use emo::{Problem, ValueType};

use super::Fault;
use super::code::{Assembler, Register};
use super::operation::functions;
use crate::evaluate::scenario_values;
use crate::tables::cells::result_names;
use crate::wording::{excerpt, listed, nearest};

const CONSTANTS: [(&str, f64); 4] = [("pi", PI), ("e", E), ("true", 1.0), ("false", 0.0)];

/// The first and last register of a list.
pub(super) type List = [Register; 2];

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Number(Register),
    Formula(usize),
    Choice(Choice),
    Permutation(List),
}

impl Meaning {
    fn has_label(&self, label: &str) -> bool {
        matches!(self, Self::Choice(choice) if choice.labels.iter().any(|it| it == label))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub(super) index: Register,
    pub(super) labels: Rc<[String]>,
    /// The labels' values, if all of them are numbers.
    pub(super) values: Option<List>,
}

pub(super) struct Names<'a> {
    meanings: BTreeMap<&'a str, Meaning>,
    formulas: Vec<&'a str>,
}

impl<'a> Names<'a> {
    /// The user's names hide the built-in constants. A `[let]` hides a result of the same name,
    /// so that the objective `mass` may have the formula `mass`. `of_scenario` are the registers of a
    /// scenario's values.
    pub(super) fn new(
        problem: &'a Problem,
        lets: &[(&'a str, &'a str)],
        of_scenario: Range<usize>,
        assembler: &mut Assembler,
    ) -> Result<Self, (usize, Fault)> {
        let variables = problem.variables().iter();
        let mut meanings = in_a_row(variables.map(|it| (it.name(), it.value_type())), assembler);
        for (place, name) in scenario_values::names(problem).enumerate() {
            let register = (of_scenario.start + place) as Register;
            let meaning = match &scenario_values::labels(problem, place)[..] {
                [] => Meaning::Number(register),
                labels => Meaning::Choice(Choice::new(register, labels, assembler)),
            };
            meanings.insert(name, meaning);
        }
        for (formula, &(name, text)) in lets.iter().enumerate() {
            if meanings.insert(name, Meaning::Formula(formula)).is_some() {
                let message = format!("{} is already the name of a variable", excerpt(name));
                return Err((formula, Fault::new(0..text.len(), message)));
            }
        }
        for (formula, name) in (lets.len()..).zip(result_names(problem)) {
            meanings.entry(name).or_insert(Meaning::Formula(formula));
        }
        add_constants(&mut meanings, assembler);
        let formulas = lets.iter().map(|it| it.0).chain(result_names(problem));
        let formulas = formulas.collect();
        Ok(Self { meanings, formulas })
    }

    /// The names of a row of values, with no formulas beside them.
    pub(super) fn of_fields(
        fields: &[(&'a str, ValueType<'a>)],
        assembler: &mut Assembler,
    ) -> Self {
        let mut meanings = in_a_row(fields.iter().copied(), assembler);
        add_constants(&mut meanings, assembler);
        let formulas = Vec::new();
        Self { meanings, formulas }
    }

    pub(super) fn add_unless_taken(&mut self, name: &'a str, register: Register) {
        (self.meanings.entry(name)).or_insert(Meaning::Number(register));
    }

    pub(super) fn is_number(&self, name: &str) -> bool {
        matches!(self.meanings.get(name), Some(Meaning::Number(_)))
    }

    pub(super) fn of_formula(&self, formula: usize) -> &'a str {
        self.formulas[formula]
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.meanings.contains_key(name)
    }

    pub(super) fn meaning(&self, name: &str, range: Range<usize>) -> Result<Meaning, Fault> {
        self.meanings.get(name).cloned().ok_or_else(|| {
            let known: Vec<&str> = self.meanings.keys().copied().collect();
            let advice = if functions().any(|function| function.0 == name) {
                format!("to call the function, write `{name}(…)`")
            } else if self.meanings.values().any(|it| it.has_label(name)) {
                format!("a label needs quotes: '{name}'")
            } else {
                suggestion(name, &known)
            };
            Fault::new(range, format!("unknown name {}; {advice}", excerpt(name)))
        })
    }

    pub(super) fn unknown_function(&self, name: &str, range: Range<usize>) -> Fault {
        let known: Vec<&str> = functions().map(|function| function.0).collect();
        let advice = if self.has(name) {
            "to multiply, write `*` before the bracket".into()
        } else {
            suggestion(name, &known)
        };
        let message = format!("unknown function {}; {advice}", excerpt(name));
        Fault::new(range, message)
    }
}

/// How many registers a value takes.
pub(super) fn width(value_type: ValueType<'_>) -> usize {
    match value_type {
        ValueType::Permutation(length) => length,
        ValueType::Real | ValueType::Integer | ValueType::Boolean | ValueType::Label(_) => 1,
    }
}

/// The meanings of values that fill the first registers, in order.
fn in_a_row<'a>(
    values: impl Iterator<Item = (&'a str, ValueType<'a>)>,
    assembler: &mut Assembler,
) -> BTreeMap<&'a str, Meaning> {
    let (mut meanings, mut first) = (BTreeMap::new(), 0);
    for (name, value_type) in values {
        let width = width(value_type) as Register;
        let meaning = match value_type {
            ValueType::Label(labels) => Meaning::Choice(Choice::new(first, labels, assembler)),
            ValueType::Permutation(_) => Meaning::Permutation([first, first + width - 1]),
            ValueType::Real | ValueType::Integer | ValueType::Boolean => Meaning::Number(first),
        };
        meanings.insert(name, meaning);
        first += width;
    }
    meanings
}

fn add_constants(meanings: &mut BTreeMap<&str, Meaning>, assembler: &mut Assembler) {
    for (name, value) in CONSTANTS {
        let constant = Meaning::Number(assembler.constant(value));
        meanings.entry(name).or_insert(constant);
    }
}

fn suggestion(name: &str, known: &[&str]) -> String {
    match nearest(name, known) {
        Some(nearest) => format!("did you mean {}?", excerpt(nearest)),
        None => format!("there are {}", listed(known)),
    }
}

impl Choice {
    fn new(index: Register, labels: &[String], assembler: &mut Assembler) -> Self {
        let values: Option<Vec<f64>> = labels.iter().map(|label| label.parse().ok()).collect();
        let values = values.map(|values| {
            let registers: Vec<_> = values.iter().map(|&it| assembler.constant(it)).collect();
            [registers[0], registers[registers.len() - 1]]
        });
        Self {
            index,
            labels: labels.into(),
            values,
        }
    }
}
