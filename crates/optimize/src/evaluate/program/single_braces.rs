//! The placeholders of `protocol = "once"`, which have single braces: `{width}`, `{h/2:.3f}`.
//!
//! Inline scripts are full of braces too. So `{variable}` is always a placeholder, and other text in
//! braces only if it is a formula of the config's names, which the script does not use as its own.

use std::collections::BTreeSet;

use crate::evaluate::files::{Placeholder, Template, split_format};
use crate::evaluate::formula::Scope;
use crate::evaluate::formula::filter::names_in;
use crate::evaluate::scenario_values;
use crate::tables::cells;
use crate::wording::{excerpt, listed};

/// An unknown `{word}` is taken for a slip if it is a whole argument, or if some variable is never
/// passed.
pub(super) fn templates(
    scope: &mut Scope<'_>,
    arguments: &[String],
) -> Result<Vec<Template>, String> {
    let (mut templates, mut unknown) = (Vec::new(), Vec::new());
    for argument in arguments {
        let own_words = words_of_script(argument);
        let (mut found, mut doubt) = (Vec::new(), None);
        for (open, inner) in in_braces(argument) {
            let range = open..open + inner.len() + 2;
            let (text, is_whole) = (&argument[range.clone()], range.len() == argument.len());
            let formula = split_format(scope, inner).0;
            let is_shell_variable = argument[..open].ends_with('$');
            let is_scripts = names_in(formula).iter().any(|it| own_words.contains(it));
            if scope.variable(inner).is_some() || (scope.is_of_job(inner) && !is_shell_variable) {
                found.push((range, Placeholder::parse(scope, inner)?));
            } else if is_shell_variable || inner.contains(": ") {
                continue;
            } else if !scope.is_mentioned_in(formula) {
                unknown.extend(is_word(inner).then_some((inner, is_whole)));
            } else if is_scripts && scope.accepts(formula) {
                doubt = Some(format!(
                    "{} is passed as it is, since the script has such a name of its own; if it is \
                     meant as a placeholder, rename the script's",
                    excerpt(text)
                ));
            } else if !is_scripts {
                match Placeholder::parse(scope, inner) {
                    Ok(placeholder) => found.push((range, placeholder)),
                    Err(fault) if is_word(inner) => {
                        return Err(format!("{} {fault}", excerpt(text)));
                    }
                    Err(fault) if own_words.is_empty() => {
                        let text = excerpt(text);
                        doubt = Some(format!("{text} is passed as it is, since it {fault}"));
                    }
                    Err(_) => {}
                }
            }
        }
        templates.push(Template::of_argument(argument, found, doubt));
    }
    let mut passed = scope.compiled().variables;
    let (problem, values) = (scope.problem, templates.iter().flat_map(Template::values));
    passed.extend(values.filter(|&it| it < problem.variables().len()));
    let is_slip = |it: &(&str, bool)| it.1 || passed.len() < problem.variables().len();
    match unknown.into_iter().find(is_slip) {
        Some((name, _)) => Err(format!(
            "`{{{name}}}` names no variable; there are {}",
            listed(
                cells::variable_names(problem)
                    .chain(scenario_values::names(problem))
                    .chain(scope.lets().iter().copied())
            )
        )),
        None => Ok(templates),
    }
}

/// The place of each `{` whose next brace closes it, and the text between the two.
fn in_braces(argument: &str) -> impl Iterator<Item = (usize, &str)> {
    argument.match_indices('{').filter_map(|(open, _)| {
        let rest = &argument[open + 1..];
        let (inner, after) = rest.split_at(rest.find(['{', '}'])?);
        after.starts_with('}').then_some((open, inner))
    })
}

/// The words outside those braces, but for options such as `--width`. There are none if the argument
/// is no script, such as `width={width}`.
fn words_of_script(argument: &str) -> BTreeSet<&str> {
    let (mut outside, mut start) = (Vec::new(), 0);
    for (open, inner) in in_braces(argument) {
        outside.push(&argument[start..open]);
        start = open + inner.len() + 2;
    }
    outside.push(&argument[start..]);
    let is_code = |it: char| it.is_whitespace() || "(;".contains(it);
    if !outside.iter().any(|it| it.contains(is_code)) {
        return BTreeSet::new();
    }
    let parts = outside.iter().flat_map(|it| it.split_whitespace());
    let is_option = |it: &str| it.starts_with('-');
    let words = parts.filter(|it| !is_option(it));
    words.flat_map(|it| it.split(is_gap)).chain([""]).collect()
}

fn is_gap(character: char) -> bool {
    !character.is_alphanumeric() && character != '_'
}

fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && !text.contains(is_gap)
}
