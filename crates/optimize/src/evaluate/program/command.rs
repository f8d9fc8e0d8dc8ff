//! What to start, and with which arguments.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use emo::{Job, Problem};
use serde::{Deserialize, Serialize};

use super::{Sources, single_braces};
use crate::evaluate::files::{self, Fault, Files, InnerPath, Template};
use crate::evaluate::formula::{PlaceholderFormulas, Scope};
use crate::evaluate::scenario_values;
use crate::evaluate::wanted::Wanted;
use crate::numbers::shortest;
use crate::shell;
use crate::tables::cells;
use crate::wording::excerpt;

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
    arguments: Vec<Template>,
    /// Those of the arguments and of the input files. They are set once both have been read.
    pub(crate) formulas: Arc<PlaceholderFormulas>,
    /// The variables that follow the one before with no space, under [`Protocol::Lines`].
    pub(super) unspaced: BTreeSet<usize>,
    /// Only under [`Protocol::Files`].
    pub(crate) files: Option<Arc<Files>>,
    pub(crate) sources: Arc<Sources>,
    /// The options for `sbatch`, if each evaluation is a job.
    pub(crate) slurm: Option<Vec<String>>,
}

impl Command {
    /// `folder` is where the program starts, and must be absolute.
    pub(crate) fn new(
        scope: &mut Scope<'_>,
        arguments: Vec<String>,
        protocol: Protocol,
        folder: PathBuf,
        timeout: Option<Duration>,
    ) -> Result<Self, String> {
        let problem = scope.problem;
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
            Protocol::Once => single_braces::templates(scope, &arguments)?,
            Protocol::Files => double_braced(scope, &arguments)?,
            Protocol::Lines | Protocol::Json => verbatim(scope, &arguments)?,
        };
        Ok(Self {
            problem: problem.clone(),
            wanted: Wanted::all(problem),
            protocol,
            folder,
            timeout,
            program,
            arguments,
            formulas: Arc::default(),
            unspaced: BTreeSet::new(),
            files: None,
            sources: Arc::default(),
            slurm: None,
        })
    }

    /// Makes one word of these variables in a request, and says whether the protocol has words.
    pub(crate) fn pack(&mut self, variables: Range<usize>) -> bool {
        self.unspaced.extend(variables.skip(1));
        self.protocol == Protocol::Lines
    }

    /// Whether it is sent every value, and so needs no placeholders.
    pub(crate) fn has_requests(&self) -> bool {
        self.protocol.keeps_running()
    }

    /// Its arguments, and its input files with their sources.
    pub(crate) fn templates(&self) -> impl Iterator<Item = (Option<&InnerPath>, &Template)> {
        let files = self.files.iter().flat_map(|it| it.inputs.templates());
        let files = files.map(|(_, source, template)| (Some(source), template));
        self.arguments.iter().map(|it| (None, it)).chain(files)
    }

    /// Checks that the formula of each placeholder has a finite value for `job`.
    pub(super) fn require_defined(&self, job: &Job<'_>) -> Result<(), String> {
        let values = self.formulas.texts().zip(self.formulas.values(job));
        let first = self.problem.variables().len() + scenario_values::names(&self.problem).count();
        let mut values = (first..).zip(values);
        let Some((index, (text, value))) = values.find(|(_, it)| !it.1.is_finite()) else {
            return Ok(());
        };
        let place = self.templates().find_map(|(source, template)| {
            let line = template.lines()[template.values().position(|it| it == index)?];
            Some(format!("on line {line} of {}", source?))
        });
        Err(format!(
            "the placeholder {} {} is {value} for this design, so the program was not started",
            excerpt(text),
            place.as_deref().unwrap_or("in problem.command")
        ))
    }

    /// The text of each variable's value, of each of the scenario's, and then of each formula's.
    pub(crate) fn values_of(&self, job: &Job<'_>) -> Vec<String> {
        let spelled = |(variable, values)| {
            let mut text = String::new();
            cells::push_value(&mut text, variable, values);
            text
        };
        let variables = cells::values(&self.problem, job.variables()).map(spelled);
        let formulas = self.formulas.values(job).into_iter().map(shortest);
        let of_scenario = scenario_values::spelled(job.scenario()).map(|it| it.1);
        variables.chain(of_scenario).chain(formulas).collect()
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
        self.arguments.iter().map(|it| it.text(&values)).collect()
    }
}

fn check_labels(problem: &Problem) -> Result<(), String> {
    let is_not_a_word = |label: &&String| label.is_empty() || label.contains(char::is_whitespace);
    let names = cells::variable_names(problem).chain(scenario_values::names(problem));
    for (index, name) in names.enumerate() {
        if let Some(label) = files::labels(problem, index).iter().find(is_not_a_word) {
            return Err(format!(
                "the choice {} of {} is not one word, and the `lines` protocol separates values \
                 by spaces; rename it, or use protocol = \"json\"",
                excerpt(label),
                excerpt(name),
            ));
        }
    }
    Ok(())
}

fn braced(text: &str) -> Option<&str> {
    text.strip_prefix('{')?.strip_suffix('}')
}

fn is_placeholder(scope: &Scope<'_>, text: &str) -> bool {
    braced(text).is_some_and(|name| scope.is_of_job(name))
}

/// Each argument is a template, as the input files are.
fn double_braced(scope: &mut Scope<'_>, arguments: &[String]) -> Result<Vec<Template>, String> {
    let parse = |argument: &String| {
        let value = argument.rsplit('=').next().unwrap_or_default();
        if is_placeholder(scope, value) {
            return Err(format!(
                "with protocol = \"files\", a value takes two braces: write `{{{value}}}`"
            ));
        }
        let mut template = Template::parse(argument.as_bytes(), scope).map_err(|it| it.message)?;
        if braced(value).is_some_and(|name| scope.lets().contains(name)) {
            let message = format!("`{value}` is passed as it is; a value takes two braces");
            template.doubt = Some(Fault { line: 1, message });
        }
        Ok(template)
    };
    arguments.iter().map(parse).collect()
}

fn verbatim(scope: &Scope<'_>, arguments: &[String]) -> Result<Vec<Template>, String> {
    if let Some(argument) = arguments.iter().find(|it| is_placeholder(scope, it)) {
        let argument = excerpt(argument);
        return Err(format!(
            "{argument} is replaced by a value only with protocol = \"once\""
        ));
    }
    let whole = |text: &String| Template::of_argument(text, Vec::new(), None);
    Ok(arguments.iter().map(whole).collect())
}
