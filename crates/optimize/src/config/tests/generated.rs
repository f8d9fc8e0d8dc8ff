//! Holds `config.schema.json` and the tables of `docs/config.md` to the table of keys.

use std::fs;
use std::path::{Path, PathBuf};

use toml::Value;

use crate::config::json_schema;
use crate::config::key::{Fallback, Resume, Row};
use crate::config::keys::ROWS;
use crate::config::lookup::{on_resume, rows_in};
use crate::numbers::grouped;

fn in_crate(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// Asserts that `update` leaves the file as it is. With `NDLU_REGENERATE` set, it rewrites the file.
fn assert_up_to_date(path: &Path, update: impl Fn(&str) -> String) {
    let present = fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let updated = update(&present);
    if std::env::var_os("NDLU_REGENERATE").is_some() {
        return fs::write(path, updated).unwrap();
    }
    assert!(
        present == updated,
        "{} differs from config/keys.rs; to rewrite it, run\n\
         NDLU_REGENERATE=1 cargo test -p ndlu-optimize --lib config",
        path.display()
    );
}

#[test]
fn the_schema_file_is_made_from_the_table_of_keys() {
    assert_up_to_date(&in_crate("config.schema.json"), |_| json_schema());
}

#[test]
fn the_tables_of_the_manual_are_made_from_the_table_of_keys() {
    // Cargo puts this file in the published package, which has no manual.
    if in_crate("Cargo.toml.orig").exists() {
        return;
    }
    assert_up_to_date(&in_crate("../../docs/config.md"), |page| {
        let mut page = page.to_owned();
        for top in rows_in("") {
            let is_within = |row: &&Row| row.path.split('.').next() == Some(top.name);
            let rows: Vec<_> = ROWS
                .iter()
                .filter(is_within)
                .filter(|it| !is_heading(it))
                .collect();
            if !rows.is_empty() {
                replace_table(&mut page, &heading(top), &table(&rows));
            }
        }
        page
    });
}

/// Whether the manual describes the keys in this table, in place of the table itself.
fn is_heading(row: &Row) -> bool {
    let is_top_table = row.table.is_empty() && row.schema["type"].as_str() == Some("object");
    is_top_table || rows_in(row.path).next().is_some()
}

fn heading(top: &Row) -> String {
    match (top.is_list(), is_heading(top)) {
        (true, _) => format!("# `[[{}]]`\n", top.name),
        (false, true) => format!("# `[{}]`\n", top.name),
        (false, false) => format!("# `{}`\n", top.name),
    }
}

/// Replaces the table of keys that stands between `heading` and the next heading.
fn replace_table(page: &mut String, heading: &str, table: &str) {
    let start = page.find(heading).and_then(|section| {
        let text = page[section..].split("\n#").next()?;
        Some(section + text.find("| key |")?)
    });
    let start =
        start.unwrap_or_else(|| panic!("docs/config.md needs a line `| key |` under #{heading}"));
    let lines = page[start..].split_inclusive('\n');
    let length: usize = lines
        .take_while(|it| it.starts_with('|'))
        .map(str::len)
        .sum();
    page.replace_range(start..start + length, table);
}

fn table(rows: &[&Row]) -> String {
    let has_resume = rows.iter().any(|it| on_resume(it.path) != Resume::Fixed);
    let line = |cells: [&str; 5]| {
        let cells = &cells[..if has_resume { 5 } else { 4 }];
        format!("| {} |\n", cells.join(" | ")).replace("  ", " ")
    };
    let mut table = line(["key", "values", "default", "meaning", "resume"]) + &line(["---"; 5]);
    for row in rows {
        let key = row.path.split_once('.').map_or(row.path, |(_, rest)| rest);
        let default = match &row.default {
            Fallback::Unset => String::new(),
            Fallback::Value(value) => spelled(value),
            Fallback::Depends(how) => (*how).to_owned(),
        };
        let resume = match on_resume(row.path) {
            Resume::Fixed => "",
            Resume::Free | Resume::SameResult => "may change",
            Resume::OtherResult => "may change †",
        };
        table += &line([
            &format!("`{key}`"),
            &values(&row.schema),
            &default,
            row.description,
            resume,
        ]);
    }
    table
}

/// What a schema admits, in a few words.
fn values(schema: &toml::Table) -> String {
    if let Some(choices) = schema.get("anyOf") {
        let words = choices[0]["enum"].as_array().unwrap();
        return words.iter().map(spelled).collect::<Vec<_>>().join(", ");
    }
    let noun = |kind: &Value| match kind.as_str().unwrap() {
        "boolean" => "`true`, `false`",
        "integer" => "a whole number",
        "number" => "a number",
        "string" => "text",
        "array" => "a list",
        _ => "a table",
    };
    let mut words = match &schema["type"] {
        Value::Array(kinds) => kinds.iter().map(noun).collect::<Vec<_>>().join(" or "),
        kind => noun(kind).to_owned(),
    };
    for (limit, word) in [
        ("minimum", " from"),
        ("exclusiveMinimum", " above"),
        ("maximum", " up to"),
    ] {
        if let Some(limit) = schema.get(limit) {
            words += &format!("{word} {}", spelled(limit));
        }
    }
    words
}

fn spelled(value: &Value) -> String {
    match *value {
        Value::Integer(count) if count >= 0 => grouped(count as u64),
        Value::Float(number) if number >= 0.0 && number.fract() == 0.0 => grouped(number as u64),
        Value::Integer(_) | Value::Float(_) => value.to_string(),
        _ => format!("`{value}`"),
    }
}
