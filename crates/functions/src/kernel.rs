//! Turns a computation on one row into a loop over Arrow arrays.
//!
//! The loop skips every row where an argument is NULL, so the computation never sees the garbage
//! that may lie under one, and it reads a constant in place.

use std::sync::Arc;

use arrow_array::builder::{BinaryViewBuilder, BooleanBuilder, ListBuilder, StringViewBuilder};
use arrow_array::types as arrow;
use arrow_array::{
    Array, ArrayRef, ArrowPrimitiveType, BinaryViewArray, BooleanArray, PrimitiveArray,
    StringViewArray,
};
use arrow_buffer::{BooleanBufferBuilder, NullBuffer};
use kindling_protocol::{DataType, Error, Result};

use crate::{Vector, arrow_type, downcast};

/// A kernel from a computation on one row: `kernel!(|a: Int, b: Int| -> Int { a.max(b) })`.
///
/// The body may use `?`. If the result is written `Option<Int>`, it may also give NULL.
macro_rules! kernel {
    (|$($name:ident: $input:ty),*| -> Option<$output:ty> $body:block) => {
        move |arguments: &[$crate::Vector], rows: usize| {
            let rows = $crate::kernel::Rows::new(arguments, rows);
            let mut arguments = arguments.iter();
            $(let $name = $crate::kernel::Reader::<$input>::new(arguments.next())?;)*
            rows.compute::<$output, _>(|row| {
                $(let $name = $name.get(row);)*
                let value = $body;
                Ok(value)
            })
        }
    };
    (|$($name:ident: $input:ty),*| -> $output:ty $body:block) => {
        kernel!(|$($name: $input),*| -> Option<$output> { Some($body) })
    };
}

pub type Byte = arrow::Int8Type;
pub type Short = arrow::Int16Type;
pub type Int = arrow::Int32Type;
pub type Long = arrow::Int64Type;
pub type Float = arrow::Float32Type;
pub type Double = arrow::Float64Type;
/// A decimal without its point. A result gets its precision and scale from [`with_type`].
pub type Unscaled = arrow::Decimal128Type;
pub type Date = arrow::Date32Type;
pub type Timestamp = arrow::TimestampMicrosecondType;
pub struct Bool;
pub struct Text;
pub struct Bytes;
/// An array of strings.
pub struct Texts;

/// A kind of column that a kernel can read.
pub trait Input {
    type Array: Array + 'static;
    type Value<'a>;

    fn value(array: &Self::Array, row: usize) -> Self::Value<'_>;
}

/// A kind of column that a kernel can make from values of type `V`.
pub trait Output<V> {
    fn collect(rows: &Rows, value: impl FnMut(usize) -> Result<Option<V>>) -> Result<ArrayRef>;
}

/// Computes a new array from each value that is not NULL.
pub fn map<'a, I: Input, O: Output<V>, V>(
    array: &'a ArrayRef,
    mut change: impl FnMut(I::Value<'a>) -> Result<Option<V>>,
) -> Result<ArrayRef> {
    let values = downcast::<I::Array>(array)?;
    O::collect(&Rows::of(array), |row| change(I::value(values, row)))
}

/// Labels an array of [`Unscaled`] values with the precision and scale of `data_type`.
pub fn with_type(array: ArrayRef, data_type: &DataType) -> ArrayRef {
    match (data_type, array.as_any().downcast_ref()) {
        (DataType::Decimal { .. }, Some(values)) => {
            let values = PrimitiveArray::<Unscaled>::clone(values);
            Arc::new(values.with_data_type(arrow_type(data_type)))
        }
        _ => array,
    }
}

/// One argument of a kernel.
pub struct Reader<'a, I: Input> {
    array: &'a I::Array,
    /// Zero for a constant, which sends every row to its one element without a branch.
    row_mask: usize,
}

impl<'a, I: Input> Reader<'a, I> {
    pub fn new(argument: Option<&'a Vector>) -> Result<Self> {
        let argument = argument.ok_or_else(|| Error::bug("a kernel lacks an argument"))?;
        Ok(Self {
            array: downcast(argument.array())?,
            row_mask: if argument.is_constant() { 0 } else { !0 },
        })
    }

    #[inline]
    pub fn get(&self, row: usize) -> I::Value<'a> {
        I::value(self.array, row & self.row_mask)
    }
}

/// The rows that a kernel must compute: one if every argument is constant, and none with a NULL.
pub struct Rows {
    pub count: usize,
    pub nulls: Option<NullBuffer>,
    constant: bool,
}

impl Rows {
    pub fn new(arguments: &[Vector], rows: usize) -> Self {
        let constant = arguments.iter().all(Vector::is_constant);
        let count = if constant { 1 } else { rows };
        let nulls = arguments.iter().fold(None, |nulls, argument| {
            NullBuffer::union(nulls.as_ref(), argument.nulls(count).as_ref())
        });
        Self {
            count,
            nulls,
            constant,
        }
    }

    pub fn of(array: &dyn Array) -> Self {
        Self {
            count: array.len(),
            nulls: array.logical_nulls(),
            constant: false,
        }
    }

    pub fn compute<O: Output<V>, V>(
        &self,
        value: impl FnMut(usize) -> Result<Option<V>>,
    ) -> Result<Vector> {
        Ok(self.vector(O::collect(self, value)?))
    }

    /// An array with an element for each of these rows, as a kernel's result.
    pub fn vector(&self, array: ArrayRef) -> Vector {
        if self.constant {
            Vector::Constant(array)
        } else {
            Vector::Column(array)
        }
    }

    #[inline]
    pub fn is_valid(&self, row: usize) -> bool {
        self.nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row))
    }

    /// The NULLs of the arguments, and one more at each of `rows`.
    fn nulls_with(&self, rows: &[usize]) -> Option<NullBuffer> {
        if rows.is_empty() {
            return self.nulls.clone();
        }
        let mut valid = BooleanBufferBuilder::new(self.count);
        valid.append_n(self.count, true);
        rows.iter().for_each(|row| valid.set_bit(*row, false));
        NullBuffer::union(self.nulls.as_ref(), Some(&valid.finish().into()))
    }
}

impl<T: ArrowPrimitiveType> Input for T {
    type Array = PrimitiveArray<T>;
    type Value<'a> = T::Native;

    #[inline]
    fn value(array: &Self::Array, row: usize) -> T::Native {
        array.values()[row]
    }
}

impl<T: ArrowPrimitiveType> Output<T::Native> for T {
    fn collect(
        rows: &Rows,
        mut value: impl FnMut(usize) -> Result<Option<T::Native>>,
    ) -> Result<ArrayRef> {
        let mut values = vec![T::Native::default(); rows.count];
        let mut missing = Vec::new();
        for (row, slot) in values.iter_mut().enumerate() {
            if rows.is_valid(row) {
                match value(row)? {
                    Some(found) => *slot = found,
                    None => missing.push(row),
                }
            }
        }
        let nulls = rows.nulls_with(&missing);
        Ok(Arc::new(PrimitiveArray::<T>::new(values.into(), nulls)))
    }
}

impl<V: AsRef<str>> Output<Vec<V>> for Texts {
    fn collect(
        rows: &Rows,
        mut value: impl FnMut(usize) -> Result<Option<Vec<V>>>,
    ) -> Result<ArrayRef> {
        let mut builder = ListBuilder::new(StringViewBuilder::new());
        for row in 0..rows.count {
            let texts = if rows.is_valid(row) {
                value(row)?
            } else {
                None
            };
            builder.append_option(texts.map(|texts| texts.into_iter().map(Some)));
        }
        Ok(Arc::new(builder.finish()))
    }
}

macro_rules! built_columns {
    ($($kind:ty: $array:ty, $value:ty, $builder:ty, [$($bound:tt)*] $accepted:ty;)*) => {$(
        impl Input for $kind {
            type Array = $array;
            type Value<'a> = $value;

            #[inline]
            fn value(array: &$array, row: usize) -> Self::Value<'_> {
                array.value(row)
            }
        }

        impl<$($bound)*> Output<$accepted> for $kind {
            fn collect(
                rows: &Rows,
                mut value: impl FnMut(usize) -> Result<Option<$accepted>>,
            ) -> Result<ArrayRef> {
                let mut builder = <$builder>::with_capacity(rows.count);
                for row in 0..rows.count {
                    builder.append_option(if rows.is_valid(row) { value(row)? } else { None });
                }
                Ok(Arc::new(builder.finish()))
            }
        }
    )*};
}

built_columns! {
    Bool: BooleanArray, bool, BooleanBuilder, [] bool;
    Text: StringViewArray, &'a str, StringViewBuilder, [V: AsRef<str>] V;
    Bytes: BinaryViewArray, &'a [u8], BinaryViewBuilder, [V: AsRef<[u8]>] V;
}
