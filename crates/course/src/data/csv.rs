//! Rows as CSV, in the dialect that Spark reads by default.

use super::Value;

pub fn write(columns: &[&str], rows: impl Iterator<Item = Vec<Value>>) -> String {
    let mut csv = columns.join(",") + "\n";
    for row in rows {
        csv += &row.iter().map(field).collect::<Vec<_>>().join(",");
        csv.push('\n');
    }
    csv
}

fn field(value: &Value) -> String {
    match value {
        Value::Integer(number) => number.to_string(),
        // Spark escapes a quote with a backslash, where most programs double it.
        Value::Text(text) if text.contains([',', '"']) => {
            format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
        }
        Value::Text(text) => text.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_text_that_needs_it_is_quoted() {
        let row = vec![Value::Text("a"), Value::Text("b, \"c\""), Value::Integer(7)];
        let csv = write(&["x", "y", "z"], [row].into_iter());
        assert_eq!(csv, "x,y,z\na,\"b, \\\"c\\\"\",7\n");
    }
}
