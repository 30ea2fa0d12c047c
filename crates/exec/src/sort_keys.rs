//! Sort keys as byte strings, which compare as the rows should be ordered.

use arrow_row::{RowConverter, Rows, SortField};
use arrow_schema::SortOptions;
use kindling_functions::{Batch, arrow_error, arrow_type, normalize};
use kindling_plan::{Attribute, Evaluator, Expr, ExprKind, SortOrder};
use kindling_protocol::Result;

pub(crate) struct SortKeys {
    values: Evaluator,
    converter: RowConverter,
}

impl SortKeys {
    pub fn new(order: &[Expr], input: &[Attribute], partition: usize) -> Result<Self> {
        let field = |key: &Expr| {
            let SortOrder {
                descending,
                nulls_first,
            } = match key.kind() {
                ExprKind::Sort(order) => *order,
                _ => SortOrder::ASCENDING,
            };
            SortField::new_with_options(
                arrow_type(key.data_type()),
                SortOptions {
                    descending,
                    nulls_first,
                },
            )
        };
        Ok(Self {
            values: Evaluator::new(order, input, partition)?,
            converter: RowConverter::new(order.iter().map(field).collect()).map_err(arrow_error)?,
        })
    }

    pub fn encode(&mut self, batch: &Batch) -> Result<Rows> {
        let columns: Vec<_> = self
            .values
            .evaluate(batch)?
            .columns
            .iter()
            .map(normalize)
            .collect();
        self.converter
            .convert_columns(&columns)
            .map_err(arrow_error)
    }
}
