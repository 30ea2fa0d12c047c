//! What an expression gives for a batch: a value for each row, or one for all.

use arrow_array::{Array, ArrayRef, Datum, UInt32Array};
use arrow_select::take::take;
use kindling_protocol::Result;

use crate::arrow_error;

#[derive(Debug, Clone)]
pub enum Vector {
    Column(ArrayRef),
    /// An array of length one that stands for every row.
    Constant(ArrayRef),
}

impl Vector {
    /// The underlying array, which for a constant has one element.
    pub fn array(&self) -> &ArrayRef {
        match self {
            Self::Column(array) | Self::Constant(array) => array,
        }
    }

    pub fn is_constant(&self) -> bool {
        matches!(self, Self::Constant(_))
    }

    /// An array with an element for each of `rows`.
    pub fn into_array(self, rows: usize) -> Result<ArrayRef> {
        match self {
            Self::Column(array) => Ok(array),
            Self::Constant(array) if rows == 1 => Ok(array),
            Self::Constant(array) => {
                take(&array, &UInt32Array::from(vec![0; rows]), None).map_err(arrow_error)
            }
        }
    }
}

impl Datum for Vector {
    fn get(&self) -> (&dyn Array, bool) {
        (self.array().as_ref(), self.is_constant())
    }
}
