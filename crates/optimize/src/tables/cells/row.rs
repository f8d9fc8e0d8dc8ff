//! Writing CSV lines.

use emo::{Problem, ValueType, Variable};

use super::formula_guard::needs_guard;
use super::{push_value, result_names, values, variable_names};
use crate::numbers::push_shortest;

/// Builds one CSV line at a time, in a buffer that is reused.
#[derive(Debug, Default)]
pub(crate) struct Row {
    line: String,
    is_open: bool,
}

impl Row {
    fn next_cell(&mut self) -> &mut String {
        if self.is_open {
            self.line.push(',');
        } else {
            self.line.clear();
            self.is_open = true;
        }
        &mut self.line
    }

    /// Text that stays text, in a spreadsheet and in our own reader.
    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        let is_quoted = text.contains([',', '"', '\n', '\r', ';', '\t', '#', '['])
            || text.trim().len() != text.len();
        let line = self.next_cell();
        line.extend(is_quoted.then_some('"'));
        line.extend(needs_guard(text).then_some('\''));
        for character in text.chars() {
            line.extend((character == '"').then_some('"'));
            line.push(character);
        }
        line.extend(is_quoted.then_some('"'));
        self
    }

    pub(crate) fn texts<'a>(&mut self, texts: impl IntoIterator<Item = &'a str>) -> &mut Self {
        texts.into_iter().fold(self, Self::text)
    }

    /// Text whose lines are joined, for a file in which a line is always a whole row.
    pub(crate) fn one_line(&mut self, text: &str) -> &mut Self {
        let lines = text.split(['\n', '\r', '\0']).map(str::trim);
        let lines: Vec<&str> = lines.filter(|line| !line.is_empty()).collect();
        self.text(&lines.join(" | "))
    }

    pub(crate) fn number(&mut self, value: f64) -> &mut Self {
        push_shortest(self.next_cell(), value);
        self
    }

    pub(crate) fn numbers(&mut self, values: &[f64]) -> &mut Self {
        values.iter().fold(self, |row, &value| row.number(value))
    }

    /// Numbers, with an empty cell for each that is missing.
    pub(crate) fn optional(&mut self, values: impl IntoIterator<Item = Option<f64>>) -> &mut Self {
        values.into_iter().fold(self, |row, value| match value {
            Some(value) => row.number(value),
            None => row.empty(),
        })
    }

    /// Results, of which a missing record is an empty cell.
    pub(crate) fn results(&mut self, values: &[f64]) -> &mut Self {
        self.optional(values.iter().map(|&it| it.is_finite().then_some(it)))
    }

    pub(crate) fn integer(&mut self, value: u64) -> &mut Self {
        self.next_cell().push_str(itoa::Buffer::new().format(value));
        self
    }

    pub(crate) fn empty(&mut self) -> &mut Self {
        self.next_cell();
        self
    }

    /// The names of the variables and the results.
    pub(crate) fn names(&mut self, problem: &Problem) -> &mut Self {
        self.texts(variable_names(problem).chain(result_names(problem)))
    }

    /// One cell for each variable.
    pub(crate) fn point(&mut self, problem: &Problem, point: &[f64]) -> &mut Self {
        self.variables(problem, point, |it| it.is_active(point))
    }

    /// The same for a part as made, with no cell left empty. Only its design says which variables are active.
    pub(crate) fn part(&mut self, problem: &Problem, point: &[f64]) -> &mut Self {
        self.variables(problem, point, |_| true)
    }

    fn variables(
        &mut self,
        problem: &Problem,
        point: &[f64],
        is_written: impl Fn(&Variable) -> bool,
    ) -> &mut Self {
        for (variable, values) in values(problem, point) {
            if !is_written(variable) {
                self.empty();
                continue;
            }
            match variable.value_type() {
                ValueType::Label(choices) => {
                    self.text(&choices[values[0] as usize]);
                }
                ValueType::Permutation(_) => {
                    self.next_cell().push('"');
                    push_value(&mut self.line, variable, values);
                    self.line.push('"');
                }
                ValueType::Real | ValueType::Integer | ValueType::Boolean => {
                    push_value(self.next_cell(), variable, values);
                }
            }
        }
        self
    }

    /// The line with its line feed. The next cell starts a new one.
    pub(crate) fn finish(&mut self) -> &str {
        if !std::mem::take(&mut self.is_open) {
            self.line.clear();
        }
        self.line.push('\n');
        &self.line
    }
}
