use std::sync::Arc;
use std::sync::atomic::Ordering;

use kindling_host::MemoryHost;
use kindling_protocol::Error;
use kindling_protocol::SaveMode::{Append, ErrorIfExists, Ignore, Overwrite};

use crate::workspace::{Workspace, assert_fails, stream, table, target};

fn saved_rows(workspace: &Workspace, format: &str) -> Vec<String> {
    let mut rows = workspace.open(format, "out", "", &[]).unwrap().rows();
    rows.sort();
    rows
}

#[test]
fn the_four_modes() {
    let workspace = Workspace::default();
    let save =
        |mode, row| workspace.save(&target("parquet", mode, &[], &[]), &table("n int", &[row]));
    for (mode, row, expected) in [
        (ErrorIfExists, "1", "1"),
        (Ignore, "2", "1"),
        (Append, "3", "1 3"),
        (Overwrite, "4", "4"),
    ] {
        save(mode, row).unwrap();
        assert_eq!(saved_rows(&workspace, "parquet").join(" "), expected);
    }
    assert_fails(save(ErrorIfExists, "5"), "PATH_ALREADY_EXISTS");
    assert_eq!(workspace.names(""), ["out"]);
    let [success, part] = &workspace.names("out")[..] else {
        unreachable!("two files")
    };
    assert_eq!(success, "_SUCCESS");
    assert_eq!(
        (&part[..11], &part[47..]),
        ("part-00000-", "-c000.snappy.parquet")
    );
}

#[test]
fn a_result_with_no_partitions_keeps_its_schema() {
    let workspace = Workspace::default();
    let sink = workspace.sink(&target("parquet", Append, &[], &[]), &table("n int", &[]).0);
    sink.unwrap().unwrap().commit().unwrap();
    let frame = workspace.open("parquet", "out", "", &[]).unwrap();
    assert_eq!((&*frame.types(), frame.rows().len()), ("n int", 0));
}

#[test]
fn partition_columns_name_folders() {
    let workspace = Workspace::default();
    let data = table(
        "s string, n int",
        &["50%: #1|1", "NULL|2", "|3", "a b|4", "a b|5"],
    );
    workspace
        .save(&target("csv", Append, &["S"], &[]), &data)
        .unwrap();
    let folders = [
        "_SUCCESS",
        "s=50%25%3A %231",
        "s=__HIVE_DEFAULT_PARTITION__",
        "s=a b",
    ];
    assert_eq!(workspace.names("out"), folders);
    assert_eq!(
        saved_rows(&workspace, "csv"),
        ["1|50%: #1", "2|NULL", "3|NULL", "4|a b", "5|a b"]
    );
    let save = |keys| workspace.save(&target("csv", Append, keys, &[]), &data);
    assert_fails(save(&["s", "n"]), "ALL_PARTITION_COLUMNS_NOT_ALLOWED");
    assert_fails(save(&["year"]), "no column `year`");
}

#[test]
fn a_task_short_of_memory_writes_more_files_and_loses_no_row() {
    let mut host = MemoryHost::default();
    host.memory_budget = 0;
    let workspace = Workspace {
        host: Arc::new(host),
        ..Workspace::default()
    };
    let (schema, batch) = table("n int, k string", &["1|a", "2|b"]);
    let sink = workspace
        .sink(&target("csv", Append, &["k"], &[]), &schema)
        .unwrap()
        .unwrap();
    sink.write(0, Box::new(stream(&batch).chain(stream(&batch))))
        .unwrap();
    sink.commit().unwrap();
    assert_eq!(workspace.names("out/k=a").len(), 2);
    assert_eq!(saved_rows(&workspace, "csv"), ["1|a", "1|a", "2|b", "2|b"]);
}

#[test]
fn files_can_be_limited_in_rows() {
    let workspace = Workspace::default();
    let limited = target("csv", Append, &[], &[("maxRecordsPerFile", "2")]);
    workspace
        .save(&limited, &table("n int", &["1", "2", "3", "4", "5"]))
        .unwrap();
    assert!(workspace.part("out").ends_with("-c002.csv"));
    assert_eq!(workspace.get(&workspace.part("out")), b"5\n");
}

#[test]
fn a_dynamic_overwrite_replaces_only_the_partitions_it_has() {
    for (how, expected) in [("static", "3|b 4|c"), ("dynamic", "1|a 3|b 4|c")] {
        let workspace = Workspace::with(&[("out/k=a/x", "1"), ("out/k=b/x", "2")]);
        let overwrite = target("csv", Overwrite, &["k"], &[("partitionOverwriteMode", how)]);
        workspace
            .save(&overwrite, &table("n int, k string", &["3|b", "4|c"]))
            .unwrap();
        assert_eq!(saved_rows(&workspace, "csv").join(" "), expected);
    }
}

#[test]
fn a_query_may_overwrite_its_input() {
    for input in ["out", "out/old.csv"] {
        let workspace = Workspace::with(&[(input, "1,a\n2,b\n")]);
        let planned = workspace
            .open("csv", "out", "", &[])
            .unwrap()
            .plan(&[1], &[])
            .unwrap();
        let sink = workspace.sink(
            &target("csv", Overwrite, &[], &[]),
            &table("s string", &[]).0,
        );
        let sink = sink.unwrap().unwrap();
        sink.write(0, planned.scan.read(0).unwrap()).unwrap();
        sink.commit().unwrap();
        assert_eq!(saved_rows(&workspace, "csv"), ["a", "b"]);
    }
}

#[test]
fn a_failed_or_stopped_write_leaves_the_earlier_data() {
    let workspace = Workspace::with(&[("out/old.csv", "7\n")]);
    let (schema, batch) = table("n int", &["1"]);
    let start = || {
        workspace
            .sink(&target("csv", Overwrite, &[], &[]), &schema)
            .unwrap()
            .unwrap()
    };

    let sink = start();
    let failing = stream(&batch).chain([Err(Error::unsupported("this row"))]);
    assert_fails(sink.write(0, Box::new(failing)), "this row");
    assert_eq!(saved_rows(&workspace, "csv"), ["7"]);
    sink.abort();
    assert_eq!(workspace.names("out"), ["old.csv"]);

    let sink = start();
    sink.write(0, stream(&batch)).unwrap();
    workspace.host.cancelled.store(true, Ordering::Relaxed);
    assert_fails(sink.commit(), "SPARK_JOB_CANCELLED");
    drop(sink);
    assert_eq!(workspace.names("out"), ["old.csv"]);
}

#[test]
fn a_commit_that_fails_half_way_is_undone() {
    let workspace = Workspace::with(&[("out/k=b", "a file, not a folder")]);
    let data = table("n int, k string", &["1|a", "2|b"]);
    let outcome = workspace.save(&target("csv", Append, &["k"], &[]), &data);
    assert_fails(outcome, "the file `/w/out/k=b` is in the way");
    assert_eq!(workspace.names("out"), ["k=b"]);
}
