//! The `[[variable]]`, `[[objective]]` and `[[constraint]]` tables of a user's own problem.

use emo::{Constraint, Objective, Part, Problem, Variable, limits};

use super::section::{Numbers, Section, Words};
use super::{Node, Value};
use crate::Error;

/// The columns that a run's files have beside the problem's own.
const RESERVED_NAMES: [&str; 8] = [
    "rank",
    "crowding",
    "violation",
    "id",
    "status",
    "seconds",
    "cause",
    "checksum",
];
const LONGEST_NAME: usize = 200;
const MOST_CHOICES: usize = 1_000_000;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Real,
    Integer,
    Boolean,
    Choice,
    Permutation,
}

pub(super) const KINDS: Words<Kind> = &[
    ("real", Kind::Real),
    ("integer", Kind::Integer),
    ("boolean", Kind::Boolean),
    ("choice", Kind::Choice),
    ("permutation", Kind::Permutation),
];
pub(super) const GOALS: Words<fn(String) -> Objective> = &[
    ("minimize", Objective::minimize),
    ("maximize", Objective::maximize),
];

/// A problem as its tables describe it.
pub(super) struct Parts<'a> {
    pub(super) problem: Problem,
    /// The table of each objective, and then of each constraint.
    pub(super) results: Vec<&'a Node>,
}

pub(super) fn read<'a>(root: &'a Node, top: &mut Section<'_>) -> Result<Parts<'a>, Error> {
    let mut variables = Variables::default();
    each_table(root, top, "variable", |part| variables.add(part))?;
    let mut objectives = Vec::new();
    let objective_tables = each_table(root, top, "objective", |part| {
        objectives.push(part.section.word("goal", GOALS)?(part.name.to_owned()));
        Ok(())
    })?;
    let mut constraints = Vec::new();
    let constraint_tables = each_table(root, top, "constraint", |part| {
        constraints.push(constraint(part)?);
        Ok(())
    })?;
    let problem = Problem::new(variables.list, objectives, constraints).map_err(|error| {
        let table = match error {
            emo::Error::Problem {
                part: Part::Variable(index),
                ..
            } => variables.tables[index],
            emo::Error::Problem {
                part: Part::Objective(index),
                ..
            } => &objective_tables[index],
            emo::Error::Problem {
                part: Part::Constraint(index),
                ..
            } => &constraint_tables[index],
            _ => root,
        };
        blamed(table, &error).error(error)
    })?;
    let results = objective_tables.iter().chain(constraint_tables).collect();
    Ok(Parts { problem, results })
}

/// The value in `table` that `--set` changed, or that `error` speaks of first, or else the name.
fn blamed<'a>(table: &'a Node, error: &emo::Error) -> &'a Node {
    let mut values = table
        .entries()
        .unwrap_or_default()
        .iter()
        .map(|entry| &entry.node);
    if let Some(changed) =
        values.find(|node| node.place.is_argument() && table.get("name").is_some())
    {
        return changed;
    }
    let message = error.to_string();
    let fault = message.rsplit('`').next().unwrap_or_default();
    let key = [("min", "min"), ("choice", "choices")]
        .into_iter()
        .find(|(word, _)| fault.contains(word));
    key.and_then(|(_, key)| table.get(key))
        .or(table.get("name"))
        .unwrap_or(table)
}

/// One table of a list, with its name read.
struct Named<'a> {
    table: &'a Node,
    noun: &'static str,
    name: &'a str,
    section: Section<'a>,
}

impl<'a> Named<'a> {
    fn lacks(&self, what: &str) -> Error {
        let name = self.table.get("name").unwrap_or(self.table);
        name.error(format!("{} `{}` needs {what}", self.noun, self.name))
    }

    fn required(&mut self, key: &str) -> Result<&'a Node, Error> {
        self.section
            .get(key)
            .ok_or_else(|| self.lacks(&format!("`{key}`")))
    }

    fn real_bound(&mut self, key: &str) -> Result<f64, Error> {
        self.required(key)?;
        self.section.number(key, Numbers::Any, 0.0)
    }

    fn integer_bound(&mut self, key: &str) -> Result<i64, Error> {
        let node = self.required(key)?;
        let bound = node.whole().ok_or_else(|| node.must_be("a whole number"))?;
        self.section.fill(key, bound);
        Ok(bound)
    }
}

fn each_table<'a>(
    root: &'a Node,
    top: &mut Section<'_>,
    noun: &'static str,
    mut read: impl FnMut(&mut Named<'a>) -> Result<(), Error>,
) -> Result<&'a [Node], Error> {
    let Some(list) = root.get(noun) else {
        return Ok(&[]);
    };
    let tables = list.list().map_err(|_| {
        list.error(format!(
            "each {noun} is a table under [[{noun}]], in double brackets"
        ))
    })?;
    let mut filled = Vec::new();
    for table in tables {
        let mut section = Section::open(Some(table), noun)?;
        let name = section
            .get("name")
            .ok_or_else(|| table.error(format!("this {noun} needs a `name`")))?;
        let name = read_name(name)?;
        section.fill("name", name);
        let mut part = Named {
            table,
            noun,
            name,
            section,
        };
        read(&mut part).map_err(|error| error.about(format!("{noun} `{name}`")))?;
        if let Some(formula) = table.get("formula") {
            part.section.fill("formula", formula.to_toml());
        }
        filled.push(part.section.close());
    }
    if !filled.is_empty() {
        top.fill(noun, filled);
    }
    Ok(tables)
}

fn read_name(node: &Node) -> Result<&str, Error> {
    let name = node.text()?;
    if let Some(fault) = name_fault(name) {
        return Err(node.error(format!("the name {} {fault}", node.brief())));
    }
    Ok(name)
}

/// Why `name` cannot head a column of a run's files.
pub(super) fn name_fault(name: &str) -> Option<String> {
    if RESERVED_NAMES.contains(&name) {
        let reserved = RESERVED_NAMES.join(", ");
        return Some(format!(
            "is taken by a column of the run's files ({reserved})"
        ));
    }
    label_fault(name)
}

fn label_fault(label: &str) -> Option<String> {
    if label.chars().count() > LONGEST_NAME {
        Some(format!("is longer than {LONGEST_NAME} characters"))
    } else if label.contains(char::is_control) {
        Some("holds a line break or another control character".into())
    } else if label.trim() != label {
        Some("starts or ends with a space".into())
    } else {
        label.is_empty().then(|| "is empty".into())
    }
}

#[derive(Default)]
struct Variables<'a> {
    list: Vec<Variable>,
    /// The table that declared each.
    tables: Vec<&'a Node>,
    width: usize,
    choices: usize,
}

impl<'a> Variables<'a> {
    fn add(&mut self, part: &mut Named<'a>) -> Result<(), Error> {
        let kind = part.section.word("kind", KINDS)?;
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
                let (min, max) = (part.real_bound("min")?, part.real_bound("max")?);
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
                part.required("length")?;
                width = part
                    .section
                    .count("length", 1..=limits::VARIABLES as u64, 1)?
                    as usize;
                Box::new(move |name| Variable::permutation(name, width))
            }
        };
        let count = part
            .section
            .optional_count("count", 1..=limits::VARIABLES as u64)?;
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

fn constraint(part: &mut Named<'_>) -> Result<Constraint, Error> {
    let (name, section) = (part.name, &mut part.section);
    if let Some(value) = section.optional_number("equals", Numbers::Any)? {
        section.refuse(&["min", "max"], "beside `equals`")?;
        return match section.optional_number("tolerance", Numbers::NotNegative)? {
            Some(tolerance) => Ok(Constraint::equals(name, value, tolerance)),
            None => Err(part.lacks("a `tolerance` beside `equals`")),
        };
    }
    section.refuse(&["tolerance"], "without `equals`")?;
    let min = section.optional_number("min", Numbers::Any)?;
    match (min, section.optional_number("max", Numbers::Any)?) {
        (Some(min), Some(max)) => Ok(Constraint::between(name, min, max)),
        (Some(min), None) => Ok(Constraint::at_least(name, min)),
        (None, Some(max)) => Ok(Constraint::at_most(name, max)),
        (None, None) => Err(part.lacks("`min`, `max`, or `equals` with `tolerance`")),
    }
}
