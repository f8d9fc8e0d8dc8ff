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
