//! Values of any type as byte strings that compare as the values do, in Arrow's row format.

use std::slice;
use std::sync::Arc;

use arrow_array::{ArrayRef, new_null_array};
use arrow_row::{RowConverter, Rows, SortField};
use kindling_protocol::{DataType, Result};

use crate::{arrow_error, arrow_type, normalize};

#[derive(Clone)]
pub struct RowCodec {
    pub data_type: DataType,
    converter: Arc<RowConverter>,
}

impl RowCodec {
    pub fn new(data_type: &DataType) -> Result<Self> {
        let converter = RowConverter::new(vec![SortField::new(arrow_type(data_type))]);
        Ok(Self {
            data_type: data_type.clone(),
            converter: Arc::new(converter.map_err(arrow_error)?),
        })
    }

    /// For keeping values exactly as they are.
    pub fn encode(&self, array: &ArrayRef) -> Result<Rows> {
        let rows = self.converter.convert_columns(slice::from_ref(array));
        rows.map_err(arrow_error)
    }

    /// For comparing values as Spark does.
    pub fn encode_keys(&self, array: &ArrayRef) -> Result<Rows> {
        self.encode(&normalize(array))
    }

    /// `None` becomes NULL.
    pub fn decode<'a>(&self, values: impl Iterator<Item = Option<&'a [u8]>>) -> Result<ArrayRef> {
        let null = self.encode(&new_null_array(&arrow_type(&self.data_type), 1))?;
        let parser = self.converter.parser();
        let rows: Vec<_> = values
            .map(|bytes| bytes.map_or_else(|| null.row(0), |bytes| parser.parse(bytes)))
            .collect();
        let mut columns = self.converter.convert_rows(rows).map_err(arrow_error)?;
        Ok(columns.swap_remove(0))
    }
}
