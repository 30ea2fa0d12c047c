use kindling_protocol::SaveMode;
use proptest::prelude::*;

use crate::workspace::{Workspace, csv, partitions, seeded, show, stream, table, target};

/// Text that is dense in all that means something to the reader.
fn awkward_text() -> impl Strategy<Value = String> {
    let pieces = vec![
        "a",
        "12",
        "é",
        "3.5",
        "plain,words,here",
        ",",
        ",",
        "\n",
        "\n",
        "\r\n",
        "\r",
        "\"",
        "\\",
        " ",
        "#",
    ];
    prop::collection::vec(prop::sample::select(pieces), 0..120).prop_map(|all| all.concat())
}

const THREE: &str = "a string, b double, c string";

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn csv_rows_do_not_depend_on_the_split_size(text in awkward_text(), size in 1..80_u64) {
        let mut workspace = Workspace::with(&[("a.csv", &text)]);
        let whole = workspace.open("csv", "a.csv", THREE, &[]).unwrap().rows();
        workspace.settings.max_file_partition_bytes = size;
        prop_assert_eq!(workspace.open("csv", "a.csv", THREE, &[]).unwrap().rows(), whole);
    }

    /// A separator of two characters keeps every line off the fast path.
    #[test]
    fn the_fast_path_agrees_with_the_careful_one(text in awkward_text(), multi_line: bool) {
        let read = |separator| {
            let multi_line = multi_line.to_string();
            let options = [("sep", separator), ("comment", "#"), ("multiLine", &multi_line)];
            let rows = csv(text.replace(',', separator), THREE, &options).unwrap().rows();
            Vec::from_iter(rows.iter().map(|row| row.replace(separator, ",")))
        };
        prop_assert_eq!(read(","), read("<>"));
    }
}

#[test]
fn a_line_belongs_to_the_split_it_starts_in_or_at_the_end_of() {
    let mut workspace = Workspace::with(&[("a.csv", "h\na\nb\nc\nd\ne\n")]);
    workspace.settings.max_file_partition_bytes = 4;
    let frame = workspace
        .open("csv", "a.csv", "", &[("header", "true")])
        .unwrap();
    let found = partitions(&frame.plan(&[0], &[]).unwrap()).unwrap();
    assert_eq!(found, [vec!["a", "b"], vec!["c", "d"], vec!["e"]]);
}

#[test]
fn small_files_are_packed_largest_first() {
    let files = [
        ("d/a", "a"),
        ("d/b", "bbb"),
        ("d/c", "cc"),
        ("d/d", "dddd"),
        ("d/e", ""),
    ];
    let mut workspace = Workspace::with(&files);
    for (cores, expected) in [
        (1, "dddd bbb cc a"),
        (2, "dddd bbb/cc a"),
        (8, "dddd/bbb/cc/a"),
    ] {
        workspace.settings.default_parallelism = cores;
        let planned = workspace
            .open("csv", "d", "", &[])
            .unwrap()
            .plan(&[0], &[])
            .unwrap();
        let found = partitions(&planned)
            .unwrap()
            .into_iter()
            .map(|rows| rows.join(" "));
        assert_eq!(Vec::from_iter(found).join("/"), expected);
    }
}

#[test]
fn inference_joins_what_the_splits_found() {
    let text = format!("a,b,c\n{}1.5,x,2\n", "1,2,\n".repeat(20_000));
    let mut workspace = Workspace::with(&[("a.csv", &text)]);
    workspace.settings.max_file_partition_bytes = 60_000;
    let options = [("header", "true"), ("inferSchema", "true")];
    let frame = workspace.open("csv", "a.csv", "", &options).unwrap();
    assert_eq!(frame.types(), "a double, b string, c int");
    assert_eq!(frame.rows().len(), 20_001);
}

#[test]
fn each_row_group_is_read_once_whatever_the_split_size() {
    let mut workspace = Workspace::default();
    let rows = Vec::from_iter((0..100).map(|n| format!("{n}|row {n}")));
    let (schema, batch) = table(
        "n int, s string",
        &Vec::from_iter(rows.iter().map(|r| &**r)),
    );
    let small_groups = target(
        "parquet",
        SaveMode::Append,
        &[],
        &[("parquet.block.size", "1")],
    );
    let sink = workspace.sink(&small_groups, &schema).unwrap().unwrap();
    let tens = Vec::from_iter((0..10).map(|at| stream(&batch.slice(at * 10, 10))));
    sink.write(0, Box::new(tens.into_iter().flatten())).unwrap();
    sink.commit().unwrap();
    for (size, busy_at_least) in [(50, 10), (333, 5), (1000, 2), (1 << 20, 1)] {
        workspace.settings.max_file_partition_bytes = size;
        let frame = workspace.open("parquet", "out", "", &[]).unwrap();
        let found = partitions(&frame.plan(&[0, 1], &[]).unwrap()).unwrap();
        assert!(found.iter().filter(|rows| !rows.is_empty()).count() >= busy_at_least);
        assert_eq!(found.concat(), show(&schema, &batch));
        assert_eq!(frame.select(&[]).unwrap().len(), 100);
    }
}
