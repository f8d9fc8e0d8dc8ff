//! What `tell` makes of a table.

use super::{archive, open_ids, started, tell};
use crate::harness::Sandbox;

fn files(sandbox: &Sandbox) -> Vec<(std::path::PathBuf, Vec<u8>)> {
    let paths = std::fs::read_dir(sandbox.path("run"))
        .unwrap()
        .map(|it| it.unwrap().path());
    let mut files = Vec::from_iter(paths.map(|it| (it.clone(), std::fs::read(it).unwrap())));
    files.sort();
    files
}

#[test]
fn a_sheet_comes_back_in_part_in_any_order_and_as_a_spreadsheet_saves_it() {
    let (sandbox, asked) = started(&[], 6);
    let (heat, time) = (&asked[0][1], asked[0][2].parse::<f64>().unwrap());
    let rounded = format!("{time:.8}").replace('.', ",");
    let sheet = format!(
        "\u{feff}Notes;Warp;Gain;ID;heat;time\r\n\
         oven ran low;2,5;20;3,0;163;1,5\r\n\
         ;1;10;0;{heat};{rounded}\r\n\
         cracked;;failed;1;;\r\n\
         ;;5;2;;\r\n\
         ;#DIV/0!;#DIV/0!;4;;\r\n\
         ;NA;99;5;;\r\n\
         mine;3;30;;150;2\r\n\
         too hot;0;50;;250;2\r\n\
         try this;;;;175;3\r\n;;;;;\r\n"
    );
    sandbox.write("sheet.csv", sheet);
    (sandbox.run(&["tell", "run", "sheet.csv"]))
        .exits(
            0,
            &[
                "line 5: 2 is not taken yet, since it lacks `warp`",
                "line 9: `heat` is outside",
            ],
        )
        .prints(&["5 results: 0, 3, 5-7", "1 point: 8", "line 8 has the id 6"]);
    assert_eq!(
        archive(&sandbox),
        [["0", heat, "10"], ["3", "163", "20"], ["6", "150", "30"]]
    );
    let log = sandbox.columns("run/evaluations.csv", ["id", "time", "rate", "cause"]);
    assert_eq!(log[1][..2], ["0", &asked[0][2]]);
    assert_eq!([&log[2][3], &log[4][2]], ["cracked", "0.2"]);
    assert_eq!(open_ids(&sandbox), [2, 4, 8]);

    let picked = sandbox.run(&["pick", "run/evaluations.csv"]);
    assert!(
        !picked
            .exits(0, &["2 rows outside the bounds"])
            .stdout
            .contains("250")
    );

    let before = files(&sandbox);
    sandbox
        .run(&["tell", "run", "sheet.csv"])
        .succeeds()
        .prints(&["nothing new", "7 rows"]);
    assert_eq!(files(&sandbox), before);
    sandbox.run(&["ask", "run"]).prints(&["\n8,175,3,,\n"]);
}

#[test]
fn a_table_with_a_fault_changes_nothing() {
    let (sandbox, _) = started(&[], 3);
    tell(&sandbox, "2,150,1,5,5").succeeds();
    let before = files(&sandbox);
    for (line, fault) in [
        (
            "7,150,1,1,1",
            "line 3 (row 2), column 1 (`id`): this run has no point with the id `7`",
        ),
        (
            "1,,,cracked,1",
            "`cracked` is not a number; for a failure, write `failed`",
        ),
        ("0,,,2,2", "line 3: the id 0 is also at sheet.csv, line 2"),
        (",163,1,,", "column 2 (`heat`)"),
        (",150,,1,1", "the cell is empty"),
        ("2,180,3,9,9", "another point and other results"),
    ] {
        tell(&sandbox, &format!("0,,,1,1\n{line}")).exits(2, &[fault]);
    }
    for (table, fault) in [
        ("id,gain,wrap\n0,1,1\n", "no column is named `warp`"),
        (
            "id,heat,tme,gain,warp\n0,150,1,1,1\n",
            "no column is named `time`",
        ),
        ("heat,time,y1,y2\n150,1,1,1\n", "numbers under `y1`, `y2`"),
    ] {
        sandbox
            .run_with_input(&["tell", "run", "-"], table.as_bytes())
            .exits(2, &[fault]);
    }
    sandbox.run(&["tell", "run"]).exits(2, &["name the table"]);
    assert_eq!(files(&sandbox), before);
}

#[test]
fn a_correction_brings_back_what_the_slip_had_beaten_and_an_old_sheet_does_not_undo_it() {
    let (sandbox, _) = started(&[], 2);
    let slip = "0,150,1,270,1\n1,160,1,30,2";
    tell(&sandbox, slip).succeeds();
    assert_eq!(archive(&sandbox), [["0", "150", "270"]]);
    let before = sandbox.read("run/evaluations.csv");
    tell(&sandbox, "0,,,27,")
        .succeeds()
        .prints(&["0: gain 270 -> 27", "2 of"]);
    assert!(sandbox.read("run/evaluations.csv").starts_with(&before));
    let corrected = [["0", "150", "27"], ["1", "160", "30"]];
    assert_eq!(archive(&sandbox), corrected);
    let picked = sandbox.run(&["pick", "run/evaluations.csv"]);
    assert!(!picked.succeeds().stdout.contains("270"));

    tell(&sandbox, slip).exits(0, &["0 has been corrected since"]);
    assert_eq!(archive(&sandbox), corrected);
    sandbox
        .run(&["tell", "run", "sheet.csv", "--force"])
        .succeeds();
    assert_eq!(archive(&sandbox), [["0", "150", "270"]]);
    tell(&sandbox, "0,,,failed,")
        .succeeds()
        .prints(&["2 of 25,000 done (1 failed)"]);
    assert_eq!(archive(&sandbox), [["1", "160", "30"]]);
}

#[test]
fn a_row_without_an_id_is_corrected_or_repeated_only_where_that_is_clear() {
    let (sandbox, _) = started(&[], 1);
    tell(&sandbox, ",150,1,10,1\n,160,1,200,2\n,170,1,30,").succeeds();
    let fixed = tell(&sandbox, ",150,1,10,1\n,160,1,20,2\n,170,1,30,3").succeeds();
    fixed.prints(&["2: gain 200 -> 20", "3: warp none -> 3", "3 of"]);
    tell(&sandbox, ",160,1,21,2").exits(2, &["has the point of 2", "write `new`"]);
    tell(&sandbox, ",150,1,10,1\n,160,1,21,3").exits(2, &["has the point of 2"]);
    tell(&sandbox, ",150,1,10,1\n,165,1,20,2").exits(2, &["has the results of 2"]);
    for _ in 0..2 {
        tell(&sandbox, "new,160,1,21,2\nnew,160,1,21,2")
            .succeeds()
            .prints(&["5 of"]);
    }
}

#[test]
fn the_rows_that_a_run_started_from_are_not_taken_again() {
    let sandbox = Sandbox::new();
    sandbox
        .write("lab.toml", super::CONFIG)
        .write("old.csv", "heat,time,gain,warp\n163,1,5,1\n");
    let start = [
        "ask",
        "lab.toml",
        "--out",
        "run",
        "--set",
        "algorithm.initial=old.csv",
    ];
    sandbox.run(&start).succeeds();
    tell(&sandbox, ",163,1,5,1\n,150,1,6,2")
        .succeeds()
        .prints(&["1 result: 1"]);
    assert_eq!(archive(&sandbox), [["", "163", "5"], ["1", "150", "6"]]);
    tell(&sandbox, "0,163,1,5,1").prints(&["nothing new"]);
    tell(&sandbox, ",163,1,50,1").exits(2, &["the run started from, changed (gain 5 -> 50)"]);
}

#[test]
fn the_checkpoint_makes_up_for_a_list_of_asked_points_that_was_edited() {
    let (sandbox, _) = started(&[], 2);
    sandbox.write(
        "run/asked.csv",
        sandbox.read("run/asked.csv").replace(',', ";"),
    );
    tell(&sandbox, "1,,,1,1").exits(0, &["2 changed lines"]);
    assert_eq!(open_ids(&sandbox), [0]);
}

#[test]
fn a_sheet_with_two_decimals_answers_open_points_and_finishes_designs() {
    let scenarios = "scenario=[{ name = 'dry' }, { name = 'wet' }]";
    let (sandbox, asked) = started(&[scenarios, "algorithm.search=nsga2"], 4);
    let shown = |row: usize| {
        format!(
            "{},{:.2}",
            asked[row][1],
            asked[row][2].parse::<f64>().unwrap()
        )
    };
    tell(&sandbox, "0,,,5,1").succeeds();
    let (first, second) = (shown(0), shown(2));
    let sheet = format!(
        "id,heat,time,scenario,gain,warp\n1,{first},,4,1\n,{second},dry,9,2\n,{second},wet,8,2\n"
    );
    for said in ["3 results: 1-3", "nothing new"] {
        sandbox
            .run_with_input(&["tell", "run", "-"], sheet.as_bytes())
            .succeeds()
            .prints(&[said]);
    }
    assert_eq!(
        archive(&sandbox),
        [["0", &asked[0][1], "4"], ["2", &asked[2][1], "8"]]
    );
}
