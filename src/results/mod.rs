//! A displayed DataFrame: a table that pages and sorts, and a chart of it.

pub mod chart;
pub mod order;
#[cfg(target_arch = "wasm32")]
mod rows;
#[cfg(target_arch = "wasm32")]
pub mod view;

/// Each cell as `show` prints it, and `None` for NULL.
pub type Row = Vec<Option<String>>;

/// The text of a cell, unless it is NULL.
fn cell(row: &Row, column: usize) -> Option<&str> {
    row.get(column)?.as_deref()
}
