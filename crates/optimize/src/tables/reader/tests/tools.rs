//! Random evaluations, laid out as each tool does and saved in random ways, must read as they were.

use emo::{Objective, Problem, Variable};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::saved::{encode, pick};
use super::*;
use crate::numbers::shortest;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Tool {
    NumPy,
    R,
    Log,
    Optuna,
    Moea,
    Fortran,
}

/// The variables `x` and `größe`, and the objectives unless the evaluation failed.
type Evaluation = ([f64; 2], Option<[f64; 2]>);

/// The first finishes, so that there is something to read.
fn evaluations(random: &mut Random) -> Vec<Evaluation> {
    let mut evaluations = Vec::new();
    for row in 0..random.random_range(2..8) {
        let [x, size, a, b]: [f64; 4] = random.random();
        let is_finished = row == 0 || random.random_bool(0.6);
        evaluations.push(([x, size], is_finished.then_some([a * 1e-120, -b * 1e120])));
    }
    let turns = random.random_range(0..evaluations.len());
    evaluations.rotate_left(turns);
    evaluations
}

fn save(tool: Tool, evaluations: &[Evaluation], random: &mut Random) -> String {
    let separator = pick(random, &[",", ";", "\t", " "]);
    let has_decimal_commas = [";", "\t"].contains(&separator) && random.random();
    let number = |value: f64| {
        let text = match tool {
            Tool::Fortran if value.abs() > 1e100 => format!("{value:.17e}").replace('e', "+"),
            Tool::Fortran if value.abs() < 1e-100 => format!("{value:.17e}").replace('e', ""),
            Tool::Fortran => format!("{value:.17e}").replace('e', "D"),
            _ => shortest(value),
        };
        text.replace('.', if has_decimal_commas { "," } else { "." })
    };
    // Spaces cannot show an empty cell.
    let empty = if separator == " " { "\"\"" } else { "" };
    let absent = pick(random, &[empty, "NA", "nan"]);
    let mut text = String::from(match tool {
        Tool::NumPy => "# größe|x|f1|f2\n",
        Tool::R => "\"x\"|\"größe\"|\"f1\"|\"f2\"\n",
        Tool::Log => "id|status|x|größe|f1|f2|seconds|cause|checksum\n",
        Tool::Optuna => "number|values_0|values_1|duration|params_größe|params_x|state\n",
        Tool::Moea => "# Problem=Mine\n# NumberOfVariables=2\n# NumberOfObjectives=2\n//NFE=1\n",
        Tool::Fortran => "x|größe|f1|f2\n",
    });
    for (row, (point, results)) in evaluations.iter().enumerate() {
        let [x, size] = point.map(number);
        let absent = match tool {
            Tool::Log | Tool::Optuna => absent,
            _ => pick(random, &["NA", "NaN"]),
        };
        let [a, b] = results.map_or([absent; 2].map(String::from), |it| it.map(number));
        let seconds = number(0.25);
        text += &match (tool, results.is_some()) {
            (Tool::NumPy, _) => format!("{size}|{x}|{a}|{b}\n"),
            (Tool::R, _) => format!("\"{}\"|{x}|{size}|{a}|{b}\n", 3 * row + 2),
            (Tool::Log, true) => {
                format!("{row}|ok|{x}|{size}|{a}|{b}|{seconds}|{empty}|1e345678\n")
            }
            (Tool::Log, false) => {
                format!("{row}|failed|{x}|{size}|{a}|{b}|{seconds}|\"1, 2\"|00c0ffee\n")
            }
            (Tool::Optuna, true) => format!("{row}|{a}|{b}|\"0 days\"|{size}|{x}|COMPLETE\n"),
            (Tool::Optuna, false) => format!("{row}|{a}|{b}|{empty}|{absent}|{absent}|FAIL\n"),
            (Tool::Moea, _) => format!(
                "{x}|{size}|{a}|{b}\n{}",
                pick(random, &["", "#\n//NFE=2\n"])
            ),
            (Tool::Fortran, _) => format!("{x}|{size}|{a}|{b}\n"),
        };
    }
    text.replace('|', separator)
}

#[test]
fn each_tools_table_reads_the_same_however_it_was_saved() {
    // The tables spell this name with one character for `ö`.
    let names = ["x", "gro\u{308}ße"];
    let variables = names.map(|name| Variable::real(name, 0.0, 1.0));
    let problem = Problem::new(variables, ["f1", "f2"].map(Objective::minimize), []).unwrap();
    let mut random = Random::seed_from_u64(7);
    let tools = [
        Tool::NumPy,
        Tool::R,
        Tool::Log,
        Tool::Optuna,
        Tool::Moea,
        Tool::Fortran,
    ];
    for tool in tools.repeat(500) {
        let evaluations = evaluations(&mut random);
        let text = save(tool, &evaluations, &mut random);
        let bytes = encode(&mut random, &text);
        let finished = || {
            evaluations
                .iter()
                .filter_map(|it| Some((&it.0[..], &it.1.as_ref()?[..])))
        };

        let values = parse(bytes.clone()).and_then(|mut table| {
            let columns = table.default_objectives()?;
            table.objective_values(&columns)
        });
        let values = values.unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert!(values.iter().eq(finished().flat_map(|it| it.1)), "{text}");

        let table = Table::parse("t.csv".into(), bytes, &names).unwrap();
        let points = Points::of(table, &problem, true);
        let points = points.unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert!(
            points.iter().eq(finished().map(|it| (it.0, Some(it.1)))),
            "{text}"
        );
    }
}
