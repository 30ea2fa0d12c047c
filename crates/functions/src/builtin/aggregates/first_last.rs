//! The first or last value of a group, in the order that its rows arrive.

use std::sync::Arc;

use arrow_array::{ArrayRef, BooleanArray};

use crate::builtin::prelude::*;
use crate::fold::{Fold, Groups};
use crate::row_codec::RowCodec;

pub static FUNCTIONS: &[Function] = &[
    Function::aggregate(
        "first",
        "col, ignorenulls: bool=False",
        "The first value, or the first that is not NULL.",
        |call| bind(call, End::First),
    )
    .printed(print),
    Function::aggregate(
        "last",
        "col, ignorenulls: bool=False",
        "The last value, or the last that is not NULL.",
        |call| bind(call, End::Last),
    )
    .printed(print),
    Function::aggregate(
        "first_value",
        "col, ignoreNulls: bool=None",
        "The same as `first`.",
        |call| bind(call, End::First),
    )
    .also(&["any_value"])
    .printed(print),
    Function::aggregate(
        "last_value",
        "col, ignoreNulls: bool=None",
        "The same as `last`.",
        |call| bind(call, End::Last),
    )
    .printed(print),
];

/// A place for one encoded value, which reuses its memory. No encoded value is empty.
#[derive(Clone, Default)]
pub(super) struct Kept(Vec<u8>);

impl Kept {
    pub fn get(&self) -> Option<&[u8]> {
        (!self.0.is_empty()).then_some(&self.0)
    }

    /// Gives the bytes by which it grew.
    pub fn set(&mut self, value: &[u8]) -> usize {
        let before = self.0.capacity();
        self.0.clear();
        self.0.extend_from_slice(value);
        self.0.capacity() - before
    }
}

fn bind(call: &Call, end: End) -> Result<Binding> {
    let data_type = &call.first_of(1..=2)?.data_type;
    let option = call.constant(1, "ignoreNulls", DataType::Boolean)?;
    let fold = FirstOrLast {
        codec: RowCodec::new(data_type)?,
        end,
        ignores_nulls: option.as_ref().and_then(Scalar::as_bool).unwrap_or(false),
        heap_size: 0,
    };
    let defaults = Vec::from_iter(option.is_none().then(|| false.into()));
    Ok(fold
        .bind(call.types(), data_type.clone())
        .with_defaults(defaults))
}

/// A column's name leaves out whether NULLs are ignored.
fn print(name: &str, arguments: &[String], style: Style) -> String {
    let shown = arguments.len().min(style.pick(2, 1));
    Notation::Prefix.print(name, &arguments[..shown], style)
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    First,
    Last,
}

#[derive(Clone)]
struct FirstOrLast {
    codec: RowCodec,
    end: End,
    ignores_nulls: bool,
    heap_size: usize,
}

impl FirstOrLast {
    fn offer(&mut self, kept: &mut Kept, value: &[u8]) -> Result<()> {
        if self.end == End::Last || kept.get().is_none() {
            self.heap_size += kept.set(value);
        }
        Ok(())
    }
}

impl Fold for FirstOrLast {
    type State = Kept;

    fn buffer(&self) -> Vec<Field> {
        let name = if self.end == End::First {
            "first"
        } else {
            "last"
        };
        vec![
            Field::new(name, self.codec.data_type.clone(), true),
            Field::new("valueSet", DataType::Boolean, true),
        ]
    }

    fn update(&mut self, mut groups: Groups<Kept>, arguments: &[ArrayRef]) -> Result<()> {
        let values = self.codec.encode(&arguments[0])?;
        let required = &arguments[..usize::from(self.ignores_nulls)];
        groups.each_row(required, |kept, row| {
            self.offer(kept, values.row(row).data())
        })
    }

    fn merge(&mut self, mut groups: Groups<Kept>, buffer: &[ArrayRef]) -> Result<()> {
        let values = self.codec.encode(&buffer[0])?;
        let is_set = downcast::<BooleanArray>(&buffer[1])?;
        groups.each_row(&[], |kept, row| match is_set.value(row) {
            true => self.offer(kept, values.row(row).data()),
            false => Ok(()),
        })
    }

    fn save(&self, states: &[Kept]) -> Result<Vec<ArrayRef>> {
        let is_set = states.iter().map(|kept| Some(kept.get().is_some()));
        Ok(vec![
            self.finish(states)?,
            Arc::new(BooleanArray::from_iter(is_set)),
        ])
    }

    fn finish(&self, states: &[Kept]) -> Result<ArrayRef> {
        self.codec.decode(states.iter().map(Kept::get))
    }

    fn heap_size(&self) -> usize {
        self.heap_size
    }
}
