use emo::{Constraint, Goal, Objective, Problem, Variable};

use super::*;

fn roles(table: &Table) -> Vec<Role> {
    (0..table.columns.len()).map(|it| table.role(it)).collect()
}

#[test]
fn ids_and_row_numbers_are_not_objectives_but_quantities_with_such_names_are() {
    let names =
        |name: &str, cell: &str| objectives(&format!("{name},a\n{cell},1\n,2")).map(|it| it.0);
    for name in [
        "id",
        "ID",
        "design_id",
        "jobId",
        "#",
        "Trial no.",
        "Unnamed: 0",
        "row number",
    ] {
        assert_eq!(names(name, "7").unwrap(), "a", "{name}");
    }
    for (name, cell) in [
        ("Mach number", "2"),
        ("cost index", "7"),
        ("grid", "7"),
        ("Id", "0.5"),
    ] {
        let error = names(name, cell).unwrap_err().to_string();
        assert!(
            error.contains(&format!("(`{name}`): the cell is empty")),
            "{error}"
        );
    }
}

#[test]
fn prefixed_names_tell_the_objectives_and_answer_to_the_rest_of_the_name() {
    let text =
        "number,values_cost,values_life,params_f1,user_attrs_f1,user_attrs_peak\n0,1,2,3,4,5";
    assert_eq!(
        objectives(text).unwrap(),
        ("values_cost,values_life".into(), vec![1.0, 2.0])
    );
    let names = ["life", "f1", "peak", "values_cost"];
    assert_eq!(
        parse(text).unwrap().columns_named(&names).unwrap(),
        [2, 3, 5, 1]
    );
    assert_eq!(objectives("Value,Params_x\n1,2").unwrap().0, "Value");
    assert_eq!(
        objectives("value,value_at_risk\n1,2").unwrap().0,
        "value,value_at_risk"
    );
}

#[test]
fn comments_may_declare_the_columns() {
    let [least, most] = [Goal::Minimize, Goal::Maximize].map(|it| Role::Objective(Some(it)));
    let top = "# NumberOfVariables=1\n# NumberOfObjectives=2\n# NumberOfConstraints=1\n\
        # Objective.2.Definition=Maximize\n//NFE=9\n";
    for (row, expected) in [
        (
            "2,0,3,1 1 2 0",
            &[Role::Variable, least, most, Role::Constraint][..],
        ),
        ("01011 1 2", &[Role::Variable, least, most]),
        ("1 2", &[least, most]),
    ] {
        let text = format!("{top}{row}\n#\n");
        assert_eq!(roles(&parse(&*text).unwrap()), expected, "{row}");
        assert_eq!(objectives(&text).unwrap(), ("f1,f2".into(), vec![1.0, 2.0]));
    }
}

#[test]
fn a_problem_gives_each_column_of_its_runs_files_a_role() {
    let variables = [
        Variable::integer("number", 0, 9),
        Variable::choice("state", ["failed"]),
    ];
    let constraints = [Constraint::at_most("g", 0.0)];
    let problem = Problem::new(variables, [Objective::maximize("life")], constraints).unwrap();
    let mut table = parse("id,number,state,life,g,peak,violation\n,1,failed,2,0,,0").unwrap();
    table.take_roles_from(&problem).unwrap();
    let life = Role::Objective(Some(Goal::Maximize));
    let (variable, other) = (Role::Variable, Role::Bookkeeping);
    assert_eq!(
        roles(&table),
        [
            other,
            variable,
            variable,
            life,
            Role::Constraint,
            Role::Record,
            other
        ]
    );
    assert_eq!(table.objective_values(&[3]).unwrap(), [2.0]);

    let mut table = parse("life,g\n1,2").unwrap();
    assert!(table.take_roles_from(&problem).is_err());
    assert_eq!(roles(&table), [Role::Unknown; 2]);
}

#[test]
fn a_commented_header_that_was_put_in_quotes_still_names_its_first_column() {
    let table = parse("\"# y\",\"x\"\n1,2").unwrap();
    assert_eq!(table.columns_named(&["x", "y"]).unwrap(), [1, 0]);
}
