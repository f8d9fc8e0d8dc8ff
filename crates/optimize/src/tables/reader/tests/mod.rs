mod failures;
mod points;
mod roles;
mod saved;
mod tools;
mod workbooks;

use super::*;

fn parse(text: impl Into<Vec<u8>>) -> Result<Table, TableError> {
    Table::parse("t.csv".into(), text.into(), &[])
}

/// The names of the default objectives, joined by commas, and their values.
fn objectives(text: &str) -> Result<(String, Vec<f64>), TableError> {
    let mut table = parse(text)?;
    let columns = table.default_objectives()?;
    let values = table.objective_values(&columns)?;
    let names: Vec<&str> = columns.iter().map(|&it| table.name(it)).collect();
    Ok((names.join(","), values))
}

#[test]
fn every_form_of_a_table_gives_the_same_numbers() {
    for (text, names) in [
        ("1.5,2\n3,-4", "f1,f2"),
        ("1.5, 2,\n3,\t-4,,\n", "f1,f2"),
        ("1.5, \"two\nlines\", 2\n3, \"two\nlines\", -4", "f1,f2"),
        ("1,5;2\n3;−4", "f1,f2"),
        ("1,5 2\n3 -4", "f1,f2"),
        ("1,5\t2\t\n3\t-4\t\n", "f1,f2"),
        ("  1.5   2 \n  3 \t -4 # best\n#\n", "f1,f2"),
        ("0.15D+01 2\n3 -4", "f1,f2"),
        ("run 1\t1.5\t2\nrun 2\t3\t-4", "f1,f2"),
        ("Results\n1.5,2\n3,-4", "f1,f2"),
        ("Some of my results\n\n1.5 2\n3 -4", "f1,f2"),
        ("# a b\n1.5 2\n#9 9\n3 -4", "f1,f2"),
        ("x, F2 ,F1\n0,2,1.5\n0,-4,3", "F1,F2"),
        ("f0,f1\n1.5,2\n3,-4", "f0,f1"),
        ("#,f1,f2\n1,1.5,2\n2,3,-4", "f1,f2"),
        ("f1,f2,2024\n1.5,2,0\n3,-4,0", "f1,f2"),
        ("a,b\n\"1,5\",\"2\"\n\"3\",\"-4\"", "a,b"),
        (",a,b\n0,1.5,2\n1,3,-4", "a,b"),
        ("sep=;\na;b\n1,5;2\n;\n3;-4", "a,b"),
        ("Run 3,,\nseed,1,\n,,\nid,a,b\nx,1.5,2\ny,3,-4", "a,b"),
        ("Run 3\na b\n1.5 2\n3 -4", "a,b"),
        ("My results\nf1 f2\n1.5 2\n3 -4", "f1,f2"),
        ("Results, final\n\na,b\n1.5,2\n3,-4", "a,b"),
        ("a,NA,note\n1.5,2,\n3,-4,\"x\n# y\"", "a,NA"),
        ("id a b\nx 1,5 2,0\ny 3,0 -4,0", "a,b"),
        ("order a b\n[1,0] 1.5 2\n[0,1] 3 -4", "a,b"),
        ("day;a;b\n01.02.2024;1,5;2\n02.02.2024;3;-4", "a,b"),
        ("a,b,rank,crowding\n1.5,2,0,inf\n3,-4,0,inf", "a,b"),
        ("unit cost\n1.5\n2\n3\n-4", "unit cost"),
        ("# a,b\n1.5,2\n3,-4", "a,b"),
        ("# made today\n#a;b;\n\n1,5;2;\n3;-4;", "a,b"),
        ("# x f1 f2\n0 1.5 2\n0 3 -4", "f1,f2"),
        ("# Columns: id a b\n7 1.5 2\n8 3 -4", "a,b"),
        ("# Results, final\n1.5,2\n3,-4", "f1,f2"),
        ("# f1 values\n1.5 2\n3 -4", "f1,f2"),
        ("# seed=1,n=2\n1.5,2\n3,-4", "f1,f2"),
        ("# c,d\na,b\n1.5,2\n3,-4", "a,b"),
        ("\"a\" \"b\"\n\"9\" 1.5 2\n\"4\" 3 -4", "a,b"),
        ("     a   b\n0  1.5   2\n1    3  -4", "a,b"),
        ("Run 3\na;b\nx;1,5;2\ny;3;-4", "a,b"),
        ("Results\nx,1.5,2\ny,3,-4", "f1,f2"),
        ("//NFE=1\n//ops=1,2\n1.5 2\n#\n//\n#\n3 -4", "f1,f2"),
        ("path,a,b\n//host/x,1.5,2\n//k=v,3,-4", "a,b"),
        ("0.15+001 2\n3 -.4+001", "f1,f2"),
        ("f1,f2\nkg,EUR\n1.5,2\n3,-4", "f1,f2"),
        ("n,a,b\nkind,real,real\nx,1.5,2\ny,3,-4", "a,b"),
        ("f1\n1,5\n2,0\n3,0\n-4,0", "f1"),
    ] {
        let read = objectives(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(read, (names.into(), vec![1.5, 2.0, 3.0, -4.0]), "{text:?}");
    }
}

#[test]
fn what_cannot_be_read_for_certain_is_refused_by_line_and_column() {
    for (text, place, cause) in [
        ("a,b\n1,2\n3\n4,5", "line 3, column 2", "missing"),
        ("a,b\n1,2\n3,4,5\n6,7,8", "line 3, column 3", "too many"),
        ("1 2\n\n3 4 5", "line 3, column 3", "line 1 has 2"),
        ("a b\n1 2 3", "line 1, column 3", "if it is a title"),
        ("a,b,c\n1,2\n3,4", "line 1, column 3", "line 2 has 2"),
        ("cost\n1,5\n2,5", "line 1, column 2", "if it is a title"),
        ("a,b\n1,\n3,4", "line 2 (row 1), column 2 (`b`)", "empty"),
        ("1\t\t3\n4\t5\t6", "line 1 (row 1), column 2", "empty"),
        ("1,2,\n4,5,6", "line 1 (row 1), column 3", "empty"),
        ("a,b\n1,2\n3,NaN", "line 3 (row 2), column 2", "finite"),
        ("a,b\n1,nan\n3,nan", "line 2 (row 1), column 2", "finite"),
        ("NA,3\n1,2", "line 1 (row 1), column 1", "`NA` is not"),
        ("a,b\nNA,NA\n1,\n1,2", "line 3 (row 2), column 2", "empty"),
        ("a,b\ninf,inf\n1,2", "line 2 (row 1), column 1", "finite"),
        (
            "status,a,b\nok,,\nok,1,2",
            "line 2 (row 1), column 2",
            "empty",
        ),
        ("f1,f2\nNA,NA", "t.csv", "only 1 row of failed"),
        ("a b\n1 2 3\n4 5 6", "line 1, column 3", "if it is a title"),
        ("id a\n1 2 3\n2 5 6", "line 1, column 3", "if it is a title"),
        ("a b\nx 2 3\nx 5 6", "line 1, column 3", "if it is a title"),
        (
            "a,b\n1,2\n3,1.5-20",
            "line 3 (row 2), column 2",
            "not a number",
        ),
        ("id,name\n1,x\n2,y", "t.csv", "bookkeeping: `id`"),
        (
            "# Objectives = 2\n1 2 3",
            "t.csv",
            "2 objectives and 0 constraints, but its rows have 3",
        ),
        ("a,b\n1,2\n#N/A,4", "line 3 (row 2), column 1", "`#N/A`"),
        ("a,b\n1,2\n3,4x", "line 3 (row 2), column 2", "`4x` is not"),
        ("f1,f2\nx,\n1,2", "line 2 (row 1), column 1", "`x` is not"),
        (
            "a,b\nEUR,kg\n1,2",
            "line 2, column 1",
            "could be the header",
        ),
        ("id,a\n#1,2\nx,3", "line 2, column 1", "a row or a comment"),
        ("a\tb\n1,234\t2", "line 2 (row 1), column 1", "thousands"),
        (
            "a;b\n1,5;2\n1.234;3",
            "line 3 (row 2), column 1",
            "ambiguous",
        ),
        ("a;b\n1.234,5;2", "line 2 (row 1), column 1", "thousands"),
        ("a,b\n1,12%\n2,15%", "line 2 (row 1), column 2", "`%`"),
        ("f1,f1\n1,2", "line 1", "columns 1 and 2 are both named"),
        ("a,b\nx,y", "column 1", "no column is numeric"),
        ("f1,f2\n", "t.csv", "no rows"),
        ("cost,mass\n", "t.csv", "only what seems to be a header"),
        ("# nothing\n\n", "t.csv", "no rows"),
    ] {
        let error = objectives(text).map(drop).expect_err(text).to_string();
        let is_right = error.contains(place) && error.contains(cause);
        assert!(is_right, "{text:?}: {error}");
    }
}

#[test]
fn whatever_is_skipped_or_assumed_is_noted() {
    for (bytes, note) in [
        (&b"Trial 4\na,b\n1,2"[..], "for a title: `Trial 4`"),
        (b"f1,f2\nkg,m\n1,2", "second line of the header: `kg,m`"),
        (b"# a,b\n1,2", "comment on line 1 was taken for the header"),
        (b"a b\nx 1 2", "first column was taken for row names"),
        (
            b"id,a\n1,2",
            "left out 1 column of ids or other bookkeeping: `id`",
        ),
        (
            b"# Variables = 1\n# Objectives = 2\n1 2 3",
            "columns 2 to 3 of 3",
        ),
        (b"gr\xF6\xDFe,b\n1,2", "Windows-1252"),
        (b"id,a\nx,1\nTotal,1", "line 3 says `Total`"),
        (b"a;b\n1.250;2", "`1.250` was read as a decimal point"),
        (b"a,b\n1,x\n2,y\n3,4", "some cells are numbers: `b`"),
    ] {
        let mut table = parse(bytes).unwrap();
        let columns = table.default_objectives().unwrap();
        table.numbers(&columns).unwrap();
        let notes = table.take_notes();
        assert!(notes.len() == 1 && notes[0].contains(note), "{notes:?}");
    }
}

#[test]
fn blank_lines_and_comments_divide_sets() {
    let table = parse("# first\n1 2\n3 4\n\n\n5 6\n#\n7 8\n#\n").unwrap();
    assert_eq!(table.sets().collect::<Vec<_>>(), [0..2, 2..3, 3..4]);
}
