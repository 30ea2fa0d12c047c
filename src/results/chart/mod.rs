//! The chart of a result: what to draw, the points that come of it, and the drawing.

pub mod choice;
pub mod drawing;
pub mod points;
mod scale;
#[cfg(target_arch = "wasm32")]
pub mod view;

#[cfg(test)]
mod samples {
    use kindling_protocol::{DataType, Field, Schema};

    use crate::results::Row;

    /// A table from words: `table("name:string n:int", "a 1, b NULL")`.
    pub fn table(columns: &str, rows: &str) -> (Schema, Vec<Row>) {
        let field = |column: &str| {
            let (name, kind) = column.split_once(':').unwrap();
            let data_type = match kind {
                "int" => DataType::Int,
                "double" => DataType::Double,
                "date" => DataType::Date,
                _ => DataType::String,
            };
            Field::new(name, data_type, true)
        };
        let cell = |text: &str| (text != "NULL").then(|| text.to_string());
        let row = |row: &str| row.split(' ').map(cell).collect();
        (
            columns.split(' ').map(field).collect(),
            rows.split(", ").map(row).collect(),
        )
    }
}
