//! Structs to and from lines of CSV.

use std::sync::Arc;

use arrow_array::builder::StringViewBuilder;
use arrow_array::{Array, StructArray};
use kindling_protocol::Schema;

use super::arguments::{self, context, converting, first_only};
use crate::Batch;
use crate::builtin::prelude::*;
use crate::holds;
use crate::records::csv::{CsvReader, CsvWriter, Dialect, Ladder, Records};

pub(super) const FUNCTIONS: &[Function] = &[
    Function::scalar(
        "from_csv",
        "-",
        "Reads a line of CSV as a struct.",
        from_csv,
    )
    .printed(first_only),
    Function::scalar(
        "to_csv",
        "-",
        "The fields of a struct as a line of CSV.",
        to_csv,
    )
    .printed(first_only),
    Function::scalar(
        "schema_of_csv",
        "-",
        "The type, in SQL, that inference gives a line of CSV.",
        schema_of_csv,
    )
    .printed(first_only),
];

fn from_csv(call: &Call) -> Result<Binding> {
    let schema = struct_schema(call)?;
    let options = arguments::reading_options(call)?;
    arguments::check_text(call, 0)?;
    if let Some(nested) = schema.iter().find(|field| field.data_type.is_nested()) {
        let (name, data_type) = (&nested.name, &nested.data_type);
        let message = format!("CSV cannot hold `{name}`, of type {data_type}.");
        let exception = Exception::UnsupportedOperationException;
        return Err(
            Error::user(exception, "UNSUPPORTED_DATATYPE", "0A000", message)
                .with("typeName", data_type.quoted()),
        );
    }
    let dialect = Dialect::for_values(&options)?;
    let wanted = Vec::from_iter(0..schema.len());
    let reader = CsvReader::new(&schema, &wanted, context(call, &options))?;
    Ok(converting(
        call,
        DataType::String,
        DataType::Struct(schema),
        move |texts| {
            arguments::structs_of(texts, |lines| {
                reader.rows(&Records::of_lines(lines.iter().copied(), &dialect)?)
            })
        },
    ))
}

fn to_csv(call: &Call) -> Result<Binding> {
    let data_type = &call.first_of(1..=2)?.data_type;
    let options = arguments::options(call, 1)?;
    let schema = match data_type {
        DataType::Struct(schema) if !holds(data_type, |inner| *inner == DataType::Variant) => {
            schema
        }
        _ => {
            return Err(call
                .mismatch(
                    "UNSUPPORTED_INPUT_TYPE",
                    "it takes a struct that holds no variant",
                )
                .with("functionName", call.quoted_name())
                .with("dataType", data_type.quoted()));
        }
    };
    let writer = CsvWriter::new(schema, context(call, &options))?;
    let binding = converting(call, data_type.clone(), DataType::String, move |values| {
        let rows = downcast::<StructArray>(values)?;
        let (mut lines, mut row) = (StringViewBuilder::new(), 0);
        writer.lines(&Batch::new(rows.columns().to_vec(), rows.len()), |line| {
            lines.append_option(line.filter(|_| rows.is_valid(row)));
            row += 1;
        })?;
        Ok(Arc::new(lines.finish()))
    });
    Ok(binding.or_null(true))
}

fn schema_of_csv(call: &Call) -> Result<Binding> {
    let text = arguments::example(call, "csv")?;
    let options = arguments::options(call, 1)?;
    let records = Records::of_lines([text].into_iter(), &Dialect::for_values(&options)?)?;
    let width = records.batch().first().map_or(0, |record| record.width());
    let mut types = vec![DataType::Null; width];
    Ladder::new(context(call, &options))?.admit(&mut types, &records, records.batch());
    let field = |(at, found)| Field::new(format!("_c{at}"), Ladder::settled(found), true);
    let schema = types.into_iter().enumerate().map(field).collect();
    Ok(arguments::giving_schema(call, &DataType::Struct(schema)))
}

fn struct_schema(call: &Call) -> Result<Schema> {
    match arguments::schema(call)? {
        DataType::Struct(schema) => Ok(schema),
        other => {
            let message = format!("The schema must be a list of columns, not {other}.");
            Err(
                Error::analysis("INVALID_SCHEMA.NON_STRUCT_TYPE", "42K07", message)
                    .with("inputSchema", format!("\"{other}\""))
                    .with("dataType", other.quoted()),
            )
        }
    }
}
