//! The `[problem]` table: what is optimized, and what evaluates it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use emo::Problem;
use problems::{Benchmark, Parameters};

use super::parts::{self, Parts};
use super::registry::{Registered, Registry};
use super::section::Section;
use super::{Document, Node, Value, files, formulas, keys, names, scenarios, tolerances};
use crate::error::Error;
use crate::evaluate::files::Fault;
use crate::evaluate::formula::filter::names_in;
use crate::evaluate::formula::{Formulas, Scope};
use crate::evaluate::program::{Command, Protocol, Sources};
use crate::evaluate::wanted::Wanted;
use crate::file_system::paths;
use crate::numbers::shortest;
use crate::tables::cells;
use crate::wording::nearest;

const OWN_TABLES: [&str; 5] = ["variable", "objective", "constraint", "record", "let"];
/// In `[problem]`, under any protocol.
pub(super) const PROGRAM_KEYS: [&str; 4] = ["command", "protocol", "directory", "accept_changes"];

/// In `[problem]`, for a built-in one.
const PARAMETERS: [&str; 4] = ["variables", "objectives", "position", "difficulty"];

/// What evaluates a config's problem.
#[derive(Clone, Debug)]
pub(crate) enum Source {
    BuiltIn(Benchmark),
    Registered(Registered),
    Formulas(Formulas),
    Program(Command),
    /// The library's caller. Where it supplies no evaluator, this error says what the config lacks.
    Caller(Error, Wanted),
}

impl Source {
    /// Whether it is known to give the same results for the same point.
    pub(crate) fn is_exact(&self) -> bool {
        matches!(self, Self::BuiltIn(_) | Self::Formulas(_))
    }

    /// The results that it measures, with the formulas for the rest.
    pub(crate) fn wanted(&self, problem: &Problem) -> Wanted {
        match self {
            Self::Formulas(all) => Wanted::beside(all.clone(), problem, |_| false),
            Self::Program(command) => command.wanted.clone(),
            Self::Caller(_, wanted) => wanted.clone(),
            Self::BuiltIn(_) | Self::Registered(_) => Wanted::all(problem),
        }
    }
}

pub(super) fn read(
    document: &Document,
    top: &mut Section<'_>,
    registry: &Registry,
    timeout: Option<Duration>,
) -> Result<(Problem, Source), Error> {
    let root = &document.root;
    if let Some(node) = root.get("problem").filter(|node| node.entries().is_err()) {
        return Err(node.must_be("a table, such as [problem] with name = \"zdt1\""));
    }
    let mut section = Section::open(root.get("problem"), "problem")?;
    // Filled now, so that [problem] comes before the variables in `config.toml`.
    top.fill("problem", toml::Table::new());
    let (problem, source) = match section.get("name") {
        Some(name) => {
            let reason = "beside problem.name; a problem of your own has no name";
            top.refuse(&OWN_TABLES, reason)?;
            let unfit =
                "beside problem.name: a problem by name cannot be given a scenario's values";
            top.refuse(&[scenarios::TABLE], unfit)?;
            section.refuse(&PROGRAM_KEYS, reason)?;
            section.refuse(&files::KEYS, reason)?;
            named(name, &mut section, registry)?
        }
        None => own(document, top, &mut section, timeout)?,
    };
    let problem = tolerances::with_reliability(root, &mut section, problem)?;
    top.nest(section);
    Ok((problem, source))
}

fn named(
    node: &Node,
    section: &mut Section<'_>,
    registry: &Registry,
) -> Result<(Problem, Source), Error> {
    let name = node.text()?.trim();
    if let Some(registered) = registry.problem(name) {
        let reason = format!("on `{name}`, whose size is fixed");
        section.refuse(&PARAMETERS, reason)?;
        let problem = &registered.problem;
        for column in cells::variable_names(problem).chain(cells::result_names(problem)) {
            if let Some(fault) = names::name_fault(column) {
                let fault = format!("in the problem `{name}`, the name {column:?} {fault}");
                return Err(node.error(fault));
            }
        }
        section.fill("name", registered.name.as_str());
        return Ok((problem.clone(), Source::Registered(registered.clone())));
    }
    if Benchmark::new(name, None, None).is_err() {
        return Err(unknown_problem(node, name, registry));
    }
    let size = |key| Ok::<_, Error>(section.given(key)?.map(|count: u64| count as usize));
    let mut parameters = Parameters::default();
    parameters.variables = size(&keys::PROBLEM_VARIABLES)?;
    parameters.objectives = size(&keys::PROBLEM_OBJECTIVES)?;
    parameters.position = size(&keys::POSITION)?;
    let difficulty = section.get(keys::DIFFICULTY.name());
    parameters.difficulty = difficulty.map(triplet).transpose()?;
    let benchmark = Benchmark::with(name, parameters).map_err(|error| {
        let key = match error {
            problems::Error::Objectives { .. } => "objectives",
            problems::Error::Position { .. } => "position",
            problems::Error::Difficulty { .. } => "difficulty",
            _ => "variables",
        };
        section.get(key).unwrap_or(node).error(error)
    })?;
    let problem = benchmark.problem().clone();
    section.fill("name", benchmark.name());
    section.fill("variables", problem.variables().len() as i64);
    section.fill("objectives", problem.objectives().len() as i64);
    if let Some(position) = benchmark.parameters().position {
        section.fill("position", position as i64);
    }
    if let Some(difficulty) = benchmark.parameters().difficulty {
        section.fill("difficulty", difficulty.to_vec());
    }
    Ok((problem, Source::BuiltIn(benchmark)))
}

fn triplet(node: &Node) -> Result<[f64; 3], Error> {
    match node.list() {
        Ok([eta, zeta, gamma]) => Ok([eta.number()?, zeta.number()?, gamma.number()?]),
        _ => Err(node.must_be("a list of three numbers, such as [0.5, 0.5, 0.5]")),
    }
}

fn unknown_problem(node: &Node, name: &str, registry: &Registry) -> Error {
    let mut names = Vec::from_iter(registry.problems.iter().map(|it| it.name.as_str()));
    names.extend(problems::catalog().iter().map(|entry| entry.name()));
    let hint = nearest(name, &names).map(|name| format!("; did you mean {name:?}?"));
    node.error(format!(
        "there is no problem named {}{}\nthe problems are: {}",
        node.brief(),
        hint.unwrap_or_default(),
        names.join(", ")
    ))
}

fn own(
    document: &Document,
    top: &mut Section<'_>,
    section: &mut Section<'_>,
    timeout: Option<Duration>,
) -> Result<(Problem, Source), Error> {
    let root = &document.root;
    if root.get("variable").is_none() || root.get("objective").is_none() {
        return Err(root.get("problem").unwrap_or(root).error(
            "a config needs a problem: problem.name, such as \"zdt1\", or else [[variable]] and \
             [[objective]] tables\n`optimize init` writes a config to start from",
        ));
    }
    section.refuse(&PARAMETERS, "without problem.name")?;
    let parts = parts::read(root, top)?;
    let (problem, mut source) = source(&parts, top, section, &document.folder, timeout)?;
    for (variables, node) in &parts.packed {
        let is_packed = match &mut source {
            Source::Program(command) => command.pack(variables.clone()),
            _ => false,
        };
        if !is_packed {
            let fault = "has no effect without a program whose protocol is \"lines\"";
            return Err(node.key_error(fault));
        }
    }
    if !matches!(&source, Source::Program(command) if command.files.is_some()) {
        section.refuse(&files::KEYS, files::OTHER_PROTOCOL)?;
        files::refuse_in(parts.results.iter().copied(), files::OTHER_PROTOCOL)?;
    }
    if let Some(warning) = scenarios::idle_values(root, &problem, &source) {
        top.warn(warning);
    }
    Ok((problem, source))
}

/// What gives the results, and the problem with its formulas.
fn source(
    parts: &Parts<'_>,
    top: &mut Section<'_>,
    section: &mut Section<'_>,
    folder: &Path,
    timeout: Option<Duration>,
) -> Result<(Problem, Source), Error> {
    let is_given = |index: usize| parts.results[index].get("formula").is_none();
    let results = cells::result_names(&parts.problem).zip(parts.results.iter().copied());
    let given: Vec<_> = results.filter(|it| it.1.get("formula").is_none()).collect();
    let Some(&(name, table)) = given.first() else {
        let reason = "while every objective and constraint has a formula";
        section.warn_of(&PROGRAM_KEYS, reason);
        let (problem, formulas) = formulas::read(parts, top)?;
        return Ok((problem, Source::Formulas(formulas)));
    };
    let lack = table.get("name").unwrap_or(table).error(format!(
        "`{name}` needs a `formula`, since there is no problem.command to compute it"
    ));
    let command = section.get("command");
    if command.is_none() {
        section.refuse(&PROGRAM_KEYS, "without problem.command")?;
    }
    let has_formulas = given.len() < parts.results.len() || !parts.conditions.is_empty();
    let lets = formulas::lets(top, &parts.problem)?;
    let idle_lets = top.get("let").filter(|_| !has_formulas && !lets.is_empty());
    if idle_lets.is_some() && command.is_none() {
        return Err(lack);
    }
    let (problem, formulas) = formulas::read(parts, top)?;
    let wanted = Wanted::beside(formulas, &problem, is_given);
    let Some(node) = command else {
        return Ok((problem, Source::Caller(lack, wanted)));
    };
    let tables = parts.results.iter().copied();
    let computed = tables.filter(|it| it.get("formula").is_some());
    files::refuse_in(computed, "beside `formula`")?;
    let lets = Vec::from_iter(lets.iter().map(|(name, it)| (*name, &*it.text)));
    let mut scope = Scope::new(&problem, &lets);
    let mut command = program(node, section, &mut scope, &given, folder, timeout)?;
    let is_let = |name| scope.lets().contains(name);
    if let Some(lets) = idle_lets
        && !command.formulas.texts().flat_map(names_in).any(is_let)
    {
        return Err(lets.key_error(
            "has no effect beside problem.command, whose program gives every result, unless a \
             placeholder uses it",
        ));
    }
    command.wanted = wanted;
    Ok((problem, Source::Program(command)))
}

/// `given` has the name and the table of each result that it gives.
fn program(
    node: &Node,
    section: &mut Section<'_>,
    scope: &mut Scope<'_>,
    given: &[(&str, &Node)],
    folder: &Path,
    timeout: Option<Duration>,
) -> Result<Command, Error> {
    let allowed = "a list of the program and its arguments, such as [\"python3\", \"model.py\"]";
    let words = node.list().map_err(|_| node.must_be(allowed))?;
    let words: Vec<String> = words.iter().map(text_or_number).collect::<Result<_, _>>()?;
    section.fill("command", words.clone());
    let protocol = section.read(&keys::PROTOCOL)?;
    let directory = directory(section.get("directory"), folder)
        .map_err(|fault| section.get("directory").unwrap_or(node).error(fault))?;
    section.fill("directory", directory.to_string_lossy().as_ref());
    let mut command = Command::new(scope, words.clone(), protocol, directory.clone(), timeout)
        .map_err(|fault| node.error(fault))?;
    if protocol == Protocol::Files {
        let files = files::read(section, scope, given, &directory)?;
        command.files = Some(Arc::new(files));
    }
    command.formulas = Arc::new(scope.compiled());
    for (source, template) in command.templates() {
        if let Some(Fault { line, message }) = &template.doubt {
            section.warn(match source.zip(section.get("templates")) {
                Some((source, table)) => table.error(format!("{source}, line {line}: {message}")),
                None => node.error(message),
            });
        }
    }
    if let Some(rounding) = command.rounded_tolerance() {
        let place = section.get("templates").filter(|_| rounding.is_in_file);
        let fault = place.unwrap_or(node).error(rounding.message);
        match rounding.is_grave {
            true => return Err(fault),
            false => section.warn(fault),
        }
    }
    if protocol == Protocol::Files {
        files::warn_of_placeholders(section, scope.problem, &command);
    }
    // Left out of `config.toml`, so that it holds for one resume only.
    let accepts_changes = section.given(&keys::ACCEPT_CHANGES)?.unwrap_or(false);
    let inputs = command.files.as_ref().map(|it| &it.inputs);
    command.sources = Arc::new(Sources::new(&words, &directory, inputs, accepts_changes));
    Ok(command)
}

/// Absolute, so that the run folder's copy of the config finds the program from anywhere.
fn directory(node: Option<&Node>, folder: &Path) -> Result<PathBuf, String> {
    let path = match node.map(|node| &node.value) {
        None => folder.to_owned(),
        Some(Value::Text(path)) => folder.join(path),
        Some(_) => return Err("problem.directory must be a path in quotes".into()),
    };
    let fault = match paths::to_start_in(&path) {
        Ok(path) if !path.is_dir() => "it is not a folder".to_owned(),
        Ok(path) if path.to_str().is_none() => "its path is not valid Unicode".to_owned(),
        Ok(path) => return Ok(path),
        Err(cause) => cause.to_string(),
    };
    Err(format!(
        "the program cannot start in {}: {fault}\nif it has moved, give its place as problem.directory",
        path.display()
    ))
}

pub(super) fn text_or_number(node: &Node) -> Result<String, Error> {
    match &node.value {
        Value::Text(text) => Ok(text.clone()),
        Value::Integer(value) => Ok(value.to_string()),
        Value::Float(_) => Ok(shortest(node.number()?)),
        _ => Err(node.must_be("text in quotes, or a number")),
    }
}
