//! The `[[variable]]` tables.

use emo::{Variable, limits};

use super::named::Named;
use super::names::label_fault;
use super::{Node, Value, keys};
use crate::error::Error;

const MOST_CHOICES: usize = 1_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Real,
    Integer,
    Boolean,
    Choice,
    Permutation,
}

#[derive(Default)]
pub(super) struct Variables<'a> {
    pub(super) list: Vec<Variable>,
    /// The table that declared each.
    pub(super) tables: Vec<&'a Node>,
    width: usize,
    choices: usize,
}

impl<'a> Variables<'a> {
    pub(super) fn add(&mut self, part: &mut Named<'a>) -> Result<(), Error> {
        let kind = part.section.read(&keys::VARIABLE_KIND)?;
        let (unused, noun): (&[&str], _) = match kind {
            Kind::Real => (
                &["choices", "length"],
                "a real variable, which is the default `kind`",
            ),
            Kind::Integer => (&["choices", "length"], "an integer"),
            Kind::Boolean => (&["min", "max", "choices", "length"], "a boolean"),
            Kind::Choice => (&["min", "max", "length"], "a choice"),
            Kind::Permutation => (&["min", "max", "choices"], "a permutation"),
        };
        part.section.refuse(unused, format!("on {noun}"))?;
        let (mut width, mut choices) = (1, 0);
        let make: Box<dyn Fn(String) -> Variable> = match kind {
            Kind::Real => {
                let min = part.required_value(&keys::VARIABLE_MIN)?;
                let max = part.required_value(&keys::VARIABLE_MAX)?;
                Box::new(move |name| Variable::real(name, min, max))
            }
            Kind::Integer => {
                let (min, max) = (part.integer_bound("min")?, part.integer_bound("max")?);
                Box::new(move |name| Variable::integer(name, min, max))
            }
            Kind::Boolean => Box::new(Variable::boolean),
            Kind::Choice => {
                let labels = labels(part.required("choices")?)?;
                part.section.fill("choices", labels.clone());
                choices = labels.len();
                Box::new(move |name| Variable::choice(name, &labels))
            }
            Kind::Permutation => {
                width = part.required_value(&keys::LENGTH)? as usize;
                Box::new(move |name| Variable::permutation(name, width))
            }
        };
        let count = part.section.optional(&keys::COUNT)?;
        self.reserve(part, count.unwrap_or(1) as usize, width, choices)?;
        match count {
            None => self.list.push(make(part.name.to_owned())),
            Some(count) => {
                self.list
                    .extend((1..=count).map(|number| make(format!("{}{number}", part.name))));
            }
        }
        self.tables.resize(self.list.len(), part.table);
        Ok(())
    }

    fn reserve(
        &mut self,
        part: &Named<'_>,
        count: usize,
        width: usize,
        choices: usize,
    ) -> Result<(), Error> {
        self.width = self.width.saturating_add(count.saturating_mul(width));
        self.choices = self.choices.saturating_add(count.saturating_mul(choices));
        let totals = [
            (self.width, limits::VARIABLES, "values in a point"),
            (self.choices, MOST_CHOICES, "choices in all"),
        ];
        match totals.into_iter().find(|(total, limit, _)| total > limit) {
            None => Ok(()),
            Some((total, limit, what)) => {
                Err(part.table.get("count").unwrap_or(part.table).error(format!(
                    "with variable `{}` there are {total} {what}; the limit is {limit}",
                    part.name
                )))
            }
        }
    }
}

/// A choice may be spelled as a number or a boolean, such as a standard size; it is still a label.
fn labels(list: &Node) -> Result<Vec<String>, Error> {
    let label = |node: &Node| {
        let label = match &node.value {
            Value::Text(text) => text.clone(),
            Value::List(_) | Value::Table(_) => return Err(node.must_be("a list of labels")),
            _ => node.to_string(),
        };
        match label_fault(&label) {
            Some(fault) => Err(node.error(format!("the choice {} {fault}", node.brief()))),
            None => Ok(label),
        }
    };
    list.list()?.iter().map(label).collect()
}
