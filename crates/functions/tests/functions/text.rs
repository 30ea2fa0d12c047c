use kindling_functions::text::*;
use kindling_functions::{Decimal, TimeZone};
use proptest::prelude::*;

#[test]
fn doubles_print_as_in_java() {
    for (value, text) in [
        (100.0, "100.0"),
        (-0.0, "-0.0"),
        (0.001, "0.001"),
        (0.0001, "1.0E-4"),
        (9999999.5, "9999999.5"),
        (1e7, "1.0E7"),
        (-1.25e300, "-1.25E300"),
        (5e-324, "4.9E-324"),
        (f64::NEG_INFINITY, "-Infinity"),
    ] {
        assert_eq!(DoubleText(value).to_string(), text);
    }
    assert_eq!(FloatText(0.1).to_string(), "0.1");
}

#[test]
fn numbers_are_read_as_in_java() {
    assert_eq!(parse_double(b" 1.5d "), Some(1.5));
    for text in ["", "-", ".", "inf", "nan", "1e", "1,5", "1_0"] {
        assert_eq!(parse_double(text.as_bytes()), None, "{text}");
        assert_eq!(parse_decimal(text.as_bytes()), None, "{text}");
    }
    for text in [
        "",
        "+",
        " 1",
        "1.0",
        "9223372036854775808",
        "-9223372036854775809",
    ] {
        assert_eq!(parse_long(text.as_bytes()), None, "{text}");
    }
}

#[test]
fn zones_are_named_as_in_java() {
    for (name, id) in [
        ("Z", "UTC"),
        ("GMT+8", "+08:00"),
        ("-01", "-01:00"),
        ("+0530", "+05:30"),
        ("PST", "America/Los_Angeles"),
        ("UT", "UTC"),
    ] {
        assert_eq!(TimeZone::parse(name).unwrap().to_string(), id);
    }
    for name in ["", "+", "+19", "+1:60", "Mars/Base", "+123"] {
        assert_eq!(TimeZone::parse(name), None, "{name}");
    }
}

#[test]
fn gaps_and_overlaps_resolve_as_in_java() {
    let zone = TimeZone::parse("America/New_York").unwrap();
    for (text, seconds) in [
        ("2024-03-10 02:30:00", 1710055800),
        ("2024-11-03 01:30:00", 1730611800),
        ("1800-01-01", -5364644638),
        ("2200-07-01", 7273771200),
    ] {
        assert_eq!(
            parse_timestamp(text.as_bytes(), zone),
            Some(seconds * 1_000_000),
            "{text}"
        );
    }
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn printed_values_read_back(long: i64, double: f64, days: i32, unscaled: i64, scale in 0..=38_u8) {
        prop_assert_eq!(parse_long(long.to_string().as_bytes()), Some(long));
        prop_assert_eq!(parse_double(DoubleText(double).to_string().as_bytes()), Some(double));
        prop_assert_eq!(parse_date(DateText(days).to_string().as_bytes()), Some(days));
        prop_assert_eq!(parse_timestamp_ntz(TimestampText(long).to_string().as_bytes()), Some(long));
        let decimal = Decimal::new(unscaled.into(), scale);
        prop_assert_eq!(parse_decimal(decimal.to_string().as_bytes()), Some(decimal));
    }

    #[test]
    fn dates_agree_with_chrono(days in -700_000..2_900_000) {
        let date = chrono::DateTime::from_timestamp(i64::from(days) * 86_400, 0).unwrap();
        prop_assert_eq!(DateText(days).to_string(), date.date_naive().to_string());
    }
}
