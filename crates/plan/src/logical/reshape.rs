//! The operators that trade rows for columns, or make several rows of one.

use crate::{Attribute, ColumnId, Expr, Name};

/// Gives each row once for each row that a generator makes of it.
#[derive(Debug, Clone)]
pub struct Generate {
    /// Its value is an `array<struct<...>>`, with a field for each of `generated`. Or else it
    /// is a call of a Python table function.
    pub generator: Expr,
    /// Whether a row of which it makes none is kept, with NULLs.
    pub outer: bool,
    pub generated: Vec<Attribute>,
    /// The columns of the input that are not passed on.
    pub dropped: Vec<ColumnId>,
}

/// An aggregate by each of several sets of keys: `ROLLUP`, `CUBE` and `GROUPING SETS`.
#[derive(Debug, Clone)]
pub struct GroupingSets {
    /// In the order that `grouping_id` counts them. If empty, they are taken from the sets.
    pub keys: Vec<Expr>,
    pub sets: Vec<Vec<Expr>>,
    pub outputs: Vec<Expr>,
}

/// An aggregate with a column for each of `values` and each of `aggregates`.
#[derive(Debug, Clone)]
pub struct Pivot {
    /// With none, as in SQL, every column that the pivot does not use is a key.
    pub keys: Option<Vec<Expr>>,
    pub column: Expr,
    /// Constants, which an alias may name.
    pub values: Vec<Expr>,
    pub aggregates: Vec<Expr>,
}

/// Makes a row of each group of `values`.
#[derive(Debug, Clone)]
pub struct Unpivot {
    /// With none, every column that is not among `values`.
    pub ids: Option<Vec<Expr>>,
    /// Each group and its label. With none, every column that is not among `ids` is a group.
    pub values: Option<Vec<(Vec<Expr>, Option<Name>)>>,
    pub label_column: Name,
    pub value_columns: Vec<Name>,
    pub include_nulls: bool,
}

impl Generate {
    /// The columns that the operator gives.
    pub fn all_output(&self, input: &[Attribute]) -> Vec<Attribute> {
        let kept = input
            .iter()
            .filter(|column| !self.dropped.contains(&column.id));
        kept.chain(&self.generated).cloned().collect()
    }
}

impl GroupingSets {
    /// The most sets that Spark allows.
    pub const MAX_SETS: usize = 4096;

    /// Each leading part of `groups`, longest first.
    pub fn rollup(groups: &[Vec<Expr>]) -> Vec<Vec<Expr>> {
        (0..=groups.len())
            .rev()
            .map(|length| groups[..length].concat())
            .collect()
    }

    /// Each subset of `groups`, in Spark's order.
    pub fn cube(groups: &[Vec<Expr>]) -> kindling_protocol::Result<Vec<Vec<Expr>>> {
        if groups.len() > Self::MAX_SETS.ilog2() as usize {
            return Err(Self::too_many());
        }
        Ok(groups
            .iter()
            .rev()
            .fold(vec![Vec::new()], |rest: Vec<Vec<Expr>>, group| {
                let with = rest.iter().map(|set| [group.as_slice(), set].concat());
                with.chain(rest.iter().cloned()).collect()
            }))
    }

    pub fn too_many() -> kindling_protocol::Error {
        kindling_protocol::Error::unsupported(format!("more than {} grouping sets", Self::MAX_SETS))
    }
}
