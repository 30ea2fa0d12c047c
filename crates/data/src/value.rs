//! A value of a generated row. The data set's schema says which of Spark's types it has.

use std::borrow::Cow;

pub type Row = Vec<Value>;

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Null,
    Flag(bool),
    /// Also a timestamp, in microseconds since 1970.
    Integer(i64),
    Real(f64),
    Text(Cow<'static, str>),
    Texts(Vec<&'static str>),
}

/// A [`Row`] of anything that converts to a [`Value`].
macro_rules! row {
    ($($value:expr),* $(,)?) => { vec![$($crate::Value::from($value)),*] };
}
pub(crate) use row;

/// `number` to so many decimal places.
pub(crate) fn rounded(number: f64, places: u32) -> f64 {
    let scale = f64::from(10_u32.pow(places));
    libm::round(number * scale) / scale
}

macro_rules! convert {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(source: $source) -> Self {
                Self::$variant(source.into())
            }
        }
    )*};
}
convert!(bool => Flag, u32 => Integer, i64 => Integer, f64 => Real);
convert!(&'static str => Text, String => Text, Vec<&'static str> => Texts);

impl From<u64> for Value {
    fn from(number: u64) -> Self {
        Self::Integer(number as i64)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
