//! The text of requests and replies.

use emo::{Job, ValueType, Variable};
use serde_json::{Map, Value};

use super::{Command, Protocol};
use crate::evaluate::scenario_values;
use crate::evaluate::wanted::Wanted;
use crate::tables::cells;
use crate::wording::{counted, excerpt, listed};

#[derive(Debug, thiserror::Error)]
pub(crate) enum BadReply {
    /// The line is not in the protocol's form, so the real reply may be yet to come.
    #[error("{0}")]
    Unreadable(String),
    /// The program answered properly that it has no results.
    #[error("{0}")]
    Declined(String),
}

/// Replaces `request` by the line for `job`, with its line feed.
pub(super) fn write_request(command: &Command, job: &Job<'_>, request: &mut String) {
    request.clear();
    let values = cells::values(&command.problem, job.variables()).enumerate();
    let of_scenario = scenario_values::spelled(job.scenario());
    match command.protocol {
        Protocol::Lines => {
            for (index, (variable, values)) in values {
                let is_spaced = index > 0 && !command.unspaced.contains(&index);
                request.extend(is_spaced.then_some(' '));
                cells::push_value(request, variable, values);
            }
            for (_, text) in of_scenario {
                request.extend([" ", &text]);
            }
            request.push('\n');
        }
        Protocol::Json => {
            for (index, (variable, values)) in values {
                request.push(if index == 0 { '{' } else { ',' });
                request.push_str(&Value::from(variable.name()).to_string());
                request.push(':');
                push_json(request, variable, values);
            }
            for (name, text) in of_scenario {
                let text = match job.scenario().and_then(|it| it.label(name)) {
                    Some(label) => Value::from(label).to_string(),
                    None => text,
                };
                request.extend([",", &Value::from(name).to_string(), ":", &text]);
            }
            request.push_str("}\n");
        }
        Protocol::Once | Protocol::Files => {}
    }
}

fn push_json(request: &mut String, variable: &Variable, values: &[f64]) {
    let value = match variable.value_type() {
        // Keeps the `.0` of a whole number, so that a real is always read as a float.
        ValueType::Real => Value::from(values[0]),
        ValueType::Boolean => Value::from(values[0] != 0.0),
        ValueType::Label(choices) => Value::from(&*choices[values[0] as usize]),
        ValueType::Integer | ValueType::Permutation(_) => {
            return cells::push_value(request, variable, values);
        }
    };
    request.push_str(&value.to_string());
}

/// Fills `results`. They may be NaN or infinite, which the optimizer counts as a failure unless it
/// is a record.
pub(crate) fn parse_reply(
    protocol: Protocol,
    wanted: &Wanted,
    reply: &str,
    results: &mut [f64],
) -> Result<(), BadReply> {
    // .NET starts its output with a byte-order mark.
    let reply = reply.trim_start_matches('\u{feff}').trim();
    match protocol {
        Protocol::Json => parse_object(wanted, reply, results),
        _ => parse_numbers(wanted, reply, results),
    }
}

fn unreadable(reply: &str, why: &str) -> BadReply {
    let reply = match reply {
        "" => "with an empty line".into(),
        _ => excerpt(reply),
    };
    BadReply::Unreadable(format!("the program replied {reply}, {why}"))
}

fn parse_numbers(wanted: &Wanted, reply: &str, results: &mut [f64]) -> Result<(), BadReply> {
    let refusal = |found: String| {
        let expected = counted(wanted.names().len(), "number");
        let names = listed(wanted.names());
        let why = format!("{found}; a reply is {expected} separated by spaces: {names}");
        unreadable(reply, &why)
    };
    let mut count = 0;
    for word in reply.split_whitespace() {
        let is_missing = || count >= wanted.required() && cells::means_missing(word);
        let value = cells::printed_number(word)
            .or_else(|| is_missing().then_some(f64::NAN))
            .ok_or_else(|| refusal(format!("where {} is no number", excerpt(word))))?;
        if let Some(result) = results.get_mut(count) {
            *result = value;
        }
        count += 1;
    }
    if !(wanted.required().max(1)..=results.len()).contains(&count) {
        return Err(refusal(format!("which has {}", counted(count, "number"))));
    }
    results[count..].fill(f64::NAN);
    Ok(())
}

fn parse_object(wanted: &Wanted, reply: &str, results: &mut [f64]) -> Result<(), BadReply> {
    let object: Map<String, Value> = serde_json::from_str(reply)
        .or_else(|error| serde_json::from_str(&without_non_finite(reply)).map_err(|_| error))
        .map_err(|error| unreadable(reply, &format!("which is not a JSON object: {error}")))?;
    let is_result = |name: &str| wanted.names().iter().any(|it| it == name);
    match object.get("error") {
        None | Some(Value::Null | Value::Bool(false)) => {}
        Some(Value::Number(_)) if is_result("error") => {}
        Some(error) => {
            let text = error.as_str().map_or(error.to_string(), str::to_owned);
            let cause = format!("the program reported {}", excerpt(&text));
            return Err(BadReply::Declined(cause));
        }
    }
    for (index, (name, result)) in wanted.names().iter().zip(results).enumerate() {
        let is_record = index >= wanted.required();
        let refusal = |why| Err(unreadable(reply, &format!("{why} {}", excerpt(name))));
        *result = match object.get(name) {
            Some(Value::Number(number)) => number.as_f64().unwrap_or(f64::NAN),
            Some(Value::Null) => f64::NAN,
            Some(&Value::Bool(value)) if is_record => f64::from(value),
            None if is_record => f64::NAN,
            Some(_) => return refusal("which has no number for"),
            None => return refusal("which lacks"),
        };
    }
    Ok(())
}

/// Python writes `NaN` and `Infinity`, which JSON does not have; they become `null`.
fn without_non_finite(reply: &str) -> String {
    let mut repaired = String::new();
    let (mut rest, mut is_in_string, mut is_escaped) = (reply, false, false);
    while let Some(character) = rest.chars().next() {
        let mut words = ["NaN", "Infinity", "-Infinity"].into_iter();
        if !is_in_string && let Some(after) = words.find_map(|word| rest.strip_prefix(word)) {
            repaired.push_str("null");
            rest = after;
            continue;
        }
        is_in_string ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        repaired.push(character);
        rest = &rest[character.len_utf8()..];
    }
    repaired
}
