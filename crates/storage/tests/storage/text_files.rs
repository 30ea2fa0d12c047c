use kindling_protocol::SaveMode;

use crate::workspace::{Workspace, assert_fails, table, target};

#[test]
fn every_line_is_a_row_whatever_the_split_size() {
    let mut workspace =
        Workspace::with(&[("in", "\u{FEFF}one, \"two\"\n\n  three \r\n\r\nfour\rfive")]);
    for size in 1..40 {
        workspace.settings.max_file_partition_bytes = size;
        let rows = workspace.open("text", "in", "", &[]).unwrap().rows();
        assert_eq!(
            rows,
            ["one, \"two\"", "", "  three ", "", "four", "five"],
            "{size}"
        );
    }
}

#[test]
fn a_row_may_be_a_file_or_end_otherwise() {
    let workspace = Workspace::with(&[("in", "a;b\nc;\n")]);
    let read = |option| workspace.open("text", "in", "", &[option]).unwrap().rows();
    assert_eq!(read(("wholetext", "true")), ["a;b\nc;\n"]);
    assert_eq!(read(("lineSep", ";")), ["a", "b\nc", "\n"]);
}

#[test]
fn only_one_string_column_can_be_written() {
    let workspace = Workspace::default();
    let save = |data| workspace.save(&target("text", SaveMode::Append, &[], &[]), &data);
    save(table("s string", &["x,y", "NULL", "", " z"])).unwrap();
    assert_eq!(workspace.get(&workspace.part("out")), b"x,y\n\n\n z\n");
    assert_fails(
        save(table("n int", &[])),
        "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE",
    );
    assert_fails(save(table("a string, b string", &[])), "one column, not 2");
}
