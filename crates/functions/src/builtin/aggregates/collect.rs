//! Gathers a group's values into an array.

use std::collections::BTreeSet;
use std::slice;

use arrow_array::{ArrayRef, Int64Array, ListArray, UInt32Array};
use arrow_select::take::take;

use crate::builtin::prelude::*;
use crate::cast::cast;
use crate::fold::{Fold, Groups};
use crate::hash::murmur3;
use crate::row_codec::RowCodec;
use crate::{Semantics, nested};

pub static FUNCTIONS: &[Function] = &[
    Function::aggregate(
        "collect_list",
        "col",
        "An array of the values that are not NULL.",
        |call| bind(call, false),
    )
    .also(&["array_agg"])
    .printed(|_, arguments, style| print("collect_list", arguments, style)),
    Function::aggregate(
        "collect_set",
        "col",
        "An array of the different values that are not NULL.",
        |call| bind(call, true),
    )
    .printed(print),
];

fn bind(call: &Call, distinct: bool) -> Result<Binding> {
    let [Argument { data_type, .. }] = call.exactly()?;
    if distinct {
        call.orderable(data_type)?;
    }
    let fold = Collect {
        codec: RowCodec::new(data_type)?,
        distinct,
        heap_size: 0,
    };
    let result = DataType::array(data_type.clone(), false);
    Ok(fold.bind(call.types(), result).nulls(Nullability::Never))
}

/// Spark's plans show two buffer offsets, and that NULLs are ignored.
fn print(name: &str, arguments: &[String], style: Style) -> String {
    format!(
        "{name}({}{})",
        arguments.join(", "),
        style.pick(", 0, 0, true", "")
    )
}

#[derive(Clone)]
struct Collect {
    codec: RowCodec,
    distinct: bool,
    heap_size: usize,
}

/// A group's encoded values, in one of the two.
#[derive(Clone, Default)]
struct Values {
    list: Vec<Box<[u8]>>,
    set: BTreeSet<Box<[u8]>>,
}

impl Collect {
    fn add(&mut self, values: &mut Values, value: &[u8]) -> Result<()> {
        if !self.distinct {
            values.list.push(value.into());
        } else if values.set.contains(value) {
            return Ok(());
        } else {
            values.set.insert(value.into());
        }
        self.heap_size += value.len() + size_of::<Box<[u8]>>();
        Ok(())
    }
}

impl Fold for Collect {
    type State = Values;

    const KEEPS_OBJECTS: bool = true;

    fn buffer(&self) -> Vec<Field> {
        vec![Field::new(
            "buf",
            DataType::array(self.codec.data_type.clone(), false),
            true,
        )]
    }

    fn update(&mut self, mut groups: Groups<Values>, arguments: &[ArrayRef]) -> Result<()> {
        let rows = match self.distinct {
            true => self.codec.encode_keys(&arguments[0])?,
            false => self.codec.encode(&arguments[0])?,
        };
        groups.each_row(arguments, |values, row| {
            self.add(values, rows.row(row).data())
        })
    }

    fn merge(&mut self, mut groups: Groups<Values>, buffer: &[ArrayRef]) -> Result<()> {
        // A slice of a large array would otherwise have all of that array's elements encoded.
        let compact = nested::map_elements(&buffer[0], |elements| Ok(elements.clone()))?;
        let lists = downcast::<ListArray>(&compact)?;
        let rows = self.codec.encode(lists.values())?;
        groups.each_row(buffer, |values, row| {
            nested::elements(lists, row).try_for_each(|at| self.add(values, rows.row(at).data()))
        })
    }

    fn finish(&self, states: &[Values]) -> Result<ArrayRef> {
        let lengths: Vec<_> = states
            .iter()
            .map(|values| values.list.len() + values.set.len())
            .collect();
        let encoded = states
            .iter()
            .flat_map(|values| values.list.iter().chain(&values.set));
        let mut elements = self.codec.decode(encoded.map(|value| Some(&**value)))?;
        if self.distinct
            && let Some(hashes) = scala_hashes(&elements, &self.codec.data_type)?
        {
            elements =
                take(&elements, &hash_table_order(&hashes, &lengths), None).map_err(arrow_error)?;
        }
        nested::list_array(lengths, elements, None)
    }

    fn heap_size(&self) -> usize {
        self.heap_size
    }
}

/// The hash code that Scala gives each value, for the commonest types.
fn scala_hashes(values: &ArrayRef, data_type: &DataType) -> Result<Option<Vec<i32>>> {
    if *data_type == DataType::String {
        return murmur3(
            slice::from_ref(values),
            slice::from_ref(data_type),
            values.len(),
        )
        .map(Some);
    } else if !data_type.is_integral() {
        return Ok(None);
    }
    let longs = cast(
        values,
        data_type,
        &DataType::Long,
        false,
        Semantics::default(),
    )?;
    let hash = |long: &i64| i32::try_from(*long).unwrap_or((long ^ (long >> 32)) as i32);
    Ok(Some(
        downcast::<Int64Array>(&longs)?
            .values()
            .iter()
            .map(hash)
            .collect(),
    ))
}

/// Spark promises no order for a set, but what learners see in books is that of Scala's hash table.
fn hash_table_order(hashes: &[i32], lengths: &[usize]) -> UInt32Array {
    let mut order: Vec<u32> = (0..hashes.len() as u32).collect();
    let mut start = 0;
    for length in lengths {
        let buckets = (length * 4 / 3 + 1).next_power_of_two().max(16);
        order[start..start + length].sort_by_key(|index| {
            let hash = hashes[*index as usize] as u32;
            let spread = hash ^ (hash >> 16);
            (spread as usize % buckets, spread as i32)
        });
        start += length;
    }
    order.into()
}
