use emo::Constraint;

use super::*;

/// `cost` is given, and `g` and `h` are constraints.
fn constrained() -> Problem {
    let plain = problem();
    let constraints = ["g", "h"].map(|name| Constraint::at_most(name, 0.0));
    Problem::new(
        plain.variables().to_vec(),
        plain.objectives().to_vec(),
        constraints,
    )
    .unwrap()
}

#[test]
fn a_formula_names_the_given_results_that_it_needs_unless_no_result_is_given() {
    let inputs = |results: &[Option<&str>]| {
        let texts = Texts {
            lets: &[("twice", "2 * cost"), ("square", "x^2")],
            results,
            conditions: &[],
        };
        let (_, before) = Formulas::compile(&constrained(), texts).unwrap();
        Vec::from_iter(
            (before.results.iter()).map(|it| Some(Vec::from_iter(it.as_ref()?.inputs()))),
        )
    };
    assert_eq!(
        inputs(&[None, Some("square"), Some("g + twice")]),
        [None, Some(vec![]), Some(vec![0])]
    );
    assert_eq!(
        inputs(&[Some("x"), None, Some("twice")]),
        [Some(vec![]), None, Some(vec![])]
    );
    assert_eq!(inputs(&[Some("x"); 3]), [None, None, None]);
}

/// Points repeat and change in one place at a time, which is when kept registers could be stale.
#[test]
fn a_formula_gives_before_an_evaluation_what_it_gives_after() {
    let texts = Texts {
        lets: &[("item", "order[coated + 1]")],
        results: &[None, Some("item * gauge + 1 / x"), Some("pi * cost + g")],
        conditions: &[(2..3, "g > 1 and alloy == 'steel'")],
    };
    let (formulas, before) = Formulas::compile(&constrained(), texts).unwrap();
    let (mut point, mut results) = ([0.0; 8], [0.0; 3]);
    // A Gray code visits every point of zeros and ones, and here each of them twice.
    for step in 2_u32..512 {
        let cost = [f64::from(step / 3)];
        formulas.compute(&point, None, &cost, &mut results);
        let (early, arguments) = (
            before.results.iter().flatten(),
            [&point[..], &cost].concat(),
        );
        let early: Vec<f64> = early.map(|it| it.value(&arguments)).collect();
        assert_eq!((cost[0], &early[..]), (results[0], &results[1..]));
        let holds = results[1] > 1.0 && point[6] == 0.0;
        assert_eq!(before.conditions[0].holds(&point), holds);
        let place = (step / 2).trailing_zeros() as usize;
        point[place] = (point[place] + f64::from(step % 2)) % 2.0;
    }
}

#[test]
fn a_condition_may_use_neither_a_given_result_nor_a_later_conditional_variable() {
    for (text, message) in [
        ("dear", "cannot use the result `cost`"),
        ("order[0] == 1", "`order` cannot use that variable itself"),
        ("g > 0", "`coated` has a `when` too"),
    ] {
        let texts = Texts {
            lets: &[("dear", "cost > 5")],
            results: &[None, Some("coated"), None],
            conditions: &[(0..1, "true"), (1..2, text), (3..4, "x > 0")],
        };
        let error = Formulas::compile(&constrained(), texts).unwrap_err();
        assert_eq!(error.origin, Origin::Condition(1));
        assert!(error.message.contains(message), "{error}");
    }
}
