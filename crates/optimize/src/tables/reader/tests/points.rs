use emo::{Objective, Problem, Variable};

use super::*;
use crate::tables::cells;

type Rows = Vec<(Vec<f64>, Option<Vec<f64>>)>;

fn read(problem: &Problem, text: &str) -> Result<Rows, TableError> {
    let names: Vec<&str> = cells::variable_names(problem).collect();
    let table = Table::parse("t.csv".into(), text.into(), &names)?;
    let points = Points::of(table, problem, true)?;
    let owned = |(point, results): (&[f64], Option<&[f64]>)| (point.into(), results.map(Vec::from));
    Ok(points.iter().map(owned).collect())
}

fn problem(variables: impl IntoIterator<Item = Variable>) -> Problem {
    let objectives = [Objective::minimize("cost"), Objective::maximize("life")];
    Problem::new(variables, objectives, []).unwrap()
}

fn shaft() -> Problem {
    problem([Variable::real("d", 0.0, 1.0), Variable::real("D", 0.0, 9.0)])
}

#[test]
fn columns_are_matched_by_name_and_only_complete_results_are_kept() {
    let rows = read(&shaft(), "Life ;note;D;d;COST\n7;a;2;0,5;6\n;b;3;1;6").unwrap();
    let complete = (vec![0.5, 2.0], Some(vec![6.0, 7.0]));
    assert_eq!(rows, [complete, (vec![1.0, 3.0], None)]);
}

#[test]
fn our_own_rows_read_back() {
    let labels = ["=SUM(A1)", "#1", "a, b", " x", "7", "NA"];
    let variables = [
        Variable::choice("@alloy", labels),
        Variable::permutation("order", 2),
        Variable::boolean("coated"),
    ];
    let (problem, mut row) = (problem(variables), cells::Row::default());
    let mut text = row.names(&problem).finish().to_owned();
    let mut written = Rows::new();
    for index in (0..6).map(f64::from) {
        let (point, results) = (vec![index, 1.0, 0.0, 1.0], vec![-1e-300, 0.1]);
        text += row.point(&problem, &point).numbers(&results).finish();
        written.push((point, Some(results)));
    }
    assert_eq!(read(&problem, &text).unwrap(), written);
}

#[test]
fn a_table_of_labels_alone_may_have_a_header_or_not() {
    let problem = problem(["a", "b"].map(|name| Variable::choice(name, ["tin", "cast iron"])));
    for text in ["b,a\ntin,cast iron", "cast iron,tin"] {
        assert_eq!(read(&problem, text).unwrap(), [(vec![1.0, 0.0], None)]);
    }
}

#[test]
fn without_a_header_variables_come_in_order_as_jmetal_writes_them() {
    let tour = problem([Variable::permutation("tour", 3)]);
    let bits = problem(["a", "b", "c"].map(Variable::boolean));
    for (problem, text, point) in [
        (&shaft(), "0.5 2.0 \n", &[0.5, 2.0][..]),
        (&tour, "2 0 1 \n", &[2.0, 0.0, 1.0]),
        (&tour, "2,0,1\n", &[2.0, 0.0, 1.0]),
        (&tour, "[2,0,1]\n", &[2.0, 0.0, 1.0]),
        (&bits, "01 1\n", &[0.0, 1.0, 1.0]),
    ] {
        assert_eq!(read(problem, text).unwrap(), [(point.to_vec(), None)]);
    }
}

#[test]
fn a_bad_value_is_refused_by_row_and_column() {
    for (text, cause) in [
        ("d,D\n0,1\n1.5,1", "(row 2), column 1 (`d`): `1.5` is not"),
        ("1.000001 1", "`1.000001` is not a number from 0 to 1"),
        ("# D,e\n0,1", "column 1 would be both `d` and `D`"),
        (
            "d,D,cost,life\n0,1,2,inf",
            "column 4 (`life`): `inf` is not",
        ),
        (
            "# Objectives = 2\n0 1",
            "0 columns of variables and no header",
        ),
        (
            "n,d,D,cost,life\na,1,1,2,3\nTotal,2,1,2,3",
            "the row says `Total`",
        ),
        ("0 nan", "(row 1), column 2 (`D`): `nan` is not a finite"),
        ("d,D,cost,life\n0,1,2,x", "column 4 (`life`): `x` is not"),
        ("d,cost\n0,1", "column 1 would be both `d` and `D`"),
        ("a,b\n0,1", "no column is named `d`; there are `a`, `b`"),
        ("0 1 2", "3 columns and no header, but the problem has 2"),
    ] {
        let error = read(&shaft(), text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_commented_header_places_the_variables_whatever_separates_its_names() {
    for header in [
        "# D,d",
        "#D d",
        "Results\n\n# D d",
        "# made today\n# columns: D, d\n# mm,cm",
    ] {
        let rows = read(&shaft(), &format!("{header}\n2 0.5")).unwrap();
        assert_eq!(rows, [(vec![0.5, 2.0], None)], "{header}");
    }
}

fn notes(problem: &Problem, text: &str, wants_results: bool) -> String {
    let points = Points::of(parse(text).unwrap(), problem, wants_results).unwrap();
    points.notes().join("\n")
}

#[test]
fn columns_that_are_taken_in_order_are_noted() {
    let said = notes(&shaft(), "# two points\n0.5 2", true);
    assert!(
        said.ends_with("took 2 columns in order, for `d`, `D`"),
        "{said}"
    );
}

#[test]
fn a_warm_start_passes_over_failures_and_evaluate_only_over_incomplete_points() {
    let text = "status,d,D,cost,life\nfailed,0,1,,\nok,0,2,3,4\n,0,3,NA,nan\n,0,4,,\nwaiting,,,,";
    let finished = (vec![0.0, 2.0], Some(vec![3.0, 4.0]));
    assert_eq!(
        read(&shaft(), text).unwrap(),
        [finished, (vec![0.0, 4.0], None)]
    );
    assert!(notes(&shaft(), text, true).contains("passed over 3 rows"));
    assert!(
        notes(&shaft(), text, false)
            .ends_with("1 row of failed or unfinished evaluations, on line 6")
    );
}

#[test]
fn a_variable_named_state_marks_no_failure() {
    let problem = problem([Variable::choice("state", ["running", "done"])]);
    assert_eq!(read(&problem, "state\nrunning\ndone").unwrap().len(), 2);
}

#[test]
fn numbered_objectives_are_taken_in_order_only_if_they_can_be_the_problems() {
    let declared = "# Variables = 2\n# Objectives = 2\n";
    for (top, has_results) in [
        ("params_d,params_D,values_0,values_1\n", true),
        ("params_d,params_D,values_cost,values_life\n", true),
        ("params_d,params_D,values_mass,values_life\n", false),
        ("params_d,params_D,value,duration\n", false),
        (
            &format!("{declared}# Objective.2.Definition=Maximize\n"),
            true,
        ),
        (declared, false),
    ] {
        let text = format!("{top}0.5,2,3,4");
        let results = has_results.then(|| vec![3.0, 4.0]);
        assert_eq!(
            read(&shaft(), &text).unwrap(),
            [(vec![0.5, 2.0], results)],
            "{top}"
        );
        let is_noted = notes(&shaft(), &text, true).contains("its rows will be evaluated");
        assert_eq!(is_noted, !has_results, "{top}");
    }
}

#[test]
fn only_what_rounding_put_past_a_bound_is_put_on_it() {
    let pi = std::f64::consts::PI;
    for (min, max, cell, expected) in [
        (0.0, 1.0, "1.00000000000002", Some(1.0)),
        (0.0, 1.0, "-5.5e-17", Some(0.0)),
        (-pi, pi, "-3.141593", Some(-pi)),
        (0.0, 0.1, "0.10000000149011612", Some(0.1)),
        (0.0, pi, "3.142", None),
        (0.0, 1.0, "-1e-6", None),
        (1e-8, 1.0, "0", None),
        (1e9, 1e9 + 1.0, "1000000001.5", None),
    ] {
        let problem = problem([Variable::real("x", min, max)]);
        let text = format!("x\n{cell}");
        assert_eq!(
            read(&problem, &text).ok().map(|it| it[0].0[0]),
            expected,
            "{cell}"
        );
        if expected.is_some() {
            assert!(notes(&problem, &text, true).contains("left 1 value just past a bound"));
        }
    }
}

#[test]
fn names_and_labels_match_in_any_normal_form() {
    let labels = ["B\u{e9}ton", "b\u{e9}ton", "5 \u{b5}m", "m\u{b2}", "m2"];
    let problem = problem([Variable::choice("mate\u{301}riau", labels)]);
    let text = "MAT\u{c9}RIAU,n\nBe\u{301}ton,0\nbe\u{301}ton,0\n5 \u{3bc}M,0\nm\u{b2},0\nm2,0";
    let indices: Vec<f64> = read(&problem, text)
        .unwrap()
        .iter()
        .map(|it| it.0[0])
        .collect();
    assert_eq!(indices, [0.0, 1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn running_is_a_status_unless_it_stands_among_other_labels() {
    for (other, kept) in [("", 1), ("waiting", 0), ("Not converged", 0), ("idle", 2)] {
        let text = format!("state,d,D,cost,life\nrunning,0,1,2,3\n{other},0,2,3,4");
        assert_eq!(read(&shaft(), &text).unwrap().len(), kept, "{other}");
    }
}
