use emo::indicators::Scoring;
use emo::{
    Constraint, Crossover, Error, Goal, Mutation, Objective, Part, Problem, Settings, Stop,
    Survival, Variable,
};

fn refusal(variable: Variable, constraint: Constraint) -> (Part, String) {
    let variables = [Variable::boolean("first"), variable];
    match Problem::new(variables, [Objective::minimize("f")], [constraint]) {
        Err(Error::Problem { part, message, .. }) => (part, message),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_bad_variable_is_refused_by_name_and_place() {
    for (variable, text) in [
        (
            Variable::real("w", 2.0, 1.0),
            "variable `w` has min 2 above max 1",
        ),
        (
            Variable::real("w", f64::NAN, 1.0),
            "`w` has min NaN and max 1; both must be finite",
        ),
        (
            Variable::real("w", f64::MIN, f64::MAX),
            "wider than the largest number",
        ),
        (Variable::integer("n", 3, 1), "`n` has min 3 above max 1"),
        (
            Variable::integer("n", 0, i64::MAX),
            "within ±4503599627370496",
        ),
        (
            Variable::choice("c", ["a", "a"]),
            "lists the choice \"a\" twice",
        ),
        (Variable::choice("c", [""; 0]), "at least one choice"),
        (
            Variable::permutation("p", usize::MAX),
            "it must be 1 to 100000",
        ),
        (Variable::boolean("first"), "already in use"),
        (Variable::boolean(" "), "not blank"),
    ] {
        let (part, message) = refusal(variable, Constraint::at_most("g", 0.0));
        assert!(
            part == Part::Variable(1) && message.contains(text),
            "{message}"
        );
    }
}

#[test]
fn a_bad_constraint_is_refused_by_name_and_place() {
    for (constraint, text) in [
        (
            Constraint::at_least("g", f64::INFINITY),
            "constraint `g` has min inf",
        ),
        (Constraint::between("g", 1.0, 0.0), "has min 1 above max 0"),
        (Constraint::equals("g", 1.0, -0.1), "has tolerance -0.1"),
        (Constraint::at_most("f", 0.0), "already in use"),
    ] {
        let (part, message) = refusal(Variable::boolean("b"), constraint);
        assert!(
            part == Part::Constraint(0) && message.contains(text),
            "{message}"
        );
    }
}

#[test]
fn absurd_sizes_are_refused_before_they_are_allocated() {
    let message = Problem::real(&[(0.0, 1.0)], usize::MAX)
        .unwrap_err()
        .to_string();
    assert_eq!(
        message,
        "a problem has 1 to 100 objectives; this one has more"
    );
    let wide = Problem::real(&[(0.0, 1.0); 998], 2).unwrap();
    let message = Settings::default()
        .population(1_000_000)
        .check(&wide)
        .unwrap_err()
        .to_string();
    assert!(
        message.starts_with("population is 1000000; it must be at most 499999,"),
        "{message}"
    );
}

#[test]
fn a_bad_setting_is_refused_with_its_value_and_what_is_allowed() {
    let new = Settings::default;
    let scoring = Scoring::raw(&[Goal::Minimize], &[1.0]).unwrap();
    for (settings, text) in [
        (
            new().population(0),
            "population is 0; it must be from 2 to 10000000",
        ),
        (new().workers(0), "workers is 0; it must be from 1 to 4096"),
        (
            new().max_failures(0),
            "max_failures is 0; it must be 1 or more",
        ),
        (
            new().survival(Survival::Hypervolume),
            "must be directions or crowding for 6 objectives",
        ),
        (
            new().crossover(Crossover::sbx().probability(f64::NAN)),
            "crossover.probability is NaN",
        ),
        (
            new().crossover(Crossover::sbx().rate(0.5)),
            "crossover.rate applies only to de",
        ),
        (
            new().crossover(Crossover::de().weight(3.0)),
            "is 3; it must be from 0 to 2",
        ),
        (
            new().mutation(Mutation::default().eta(-1.0)),
            "mutation.eta is -1",
        ),
        (
            new().stop(Stop::default().evaluations(0)),
            "stop.evaluations is 0",
        ),
        (
            new().stop(Stop::default().seconds(f64::INFINITY)),
            "stop.seconds is inf",
        ),
        (
            new().stop(Stop::default().hypervolume(1.0, scoring)),
            "scored in the problem's 6",
        ),
    ] {
        let error = settings
            .check(&Problem::real(&[(0.0, 1.0)], 6).unwrap())
            .unwrap_err();
        assert!(error.to_string().contains(text), "{error}");
    }
}
