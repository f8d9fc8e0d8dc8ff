use super::*;

#[test]
fn a_failed_row_is_passed_over_and_counted_however_it_is_spelled() {
    for (text, line) in [
        ("status,a,b\nok,1,2\nfailed,,\nok,3,4", 3),
        ("a,b,State\n9,9,PRUNED\n1,2,COMPLETE\n3,4,COMPLETE", 2),
        ("a,b,trial_status\n1,2,\n3,4,\noops,\"1,5\",FAILED", 4),
        ("name,a,b\nx,1,2\ny,,\nz,3,4", 3),
        ("x;f1;f2\n0;1;2\n0;NaN;\n0;3;4", 3),
        ("n,a,b\nx,Pending,Pending\ny,1,2\nz,3,4", 2),
        ("n,a,b\nx,crashed,\ny,1,2\nz,3,4", 2),
        ("n,a,b\ny,1,2\nx,7,TBD\nz,3,4", 3),
        ("NA NA\n1 2\n3 4", 1),
        ("a,b\n1,2\n#N/A,<NA>\n3,4", 3),
    ] {
        let mut table = parse(text).unwrap();
        let columns = table.default_objectives().unwrap();
        let values = table.objective_values(&columns).unwrap();
        assert_eq!(values, [1.0, 2.0, 3.0, 4.0], "{text}");
        let note = "t.csv: passed over 1 row of failed or unfinished evaluations";
        assert_eq!(table.take_notes(), [format!("{note}, on line {line}")]);
    }
}

#[test]
fn a_status_that_is_not_known_keeps_its_row_with_a_note() {
    let mut table = parse("status,a\nok,1\nodd,2").unwrap();
    assert_eq!(table.objective_values(&[1]).unwrap(), [1.0, 2.0]);
    assert!(table.take_notes()[0].contains("kept 1 row whose `status` is no known word"));

    let mut table = parse("state,a\nidle,1\nrunning,2").unwrap();
    assert_eq!(table.objective_values(&[1]).unwrap(), [1.0, 2.0]);
    assert!(table.take_notes().is_empty());
}

#[test]
fn sets_keep_their_numbers_when_one_has_no_points() {
    let text = "//NFE=1\n#\n//NFE=2\nnan nan\n1 2\n#\nnan nan\n#\n//NFE=4\n3 4\n#\n//NFE=5\n#\n";
    let mut table = parse(text).unwrap();
    table.objective_values(&[0, 1]).unwrap();
    assert_eq!(
        table.sets().collect::<Vec<_>>(),
        [0..0, 0..1, 1..1, 1..2, 2..2]
    );
}
