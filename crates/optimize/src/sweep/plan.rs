//! Checks every point of a grid, and sorts the points into problems and settings.

use std::collections::{BTreeMap, BTreeSet};
use std::path;

use super::config_text;
use super::grid::{Change, Grid};
use super::manifest::{self, Manifest, Point, Subject, Yardstick};
use super::outside::Outside;
use crate::config::{Config, Document, Node, PROBLEM_TABLES, TrueFront, Value};
use crate::error::Error;
use crate::run::delivered;
use crate::runner::Runner;
use crate::wording::{joined, listed};

/// For a sweep that has yet to start.
pub(super) fn plan(runner: &Runner, document: Document) -> Result<(Manifest, Grid), Error> {
    let check = Config::require_comparable_start;
    let (manifest, grid) = plan_checking(runner, document, manifest::FORMAT, check)?;
    Outside::read(&manifest, &grid, None)?;
    Ok((manifest, grid))
}

/// For one that has started. Its runs that have begun keep the start rows that they took.
pub(super) fn plan_again(
    runner: &Runner,
    document: Document,
    started: &Manifest,
) -> Result<(Manifest, Grid), Error> {
    // Format 1 has another default search, so it cannot be raised.
    let format = if started.format == 1 {
        1
    } else {
        manifest::FORMAT
    };
    plan_checking(runner, document, format, |_| Ok(()))
}

fn plan_checking(
    runner: &Runner,
    document: Document,
    format: u64,
    check: fn(&Config) -> Result<(), Error>,
) -> Result<(Manifest, Grid), Error> {
    let directory =
        path::absolute(&document.folder).map_err(|it| Error::reading(&document.folder, it))?;
    let mut manifest = Manifest {
        format,
        name: document.name.clone(),
        config: config_text::document(&document.root),
        // JSON holds only Unicode, and a sweep that names no file should run from any folder.
        directory: directory.to_string_lossy().into_owned().into(),
        ..Manifest::default()
    };
    let true_fronts = document.true_fronts.clone();
    let grid = manifest.grid(document)?;
    manifest.seeds.clone_from(&grid.seeds);
    let variant = grid.variants.first().map(|_| "variant".to_owned());
    manifest.keys.extend(variant);
    let mut seen = BTreeSet::new();
    let keys = grid.varied_axes().filter(|axis| seen.insert(&axis.key));
    manifest.keys.extend(keys.map(|axis| axis.key.clone()));

    let mut problems = BTreeMap::new();
    let mut unused_everywhere: Option<Vec<String>> = None;
    for index in 0..grid.points() {
        let document = grid.document(index, grid.seeds[0]);
        let config = document.and_then(|document| runner.config(&document));
        let config = config.and_then(|config| check(&config).map(|()| config));
        let config = config.and_then(|config| delivered::check(&config).map(|()| config));
        let config = config.map_err(|error| at_point(&grid, index, error))?;
        unused_everywhere
            .get_or_insert_with(|| config.search_warnings())
            .retain(|warning| config.search_warnings().contains(warning));
        if let Some(sources) = config.sources() {
            (manifest.checksums).insert(index, sources.checksums());
        }
        let yardstick = yardstick(&config);
        let next = manifest.problems.len();
        let [name, _] = grid.names(index);
        let problem = *(problems.entry((name, config.problem_toml()))).or_insert(next);
        match manifest.problems.get_mut(problem) {
            Some(subject) if subject.yardstick != yardstick => {
                subject.yardstick = Yardstick::Shared
            }
            Some(_) => {}
            None => manifest.problems.push(Subject {
                label: (name.or(config.problem_name()).unwrap_or_default()).to_owned(),
                objectives: config.problem().objectives().to_vec(),
                constraints: config.problem().constraints().to_vec(),
                yardstick,
            }),
        }
        let value =
            |key: &String| cell(&grid, index, key).unwrap_or_else(|| default_cell(&config, key));
        manifest.points.push(Point {
            folder: String::new(),
            values: manifest.keys.iter().map(value).collect(),
            problem,
            setting: 0,
            budget: config.budget(),
            workers: config.workers.count,
            indicators: config.output.indicators,
            plots: config.output.plots,
            stop: manifest::stop_rules(&config.to_toml()).unwrap_or_default(),
            search: Some(match config.is_delivered() {
                true => "function".to_owned(),
                false => config.search_name().to_owned(),
            }),
        });
    }
    for warning in unused_everywhere.unwrap_or_default() {
        runner.warn(warning);
    }
    manifest.true_fronts.clone_from(&true_fronts.points());
    label(&mut manifest, &grid)?;
    check_names(&manifest, &grid)?;
    Ok((manifest, grid))
}

fn check_names(manifest: &Manifest, grid: &Grid) -> Result<(), Error> {
    if let Some(tool) = grid
        .tools
        .iter()
        .find(|it| manifest.settings.contains(&it.name))
    {
        let fault = format!("one of the sweep's settings is called {} too", tool.name);
        return Err(tool.place.error(fault));
    }
    let names = || {
        manifest
            .settings
            .iter()
            .chain(grid.tools.iter().map(|it| &it.name))
    };
    match &grid.baseline {
        Some((name, place)) if !names().any(|it| it == name) => Err(place.error(format!(
            "sweep.baseline must be one of the settings: {}",
            listed(names())
        ))),
        _ => Ok(()),
    }
}

fn at_point(grid: &Grid, point: usize, error: Error) -> Error {
    match describe(grid, point) {
        words if words.is_empty() => error,
        words => error.then_text(format!("\nin the sweep, with {words}")),
    }
}

fn describe(grid: &Grid, point: usize) -> String {
    let names = ["problem", "variant"].into_iter().zip(grid.names(point));
    let names = names.filter_map(|(noun, name)| Some(format!("{noun} {:?}", name?)));
    let pair = |(axis, value): Change<'_>| format!("{} = {value}", axis.key);
    joined(names.chain(grid.coordinates(point).map(pair)))
}

pub(super) fn yardstick(config: &Config) -> Yardstick {
    match (config.true_front(), &config.output.raw_scoring) {
        (Some(TrueFront::BuiltIn(benchmark)), _) => Yardstick::TrueFront {
            name: benchmark.name().to_owned(),
            variables: benchmark.problem().variables().len(),
            position: benchmark.parameters().position,
            difficulty: benchmark.parameters().difficulty,
        },
        (Some(given), _) => Yardstick::Given(given.fingerprint().unwrap_or_default()),
        (None, Some(scoring)) => Yardstick::Reference(scoring.reference().to_vec()),
        (None, None) => Yardstick::Shared,
    }
}

/// What the column `key` of the tables holds for `point`, if its config says.
fn cell(grid: &Grid, point: usize, key: &str) -> Option<serde_json::Value> {
    if key == "variant" {
        return grid.variant(point).map(|it| it.name.clone().into());
    }
    let changed =
        (grid.changes(point).chain(grid.definition(point))).find(|(axis, _)| axis.key == key);
    let node = changed.map(|it| it.1).or_else(|| grid.base_value(key))?;
    Some(match node.value {
        Value::Integer(value) => value.into(),
        Value::Float(value) => value.into(),
        _ => plain(node).into(),
    })
}

/// The value that `key` takes when it is left out. Grouping by a column drops its empty cells.
fn default_cell(config: &Config, key: &str) -> serde_json::Value {
    match config.value(key).filter(|_| !config.is_delivered()) {
        None => serde_json::Value::Null,
        Some(&toml::Value::Integer(value)) => value.into(),
        Some(&toml::Value::Float(value)) => value.into(),
        Some(toml::Value::String(text)) => text.as_str().into(),
        Some(other) => other.to_string().into(),
    }
}

fn plain(node: &Node) -> String {
    node.text().map_or_else(|_| node.to_string(), str::to_owned)
}

/// Names the problems, the settings and the points' folders.
fn label(manifest: &mut Manifest, grid: &Grid) -> Result<(), Error> {
    // If each variant has problems of its own, the variants name the problems. Otherwise they are
    // settings to compare.
    let meeting = |(index, point): (usize, &Point)| (point.problem, index / grid.combinations());
    let meetings: BTreeSet<_> = manifest.points.iter().enumerate().map(meeting).collect();
    let variants_are_problems = grid.problems.is_empty()
        && grid.variants.len() > 1
        && meetings.len() == manifest.problems.len();

    let (mut settings, mut taken) = (BTreeMap::new(), BTreeMap::new());
    let mut labelled = 0;
    for (index, point) in manifest.points.iter_mut().enumerate() {
        let variant = grid.variant(index).map(|it| it.name.clone());
        let varied = || {
            grid.coordinates(index)
                .filter(|(axis, _)| axis.values.len() > 1)
        };
        let subject = &mut manifest.problems[point.problem];
        if point.problem == labelled {
            labelled += 1;
            subject.label = match variant.clone().filter(|_| variants_are_problems) {
                Some(name) => problem_label(name, varied().collect()),
                None => {
                    let of_variant = grid.changes(index).skip(grid.axes.len());
                    let changes = varied().chain(of_variant).collect();
                    problem_label(std::mem::take(&mut subject.label), changes)
                }
            };
            if subject.label.is_empty() {
                subject.label.clone_from(&manifest.name);
            }
        }
        let own = varied().filter(|change| !is_of_problem(change));
        let name = variant.filter(|_| !variants_are_problems);
        let setting = joined(name.into_iter().chain(own.map(short_pair)));
        let words = format!("{} {setting}", subject.label);
        point.folder = manifest::file_name(index, grid.points(), &words);
        let next = manifest.settings.len();
        point.setting = *settings.entry(setting.clone()).or_insert(next);
        if point.setting == next {
            let label = Some(setting).filter(|it| !it.is_empty());
            let only = if grid.tools.is_empty() {
                "as configured"
            } else {
                "ndlu"
            };
            manifest.settings.push(label.unwrap_or(only.into()));
        }
        if let Some(twin) = taken.insert((point.problem, point.setting), index) {
            let (first, second) = (describe(grid, twin), describe(grid, index));
            let mut differing = grid.coordinates(index).zip(grid.coordinates(twin));
            let change = differing.find(|(a, b)| !std::ptr::eq(a.1, b.1));
            let node = change.map_or(&grid.base.root, |(change, _)| change.1);
            return Err(node.error(format!(
                "two points of the sweep are the same:\n  {first}\n  {second}"
            )));
        }
    }
    Ok(())
}

fn is_of_problem((axis, _): &Change<'_>) -> bool {
    let table = axis.key.split('.').next().unwrap_or_default();
    PROBLEM_TABLES.contains(&table)
}

/// `name`, with what else `changes` say of the problem.
fn problem_label(name: String, mut changes: Vec<Change<'_>>) -> String {
    changes.retain(is_of_problem);
    let mut parts = vec![name];
    for (axis, value) in changes {
        match (axis.key.as_str(), value.entries()) {
            ("problem", Ok(entries)) => {
                let others = entries.iter().filter(|entry| entry.name != "name");
                parts.extend(others.map(|entry| format!("{}={}", entry.name, plain(&entry.node))));
            }
            ("problem.name", _) if plain(value).trim().eq_ignore_ascii_case(&parts[0]) => {}
            _ => parts.push(short_pair((axis, value))),
        }
    }
    joined(parts.into_iter().filter(|part| !part.is_empty()))
}

/// Such as `population=50`: the key's table goes without saying.
fn short_pair((axis, value): Change<'_>) -> String {
    let (_, key) = axis.key.split_once('.').unwrap_or(("", &axis.key));
    format!("{key}={}", plain(value))
}
