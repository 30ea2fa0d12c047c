//! Sorts a table that is all in the page, as Spark would, without running its query again.

use std::cmp::Ordering;

use kindling_protocol::DataType;
use kindling_protocol::kernel::TableSort;

use super::{Row, cell};

/// Whether the text of a value is enough to tell its place.
pub fn sorts_by_text(data_type: &DataType) -> bool {
    !data_type.is_nested()
}

/// NULL is the least value, and NaN the greatest.
pub fn sort(rows: &mut [Row], by: TableSort, data_type: &DataType) {
    rows.sort_by(|a, b| {
        let order = match (cell(a, by.column), cell(b, by.column)) {
            (Some(a), Some(b)) if data_type.is_numeric() => compare_numbers(a, b),
            (a, b) => a.cmp(&b),
        };
        if by.descending {
            order.reverse()
        } else {
            order
        }
    });
}

fn compare_numbers(a: &str, b: &str) -> Ordering {
    let rounded = |text: &str| text.parse().unwrap_or(f64::NAN);
    // Past 15 digits, different numbers round alike. A column's all have the same scale.
    let digits = |text: &str| text.replace('.', "").parse::<i128>().ok();
    let roughly = rounded(a).total_cmp(&rounded(b));
    roughly.then_with(|| digits(a).cmp(&digits(b)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sorted(values: &str, data_type: DataType, descending: bool) -> String {
        let row = |text: &str| vec![(text != "NULL").then(|| text.to_string())];
        let mut rows: Vec<Row> = values.split(' ').map(row).collect();
        let by = TableSort {
            column: 0,
            descending,
        };
        sort(&mut rows, by, &data_type);
        Vec::from_iter(rows.iter().map(|row| cell(row, 0).unwrap_or("NULL"))).join(" ")
    }

    #[test]
    fn numbers_sort_by_value_and_text_by_its_bytes() {
        assert_eq!(
            sorted("NaN 1.0E10 NULL 9.0 Infinity -2.5", DataType::Double, false),
            "NULL -2.5 9.0 1.0E10 Infinity NaN"
        );
        assert_eq!(
            sorted("9 a NULL 10 B", DataType::String, true),
            "a B 9 10 NULL"
        );
        assert_eq!(
            sorted("9007199254740993 9007199254740992", DataType::Long, false),
            "9007199254740992 9007199254740993"
        );
    }
}
