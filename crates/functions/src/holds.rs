//! Looks for a type within another.

use kindling_protocol::DataType;

/// Whether the type, or one within its arrays, maps and structs, passes the test.
pub fn holds(data_type: &DataType, test: impl Fn(&DataType) -> bool + Copy) -> bool {
    test(data_type)
        || match data_type {
            DataType::Array { element, .. } => holds(element, test),
            DataType::Map { key, value, .. } => holds(key, test) || holds(value, test),
            DataType::Struct(schema) => schema.iter().any(|field| holds(&field.data_type, test)),
            _ => false,
        }
}

pub fn holds_map(data_type: &DataType) -> bool {
    holds(data_type, |found| matches!(found, DataType::Map { .. }))
}
