//! Finds the damage within a page on which the decoder would panic. It reports other damage itself.
//!
//! Each function gives `None` for damage. For the common encodings only the headers of runs are read.

use parquet::basic::{Encoding, Type};
use parquet::column::page::Page;
use parquet::schema::types::ColumnDescriptor;

use super::encodings::{Deltas, Runs};

/// `dictionary` is the number of entries in the column's dictionary, if there has been one.
pub fn check(page: &Page, column: &ColumnDescriptor, dictionary: Option<u32>) -> Option<()> {
    let (mut data, count) = (&page.buffer()[..], page.num_values() as usize);
    let width = value_width(column)?;
    let (repetitions, definitions) = (column.max_rep_level(), column.max_def_level());
    let levels = match *page {
        Page::DictionaryPage { .. } => return (count <= data.len() / width).then_some(()),
        Page::DataPage {
            rep_level_encoding,
            def_level_encoding,
            ..
        } => [
            first_version_levels(&mut data, repetitions, rep_level_encoding, count)?,
            first_version_levels(&mut data, definitions, def_level_encoding, count)?,
        ],
        Page::DataPageV2 {
            rep_levels_byte_len,
            def_levels_byte_len,
            ..
        } => [
            levels(data.split_off(..rep_levels_byte_len as usize)?, repetitions),
            levels(data.split_off(..def_levels_byte_len as usize)?, definitions),
        ],
    };
    if levels
        .iter()
        .flatten()
        .any(|runs| runs.count() < Some(count))
    {
        return None;
    }
    // How many values there must be, at least.
    let present = || match &levels[1] {
        Some(runs) => runs.count_where(count, |level| level == definitions as u64),
        None => Some(if definitions == 0 { count } else { 0 }),
    };
    let is_sound = match page.encoding() {
        Encoding::PLAIN_DICTIONARY | Encoding::RLE_DICTIONARY => {
            let (bits, keys) = data.split_first()?;
            let (keys, entries) = (Runs::new(keys, (*bits).into()), u64::from(dictionary?));
            match column.physical_type() {
                Type::FIXED_LEN_BYTE_ARRAY => {
                    keys.count().is_some()
                        && keys.count_where(present()?, |key| key >= entries)? == 0
                }
                _ => keys.count().is_some(),
            }
        }
        Encoding::RLE => Runs::new(with_length(&mut data)?, 1).count().is_some(),
        Encoding::DELTA_BINARY_PACKED => Deltas::read(&mut data, present()?..=count).is_some(),
        Encoding::DELTA_LENGTH_BYTE_ARRAY => {
            Deltas::read(&mut data, present()?..=count)?.total_length()? <= data.len()
        }
        Encoding::DELTA_BYTE_ARRAY => {
            let counts = present()?..=count;
            Deltas::read(&mut data, counts.clone())?;
            Deltas::read(&mut data, counts)?.total_length()? <= data.len()
        }
        Encoding::BYTE_STREAM_SPLIT => present()? <= data.len() / width,
        _ => true,
    };
    is_sound.then_some(())
}

/// The fewest bytes that a plain value takes. A boolean is in no dictionary, and is never split.
fn value_width(column: &ColumnDescriptor) -> Option<usize> {
    match column.physical_type() {
        Type::BOOLEAN | Type::INT32 | Type::FLOAT | Type::BYTE_ARRAY => Some(4),
        Type::INT64 | Type::DOUBLE => Some(8),
        Type::INT96 => Some(12),
        Type::FIXED_LEN_BYTE_ARRAY => {
            (usize::try_from(column.type_length()).ok()).filter(|length| *length > 0)
        }
    }
}

/// Takes levels off the front of `data`, and gives them if they are in runs.
fn first_version_levels<'a>(
    data: &mut &'a [u8],
    highest: i16,
    encoding: Encoding,
    count: usize,
) -> Option<Option<Runs<'a>>> {
    #[expect(deprecated, reason = "old files have it")]
    match encoding {
        _ if highest == 0 => Some(None),
        Encoding::RLE => Some(levels(with_length(data)?, highest)),
        Encoding::BIT_PACKED => {
            let bytes = count.checked_mul(level_bits(highest))?.div_ceil(8);
            data.split_off(..bytes).map(|_| None)
        }
        _ => None,
    }
}

/// A column has no levels if they could only be zero.
fn levels(data: &[u8], highest: i16) -> Option<Runs<'_>> {
    (highest > 0).then(|| Runs::new(data, level_bits(highest)))
}

fn level_bits(highest: i16) -> usize {
    (i16::BITS - highest.leading_zeros()) as usize
}

fn with_length<'a>(data: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = u32::from_le_bytes(data.split_off(..4)?.try_into().ok()?);
    data.split_off(..length as usize)
}
