//! Gathers a group's values into an array.

use std::collections::BTreeSet;

use arrow_array::{ArrayRef, ListArray};

use super::hash_order::{Hashing, chained_order, hash_codes};
use super::lists::{buffer_of, lists};
use crate::builtin::prelude::*;
use crate::fold::{Fold, Groups};
use crate::holds_map;
use crate::row_codec::RowCodec;
use crate::{nested, normalize};

pub static FUNCTIONS: &[Function] = &[
    Function::aggregate(
        "collect_list",
        "col",
        "An array of the values that are not NULL.",
        |call| bind(call, Kind::List),
    )
    .also(&["array_agg"])
    .printed(|_, arguments, style| print("collect_list", arguments, style)),
    Function::aggregate(
        "collect_set",
        "col",
        "An array of the different values that are not NULL.",
        |call| bind(call, Kind::Set),
    )
    .printed(print),
    Function::aggregate(
        "collect_union",
        "col",
        "An array of the different elements of all the arrays, without NULL.",
        |call| bind(call, Kind::Union),
    )
    .printed(print),
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    List,
    Set,
    Union,
}

/// A second argument says whether NULLs are ignored: it is how `RESPECT NULLS` arrives.
fn bind(call: &Call, kind: Kind) -> Result<Binding> {
    let option = call
        .arguments
        .get(1)
        .and_then(|option| option.constant.as_ref()?.as_bool());
    let count = 1 + usize::from(option.is_some());
    let element = match (kind, &call.first_of(count..=count)?.data_type) {
        (Kind::Union, DataType::Array { element, .. }) => &**element,
        (Kind::Union, _) => return Err(call.wrong_type(0, "\"ARRAY\"")),
        (_, data_type) => data_type,
    };
    if kind != Kind::List && holds_map(element) {
        return Err(call
            .mismatch("UNSUPPORTED_INPUT_TYPE", "maps cannot be compared")
            .with("functionName", call.quoted_name())
            .with("dataType", r#""MAP" or "COLLATED STRING""#));
    }
    let keeps_nulls = option == Some(false);
    let fold = Collect {
        codec: RowCodec::new(element)?,
        kind,
        keeps_nulls,
        heap_size: 0,
    };
    let result = DataType::array(element.clone(), keeps_nulls);
    Ok(fold.bind(call.types(), result).nulls(Nullability::Never))
}

/// Spark's plans show two buffer offsets, and whether NULLs are ignored.
fn print(name: &str, arguments: &[String], style: Style) -> String {
    let value = arguments.first().map_or("", String::as_str);
    let ignores_nulls = arguments.get(1).is_none_or(|option| option != "false");
    match style {
        Style::Plan => format!("{name}({value}, 0, 0, {ignores_nulls})"),
        Style::Sql if ignores_nulls => format!("{name}({value})"),
        Style::Sql => format!("{name}({value}) RESPECT NULLS"),
    }
}

#[derive(Clone)]
struct Collect {
    codec: RowCodec,
    kind: Kind,
    keeps_nulls: bool,
    heap_size: usize,
}

/// A group's encoded values, in the list or in the set.
#[derive(Clone, Default)]
struct Values {
    list: Vec<Box<[u8]>>,
    set: BTreeSet<Box<[u8]>>,
    /// Scala's table grows to fit the largest set merged into it, and not their union.
    largest_merged: Option<usize>,
}

impl Collect {
    fn encode(&self, values: &ArrayRef) -> Result<arrow_row::Rows> {
        match self.kind {
            Kind::List => self.codec.encode(values),
            Kind::Set | Kind::Union => self.codec.encode(&normalize(values)),
        }
    }

    fn add(&mut self, values: &mut Values, value: &[u8]) {
        if self.kind == Kind::List {
            values.list.push(value.into());
        } else if values.set.contains(value) {
            return;
        } else {
            values.set.insert(value.into());
        }
        self.heap_size += value.len() + size_of::<Box<[u8]>>();
    }

    fn add_elements(&mut self, groups: &mut Groups<Values>, arrays: &[ArrayRef]) -> Result<()> {
        // A slice of a large array would otherwise have all of that array's elements encoded.
        let compact = nested::map_elements(&arrays[0], |elements| Ok(elements.clone()))?;
        let lists = downcast::<ListArray>(&compact)?;
        let rows = self.encode(lists.values())?;
        let skipped = lists.values().logical_nulls().filter(|_| !self.keeps_nulls);
        groups.each_row(&arrays[..1], |values, row| {
            nested::elements(lists, row)
                .filter(|at| skipped.as_ref().is_none_or(|nulls| nulls.is_valid(*at)))
                .for_each(|at| self.add(values, rows.row(at).data()));
            Ok(())
        })
    }

    fn decode(&self, values: Vec<&[u8]>) -> Result<ArrayRef> {
        self.codec.decode(values.into_iter().map(Some))
    }
}

impl Fold for Collect {
    type State = Values;

    const KEEPS_OBJECTS: bool = true;

    fn buffer(&self) -> Vec<Field> {
        buffer_of(self.codec.data_type.clone())
    }

    fn update(&mut self, mut groups: Groups<Values>, arguments: &[ArrayRef]) -> Result<()> {
        if self.kind == Kind::Union {
            return self.add_elements(&mut groups, arguments);
        }
        let rows = self.encode(&arguments[0])?;
        let required = &arguments[..usize::from(!self.keeps_nulls)];
        groups.each_row(required, |values, row| {
            self.add(values, rows.row(row).data());
            Ok(())
        })
    }

    fn merge(&mut self, mut groups: Groups<Values>, buffer: &[ArrayRef]) -> Result<()> {
        self.add_elements(&mut groups, buffer)?;
        let lists = downcast::<ListArray>(&buffer[0])?;
        groups.each_row(buffer, |values, row| {
            let length = nested::elements(lists, row).len();
            values.largest_merged = values.largest_merged.max(Some(length));
            Ok(())
        })
    }

    fn save(&self, states: &[Values]) -> Result<Vec<ArrayRef>> {
        let rows = states
            .iter()
            .map(|values| Some(values.list.iter().chain(&values.set).map(|value| &**value)));
        Ok(vec![lists(rows, |all| self.decode(all))?])
    }

    fn finish(&self, states: &[Values]) -> Result<ArrayRef> {
        let sorted = self.save(states)?.swap_remove(0);
        if self.kind == Kind::List {
            return Ok(sorted);
        }
        let sets = downcast::<ListArray>(&sorted)?;
        let codes = hash_codes(sets.values(), &self.codec.data_type, Hashing::Set)?;
        let rows = states.iter().enumerate().map(|(group, values)| {
            let members: Vec<&[u8]> = values.set.iter().map(|value| &**value).collect();
            let peak = values.largest_merged.unwrap_or(members.len());
            let order = chained_order(&codes[nested::elements(sets, group)], peak);
            Some(order.into_iter().map(move |at| members[at]))
        });
        lists(rows, |all| self.decode(all))
    }

    fn heap_size(&self) -> usize {
        self.heap_size
    }
}
