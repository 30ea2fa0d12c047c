//! Values between Arrow and the JSON that Python reads and writes. `Columns` describes the JSON.

pub(crate) mod from_json;
pub(crate) mod to_json;

use kindling_functions::{Batch, Scalar};
use kindling_protocol::{Columns, Error, Literal, Result, Schema};

pub fn scalar(literal: &Literal) -> Result<Scalar> {
    Ok(Scalar::new(
        literal.data_type.clone(),
        from_json::array(&[&literal.value], &literal.data_type)?,
    ))
}

pub fn batch(data: &Columns, schema: &Schema) -> Result<Batch> {
    if data.columns.len() != schema.len()
        || data.columns.iter().any(|column| column.len() != data.rows)
    {
        return Err(Error::bug("rows from Python do not fit their schema"));
    }
    let columns = data.columns.iter().zip(schema.iter());
    let arrays = columns.map(|(values, field)| {
        from_json::array(&values.iter().collect::<Vec<_>>(), &field.data_type)
    });
    Ok(Batch::new(arrays.collect::<Result<_>>()?, data.rows))
}

pub fn columns(batches: &[Batch], schema: &Schema) -> Result<Columns> {
    let mut columns = vec![Vec::new(); schema.len()];
    for batch in batches {
        for ((values, array), field) in columns.iter_mut().zip(&batch.columns).zip(schema.iter()) {
            values.extend(to_json::values(array, &field.data_type)?);
        }
    }
    Ok(Columns {
        rows: batches.iter().map(|batch| batch.rows).sum(),
        columns,
    })
}
