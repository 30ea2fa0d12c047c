//! Whether a row of one batch equals a row of another, where NULL equals NULL.

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, StringViewArray};
use arrow_buffer::{ArrowNativeType, NullBuffer, ScalarBuffer};
use arrow_ord::ord::{DynComparator, make_comparator};
use arrow_schema::SortOptions;
use kindling_functions::{Batch, arrow_error};
use kindling_protocol::Result;

/// Arrow keeps a string of up to this many bytes inside its view.
const LONGEST_INLINE: u32 = 12;

pub(super) struct Equality<'a>(Vec<Column<'a>>);

struct Column<'a> {
    nulls: [Option<&'a NullBuffer>; 2],
    values: Values<'a>,
}

/// The usual types of a key are compared without a call.
enum Values<'a> {
    Narrow([ScalarBuffer<u32>; 2]),
    Wide([ScalarBuffer<u64>; 2]),
    Strings(&'a StringViewArray, &'a StringViewArray),
    Other(DynComparator),
}

impl<'a> Equality<'a> {
    pub fn new(left: &'a Batch, right: &'a Batch) -> Result<Self> {
        let column = |(left, right): (&'a ArrayRef, &'a ArrayRef)| {
            let strings = left.as_string_view_opt().zip(right.as_string_view_opt());
            let values = match (strings, left.data_type().primitive_width()) {
                (Some((left, right)), _) => Values::Strings(left, right),
                (_, Some(4)) => Values::Narrow([left, right].map(words)),
                (_, Some(8)) if left.data_type().is_numeric() || is_timestamp(left) => {
                    Values::Wide([left, right].map(words))
                }
                _ => Values::Other(
                    make_comparator(left, right, SortOptions::default()).map_err(arrow_error)?,
                ),
            };
            let nulls = [left, right].map(|x| x.nulls().filter(|nulls| nulls.null_count() > 0));
            Ok(Column { nulls, values })
        };
        let columns = left.columns.iter().zip(&right.columns).map(column);
        Ok(Self(columns.collect::<Result<_>>()?))
    }

    #[inline]
    pub fn holds(&self, left: usize, right: usize) -> bool {
        self.0.iter().all(|column| column.holds(left, right))
    }

    /// The same for many pairs of rows, and quicker.
    pub fn holds_for_all(&self, pairs: &[(u32, u8)]) -> bool {
        self.0
            .iter()
            .all(|column| match (&column.values, column.nulls) {
                (Values::Narrow([ours, theirs]), [None, None]) => are_same(ours, theirs, pairs),
                (Values::Wide([ours, theirs]), [None, None]) => are_same(ours, theirs, pairs),
                _ => (pairs.iter())
                    .all(|(left, right)| column.holds(*left as usize, usize::from(*right))),
            })
    }
}

impl Column<'_> {
    #[inline]
    fn holds(&self, left: usize, right: usize) -> bool {
        let is_null = |side: usize, row| self.nulls[side].is_some_and(|nulls| nulls.is_null(row));
        if is_null(0, left) || is_null(1, right) {
            return is_null(0, left) == is_null(1, right);
        }
        match &self.values {
            Values::Narrow([ours, theirs]) => ours[left] == theirs[right],
            Values::Wide([ours, theirs]) => ours[left] == theirs[right],
            Values::Strings(ours, theirs) => match ours.views()[left] {
                view if view as u32 <= LONGEST_INLINE => view == theirs.views()[right],
                _ => ours.value(left) == theirs.value(right),
            },
            Values::Other(compare) => compare(left, right).is_eq(),
        }
    }
}

fn are_same<T: PartialEq>(ours: &[T], theirs: &[T], pairs: &[(u32, u8)]) -> bool {
    (pairs.iter()).all(|(left, right)| ours[*left as usize] == theirs[usize::from(*right)])
}

fn is_timestamp(column: &ArrayRef) -> bool {
    matches!(column.data_type(), arrow_schema::DataType::Timestamp(..))
}

/// The bits of a column whose values are as wide as `T`.
fn words<T: ArrowNativeType>(column: &ArrayRef) -> ScalarBuffer<T> {
    let data = column.to_data();
    ScalarBuffer::new(data.buffers()[0].clone(), data.offset(), data.len())
}
