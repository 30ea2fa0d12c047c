//! Sorts a scan's filters into those that choose folders and those that look inside files.

use std::collections::HashSet;
use std::sync::Arc;

use arrow_array::BooleanArray;
use kindling_functions::records::RowFilter;
use kindling_functions::{Batch, downcast};
use kindling_plan::{Attribute, ColumnId, Evaluator, Expr, SourceFilter};

pub struct Filters {
    /// What the partition columns must meet. Folders that fail are never opened.
    pub on_partitions: Vec<Expr>,
    /// What the columns in the files must meet.
    pub on_data: Vec<Expr>,
    /// What choosing folders does not settle, and so must still be applied to the rows.
    pub remaining: Vec<Expr>,
}

impl Filters {
    pub fn new(filters: &[Expr], partition_columns: &[Attribute]) -> Self {
        let ids: HashSet<ColumnId> = partition_columns.iter().map(|column| column.id).collect();
        let is_partition = |column: &Attribute| ids.contains(&column.id);
        let is_settled = |f: &Expr| f.columns().next().is_some() && f.columns().all(is_partition);
        let is_on_data = |filter: &Expr| !filter.columns().any(is_partition);
        let implied_by_all = |is_wanted: &dyn Fn(&Expr) -> bool| {
            let parts = filters.iter().map(|filter| implied(filter, is_wanted));
            parts.flatten().collect()
        };
        Self {
            on_partitions: implied_by_all(&is_settled),
            on_data: implied_by_all(&is_on_data),
            remaining: filters.iter().filter(|f| !is_settled(f)).cloned().collect(),
        }
    }

    /// The filters that Spark hands to a format's reader.
    pub fn on_rows(&self) -> Vec<RowFilter> {
        let pushed = self
            .on_data
            .iter()
            .filter(|f| SourceFilter::of(f, false).is_some());
        pushed.cloned().map(row_filter).collect()
    }

    /// The same, for a format that compares them with what it knows of a run of rows.
    pub fn tests(&self) -> Vec<SourceFilter> {
        let filters = self.on_data.iter();
        filters
            .filter_map(|filter| SourceFilter::of(filter, false))
            .collect()
    }
}

fn row_filter(filter: Expr) -> RowFilter {
    let columns: Vec<Attribute> = filter.columns().cloned().collect();
    RowFilter {
        columns: columns.iter().map(|column| column.name.clone()).collect(),
        test: Arc::new(move |batch: &Batch| {
            let mut evaluator = Evaluator::new(std::slice::from_ref(&filter), &columns, 0)?;
            downcast::<BooleanArray>(&evaluator.evaluate(batch)?.columns[0]).cloned()
        }),
    }
}

/// The most that `filter` says in wanted terms: `(p = 1 AND x = 2) OR p = 3` implies
/// `p = 1 OR p = 3`.
fn implied(filter: &Expr, is_wanted: &dyn Fn(&Expr) -> bool) -> Option<Expr> {
    let Some((connective @ ("and" | "or"), [left, right])) = filter.as_call() else {
        return is_wanted(filter).then(|| filter.clone());
    };
    match (implied(left, is_wanted), implied(right, is_wanted)) {
        (Some(left), Some(right)) => Some(filter.with_children(vec![left, right])),
        (left, right) if connective == "and" => left.or(right),
        _ => None,
    }
}
