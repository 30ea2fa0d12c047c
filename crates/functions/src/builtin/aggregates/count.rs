//! Counting rows.

use arrow_array::ArrayRef;

use crate::builtin::prelude::*;
use crate::fold::{Fold, Groups, column};

pub static FUNCTIONS: &[Function] = &[
    Function::aggregate(
        "count",
        "col",
        "The number of rows where no argument is NULL.",
        |call| {
            if call.arguments.is_empty() {
                return Err(nothing_to_count());
            }
            Ok(not_null(call.types()))
        },
    ),
    Function::aggregate(
        "count_if",
        "col",
        "The number of rows where a condition is true.",
        |call| {
            let binding = Count::True.bind(Vec::new(), DataType::Long);
            call.signature(&[DataType::Boolean], &[], binding.nulls(Nullability::Never))
        },
    ),
];

pub(super) fn not_null(types: Vec<DataType>) -> Binding {
    Count::NotNull
        .bind(types, DataType::Long)
        .nulls(Nullability::Never)
}

fn nothing_to_count() -> Error {
    let message = "`count` needs something to count. For the number of rows, write `count(*)`.";
    Error::analysis("WRONG_NUM_ARGS.WITH_SUGGESTION", "42605", message)
        .with("functionName", "`count`")
        .with("expectedNum", " >= 1")
        .with("actualNum", 0)
        .with("legacyNum", 0)
        .with(
            "legacyConfKey",
            "\"spark.sql.legacy.allowParameterlessCount\"",
        )
        .with("legacyConfValue", "\"true\"")
}

#[derive(Clone)]
enum Count {
    NotNull,
    True,
}

impl Fold for Count {
    type State = i64;

    fn buffer(&self) -> Vec<Field> {
        vec![Field::new("count", DataType::Long, false)]
    }

    fn update(&mut self, mut groups: Groups<i64>, arguments: &[ArrayRef]) -> Result<()> {
        match self {
            Self::NotNull => groups.each_row(arguments, |count, _| add(count, 1)),
            Self::True => {
                groups.each_value::<Bool>(&arguments[0], |count, holds| add(count, holds.into()))
            }
        }
    }

    fn merge(&mut self, mut groups: Groups<i64>, buffer: &[ArrayRef]) -> Result<()> {
        groups.each_value::<Long>(&buffer[0], add)
    }

    fn finish(&self, counts: &[i64]) -> Result<ArrayRef> {
        Ok(column::<Long, _>(counts, |count| Some(*count)))
    }
}

pub(super) fn add(count: &mut i64, more: i64) -> Result<()> {
    *count += more;
    Ok(())
}
