//! Packs grouping keys of any type into a fixed number of 64-bit words a row.
//!
//! Two rows get the same words exactly when their keys are equal, so the group table never looks
//! at types. Each row starts with a bit for each NULL key. A number is its own bits, and a short
//! string its Arrow view. Anything longer is numbered in a dictionary.

use std::hash::BuildHasher;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, StringViewArray};
use arrow_row::{RowConverter, SortField};
use foldhash::fast::FixedState;
use hashbrown::HashTable;
use kindling_functions::{Batch, arrow_error, arrow_type, downcast};
use kindling_protocol::{DataType, Result};

/// Arrow keeps a string of up to this many bytes inside its view, padded with zeros.
const LONGEST_INLINE: u32 = 12;

pub(super) struct KeyPacker {
    /// Each key's encoding, and its first word.
    columns: Vec<(Encoding, usize)>,
    width: usize,
    dictionary: Dictionary,
    packed: Vec<u64>,
}

enum Encoding {
    Boolean,
    /// Of this many bytes.
    Fixed(usize),
    String,
    Other(RowConverter),
}

impl KeyPacker {
    pub fn new<'a>(types: impl Iterator<Item = &'a DataType>) -> Result<Self> {
        let types: Vec<_> = types.map(arrow_type).collect();
        let mut width = types.len().div_ceil(64);
        let mut columns = Vec::new();
        for layout in types {
            let (encoding, words) = match (layout.primitive_width(), layout) {
                (Some(bytes), _) => (Encoding::Fixed(bytes), bytes.div_ceil(8)),
                (_, arrow_schema::DataType::Boolean) => (Encoding::Boolean, 1),
                (_, arrow_schema::DataType::Utf8View) => (Encoding::String, 2),
                (_, other) => (
                    Encoding::Other(
                        RowConverter::new(vec![SortField::new(other)]).map_err(arrow_error)?,
                    ),
                    1,
                ),
            };
            columns.push((encoding, width));
            width += words;
        }
        Ok(Self {
            columns,
            width,
            dictionary: Dictionary::default(),
            packed: Vec::new(),
        })
    }

    /// The words in each row.
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn memory_size(&self) -> usize {
        let Dictionary { bytes, ends, index } = &self.dictionary;
        bytes.capacity() + ends.capacity() * size_of::<usize>() + index.allocation_size()
    }

    /// The words of each row, one row after another.
    pub fn pack(&mut self, keys: &Batch) -> Result<&[u64]> {
        let width = self.width;
        self.packed.clear();
        self.packed.resize(keys.rows * width, 0);
        for (position, ((encoding, first), column)) in
            self.columns.iter().zip(&keys.columns).enumerate()
        {
            let slots = self
                .packed
                .chunks_exact_mut(width)
                .map(|row| &mut row[*first..]);
            pack_values(encoding, column, slots, &mut self.dictionary)?;
            let Some(nulls) = column
                .logical_nulls()
                .filter(|nulls| nulls.null_count() > 0)
            else {
                continue;
            };
            let end = self
                .columns
                .get(position + 1)
                .map_or(width, |(_, next)| *next);
            for (row, _) in self
                .packed
                .chunks_exact_mut(width)
                .zip(&nulls)
                .filter(|(_, valid)| !valid)
            {
                row[position / 64] |= 1 << (position % 64);
                row[*first..end].fill(0);
            }
        }
        Ok(&self.packed)
    }
}

fn pack_values<'a>(
    encoding: &Encoding,
    column: &ArrayRef,
    slots: impl Iterator<Item = &'a mut [u64]>,
    dictionary: &mut Dictionary,
) -> Result<()> {
    match encoding {
        Encoding::Boolean => slots
            .zip(column.as_boolean().values())
            .for_each(|(slot, value)| slot[0] = value.into()),
        Encoding::Fixed(size) => {
            let data = column.to_data();
            let bytes = &data.buffers()[0].as_slice()[data.offset() * size..];
            match size {
                1 => pack_fixed::<1>(bytes, slots),
                2 => pack_fixed::<2>(bytes, slots),
                4 => pack_fixed::<4>(bytes, slots),
                8 => pack_fixed::<8>(bytes, slots),
                _ => slots
                    .zip(bytes.as_chunks().0)
                    .for_each(|(slot, value)| put_wide(slot, u128::from_le_bytes(*value))),
            }
        }
        Encoding::String => {
            let strings: &StringViewArray = downcast(column)?;
            for (row, (slot, view)) in slots.zip(strings.views()).enumerate() {
                let length = *view as u32;
                if length <= LONGEST_INLINE {
                    put_wide(slot, *view);
                } else {
                    (slot[0], slot[1]) = (
                        length.into(),
                        dictionary.number(strings.value(row).as_bytes()),
                    );
                }
            }
        }
        Encoding::Other(converter) => {
            let rows = converter
                .convert_columns(std::slice::from_ref(column))
                .map_err(arrow_error)?;
            slots
                .zip(&rows)
                .for_each(|(slot, row)| slot[0] = dictionary.number(row.data()));
        }
    }
    Ok(())
}

fn pack_fixed<'a, const SIZE: usize>(bytes: &[u8], slots: impl Iterator<Item = &'a mut [u64]>) {
    for (slot, value) in slots.zip(bytes.as_chunks::<SIZE>().0) {
        let mut word = [0; 8];
        word[..SIZE].copy_from_slice(value);
        slot[0] = u64::from_le_bytes(word);
    }
}

fn put_wide(slot: &mut [u64], value: u128) {
    (slot[0], slot[1]) = (value as u64, (value >> 64) as u64);
}

/// Gives equal byte strings the same number.
#[derive(Default)]
struct Dictionary {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    index: HashTable<usize>,
}

impl Dictionary {
    fn number(&mut self, value: &[u8]) -> u64 {
        let Self { bytes, ends, index } = self;
        let hash = |value: &[u8]| FixedState::default().hash_one(value);
        let entry = |number: &usize| {
            &bytes[number.checked_sub(1).map_or(0, |previous| ends[previous])..ends[*number]]
        };
        let number = *index
            .entry(
                hash(value),
                |number| entry(number) == value,
                |number| hash(entry(number)),
            )
            .or_insert(ends.len())
            .get();
        if number == ends.len() {
            bytes.extend_from_slice(value);
            ends.push(bytes.len());
        }
        number as u64
    }
}
