//! Tables of points with a row for each scenario, as a run's log has them.

use std::collections::{BTreeMap, BTreeSet};

use emo::Problem;

use super::{Outcome, Points, Table};
use crate::tables::cells;
use crate::wording::{counted, listed};

/// By a row's number, the scenario that it names.
pub(crate) type ScenarioCells = BTreeMap<usize, String>;

impl Table {
    /// Unless `problem` has scenarios, only a log's column counts, since any table may have its name.
    pub(crate) fn scenario_cells(&self, problem: &Problem) -> ScenarioCells {
        let name = cells::added_name(problem, "scenario");
        let names: &[&str] = match problem.scenarios() {
            [] => &[&name, "checksum"],
            _ => &[&name],
        };
        self.cells_by_number(self.columns_named(names).ok().map(|it| it[0]))
    }
}

impl Points {
    /// Gives each row its scenario. One that names none of the problem's is only a point.
    pub(crate) fn assign_scenarios(&mut self, problem: &Problem, source: &str) {
        let (mut unknown, mut count) = (BTreeSet::new(), 0);
        for row in &mut self.rows {
            let cell = self.scenario_cells.get(&row.number);
            // A name that is only alike may be a new scenario's, whose values nothing has compared.
            row.scenario =
                cell.and_then(|name| problem.scenarios().iter().position(|it| it.name() == name));
            if row.scenario.is_none() && !matches!(row.outcome, Outcome::ToEvaluate) {
                row.outcome = Outcome::ToEvaluate;
                unknown.extend(cell);
                count += 1;
            }
        }
        if count > 0 {
            let (rows, mut named) = (counted(count, "row"), String::new());
            named.extend((!unknown.is_empty()).then(|| format!(", but {}", listed(unknown))));
            self.note(format!(
                "{source}: took only the points of {rows} with none of this problem's scenarios{named}"
            ));
        }
    }

    /// Where a table has a row for each scenario, leaves only the first that asks for a point.
    pub(crate) fn merge_scenarios(&mut self) {
        let mut seen = BTreeSet::new();
        self.rows.retain(|row| {
            !self.scenario_cells.contains_key(&row.number)
                || !matches!(row.outcome, Outcome::ToEvaluate)
                || seen.insert(row.bits())
        });
    }
}
