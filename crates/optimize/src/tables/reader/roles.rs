//! What each column stands for, as far as its name, the file's comments or a problem can tell.

use std::collections::BTreeSet;

use emo::{Goal, Problem, Record};

use super::names::{Index, folded};
use super::{Table, TableError};
use crate::tables::cells::variable_names;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Unknown,
    Variable,
    /// With its goal, where that is known.
    Objective(Option<Goal>),
    Constraint,
    /// A result that is kept, but not optimized. Its cells may be empty.
    Record,
    /// Says nothing about a design: an id, a row number, or a column that we add, such as `rank`.
    Bookkeeping,
}

/// How Optuna's `trials_dataframe()` starts its columns' names. The first that fits counts.
const PREFIXES: [(&str, Role); 6] = [
    ("params_", Role::Variable),
    ("values_", Role::Objective(None)),
    ("value_", Role::Objective(None)),
    ("user_attrs_", Role::Record),
    ("system_attrs_constraints", Role::Constraint),
    ("system_attrs_", Role::Bookkeeping),
];

/// The columns that ndlu adds. They are recognized only as whole groups, since a user's table may
/// have any one of the names.
const OWN_GROUPS: [&[&str]; 4] = [
    &["rank", "crowding"],
    &["input_rank", "input_crowding"],
    &["status", "seconds", "cause", "checksum"],
    &["violation"],
];

/// Whether a name is like `id`, `design_id`, `Trial no.` or `Unnamed: 0`, and unlike `Mach number`.
pub(super) fn names_a_counter(name: &str) -> bool {
    const WORDS: [&str; 18] = [
        "index",
        "idx",
        "number",
        "num",
        "no",
        "nr",
        "row",
        "trial",
        "run",
        "case",
        "design",
        "solution",
        "sample",
        "evaluation",
        "iteration",
        "iter",
        "generation",
        "unnamed",
    ];
    let name = folded(&name.replace("ID", " id").replace("Id", " id"));
    let words = name.split(|it: char| !it.is_alphabetic());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    match words.last() {
        Some(&last) => last == "id" || words.iter().all(|word| WORDS.contains(word)),
        None => name == "#",
    }
}

impl Table {
    pub(crate) fn role(&self, column: usize) -> Role {
        self.columns[column].role
    }

    /// The columns of a role; for [`Role::Objective`], whatever their goals are.
    pub(crate) fn columns_with(&self, role: Role) -> Vec<usize> {
        let kind = std::mem::discriminant(&role);
        let has_role = |&column: &usize| std::mem::discriminant(&self.role(column)) == kind;
        (0..self.columns.len()).filter(has_role).collect()
    }

    /// Gives every column its role in a file of a run of `problem`, with the objectives' goals.
    /// What is neither the problem's nor bookkeeping is a record.
    ///
    /// Changes nothing unless each variable, objective and constraint has a column.
    pub(crate) fn take_roles_from(&mut self, problem: &Problem) -> Result<(), TableError> {
        let variables = variable_names(problem).map(|name| (name, Role::Variable));
        let objectives =
            (problem.objectives().iter()).map(|it| (it.name(), Role::Objective(Some(it.goal()))));
        let constraints = (problem.constraints().iter()).map(|it| (it.name(), Role::Constraint));
        let (names, roles): (Vec<_>, Vec<_>) =
            variables.chain(objectives).chain(constraints).unzip();
        let found = self.columns_named(&names)?;
        let records = BTreeSet::from_iter(problem.records().iter().map(Record::name));
        for column in &mut self.columns {
            if column.role != Role::Bookkeeping || records.contains(&*column.name) {
                column.role = Role::Record;
            }
        }
        for (column, role) in found.into_iter().zip(roles) {
            self.columns[column].role = role;
        }
        Ok(())
    }

    /// Our own column `violation`, whose rows are feasible at 0.
    pub(crate) fn violation_column(&self) -> Option<usize> {
        let column = self.columns_named(&["violation"]).ok()?[0];
        (self.role(column) == Role::Bookkeeping).then_some(column)
    }

    /// Whether it has columns that only a run's own files have.
    pub(crate) fn seems_of_a_run(&self) -> bool {
        let is_own = |it| ["checksum", "violation"].contains(&self.name(it));
        self.columns_with(Role::Bookkeeping).into_iter().any(is_own)
            || self.estimate_columns().is_some()
    }

    pub(super) fn take_roles_from_names(&mut self) {
        let names = self.columns.iter().map(|it| it.name.to_ascii_lowercase());
        let names: Vec<String> = names.collect();
        let has = |start: &str| names.iter().any(|name| name.starts_with(start));
        let is_prefixed = has("params_") && has("value");
        for (column, name) in self.columns.iter_mut().zip(&names) {
            let prefix = PREFIXES.iter().find(|it| name.starts_with(it.0));
            if let Some(&(prefix, role)) = prefix.filter(|_| is_prefixed) {
                (column.role, column.prefix_length) = (role, prefix.len());
            } else if is_prefixed && name == "value" {
                (column.role, column.prefix_length) = (Role::Objective(None), name.len());
            } else if name.is_empty() || (names_a_counter(&column.name) && !column.has_fractions) {
                column.role = Role::Bookkeeping;
            }
        }
        let index = Index::new(self);
        let groups = OWN_GROUPS.map(|names| index.require(names).unwrap_or_default());
        for column in [groups.concat(), self.named_for_noise()].concat() {
            if self.role(column) == Role::Unknown {
                self.columns[column].role = Role::Bookkeeping;
            }
        }
    }
}
