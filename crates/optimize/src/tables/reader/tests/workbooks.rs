use super::*;

fn read(name: &str, expected: &[&str]) -> Result<Table, TableError> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/workbooks");
    Table::read(&folder.join(name), expected)
}

#[test]
fn each_format_gives_the_values_of_its_cells_and_not_their_looks() {
    for name in [
        "trials.xlsx",
        "trials.xlsx#trials",
        "trials.xls",
        "trials.ods",
    ] {
        let mut table = read(name, &["cost", "life"]).unwrap();
        assert_eq!(table.texts(0), ["2025-03-09", "2025-03-10"], "{name}");
        assert_eq!(table.texts(1), ["12\" pipe, cast", "tin"], "{name}");
        let numbers = table.numbers(&[2, 3, 4]).unwrap();
        assert!((numbers[0] - 0.3).abs() < 1e-15, "{name}");
        assert_eq!(numbers[1..], [1.5, 2.0, 2.0, 3.0, -4.0], "{name}");
    }
}

#[test]
fn the_chosen_sheet_is_named_and_a_line_is_its_row() {
    let mut table = read("trials.xlsx", &["cost"]).unwrap();
    assert!(table.take_notes()[0].ends_with("read the sheet `Trials`, and no other"));
    let error = table.numbers(&[0]).unwrap_err().to_string();
    assert!(error.contains("line 4 (row 1)"), "{error}");
}

#[test]
fn a_workbook_that_cannot_be_read_for_certain_is_refused() {
    for (name, cause) in [
        ("trials.xlsx", "`Notes`, `Trials`, `Plan` could each be"),
        ("trials.xlsx#May", "no sheet `May`, only `Notes`"),
        ("trials.xlsx#Plan", "no values yet, as in row 2, column 2"),
    ] {
        let error = read(name, &[]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let error = parse(&b"PK\x03\x04 and no more"[..])
        .unwrap_err()
        .to_string();
    assert!(error.contains("damaged"), "{error}");
}
