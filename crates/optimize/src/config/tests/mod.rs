//! Holds the readers of a config to the table of keys.

mod generated;
mod resuming;

use super::key::{Fallback, Row};
use super::keys::ROWS;
use super::lookup::{row, rows_in};
use super::{Config, Document, Registry, files};
use crate::error::Error;

const PROGRAM: &str = "problem.command = ['sh']
    variable = [{ name = 'x', min = 0, max = 1 }]
    objective = [{ name = 'f' }]
    constraint = [{ name = 'g', max = 0 }]
    record = [{ name = 'r' }]
    algorithm.search = 'nsga2'
    output.reference = [1]";

/// What [`PROGRAM`] needs for a key that only shares, booleans, tolerances, a function or a simulator have.
fn setting_for(key: &Row) -> Vec<String> {
    if key.path == "variable.total" {
        return vec!["variable=[{ name = 'x', kind = 'shares', count = 2 }]".into()];
    } else if key.path == "variable.packed" {
        return vec!["variable=[{ name = 'x', kind = 'boolean', count = 2 }]".into()];
    } else if ["variable.distribution", "problem.reliability"].contains(&key.path) {
        return vec!["variable.x.tolerance=0.1".into()];
    } else if key.table == "scenario" {
        return vec!["scenario=[{ name = 's' }]".into()];
    } else if key.path == "evaluation.batch" {
        return vec!["problem={}".into()];
    } else if !files::KEYS.contains(&key.name) && !files::RESULT_KEYS.contains(&key.name) {
        return Vec::new();
    }
    let patterns =
        ["objective.f", "constraint.g", "record.r"].map(|it| format!("{it}.pattern='(.)'"));
    [&patterns[..], &["problem.protocol=files".into()]].concat()
}

fn parse(text: &str, overrides: &[String]) -> Result<Config, Error> {
    let mut document = Document::parse(text, "config".as_ref())?;
    document.folder = ".".into();
    Config::read(&document.overridden(overrides)?, &Registry::default())
}

/// Every key but those of `[sweep]`, which a single run does not have.
fn keys_of_a_run() -> impl Iterator<Item = &'static Row> {
    ROWS.iter().filter(|row| !row.path.starts_with("sweep"))
}

/// [`PROGRAM`], with the key set to `value`. A key of a list goes in the list's one table.
fn read(key: &Row, value: impl std::fmt::Display) -> Result<Config, Error> {
    let table = match key.table {
        "variable" => ".x",
        "objective" => ".f",
        "constraint" => ".g",
        "record" => ".r",
        "scenario" => ".s",
        _ => "",
    };
    let path = key.path.replacen('.', &format!("{table}."), 1);
    let mut overrides = setting_for(key);
    overrides.push(format!("{path}={value}"));
    if key.name == "weight" || key.name == "rate" {
        overrides.push("algorithm.crossover.kind=de".into());
    }
    parse(PROGRAM, &overrides)
}

#[test]
fn each_key_stands_once_and_in_a_known_table() {
    for key in ROWS.iter() {
        let namesakes = rows_in(key.table).filter(|it| it.name == key.name);
        assert_eq!(namesakes.count(), 1, "{}", key.path);
        assert!(
            key.table.is_empty() || row(key.table).is_some(),
            "{}",
            key.path
        );
    }
}

#[test]
fn each_key_has_a_reader_that_refuses_a_bad_value() {
    for key in keys_of_a_run() {
        let Err(error) = read(key, "[[]]") else {
            panic!("nothing reads {}", key.path);
        };
        let error = error.to_string();
        assert!(error.lines().next().unwrap().contains(key.path), "{error}");
    }
}

#[test]
fn each_fixed_default_is_what_a_config_without_the_key_gets() {
    for key in keys_of_a_run() {
        let Fallback::Value(default) = &key.default else {
            continue;
        };
        let given = read(key, default).unwrap();
        let kind = given.value("algorithm.crossover.kind").unwrap();
        let mut overrides = setting_for(key);
        overrides.push(format!("algorithm.crossover.kind={kind}"));
        let left_out = parse(PROGRAM, &overrides).unwrap();
        assert_eq!(given.to_toml(), left_out.to_toml(), "{}", key.path);
    }
}

/// The optimizer has limits of its own, which this holds to the table's.
#[test]
fn each_setting_takes_the_range_of_its_schema() {
    let of_problem = ["problem", "variable", "objective", "constraint", "record"];
    for key in keys_of_a_run().filter(|key| !of_problem.contains(&key.table)) {
        let (step, takes_fractions) = match key.schema["type"].as_str() {
            Some("integer") => (1.0, false),
            Some("number") => (1e-3, true),
            _ => continue,
        };
        let limit = |name: &str| {
            let value = key.schema.get(name)?;
            value.as_float().or(value.as_integer().map(|it| it as f64))
        };
        let accepts = |value: f64| read(key, format_args!("{value:?}")).is_ok();
        let least = limit("minimum").or(limit("exclusiveMinimum").map(|it| it + step));
        let (least, path) = (least.unwrap(), key.path);
        assert!(accepts(least) && !accepts(least - step), "{path}");
        assert_eq!(accepts(least + 0.5), takes_fractions, "{path}");
        match limit("maximum") {
            Some(most) => assert!(accepts(most) && !accepts(most + step), "{path}"),
            None => assert!(accepts(1e18), "{path}"),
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
