use std::sync::Arc;

use arrow_array::builder::{Int32Builder, ListBuilder, MapBuilder, StringBuilder};
use arrow_array::{
    ArrayRef, Int32Array, RecordBatch, StructArray, TimestampMillisecondArray,
    TimestampNanosecondArray, UInt8Array, UInt32Array, UInt64Array,
};
use kindling_protocol::SaveMode;
use parquet::arrow::ArrowWriter;
use parquet::data_type::{Int96, Int96Type};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use crate::workspace::{Workspace, assert_fails, show, table, target};

/// A file as a program other than Spark would write it.
fn foreign(columns: Vec<(&str, ArrayRef)>) -> Vec<u8> {
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
    writer.write(&batch).unwrap();
    writer.into_inner().unwrap()
}

fn nested_file() -> Vec<u8> {
    let mut list = ListBuilder::new(Int32Builder::new());
    list.append_value([Some(1), None]);
    list.append_null();
    let mut map = MapBuilder::new(None, StringBuilder::new(), Int32Builder::new());
    map.keys().append_value("k");
    map.values().append_value(2);
    map.append(true).unwrap();
    map.append(false).unwrap();
    let list: ArrayRef = Arc::new(list.finish());
    let record = StructArray::try_from(vec![("inner", list.clone())]).unwrap();
    foreign(vec![
        ("l", list),
        ("m", Arc::new(map.finish())),
        ("s", Arc::new(record)),
    ])
}

#[test]
fn every_flat_type_survives_with_every_codec() {
    let data = table(
        "b boolean, y byte, h short, i int, l long, f float, r double, m decimal(6,2), \
         w decimal(38,10), s string, x binary, d date, t timestamp, n timestamp_ntz",
        &[
            "true|-128|32767|-1|9223372036854775807|0.1|NaN|-1234.5|-1e27|é😀|ab|1969-12-31|\
             9999-12-31 23:59:59.999999|1969-12-31 23:59:59.5",
            "NULL",
        ],
    );
    let zstd = cfg!(feature = "zstd").then_some("zstd");
    for codec in ["none", "snappy", "gzip", "lz4", "lz4_raw"]
        .into_iter()
        .chain(zstd)
    {
        let workspace = Workspace::default();
        let out = target("parquet", SaveMode::Append, &[], &[("compression", codec)]);
        workspace.save(&out, &data).unwrap();
        let back = workspace.open("parquet", "out", "", &[]).unwrap();
        assert_eq!(back.table.schema(), data.0);
        assert_eq!(back.rows(), show(&data.0, &data.1), "{codec}");
    }
}

#[test]
fn missing_codecs_are_named() {
    let save = |codec| {
        let out = target("parquet", SaveMode::Append, &[], &[("compression", codec)]);
        Workspace::default().save(&out, &table("n int", &["1"]))
    };
    assert_fails(save("brotli"), "does not support Parquet files with brotli");
    assert_fails(save("zip"), "CODEC_NOT_AVAILABLE");
    assert_eq!(save("zstd").is_ok(), cfg!(feature = "zstd"));
}

#[test]
fn nested_types_are_read_and_written() {
    let workspace = Workspace::default();
    workspace.put("in", nested_file());
    let frame = workspace.open("parquet", "in", "", &[]).unwrap();
    assert_eq!(
        frame.types(),
        "l array<int>, m map<string,int>, s struct<inner:array<int>>"
    );
    assert_eq!(
        frame.rows(),
        ["[1, NULL]|{k -> 2}|{[1, NULL]}", "NULL|NULL|{NULL}"]
    );

    let mut batches = frame.plan(&[0, 1, 2], &[]).unwrap().scan.read(0).unwrap();
    let data = (frame.table.schema(), batches.next().unwrap().unwrap());
    workspace
        .save(&target("parquet", SaveMode::Append, &[], &[]), &data)
        .unwrap();
    let back = workspace.open("parquet", "out", "", &[]).unwrap();
    assert_eq!((back.types(), back.rows()), (frame.types(), frame.rows()));
}

#[test]
fn types_that_spark_lacks_are_widened() {
    let workspace = Workspace::default();
    let millis = TimestampMillisecondArray::from(vec![1500]).with_timezone("UTC");
    let file = foreign(vec![
        ("a", Arc::new(UInt8Array::from(vec![u8::MAX]))),
        ("b", Arc::new(UInt32Array::from(vec![u32::MAX]))),
        ("c", Arc::new(UInt64Array::from(vec![u64::MAX]))),
        ("d", Arc::new(millis)),
        ("e", Arc::new(TimestampNanosecondArray::from(vec![-1]))),
    ]);
    workspace.put("in", file);
    let frame = workspace.open("parquet", "in", "", &[]).unwrap();
    assert_eq!(
        frame.types(),
        "a smallint, b bigint, c decimal(20,0), d timestamp, e timestamp_ntz"
    );
    let row =
        "255|4294967295|18446744073709551615|1970-01-01 00:00:01.5|1969-12-31 23:59:59.999999";
    assert_eq!(frame.rows(), [row]);
}

#[test]
fn int96_reaches_past_the_range_of_nanoseconds() {
    let schema = Arc::new(parse_message_type("message m { required int96 t; }").unwrap());
    let mut writer = SerializedFileWriter::new(Vec::new(), schema, Default::default()).unwrap();
    let mut group = writer.next_row_group().unwrap();
    let mut column = group.next_column().unwrap().unwrap();
    let (nanos, julian_day) = (1000, 5_373_484);
    let values = [Int96::from(vec![nanos, 0, julian_day])];
    column
        .typed::<Int96Type>()
        .write_batch(&values, None, None)
        .unwrap();
    column.close().unwrap();
    group.close().unwrap();
    let workspace = Workspace::default();
    workspace.put("in", writer.into_inner().unwrap());
    let frame = workspace.open("parquet", "in", "", &[]).unwrap();
    assert_eq!(frame.types(), "t timestamp");
    assert_eq!(frame.rows(), ["9999-12-31 00:00:00.000001"]);
}

#[test]
fn schemas_match_by_name_and_merge_when_asked() {
    let workspace = Workspace::default();
    let one = |n: i32| -> ArrayRef { Arc::new(Int32Array::from(vec![n])) };
    workspace.put("t/1", foreign(vec![("id", one(1)), ("a", one(2))]));
    workspace.put("t/2", foreign(vec![("b", one(3)), ("id", one(4))]));
    let read = |columns, options| workspace.open("parquet", "t", columns, options);
    let merge = &[("mergeSchema", "true")];
    assert_eq!(read("", &[]).unwrap().types(), "id int, a int");
    assert_eq!(read("", merge).unwrap().rows(), ["1|2|NULL", "4|NULL|3"]);
    let widened = read("b double, ID long, a decimal(12,2)", &[]).unwrap();
    assert_eq!(widened.rows(), ["NULL|1|2.00", "3.0|4|NULL"]);
    assert_fails(
        read("id string", &[]).unwrap().try_rows(),
        "`id` is int, not string",
    );
    workspace.put(
        "t/3",
        foreign(vec![("id", Arc::new(UInt32Array::from(vec![1])))]),
    );
    assert_fails(read("", merge), "CANNOT_MERGE_SCHEMAS");
}

#[test]
fn damage_anywhere_gives_rows_or_an_error() {
    let (workspace, whole) = (Workspace::default(), nested_file());
    let read = |bytes: &[u8]| {
        workspace.put("in", bytes);
        workspace.open("parquet", "in", "", &[])?.try_rows()
    };
    assert_fails(read(b"a,b\n1,2\n"), "`/w/in`: it is not a Parquet file");
    assert_fails(read(&whole[..whole.len() / 2]), "CANNOT_READ_FILE_FOOTER");
    let mut failures = 0;
    for (at, flip) in (0..whole.len()).flat_map(|at| [(at, 0x01), (at, 0x0E), (at, 0xFF)]) {
        let mut bytes = whole.clone();
        bytes[at] ^= flip;
        if let Err(error) = read(&bytes) {
            assert_ne!(error.kind, kindling_protocol::ErrorKind::Bug, "{error}");
            assert!(
                !error.message.contains("the decoder gave up"),
                "a panic at byte {at}"
            );
            failures += usize::from(error.message.contains("`/w/in`"));
        }
    }
    assert!(failures > 100);
}
