//! Decodes one column of a stripe, some rows at a time.

use std::io;
use std::sync::Arc;

use arrow_array::types::{Date32Type, Int16Type, Int32Type, Int64Type};
use arrow_array::{
    Array, ArrayRef, ArrowPrimitiveType, BinaryArray, BinaryViewArray, BooleanArray,
    Decimal128Array, Float32Array, Float64Array, Int8Array, ListArray, MapArray, PrimitiveArray,
    StructArray, TimestampMicrosecondArray, UInt32Array, new_null_array,
};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{ArrowError, Field};
use arrow_select::take::take;
use kindling_functions::TimeZone;
use kindling_functions::calendar::MICROS_PER_SECOND;
use orc_rust::proto::column_encoding::Kind as Encoding;
use orc_rust::proto::stream::Kind::{Data, DictionaryData, Length, Present, Secondary};
use orc_rust::proto::{Type, r#type::Kind};

use super::input::Input;
use super::runs::{self, Runs, Version};
use super::streams::EPOCH_SECONDS;
use super::stripe::Stripe;
use super::types::decimal_digits;
use crate::interchange::varint::unzigzag;

type Result<T> = std::result::Result<T, ArrowError>;

/// Gives the next so many values.
pub type Column = Box<dyn FnMut(usize) -> Result<ArrayRef> + Send>;

/// The column whose type has this index.
pub fn open(stripe: &Stripe, types: &[Type], index: u32) -> Result<Column> {
    let mut values = values(stripe, types, index)?;
    if !stripe.has(index, Present) {
        return Ok(values);
    }
    let mut present = runs::booleans(stripe.input(index, Present));
    Ok(Box::new(move |rows| {
        let (present, mut count) = (present.take(rows)?, 0);
        let place = |is_present: bool| {
            count += u32::from(is_present);
            is_present.then(|| count - 1)
        };
        let places: UInt32Array = present.into_iter().map(place).collect();
        let values = values(count as usize)?;
        match values.len() {
            0 => Ok(new_null_array(values.data_type(), rows)),
            all if all == rows => Ok(values),
            _ => take(&values, &places, None),
        }
    }))
}

/// The next rows of these columns, as the fields of a struct.
pub fn record(columns: &mut [(String, Column)], rows: usize) -> Result<StructArray> {
    let (mut fields, mut arrays) = (Vec::new(), Vec::new());
    for (name, column) in columns {
        let array = column(rows)?;
        fields.push(Field::new(&*name, array.data_type().clone(), true));
        arrays.push(array);
    }
    StructArray::try_new_with_length(fields.into(), arrays, None, rows)
}

/// The values that are not NULL, which alone are stored.
fn values(stripe: &Stripe, types: &[Type], index: u32) -> Result<Column> {
    let place = index as usize;
    let found = types.get(place).zip(stripe.encodings.get(place));
    let (stored, encoding) = found.ok_or_else(|| damage("a column has no encoding"))?;
    let version = match encoding.kind() {
        Encoding::Direct | Encoding::Dictionary => Version::First,
        Encoding::DirectV2 | Encoding::DictionaryV2 => Version::Second,
    };
    let input = |kind| stripe.input(index, kind);
    let signed = |kind| runs::integers::<true>(input(kind), version);
    let unsigned = |kind| runs::integers::<false>(input(kind), version);
    let child = |index: &u32| open(stripe, types, *index);
    Ok(match (stored.kind(), &stored.subtypes[..]) {
        (Kind::Boolean, _) => {
            let mut flags = runs::booleans(input(Data));
            Box::new(move |count| Ok(Arc::new(BooleanArray::from(flags.take(count)?))))
        }
        (Kind::Byte, _) => {
            let mut bytes = runs::bytes(input(Data));
            Box::new(move |count| {
                let numbers = bytes.take(count)?.into_iter().map(u8::cast_signed);
                Ok(Arc::new(Int8Array::from_iter_values(numbers)))
            })
        }
        (Kind::Short, _) => integers::<Int16Type>(signed(Data)),
        (Kind::Int, _) => integers::<Int32Type>(signed(Data)),
        (Kind::Long, _) => integers::<Int64Type>(signed(Data)),
        (Kind::Date, _) => integers::<Date32Type>(signed(Data)),
        (Kind::Float, _) => floats::<Float32Array, _, 4>(input(Data), f32::from_le_bytes),
        (Kind::Double, _) => floats::<Float64Array, _, 8>(input(Data), f64::from_le_bytes),
        (Kind::Decimal, _) => decimals(input(Data), signed(Secondary), decimal_digits(stored)),
        (Kind::Timestamp, _) => timestamps(signed(Data), unsigned(Secondary), stripe.writer_zone),
        (Kind::TimestampInstant, _) => timestamps(signed(Data), unsigned(Secondary), TimeZone::UTC),
        (kind @ (Kind::String | Kind::Varchar | Kind::Char | Kind::Binary), _) => {
            if matches!(encoding.kind(), Encoding::Direct | Encoding::DirectV2) {
                return Ok(texts(input(Data), unsigned(Length), kind));
            }
            let mut entries = texts(input(DictionaryData), unsigned(Length), kind);
            looked_up(
                entries(encoding.dictionary_size() as usize)?,
                unsigned(Data),
            )
        }
        (Kind::List, [element]) => lists(unsigned(Length), child(element)?),
        (Kind::Map, [key, value]) => maps(unsigned(Length), child(key)?, child(value)?),
        (Kind::Struct, children) => {
            let named = stored.field_names.iter().zip(children);
            let fields = named.map(|(name, index)| Ok((name.clone(), child(index)?)));
            let mut fields = fields.collect::<Result<Vec<_>>>()?;
            Box::new(move |count| Ok(Arc::new(record(&mut fields, count)?)))
        }
        _ => return Err(damage("a type is unknown")),
    })
}

fn integers<T: ArrowPrimitiveType<Native: TryFrom<i64>>>(mut runs: Runs<i64>) -> Column {
    Box::new(move |count| {
        let numbers = runs.take(count)?.into_iter().map(T::Native::try_from);
        let numbers: Option<Vec<_>> = numbers.map(|number| number.ok()).collect();
        let numbers = numbers.ok_or_else(out_of_range)?;
        Ok(Arc::new(PrimitiveArray::<T>::new(numbers.into(), None)))
    })
}

fn floats<A: Array + From<Vec<T>> + 'static, T: 'static, const WIDTH: usize>(
    mut input: Input,
    from_bytes: fn([u8; WIDTH]) -> T,
) -> Column {
    Box::new(move |count| {
        let bytes = input.bytes(count.saturating_mul(WIDTH))?;
        let numbers = bytes.as_chunks().0.iter().copied().map(from_bytes);
        Ok(Arc::new(A::from(numbers.collect())))
    })
}

/// Each value has a scale of its own, which may be less than the column's.
fn decimals(mut digits: Input, mut scales: Runs<i64>, (precision, scale): (u8, u8)) -> Column {
    let limit = 10_u128.pow(precision.into());
    let rescaled = move |value: i128, own: i64| {
        let factor = 10_i128.checked_pow(own.abs_diff(scale.into()).try_into().ok()?)?;
        let value = match own <= scale.into() {
            true => value.checked_mul(factor)?,
            false => value / factor,
        };
        (value.unsigned_abs() < limit).then_some(value)
    };
    Box::new(move |count| {
        let mut values = Vec::new();
        for own in scales.take(count)? {
            let value = rescaled(unzigzag(digits.varint()?), own);
            values.push(value.ok_or_else(out_of_range)?);
        }
        let values = Decimal128Array::from(values);
        Ok(Arc::new(
            values.with_precision_and_scale(precision, scale as i8)?,
        ))
    })
}

/// What the writer's clocks showed, taken as UTC.
fn timestamps(mut seconds: Runs<i64>, mut fractions: Runs<i64>, zone: TimeZone) -> Column {
    let epoch = zone.to_instant(EPOCH_SECONDS * MICROS_PER_SECOND) / MICROS_PER_SECOND;
    let micros = move |(seconds, fraction): (i64, i64)| {
        // The low three bits count dropped zeros.
        let nanos = match fraction & 7 {
            0 => fraction >> 3,
            zeros => (fraction >> 3).checked_mul(10_i64.pow(zeros as u32 + 1))?,
        };
        let seconds = seconds.checked_add(epoch)?;
        // Before 1970, writers add a second to a time that has a millisecond or more.
        let seconds = i128::from(seconds) - i128::from(seconds < 0 && nanos >= 1_000_000);
        let instant = seconds * i128::from(MICROS_PER_SECOND) + i128::from(nanos.div_euclid(1000));
        Some(zone.to_local(instant.try_into().ok()?))
    };
    Box::new(move |count| {
        let parts = seconds.take(count)?.into_iter().zip(fractions.take(count)?);
        let values: Option<Vec<_>> = parts.map(micros).collect();
        let values = TimestampMicrosecondArray::from(values.ok_or_else(out_of_range)?);
        Ok(Arc::new(values.with_timezone_utc()))
    })
}

fn texts(mut input: Input, mut lengths: Runs<i64>, kind: Kind) -> Column {
    Box::new(move |count| {
        let (offsets, total) = offsets(&mut lengths, count)?;
        let bytes = BinaryArray::try_new(offsets, input.bytes(total)?.into(), None)?;
        let views = BinaryViewArray::from(&bytes);
        Ok(match kind {
            Kind::Binary => Arc::new(views),
            _ => Arc::new(views.to_string_view()?),
        })
    })
}

fn looked_up(dictionary: ArrayRef, mut keys: Runs<i64>) -> Column {
    Box::new(move |count| {
        let known = |key| {
            u32::try_from(key)
                .ok()
                .filter(|key| (*key as usize) < dictionary.len())
        };
        let keys: Option<Vec<_>> = keys.take(count)?.into_iter().map(known).collect();
        take(
            &dictionary,
            &UInt32Array::from(keys.ok_or_else(out_of_range)?),
            None,
        )
    })
}

fn lists(mut lengths: Runs<i64>, mut elements: Column) -> Column {
    Box::new(move |count| {
        let (offsets, total) = offsets(&mut lengths, count)?;
        let elements = elements(total)?;
        let field = Field::new_list_field(elements.data_type().clone(), true);
        Ok(Arc::new(ListArray::try_new(
            field.into(),
            offsets,
            elements,
            None,
        )?))
    })
}

fn maps(mut lengths: Runs<i64>, mut keys: Column, mut values: Column) -> Column {
    Box::new(move |count| {
        let (offsets, total) = offsets(&mut lengths, count)?;
        let (keys, values) = (keys(total)?, values(total)?);
        let fields = vec![
            Field::new("key", keys.data_type().clone(), false),
            Field::new("value", values.data_type().clone(), true),
        ];
        let entries = StructArray::try_new(fields.into(), vec![keys, values], None)?;
        let field = Field::new("entries", entries.data_type().clone(), false);
        Ok(Arc::new(MapArray::try_new(
            field.into(),
            offsets,
            entries,
            None,
            false,
        )?))
    })
}

/// Where each of the next values starts, and where the last one ends.
fn offsets(lengths: &mut Runs<i64>, count: usize) -> Result<(OffsetBuffer<i32>, usize)> {
    let (mut offsets, mut end) = (vec![0], 0_i32);
    for length in lengths.take(count)? {
        let next = (u32::try_from(length).ok()).and_then(|length| end.checked_add_unsigned(length));
        end = next.ok_or_else(|| damage("a length is too great"))?;
        offsets.push(end);
    }
    Ok((OffsetBuffer::new(offsets.into()), end as usize))
}

fn out_of_range() -> ArrowError {
    damage("a number is out of range")
}

fn damage(what: &str) -> ArrowError {
    io::Error::other(what).into()
}
