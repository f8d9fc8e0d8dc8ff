//! What in a config decides the results that its program, function or built-in problem gives.
//!
//! Bounds, limits, goals and formulas do not: a point's measured results stay true when they change.
//! A `[let]` does if a placeholder or a `when` uses it. So do a scenario's values, but scenarios may
//! come and go.

use std::collections::BTreeSet;

use super::identity::{Change, SCENARIO_VALUES};
use super::{CHECKSUM_OF, Config, Identity, Source};
use crate::evaluate::formula::filter::names_in;
use crate::evaluate::scenario_values;
use crate::tables::cells;

const RESULT_TABLES: [&str; 3] = ["objective", "constraint", "record"];

impl Config {
    /// Says how this config's evaluator differs from that of an `earlier` run, if it does.
    pub(crate) fn evaluator_change(&self, earlier: &Identity) -> Option<String> {
        self.sources()
            .inspect(|it| it.recall_outputs(&earlier.checksums()));
        let now = self.identity();
        let changes = earlier.differing(&now);
        let names = self.names_before_evaluation();
        let first = Change::likeliest_cause(changes.filter(|it| self.is_of_evaluator(it, &names)));
        let described = |change: Change| match change.key.strip_prefix(CHECKSUM_OF) {
            Some(name) => format!("{name} has changed"),
            None => change.to_string(),
        };
        (first.map(described)).or_else(|| self.reading_change(earlier, &now))
    }

    /// Whether values are told apart by their places, and not by their names.
    fn is_positional(&self) -> bool {
        let protocol = self.value("problem.protocol").and_then(toml::Value::as_str);
        !matches!(protocol, Some("json" | "files"))
    }

    fn is_of_evaluator(&self, change: &Change, names: &BTreeSet<&str>) -> bool {
        let (table, rest) = change.key.split_once('.').unwrap_or((&change.key, ""));
        match table {
            _ if change.key.starts_with(CHECKSUM_OF) => true,
            "problem" => !["keep", "reliability"].contains(&rest),
            // Stored results do not hold if a variable has come or gone, or, where values go by
            // position, has moved.
            "variable" | SCENARIO_VALUES if rest.is_empty() => {
                let [old, new] = [&change.old, &change.new].map(|it| it.as_deref().unwrap_or(""));
                let names = |list| BTreeSet::from_iter(str::split(list, ['[', ',', ' ', ']']));
                self.is_positional() || names(old) != names(new)
            }
            "variable" => [".when", ".count", ".packed"]
                .iter()
                .any(|it| rest.ends_with(it)),
            "let" => {
                names.contains(rest) && scenario_values::names(self.problem()).all(|it| it != rest)
            }
            "scenario" if rest.is_empty() => change.new.is_none(),
            "scenario" => {
                change.old.is_some() && change.new.is_some() && !rest.ends_with(".importance")
            }
            _ => false,
        }
    }

    /// The names that the conditions and the placeholders use, themselves or through formulas.
    fn names_before_evaluation(&self) -> BTreeSet<&str> {
        let tables = |key| {
            self.value(key)
                .and_then(toml::Value::as_array)
                .into_iter()
                .flatten()
        };
        let formula_of = |name: &str| {
            let mut results = RESULT_TABLES.into_iter().flat_map(tables);
            let is_named =
                |it: &&toml::Value| it.get("name").and_then(|it| it.as_str()) == Some(name);
            let of_let = self.value("let").and_then(|it| it.get(name));
            of_let
                .or_else(|| results.find(is_named)?.get("formula"))?
                .as_str()
        };
        let mut texts =
            Vec::from_iter(tables("variable").filter_map(|it| it.get("when")?.as_str()));
        if let Source::Program(command) = &self.source {
            texts.extend(command.formulas.texts());
        }
        let mut names = BTreeSet::new();
        while let Some(text) = texts.pop() {
            let new = names_in(text).into_iter().filter(|&it| names.insert(it));
            texts.extend(new.filter_map(formula_of));
        }
        names
    }

    /// Says which measured result is now read in another way. A result may have moved to another
    /// table, as a record does that becomes an objective.
    fn reading_change(&self, earlier: &Identity, now: &Identity) -> Option<String> {
        let value = |identity: &Identity, name: &str, key: &str| {
            let mut keys = RESULT_TABLES.iter().map(|it| format!("{it}.{name}.{key}"));
            keys.find_map(|key| identity.get(&key).map(str::to_owned))
        };
        // A run of an earlier release has no `take`.
        let take = |identity: &Identity, name: &str| {
            value(identity, name, "take").filter(|it| it != "\"last\"")
        };
        let lists = RESULT_TABLES.map(|it| earlier.get(it).unwrap_or(""));
        let order = lists.concat();
        let measured =
            cells::result_names(self.problem()).filter(|it| value(now, it, "formula").is_none());
        let mut last_place = 0;
        for (name, place) in measured.filter_map(|it| Some((it, order.find(&format!("{it:?}"))?))) {
            let differs = |key: &&str| value(earlier, name, key) != value(now, name, key);
            if let Some(key) = ["formula", "pattern", "file"].into_iter().find(differs) {
                return Some(format!("the {key} of `{name}` has changed"));
            } else if take(earlier, name) != take(now, name) {
                return Some(format!("the `take` of `{name}` has changed"));
            } else if place < std::mem::replace(&mut last_place, place) && self.is_positional() {
                return Some(format!("`{name}` has another place among the results"));
            }
        }
        None
    }
}
