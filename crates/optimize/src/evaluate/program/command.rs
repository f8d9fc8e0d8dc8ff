//! What to start, and with which arguments.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use emo::{Job, Problem, ValueType};
use serde::{Deserialize, Serialize};

use super::Sources;
use crate::evaluate::files::{Files, InnerPath, Template, names_seed};
use crate::evaluate::wanted::Wanted;
use crate::shell;
use crate::tables::cells;
use crate::wording::{excerpt, listed};

/// How a program gets a point and gives its results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Protocol {
    /// It keeps running, and answers each line of values with a line of results.
    #[default]
    Lines,
    /// It keeps running, and answers each JSON object with another.
    Json,
    /// It is started for each point, with the values in its arguments.
    Once,
    /// It is started for each point in a folder of its own, and reads and writes files there.
    Files,
}

impl Protocol {
    /// Whether one process evaluates many points.
    pub(super) fn keeps_running(self) -> bool {
        matches!(self, Self::Lines | Self::Json)
    }
}

/// A program and a protocol that have been checked against a problem.
#[derive(Clone, Debug)]
pub(crate) struct Command {
    pub(super) problem: Problem,
    /// What a reply holds.
    pub(crate) wanted: Wanted,
    pub(super) protocol: Protocol,
    pub(super) folder: PathBuf,
    pub(super) timeout: Option<Duration>,
    pub(super) program: String,
    /// The program is the first.
    arguments: Vec<Vec<Piece>>,
    /// The variables that follow the one before with no space, under [`Protocol::Lines`].
    pub(super) unspaced: BTreeSet<usize>,
    /// Only under [`Protocol::Files`].
    pub(crate) files: Option<Arc<Files>>,
    pub(crate) sources: Arc<Sources>,
}

#[derive(Clone, Debug)]
enum Piece {
    Text(String),
    Variable(usize),
    Seed,
    Template(Template),
}

impl Command {
    /// `folder` is where the program starts, and must be absolute.
    pub(crate) fn new(
        problem: &Problem,
        arguments: Vec<String>,
        protocol: Protocol,
        folder: PathBuf,
        timeout: Option<Duration>,
    ) -> Result<Self, String> {
        let Some(program) = arguments.first().filter(|it| !it.is_empty()).cloned() else {
            return Err("the command must name a program, as in [\"python3\", \"beam.py\"]".into());
        };
        if arguments.iter().any(|argument| argument.contains('\0')) {
            return Err("an argument cannot hold a zero byte".into());
        }
        if protocol == Protocol::Lines {
            check_labels(problem)?;
        }
        let arguments = match protocol {
            Protocol::Once => templates(problem, &arguments)?,
            Protocol::Files => double_braced(problem, &arguments)?,
            Protocol::Lines | Protocol::Json => verbatim(problem, arguments)?,
        };
        Ok(Self {
            problem: problem.clone(),
            wanted: Wanted::all(problem),
            protocol,
            folder,
            timeout,
            program,
            arguments,
            unspaced: BTreeSet::new(),
            files: None,
            sources: Arc::default(),
        })
    }

    /// Makes one word of these variables in a request, and says whether the protocol has words.
    pub(crate) fn pack(&mut self, variables: Range<usize>) -> bool {
        self.unspaced.extend(variables.skip(1));
        self.protocol == Protocol::Lines
    }

    /// Its arguments and input files that may have a `{{name}}`.
    pub(crate) fn templates(&self) -> impl Iterator<Item = &Template> {
        let arguments = self.arguments.iter().flatten().filter_map(|it| match it {
            Piece::Template(template) => Some(template),
            _ => None,
        });
        let files = self.files.iter().flat_map(|it| it.inputs.templates());
        arguments.chain(files.map(|(.., template)| template))
    }

    /// Whether a placeholder stands for the evaluation's seed.
    pub(crate) fn has_seed(&self) -> bool {
        let mut pieces = self.arguments.iter().flatten();
        pieces.any(|it| matches!(it, Piece::Seed)) || self.templates().any(Template::has_seed)
    }

    /// The text of each variable's value, and then of the seed.
    pub(crate) fn values_of(&self, job: &Job<'_>) -> Vec<String> {
        let spelled = |(variable, values)| {
            let mut text = String::new();
            cells::push_value(&mut text, variable, values);
            text
        };
        let variables = cells::values(&self.problem, job.variables()).map(spelled);
        variables.chain([job.seed().to_string()]).collect()
    }

    /// The command for `job`, as one could type it in a shell.
    pub(crate) fn shown_for(&self, job: &Job<'_>) -> String {
        let arguments = self.arguments_for(job);
        let words: Vec<_> = arguments.iter().map(|it| shell::word(it)).collect();
        words.join(" ")
    }

    /// Whether each evaluation's folder starts with a file or folder called `name`.
    pub(super) fn is_input(&self, name: &str) -> bool {
        let files = self.files.as_ref();
        files.is_some_and(|it| InnerPath::new(name).is_ok_and(|path| it.inputs.has(&path)))
    }

    /// The program and its arguments. A value is put in as it is, and never looked at again.
    pub(super) fn arguments_for(&self, job: &Job<'_>) -> Vec<String> {
        let values = self.values_of(job);
        let fill = |pieces: &Vec<Piece>| {
            let mut argument = String::new();
            for piece in pieces {
                match *piece {
                    Piece::Text(ref text) => argument.push_str(text),
                    Piece::Variable(index) => argument.push_str(&values[index]),
                    Piece::Seed => argument.push_str(&job.seed().to_string()),
                    Piece::Template(ref template) => argument.push_str(&template.text(&values)),
                }
            }
            argument
        };
        self.arguments.iter().map(fill).collect()
    }
}

fn check_labels(problem: &Problem) -> Result<(), String> {
    let is_not_a_word = |label: &&String| label.is_empty() || label.contains(char::is_whitespace);
    for variable in problem.variables() {
        if let ValueType::Label(choices) = variable.value_type()
            && let Some(label) = choices.iter().find(is_not_a_word)
        {
            return Err(format!(
                "the choice {} of {} is not one word, and the `lines` protocol separates values \
                 by spaces; rename it, or use protocol = \"json\"",
                excerpt(label),
                excerpt(variable.name()),
            ));
        }
    }
    Ok(())
}

fn braced(text: &str) -> Option<&str> {
    text.strip_prefix('{')?.strip_suffix('}')
}

fn is_placeholder(problem: &Problem, text: &str) -> bool {
    braced(text).is_some_and(|name| {
        names_seed(problem, name) || cells::variable_names(problem).any(|it| it == name)
    })
}

/// Each argument is a template, as the input files are.
fn double_braced(problem: &Problem, arguments: &[String]) -> Result<Vec<Vec<Piece>>, String> {
    let parse = |argument: &String| {
        let value = argument.rsplit('=').next().unwrap_or_default();
        if is_placeholder(problem, value) {
            return Err(format!(
                "with protocol = \"files\", a value takes two braces: write `{{{value}}}`"
            ));
        }
        let template = Template::parse(argument.as_bytes(), problem).map_err(|it| it.message)?;
        Ok(vec![Piece::Template(template)])
    };
    arguments.iter().map(parse).collect()
}

fn verbatim(problem: &Problem, arguments: Vec<String>) -> Result<Vec<Vec<Piece>>, String> {
    if let Some(argument) = arguments.iter().find(|it| is_placeholder(problem, it)) {
        let argument = excerpt(argument);
        return Err(format!(
            "{argument} is replaced by a value only with protocol = \"once\""
        ));
    }
    let whole = |text| vec![Piece::Text(text)];
    Ok(arguments.into_iter().map(whole).collect())
}

/// Other braces are left alone, since inline scripts are full of them. An unknown `{word}` is taken
/// for a slip if it is a whole argument, or if some variable is never passed.
fn templates(problem: &Problem, arguments: &[String]) -> Result<Vec<Vec<Piece>>, String> {
    let indices: BTreeMap<&str, usize> = cells::variable_names(problem).zip(0..).collect();
    let (mut passed, mut unknown) = (BTreeSet::new(), Vec::new());
    let mut templates = Vec::new();
    for argument in arguments {
        let (mut pieces, mut copied) = (Vec::new(), 0);
        for (open, _) in argument.match_indices('{') {
            let rest = &argument[open + 1..];
            let brace = rest.find(['{', '}']);
            let Some(length) = brace.filter(|&it| rest[it..].starts_with('}')) else {
                continue;
            };
            let name = &rest[..length];
            let is_shell_variable = argument[..open].ends_with('$');
            let piece = if let Some(&index) = indices.get(name) {
                passed.insert(index);
                Piece::Variable(index)
            } else if is_shell_variable || !is_word(name) {
                continue;
            } else if names_seed(problem, name) {
                Piece::Seed
            } else {
                unknown.push((name, braced(argument) == Some(name)));
                continue;
            };
            pieces.extend([Piece::Text(argument[copied..open].into()), piece]);
            copied = open + length + 2;
        }
        pieces.push(Piece::Text(argument[copied..].into()));
        templates.push(pieces);
    }
    let is_slip = |&(_, is_whole): &(&str, bool)| is_whole || passed.len() < indices.len();
    match unknown.into_iter().find(is_slip) {
        Some((name, _)) => Err(format!(
            "`{{{name}}}` names no variable; there are {}",
            listed(cells::variable_names(problem))
        )),
        None => Ok(templates),
    }
}

fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|it| it.is_alphanumeric() || it == '_')
}
