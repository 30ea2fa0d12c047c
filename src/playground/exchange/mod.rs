//! The forms in which a notebook travels: a link, a script, and Jupyter's file.
//!
//! Each reader gives cells or a sentence on why it cannot, and runs nothing.

pub mod ipynb;
pub mod link;
pub mod script;

use kindling_protocol::work::CellKind;
use serde::{Deserialize, Serialize};

use crate::quantity::{count, size};

/// The browser keeps a few megabytes of text for a whole site.
const MAX_BYTES: usize = 1 << 20;
const MAX_CELLS: usize = 500;

/// A cell that belongs to no notebook yet.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct LooseCell {
    pub kind: CellKind,
    pub text: String,
}

/// Reads a notebook in the format that the file's `name` gives.
pub fn read_file(name: &str, bytes: &[u8]) -> Result<Vec<LooseCell>, String> {
    let text = str::from_utf8(bytes).map_err(|_| "It is not UTF-8 text.")?;
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let extension = name.rsplit('.').next().unwrap_or_default();
    within_limits(match extension.to_ascii_lowercase().as_str() {
        "ipynb" => ipynb::read(&text)?,
        "py" => script::read(&text, CellKind::Python),
        "sql" => script::read(&text, CellKind::Sql),
        _ => return Err("A notebook is a .ipynb, .py or .sql file.".to_string()),
    })
}

impl LooseCell {
    pub fn new(kind: CellKind, text: &str) -> Self {
        let text = text.trim_start_matches('\n').trim_end().to_string();
        Self { kind, text }
    }

    /// A cell of the `usual` kind, unless it opens with a magic that names another.
    fn from_code(usual: CellKind, text: &str) -> Self {
        let text_from_magic = text.trim_start();
        let (magic, rest) = text_from_magic
            .split_once(char::is_whitespace)
            .unwrap_or_default();
        match magic {
            "%sql" | "%%sql" => Self::new(CellKind::Sql, rest),
            "%md" | "%md-sandbox" | "%%markdown" => Self::new(CellKind::Markdown, rest),
            "%python" => Self::new(CellKind::Python, rest),
            _ if magic.starts_with('%') => Self::new(CellKind::Python, text),
            _ => Self::new(usual, text),
        }
    }
}

fn within_limits(mut cells: Vec<LooseCell>) -> Result<Vec<LooseCell>, String> {
    cells.retain(|cell| !cell.text.trim().is_empty());
    if cells.is_empty() {
        Err("There is nothing in its cells.".to_string())
    } else if cells.len() > MAX_CELLS {
        Err(format!(
            "It has more than {}.",
            count(MAX_CELLS as u64, "cell")
        ))
    } else if cells.iter().map(|cell| cell.text.len()).sum::<usize>() > MAX_BYTES {
        Err(too_long())
    } else {
        Ok(cells)
    }
}

fn too_long() -> String {
    format!("It has more than {} of text.", size(MAX_BYTES as u64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_no_notebook_is_refused_with_the_reason() {
        let many = "# %%\n1\n".repeat(MAX_CELLS + 1);
        let long = "x".repeat(MAX_BYTES + 1);
        for (name, bytes, reason) in [
            ("a.py", &b"\xff"[..], "not UTF-8"),
            ("a.csv", b"1", ".ipynb, .py or .sql"),
            ("a.py", b"# %%\n\n", "nothing in its cells"),
            ("a.py", many.as_bytes(), "more than 500 cells"),
            ("a.py", long.as_bytes(), "more than 1.0 MiB"),
        ] {
            assert!(
                read_file(name, bytes).unwrap_err().contains(reason),
                "{reason}"
            );
        }
    }
}
