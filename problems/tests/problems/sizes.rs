use emo::limits;
use problems::{Benchmark, Parameters, catalog};

#[test]
fn the_catalog_gives_each_problem_s_standard_size() {
    for entry in catalog() {
        let benchmark = Benchmark::new(&entry.name().to_uppercase(), None, None).unwrap();
        let problem = benchmark.problem();
        assert_eq!(benchmark.name(), entry.name());
        assert_eq!(
            (
                problem.width(),
                problem.objectives().len(),
                problem.constraints().len()
            ),
            (entry.variables(), entry.objectives(), entry.constraints())
        );
    }
}

#[test]
fn dtlz_keeps_its_distance_variables_as_the_objectives_grow() {
    let width = |name, objectives| {
        Benchmark::new(name, None, Some(objectives))
            .unwrap()
            .problem()
            .width()
    };
    assert_eq!(
        [width("dtlz1", 2), width("dtlz2", 5), width("dtlz7", 10)],
        [6, 14, 29]
    );
}

#[test]
fn the_largest_sizes_are_accepted() {
    let benchmark =
        Benchmark::new("dtlz5", Some(limits::VARIABLES), Some(limits::OBJECTIVES)).unwrap();
    assert_eq!(benchmark.scoring().objectives(), limits::OBJECTIVES);
}

#[test]
fn a_refusal_says_what_is_allowed() {
    let message = |name, variables, objectives| {
        Benchmark::new(name, variables, objectives)
            .unwrap_err()
            .to_string()
    };
    assert!(
        message("zdt7", None, None)
            .starts_with("there is no built-in problem named \"zdt7\"; they are zdt1, zdt2,")
    );
    assert_eq!(
        message("zdt1", None, Some(3)),
        "zdt1 cannot have 3 objectives; it takes exactly 2"
    );
    assert_eq!(
        message("zdt1", Some(0), None),
        "zdt1 cannot have 0 variables; it takes 2 to 100000"
    );
    assert_eq!(
        message("zdt5", Some(81), None),
        "zdt5 cannot have 81 variables; it takes 35 to 100000 in steps of 5"
    );
    assert_eq!(
        message("dtlz2", None, Some(101)),
        "dtlz2 cannot have 101 objectives; it takes 2 to 100"
    );
    assert_eq!(
        message("dtlz2", Some(4), Some(5)),
        "dtlz2 cannot have 4 variables; it takes 5 to 100000 with 5 objectives"
    );
    assert_eq!(
        message("osy", Some(7), None),
        "osy cannot have 7 variables; it takes exactly 6"
    );
}

#[test]
fn a_refusal_of_a_position_or_a_difficulty_says_why() {
    let message = |name, variables, position, difficulty| {
        let mut parameters = Parameters::default();
        (parameters.variables, parameters.position) = (variables, position);
        parameters.difficulty = difficulty;
        Benchmark::with(name, parameters).unwrap_err().to_string()
    };
    assert_eq!(
        message("wfg1", None, Some(5), None),
        "wfg1 cannot have position 5; with 3 objectives it takes a multiple of 2, up to 50000"
    );
    assert_eq!(
        message("wfg2", Some(11), Some(6), None),
        "wfg2 cannot have 11 variables; it takes 8 to 100000 in steps of 2 with position 6"
    );
    assert_eq!(
        message("mw1", None, Some(4), None),
        "mw1 cannot have position 4; only WFG has that parameter"
    );
    assert!(
        message("mw1", None, None, Some([0.5; 3])).ends_with("only DAS-CMOP has that parameter")
    );
    for difficulty in [[1.0, 0.0, 0.0], [0.0, f64::NAN, 0.0], [0.0, 0.0, -0.1]] {
        assert!(
            message("dascmop1", None, None, Some(difficulty))
                .ends_with("the first is at most 0.99")
        );
    }
}
