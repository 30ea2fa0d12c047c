//! A resolved column. Its id, not its name, says which column it is.

use std::fmt;
use std::ops::{Deref, DerefMut};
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

    pub(crate) fn number(self) -> u64 {
        self.0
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

/// One pointer, since each operator of a long plan lists the columns of the one below again.
#[derive(Debug, Clone, PartialEq)]
pub struct Attribute(Arc<AttributeFields>);

#[derive(Debug, Clone, PartialEq)]
pub struct AttributeFields {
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
        Self::from(AttributeFields {
            id: ColumnId::fresh(),
            name: field.name.clone(),
            data_type: field.data_type.clone(),
            nullable: field.nullable,
            metadata: field.metadata.clone(),
            qualifier: None,
        })
    }

    /// A copy with some fields changed.
    pub fn with(&self, change: impl FnOnce(&mut AttributeFields)) -> Self {
        let mut copy = self.clone();
        change(&mut copy);
        copy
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

impl From<AttributeFields> for Attribute {
    fn from(fields: AttributeFields) -> Self {
        Self(Arc::new(fields))
    }
}

impl Deref for Attribute {
    type Target = AttributeFields;

    fn deref(&self) -> &AttributeFields {
        &self.0
    }
}

/// Changes this copy alone.
impl DerefMut for Attribute {
    fn deref_mut(&mut self) -> &mut AttributeFields {
        Arc::make_mut(&mut self.0)
    }
}

impl fmt::Display for Attribute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.id.label(&self.name, &self.data_type))
    }
}
