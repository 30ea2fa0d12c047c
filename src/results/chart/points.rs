//! The points of a chart, and the caption that says which rows they do and do not stand for.

use std::collections::HashMap;

use chrono::{Datelike, NaiveDate};
use kindling_protocol::Schema;
use kindling_protocol::kernel::TableRows;

use super::choice::{Choice, Kind, is_temporal};
use crate::quantity::count;
use crate::results::{Row, cell};

const MAX_BARS: usize = 25;

/// The distance between two numbers above this could overflow.
const MAX_MAGNITUDE: f64 = 1e300;

#[derive(Debug, Clone, PartialEq)]
pub struct Points {
    pub kind: Kind,
    pub points: Vec<Point>,
    pub x_name: String,
    pub y_name: String,
    /// Otherwise `x` is only a position, and the axis is marked with the points' labels.
    pub x_is_number: bool,
    pub caption: String,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub label: String,
    /// `y` as the table has it.
    pub figure: String,
}

impl Points {
    pub fn of(schema: &Schema, table: &TableRows, choice: Choice) -> Self {
        let field = |column: Option<usize>| schema.get(column?);
        let x_type = field(choice.by).map(|field| &field.data_type);
        let is_bar = choice.kind == Kind::Bar;
        let mut figures = figures(schema, &table.rows, choice);
        let all = figures.len();
        if is_bar {
            figures.truncate(MAX_BARS);
        }
        let taken = figures.len();
        let mut categories = HashMap::new();
        let point = |(index, (label, figure)): (usize, (String, Option<String>))| {
            let x = match x_type.filter(|_| !is_bar) {
                Some(data_type) if data_type.is_numeric() => plottable(&label)?,
                Some(data_type) if is_temporal(data_type) => days(&label)?,
                Some(_) => *categories.entry(label.clone()).or_insert(index) as f64,
                None => index as f64,
            };
            let figure = figure?;
            Some(Point {
                x,
                y: plottable(&figure)?,
                label,
                figure,
            })
        };
        let mut points: Vec<_> = figures.into_iter().enumerate().filter_map(point).collect();
        points.sort_by(|a, b| a.x.total_cmp(&b.x));

        let name = |column, otherwise: &str| {
            field(column).map_or(otherwise.to_string(), |field| field.name.to_string())
        };
        let (x_name, y_name) = (name(choice.by, "row"), name(choice.value, "Number of rows"));
        let held = table.rows.len();
        let coverage = match choice.value {
            Some(_) => coverage(taken, held, table.more),
            None if taken == all => coverage(held, held, table.more),
            None => format!(
                "{}: the first {taken} of {all} values",
                coverage(held, held, table.more)
            ),
        };
        let gaps = match taken - points.len() {
            0 => String::new(),
            gaps => format!(", less {gaps} with no value to draw"),
        };
        Self {
            kind: choice.kind,
            caption: format!("{y_name} by {x_name}, from {coverage}{gaps}."),
            x_is_number: x_type.is_some_and(|data_type| data_type.is_numeric()),
            points,
            x_name,
            y_name,
        }
    }
}

/// A label and a figure for each row, or when rows are counted, for each label.
fn figures(schema: &Schema, rows: &[Row], choice: Choice) -> Vec<(String, Option<String>)> {
    let labels = rows.iter().enumerate().map(|(index, row)| match choice.by {
        Some(column) => cell(row, column).unwrap_or("NULL").to_string(),
        None => row_name(schema, row).unwrap_or_else(|| (index + 1).to_string()),
    });
    if let Some(column) = choice.value {
        let figure = |row| cell(row, column).map(str::to_string);
        return labels.zip(rows.iter().map(figure)).collect();
    }
    let mut counts: Vec<(String, usize)> = Vec::new();
    let mut places = HashMap::new();
    for label in labels {
        let place = *places.entry(label.clone()).or_insert(counts.len());
        match counts.get_mut(place) {
            Some((_, rows)) => *rows += 1,
            None => counts.push((label, 1)),
        }
    }
    let figure = |(label, rows): (String, usize)| (label, Some(rows.to_string()));
    counts.into_iter().map(figure).collect()
}

fn row_name(schema: &Schema, row: &Row) -> Option<String> {
    let words = schema
        .iter()
        .zip(row)
        .filter(|(field, _)| !field.data_type.is_numeric());
    let words: Vec<_> = words
        .map(|(_, text)| text.as_deref().unwrap_or("NULL"))
        .collect();
    (!words.is_empty()).then(|| words.join(" · "))
}

fn coverage(used: usize, held: usize, more: bool) -> String {
    let rows = |rows: usize| count(rows as u64, "row");
    match (used < held, more) {
        (_, true) => format!("only the first {} of a longer result", rows(used)),
        (true, false) => format!("only the first {used} of {}", rows(held)),
        (false, false) if held == 1 => "the only row".to_string(),
        (false, false) => format!("all {}", rows(held)),
    }
}

fn plottable(text: &str) -> Option<f64> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.abs() < MAX_MAGNITUDE)
}

/// The days since the year 1 of `2024-02-29`, or `2024-02-29 12:30:00.5`.
fn days(text: &str) -> Option<f64> {
    let mut parts = text
        .split(['-', ' ', ':'])
        .map(|part| part.parse::<f64>().ok());
    let (year, month, day) = (parts.next()??, parts.next()??, parts.next()??);
    let date = NaiveDate::from_ymd_opt(year as i32, month as u32, day as u32)?;
    let time = parts.flatten().zip([24.0, 1440.0, 86400.0]);
    let fraction: f64 = time.map(|(amount, per_day)| amount / per_day).sum();
    Some(f64::from(date.num_days_from_ce()) + fraction)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::chart::samples::table;

    fn points(columns: &str, rows: &str, more: bool) -> Points {
        let (schema, rows) = table(columns, rows);
        let choice = Choice::suggest(&schema, &rows);
        Points::of(&schema, &TableRows { rows, more }, choice)
    }

    #[test]
    fn the_caption_owns_up_to_what_is_left_out() {
        let caption = |rows: &str, more| points("k:string v:double", rows, more).caption;
        assert_eq!(caption("a 1, b 2", false), "v by k, from all 2 rows.");
        assert_eq!(
            caption("a 1, b NULL, c NaN", true),
            "v by k, from only the first 3 rows of a longer result, less 2 with no value to draw."
        );
        assert_eq!(
            caption(&["a 1"; 40].join(", "), false),
            "v by k, from only the first 25 of 40 rows."
        );
    }

    #[test]
    fn dates_are_as_far_apart_as_in_the_calendar() {
        let line = points("day:date n:int", "2024-03-01 5, 2024-02-28 7", false).points;
        assert_eq!((line[1].x - line[0].x, line[0].y), (2.0, 7.0));
        assert_eq!(days("0001-01-01 18:00:00"), Some(1.75));
    }

    #[test]
    fn without_numbers_rows_are_counted() {
        let bars = points("k:string", "a, b, a, NULL", false).points;
        let bars = Vec::from_iter(bars.iter().map(|bar| (bar.label.as_str(), bar.y)));
        assert_eq!(bars, [("a", 2.0), ("b", 1.0), ("NULL", 1.0)]);
    }
}
