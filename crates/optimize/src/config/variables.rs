//! The `[[variable]]` tables.

use std::ops::Range;

use emo::{Variable, limits};

use super::named::Named;
use super::names::label_fault;
use super::{Node, Value, keys, tolerances};
use crate::error::Error;

const MOST_CHOICES: usize = 1_000_000;

/// The keys that only some kinds have.
const KEYS_OF_KINDS: [&str; 9] = [
    "min", "max", "scale", "step", "choices", "values", "length", "total", "packed",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Real,
    Integer,
    Boolean,
    Choice,
    Permutation,
    Ordered,
    Shares,
}

#[derive(Default)]
pub(super) struct Variables<'a> {
    pub(super) list: Vec<Variable>,
    /// The table that declared each.
    pub(super) tables: Vec<&'a Node>,
    /// Each `when`, with the indices of the variables that it is for.
    pub(super) conditions: Vec<(Range<usize>, &'a Node)>,
    /// Each `packed = true`, likewise.
    pub(super) packed: Vec<(Range<usize>, &'a Node)>,
    width: usize,
    choices: usize,
}

impl Kind {
    /// Its own keys, and how a message names a variable of it.
    fn keys(self) -> (&'static [&'static str], &'static str) {
        const OF_A_RANGE: &[&str] = &["min", "max", "scale", "step"];
        match self {
            Self::Real => (OF_A_RANGE, "a real variable, which is the default `kind`"),
            Self::Integer => (OF_A_RANGE, "an integer"),
            Self::Boolean => (&["packed"], "a boolean"),
            Self::Choice => (&["choices", "values"], "a choice"),
            Self::Permutation => (&["length"], "a permutation"),
            Self::Ordered => (&["values"], "an ordered variable, which takes `values`"),
            Self::Shares => (&["total"], "shares, which take `count` and `total`"),
        }
    }
}

impl<'a> Variables<'a> {
    pub(super) fn add(&mut self, part: &mut Named<'a>) -> Result<(), Error> {
        let kind = part.section.read(&keys::VARIABLE_KIND)?;
        let (own, noun) = kind.keys();
        let unused = Vec::from_iter(KEYS_OF_KINDS.into_iter().filter(|key| !own.contains(key)));
        part.section.refuse(&unused, format!("on {noun}"))?;
        if !matches!(kind, Kind::Real | Kind::Ordered) {
            let reason = format!(
                "on {noun}: only a real variable, which may have a `step`, or an ordered one can be \
                 made a little off"
            );
            part.section
                .refuse(&["tolerance", "distribution"], reason)?;
        }
        let mut made = self.make(kind, part)?;
        if part.has_log_scale(&keys::VARIABLE_SCALE)? {
            made = made.into_iter().map(Variable::log_scale).collect();
        }
        if let Some(step) = part.section.optional(&keys::STEP)? {
            made = made.into_iter().map(|it| it.with_step(step)).collect();
        }
        if let Some(tolerance) = tolerances::of_variable(part)? {
            made = Vec::from_iter(made.into_iter().map(|it| it.with_tolerance(tolerance)));
        }
        if let Some(unit) = part.unit()? {
            made = made.into_iter().map(|it| it.with_unit(unit)).collect();
        }
        let indices = self.list.len()..self.list.len() + made.len();
        // As for `scale`.
        if part.section.given(&keys::PACKED)? == Some(true) {
            part.section.read(&keys::PACKED)?;
            let node = part.section.get("packed");
            self.packed.extend(node.map(|node| (indices.clone(), node)));
        }
        (self.conditions).extend(part.section.get("when").map(|node| (indices, node)));
        self.list.extend(made);
        self.tables.resize(self.list.len(), part.table);
        Ok(())
    }

    /// The variables of one table, with only what their kind needs.
    fn make(&mut self, kind: Kind, part: &mut Named<'a>) -> Result<Vec<Variable>, Error> {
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
            Kind::Choice if part.section.get("values").is_some() => {
                part.section.refuse(&["choices"], "beside `values`")?;
                let values = numbers(part)?;
                choices = values.len();
                Box::new(move |name| Variable::unordered(name, values.clone()))
            }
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
            Kind::Ordered => {
                let values = numbers(part)?;
                choices = values.len();
                Box::new(move |name| Variable::ordered(name, values.clone()))
            }
            Kind::Shares => {
                let count = part.required_value(&keys::COUNT)? as usize;
                self.reserve(part, count, width, choices)?;
                let total = part.section.read(&keys::TOTAL)?;
                return Ok(Variable::shares(part.name, count, total));
            }
        };
        let count = part.section.optional(&keys::COUNT)?;
        self.reserve(part, count.unwrap_or(1) as usize, width, choices)?;
        let numbered = |number| make(format!("{}{number}", part.name));
        Ok(match count {
            None => vec![make(part.name.to_owned())],
            Some(count) => (1..=count).map(numbered).collect(),
        })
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

fn numbers(part: &mut Named<'_>) -> Result<Vec<f64>, Error> {
    let list = part.required("values")?;
    let nodes = list.list().map_err(|_| list.must_be("a list of numbers"))?;
    let values: Vec<f64> = nodes.iter().map(Node::number).collect::<Result<_, _>>()?;
    part.section.fill("values", values.clone());
    Ok(values)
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
