//! What in a config decides the results that its program, function or built-in problem gives.
//!
//! Bounds, limits, goals and formulas do not: a point's measured results stay true when they change.
//! A `[let]` does if a placeholder or a `when` uses it. So do a scenario's values, but scenarios may
//! come and go.

use std::collections::BTreeSet;

use super::identity::Change;
use super::{CHECKSUM_OF, Config, Identity, Source};
use crate::evaluate::formula::filter::names_in;
use crate::tables::cells;

const RESULT_TABLES: [&str; 3] = ["objective", "constraint", "record"];

impl Config {
    /// Says how this config's evaluator differs from that of an `earlier` run, if it does. It takes
    /// for granted that each value which has come or gone as an input is known.
    pub(crate) fn evaluator_change(&self, earlier: &Identity) -> Option<String> {
        self.sources()
            .inspect(|it| it.recall_outputs(&earlier.checksums()));
        let now = self.identity();
        let is_of_program = |change: &Change| match change.key.split_once('.') {
            _ if change.key.starts_with(CHECKSUM_OF) => true,
            Some(("problem", key)) => !["keep", "reliability"].contains(&key),
            Some(("scenario", key)) => {
                change.old.is_some() && change.new.is_some() && !key.ends_with(".importance")
            }
            _ => false,
        };
        let described = |change: Change| match change.key.strip_prefix(CHECKSUM_OF) {
            Some(name) => format!("{name} has changed"),
            None => change.to_string(),
        };
        let first = Change::likeliest_cause(earlier.differing(&now).filter(is_of_program));
        (first.map(described))
            .or_else(|| self.change_of_meaning(earlier, &now))
            .or_else(|| self.change_of_order(earlier, &now))
    }

    /// Says which constant, condition or measured result means something else than it did `earlier`.
    pub(super) fn change_of_meaning(&self, earlier: &Identity, now: &Identity) -> Option<String> {
        let (names, inputs) = (
            self.names_before_evaluation(),
            [earlier.inputs(), now.inputs()],
        );
        let having = |name: &str| {
            inputs
                .iter()
                .filter(|it| it.iter().any(|it| it == name))
                .count()
        };
        let matters = |change: &Change| match change.key.split_once('.') {
            Some(("let", name)) => names.contains(name) && having(name) == 0,
            Some(("variable", key)) => key.rsplit_once('.').is_some_and(|(name, key)| {
                ["when", "count", "packed"].contains(&key) && having(name) == 2
            }),
            _ => false,
        };
        let first = Change::likeliest_cause(earlier.differing(now).filter(matters));
        (first.map(|it| it.to_string())).or_else(|| self.reading_change(earlier, now))
    }

    /// A program that tells values apart by their places must find each where it was.
    fn change_of_order(&self, earlier: &Identity, now: &Identity) -> Option<String> {
        let protocol = self.value("problem.protocol").and_then(toml::Value::as_str);
        let (old, new) = (earlier.inputs(), now.inputs());
        let has_moved = |&(place, name): &(usize, &String)| {
            old.contains(name) && old.get(place) != Some(name) && protocol == Some("lines")
        };
        if let Some((_, name)) = new.iter().enumerate().find(has_moved) {
            return Some(format!(
                "`{name}` has another place among the program's inputs"
            ));
        }
        let old = RESULT_TABLES.map(|it| earlier.list(it)).concat();
        let wanted = self.source.wanted(self.problem());
        let places = wanted.names().iter();
        let places = places.filter_map(|name| Some((old.iter().position(|it| it == name)?, name)));
        let places = Vec::from_iter(places.filter(|_| matches!(protocol, Some("lines" | "once"))));
        let moved = places.windows(2).find(|it| it[1].0 < it[0].0)?;
        Some(format!(
            "`{}` has another place among the results",
            moved[1].1
        ))
    }

    /// Whether the evaluator sees only what a placeholder or a formula names.
    pub(super) fn gives_by_name(&self) -> bool {
        match &self.source {
            Source::Program(command) => !command.has_requests(),
            source => matches!(source, Source::Formulas(_)),
        }
    }

    /// The names that the conditions and the placeholders use, themselves or through formulas.
    pub(super) fn names_before_evaluation(&self) -> BTreeSet<&str> {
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
        let old = RESULT_TABLES.map(|it| earlier.list(it)).concat();
        let is_measured = |name: &&str| value(now, name, "formula").is_none();
        let measured = cells::result_names(self.problem()).filter(is_measured);
        for name in measured.filter(|&name| old.iter().any(|it| it == name)) {
            let differs = |key: &&str| value(earlier, name, key) != value(now, name, key);
            if let Some(key) = ["formula", "pattern", "file"].into_iter().find(differs) {
                return Some(format!("the {key} of `{name}` has changed"));
            } else if take(earlier, name) != take(now, name) {
                return Some(format!("the `take` of `{name}` has changed"));
            }
        }
        None
    }
}
