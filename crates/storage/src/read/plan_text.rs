//! The text of a file scan in a plan, cut short where Spark cuts it.

use std::fmt::Display;

use kindling_plan::Attribute;

/// `spark.sql.maxMetadataStringLength`.
const MAX_DETAIL_CHARS: usize = 100;

/// `[a#1,b#2]`.
pub fn column_list(columns: &[Attribute]) -> String {
    format!("[{}]", kindling_plan::list(columns, ","))
}

/// `[a, b]`.
pub fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    format!("[{}]", items.join(", "))
}

/// `Name: value`.
pub fn detail((name, value): (&str, String)) -> String {
    if value.chars().count() <= MAX_DETAIL_CHARS {
        return format!("{name}: {value}");
    }
    let start: String = value.chars().take(MAX_DETAIL_CHARS - 3).collect();
    format!("{name}: {start}...")
}
