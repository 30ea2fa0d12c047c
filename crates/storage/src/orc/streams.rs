//! Encodes columns as ORC's streams, in the direct encoding of the format's first version.

use arrow_array::cast::AsArray;
use arrow_array::types::{
    Date32Type, Decimal128Type, Float32Type, Float64Type, Int8Type, Int16Type, Int32Type,
    Int64Type, TimestampMicrosecondType as Micros,
};
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, BooleanArray};
use arrow_schema::ArrowError;
use arrow_select::filter::filter;
use kindling_functions::calendar::MICROS_PER_SECOND;
use kindling_protocol::DataType;
use orc_rust::proto::stream::Kind;

use crate::interchange::varint::{self, zigzag};

/// ORC counts seconds from the start of 2015.
pub const EPOCH_SECONDS: i64 = 1_420_070_400;

/// The most values that one header of literals stands for.
const GROUP: usize = 128;

/// The streams of one stripe.
#[derive(Default)]
pub struct Streams {
    /// Each with the index of its column's type.
    pub streams: Vec<(u32, Kind, Vec<u8>)>,
    pub columns: u32,
}

impl Streams {
    /// Adds a column and those inside it. A NULL takes one bit, and no place among the values.
    pub fn push(&mut self, array: &ArrayRef, data_type: &DataType) -> Result<(), ArrowError> {
        if let DataType::UserDefined { storage, .. } = data_type {
            return self.push(array, storage);
        }
        let column = self.columns;
        self.columns += 1;
        let mut values = array.clone();
        if let Some(nulls) = array.nulls().filter(|nulls| nulls.null_count() > 0) {
            self.streams
                .push((column, Kind::Present, bits(nulls.iter())));
            values = filter(array, &BooleanArray::new(nulls.inner().clone(), None))?;
        }
        let own = own_streams(&values, data_type).into_iter();
        self.streams
            .extend(own.map(|(kind, bytes)| (column, kind, bytes)));
        match data_type {
            DataType::Struct(schema) => (values.as_struct().columns().iter().zip(schema.iter()))
                .try_for_each(|(child, field)| self.push(child, &field.data_type)),
            DataType::Array { element, .. } => self.push(&items(&values), element),
            DataType::Map { key, value, .. } => {
                let entries = items(&values);
                self.push(entries.as_struct().column(0), key)?;
                self.push(entries.as_struct().column(1), value)
            }
            _ => Ok(()),
        }
    }
}

fn own_streams(values: &ArrayRef, data_type: &DataType) -> Vec<(Kind, Vec<u8>)> {
    let data = match *data_type {
        DataType::Struct(_) => return Vec::new(),
        DataType::Array { .. } | DataType::Map { .. } => {
            return vec![lengths(values.as_list::<i32>().offsets().lengths())];
        }
        DataType::Decimal { scale, .. } => {
            let mut digits = Vec::new();
            natives::<Decimal128Type>(values).for_each(|n| varint::push(zigzag(n), &mut digits));
            let scales = signed(std::iter::repeat_n(scale, values.len()));
            return vec![(Kind::Data, digits), (Kind::Secondary, scales)];
        }
        DataType::Timestamp => {
            let parts = || natives::<Micros>(values).map(seconds_and_nanos);
            // The low three bits could count dropped zeros.
            let nanos = unsigned(parts().map(|(_, nanos)| nanos << 3));
            return vec![
                (Kind::Data, signed(parts().map(|part| part.0))),
                (Kind::Secondary, nanos),
            ];
        }
        DataType::Boolean => bits(values.as_boolean().values().iter()),
        DataType::Byte => in_groups(natives::<Int8Type>(values), |n, bytes| bytes.push(n as u8)),
        DataType::Short => signed(natives::<Int16Type>(values)),
        DataType::Int | DataType::YearMonthInterval { .. } => signed(natives::<Int32Type>(values)),
        DataType::Long | DataType::DayTimeInterval { .. } => signed(natives::<Int64Type>(values)),
        DataType::Date => signed(natives::<Date32Type>(values)),
        DataType::TimestampNtz => signed(natives::<Micros>(values)),
        DataType::Float => natives::<Float32Type>(values)
            .flat_map(f32::to_le_bytes)
            .collect(),
        DataType::Double => natives::<Float64Type>(values)
            .flat_map(f64::to_le_bytes)
            .collect(),
        _ => {
            let texts: Vec<&[u8]> = match values.as_string_view_opt() {
                Some(strings) => strings.bytes_iter().collect(),
                None => values.as_binary_view().bytes_iter().collect(),
            };
            return vec![
                (Kind::Data, texts.concat()),
                lengths(texts.iter().map(|text| text.len())),
            ];
        }
    };
    vec![(Kind::Data, data)]
}

/// The items of lists. A slice of a list array still holds those of the whole.
fn items(lists: &ArrayRef) -> ArrayRef {
    let lists = lists.as_list::<i32>();
    let (start, end) = (lists.offsets()[0], lists.offsets()[lists.len()]);
    lists.values().slice(start as usize, (end - start) as usize)
}

/// Before 1970, readers take a second off a time that has a millisecond or more.
fn seconds_and_nanos(micros: i64) -> (i64, u128) {
    let (seconds, fraction) = (
        micros.div_euclid(MICROS_PER_SECOND),
        micros.rem_euclid(MICROS_PER_SECOND),
    );
    let seconds = seconds + i64::from(seconds < 0 && fraction >= 1000);
    (seconds - EPOCH_SECONDS, fraction as u128 * 1000)
}

fn natives<T: ArrowPrimitiveType>(values: &ArrayRef) -> impl Iterator<Item = T::Native> {
    values.as_primitive::<T>().values().iter().copied()
}

fn lengths(lengths: impl Iterator<Item = usize>) -> (Kind, Vec<u8>) {
    (Kind::Length, unsigned(lengths.map(|length| length as u128)))
}

fn signed<T: Into<i128>>(numbers: impl Iterator<Item = T>) -> Vec<u8> {
    unsigned(numbers.map(|number| zigzag(number.into())))
}

fn unsigned(numbers: impl Iterator<Item = u128>) -> Vec<u8> {
    in_groups(numbers, varint::push)
}

/// Eight to a byte, the first in the highest bit.
fn bits(flags: impl Iterator<Item = bool>) -> Vec<u8> {
    let flags: Vec<bool> = flags.collect();
    let byte = |eight: &[bool]| {
        (0..eight.len()).fold(0, |byte, at| byte | u8::from(eight[at]) << (7 - at))
    };
    in_groups(flags.chunks(8).map(byte), |byte, bytes| bytes.push(byte))
}

/// Run-length encoding with no runs: each group is its negated length, and then its values. The
/// file's compression finds the repeats.
fn in_groups<T: Copy>(values: impl Iterator<Item = T>, push: impl Fn(T, &mut Vec<u8>)) -> Vec<u8> {
    let mut bytes = Vec::new();
    for group in Vec::from_iter(values).chunks(GROUP) {
        bytes.push((group.len() as u8).wrapping_neg());
        group.iter().for_each(|value| push(*value, &mut bytes));
    }
    bytes
}
