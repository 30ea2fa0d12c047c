//! Values as text: in the cells of `show()`, in a cast to string, and as literals in a plan.

use std::fmt::{self, Write};
use std::sync::Arc;

use arrow_array::builder::StringViewBuilder;
use arrow_array::{Array, ArrayRef, BinaryViewArray, ListArray, StructArray};
use kindling_protocol::{DataType, Error, Result};

use crate::interval::{Calendar, IntervalText};
use crate::kernel::{
    Bool, Byte, Bytes, Date, Double, Float, Input, Int, Long, Short, Text, Timestamp, Unscaled,
};
use crate::text::{DateText, DoubleText, FloatText, TimestampText};
use crate::variant::Variants;
use crate::{Decimal, Scalar, Style, TimeZone, downcast, hash, nested};

/// The text of each cell in `show()`, before escaping and truncation.
pub fn show_cells(array: &ArrayRef, data_type: &DataType, zone: TimeZone) -> Result<Vec<String>> {
    let purpose = Purpose::Show;
    Format { purpose, zone }.texts(array, data_type)
}

/// A literal in a plan, or in a generated column name.
pub fn literal(value: &Scalar, style: Style) -> String {
    let packed = (value.is_packed && style == Style::Plan).then(|| packed_hash(value));
    match packed.flatten() {
        Some(hash) => format!("org.apache.spark.sql.catalyst.expressions.UnsafeArrayData@{hash:x}"),
        None => literal_in_zone(value, style, value.zone),
    }
}

/// The hash of an array's count, its bits for NULLs and its elements, each padded to eight bytes.
fn packed_hash(value: &Scalar) -> Option<i32> {
    let lists = downcast::<ListArray>(&value.array)
        .ok()
        .filter(|_| !value.is_null())?;
    let elements = lists.value(0).to_data();
    let length = elements.len() * elements.data_type().primitive_width()?;
    let mut bytes = (elements.len() as u64).to_le_bytes().to_vec();
    bytes.resize(8 + elements.len().div_ceil(64) * 8, 0);
    bytes.extend_from_slice(elements.buffers().first()?.get(..length)?);
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    let bytes: ArrayRef = Arc::new(BinaryViewArray::from_iter_values([bytes]));
    hash::murmur3(&[bytes], &[DataType::Binary], 1).ok()?.pop()
}

/// A [`literal`], with a timestamp shown in the session's zone as Spark does.
pub fn literal_in_zone(value: &Scalar, style: Style, zone: TimeZone) -> String {
    let purpose = Purpose::Literal(style);
    let texts = Format { purpose, zone }.texts(&value.array, &value.data_type);
    let text = texts.map_or_else(|error| error.to_string(), |texts| texts.concat());
    match (&value.data_type, style) {
        (DataType::Date | DataType::Timestamp | DataType::TimestampNtz, Style::Sql)
            if !value.is_null() =>
        {
            format!("{} '{text}'", value.data_type.sql())
        }
        (DataType::CalendarInterval, Style::Sql) if !value.is_null() => {
            format!("INTERVAL '{text}'")
        }
        _ => text,
    }
}

/// A string as a SQL literal, which is how Spark's error parameters give it.
pub fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'"))
}

/// `CAST(array AS STRING)`, as ANSI mode does it.
pub(crate) fn strings(array: &dyn Array, data_type: &DataType, zone: TimeZone) -> Result<ArrayRef> {
    strings_for(Purpose::Cast, array, data_type, zone)
}

/// Like [`strings`], but a tiny decimal has an exponent.
pub(crate) fn legacy_strings(
    array: &dyn Array,
    data_type: &DataType,
    zone: TimeZone,
) -> Result<ArrayRef> {
    strings_for(Purpose::LegacyCast, array, data_type, zone)
}

fn strings_for(
    purpose: Purpose,
    array: &dyn Array,
    data_type: &DataType,
    zone: TimeZone,
) -> Result<ArrayRef> {
    let print = Format { purpose, zone }.printer(array, data_type)?;
    let mut strings = StringViewBuilder::with_capacity(array.len());
    let mut text = String::new();
    for row in 0..array.len() {
        text.clear();
        print(&mut text, row).map_err(Error::bug)?;
        strings.append_option(array.is_valid(row).then_some(&text));
    }
    Ok(Arc::new(strings.finish()))
}

/// Appends the text of one row of an array.
type Printer<'a> = Box<dyn Fn(&mut String, usize) -> fmt::Result + 'a>;

#[derive(Clone, Copy)]
struct Format {
    purpose: Purpose,
    zone: TimeZone,
}

#[derive(Clone, Copy)]
enum Purpose {
    Show,
    Cast,
    LegacyCast,
    Literal(Style),
}

/// What opens, separates and closes the parts of a nested value.
type Punctuation = [&'static str; 3];

impl Format {
    fn texts(self, array: &dyn Array, data_type: &DataType) -> Result<Vec<String>> {
        let print = self.printer(array, data_type)?;
        let text = |row| {
            let mut text = String::new();
            print(&mut text, row).map_err(Error::bug)?;
            Ok(text)
        };
        (0..array.len()).map(text).collect()
    }

    fn printer<'a>(self, array: &'a dyn Array, data_type: &DataType) -> Result<Printer<'a>> {
        let null = match self.purpose {
            Purpose::Show | Purpose::Literal(Style::Sql) => "NULL",
            Purpose::Cast | Purpose::LegacyCast | Purpose::Literal(Style::Plan) => "null",
        };
        let print = self.value_printer(array, data_type)?;
        let nulls = array.logical_nulls();
        Ok(Box::new(move |out, row| match &nulls {
            Some(nulls) if nulls.is_null(row) => out.write_str(null),
            _ => print(out, row),
        }))
    }

    fn value_printer<'a>(self, array: &'a dyn Array, data_type: &DataType) -> Result<Printer<'a>> {
        let (of_array, of_struct) = match self.purpose {
            Purpose::Show | Purpose::Cast | Purpose::LegacyCast => {
                (["[", ", ", "]"], ["{", ", ", "}"])
            }
            Purpose::Literal(Style::Plan) => (["[", ",", "]"], ["[", ",", "]"]),
            Purpose::Literal(Style::Sql) => (["ARRAY(", ", ", ")"], ["STRUCT(", ", ", ")"]),
        };
        match data_type {
            DataType::Null => Ok(Box::new(|_, _| Ok(()))),
            DataType::Boolean => atomic::<Bool, _>(array, |value| value),
            DataType::Byte => atomic::<Byte, _>(array, |value| value),
            DataType::Short => atomic::<Short, _>(array, |value| value),
            DataType::Int => atomic::<Int, _>(array, |value| value),
            DataType::Long => atomic::<Long, _>(array, |value| value),
            DataType::Float => atomic::<Float, _>(array, FloatText),
            DataType::Double => atomic::<Double, _>(array, DoubleText),
            &DataType::Decimal { scale, .. } => match self.purpose {
                Purpose::Show | Purpose::Cast => {
                    atomic::<Unscaled, _>(array, move |value| Decimal::new(value, scale))
                }
                _ => atomic::<Unscaled, _>(array, move |value| {
                    Decimal::new(value, scale).to_scientific()
                }),
            },
            DataType::String | DataType::Char(_) | DataType::Varchar(_) => {
                atomic::<Text, _>(array, |text| text)
            }
            &DataType::YearMonthInterval { start, end } => {
                atomic::<Int, _>(array, move |months| IntervalText {
                    amount: months.into(),
                    start,
                    end,
                })
            }
            &DataType::DayTimeInterval { start, end } => {
                atomic::<Long, _>(array, move |amount| IntervalText { amount, start, end })
            }
            DataType::CalendarInterval => atomic::<Calendar, _>(array, |interval| interval),
            DataType::Binary => atomic::<Bytes, _>(array, move |bytes| self.binary(bytes)),
            DataType::Date => atomic::<Date, _>(array, DateText),
            DataType::Timestamp => {
                atomic::<Timestamp, _>(array, move |at| TimestampText(self.zone.to_local(at)))
            }
            DataType::TimestampNtz => atomic::<Timestamp, _>(array, TimestampText),
            DataType::Array { element, .. } => {
                list(array, of_array, |values| self.printer(values, element))
            }
            DataType::Map { key, value, .. }
                if matches!(self.purpose, Purpose::Literal(Style::Plan)) =>
            {
                let side = |index: usize, data_type: &DataType| {
                    list(array, of_array, move |pairs| {
                        self.printer(downcast::<StructArray>(pairs)?.column(index), data_type)
                    })
                };
                let (keys, values) = (side(0, key)?, side(1, value)?);
                Ok(Box::new(move |out, row| {
                    out.push_str("map(keys: ");
                    keys(out, row)?;
                    out.push_str(", values: ");
                    values(out, row)?;
                    out.write_str(")")
                }))
            }
            DataType::Map { key, value, .. } => list(array, ["{", ", ", "}"], |pairs| {
                self.record(pairs, ["", " -> ", ""], &[key, value])
            }),
            DataType::Struct(schema) => {
                let types: Vec<_> = schema.iter().map(|field| &field.data_type).collect();
                self.record(array, of_struct, &types)
            }
            DataType::UserDefined { storage, .. } => self.value_printer(array, storage),
            DataType::Variant => {
                let variants = Variants::new(array)?;
                Ok(Box::new(move |out, row| {
                    out.write_str(&variants.json(row, TimeZone::UTC).map_err(|_| fmt::Error)?)
                }))
            }
        }
    }

    fn binary(self, bytes: &[u8]) -> String {
        let hex = || -> Vec<_> { bytes.iter().map(|byte| format!("{byte:02X}")).collect() };
        match self.purpose {
            Purpose::Show => format!("[{}]", hex().join(" ")),
            Purpose::Cast | Purpose::LegacyCast => String::from_utf8_lossy(bytes).into_owned(),
            Purpose::Literal(Style::Plan) => format!("0x{}", hex().concat()),
            Purpose::Literal(Style::Sql) => format!("X'{}'", hex().concat()),
        }
    }

    fn record<'a>(
        self,
        array: &'a dyn Array,
        punctuation: Punctuation,
        types: &[&DataType],
    ) -> Result<Printer<'a>> {
        let columns = downcast::<StructArray>(array)?.columns().iter().zip(types);
        let fields = columns
            .map(|(column, data_type)| self.printer(column, data_type))
            .collect::<Result<Vec<_>>>()?;
        Ok(Box::new(move |out, row| {
            join(out, punctuation, fields.iter().map(|print| (print, row)))
        }))
    }
}

fn atomic<'a, I: Input, T: fmt::Display>(
    array: &'a dyn Array,
    text: impl Fn(I::Value<'a>) -> T + 'a,
) -> Result<Printer<'a>> {
    let values = downcast::<I::Array>(array)?;
    Ok(Box::new(move |out, row| {
        write!(out, "{}", text(I::value(values, row)))
    }))
}

fn list<'a>(
    array: &'a dyn Array,
    punctuation: Punctuation,
    element_printer: impl FnOnce(&'a dyn Array) -> Result<Printer<'a>>,
) -> Result<Printer<'a>> {
    let lists = downcast::<ListArray>(array)?;
    let print = element_printer(lists.values())?;
    Ok(Box::new(move |out, row| {
        let elements = nested::elements(lists, row);
        join(out, punctuation, elements.map(|index| (&print, index)))
    }))
}

fn join<'a>(
    out: &mut String,
    [open, separator, close]: Punctuation,
    parts: impl Iterator<Item = (&'a Printer<'a>, usize)>,
) -> fmt::Result {
    out.push_str(open);
    for (index, (print, row)) in parts.enumerate() {
        out.push_str(if index > 0 { separator } else { "" });
        print(out, row)?;
    }
    out.write_str(close)
}
