//! What a run's page knows of other runs: those that its designs come from, and the next one.

use serde_json::{Value, json};

/// Where a design was evaluated that the run has inherited.
pub(crate) struct Inherited {
    /// That run's folder, and the design's work folder there, as seen from this run's.
    pub(crate) run: String,
    pub(crate) folder: Option<String>,
    pub(crate) id: u64,
}

/// What the page needs to write the command that searches only where its filters pass.
pub(crate) struct NextRun<'a> {
    /// The tables of the run's config.
    pub(crate) config: &'a toml::Table,
    /// The folder for it, as seen from this run's.
    pub(crate) out: String,
    /// Whether it goes by `optimize ask`.
    pub(crate) is_by_hand: bool,
}

impl NextRun<'_> {
    /// By name, the key and the present ends of each column that a config can narrow.
    pub(super) fn described(&self) -> Value {
        let mut limits = serde_json::Map::new();
        for kind in ["objective", "constraint", "variable"] {
            let tables = self.config.get(kind).and_then(toml::Value::as_array);
            for table in tables.into_iter().flatten() {
                let has = |key: &str| table.get(key).is_some();
                // Steps count from the lower bound, and so would move with it.
                let is_plain = !["count", "step", "equals"].into_iter().any(has);
                let name = table.get("name").and_then(toml::Value::as_str);
                if let Some(name) = name.filter(|_| is_plain && (kind != "variable" || has("min")))
                {
                    let quote = match (name.contains(['.', '\'']), name.contains('"')) {
                        (_, true) => "'",
                        (true, false) => "\"",
                        (false, false) => "",
                    };
                    let described = json!({
                        "key": format!("{kind}.{quote}{name}{quote}"),
                        "min": table.get("min"),
                        "max": table.get("max"),
                        "isWhole": table.get("kind") == Some(&"integer".into()),
                    });
                    limits.extend((!name.contains('=')).then(|| (name.to_owned(), described)));
                }
            }
        }
        json!({"out": self.out, "isByHand": self.is_by_hand, "limits": limits})
    }
}
