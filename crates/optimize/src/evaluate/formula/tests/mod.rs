mod before_evaluation;
mod reference;

use emo::{Objective, Variable};

use super::*;

fn problem() -> Problem {
    let variables = [
        Variable::real("x", -9.0, 9.0),
        Variable::permutation("order", 3),
        Variable::integer("rib count", 0, 9),
        Variable::boolean("coated"),
        Variable::choice("alloy", ["steel", "cast iron"]),
        Variable::choice("gauge", ["0.5", "1.25"]),
    ];
    Problem::new(variables, [Objective::minimize("cost")], []).unwrap()
}

const POINT: [f64; 8] = [3.0, 2.0, 0.0, 1.0, 4.0, 1.0, 1.0, 1.0];

/// For a problem all of whose results have a formula.
fn compile(
    problem: &Problem,
    lets: &[(&str, &str)],
    results: &[&str],
) -> Result<Formulas, FormulaError> {
    let texts = Texts {
        lets,
        results: &Vec::from_iter(results.iter().copied().map(Some)),
        conditions: &[],
    };
    Formulas::compile(problem, texts).map(|(formulas, _)| formulas)
}

fn value_with(lets: &[(&str, &str)], text: &str) -> f64 {
    let formulas = compile(&problem(), lets, &[text]).unwrap();
    let mut results = [0.0];
    let job = Job::new(0, 0, &POINT);
    formulas.evaluate(&job, &mut results).unwrap();
    results[0]
}

#[track_caller]
fn assert_values(cases: &[(&str, f64)]) {
    for &(text, expected) in cases {
        assert_eq!(value_with(&[], text), expected, "{text}");
    }
}

fn error_with(lets: &[(&str, &str)], text: &str) -> FormulaError {
    compile(&problem(), lets, &[text]).unwrap_err()
}

#[test]
fn operators_bind_as_in_mathematics() {
    assert_values(&[
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("2**-1 * 4", 2.0),
        ("2^-x^2", 1.0 / 512.0),
        ("8 / 4 / 2 - 1 - 1", -1.0),
        ("1 + 2 * x", 7.0),
        ("-1 % x", 2.0),
        ("1.5e2 + .5 + 25E-2 + 1_000", 1150.75),
        ("x > 2 + 2 or not x == 4 and 1 < 2", 1.0),
        ("x >= 3 && !(x != 3) || false", 1.0),
    ]);
}

#[test]
fn each_function_gives_its_known_value() {
    let cases = "abs(-2)=2 sign(-2)=-1 floor(-1.5)=-2 ceil(1.2)=2 round(2.5)=3 trunc(-1.5)=-1 \
        sqrt(9)=3 cbrt(-8)=-2 exp(2)=e*e ln(e^3)=3 log(e)=1 log2(8)=3 log10(100)=2 sin(pi/6)=0.5 \
        cos(pi/3)=0.5 tan(pi/4)=1 asin(1)=pi/2 acos(-1)=pi atan(1)=pi/4 sinh(ln(2))=0.75 \
        cosh(ln(2))=1.25 tanh(ln(2))=0.6 erf(1)=0.8427007929497149 radians(180)=pi degrees(pi)=180 \
        if(0,1,2)=2 min(3,1,2)=1 max(1,3,2)=3 pow(4,0.5)=2 mod(7,-3)=-2 atan2(1,0)=pi/2 hypot(3,4)=5";
    let cases: Vec<&str> = cases.split_whitespace().collect();
    assert_eq!(cases.len(), operation::functions().count());
    for (call, expected) in cases.iter().map(|case| case.split_once('=').unwrap()) {
        let difference = value_with(&[], call) - value_with(&[], expected);
        assert!(difference.abs() < 1e-14, "{call}");
    }
}

#[test]
fn every_kind_of_variable_has_a_value() {
    assert_values(&[
        ("`rib count` / 8 + coated", 1.5),
        ("if(alloy == 'cast iron', 7.2, 7.8)", 7.2),
        ("\"steel\" != alloy", 1.0),
        ("alloy == alloy", 1.0),
        ("gauge * 2 + (gauge == '1.25')", 3.5),
        ("100 * order[0] + 10 * order[1] + order[5 - x]", 201.0),
    ]);
}

#[test]
fn an_undefined_value_spreads_unless_its_branch_is_not_taken() {
    for text in [
        "min(1, ln(-x))",
        "ln(-x) > 0",
        "if(ln(-x), 1, 1)",
        "ln(-x)^0",
        "order[x]",
        "order[2 - x]",
    ] {
        assert!(value_with(&[], text).is_nan(), "{text}");
    }
    assert_values(&[
        ("if(x < 0, ln(-x), 5)", 5.0),
        ("x < 0 and ln(-x) > 1", 0.0),
        ("x > 0 or ln(-x) > 1", 1.0),
    ]);
}

#[test]
fn lets_come_in_any_order_and_may_hide_a_constant_or_a_result() {
    let lets = [("cost", "area * e"), ("area", "x^2"), ("e", "2")];
    assert_eq!(value_with(&lets, "cost"), 18.0);
}

#[test]
fn a_formula_may_use_another_result() {
    let problem = Problem::real(&[(0.0, 1.0)], 2).unwrap();
    let formulas = compile(&problem, &[], &["f2 + 1", "2 * x1"]).unwrap();
    let mut results = [0.0; 2];
    let job = Job::new(0, 0, &[0.25]);
    formulas.evaluate(&job, &mut results).unwrap();
    assert_eq!(results, [1.5, 0.5]);
}

#[test]
fn an_error_points_at_its_spot() {
    for (text, spot, message) in [
        ("2 * coatd", "coatd", "did you mean `coated`?"),
        ("sqr(x)", "sqr", "function `sqr`; did you mean `sqrt`?"),
        ("sin x", "sin", "write `sin(…)`"),
        ("x(1 + x)", "x", "write `*` before the bracket"),
        ("2x", "x", "expected an operator such as `*`"),
        ("1 + * 2", "*", "expected a number, a name or `(`"),
        ("", "", "but the formula ends"),
        ("2 * (1 + x", "(", "never closed"),
        ("(1 + x))", ")", "but found `)`"),
        ("1.2.3", "1.2.3", "is not a number"),
        ("1e999", "1e999", "too large"),
        ("x = 1", "=", "write `==`"),
        ("é × 2", "×", "no meaning"),
        ("x > 1 & coated", "&", "write `and`"),
        ("x ≤ 1", "≤", "write `<=`"),
        ("x < 100u", "u", "takes no suffix or unit"),
        ("(x < 3 mm)", "mm", "takes no suffix or unit"),
        ("alloy == steel", "steel", "a label needs quotes: 'steel'"),
        ("0 < x <= 1", "<=", "do not chain"),
        ("if(x, 1)", "if", "takes 3 arguments, not 2"),
        ("max(x)", "max", "takes 2 arguments or more, not 1"),
        ("alloy + 1", "alloy", "as in `alloy == 'steel'`"),
        ("alloy == 'tin'", "'tin'", "not one of `steel`, `cast iron`"),
        ("x == 'tin'", "'tin'", "only be compared with a choice"),
        ("order + 1", "order", "order[0] to order[2]"),
        ("order[3]", "3", "order[0] to order[2]"),
        ("cost + 1", "cost", "`cost` → `cost`"),
    ] {
        let error = error_with(&[], text);
        assert!(error.message.contains(message), "{text}: {error}");
        assert_eq!(error.origin, Origin::Result(0));
        assert_eq!(&text[error.range], spot, "{text}");
    }
}

#[test]
fn a_cycle_is_shown_even_if_nothing_uses_it() {
    let error = error_with(&[("a", "b"), ("b", "1 + c"), ("c", "2 * b")], "x");
    assert_eq!(
        error.message,
        "`b` depends on itself, in a cycle: `b` → `c` → `b`"
    );
    assert_eq!((error.origin, error.range), (Origin::Let(2), 4..5));
}

#[test]
fn a_let_may_not_take_the_name_of_a_variable() {
    let error = error_with(&[("x", "1")], "x");
    assert_eq!(error.message, "`x` is already the name of a variable");
}

#[test]
fn nesting_of_every_kind_works_up_to_its_limit() {
    for (open, close) in [
        ("(", ")"),
        ("abs(", ")"),
        ("-", ""),
        ("not ", ""),
        ("1^", ""),
        ("order[", "]"),
        ("0 or 1 and 0 < 1 + 1 * (", ")"),
    ] {
        let nest = |depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
        assert!(value_with(&[], &nest(MAX_NESTING)).is_finite());
        for depth in [MAX_NESTING + 1, 30_000] {
            let error = error_with(&[], &nest(depth));
            assert!(error.message.contains("limit of 100"), "{error}");
            assert_eq!(error.range.start / open.len(), MAX_NESTING);
        }
    }
}

#[test]
fn a_chain_of_lets_is_computed_once_and_works_up_to_its_limit() {
    let link = |it: usize| match it {
        0 => ("a0".to_owned(), "x".to_owned()),
        _ => (format!("a{it}"), format!("(a{0} + a{0}) / 2", it - 1)),
    };
    let links: Vec<_> = (0..30_000).map(link).collect();
    let lets: Vec<(&str, &str)> = links.iter().map(|it| (&*it.0, &*it.1)).collect();
    assert_eq!(value_with(&lets[..MAX_CHAIN - 1], "a998"), 3.0);
    let error = error_with(&lets, "a29999");
    assert!(error.message.contains("limit of 1000"), "{error}");
    assert_eq!(error.origin, Origin::Let(MAX_CHAIN));
}

#[test]
fn a_long_sum_is_not_nesting_and_works_up_to_the_size_limit() {
    let text = format!("{}x ", "x+".repeat(MAX_BYTES / 2 - 1));
    assert_eq!(value_with(&[], &text), 1_500_000.0);
    let error = error_with(&[("a", "1")], &text);
    assert!(error.message.contains("limit of 1000000 bytes"), "{error}");
}
