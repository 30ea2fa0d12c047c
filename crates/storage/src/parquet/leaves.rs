//! Which of a file's leaf columns hold the fields that are wanted. The others are not fetched.

use arrow_schema::{DataType as ArrowType, Fields};
use kindling_plan::Settings;
use kindling_protocol::{DataType, Schema};

use crate::interchange::find_field;

/// Their numbers, in the file's order.
pub fn wanted_leaves(stored: &Fields, wanted: &Schema, settings: &Settings) -> Vec<usize> {
    let mut leaves = Vec::new();
    add_fields(stored, 0, wanted, settings, &mut leaves);
    leaves
}

/// The number of the leaf that is the whole of the column at `place`, if it is not nested.
pub fn only_leaf(stored: &Fields, place: usize) -> Option<usize> {
    let before = stored
        .iter()
        .take(place)
        .map(|field| leaf_count(field.data_type()));
    (!stored.get(place)?.data_type().is_nested()).then(|| before.sum())
}

fn add_fields(
    stored: &Fields,
    mut first: usize,
    wanted: &Schema,
    settings: &Settings,
    leaves: &mut Vec<usize>,
) {
    let places: Vec<_> = wanted
        .iter()
        .map(|field| find_field(stored, &field.name, settings))
        .collect();
    for (place, field) in stored.iter().enumerate() {
        for (wanted, _) in wanted
            .iter()
            .zip(&places)
            .filter(|(_, at)| **at == Some(place))
        {
            add(
                field.data_type(),
                first,
                &wanted.data_type,
                settings,
                leaves,
            );
        }
        first += leaf_count(field.data_type());
    }
}

fn add(
    stored: &ArrowType,
    first: usize,
    wanted: &DataType,
    settings: &Settings,
    leaves: &mut Vec<usize>,
) {
    match (stored, wanted) {
        (ArrowType::Struct(fields), DataType::Struct(wanted)) => {
            let before = leaves.len();
            add_fields(fields, first, wanted, settings, leaves);
            // Some leaf must be read to know where the struct is NULL.
            if leaves.len() == before {
                leaves.extend(first..first + leaf_count(stored));
            }
        }
        (ArrowType::List(stored), DataType::Array { element, .. }) => {
            add(stored.data_type(), first, element, settings, leaves);
        }
        (ArrowType::Map(entry, _), DataType::Map { value, .. })
            if let ArrowType::Struct(parts) = entry.data_type()
                && let [keys, values] = &parts[..] =>
        {
            let first_value = first + leaf_count(keys.data_type());
            leaves.extend(first..first_value);
            add(values.data_type(), first_value, value, settings, leaves);
        }
        _ => leaves.extend(first..first + leaf_count(stored)),
    }
}

fn leaf_count(stored: &ArrowType) -> usize {
    match stored {
        ArrowType::Struct(fields) => fields
            .iter()
            .map(|field| leaf_count(field.data_type()))
            .sum(),
        ArrowType::List(inner) | ArrowType::Map(inner, _) => leaf_count(inner.data_type()),
        _ => 1,
    }
}
