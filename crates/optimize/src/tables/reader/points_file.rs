//! Writing points as a table that reads back the same.

use std::io::{self, Write};

use emo::Problem;

use super::failures::status_name;
use super::{Outcome, PointRow, Points};
use crate::tables::cells::{Row, added_name};

/// A column after the problem's own: its name, and each row's cell.
type Added = (String, Vec<String>);

impl Points {
    /// The rows must hold all the results. A column is added only if some row has a cell in it.
    pub(crate) fn write(
        &self,
        problem: &Problem,
        further: impl IntoIterator<Item = Added>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let column = |name: String, cell: &dyn Fn(&PointRow) -> &str| -> Added {
            (name, self.rows.iter().map(|it| cell(it).into()).collect())
        };
        let scenario = |it: &PointRow| it.scenario.map_or("", |it| problem.scenarios()[it].name());
        let scenarios = self.rows.iter().map(|it| scenario(it).into()).collect();
        let is_plain =
            |it: &PointRow| matches!(it.outcome, Outcome::ToEvaluate | Outcome::Finished(_));
        let is_plain = self.rows.iter().all(is_plain);
        let mut added = vec![
            (added_name(problem, "scenario"), scenarios),
            column(added_name(problem, "part"), &|it| {
                if it.is_part { "1" } else { "" }
            }),
            column(status_name(problem).into(), &|it| match it.outcome {
                _ if is_plain => "",
                Outcome::ToEvaluate => "",
                Outcome::Finished(_) | Outcome::Partial(_) => "ok",
                Outcome::Failed => "failed",
                Outcome::Running => "running",
            }),
        ];
        added.extend(further);
        added.retain(|it| it.1.iter().any(|cell| !cell.is_empty()));

        let (mut line, missing) = (Row::default(), vec![f64::NAN; problem.result_count()]);
        line.names(problem).texts(added.iter().map(|it| &*it.0));
        out.write_all(line.finish().as_bytes())?;
        for (index, row) in self.rows.iter().enumerate() {
            match row.is_part {
                true => line.part(problem, &row.point),
                false => line.point(problem, &row.point),
            };
            line.results(row.outcome.results().unwrap_or(&missing));
            line.texts(added.iter().map(|it| &*it.1[index]));
            out.write_all(line.finish().as_bytes())?;
        }
        Ok(())
    }
}
