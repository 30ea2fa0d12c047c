//! What a chart shows, and the first guess at that from the types of the columns.

use kindling_protocol::{DataType, Schema};

use crate::results::{Row, cell};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Choice {
    pub kind: Kind,
    /// Without a column, each row stands for itself, under the name that its text gives it.
    pub by: Option<usize>,
    /// A column of numbers. Without one, rows are counted.
    pub value: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Bar,
    Line,
    Scatter,
}

impl Choice {
    pub fn suggest(schema: &Schema, rows: &[Row]) -> Self {
        let columns = |test: fn(&DataType) -> bool| -> Vec<usize> {
            let fields = schema.iter().enumerate();
            let passing = fields.filter(|(_, field)| test(&field.data_type));
            passing.map(|(column, _)| column).collect()
        };
        let numbers = columns(DataType::is_numeric);
        let others = columns(|data_type| !data_type.is_numeric());
        // An aggregate comes after its keys.
        let value = numbers.last().copied();
        let (kind, by) = match (&columns(is_temporal)[..], &others[..], &numbers[..]) {
            (&[time, ..], &[_], _) => (Kind::Line, Some(time)),
            (&[time, ..], _, &[_, ..]) => (Kind::Scatter, Some(time)),
            (_, &[name], _) | (_, &[name, ..], &[]) => (Kind::Bar, Some(name)),
            (_, &[], &[x, _, ..]) if rises(rows, x) => (Kind::Line, Some(x)),
            (_, &[], &[x, _, ..]) => (Kind::Scatter, Some(x)),
            _ => (Kind::Bar, None),
        };
        Self { kind, by, value }
    }
}

pub fn is_temporal(data_type: &DataType) -> bool {
    matches!(
        data_type,
        DataType::Date | DataType::Timestamp | DataType::TimestampNtz
    )
}

fn rises(rows: &[Row], column: usize) -> bool {
    let values = rows
        .iter()
        .filter_map(|row| cell(row, column)?.parse::<f64>().ok());
    values.is_sorted_by(|a, b| a < b)
}

#[cfg(test)]
mod tests {
    use super::Kind::*;
    use super::*;
    use crate::results::chart::samples::table;

    #[test]
    fn the_types_suggest_the_chart() {
        for (columns, rows, kind, by, value) in [
            ("state:string n:int", "CA 1", Bar, Some(0), Some(1)),
            (
                "state:string color:string n:int",
                "CA Red 1",
                Bar,
                None,
                Some(2),
            ),
            ("state:string color:string", "CA Red", Bar, Some(0), None),
            ("n:int day:date", "1 2020-01-01", Line, Some(1), Some(0)),
            ("year:int n:int", "2020 5, 2021 3", Line, Some(0), Some(1)),
            ("x:double y:double", "2 5, 1 3", Scatter, Some(0), Some(1)),
            ("id:int", "1", Bar, None, Some(0)),
        ] {
            let (schema, rows) = table(columns, rows);
            assert_eq!(
                Choice::suggest(&schema, &rows),
                Choice { kind, by, value },
                "{columns}"
            );
        }
    }
}
