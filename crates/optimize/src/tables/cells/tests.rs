use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::*;

fn mixed() -> Problem {
    let variables = [
        Variable::real("=width", 0.0, 5.0),
        Variable::integer("ribs", -3, 8),
        Variable::boolean("coated"),
        Variable::choice("alloy", ["=1+1", "a, \"b\"", "2.50"]),
        Variable::permutation("order", 3),
    ];
    let constraints = [Constraint::at_most("mass", 1.0)];
    Problem::new(variables, [Objective::minimize("cost")], constraints).unwrap()
}

#[test]
fn a_point_takes_one_cell_for_each_variable_and_reads_back() {
    let (problem, mut row) = (mixed(), Row::default());
    assert_eq!(
        row.names(&problem).finish(),
        "'=width,ribs,coated,alloy,order,cost,mass\n"
    );
    let point = [0.1, -3.0, 1.0, 0.0, 2.0, 0.0, 1.0];
    let line = row.point(&problem, &point).finish();
    assert_eq!(line, "0.1,-3,1,'=1+1,\"[2,0,1]\"\n");
    let mut read = Vec::new();
    for (variable, cell) in problem.variables().iter().zip(split(line)) {
        parse_value(variable, &cell, &mut read).unwrap();
    }
    assert_eq!(read, point);
}

#[test]
fn any_text_reads_back_and_is_never_a_formula() {
    let alphabet: Vec<char> = "=+-@'\",;#[] \t\n1aé".chars().collect();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let mut row = Row::default();
    for _ in 0..20_000 {
        let texts: [String; 3] = std::array::from_fn(|_| {
            (0..random.random_range(0..5))
                .map(|_| alphabet[random.random_range(0..alphabet.len())])
                .collect()
        });
        let line = row.text(&texts[0]).text(&texts[1]).text(&texts[2]).finish();
        assert_eq!(split(line).collect::<Vec<_>>(), texts, "{line}");
        for cell in Cells::new(line, Separator::Comma) {
            let cell = cell.trim_start();
            let is_formula = cell.starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err();
            assert!(!is_formula, "{line}");
        }
    }
}

#[test]
fn a_cause_of_several_lines_stays_in_one_row() {
    let mut row = Row::default();
    row.integer(7).empty().one_line("crashed:\r\n  line 3\n");
    assert_eq!(row.finish(), "7,,crashed: | line 3\n");
}

#[test]
fn a_value_that_a_variable_cannot_take_is_refused_with_what_it_can() {
    let problem = mixed();
    for (index, cell, cause) in [
        (0, "5.5", "`5.5` is not a number from 0 to 5"),
        (0, "nan", "`NaN` is not a number from 0 to 5"),
        (1, "1.5", "`1.5` is not a whole number from -3 to 8"),
        (2, "2", "`2` is not 0, 1, true or false"),
        (3, "0", "`0` is not one of `=1+1`, `a, \"b\"`, `2.50`"),
        (4, "[0,1,1]", "each whole number from 0 to 2 once"),
        (4, "[0,1]", "each whole number from 0 to 2 once"),
        (4, "[1,2,3]", "each whole number from 0 to 2 once"),
    ] {
        let error = parse_value(&problem.variables()[index], cell, &mut Vec::new()).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn values_that_a_spreadsheet_has_rewritten_are_understood() {
    let (problem, mut point) = (mixed(), Vec::new());
    for (index, cell) in [(1, "2.0"), (2, "TRUE"), (3, "2,5"), (4, "1 2 0")] {
        parse_value(&problem.variables()[index], cell, &mut point).unwrap();
    }
    assert_eq!(point, [2.0, 1.0, 2.0, 1.0, 2.0, 0.0]);
}

#[test]
fn a_fortran_exponent_of_three_digits_needs_no_letter() {
    let words = [
        "0.25-104",
        "-2.5+100",
        "2D+01",
        "12.5-104",
        "1-104",
        "0.5-10",
        "1.0e5-104",
    ];
    let expected = [
        Some(0.25e-104),
        Some(-2.5e100),
        Some(20.0),
        None,
        None,
        None,
        None,
    ];
    assert_eq!(words.map(printed_number), expected);
}
