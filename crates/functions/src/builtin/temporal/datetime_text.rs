//! Dates and timestamps to and from text, by a pattern.

use super::clock::current_seconds;
use super::with_zone;
use crate::Semantics;
use crate::builtin::prelude::*;
use crate::calendar::MICROS_PER_SECOND;
use crate::cast::{can_give_null, cast, special_time};
use crate::coercion::is_datetime;
use crate::date_pattern::{DatePattern, ParserPolicy, parsed_only_by_legacy};
use crate::pattern_cache::PatternCache;

pub static FUNCTIONS: &[Function] = &[
    Function::scalar(
        "to_date",
        PARAMETERS,
        "Reads a date, by a pattern or as a cast does.",
        |call| read(call, DataType::Date, false),
    ),
    Function::scalar(
        "try_to_date",
        PARAMETERS,
        "`to_date`, but NULL for text that does not fit.",
        |call| read(call, DataType::Date, true),
    ),
    Function::scalar(
        "to_timestamp",
        PARAMETERS,
        "Reads a timestamp, by a pattern or as a cast does.",
        |call| read(call, DataType::Timestamp, false),
    ),
    Function::scalar(
        "try_to_timestamp",
        "col, format=None",
        "`to_timestamp`, but NULL for text that does not fit.",
        |call| read(call, DataType::Timestamp, true),
    ),
    Function::scalar(
        "to_timestamp_ltz",
        "timestamp, format=None",
        "The same as `to_timestamp`.",
        |call| read(call, DataType::Timestamp, false),
    ),
    Function::scalar(
        "to_timestamp_ntz",
        "timestamp, format=None",
        "`to_timestamp`, without a time zone.",
        |call| read(call, DataType::TimestampNtz, false),
    ),
    Function::scalar(
        "gettimestamp",
        "-",
        "The timestamp that `to_date` reads by a pattern, and then casts.",
        |call| {
            let (from, to) = (DataType::String, DataType::Timestamp);
            let kernel = by_pattern(from, to.clone(), "try_to_date", call.semantics);
            let binding = Binding::new(Vec::new(), to, kernel).or_null(!call.semantics.ansi);
            call.signature(&[DataType::String, DataType::String], &[], binding)
        },
    ),
    Function::scalar(
        "to_unix_timestamp",
        "timestamp, format=None",
        "The same as `unix_timestamp`.",
        unix_timestamp,
    ),
    Function::scalar(
        "unix_timestamp",
        "timestamp, format: str='yyyy-MM-dd HH:mm:ss'",
        "The seconds since 1970 of a time, or of text read by a pattern.",
        unix_timestamp,
    ),
    Function::scalar(
        "date_format",
        "date, format: str",
        "Writes a date or a timestamp by a pattern.",
        |call| {
            let (patterns, zone) = (formatters(call.semantics), call.semantics.zone);
            let binding = typed!(call, |instant: Timestamp, pattern: Text| -> Text {
                patterns.with(pattern, |pattern| pattern.format(instant, zone))?
            });
            Ok(binding?.named(with_zone(call)))
        },
    ),
    Function::scalar(
        "from_unixtime",
        "timestamp, format: str='yyyy-MM-dd HH:mm:ss'",
        "Writes seconds since 1970 by a pattern.",
        |call| {
            let (patterns, zone) = (formatters(call.semantics), call.semantics.zone);
            let binding = typed!(call, [DEFAULT_PATTERN], |seconds: Long,
                                                           pattern: Text|
             -> Option<Text> {
                let instant = seconds.wrapping_mul(MICROS_PER_SECOND);
                Some(patterns.with(pattern, |pattern| pattern.format(instant, zone))?)
            });
            Ok(binding?.named(with_zone(call)))
        },
    ),
];

const PARAMETERS: &str = "col, format: str=None";
const TEXT_OR_TIME: &str = r#"("STRING" or "DATE" or "TIMESTAMP" or "TIMESTAMP_NTZ" or "(TIMESTAMP_LTZ(P) OR TIMESTAMP_NTZ(P) WITH P IN [7, 9])")"#;
const DEFAULT_PATTERN: &str = "yyyy-MM-dd HH:mm:ss";

fn formatters(semantics: Semantics) -> PatternCache<DatePattern> {
    PatternCache::new(move |pattern| DatePattern::formatter(pattern, semantics))
}

fn read(call: &Call, to: DataType, or_null: bool) -> Result<Binding> {
    let own = &call.first_of(1..=2)?.data_type;
    let semantics = Semantics {
        ansi: call.semantics.ansi && !or_null,
        ..call.semantics
    };
    let is_cast = call.arguments.len() == 1;
    let counts_seconds = own.is_numeric() && to == DataType::Timestamp;
    if counts_seconds && !is_cast {
        let message = "A number cannot be read by a pattern. Cast it to a string first.";
        return Err(Error::plain(Exception::Py4JJavaError, message));
    }
    let keeps_type = is_datetime(own) || counts_seconds;
    let from = if keeps_type {
        own.clone()
    } else {
        DataType::String
    };
    let types = call.coerce_all([from.clone(), DataType::String])?;
    let print: fn(&[String], Semantics) -> String = match to {
        DataType::Date => |arguments, semantics| print_read(arguments, "", semantics),
        DataType::Timestamp => {
            |arguments, semantics| print_read(arguments, "TimestampType, ", semantics)
        }
        _ => |arguments, semantics| print_read(arguments, "TimestampNTZType, ", semantics),
    };
    let binding = if is_cast {
        let nullable = can_give_null(&from, &to);
        let special = call.arguments[0].constant.as_ref().and_then(Scalar::as_str);
        let special = special.and_then(|text| special_time(text, &to, semantics));
        let binding = Binding::new(types, to.clone(), move |arguments, _| match &special {
            Some(time) => Ok(time.to_vector()),
            None => arguments[0].map(|array| cast(array, &from, &to, false, semantics)),
        });
        binding.or_null(nullable)
    } else {
        let alternative = match to {
            DataType::Date => "try_to_date",
            _ => "try_to_timestamp",
        };
        let kernel = by_pattern(from, to.clone(), alternative, semantics);
        Binding::new(types, to, kernel).or_null(!semantics.ansi)
    };
    Ok(binding.named(Notation::Configured(print, semantics)))
}

fn print_read(
    arguments: &[String],
    result: &str,
    Semantics { ansi, zone, .. }: Semantics,
) -> String {
    let pattern = arguments
        .get(1)
        .map_or("None".to_string(), |pattern| format!("Some({pattern})"));
    let text = arguments.first().map_or("", String::as_str);
    format!("{text}, {pattern}, {result}Some({zone}), {ansi}")
}

fn unix_timestamp(call: &Call) -> Result<Binding> {
    if call.arguments.is_empty() && call.name == "unix_timestamp" {
        return current_seconds(call);
    }
    let own = &call.first_of(1..=2)?.data_type;
    let from = match own {
        DataType::String | DataType::Null => DataType::String,
        _ if is_datetime(own) => own.clone(),
        _ => return Err(call.wrong_type(0, TEXT_OR_TIME)),
    };
    let instants = by_pattern(
        from.clone(),
        DataType::Timestamp,
        "try_to_timestamp",
        call.semantics,
    );
    let seconds = kernel!(|instant: Timestamp| -> Long { instant / MICROS_PER_SECOND });
    let binding = Binding::new(Vec::new(), DataType::Long, move |arguments, rows| {
        seconds(&[instants(arguments, rows)?], rows)
    });
    let notation = Notation::Configured(
        |arguments, Semantics { ansi, zone, .. }| {
            format!("{}, Some({zone}), {ansi}", arguments.join(", "))
        },
        call.semantics,
    );
    let binding = binding.or_null(!call.semantics.ansi).named(notation);
    call.signature(
        &[from, DataType::String],
        &[DEFAULT_PATTERN.into()],
        binding,
    )
}

/// A kernel from a value and a pattern to a date or a timestamp. Only text needs the pattern.
/// An error suggests the function `alternative`.
fn by_pattern(
    from: DataType,
    to: DataType,
    alternative: &'static str,
    semantics: Semantics,
) -> impl Fn(&[Vector], usize) -> Result<Vector> {
    let parsed = match to {
        DataType::Date => DataType::Timestamp,
        _ => to.clone(),
    };
    let is_local = parsed == DataType::TimestampNtz;
    let patterns = PatternCache::new(move |pattern| match is_local {
        // The type is younger than the legacy parser.
        true => DatePattern::for_parsing(pattern),
        false => DatePattern::parser(pattern, semantics),
    });
    let fits_legacy = move |text: &str, pattern: &str| {
        !is_local
            && DatePattern::legacy(pattern, semantics).is_ok_and(|old| old.parse(text).is_some())
    };
    let is_wary = semantics.time_parser == ParserPolicy::Exception;
    let parse = kernel!(|text: Text, pattern: Text| -> Option<Timestamp> {
        match patterns.with(pattern, |pattern| pattern.parse(text))? {
            Some(parts) if is_local => Some(parts.local),
            Some(parts) => Some(parts.zone.unwrap_or(semantics.zone).to_instant(parts.local)),
            None if is_wary && fits_legacy(text, pattern) => {
                return Err(parsed_only_by_legacy(text));
            }
            None if semantics.ansi => {
                // Spark 3 was wary by default.
                let error = cannot_parse(text, pattern, alternative);
                return Err(error.failed_in_spark3(fits_legacy(text, pattern)));
            }
            None => None,
        }
    });
    move |arguments, rows| match from {
        DataType::String => {
            parse(arguments, rows)?.map(|array| cast(array, &parsed, &to, false, semantics))
        }
        _ => arguments[0].map(|array| cast(array, &from, &to, false, semantics)),
    }
}

fn cannot_parse(text: &str, pattern: &str, alternative: &str) -> Error {
    let message = format!("'{text}' is not a real date or time in the pattern '{pattern}'.");
    Error::user(
        Exception::DateTimeException,
        "CANNOT_PARSE_TIMESTAMP",
        "22007",
        &message,
    )
    .advise(format!("Use `{alternative}` to get NULL for such values."))
    .with("message", message)
    .with("func", format!("`{alternative}`"))
}
