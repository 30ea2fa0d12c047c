//! Finds the names of a CSV file's columns and, if asked, their types.

use std::collections::HashMap;

use kindling_functions::text::parse_decimal;
use kindling_plan::Settings;
use kindling_protocol::{DataType, Field, Result, Schema};
use rayon::prelude::*;

use super::columns::{Spellings, boolean, integer};
use super::dialect::Dialect;
use super::read::can_split;
use super::records::{Record, Records};
use crate::errors;
use crate::format::{Context, name_key};
use crate::read::{Split, plan_partitions};
use crate::schemas::{whole_decimal, wider_number};
use crate::stream::DataFile;

/// The default of `maxColumns`.
const MAX_COLUMNS: usize = 20_480;

pub fn infer_schema(files: &[DataFile], context: Context) -> Result<Schema> {
    let Context {
        options, settings, ..
    } = context;
    let dialect = Dialect::for_reading(options)?;
    let splits: Vec<Split> = if dialect.multi_line {
        files.iter().map(Split::whole).collect()
    } else {
        plan_partitions(files, |file| can_split(&dialect, file), settings).concat()
    };
    let max_columns = options.number("maxColumns", MAX_COLUMNS)?;
    let Some((names, first_line)) = first_record(&splits, &dialect, max_columns, settings)? else {
        return Ok(Schema::default());
    };
    let mut types = vec![DataType::Null; names.len()];
    if options.flag("inferSchema", false)? {
        options.refuse_sampling()?;
        let ladder = Ladder {
            spellings: Spellings::new(context)?,
            prefers_date: options.flag("preferDate", true)?,
        };
        let infer = |split| ladder.infer_split(split, &dialect, &first_line, names.len());
        for found in splits.par_iter().map(infer).collect::<Result<Vec<_>>>()? {
            for (so_far, next) in types.iter_mut().zip(found) {
                *so_far = ladder.common_type(so_far, &next);
            }
        }
    }
    let field = |(name, data_type)| match data_type {
        DataType::Null => Field::new(name, DataType::String, true),
        data_type => Field::new(name, data_type, true),
    };
    Ok(names.into_iter().zip(types).map(field).collect())
}

/// The column names that the first record gives, and its text.
fn first_record(
    splits: &[Split],
    dialect: &Dialect,
    max_columns: usize,
    settings: &Settings,
) -> Result<Option<(Vec<String>, String)>> {
    for split in splits {
        let mut records = Records::open(split, dialect)?;
        if let Some(first) = records.next_record()? {
            if first.width() > max_columns {
                let cause = format!("it has more columns than `maxColumns`, {max_columns}");
                return Err(errors::damaged(&split.file.path, cause));
            }
            let name = |at| records.value(first, at).filter(|_| dialect.header);
            let given: Vec<_> = (0..first.width()).map(name).collect();
            let line = records.line(first).to_string();
            return Ok(Some((safe_names(&given, settings), line)));
        }
    }
    Ok(None)
}

/// A blank name becomes `_c` and its position, and a repeated one gains its position.
fn safe_names(given: &[Option<&str>], settings: &Settings) -> Vec<String> {
    let mut counts = HashMap::new();
    for name in given.iter().flatten() {
        *counts.entry(name_key(name, settings)).or_insert(0) += 1;
    }
    let safe = |(at, name): (usize, &Option<&str>)| match name {
        None | Some("") => format!("_c{at}"),
        Some(name) if counts[&name_key(name, settings)] > 1 => format!("{name}{at}"),
        Some(name) => name.to_string(),
    };
    given.iter().enumerate().map(safe).collect()
}

/// Spark's order of types: int, bigint, decimal, double, date, timestamp, boolean, string. A
/// column starts on the first rung, and climbs when a value does not fit.
struct Ladder {
    spellings: Spellings,
    prefers_date: bool,
}

impl Ladder {
    fn infer_split(
        &self,
        split: &Split,
        dialect: &Dialect,
        first_line: &str,
        width: usize,
    ) -> Result<Vec<DataType>> {
        let mut types = vec![DataType::Null; width];
        let mut records = Records::open(split, dialect)?;
        if dialect.header && dialect.multi_line {
            records.next_record()?;
        }
        while types.iter().any(|so_far| *so_far != DataType::String) && records.advance()? {
            // Spark passes over every line that equals the header, wherever it is.
            let is_data = |record: &Record| !dialect.header || records.line(*record) != first_line;
            let rows: Vec<_> = records.batch().iter().copied().filter(is_data).collect();
            for (column, so_far) in types.iter_mut().enumerate() {
                for text in rows.iter().filter_map(|&row| records.value(row, column)) {
                    match so_far {
                        DataType::String => break,
                        DataType::Int if integer::<i32>(text).is_some() => {}
                        DataType::Double if self.spellings.double(text).is_some() => {}
                        _ => *so_far = self.common_type(so_far, &self.climb(so_far, text)),
                    }
                }
            }
        }
        Ok(types)
    }

    /// The first rung, from `start` on, that holds the value.
    fn climb(&self, start: &DataType, text: &str) -> DataType {
        let datetimes = &self.spellings.datetimes;
        let rung = match start {
            DataType::Long => 1,
            DataType::Decimal { .. } => 2,
            DataType::Double => 3,
            DataType::Date => 4,
            DataType::Timestamp => 5,
            DataType::Boolean => 6,
            _ => 0,
        };
        let holds = |rung| match rung {
            0 => integer::<i32>(text).and(Some(DataType::Int)),
            1 => integer::<i64>(text).and(Some(DataType::Long)),
            2 => parse_decimal(text.as_bytes()).and_then(whole_decimal),
            3 => self.spellings.double(text).and(Some(DataType::Double)),
            4 => (self.prefers_date && datetimes.is_date(text)).then_some(DataType::Date),
            5 => datetimes
                .parse_timestamp(text)
                .and(Some(DataType::Timestamp)),
            _ => boolean(text).and(Some(DataType::Boolean)),
        };
        (rung..=6).find_map(holds).unwrap_or(DataType::String)
    }

    fn common_type(&self, left: &DataType, right: &DataType) -> DataType {
        use DataType::{Date, Null, String, Timestamp};
        match (left, right) {
            _ if left == right => left.clone(),
            (Null, other) | (other, Null) => other.clone(),
            (Date | Timestamp, Date | Timestamp)
                if self.spellings.datetimes.reads_dates_as_timestamps =>
            {
                Timestamp
            }
            _ => wider_number(left, right).unwrap_or(String),
        }
    }
}
