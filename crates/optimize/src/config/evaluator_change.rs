//! What in a config decides the results that its program, function or built-in problem gives.
//!
//! Bounds, limits, goals and formulas do not: a point's measured results stay true when they change.

use std::collections::BTreeSet;

use super::identity::Change;
use super::{CHECKSUM_OF, Config, Identity};
use crate::tables::cells;

const RESULT_TABLES: [&str; 3] = ["objective", "constraint", "record"];

impl Config {
    /// Says how this config's evaluator differs from that of an `earlier` run, if it does.
    pub(crate) fn evaluator_change(&self, earlier: &Identity) -> Option<String> {
        self.sources()
            .inspect(|it| it.recall_outputs(&earlier.checksums()));
        let now = self.identity();
        let changes = earlier.differing(&now);
        let first = Change::likeliest_cause(changes.filter(|it| self.is_of_evaluator(it)));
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

    fn is_of_evaluator(&self, change: &Change) -> bool {
        let (table, rest) = change.key.split_once('.').unwrap_or((&change.key, ""));
        match table {
            _ if change.key.starts_with(CHECKSUM_OF) => true,
            "problem" => rest != "keep",
            // Stored results do not hold if a variable has come or gone, or, where values go by
            // position, has moved.
            "variable" if rest.is_empty() => {
                let [old, new] = [&change.old, &change.new].map(|it| it.as_deref().unwrap_or(""));
                let names = |list| BTreeSet::from_iter(str::split(list, ['[', ',', ' ', ']']));
                self.is_positional() || names(old) != names(new)
            }
            "variable" => [".when", ".count", ".packed"]
                .iter()
                .any(|it| rest.ends_with(it)),
            // One `[let]` may use another, so if a condition uses any, a change to any counts.
            "let" => self.conditions_use_a_let(),
            _ => false,
        }
    }

    fn conditions_use_a_let(&self) -> bool {
        let tables = self.value("variable").and_then(toml::Value::as_array);
        let tables = tables.into_iter().flatten();
        let conditions = tables.filter_map(|it| it.get("when")?.as_str());
        let is_gap = |it: char| !it.is_alphanumeric() && it != '_';
        let mut names = conditions.flat_map(|it| it.split(is_gap));
        names.any(|name| self.value(&format!("let.{name}")).is_some())
    }

    /// Says which measured result is now read in another way. A result may have moved to another
    /// table, as a record does that becomes an objective.
    fn reading_change(&self, earlier: &Identity, now: &Identity) -> Option<String> {
        let value = |identity: &Identity, name: &str, key: &str| {
            let mut keys = RESULT_TABLES.iter().map(|it| format!("{it}.{name}.{key}"));
            keys.find_map(|key| identity.get(&key).map(str::to_owned))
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
            } else if place < std::mem::replace(&mut last_place, place) && self.is_positional() {
                return Some(format!("`{name}` has another place among the results"));
            }
        }
        None
    }
}
