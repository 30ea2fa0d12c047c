//! Structs to and from XML elements.

use std::sync::Arc;

use super::arguments::{self, context, converting, first_only};
use crate::builtin::prelude::*;
use crate::holds;
use crate::records::xml::{Inference, Mapping, Shape, XmlReader, XmlWriter};

pub(super) const FUNCTIONS: &[Function] = &[
    Function::scalar(
        "from_xml",
        "-",
        "Reads an XML element as a struct.",
        from_xml,
    )
    .printed(first_only),
    Function::scalar("to_xml", "-", "A struct as an XML element.", to_xml).printed(first_only),
    Function::scalar(
        "schema_of_xml",
        "-",
        "The type, in SQL, that inference gives an XML element.",
        schema_of_xml,
    )
    .printed(first_only),
];

fn from_xml(call: &Call) -> Result<Binding> {
    let data_type = arguments::schema(call)?;
    let options = arguments::reading_options(call)?;
    arguments::check_text(call, 0)?;
    refuse_variants(&data_type)?;
    let DataType::Struct(schema) = &data_type else {
        return Err(call
            .mismatch("INVALID_XML_SCHEMA", "the schema must be a struct")
            .with("schema", data_type.quoted()));
    };
    let reader = XmlReader::new(
        schema,
        &Vec::from_iter(0..schema.len()),
        context(call, &options),
    )?;
    let binding = converting(call, DataType::String, data_type, move |texts| {
        arguments::structs_of(texts, |documents| reader.rows(documents, None))
    });
    Ok(binding.or_null(true))
}

fn to_xml(call: &Call) -> Result<Binding> {
    let data_type = call.first_of(1..=2)?.data_type.clone();
    let options = arguments::options(call, 1)?;
    refuse_variants(&data_type)?;
    if !matches!(data_type, DataType::Struct(_)) {
        return Err(call.wrong_type(0, "\"STRUCT\""));
    }
    let writer = XmlWriter::new(context(call, &options))?;
    let binding = converting(call, data_type.clone(), DataType::String, move |structs| {
        Ok(Arc::new(writer.rows(structs, &data_type, 0)?))
    });
    Ok(binding.or_null(true))
}

fn schema_of_xml(call: &Call) -> Result<Binding> {
    let text = arguments::example(call, "xml")?;
    let options = arguments::options(call, 1)?;
    let rows = Mapping::from_options(&options)?.rows(text, None)?;
    let mut shape = Shape::default();
    Inference::new(context(call, &options))?.admit_rows(&mut shape, rows);
    Ok(arguments::giving_schema(
        call,
        &DataType::Struct(shape.into_schema()),
    ))
}

fn refuse_variants(data_type: &DataType) -> Result<()> {
    match holds(data_type, |part| *part == DataType::Variant) {
        true => Err(Error::unsupported("variants in XML")),
        false => Ok(()),
    }
}
