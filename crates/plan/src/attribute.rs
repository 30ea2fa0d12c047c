//! A resolved column. Its id, not its name, says which column it is.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use kindling_protocol::{DataType, Field, Metadata};

pub type Name = Arc<str>;

/// The number after the `#` in `count#12`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ColumnId(u64);

impl ColumnId {
    pub fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }

    /// `name#12`, with Spark's `L` after the id of a `bigint`.
    pub(crate) fn label(self, name: &str, data_type: &DataType) -> String {
        format!(
            "{name}#{}{}",
            self.0,
            if *data_type == DataType::Long {
                "L"
            } else {
                ""
            }
        )
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Attribute {
    pub id: ColumnId,
    pub name: Name,
    pub data_type: DataType,
    pub nullable: bool,
    pub metadata: Metadata,
    /// The table or alias by which it may be named: the `t` of `t.a`.
    pub qualifier: Option<Name>,
}

impl Attribute {
    /// A new column with the field's name and type.
    pub fn fresh(field: &Field) -> Self {
        Self {
            id: ColumnId::fresh(),
            name: field.name.clone(),
            data_type: field.data_type.clone(),
            nullable: field.nullable,
            metadata: field.metadata.clone(),
            qualifier: None,
        }
    }

    pub fn to_field(&self) -> Field {
        Field {
            name: self.name.clone(),
            data_type: self.data_type.clone(),
            nullable: self.nullable,
            metadata: self.metadata.clone(),
        }
    }
}

impl fmt::Display for Attribute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.id.label(&self.name, &self.data_type))
    }
}
