//! Finding columns by name, and choosing those that are objectives.

use std::collections::BTreeMap;

use super::column::folded;
use super::{Table, TableError};
use crate::wording::{counted, excerpt, listed};

/// The columns by their names without regard to case and spaces.
pub(super) struct Index<'a> {
    table: &'a Table,
    columns: BTreeMap<String, Vec<usize>>,
}

impl<'a> Index<'a> {
    pub(super) fn new(table: &'a Table) -> Self {
        let mut columns = BTreeMap::<String, Vec<usize>>::new();
        for (index, column) in table.columns.iter().enumerate() {
            columns.entry(folded(&column.name)).or_default().push(index);
        }
        Self { table, columns }
    }

    /// Of names that differ only in case, such as `d` and `D`, the exact one is meant.
    pub(super) fn find(&self, name: &str) -> Result<Option<usize>, TableError> {
        let alike = self.columns.get(&folded(name)).map_or(&[][..], |it| it);
        let is_exact = |&column: &usize| self.table.name(column).trim() == name.trim();
        let exact: Vec<usize> = alike.iter().copied().filter(is_exact).collect();
        match *if exact.is_empty() { alike } else { &exact } {
            [] => Ok(None),
            [column] => Ok(Some(column)),
            [first, second, ..] => Err(self.table.header_error(format!(
                "columns {} and {} are both named {}",
                first + 1,
                second + 1,
                excerpt(name)
            ))),
        }
    }

    /// A different column for each name.
    pub(super) fn require(&self, names: &[&str]) -> Result<Vec<usize>, TableError> {
        let table = self.table;
        let mut claims = vec![None; table.columns.len()];
        let claim = |&name: &&str| {
            let Some(column) = self.find(name)? else {
                let present = table.filled_columns().into_iter();
                let (name, present) = (excerpt(name), listed(present.map(|it| table.name(it))));
                let cause = format!("no column is named {name}; there are {present}");
                return Err(table.header_error(cause));
            };
            match claims[column].replace(name.to_owned()) {
                None => Ok(column),
                Some(other) => Err(table.header_error(format!(
                    "column {} would be both {} and {}",
                    column + 1,
                    excerpt(&other),
                    excerpt(name)
                ))),
            }
        };
        names.iter().map(claim).collect()
    }
}

impl Table {
    fn header_error(&self, cause: String) -> TableError {
        match self.header_line {
            Some(line) => TableError(format!("{}, line {line}: {cause}", self.source)),
            None => self.error(cause),
        }
    }

    pub(crate) fn columns_named(&self, names: &[&str]) -> Result<Vec<usize>, TableError> {
        Index::new(self).require(names)
    }

    /// The columns `f1`…, or else every numeric one.
    pub(crate) fn default_objectives(&mut self) -> Result<Vec<usize>, TableError> {
        let index = Index::new(self);
        let numbered = (1..).map_while(|number| index.find(&format!("f{number}")).transpose());
        let mut columns: Vec<usize> = numbered.collect::<Result<_, _>>()?;
        if !columns.is_empty() {
            columns.splice(..0, index.find("f0")?);
        }
        // An index as pandas writes it has no name; `rank` and `crowding` together are our own.
        let own = index.require(&["rank", "crowding"]).unwrap_or_default();
        let is_candidate = |column: &usize| !self.name(*column).is_empty() && !own.contains(column);
        let candidates = (0..self.columns.len()).filter(is_candidate);
        let (numeric, others): (Vec<usize>, Vec<usize>) =
            candidates.partition(|&it| self.columns[it].is_numeric());
        if columns.is_empty() || self.header_line.is_none() {
            columns = numeric;
            let mixed = others
                .into_iter()
                .filter(|&it| self.columns[it].has_numbers());
            let mixed = listed(mixed.map(|it| self.name(it)));
            if !mixed.is_empty() {
                self.note(format!(
                    "taken for text, though some cells are numbers: {mixed}"
                ));
            }
        }
        if columns.is_empty() && self.len() == 1 && self.header_line.is_none() {
            return Err(self.error("it has no rows of values, only what seems to be a header"));
        }
        if columns.is_empty() {
            let cell = self.cells(0).next().unwrap_or_default();
            let cause = format!(
                "{} is not a number, and no column is numeric",
                excerpt(&cell)
            );
            return Err(self.cell_error(0, 0, cause));
        }
        Ok(columns)
    }

    /// The columns that match another table's objectives: by name if all are here, else in order.
    pub(crate) fn objectives_like(
        &mut self,
        names: &[&str],
        were_chosen: bool,
    ) -> Result<Vec<usize>, TableError> {
        let has_header = self.header_line.is_some();
        if let Ok(columns) = self.columns_named(names)
            && (has_header || were_chosen)
        {
            return Ok(columns);
        }
        let columns = self.default_objectives()?;
        let own = listed(columns.iter().map(|&it| self.name(it)));
        if columns.len() != names.len() {
            let (count, names) = (counted(columns.len(), "objective"), listed(names));
            return Err(self.error(format!(
                "it has {count} ({own}), but the points have {names}"
            )));
        }
        if has_header {
            self.note(format!("{own} were taken for {}", listed(names)));
        }
        Ok(columns)
    }
}
