//! `rank`, `score` and `evaluate`.

use std::io::Read;

use crate::harness::Sandbox;

/// The arguments of a command line without quotes.
fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

fn printed(line: &str, input: &str) -> String {
    let outcome = Sandbox::new().run_with_input(&words(line), input.as_bytes());
    outcome.succeeds().stdout
}

#[test]
fn rank_adds_two_columns_to_the_rows_in_order_under_every_ranking() {
    let input = "0 4 7\n5 5 7\n1 2 7\n3 1 7\n4 0 7\n";
    let expected = "f1,f2,f3,rank,crowding\n0,4,7,0,inf\n5,5,7,1,0\n1,2,7,0,1.5\n3,1,7,0,1.25\n\
        4,0,7,0,inf\n";
    for ranking in ["indexed", "linear", "left-tree", "right-tree"] {
        let line = format!("rank - --ranking {ranking}");
        assert_eq!(printed(&line, input), expected);
    }
}

#[test]
fn rank_carries_text_through_and_says_which_columns_it_used() {
    let input = "name;Cost;life;mass\n=A1;1,5;9;0,5\n\"b; c\";2;8;007\n";
    let line = words("rank - --columns cost,LIFE --maximize life");
    let outcome = Sandbox::new().run_with_input(&line, input.as_bytes());
    let outcome = outcome.exits(0, &["objectives: `Cost`, `life` (maximized)"]);
    assert_eq!(
        outcome.stdout,
        "name,Cost,life,mass,rank,crowding\n'=A1,1.5,9,0.5,0,0\n\"b; c\",2,8,007,1,0\n"
    );
}

#[test]
fn rank_reads_its_own_output_and_keeps_the_old_ranks() {
    let once = printed("rank -", "id,a,b\n=x,1,2\ny,2,1\n");
    assert_eq!(
        printed("rank -", &once),
        "id,a,b,input_rank,input_crowding,rank,crowding\n'=x,1,2,0,inf,0,inf\ny,2,1,0,inf,0,inf\n"
    );
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("t", "0.25 0.5\n".repeat(50_000));
    sandbox.write("p.toml", "problem = { name = 'zdt1', variables = 2 }");
    for line in ["rank t", "evaluate p.toml t"] {
        let mut child = sandbox.command(&words(line)).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.success() && !stderr.contains("error"),
            "{stderr}"
        );
    }
}

#[test]
fn score_takes_the_table_as_one_set_or_as_several() {
    let input = "1 3\n2 2\n2 2\n\n# second\n3 1\n5 0\n";
    let header = "set,points,hypervolume\n";
    let whole = printed("score - --reference 4,4", input);
    assert_eq!(whole, format!("{header}1,5,6\n"));
    let sets = printed("score - --reference 4,4 --sets", input);
    assert_eq!(sets, format!("{header}1,3,5\n2,2,3\n"));
}

#[test]
fn score_takes_the_reference_and_the_true_front_in_the_users_signs() {
    let sandbox = Sandbox::new();
    sandbox.write("points", "a,b\n-4,2\n-3,3\n-2,4\n");
    sandbox.write("named", "b,a\n0,-10\n1,-6\n2,-2\n6,-1\n10,0\n");
    sandbox.write("bare", "-10 0\n-6 1\n-2 2\n-1 6\n0 10\n");
    for front in ["named", "bare"] {
        let line = format!("score points --maximize a --reference -5,5 --true-front {front}");
        let stdout = sandbox.run(&words(&line)).succeeds().stdout;
        let (header, row) = stdout.trim().split_once('\n').unwrap();
        assert_eq!(header, "set,points,hypervolume,igd,igd_plus,epsilon");
        let expected = [1.0, 3.0, 6.0, 3.707092031609239, 1.482842712474619, 2.0];
        for (cell, expected) in row.split(',').zip(expected) {
            assert!(
                (cell.parse::<f64>().unwrap() - expected).abs() < 1e-12,
                "{row}"
            );
        }
    }
}

#[test]
fn bad_input_gets_status_2_and_no_output() {
    let sandbox = Sandbox::new();
    sandbox
        .write("t", "a,b,c\n1,2,3\n4,5,\n")
        .write("u", "1 2 3");
    sandbox.write("p.toml", "problem = { name = 'zdt1', variables = 3 }");
    for (line, cause) in [
        ("rank t", "t, line 3 (row 2), column 3 (`c`): the cell is"),
        ("rank t", "--columns chooses others"),
        ("rank absent", "cannot read absent"),
        ("rank t --columns a,d", "no column is named `d`"),
        ("rank t --columns a,b --maximize c", "add it to --columns"),
        ("rank u --ranking quick", "left-tree"),
        ("score u --reference 1,1", "--reference has 2 values"),
        ("score u --reference 1,1,nan", "finite"),
        ("score - --reference 1 --true-front -", "only one table"),
        (
            "score t --columns a,b --reference 9,9 --true-front u",
            "3 objectives",
        ),
        (
            "evaluate p.toml u",
            "column 2 (`x2`): `2` is not a number from 0 to 1",
        ),
    ] {
        assert_eq!(sandbox.run(&words(line)).exits(2, &[cause]).stdout, "");
    }
}

#[test]
fn evaluate_leaves_a_failed_row_empty_and_goes_on() {
    let sandbox = Sandbox::new();
    let config = "variable = [{ name = 'x', min = -9, max = 9 }]\n\
        objective = [{ name = 'root', formula = 'sqrt(x)' }]";
    sandbox
        .write("p.toml", config)
        .write("t", "x,root\n4,?\n-1,?\n9,?");
    let outcome = sandbox.run(&words("evaluate p.toml t --set evaluation.workers=2"));
    let outcome = outcome.exits(1, &["row 2: `root` is NaN", "1 of 3 rows failed"]);
    assert_eq!(outcome.stdout, "x,root\n4,2\n-1,\n9,3\n");
}

#[test]
fn evaluating_a_front_again_gives_the_same_bits() {
    let sandbox = Sandbox::new();
    let config = r#"
        variable = [
            { name = "=x", min = 0, max = 1 },
            { name = "n", kind = "integer", min = -2, max = 5 },
            { name = "on", kind = "boolean" },
            { name = "alloy", kind = "choice", choices = ["=1+1", "a, b"] },
            { name = "order", kind = "permutation", length = 4 },
        ]
        objective = [
            { name = "cost", formula = "exp(`=x`) + n + on + order[0]" },
            { name = "life", goal = "maximize", formula = "cost^0.3 + (alloy == '=1+1')" },
        ]
        algorithm.search = "nsga2"
        stop.evaluations = 500
        output.plots = false
    "#;
    sandbox.write("p.toml", config);
    sandbox.run(&words("p.toml --out out")).succeeds();
    let again = sandbox
        .run(&words("evaluate p.toml out/front.csv"))
        .succeeds();
    assert!(again.stdout.contains(",'=1+1,"));
    assert_eq!(again.stdout, sandbox.read("out/front.csv"));
}

#[test]
fn rank_prints_fortrans_numbers_as_any_tool_reads_them() {
    let ranked = printed("rank -", "a b\n0.7654321-104 2.50\n-0.1+101 1.0D+01\n");
    assert_eq!(
        ranked,
        "a,b,rank,crowding\n7.654321e-105,2.50,0,inf\n-1e+100,10,0,inf\n"
    );
}

#[test]
fn score_takes_declared_objectives_and_goals_and_keeps_the_place_of_an_empty_set() {
    let sandbox = Sandbox::new();
    let sets = "# NumberOfVariables=1\n# NumberOfObjectives=2\n# Objective.2.Definition=Maximize\n\
        //NFE=10\n#\n//NFE=20\n9 1 2\n9 2 3\n#\n";
    sandbox.write("sets", sets).write("front", "1 2\n2 3\n");
    let outcome = sandbox.run(&words(
        "score sets --sets --reference 4,0 --true-front front",
    ));
    let outcome = outcome.exits(0, &["objectives: `f1`, `f2` (maximized)"]);
    assert!(
        outcome.stdout.ends_with("epsilon\n1,0,0,,,\n2,2,8,0,0,0\n"),
        "{outcome:?}"
    );
}

#[test]
fn score_uses_dominated_and_repeated_points_of_the_true_front() {
    let sandbox = Sandbox::new();
    sandbox
        .write("points", "0 0\n")
        .write("front", "0 0\n0 0\n0 0\n3 4\n");
    let outcome = sandbox.run(&words("score points --reference 1,1 --true-front front"));
    outcome.prints(&["\n1,1,1,1.25,0,0\n"]);
}

#[test]
fn a_list_is_split_at_every_comma_if_it_can_be_and_quotes_prevent_that() {
    let table = "a,b,\"a,b\"\n1,2,3\n";
    for (list, said) in [("a,b", "`a`, `b`\n"), ("\"a,b\",b", "`a,b`, `b`\n")] {
        let line = ["rank", "-", "--columns", list];
        let outcome = Sandbox::new().run_with_input(&line, table.as_bytes());
        outcome.exits(0, &[&format!("objectives: {said}")]);
    }
}

#[test]
fn score_passes_over_the_rows_of_each_set_that_have_a_violation() {
    let input = "f1,f2,violation\n0,0,0.5\n2,2,0\n\n1,1,3\n";
    assert_eq!(
        printed("score - --reference 4,4 --sets", input),
        "set,points,hypervolume\n1,1,4\n2,0,0\n"
    );
}
