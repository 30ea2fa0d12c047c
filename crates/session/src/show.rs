//! The table that `show` prints.

use kindling_functions::{Batch, TimeZone, display};
use kindling_protocol::{Result, Schema};

const NARROWEST_COLUMN: usize = 3;

pub(crate) struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    /// Whether rows were left out.
    has_more: bool,
    /// Spark aligns cells to the right only when it may also cut them.
    right_aligned: bool,
}

impl Table {
    /// Up to `count` rows, with cells cut to `truncate` characters unless that is 0.
    pub fn new(
        schema: &Schema,
        batches: &[Batch],
        count: usize,
        truncate: usize,
        zone: TimeZone,
    ) -> Result<Self> {
        let mut rows = Vec::new();
        for batch in batches {
            let first = rows.len();
            rows.resize(first + batch.rows, Vec::new());
            for (column, field) in batch.columns.iter().zip(schema.iter()) {
                for (row, cell) in rows[first..].iter_mut().zip(display::show_cells(
                    column,
                    &field.data_type,
                    zone,
                )?) {
                    row.push(cut(escape(&cell), truncate));
                }
            }
        }
        let has_more = rows.len() > count;
        rows.truncate(count);
        let header = schema.iter().map(|field| escape(&field.name)).collect();
        Ok(Self {
            header,
            rows,
            has_more,
            right_aligned: truncate > 0,
        })
    }

    pub fn horizontal(&self) -> String {
        let widths: Vec<_> = (0..self.header.len())
            .map(|index| {
                widest(
                    self.rows
                        .iter()
                        .chain([&self.header])
                        .map(|row| &row[index]),
                )
            })
            .collect();
        let rule = format!(
            "+{}+\n",
            widths
                .iter()
                .map(|width| "-".repeat(*width))
                .collect::<Vec<_>>()
                .join("+")
        );
        let line = |row: &Vec<String>| {
            let cells: Vec<_> = row
                .iter()
                .zip(&widths)
                .map(|(cell, width)| pad(cell, *width, self.right_aligned))
                .collect();
            format!("|{}|\n", cells.join("|"))
        };
        let body: String = self.rows.iter().map(line).collect();
        format!(
            "{rule}{}{rule}{body}{rule}{}",
            line(&self.header),
            self.footer()
        )
    }

    pub fn vertical(&self) -> String {
        if self.rows.is_empty() && !self.has_more {
            return "(0 rows)".to_string();
        }
        let (name_width, value_width) = (widest(&self.header), widest(self.rows.iter().flatten()));
        let mut text = String::new();
        for (index, row) in self.rows.iter().enumerate() {
            let title = format!("-RECORD {index}");
            text += &format!(
                "{title}{}\n",
                "-".repeat((name_width + value_width + 5).saturating_sub(title.len()))
            );
            for (name, value) in self.header.iter().zip(row) {
                text += &format!(
                    " {} | {} \n",
                    pad(name, name_width, false),
                    pad(value, value_width, false)
                );
            }
        }
        text + &self.footer()
    }

    fn footer(&self) -> String {
        match self.rows.len() {
            _ if !self.has_more => String::new(),
            1 => "only showing top 1 row".to_string(),
            count => format!("only showing top {count} rows"),
        }
    }
}

fn escape(cell: &str) -> String {
    const ESCAPES: [(char, &str); 7] = [
        ('\n', "\\n"),
        ('\r', "\\r"),
        ('\t', "\\t"),
        ('\x0c', "\\f"),
        ('\x08', "\\b"),
        ('\x0b', "\\v"),
        ('\x07', "\\a"),
    ];
    if !cell.contains(|c: char| c.is_ascii_control()) {
        return cell.to_string();
    }
    ESCAPES
        .iter()
        .fold(cell.to_string(), |text, (control, escaped)| {
            text.replace(*control, escaped)
        })
}

/// Lengths here are Java's, in UTF-16 units. Half of a pair that is cut in two prints as `?`.
fn cut(cell: String, limit: usize) -> String {
    if limit == 0 || cell.encode_utf16().count() <= limit {
        return cell;
    }
    let (kept, ellipsis) = if limit < 4 {
        (limit, "")
    } else {
        (limit - 3, "...")
    };
    char::decode_utf16(cell.encode_utf16().take(kept))
        .map(|c| c.unwrap_or('?'))
        .chain(ellipsis.chars())
        .collect()
}

fn widest<'a>(cells: impl IntoIterator<Item = &'a String>) -> usize {
    cells
        .into_iter()
        .map(|cell| width(cell))
        .fold(NARROWEST_COLUMN, usize::max)
}

fn pad(cell: &str, to: usize, right_aligned: bool) -> String {
    let padding = " ".repeat(to - width(cell));
    if right_aligned {
        padding + cell
    } else {
        format!("{cell}{padding}")
    }
}

/// Spark counts East Asian full-width characters twice.
fn width(cell: &str) -> usize {
    let is_wide = |c: char| {
        matches!(u32::from(c), 0x1100..=0x115F | 0x2E80..=0xA4CF | 0xAC00..=0xD7A3 | 0xF900..=0xFAFF
            | 0xFE10..=0xFE19 | 0xFE30..=0xFE6F | 0xFF00..=0xFF60 | 0xFFE0..=0xFFE6)
    };
    cell.chars()
        .map(|c| c.len_utf16() + usize::from(is_wide(c)))
        .sum()
}
