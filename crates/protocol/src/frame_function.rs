//! A Python function that takes a DataFrame's rows as tables, and gives tables.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Pickle, Schema};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FrameFunction {
    pub name: Arc<str>,
    pub code: Pickle,
    pub library: Library,
    pub portion: Portion,
    pub returns: Schema,
}

/// Whose tables they are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Library {
    Pandas,
    Arrow,
}

/// What one call is given.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Portion {
    /// An iterator over the batches of a partition. `barrier` only shows in the plan.
    Partition { barrier: bool },
    /// A group, as one table from each input.
    Group,
    /// An iterator over the batches of a group.
    GroupInBatches,
}
