//! Fitting a source's table to a problem whose variables and scenarios are not those it was made for.
//!
//! An *input* is a variable or a value of the scenarios. A row holds for the problem if each input is
//! known for it, and if what the problem now fixes had that value.

use std::collections::{BTreeMap, BTreeSet};

use emo::{Kind, Scenario, Variable};

use super::identity::SCENARIO_VALUES;
use super::start_account::{Account, Fate};
use super::start_sources::{Earlier, Relation};
use super::{Config, Identity};
use crate::error::{Error, Phrase};
use crate::evaluate::scenario_values;
use crate::numbers::shortest;
use crate::tables::cells::{result_names, variable_names};
use crate::tables::reader::{Role, ScenarioCells, Table};
use crate::wording::{excerpt, listed};

/// Under this name, `assume` says in which scenario rows were made, or which one's rows to take.
pub(super) const SCENARIO: &str = "scenario";

pub(super) struct Fitting<'a> {
    pub(super) config: &'a Config,
    pub(super) now: &'a Identity,
    pub(super) assume: &'a BTreeMap<String, String>,
    pub(super) source: &'a mut Earlier,
    pub(super) table: &'a mut Table,
    pub(super) account: &'a mut Account,
    pub(super) scenarios: ScenarioCells,
}

/// One name's value in each row, by the row's place.
type Cells = Vec<Option<String>>;

pub(super) struct Fit {
    /// Whether the rows' results can be read, and not only their points.
    pub(super) has_results: bool,
    pub(super) scenarios: ScenarioCells,
    /// An input that has come or gone, and whose value is not known.
    pub(super) unsettled: Option<String>,
}

impl Fitting<'_> {
    pub(super) fn fit(mut self, wants_results: bool) -> Result<Fit, Error> {
        if let Some(name) = self
            .source
            .values
            .get(SCENARIO)
            .filter(|_| self.scenarios.is_empty())
        {
            self.scenarios = self.all_in(name);
        }
        self.add_new_variables()?;
        let (mut unsettled, mut has_results) = (None, false);
        if wants_results {
            unsettled = self.keep_fixed_values();
            has_results = self.match_scenarios(unsettled.is_none())?;
            unsettled = unsettled.or_else(|| self.unknown_scenario_value());
        }
        if wants_results && !has_results && !self.scenarios.is_empty() {
            (self.table)
                .note("its results are those of scenarios, so its points will be evaluated");
        } else if wants_results && !has_results && self.table.has_any_result(self.config.problem())
        {
            (self.table)
                .note("it has no results by `scenario`, so its points will be evaluated in each");
        }
        Ok(Fit {
            has_results,
            scenarios: self.scenarios,
            unsettled,
        })
    }

    /// The column with the values of an input. A log's own `seed` or `seconds` is none, whatever a `[let]` is named.
    fn column(&self, name: &str) -> Option<usize> {
        let column = self.table.column_for(name, self.config.problem())?;
        let is_of_log = self.table.role(column) == Role::Bookkeeping && self.table.seems_of_a_run();
        (!is_of_log || self.old_list("variable").iter().any(|it| it == name)).then_some(column)
    }

    /// Gives each variable a column.
    fn add_new_variables(&mut self) -> Result<(), Error> {
        let problem = self.config.problem();
        if !self.table.has_header() {
            return Ok(());
        }
        for variable in problem.variables() {
            let (name, column) = (
                variable.name(),
                self.table.column_for(variable.name(), problem),
            );
            let has_gaps = |it| self.table.texts(it).iter().any(String::is_empty);
            // A column's gaps are only for the user to fill.
            let is_stated = self.assume.contains_key(name) || self.source.values.contains_key(name);
            if column.is_some_and(|it| !(is_stated && has_gaps(it))) {
                continue;
            }
            match self.settle(name).or_else(|| only_value(variable)) {
                Some(value) => self.table.assume(column, name, &value),
                None if variable.is_conditional() => self.table.assume(column, name, ""),
                None => return Err(self.lacks(name)),
            }
        }
        Ok(())
    }

    fn lacks(&self, name: &str) -> Error {
        let fault = match self.table.columns_named(&[name]) {
            Err(error) if self.source.relation == Relation::Table => error.to_string(),
            _ => format!("{} has no {}", self.source.name, excerpt(name)),
        };
        Error::input(format!(
            "{fault}\nif it had one value there, give that with "
        ))
        .then(Phrase::Assume(name.into()))
    }

    /// The value that `name` had in every row, and who says so.
    fn constant(&self, name: &str) -> Option<(String, &'static str)> {
        let own = (self.source.identity.as_ref()).and_then(|it| it.constant(name));
        let stored = self
            .source
            .values
            .get(name)
            .map(|it| (it.clone(), "as before"));
        (stored.or(own.map(|it| (it, "as in its [let]"))))
            .or_else(|| Some((self.assume.get(name)?.clone(), "as assumed")))
    }

    /// The same value, which is noted for the user and for later runs.
    fn settle(&mut self, name: &str) -> Option<String> {
        let (value, witness) = self.constant(name)?;
        let assumption = format!("{name} = {value}, {witness}");
        if !self
            .account
            .assumptions
            .iter()
            .any(|it| it.starts_with(&format!("{name} = ")))
        {
            self.account.assumptions.push(assumption);
        }
        self.source.values.insert(name.into(), value.clone());
        Some(value)
    }

    fn scenario_of(&self, row: usize) -> Option<&String> {
        self.scenarios.get(&self.table.number_of(row))
    }

    fn all_in(&self, scenario: &str) -> ScenarioCells {
        let numbers = (0..self.table.len()).map(|it| self.table.number_of(it));
        numbers.map(|it| (it, scenario.to_owned())).collect()
    }

    /// From the table, else from the row's scenario in its run, else the [constant](Self::constant).
    fn cells(&self, name: &str) -> Cells {
        let column = self.column(name);
        let (mut own, constant) = (self.table.cells_by_number(column), self.constant(name));
        let of_scenario = |row: usize| {
            let key = format!("scenario.{}.{name}", self.scenario_of(row)?);
            self.source.identity.as_ref()?.cell(&key)
        };
        let cell = |row: usize| {
            (own.remove(&self.table.number_of(row)))
                .or_else(|| of_scenario(row))
                .or_else(|| Some(constant.clone().filter(|_| column.is_none())?.0))
        };
        (0..self.table.len()).map(cell).collect()
    }

    fn drop_rows(&mut self, why: impl Fn(&Self, usize) -> Option<String>) {
        let rows = (0..self.table.len()).filter_map(|row| Some((row, why(self, row)?)));
        let (rows, reasons): (Vec<usize>, Vec<String>) = rows.unzip();
        (reasons.into_iter()).for_each(|it| self.account.add(Fate::Unusable(it), 1));
        if !rows.is_empty() {
            self.table.remove_rows(&rows);
        }
    }

    fn keep_rows_with(&mut self, name: &str, value: &str) {
        let cells = self.cells(name);
        let differs = |row: usize| {
            cells[row]
                .as_ref()
                .is_some_and(|it| !Table::are_alike(it, value))
        };
        self.drop_rows(|_, row| differs(row).then(|| format!("{} is not {value}", excerpt(name))));
    }

    fn old_list(&self, key: &str) -> Vec<String> {
        let identity = self.source.identity.as_ref();
        identity.map(|it| it.list(key)).unwrap_or_default()
    }

    /// Keeps the rows that have the values which the problem fixes. Gives an input that is gone, if
    /// nothing says which of its values the evaluator now stands for.
    fn keep_fixed_values(&mut self) -> Option<String> {
        let (config, problem) = (self.config, self.config.problem());
        for variable in problem.variables() {
            only_value(variable).inspect(|it| self.keep_rows_with(variable.name(), it));
        }
        let (used, inputs) = (config.names_before_evaluation(), self.now.inputs());
        let of_scenarios = self.old_list(SCENARIO_VALUES);
        let mut former = BTreeSet::from_iter(self.old_list("variable"));
        former.extend(
            of_scenarios
                .iter()
                .chain(self.source.values.keys())
                .cloned(),
        );
        let mut names = former.clone();
        names.extend((used.iter().map(|&it| it.into())).chain(self.assume.keys().cloned()));
        let mut unsettled = None;
        for name in names.iter().filter(|&it| it != SCENARIO) {
            let is_variable = variable_names(problem).any(|it| it == name);
            let is_current = is_variable || inputs.contains(name);
            if (is_current && !(is_variable && of_scenarios.contains(name)))
                || result_names(problem).any(|it| it == name)
            {
                continue;
            }
            let matters = used.contains(name.as_str()) || !config.gives_by_name();
            let fixed = self.now.constant(name).filter(|_| matters);
            // That of a `[let]` is for the check of the evaluator to compare.
            let varied = former.contains(name) || self.column(name).is_some();
            let of_scenario = || {
                let key = format!("scenario.{}.{name}", self.assume.get(SCENARIO)?);
                self.source
                    .identity
                    .as_ref()?
                    .cell(&key)
                    .filter(|_| problem.scenarios().is_empty())
            };
            match (fixed.or_else(|| self.assume.get(name).cloned())).or_else(of_scenario) {
                Some(value) if varied => self.keep_rows_with(name, &value),
                None if matters && former.contains(name) => unsettled = Some(name.clone()),
                _ => {}
            }
        }
        let names_scenario = self.assume.contains_key(SCENARIO);
        unsettled.filter(|it| !(names_scenario && of_scenarios.contains(it)))
    }

    /// Gives each row one of the problem's scenarios, or none if it has none. Returns false if its
    /// results cannot be placed so. `is_settled` says that the former scenarios' values are all fixed now.
    fn match_scenarios(&mut self, is_settled: bool) -> Result<bool, Error> {
        let problem = self.config.problem();
        let is_table = self.source.relation == Relation::Table;
        let is_placed = match (problem.scenarios(), self.scenarios.is_empty()) {
            ([], true) => {
                self.old_list(SCENARIO).is_empty() || self.source.relation != Relation::Run
            }
            ([], false) => self.take_one_scenario(is_settled),
            (all, true) => self.find_scenarios(all),
            (_, false) => true,
        };
        let is_by_scenario = !self.scenarios.is_empty() || self.old_list(SCENARIO).is_empty();
        if !is_placed && !is_table && is_by_scenario {
            let question = match problem.scenarios() {
                [] => "which of its scenarios this problem stands for".into(),
                all => format!(
                    "in which of {} it was run",
                    listed(all.iter().map(Scenario::name))
                ),
            };
            let fault = format!(
                "{}: nothing says {question}; give that with ",
                self.source.name
            );
            return Err(Error::input(fault).then(Phrase::Assume(SCENARIO.into())));
        }
        if is_placed && !problem.scenarios().is_empty() {
            self.keep_same_scenarios(problem.scenarios());
        }
        Ok(is_placed)
    }

    fn take_one_scenario(&mut self, is_settled: bool) -> bool {
        if let Some(wanted) = self.assume.get(SCENARIO) {
            let why = || format!("not in the scenario {}", excerpt(wanted));
            self.drop_rows(|it, row| (it.scenario_of(row) != Some(wanted)).then(why));
        } else if !is_settled || self.old_list(SCENARIO_VALUES).is_empty() {
            return false;
        }
        self.scenarios.clear();
        true
    }

    /// For rows that name no scenario: the one with their values, or else the one that is assumed.
    fn find_scenarios(&mut self, all: &[Scenario]) -> bool {
        // Each row of a front has the results of all its run's scenarios together.
        if self.source.relation != Relation::Ancestor && !self.old_list(SCENARIO).is_empty() {
            return false;
        }
        let values = self.scenario_values();
        if values.is_empty() || values.iter().flatten().any(Option::is_none) {
            let name = self.settle(SCENARIO);
            self.scenarios = name.as_ref().map(|it| self.all_in(it)).unwrap_or_default();
            return name.is_some();
        }
        for name in scenario_values::names(self.config.problem()) {
            if self.column(name).is_none() {
                self.settle(name);
            }
        }
        for row in 0..self.table.len() {
            let number = self.table.number_of(row);
            let scenario = all.iter().find(|it| difference(it, &values, row).is_none());
            (self.scenarios).extend(scenario.map(|it| (number, it.name().to_owned())));
        }
        let why = || "no scenario has its values".to_owned();
        self.drop_rows(|it, row| it.scenario_of(row).is_none().then(why));
        true
    }

    fn scenario_values(&self) -> Vec<Cells> {
        let names = scenario_values::names(self.config.problem());
        names.map(|it| self.cells(it)).collect()
    }

    /// A table that the user names keeps its rows of unknown scenarios, as points to evaluate.
    fn keep_same_scenarios(&mut self, all: &[Scenario]) {
        let (values, is_table) = (
            self.scenario_values(),
            self.source.relation == Relation::Table,
        );
        self.drop_rows(|this, row| {
            let name = this.scenario_of(row)?;
            match all.iter().find(|it| it.name() == name) {
                None => (!is_table).then(|| format!("the scenario {} is gone", excerpt(name))),
                Some(_) if this.source.is_vouched_for => None,
                Some(scenario) => difference(scenario, &values, row)
                    .map(|it| format!("{} had another value in {}", excerpt(it), excerpt(name))),
            }
        });
    }

    /// A value of the scenarios that a run's results were not made with, as far as anything says.
    fn unknown_scenario_value(&self) -> Option<String> {
        let mut names = scenario_values::names(self.config.problem());
        let is_named = self.source.values.contains_key(SCENARIO) || self.source.identity.is_none();
        let unknown = names.find(|it| !is_named && self.cells(it).iter().any(Option::is_none));
        unknown.map(String::from)
    }
}

/// The name of a value of `scenario` that `row` is known not to have had.
fn difference<'a>(scenario: &'a Scenario, values: &[Cells], row: usize) -> Option<&'a str> {
    let mut pairs = scenario_values::spelled(Some(scenario)).zip(values);
    let differs = |own: &str, cell: &String| !Table::are_alike(own, cell);
    let found =
        pairs.find(|((_, own), cells)| cells[row].as_ref().is_some_and(|it| differs(own, it)));
    found.map(|it| it.0.0)
}

/// The value of a number whose bounds are equal.
fn only_value(variable: &Variable) -> Option<String> {
    match *variable.kind() {
        Kind::Real { min, max, .. } if min == max => Some(shortest(min)),
        Kind::Integer { min, max, .. } if min == max => Some(min.to_string()),
        Kind::Ordered { ref values, .. } if values.len() == 1 => Some(shortest(values[0])),
        _ => None,
    }
}
