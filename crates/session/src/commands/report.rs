//! The rows that a command gives, and the patterns that pick among them.

use std::sync::Arc;

use arrow_array::{ArrayRef, BooleanArray, StringViewArray};
use kindling_functions::{Batch, downcast};
use kindling_plan::{Attribute, Evaluator, Expr};
use kindling_protocol::{DataType, Field, Result};

/// Built column by column.
#[derive(Default)]
pub(super) struct Report(Vec<(Field, ArrayRef)>);

impl Report {
    pub fn text(self, name: &str, values: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with(
            Field::new(name, DataType::String, false),
            Arc::new(StringViewArray::from_iter_values(values)),
        )
    }

    pub fn optional(
        self,
        name: &str,
        values: impl IntoIterator<Item = Option<impl AsRef<str>>>,
    ) -> Self {
        let values: StringViewArray = values.into_iter().collect();
        self.with(Field::new(name, DataType::String, true), Arc::new(values))
    }

    pub fn flags(self, name: &str, values: impl IntoIterator<Item = bool>) -> Self {
        let values: BooleanArray = values.into_iter().map(Some).collect();
        self.with(Field::new(name, DataType::Boolean, false), Arc::new(values))
    }

    pub fn pairs(names: [&str; 2], rows: &[(impl AsRef<str>, impl AsRef<str>)]) -> Self {
        Self::default()
            .text(names[0], rows.iter().map(|row| &row.0))
            .text(names[1], rows.iter().map(|row| &row.1))
    }

    pub fn into_columns(self) -> (Vec<Attribute>, Batch) {
        let rows = self.0.first().map_or(0, |(_, values)| values.len());
        let columns = self
            .0
            .into_iter()
            .map(|(field, values)| (Attribute::fresh(&field), values));
        let (output, arrays) = columns.unzip();
        (output, Batch::new(arrays, rows))
    }

    fn with(mut self, field: Field, values: ArrayRef) -> Self {
        self.0.push((field, values));
        self
    }
}

/// The items whose names fit a pattern: a regular expression in which `*` is any text. As in
/// Spark, a faulty pattern fits nothing.
pub(super) fn matching<T>(
    mut items: Vec<T>,
    pattern: Option<&str>,
    name: impl Fn(&T) -> &str,
) -> Vec<T> {
    if let Some(pattern) = pattern {
        let names = StringViewArray::from_iter_values(items.iter().map(name));
        let mut verdicts = verdicts(names, pattern).unwrap_or_default().into_iter();
        items.retain(|_| verdicts.next().unwrap_or(false));
    }
    items
}

fn verdicts(names: StringViewArray, pattern: &str) -> Result<Vec<bool>> {
    let regex = format!("(?i)^(?:{})$", pattern.trim().replace('*', ".*"));
    let column = Attribute::fresh(&Field::new("name", DataType::String, false));
    let test = Expr::call(
        "rlike",
        &[Expr::column(&column), Expr::literal(regex.as_str())],
    )?;
    let names: ArrayRef = Arc::new(names);
    let batch = Batch::new(vec![names.clone()], names.len());
    let mut verdicts = Vec::new();
    for column in Evaluator::new(&[test], &[column], 0)?
        .evaluate(&batch)?
        .columns
    {
        verdicts.extend(
            downcast::<BooleanArray>(&column)?
                .iter()
                .map(|fits| fits == Some(true)),
        );
    }
    Ok(verdicts)
}
