//! Passes over a row group whose least and greatest values show that no row meets a pushed filter.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use arrow_array::cast::AsArray;
use arrow_array::types::{Date32Type, Int32Type, Int64Type};
use arrow_schema::{DataType as ArrowType, Fields};
use kindling_plan::{Expr, Settings, SourceFilter};
use kindling_protocol::DataType;
use parquet::file::metadata::RowGroupMetaData;
use parquet::file::statistics::{Statistics, ValueStatistics};

use super::leaves::only_leaf;
use crate::interchange::find_field;

pub struct RowGroup<'a> {
    pub metadata: &'a RowGroupMetaData,
    pub columns: &'a Fields,
    pub settings: &'a Settings,
}

impl RowGroup<'_> {
    pub fn rules_out(&self, filter: &SourceFilter) -> bool {
        match filter {
            SourceFilter::And(sides) => sides.iter().any(|side| self.rules_out(side)),
            SourceFilter::Or(sides) => sides.iter().all(|side| self.rules_out(side)),
            SourceFilter::Test { name, path, values } => match path.as_slice() {
                [column] => self.fails(name, column, values).unwrap_or(false),
                _ => false,
            },
            SourceFilter::Not(_) => false,
        }
    }

    /// `None` where the footer does not tell.
    fn fails(&self, test: &str, column: &str, values: &[Expr]) -> Option<bool> {
        let place = find_field(self.columns, column, self.settings)?;
        let chunk = self
            .metadata
            .columns()
            .get(only_leaf(self.columns, place)?)?;
        let (stored, statistics) = (self.columns.get(place)?.data_type(), chunk.statistics()?);
        let fails = |value: &Expr| {
            let (least, greatest) = bounds_against(value, stored, statistics)?;
            Some(match test {
                "EqualTo" | "In" => least == Greater || greatest == Less,
                "LessThan" => matches!(least, Greater | Equal),
                "LessThanOrEqual" => least == Greater,
                "GreaterThan" => matches!(greatest, Less | Equal),
                "GreaterThanOrEqual" => greatest == Less,
                _ => false,
            })
        };
        Some(!values.is_empty() && values.iter().all(|value| fails(value) == Some(true)))
    }
}

/// How the least and the greatest stored value compare with `value`. Other types are left alone:
/// writers disagree on their order, as with NaN.
fn bounds_against(
    value: &Expr,
    stored: &ArrowType,
    statistics: &Statistics,
) -> Option<(Ordering, Ordering)> {
    fn against<T: Ord>(bounds: &ValueStatistics<T>, value: &T) -> Option<(Ordering, Ordering)> {
        Some((bounds.min_opt()?.cmp(value), bounds.max_opt()?.cmp(value)))
    }
    let value = value.as_literal().filter(|value| !value.is_null())?;
    match (&value.data_type, stored, statistics) {
        (DataType::Int, ArrowType::Int32, Statistics::Int32(bounds)) => against(
            bounds,
            value
                .array
                .as_primitive_opt::<Int32Type>()?
                .values()
                .first()?,
        ),
        (DataType::Date, ArrowType::Date32, Statistics::Int32(bounds)) => against(
            bounds,
            value
                .array
                .as_primitive_opt::<Date32Type>()?
                .values()
                .first()?,
        ),
        (DataType::Long, ArrowType::Int64, Statistics::Int64(bounds)) => against(
            bounds,
            value
                .array
                .as_primitive_opt::<Int64Type>()?
                .values()
                .first()?,
        ),
        (DataType::String, ArrowType::Utf8View, Statistics::ByteArray(bounds))
            if !statistics.is_min_max_deprecated() =>
        {
            let text = value.as_str()?.as_bytes();
            Some((
                bounds.min_bytes_opt()?.cmp(text),
                bounds.max_bytes_opt()?.cmp(text),
            ))
        }
        _ => None,
    }
}
