//! Giving the columns their names and roles.

use std::collections::BTreeSet;

use super::declaration::Declaration;
use super::layout::Layout;
use super::roles::Role;
use super::{Table, TableError, commented_header};
use crate::tables::cells::{Cells, unguarded};

impl Table {
    /// Takes the names from the header, or else from the comments above the rows, or else numbers
    /// the columns.
    pub(super) fn name_columns(
        &mut self,
        layout: &Layout,
        declaration: Option<&Declaration>,
        expected: &BTreeSet<String>,
    ) -> Result<(), TableError> {
        if let Some(header) = layout.header {
            let names = Cells::new(&self.text[header.start..], self.separator);
            let names = names.map(|name| unguarded(name).into_owned());
            let unnamed = layout.has_row_names.then(String::new);
            self.take_header(header.line, unnamed.into_iter().chain(names).collect());
            if layout.has_row_names {
                self.note(
                    "the header is 1 cell short, so the first column was taken for row names",
                );
            }
        } else if let Some((line, names)) = commented_header::find(&self.text, layout, expected) {
            self.take_header(line, names);
            self.note(format!(
                "the comment on line {line} was taken for the header"
            ));
        } else {
            if let Some(declaration) = declaration {
                self.take_declared_roles(declaration)?;
            }
            self.number_columns();
        }
        Ok(())
    }

    fn take_header(&mut self, line: usize, names: Vec<String>) {
        self.header_line = Some(line);
        for (column, name) in self.columns.iter_mut().zip(names) {
            column.name = name;
        }
        self.take_roles_from_names();
    }

    fn take_declared_roles(&mut self, declaration: &Declaration) -> Result<(), TableError> {
        let roles = declaration.roles(self.columns.len());
        let roles = roles.map_err(|cause| self.error(cause))?;
        for (column, role) in self.columns.iter_mut().zip(roles) {
            column.role = role;
        }
        let objectives = self.columns_with(Role::Objective(None));
        if let [first, .., last] | [first @ last] = objectives[..]
            && objectives.len() < self.columns.len()
        {
            let (first, last, width) = (first + 1, last + 1, self.columns.len());
            self.note(format!(
                "by its comments, the objectives are columns {first} to {last} of {width}"
            ));
        }
        Ok(())
    }

    fn number_columns(&mut self) {
        let (mut variables, mut objectives, mut constraints) = (0, 0, 0);
        for (number, column) in (1..).zip(&mut self.columns) {
            let (letter, count) = match column.role {
                Role::Variable => ('x', &mut variables),
                Role::Constraint => ('c', &mut constraints),
                Role::Unknown if !column.is_numeric() => {
                    column.name = format!("column{number}");
                    continue;
                }
                _ => ('f', &mut objectives),
            };
            *count += 1;
            column.name = format!("{letter}{count}");
        }
    }
}
