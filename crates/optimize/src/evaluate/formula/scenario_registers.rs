//! The registers that hold a scenario's values: a number as it is, and a label by its index.

use std::ops::Range;

use emo::{Problem, Scenario, ScenarioValue};

use super::code::Assembler;
use crate::evaluate::scenario_values;

#[derive(Clone, Debug, Default)]
pub(super) struct ScenarioRegisters {
    pub(super) range: Range<usize>,
    by_scenario: Vec<Vec<f64>>,
}

impl ScenarioRegisters {
    pub(super) fn new(problem: &Problem, assembler: &mut Assembler) -> Self {
        let places = 0..scenario_values::names(problem).count();
        let labels = Vec::from_iter(places.map(|it| scenario_values::labels(problem, it)));
        let registers = Vec::from_iter(labels.iter().map(|_| assembler.temporary() as usize));
        let number = |((_, value), labels): (&(String, ScenarioValue), &Vec<String>)| match value {
            ScenarioValue::Number(number) => *number,
            ScenarioValue::Label(label) => {
                labels.iter().take_while(|&it| it != label).count() as f64
            }
        };
        let numbers = |it: &Scenario| it.values().iter().zip(&labels).map(number).collect();
        let first = registers.first().copied().unwrap_or_default();
        Self {
            range: first..first + registers.len(),
            by_scenario: problem.scenarios().iter().map(numbers).collect(),
        }
    }

    /// Without a scenario, the values are undefined.
    #[inline]
    pub(super) fn fill(&self, scenario: Option<&Scenario>, registers: &mut [f64]) {
        let registers = &mut registers[self.range.clone()];
        match scenario.and_then(|it| self.by_scenario.get(it.index())) {
            Some(values) => registers.copy_from_slice(values),
            None => registers.fill(f64::NAN),
        }
    }
}
