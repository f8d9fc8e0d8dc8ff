//! A table whose rows are each a design in one scenario, such as a run's log.

use emo::Problem;

use super::{Table, TableError};
use crate::tables::cells::{self, Row, unguarded};
use crate::tables::scenario_results::{ByScenario, Gathering};
use crate::wording::{counted, excerpt, listed};

impl Table {
    /// The column that names each row's scenario: as `problem` would add it, or else as a log has it.
    pub(crate) fn scenario_column(
        &self,
        problem: Option<&Problem>,
    ) -> Result<Option<usize>, TableError> {
        let is_filled = |&column: &usize| !self.columns[column].is_empty();
        let Some(problem) = problem.filter(|it| !it.scenarios().is_empty()) else {
            return Ok(self.draw_columns().map(|it| it[2]).filter(is_filled));
        };
        let added = |name| self.added_column(problem, name);
        match added("scenario").filter(is_filled) {
            None if added("design").and(added("seed")).is_some() => Err(self.error(
                "each row is one scenario of a design, but no column `scenario` says which",
            )),
            found => Ok(found),
        }
    }

    /// Becomes a table like the run's archive, with a row for each design that has every scenario.
    /// It gives each row's results in those.
    pub(crate) fn combine_scenarios(
        &mut self,
        problem: &Problem,
        scenario: usize,
    ) -> Result<Vec<ByScenario>, TableError> {
        let names =
            Vec::from_iter(cells::variable_names(problem).chain(cells::result_names(problem)));
        let columns = self.columns_named(&names)?;
        let (variables, results) = columns.split_at(problem.variables().len());
        let (required, records) = results.split_at(cells::required_count(problem));
        let required_values = self.objective_values(required)?;
        let records = records.iter().map(|&it| self.numbers_or_gaps(it));
        let records = records.collect::<Result<Vec<_>, _>>()?;
        let design = self.added_column(problem, "design");

        let mut gathering = Gathering::default();
        for (row, values) in required_values.chunks_exact(required.len()).enumerate() {
            let cells = Vec::from_iter(self.cells(row).map(unguarded));
            let index = self.scenario_of(problem, (row, scenario), &cells[scenario])?;
            let point = Vec::from_iter(variables.iter().map(|&it| cells[it].clone()));
            let values = Vec::from_iter(
                values
                    .iter()
                    .copied()
                    .chain(records.iter().map(|it| it[row])),
            );
            let id = design.map(|it| cells[it].clone());
            let key = id.clone().map_or_else(|| point.clone(), |it| vec![it]);
            gathering
                .entry(problem, key, || (id, point))
                .add(index, &values);
        }

        let (begun, mut row, mut by_scenario) =
            (gathering.designs().len(), Row::default(), Vec::new());
        row.texts(design.map(|_| "id")).names(problem);
        let mut text = row
            .texts(problem.is_constrained().then_some("violation"))
            .finish()
            .to_owned();
        let clean = self.cleaner();
        for design in gathering.designs().iter().filter(|it| it.is_finished()) {
            let ((id, point), combined) = (&design.about, design.combined(problem));
            row.texts(id.as_deref());
            for (&column, cell) in variables.iter().zip(point) {
                row.text(&clean(column, cell.clone()));
            }
            row.results(&combined);
            row.optional(
                problem
                    .is_constrained()
                    .then(|| Some(problem.violation(&combined))),
            );
            text += row.finish();
            by_scenario.push(design.by_scenario(problem));
        }
        drop(clean);

        let all = counted(problem.scenarios().len(), "scenario");
        if by_scenario.is_empty() {
            return Err(self.error(format!(
                "each row is one scenario of a design, and no design has results in the run's {all}"
            )));
        }
        let mut note = format!(
            "combined the rows of {all} into {}",
            counted(by_scenario.len(), "design")
        );
        if let lacking @ 1.. = begun - by_scenario.len() {
            note += &format!(
                ", and passed over {lacking} with a scenario that failed or was not evaluated"
            );
        }
        self.note(note);
        self.become_designs(text, problem)?;
        Ok(by_scenario)
    }

    fn scenario_of(
        &self,
        problem: &Problem,
        (row, column): (usize, usize),
        name: &str,
    ) -> Result<usize, TableError> {
        let names = || problem.scenarios().iter().map(|it| it.name());
        names().position(|it| it == name).ok_or_else(|| {
            let (name, known) = (excerpt(name), listed(names()));
            self.cell_error(
                row,
                column,
                format!("{name} is no scenario of the run, which has {known}"),
            )
        })
    }
}
