use kindling_functions::TimeZone;
use kindling_functions::date_pattern::DatePattern;
use kindling_protocol::ErrorKind;
use proptest::prelude::*;

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn a_formatted_time_reads_back(instant in -1_000_000_000_000_000..4_000_000_000_000_000_i64) {
        let zone = TimeZone::parse("Europe/Oslo").unwrap();
        for text in ["yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX", "d MMMM y, h:m:s.SSSSSS a Z", "yyyyDDDkkmmssSSSSSS[ x]"] {
            let pattern = DatePattern::for_parsing(text).unwrap();
            let written = pattern.format(instant, zone);
            prop_assert_eq!(pattern.parse_timestamp(&written, TimeZone::UTC), Some(instant), "{}", written);
        }
    }

    #[test]
    fn any_pattern_is_refused_or_usable(text in "[yMdDHhmsSaEGQXZOVz'é:\\[\\] ]{0,8}", instant: i64, input in "[0-9é:+ Z]{0,12}") {
        match DatePattern::for_formatting(&text) {
            Ok(pattern) => {
                let written = pattern.format(instant, TimeZone::UTC);
                prop_assert!(!written.is_empty() || !text.contains(char::is_alphabetic));
                prop_assert_eq!(pattern.parse(&(input + &written + "!")), None);
            }
            Err(error) => prop_assert_ne!(error.kind, ErrorKind::Bug),
        }
    }
}
