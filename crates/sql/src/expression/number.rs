//! The type and value of a numeric literal.

use std::sync::Arc;

use arrow_array::types::{
    Decimal128Type, Float32Type, Float64Type, Int8Type, Int16Type, Int64Type,
};
use arrow_array::{ArrowPrimitiveType, PrimitiveArray};
use kindling_functions::{Scalar, arrow_type};
use kindling_protocol::{DataType, Error, Result};

use crate::data_type::decimal_type;

/// Reads a `Number` token, which may have a minus before it.
///
/// Without a suffix, a whole number has the first of `int`, `bigint` and `decimal` that holds it.
/// A point makes a `decimal`, and an exponent a `double`.
pub fn number(text: &str) -> Result<Scalar> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    match text[digits.len()..].to_uppercase().as_str() {
        "Y" => integer::<Int8Type>(digits, DataType::Byte, i8::MIN, i8::MAX),
        "S" => integer::<Int16Type>(digits, DataType::Short, i16::MIN, i16::MAX),
        "L" => integer::<Int64Type>(digits, DataType::Long, i64::MIN, i64::MAX),
        "F" => floating::<Float32Type>(digits, DataType::Float, "3.4028234663852886E+38"),
        "BD" => decimal(digits),
        suffix if suffix == "D" || digits.contains(['e', 'E']) => {
            floating::<Float64Type>(digits, DataType::Double, "1.7976931348623157E+308")
        }
        _ => (digits.parse::<i32>().map(Scalar::from))
            .or_else(|_| digits.parse::<i64>().map(Scalar::from))
            .or_else(|_| decimal(digits)),
    }
}

fn integer<T>(digits: &str, data_type: DataType, min: T::Native, max: T::Native) -> Result<Scalar>
where
    T: ArrowPrimitiveType<Native: std::str::FromStr + ToString>,
{
    match digits.parse() {
        Ok(value) => Ok(scalar::<T>(value, data_type)),
        Err(_) => Err(out_of_range(
            digits,
            &data_type,
            &min.to_string(),
            &max.to_string(),
        )),
    }
}

fn floating<T>(digits: &str, data_type: DataType, max: &str) -> Result<Scalar>
where
    T: ArrowPrimitiveType<Native: std::str::FromStr + Into<f64>>,
{
    match digits.parse::<T::Native>() {
        Ok(value) if value.into().is_finite() => Ok(scalar::<T>(value, data_type)),
        _ => Err(out_of_range(digits, &data_type, &format!("-{max}"), max)),
    }
}

/// The narrowest decimal that holds every digit written: `0.050` is a `decimal(3,3)`.
fn decimal(text: &str) -> Result<Scalar> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent: i16 = exponent.parse().map_err(|_| {
        Error::parse(
            "_LEGACY_ERROR_TEMP_0061",
            "",
            format!("The exponent of {text} is too large."),
        )
    })?;
    let shift = isize::from(exponent);
    let scale = fraction.len().saturating_add_signed(-shift);
    let zeros = usize::try_from(shift)
        .unwrap_or(0)
        .saturating_sub(fraction.len());
    let unscaled = format!("{whole}{fraction}{}", "0".repeat(zeros));
    let significant = unscaled.trim_start_matches(['-', '0']).len();
    let data_type = decimal_type(significant.max(scale).max(1), scale)?;
    Ok(scalar::<Decimal128Type>(
        unscaled.parse().map_err(Error::bug)?,
        data_type,
    ))
}

fn scalar<T: ArrowPrimitiveType>(value: T::Native, data_type: DataType) -> Scalar {
    let array = PrimitiveArray::<T>::from_value(value, 1).with_data_type(arrow_type(&data_type));
    Scalar::new(data_type, Arc::new(array))
}

fn out_of_range(digits: &str, data_type: &DataType, min: &str, max: &str) -> Error {
    let message = format!("{digits} does not fit a {data_type}, which goes from {min} to {max}.");
    Error::parse("INVALID_NUMERIC_LITERAL_RANGE", "22003", message)
        .with("rawStrippedQualifier", digits)
        .with("minValue", min)
        .with("maxValue", max)
        .with("typeName", data_type)
}
