//! The order of this crate's modules: each may import only those on the lines below its own.
//!
//! Every import then points down, so no cycle can cross a folder.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: &[&[&str]] = &[
    &["lib", "main"],
    &["entry_points", "fuzzing"],
    &["cli"],
    &["launch"],
    &["sweep"],
    &["run"],
    &["runner"],
    &["config"],
    &["evaluate", "report"],
    &["plot", "tables"],
    &["atomic_file", "decoding", "statistics"],
    &["error"],
    &["console", "wording"],
];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|line| line.contains(&module))
}

/// What is wrong with the imports of a file, whose `path` is relative to `src`.
fn faults(path: &str, source: &str) -> Vec<String> {
    let own = path.split(['/', '.']).next().unwrap();
    let Some(own_layer) = layer(own) else {
        return vec![format!("{path}: `{own}` is in no layer")];
    };
    // Enough steps of `super` reach the crate's root too. Unit tests are one module further in.
    let depth = path.trim_end_matches("/mod.rs").split('/').count();
    let mut roots = ["crate::".to_owned(), "super::".repeat(depth)];
    let mut faults = Vec::new();
    for line in source.lines().map(str::trim) {
        if line == "mod tests {" {
            roots[1] += "super::";
        }
        if line.starts_with("//") {
            continue;
        }
        for rest in roots.iter().flat_map(|root| line.split(root).skip(1)) {
            let mut words = rest.split(|it: char| !it.is_alphanumeric() && it != '_');
            let module = words.next().unwrap();
            match layer(module) {
                None => faults.push(format!("{path}: name one module in `{line}`")),
                Some(layer) if layer <= own_layer && module != own => {
                    faults.push(format!("{path}: `{module}` is not below `{own}`"));
                }
                Some(_) => {}
            }
        }
    }
    faults
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(rust_files(&path));
        } else if path.extension().is_some_and(|it| it == "rs") {
            files.push(path);
        }
    }
    files
}

#[test]
fn every_import_points_to_a_lower_layer() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let files = rust_files(&root);
    assert!(files.contains(&root.join("run").join("mod.rs")));
    let mut found = Vec::new();
    for file in files {
        let path = file.strip_prefix(&root).unwrap().to_str().unwrap();
        let source = fs::read_to_string(&file).unwrap();
        found.extend(faults(&path.replace('\\', "/"), &source));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn an_import_that_could_close_a_cycle_is_found() {
    for (path, source, fault) in [
        (
            "run/log.rs",
            "use crate::sweep::Shard;",
            "`sweep` is not below `run`",
        ),
        (
            "run/log.rs",
            "if crate::cli::is_on() {",
            "`cli` is not below `run`",
        ),
        (
            "run/mod.rs",
            "use super::sweep;",
            "`sweep` is not below `run`",
        ),
        (
            "run/log.rs",
            "use super::super::cli;",
            "`cli` is not below `run`",
        ),
        (
            "plot/svg.rs",
            "use crate::tables;",
            "`tables` is not below `plot`",
        ),
        ("config/mod.rs", "use crate::Runner;", "name one module"),
        (
            "config/mod.rs",
            "use crate::{error, run};",
            "name one module",
        ),
        ("utils.rs", "", "`utils` is in no layer"),
    ] {
        let found = faults(path, source);
        assert!(found.len() == 1 && found[0].contains(fault), "{found:?}");
    }
}
