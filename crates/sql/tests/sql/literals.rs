use arrow_array::cast::AsArray;
use kindling_functions::{Scalar, Semantics, TimeZone, cast};
use kindling_protocol::DataType;
use kindling_sql::{Context, parse_expression};

use crate::expression;

fn literal(sql: &str) -> Option<Scalar> {
    expression(sql).ok()?.as_literal().cloned()
}

pub fn text_in_utc(value: &Scalar) -> Option<String> {
    let to = DataType::String;
    let array = cast::cast(
        &value.array,
        &value.data_type,
        &to,
        false,
        Semantics::default(),
    );
    Scalar::new(to, array.ok()?).as_str().map(str::to_string)
}

#[test]
fn each_form_has_sparks_type_and_value() {
    for (sql, data_type, text) in [
        ("-2147483648", "int", "-2147483648"),
        ("2147483648", "bigint", "2147483648"),
        (
            "9223372036854775808",
            "decimal(19,0)",
            "9223372036854775808",
        ),
        ("-128y", "tinyint", "-128"),
        ("1S", "smallint", "1"),
        ("1L", "bigint", "1"),
        ("1.5F", "float", "1.5"),
        ("1D", "double", "1.0"),
        ("1.e-2", "double", "0.01"),
        ("012.50", "decimal(4,2)", "12.50"),
        ("-.050", "decimal(3,3)", "-0.050"),
        ("0.0", "decimal(1,1)", "0.0"),
        ("1.5e2BD", "decimal(3,0)", "150"),
        ("15e-3bd", "decimal(3,3)", "0.015"),
        ("tRue", "boolean", "true"),
        (r#"'a''b' "c""d" 'e"'"#, "string", r#"a'bc"de""#),
        (r"'\t\'\\\q\%\101\u00e9'", "string", "\t'\\q\\%Aé"),
        (r"'\uD83D\uDE00\U0001F600'", "string", "😀😀"),
        (r"r'\d\'", "string", r"\d\"),
        ("DATE '2024-2-29'", "date", "2024-02-29"),
        (
            "TIMESTAMP_NTZ '2024-01-02T03:04'",
            "timestamp_ntz",
            "2024-01-02 03:04:00",
        ),
    ] {
        let value = literal(sql).expect(sql);
        assert_eq!(value.data_type.to_string(), data_type, "{sql}");
        assert_eq!(text_in_utc(&value).as_deref(), Some(text), "{sql}");
    }
}

#[test]
fn null_and_bytes() {
    assert_eq!(literal("null"), Some(Scalar::null(DataType::Null)));
    let bytes = literal("x'1fF'").unwrap();
    assert_eq!(bytes.array.as_binary_view().value(0), [1, 255]);
}

#[test]
fn a_timestamp_is_read_in_the_sessions_zone() {
    let mut context = Context::default();
    context.semantics.zone = TimeZone::parse("Asia/Tokyo").unwrap();
    let parsed = parse_expression("TIMESTAMP '2024-01-01 09:00:00'", &context).unwrap();
    assert_eq!(
        text_in_utc(parsed.as_literal().unwrap()).unwrap(),
        "2024-01-01 00:00:00"
    );
}
