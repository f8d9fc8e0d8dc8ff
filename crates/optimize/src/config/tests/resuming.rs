//! What a resume compares. `tests/cli/later_keys.rs` has folders from before a key existed.

use super::{PROGRAM, parse};
use crate::config::key::Fallback;
use crate::config::lookup::rows_in;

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

/// A sweep stores the `[stop]` table of its runs as text, and a run with another text is unfinished.
/// A later rule that `config.toml` showed by default would keep an older sweep from ever finishing.
#[test]
fn no_stop_rule_has_a_fixed_default() {
    for row in rows_in("stop") {
        assert!(!matches!(row.default, Fallback::Value(_)), "{}", row.path);
    }
}
