use kindling_functions::Batch;
use kindling_protocol::{SaveMode, Schema};

use crate::workspace::{Pairs, Workspace, show, table, target};

fn written(data: &(Schema, Batch), options: Pairs) -> String {
    let workspace = Workspace::default();
    workspace
        .save(&target("csv", SaveMode::Append, &[], options), data)
        .unwrap();
    String::from_utf8(workspace.get(&workspace.part("out"))).unwrap()
}

#[test]
fn text_is_quoted_only_where_it_must_be() {
    let rows = [
        "0|a,b",
        "1|say \"hi\"",
        "2|a\nb",
        "3| pad ",
        "4|",
        "5|NULL",
        "6|a\\b",
    ];
    let data = table("i int, s string", &rows);
    assert_eq!(
        written(&data, &[]),
        "0,\"a,b\"\n1,\"say \\\"hi\\\"\"\n2,\"a\nb\"\n3,pad\n4,\"\"\n5,\n6,a\\b\n"
    );
    let options = [
        ("header", "true"),
        ("escape", "\""),
        ("nullValue", "NA"),
        ("ignoreLeadingWhiteSpace", "false"),
    ];
    assert_eq!(
        written(&data, &options),
        "i,s\n0,\"a,b\"\n1,\"say \"\"hi\"\"\"\n2,\"a\nb\"\n3, pad\n4,\"\"\n5,NA\n6,a\\b\n"
    );
    let data = table("i int, s string", &rows[4..]);
    assert_eq!(
        written(&data, &[("quoteAll", "true"), ("sep", ";")]),
        "\"4\";\"\"\n\"5\";\"\"\n\"6\";\"a\\\\b\"\n"
    );
}

#[test]
fn values_are_spelled_as_spark_spells_them() {
    let columns = "b boolean, r double, m decimal(3,2), d date, t timestamp, n timestamp_ntz";
    let row = "true|1e10|1.5|2024-01-02|2024-01-02 03:04:05.678912|2024-01-02 03:04:00";
    assert_eq!(
        written(&table(columns, &[row]), &[]),
        "true,1.0E10,1.50,2024-01-02,2024-01-02T03:04:05.678Z,2024-01-02T03:04:00.000\n"
    );
    let small = table(
        "a decimal(38,18), b decimal(9,8), c decimal(7,6), x binary",
        &["0|-1e-7|1e-6|AB"],
    );
    assert_eq!(written(&small, &[]), "0E-18,-1.0E-7,0.000001,[41 42]\n");
    let instant = table("t timestamp", &["2024-01-02 03:04:05"]);
    assert_eq!(
        written(&instant, &[("timestampFormat", "d MMM yy, HH:mm")]),
        "\"2 Jan 24, 03:04\"\n"
    );
    let zone = [("timeZone", "America/St_Johns")];
    assert_eq!(written(&instant, &zone), "2024-01-01T23:34:05.000-03:30\n");
}

#[test]
fn compressed_files_read_back() {
    let data = table("i int, s string", &["1|crème", "2|a,\"b\"\\"]);
    for (codec, extension) in [("gzip", ".csv.gz"), ("deflate", ".csv.deflate")] {
        let workspace = Workspace::default();
        let options = [("compression", codec), ("encoding", "ISO-8859-1")];
        workspace
            .save(&target("csv", SaveMode::Append, &[], &options), &data)
            .unwrap();
        assert!(workspace.part("out").ends_with(extension));
        let back = workspace.open("csv", "out", "", &options).unwrap();
        assert_eq!(back.rows(), show(&data.0, &data.1));
    }
}
