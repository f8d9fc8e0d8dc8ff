//! Entry points for the targets in `fuzz/`. None may panic, hang or allocate without bound.

use emo::{Constraint, Job, Objective, Problem, Record, Variable};

use crate::evaluate::files::{Pattern, Tally, Template};
use crate::evaluate::formula::{Formulas, Origin, Scope, Texts};
use crate::evaluate::program::{Protocol, parse_reply};
use crate::evaluate::wanted::Wanted;
use crate::numbers::shortest;
pub use crate::run::fuzzing::{checkpoint, config, log};
use crate::tables::reader::{Points, Table};

const POINT: [f64; 8] = [0.5, -2.0, 1.0, 1.0, 0.0, 2.0, 0.0, 1.0];

fn problem() -> Problem {
    let variables = [
        Variable::real("x", 0.0, 1.0),
        Variable::integer("n", -5, 5)
            .with_step(1.0)
            .when(|point| point[0] < 0.9),
        Variable::boolean("on"),
        Variable::choice("alloy", ["tin", "=a, b"]),
        Variable::choice("gauge", ["0.5", "2"]),
        Variable::permutation("order", 3),
    ];
    let constraints = [Constraint::at_most("g", 0.0)];
    Problem::new(variables, [Objective::minimize("f")], constraints)
        .and_then(|problem| problem.with_records([Record::new("r")]))
        .expect("a valid problem")
}

/// Compiles lines as the formulas `f` and `g`, the lets `a`, `b` and `c` and the condition of `n`,
/// and evaluates them. The record `r` has no formula.
pub fn formula(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let mut lines = text.splitn(6, '\n');
    let [f, g, a, b, c, when] = std::array::from_fn(|_| lines.next().unwrap_or("1"));
    let texts = Texts {
        lets: &[("a", a), ("b", b), ("c", c)],
        results: &[Some(f), Some(g), None],
        conditions: &[(1..2, when)],
    };
    match Formulas::compile(&problem(), texts) {
        Ok((formulas, before)) => {
            let (point, mut results) = (POINT, [0.0; 3]);
            formulas.compute(&point, None, &[7.0], &mut results);
            before.conditions[0].holds(&point);
            for (formula, result) in before.results.iter().flatten().zip(results) {
                let early = formula.value(&[&point[..], &[7.0]].concat());
                assert!(early == result || (early.is_nan() && result.is_nan()));
            }
        }
        Err(error) => {
            let text = match error.origin {
                Origin::Let(index) => texts.lets[index].1,
                Origin::Result(index) => [f, g][index],
                Origin::Condition(_) => when,
            };
            assert!(text.get(error.range).is_some(), "the spot is in the text");
        }
    }
}

/// Reads a table as points and as objectives. Points must be valid, and read back once written.
pub fn table(bytes: &[u8]) {
    let names = ["x", "n", "on", "alloy", "gauge", "order", "f", "g", "r"];
    let parse = |bytes: &[u8]| Table::parse("fuzz".into(), bytes.into(), &names);
    let problem = problem();
    if let Ok(table) = Table::parse("fuzz".into(), bytes.into(), &[]) {
        objectives(table);
    }
    if let Ok(mut table) = parse(bytes)
        && table.take_roles_from(&problem).is_ok()
    {
        objectives(table);
    }
    let read = |wants_results| Points::of(parse(bytes)?, &problem, wants_results);
    for (point, _) in read(false).iter().flat_map(Points::iter) {
        problem
            .normalize_measured(&mut point.to_vec())
            .expect("a point to evaluate is valid");
    }
    let Ok(points) = read(true) else {
        return;
    };
    if points.rows.is_empty() {
        return;
    }
    let mut written = Vec::new();
    (points.write(&problem, [], &mut written)).expect("memory takes any bytes");
    let again = parse(&written).and_then(|table| Points::of(table, &problem, true));
    // As text, since a missing record is NaN.
    let shown = |points: &Points| format!("{:?}", Vec::from_iter(points.iter()));
    assert_eq!(
        shown(&again.expect("our own table is read")),
        shown(&points)
    );
}

/// Passing over failed rows must leave finite values, and sets that hold each other row once.
fn objectives(mut table: Table) {
    if let Ok(columns) = table.default_objectives()
        && let Ok(values) = table.objective_values(&columns)
    {
        assert_eq!(values.len(), table.len() * columns.len());
        assert!(values.iter().all(|value| value.is_finite()));
    }
    assert!(table.sets().flatten().eq(0..table.len()));
    let clean = table.cleaner();
    for row in 0..table.len() {
        let cells = table.cells(row).enumerate();
        cells.for_each(|(column, cell)| drop(clean(column, cell)));
    }
}

/// Reads a program's reply, in both of its forms.
pub fn reply(bytes: &[u8]) {
    let (problem, reply) = (problem(), String::from_utf8_lossy(bytes));
    for protocol in [Protocol::Lines, Protocol::Json] {
        if let Err(error) = parse_reply(protocol, &Wanted::all(&problem), &reply, &mut [0.0; 3]) {
            let message = error.to_string();
            assert!(message.len() < 4096 && !message.contains(char::is_control));
        }
    }
}

/// Reads a template and fills it. One without a placeholder or an escape must come out as it went in.
pub fn template(bytes: &[u8]) {
    let values = ["-1.5e-300", "-2", "1", "=a, b", "0.5", "[2,0,1]"].map(String::from);
    let problem = problem();
    let mut scope = Scope::new(&problem, &[("a", "x / 3"), ("b c", "a * n"), ("d", "f")]);
    match Template::parse(bytes, &mut scope) {
        Ok(template) => {
            let job = Job::new(0, 0, &POINT);
            let computed = scope.compiled().values(&job).into_iter().map(shortest);
            let filled = template.bytes(&Vec::from_iter(values.into_iter().chain(computed)));
            assert!(filled.len() <= 500 * bytes.len());
            let has_escape = bytes.contains(&b'\'') || bytes.contains(&b'"');
            assert!(template.values().next().is_some() || has_escape || filled == bytes);
        }
        Err(fault) => assert!(fault.message.len() < 4096 && fault.line <= bytes.len()),
    }
}

/// Takes the first line as a pattern, and looks for it in the rest.
pub fn pattern(bytes: &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == b'\n');
    let [text, output] = std::array::from_fn(|_| parts.next().unwrap_or_default());
    if let Ok(pattern) = Pattern::new(&String::from_utf8_lossy(text)) {
        let mut tallies = [Some(Tally::default())];
        let matches = Pattern::last_matches(&[&pattern], output, &mut tallies);
        let matches = matches.expect("a slice can be read");
        let count = tallies[0].as_ref().map_or(0, |it| it.count);
        assert_eq!(count > 0, matches[0].is_some());
        for found in matches.iter().flatten() {
            assert!((1..=output.len() as u64).contains(&found.line));
        }
    }
}
