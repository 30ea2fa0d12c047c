//! A notebook as Jupyter's file, in version 4 of its format. Outputs are neither written nor read.

use kindling_protocol::kernel::PortableCell;
use kindling_protocol::work::CellKind;
use serde::Deserialize;
use serde_json::{Value, json};

use super::LooseCell;

pub fn write(cells: &[PortableCell]) -> String {
    let cell = |(index, cell): (usize, &PortableCell)| {
        let (PortableCell::Python(text) | PortableCell::Markdown(text)) = cell;
        let source: Vec<_> = text.trim_end().split_inclusive('\n').collect();
        let id = format!("cell-{}", index + 1);
        match cell {
            PortableCell::Python(_) => json!({
                "cell_type": "code", "id": id, "metadata": {}, "source": source,
                "execution_count": null, "outputs": [],
            }),
            PortableCell::Markdown(_) => {
                json!({"cell_type": "markdown", "id": id, "metadata": {}, "source": source})
            }
        }
    };
    let notebook = json!({
        "cells": cells.iter().enumerate().map(cell).collect::<Vec<_>>(),
        "metadata": {
            "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
            "language_info": {"name": "python"},
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    });
    format!("{notebook:#}\n")
}

pub fn read(text: &str) -> Result<Vec<LooseCell>, String> {
    let damaged = |error| format!("It is damaged, or is not a Jupyter notebook: {error}.");
    let Header { nbformat, metadata } = serde_json::from_str(text).map_err(damaged)?;
    if nbformat != 4 {
        return Err(format!(
            "It is in version {nbformat} of Jupyter's format, and not 4."
        ));
    }
    let language = language(&metadata)?;
    let Body { cells } = serde_json::from_str(text).map_err(damaged)?;
    let cell = |cell: FileCell| {
        let text = match cell.source {
            Source::Whole(text) => text,
            Source::Lines(lines) => lines.concat(),
        };
        match cell.cell_type.as_str() {
            "code" => LooseCell::from_code(language, &text),
            _ => LooseCell::new(CellKind::Markdown, &text),
        }
    };
    Ok(cells.into_iter().map(cell).collect())
}

fn language(metadata: &Value) -> Result<CellKind, String> {
    let places = [
        "/application~1vnd.databricks.v1+notebook/language",
        "/kernelspec/language",
        "/language_info/name",
    ];
    let named = places
        .iter()
        .find_map(|place| metadata.pointer(place)?.as_str());
    match named.unwrap_or("python").to_ascii_lowercase().as_str() {
        "sql" => Ok(CellKind::Sql),
        name if name.is_empty() || name.starts_with("py") => Ok(CellKind::Python),
        other => Err(format!(
            "Its code is in {other}, and Kindling runs Python and SQL."
        )),
    }
}

#[derive(Deserialize)]
struct Header {
    nbformat: u32,
    #[serde(default)]
    metadata: Value,
}

#[derive(Deserialize)]
struct Body {
    cells: Vec<FileCell>,
}

#[derive(Deserialize)]
struct FileCell {
    cell_type: String,
    source: Source,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Source {
    Whole(String),
    Lines(Vec<String>),
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_written_is_read_back() {
        let file = write(&[
            PortableCell::Markdown("# A".into()),
            PortableCell::Python("a\nb".into()),
        ]);
        let cells = vec![
            LooseCell::new(CellKind::Markdown, "# A"),
            LooseCell::new(CellKind::Python, "a\nb"),
        ];
        assert_eq!(read(&file), Ok(cells));
    }

    #[test]
    fn damaged_and_foreign_notebooks_are_refused() {
        for (file, reason) in [
            (r#"{"nbformat": 4, "cells": ["#, "damaged"),
            (
                r#"{"nbformat": 4, "cells": [{"cell_type": "code", "source": 7}]}"#,
                "damaged",
            ),
            (r#"{"nbformat": 5}"#, "version 5"),
            (
                r#"{"nbformat": 4, "metadata": {"language_info": {"name": "scala"}}}"#,
                "in scala",
            ),
        ] {
            assert!(read(file).unwrap_err().contains(reason), "{file}");
        }
    }
}
