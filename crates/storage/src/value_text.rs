//! Spells the values of a column for a CSV or JSON file.

use arrow_array::types::{Date32Type, Decimal128Type, TimestampMicrosecondType as Micros};
use arrow_array::{ArrayRef, ArrowPrimitiveType, PrimitiveArray, StringViewArray};
use kindling_functions::cast::cast;
use kindling_functions::display::show_cells;
use kindling_functions::{Decimal, Semantics, TimeZone, downcast};
use kindling_protocol::{DataType, Result};

use crate::datetimes::DatetimePrinter;

/// The text of each value of a column that is not nested.
pub fn to_text(
    column: &ArrayRef,
    data_type: &DataType,
    datetimes: &DatetimePrinter,
) -> Result<StringViewArray> {
    match *data_type {
        DataType::Date => texts::<Date32Type>(column, |days| datetimes.date.format_date(days)),
        DataType::Timestamp => {
            texts::<Micros>(column, |at| datetimes.timestamp.format(at, datetimes.zone))
        }
        DataType::TimestampNtz => texts::<Micros>(column, |at| {
            datetimes.timestamp_ntz.format(at, TimeZone::UTC)
        }),
        DataType::Decimal { scale, .. } => {
            texts::<Decimal128Type>(column, |unscaled| decimal_text(unscaled, scale))
        }
        DataType::Binary => {
            let shown = show_cells(column, data_type, TimeZone::UTC)?
                .into_iter()
                .enumerate();
            Ok(shown
                .map(|(row, text)| column.is_valid(row).then_some(text))
                .collect())
        }
        _ => {
            let texts = cast(
                column,
                data_type,
                &DataType::String,
                false,
                Semantics::default(),
            )?;
            downcast(&texts).cloned()
        }
    }
}

fn texts<T: ArrowPrimitiveType>(
    column: &ArrayRef,
    spell: impl Fn(T::Native) -> String,
) -> Result<StringViewArray> {
    let values = downcast::<PrimitiveArray<T>>(column)?;
    Ok(values.iter().map(|value| value.map(&spell)).collect())
}

/// Java's `BigDecimal.toString`, which gives an exponent to what is below a millionth: `0E-18`.
fn decimal_text(unscaled: i128, scale: u8) -> String {
    let later_digits = unscaled.unsigned_abs().checked_ilog10().unwrap_or(0) as u8;
    match scale.saturating_sub(later_digits) {
        ..=6 => Decimal::new(unscaled, scale).to_string(),
        exponent => format!("{}E-{exponent}", Decimal::new(unscaled, later_digits)),
    }
}
