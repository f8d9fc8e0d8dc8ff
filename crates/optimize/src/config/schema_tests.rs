//! Holds `config.schema.json` to what the parser accepts.

use serde_json::Value as Json;

use super::section::Words;
use super::{Config, Document, Registry, keys, parts, problem, search, variables};
use crate::error::Error;

const PROGRAM: &str = "problem.command = ['sh']
    variable = [{ name = 'x', min = 0, max = 1 }]
    objective = [{ name = 'f' }]
    output.reference = [1]";

fn parse(text: &str, overrides: &[String]) -> Result<Config, Error> {
    let mut document = Document::parse(text, "config".as_ref())?;
    document.folder = ".".into();
    Config::read(&document.overridden(overrides)?, &Registry::default())
}

fn schema(path: &str) -> Json {
    let root: Json = serde_json::from_str(include_str!("../../config.schema.json")).unwrap();
    path.split_terminator('.').fold(root, |schema, name| {
        let schema = &schema["properties"][name];
        schema
            .get("items")
            .filter(|items| items["type"] == "object")
            .unwrap_or(schema)
            .clone()
    })
}

/// The dotted keys of the tables of settings.
fn settings() -> Vec<String> {
    let tables = keys::TABLES
        .iter()
        .filter(|(path, _)| !["", "problem", "variable", "objective", "constraint"].contains(path));
    let dotted =
        tables.flat_map(|(path, names)| names.iter().map(move |name| format!("{path}.{name}")));
    dotted.chain(["seed".into()]).collect()
}

/// A config in which `key` has an effect.
fn read(key: &str, value: Option<f64>) -> Result<Config, Error> {
    let mut overrides: Vec<_> = value
        .iter()
        .map(|value| format!("{key}={value:?}"))
        .collect();
    if key.ends_with("weight") || key.ends_with("rate") {
        overrides.push("algorithm.crossover.kind=de".into());
    }
    parse(PROGRAM, &overrides)
}

#[test]
fn the_schema_has_the_keys_of_the_parser() {
    for (path, names) in keys::TABLES {
        let (table, mut names) = (schema(path), names.to_vec());
        let mut listed: Vec<_> = table["properties"].as_object().unwrap().keys().collect();
        names.sort_unstable();
        listed.sort_unstable();
        assert_eq!(listed, names, "{path}");
        assert_eq!(table["additionalProperties"], false, "{path}");
    }
}

#[test]
fn the_schema_has_the_words_of_the_parser() {
    fn compare<T>(key: &str, words: Words<T>) {
        let mut listed: Vec<String> = serde_json::from_value(schema(key)["enum"].clone()).unwrap();
        listed.retain(|word| !word.ends_with("mise"));
        assert_eq!(
            listed,
            words.iter().map(|(word, _)| *word).collect::<Vec<_>>()
        );
        assert_eq!(schema(key)["default"], words[0].0);
    }
    compare("problem.protocol", problem::PROTOCOLS);
    compare("variable.kind", variables::KINDS);
    compare("objective.goal", parts::GOALS);
    compare("algorithm.survival", search::SURVIVALS);
    compare("algorithm.ranking", search::RANKINGS);
    compare("algorithm.bounds", search::BOUNDS);
    compare("algorithm.crossover.kind", search::CROSSOVERS);
    compare("evaluation.order", search::ORDERS);
}

#[test]
fn the_schema_has_the_defaults_of_the_parser() {
    for key in settings() {
        let Some(default) = schema(&key).get("default").cloned() else {
            continue;
        };
        let filled = serde_json::to_value(read(&key, None).unwrap().filled).unwrap();
        let value = key.split('.').fold(&filled, |table, name| &table[name]);
        assert!(
            *value == default
                || value
                    .as_f64()
                    .is_some_and(|it| Some(it) == default.as_f64()),
            "{key}"
        );
    }
}

#[test]
fn the_schema_has_the_ranges_of_the_parser() {
    for key in settings() {
        let schema = schema(&key);
        if schema["type"] != "integer" && schema["type"] != "number" {
            continue;
        }
        let accepts = |value: f64| read(&key, Some(value)).is_ok();
        let step = if schema["type"] == "integer" {
            1.0
        } else {
            1e-3
        };
        let least = schema["minimum"]
            .as_f64()
            .or(schema["exclusiveMinimum"].as_f64().map(|it| it + step));
        assert!(
            accepts(least.unwrap()) && !accepts(least.unwrap() - step),
            "{key}"
        );
        assert_eq!(
            accepts(least.unwrap() + 0.5),
            schema["type"] == "number",
            "{key}"
        );
        match schema["maximum"].as_f64() {
            Some(most) => assert!(accepts(most) && !accepts(most + step), "{key}"),
            None => assert!(accepts(1e18), "{key}"),
        }
    }
}

#[test]
fn the_defaults_of_a_config_are_those_of_the_optimizer() {
    use emo::{Crossover, Optimizer, Settings, Stop};
    for (kind, crossover) in [
        ("sbx", Crossover::sbx()),
        ("de", Crossover::de()),
        ("adaptive", Crossover::adaptive()),
    ] {
        let text = format!(
            "problem.name = 'zdt1'\nalgorithm.crossover.kind = '{kind}'\nstop.evaluations = 600"
        );
        let config = parse(&text, &[]).unwrap();
        let plain = Settings::default()
            .crossover(crossover)
            .stop(Stop::default().evaluations(600));
        let [from_config, from_defaults] = [config.settings(), plain].map(|settings| {
            let mut optimizer = Optimizer::new(config.problem().clone(), settings).unwrap();
            optimizer
                .run_with(config.benchmark().unwrap(), &mut ())
                .unwrap();
            optimizer.front_objectives()
        });
        assert_eq!(from_config, from_defaults, "{kind}");
    }
}

#[test]
fn a_changeable_key_is_listed_as_a_change_and_is_no_difference() {
    let old = parse(PROGRAM, &[]).unwrap().identity();
    for (key, was, now, may_alter_result) in [
        ("evaluation.workers", "1", "4", true),
        ("evaluation.order", "\"repeatable\"", "\"arrival\"", true),
        ("evaluation.retries", "0", "2", true),
        ("evaluation.max_failures", "100", "5", false),
        ("algorithm.ranking", "\"indexed\"", "\"linear\"", false),
        ("problem.command", "[\"sh\"]", "[\"sh\", \"-e\"]", true),
        ("output.reference", "[1.0]", "[2.0]", false),
    ] {
        let overrides = [format!("{key}={now}"), "stop.evaluations=9".into()];
        let new = parse(PROGRAM, &overrides).unwrap().identity();
        assert_eq!(old.difference(&new), None);
        let [change] = &old.changes(&new)[..] else {
            panic!("{key} is not the one change");
        };
        assert_eq!(
            change.to_string(),
            format!("{key} was {was} and is now {now}")
        );
        assert_eq!(change.may_alter_result, may_alter_result, "{key}");
    }
}
