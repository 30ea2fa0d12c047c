use kindling_protocol::{Result, SaveMode};
use proptest::prelude::*;

use crate::workspace::{Frame, Pairs, Workspace, assert_fails, seeded, table, target};

fn json(text: &str, columns: &str, options: Pairs) -> Result<Frame> {
    Workspace::with(&[("in", text)]).open("json", "in", columns, options)
}

#[test]
fn inference_finds_what_the_values_share() {
    for (first, second, expected, rows) in [
        ("1", "2.5", "double", ["1.0", "2.5"]),
        (
            "1",
            "12345678901234567890",
            "decimal(20,0)",
            ["1", "12345678901234567890"],
        ),
        (
            "1.50",
            r#""x\u00e9\ud83d\ude00""#,
            "string",
            ["1.50", "xé😀"],
        ),
        ("true", "0", "string", ["true", "0"]),
        ("null", "null", "string", ["NULL", "NULL"]),
        ("''", "1", "bigint", ["NULL", "1"]),
        ("NaN", "-INF", "double", ["NaN", "-Infinity"]),
        ("[]", "[]", "array<string>", ["[]", "[]"]),
        (
            "[1]",
            "[2.5,null]",
            "array<double>",
            ["[1.0]", "[2.5, NULL]"],
        ),
        ("1", "[1, 2]", "string", ["1", "[1, 2]"]),
        (
            "{'z':1}",
            "{'b':'x','e':{}}",
            "struct<b:string,z:bigint>",
            ["{NULL, 1}", "{x, NULL}"],
        ),
    ] {
        let frame = json(&format!("{{\"a\":{first}}}\n{{\"a\": {second} }}"), "", &[]).unwrap();
        assert_eq!(frame.types(), format!("a {expected}"));
        assert_eq!(frame.rows(), rows);
    }
}

#[test]
fn broken_lines_go_by_the_mode() {
    let text = "{'a':1}x\n\n5\n[]\n[{'a':2},{'a':3}]\n{a:4}\n{'a':05}\n{'a':6,}";
    let read = |options| json(text, "", options);
    let frame = read(&[]).unwrap();
    assert_eq!(frame.types(), "_corrupt_record string, a bigint");
    let rows = [
        "NULL|1",
        "5|NULL",
        "NULL|2",
        "NULL|3",
        "{a:4}|NULL",
        "{'a':05}|NULL",
        "{'a':6,}|NULL",
    ];
    assert_eq!(frame.rows(), rows);
    assert_fails(
        read(&[("mode", "FAILFAST")]),
        "the record `5` is not a JSON object",
    );
    let lenient = [
        ("mode", "DROPMALFORMED"),
        ("allowUnquotedFieldNames", "true"),
        ("allowNumericLeadingZeros", "true"),
    ];
    assert_eq!(read(&lenient).unwrap().rows(), ["1", "2", "3", "4", "5"]);
}

#[test]
fn a_value_of_the_wrong_kind_is_null() {
    let columns = "a int, b int, c double, d decimal(6,1), e timestamp, f binary, G int";
    let text = "{'a':'1','b':1.0,'c':'2','d':'1,000.5','e':5,'f':'QUI=','g':1}";
    let read = |mode| json(text, columns, &[("mode", mode)]).unwrap().try_rows();
    let row = "NULL|NULL|NULL|1000.5|1970-01-01 00:00:05|[41 42]|NULL";
    assert_eq!(read("PERMISSIVE").unwrap(), [row]);
    assert_fails(read("FAILFAST"), "a value for `a` that is not of type int");
}

#[test]
fn a_document_may_fill_a_file() {
    let text = "[ // Two orders.\n {\"id\": 1},\n /* next */ {\"id\": 2}\n]\n";
    let options = [("multiLine", "true"), ("allowComments", "true")];
    assert_eq!(json(text, "", &options).unwrap().rows(), ["1", "2"]);
    assert_eq!(
        json(text, "", &options[..1]).unwrap().types(),
        "_corrupt_record string"
    );
}

#[test]
fn deep_nesting_is_read_or_refused() {
    let nested = |depth| format!("{}1{}", "{\"a\":".repeat(depth), "}".repeat(depth));
    assert_eq!(json(&nested(100), "", &[]).unwrap().rows().len(), 1);
    assert_fails(json(&nested(100_000), "", &[]), "JSON nested more than");
}

#[test]
fn nested_values_are_written_as_they_were_read() {
    let text = "{\"l\":[{\"k\":1},null,{}],\"s\":{\"t\":[\"é\\n\"]}}\n{\"l\":[{\"k\":2}]}\n";
    let workspace = Workspace::with(&[("in", text)]);
    let frame = workspace.open("json", "in", "", &[]).unwrap();
    let mut batches = frame.plan(&[0, 1], &[]).unwrap().scan.read(0).unwrap();
    let batch = batches.next().unwrap().unwrap();
    for (skipped, expected) in [(0, text), (1, text.split_once('\n').unwrap().1)] {
        let data = (frame.table.schema(), batch.slice(skipped, 2));
        workspace
            .save(&target("json", SaveMode::Overwrite, &[], &[]), &data)
            .unwrap();
        assert_eq!(workspace.get(&workspace.part("out")), expected.as_bytes());
    }
}

#[test]
fn flat_values_are_spelled_as_spark_spells_them() {
    let workspace = Workspace::default();
    let data = table(
        "b binary, m decimal(9,8), r double, d date, n int",
        &["AB|1e-8|NaN|2024-01-02"],
    );
    let out = target(
        "json",
        SaveMode::Append,
        &[],
        &[("ignoreNullFields", "false")],
    );
    workspace.save(&out, &data).unwrap();
    let line = r#"{"b":"QUI=","m":1E-8,"r":"NaN","d":"2024-01-02","n":null}"#;
    assert_eq!(
        workspace.get(&workspace.part("out")),
        format!("{line}\n").as_bytes()
    );
}

fn standard_json() -> impl Strategy<Value = serde_json::Value> {
    let leaf = prop_oneof![
        any::<Option<bool>>().prop_map_into(),
        any::<f64>().prop_map_into(),
        any::<i64>().prop_map_into(),
        any::<String>().prop_map_into(),
    ];
    leaf.prop_recursive(3, 20, 3, |inner: BoxedStrategy<serde_json::Value>| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..3).prop_map_into(),
            prop::collection::vec(("[ab]", inner), 0..3).prop_map(serde_json::Value::from_iter),
        ]
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn valid_json_is_a_row_and_its_stump_is_corrupt(
        value in standard_json(),
        cut: prop::sample::Index,
    ) {
        let line = serde_json::json!({ "id": 7, "v": value }).to_string();
        let stump = &line[..line.ceil_char_boundary(1 + cut.index(line.len() - 1))];
        let frame = json(&format!("{line}\n{stump}"), "", &[]).unwrap();
        let rows = frame.select(&[0, 1]).unwrap();
        prop_assert_eq!(rows, ["NULL|7", &format!("{stump}|NULL")]);
        prop_assert_eq!(frame.rows().len(), 2);
    }
}
