//! Rows that are repeated measurements of one design.

use std::collections::BTreeMap;

use emo::Problem;

use super::names::folded;
use super::roles::Role;
use super::{Table, TableError, number};
use crate::numbers::shortest;
use crate::tables::cells::{self, Row};
use crate::wording::counted;

impl Table {
    /// The rows that agree in `columns`, in the order of each group's first.
    fn groups(&self, columns: &[usize]) -> Vec<Vec<usize>> {
        let mut groups = BTreeMap::<_, Vec<usize>>::new();
        let meant = |cell: &str| number::parse(cell).map_or_else(|| folded(cell), shortest);
        for row in 0..self.len() {
            let cells = Vec::from_iter(self.cells(row));
            let key = Vec::from_iter(columns.iter().map(|&it| meant(&cells[it])));
            groups.entry(key).or_default().push(row);
        }
        let mut groups = Vec::from_iter(groups.into_values());
        groups.sort();
        groups
    }

    /// Two rows that agree in `columns`, and not in `results`.
    fn first_repeat(&self, columns: &[usize], results: &[usize]) -> Option<[usize; 2]> {
        let finer = self.groups(&[columns, results].concat());
        let is_first = |row: &&usize| finer.binary_search_by_key(*row, |it| it[0]).is_ok();
        let pair = |rows: &Vec<usize>| Some([rows[0], *rows[1..].iter().find(is_first)?]);
        self.groups(columns).iter().find_map(pair)
    }

    /// A warning, if rows differ in nothing but their `objectives`.
    pub(crate) fn suspected_repeats(&self, objectives: &[usize]) -> Option<String> {
        let mut others = self.filled_columns();
        others.retain(|it| !objectives.contains(it) && self.role(*it) != Role::Bookkeeping);
        let rows = self.first_repeat(&others, objectives);
        let [first, second] = (rows.filter(|_| !others.is_empty())?).map(|it| self.rows[it].line);
        Some(format!(
            "{}: rows repeat their other columns ({}), as on lines {first} and {second}. If they \
             are measurements of one design, the best may be there by luck; to go by their means, \
             put the problem's config.toml beside the table",
            self.source,
            self.listed(&others)
        ))
    }

    /// If rows repeat a design of `problem` with other results, becomes a table of each design's
    /// means. The columns must have their roles in that problem.
    pub(crate) fn average_repeats(&mut self, problem: &Problem) -> Result<(), TableError> {
        let variables = self.columns_with(Role::Variable);
        let required = [Role::Objective(None), Role::Constraint].map(|it| self.columns_with(it));
        let failed = self.failed_rows(&required[0], true);
        self.pass_over(&failed)?;
        if self.first_repeat(&variables, &required.concat()).is_none() {
            return Ok(());
        }
        self.numbers(&required.concat())?;
        let mut kept = self.filled_columns();
        kept.retain(|&it| self.role(it) != Role::Bookkeeping);
        let mut results = BTreeMap::new();
        for name in cells::result_names(problem) {
            if let Ok(&[column]) = self.columns_named(&[name]).as_deref() {
                results.insert(column, self.numbers_or_gaps(column)?);
            }
        }

        let (groups, mut row) = (self.groups(&variables), Row::default());
        row.texts(kept.iter().map(|&it| self.name(it)));
        let mut text = (row.text(&cells::added_name(problem, "repeats")).finish()).to_owned();
        let clean = self.cleaner();
        for rows in &groups {
            for &column in &kept {
                let cell = |row: usize| self.cells(row).nth(column).unwrap_or_default();
                if let Some(values) = results.get(&column) {
                    let known = rows.iter().map(|&it| values[it]).filter(|it| !it.is_nan());
                    row.results(&[known.clone().sum::<f64>() / known.count() as f64]);
                } else if variables.contains(&column)
                    || rows.iter().all(|&it| cell(it) == cell(rows[0]))
                {
                    row.text(&clean(column, cell(rows[0])));
                } else {
                    row.empty();
                }
            }
            text += row.integer(rows.len() as u64).finish();
        }
        drop(clean);

        let (rows, designs) = (counted(self.len(), "row"), counted(groups.len(), "design"));
        self.note(format!("{rows} measure {designs}; took the means of each"));
        self.become_designs(text, problem)
    }

    /// Takes the rows of `text`, which has the columns of `problem`, in place of its own.
    pub(super) fn become_designs(
        &mut self,
        text: String,
        problem: &Problem,
    ) -> Result<(), TableError> {
        let names = super::placement::names(problem);
        let mut designs = Self::parse(self.source.clone(), text.into_bytes(), &names)?;
        designs.take_roles_from(problem)?;
        designs.notes = self.take_notes();
        *self = designs;
        Ok(())
    }
}
