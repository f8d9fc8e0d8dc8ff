//! Folders from a release that did not have some of today's keys.
//!
//! Such a folder is made by running today's command, and taking the keys out of what it stored.

use std::fs;

use twox_hash::XxHash3_128;

use crate::harness::Sandbox;
use crate::model::{self, assert_same_results};

/// Keys that the model leaves at their default, each with another value. The last three defaults
/// depend on other keys.
const LATER: [(&str, &str); 8] = [
    ("algorithm.survival", "hypervolume"),
    ("algorithm.crossover.eta", "5"),
    ("output.indicators", "false"),
    ("algorithm.bounds", "scale"),
    ("objective.f.goal", "maximize"),
    ("algorithm.mutation.probability", "0.5"),
    ("evaluation.cache", "false"),
    ("output.log", "false"),
];

/// A key that a resume may change, and so would report.
const LATER_AND_CHANGEABLE: &str = "evaluation.retries";

fn later_keys() -> impl Iterator<Item = &'static str> {
    LATER.iter().map(|it| it.0).chain([LATER_AND_CHANGEABLE])
}

fn strip_config(sandbox: &Sandbox, run: &str) {
    let name = format!("{run}/config.toml");
    let mut config = toml::Value::Table(sandbox.read(&name).parse().unwrap());
    for key in later_keys() {
        let (path, last) = key.rsplit_once('.').unwrap();
        let table = path
            .split('.')
            .fold(&mut config, |value, part| match value {
                toml::Value::Array(tables) => {
                    let named = tables
                        .iter_mut()
                        .find(|it| it["name"].as_str() == Some(part));
                    named.unwrap()
                }
                table => &mut table[part],
            });
        table.as_table_mut().unwrap().remove(last).expect(key);
    }
    sandbox.write(&name, config.as_table().unwrap().to_string());
}

/// A checkpoint is a line of text, a CBOR header, the optimizer, and 16 bytes of checksum.
fn strip_checkpoint(sandbox: &Sandbox, run: &str) {
    let name = format!("{run}/checkpoint");
    let bytes = fs::read(sandbox.path(&name)).unwrap();
    let line_end = bytes.iter().position(|&byte| byte == b'\n').unwrap();
    let (line, mut rest) = bytes[..bytes.len() - 16].split_at(line_end + 1);
    let mut header: ciborium::Value = ciborium::from_reader(&mut rest).unwrap();
    let mut fields = header.as_map_mut().unwrap().iter_mut();
    let identity = fields.find(|it| it.0.as_text() == Some("identity"));
    let identity = identity.unwrap().1.as_map_mut().unwrap();
    for key in later_keys() {
        let index = identity.iter().position(|it| it.0.as_text() == Some(key));
        identity.remove(index.expect(key));
    }
    let mut stripped = line.to_vec();
    ciborium::into_writer(&header, &mut stripped).unwrap();
    stripped.extend(rest);
    stripped.extend(XxHash3_128::oneshot(&stripped).to_le_bytes());
    sandbox.write(&name, stripped);
}

/// A sandbox with the model's first 100 evaluations in `old`.
fn started(arguments: &[&str]) -> Sandbox {
    let sandbox = model::sandbox();
    let start = [
        "model.toml",
        "--out",
        "old",
        "--set",
        "stop.evaluations=100",
    ];
    sandbox.run(&[&start, arguments].concat()).succeeds();
    sandbox
}

#[track_caller]
fn assert_goes_on_without_a_word_on_keys(sandbox: &Sandbox) {
    let extend = ["resume", "old", "--set", "stop.evaluations=300"];
    let said = sandbox.run(&extend).succeeds().stderr;
    assert!(
        !said.contains("is now") && !said.contains("damaged"),
        "{said}"
    );
}

#[test]
fn a_run_from_before_a_key_existed_goes_on_as_an_unbroken_one() {
    // A first resume writes the keys into config.toml, and may be killed before its checkpoint.
    for config_has_the_keys in [false, true] {
        let sandbox = started(&[]);
        strip_checkpoint(&sandbox, "old");
        if !config_has_the_keys {
            strip_config(&sandbox, "old");
        }
        sandbox.run(&["report", "old"]).succeeds();
        assert_goes_on_without_a_word_on_keys(&sandbox);
        assert_eq!(model::calls(&sandbox), 300);
        sandbox.run(&["model.toml", "--out", "whole"]).succeeds();
        assert_same_results(&sandbox, "old", "whole");
    }
}

#[test]
fn a_sweep_from_before_a_key_existed_goes_on_as_an_unbroken_one() {
    let sandbox = started(&["--set", "sweep.seeds=1"]);
    let point = fs::read_dir(sandbox.path("old/runs")).unwrap().next();
    let run = format!(
        "old/runs/{}/seed-1",
        point.unwrap().unwrap().file_name().display()
    );
    strip_checkpoint(&sandbox, &run);
    strip_config(&sandbox, &run);
    sandbox.run(&["report", "old"]).succeeds();
    assert_goes_on_without_a_word_on_keys(&sandbox);
    assert_eq!(model::calls(&sandbox), 300);
    sandbox.run(&["model.toml", "--out", "whole"]).succeeds();
    assert_same_results(&sandbox, &run, "whole");
}

#[test]
fn a_run_from_before_a_key_existed_cannot_be_given_another_value_of_it() {
    let sandbox = started(&[]);
    strip_checkpoint(&sandbox, "old");
    for (key, value) in LATER {
        let argument = format!("{key}={value}");
        let edited = [
            "model.toml",
            "--out",
            "edited",
            "--force",
            "--set",
            "stop.evaluations=20",
            "--set",
            &argument,
        ];
        sandbox.run(&edited).succeeds();
        sandbox.write("old/config.toml", sandbox.read("edited/config.toml"));
        let refusal = format!("{key} was not set and is now");
        sandbox.run(&["resume", "old"]).exits(2, &[&refusal]);
    }
}
