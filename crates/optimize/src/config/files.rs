//! The keys of `protocol = "files"`: templates, copies, and where each result is found.

use std::collections::BTreeSet;
use std::path::Path;

use emo::Problem;

use super::section::Section;
use super::values::Readable;
use super::{Node, keys};
use crate::error::Error;
use crate::evaluate::files::{Files, InnerPath, Inputs, Pattern, Reading, STDOUT_LOG, Take};
use crate::evaluate::formula::Scope;
use crate::evaluate::program::Command;
use crate::tables::cells;
use crate::wording::listed;

/// In `[problem]`.
pub(super) const KEYS: [&str; 4] = ["templates", "copy", "keep", "fail_pattern"];
/// In the table of a result.
pub(super) const RESULT_KEYS: [&str; 3] = ["pattern", "file", "take"];
pub(super) const OTHER_PROTOCOL: &str = "without problem.command and protocol = \"files\"";

/// `results` has the name and the table of each result that the simulator gives. `directory` is
/// where the sources are, and must be canonical.
pub(super) fn read(
    section: &mut Section<'_>,
    scope: &mut Scope<'_>,
    results: &[(&str, &Node)],
    directory: &Path,
) -> Result<Files, Error> {
    let mut inputs = Inputs::new(directory.to_owned());
    if let Some(list) = section.get("copy") {
        let allowed = "a list of files and folders, such as [\"models\"]";
        for node in list.list().map_err(|_| list.must_be(allowed))? {
            (inputs.add_copy(source(node, directory)?)).map_err(|fault| node.error(fault))?;
        }
        section.fill("copy", list.to_toml());
    }
    if let Some(table) = section.get("templates") {
        add_templates(table, &mut inputs, scope, directory)?;
        section.fill("templates", table.to_toml());
    }
    let read = |&(name, table)| reading(name, table, &inputs);
    Ok(Files {
        readings: results.iter().map(read).collect::<Result<_, _>>()?,
        keep: section.read(&keys::KEEP)?,
        fail_pattern: fail_pattern(section)?,
        inputs,
    })
}

fn fail_pattern(section: &mut Section<'_>) -> Result<Option<Pattern>, Error> {
    let Some(node) = section.get("fail_pattern") else {
        return Ok(None);
    };
    section.fill("fail_pattern", node.text()?);
    let pattern = Pattern::of_words(node.text()?);
    pattern.map(Some).map_err(|fault| node.key_error(fault))
}

fn add_templates(
    table: &Node,
    inputs: &mut Inputs,
    scope: &mut Scope<'_>,
    directory: &Path,
) -> Result<(), Error> {
    let allowed = "a table such as { \"amp.cir\" = \"amp.cir.in\" }, with the file to write first";
    for entry in table.entries().map_err(|_| table.must_be(allowed))? {
        let (name, node) = (&entry.name, &entry.node);
        if let Ok([inner, ..]) = node.entries() {
            let name = format!("{name}.{}", inner.name);
            let fault =
                format!("a file name with a dot needs quotes in problem.templates: {name:?}");
            return Err(entry.place.error(fault));
        }
        let target = InnerPath::new(name).map_err(|fault| {
            let rule = "a template is written inside the evaluation's folder";
            entry.place.error(format!("{name:?} {fault}; {rule}"))
        })?;
        let source = source(node, directory)?;
        let is_reversed = !directory.join(source.as_path()).exists()
            && directory.join(target.as_path()).is_file();
        let hint = match is_reversed {
            true => "\nthe file to write comes first, and its template after the `=`",
            false => "",
        };
        (inputs.add_template(&target, source, scope)).map_err(|fault| node.error(fault + hint))?;
    }
    Ok(())
}

fn source(node: &Node, directory: &Path) -> Result<InnerPath, Error> {
    InnerPath::new(node.text()?).map_err(|fault| {
        node.error(format!(
            "{} {fault}; templates and copies are named from inside {}\n\
             to take them from another folder, give it as problem.directory",
            node.brief(),
            directory.display()
        ))
    })
}

fn reading(name: &str, table: &Node, inputs: &Inputs) -> Result<Reading, Error> {
    let pattern = table.get("pattern").ok_or_else(|| {
        table.get("name").unwrap_or(table).error(format!(
            "`{name}` needs a `pattern` that finds it in the program's output, such as \
             '{name}\\s*=\\s*(\\S+)'"
        ))
    })?;
    let file = match table.get("file") {
        Some(node) => result_file(node, inputs)?,
        None => InnerPath::new(STDOUT_LOG).expect("it is a plain name"),
    };
    let take = table.get("take").map(|node| keys::TAKES.read(node));
    Ok(Reading {
        take: take.transpose()?.unwrap_or(Take::Last),
        name: name.to_owned(),
        pattern: Pattern::new(pattern.text()?).map_err(|fault| pattern.key_error(fault))?,
        file,
    })
}

fn result_file(node: &Node, inputs: &Inputs) -> Result<InnerPath, Error> {
    let rule = "results are read inside the evaluation's folder";
    let refusal = |fault| node.key_error(format!("{fault}; {rule}"));
    let file = InnerPath::new(node.text()?).map_err(refusal)?;
    if inputs.copies(&file) {
        return Err(node.error(format!(
            "{file} is among the files of problem.copy, so an old result in it could pass for a \
             new one; remove it from what is copied"
        )));
    }
    Ok(file)
}

/// Refuses the [`RESULT_KEYS`] in these tables of results.
pub(super) fn refuse_in<'a>(
    tables: impl IntoIterator<Item = &'a Node>,
    reason: &str,
) -> Result<(), Error> {
    let stray = |table: &'a Node| RESULT_KEYS.iter().find_map(|key| table.get(key));
    match tables.into_iter().find_map(stray) {
        Some(node) => Err(node.key_error(format!("has no effect {reason}"))),
        None => Ok(()),
    }
}

/// Warns of the variables that the simulator never sees, or sees with other values than the tables have.
pub(super) fn warn_of_placeholders(
    section: &mut Section<'_>,
    problem: &Problem,
    command: &Command,
) {
    let Some(node) = section.get("templates").or(section.get("protocol")) else {
        return;
    };
    let mut seen = command.formulas.variables.clone();
    seen.extend(command.templates().flat_map(|it| it.1.values()));
    let names = cells::variable_names(problem).enumerate();
    let unseen = Vec::from_iter(names.filter(|it| !seen.contains(&it.0)).map(|it| it.1));
    if let Some(first) = unseen.first() {
        section.warn(node.error(format!(
            "the program is never given {}: no template or argument has a placeholder such as \
             {{{{{first}}}}}",
            listed(&unseen)
        )));
    }
    let templates = command.templates();
    let rounded = BTreeSet::from_iter(templates.flat_map(|it| it.1.coarsely_rounded(problem)));
    if !rounded.is_empty() {
        section.warn(node.error(format!(
            "a format rounds {} by more than a thousandth of its range, so the tables would show \
             other values than were simulated\ngive the format more digits, or the variable a \
             `step` that it can write",
            listed(rounded.iter().map(|&it| problem.variables()[it].name()))
        )));
    }
}
