//! A Python function from tables to tables: `mapInPandas`, `applyInPandas` and their kin.

use std::fmt;
use std::sync::Arc;

use kindling_protocol::{DataType, FrameFunction, Portion, Schema};

use crate::{Attribute, ColumnId, Expr, list};

#[derive(Debug, Clone)]
pub struct Apply {
    pub function: Arc<FrameFunction>,
    /// One for each child.
    pub inputs: Vec<ApplyInput>,
    /// The number that a plan shows after the call.
    pub id: ColumnId,
    pub output: Vec<Attribute>,
}

#[derive(Debug, Clone)]
pub struct ApplyInput {
    pub keys: Vec<Expr>,
    pub columns: Vec<Expr>,
    /// Of `columns`, under the names that the function knows, whatever a rule makes of them.
    pub schema: Schema,
}

impl Apply {
    /// Spark's name for the operator.
    pub fn name(&self) -> String {
        let action = match self.function.portion {
            Portion::Partition { .. } => "Map",
            _ if self.inputs.len() == 1 => "FlatMapGroups",
            _ => "FlatMapCoGroups",
        };
        format!("{action}In{:?}", self.function.library)
    }

    pub fn is_grouped(&self) -> bool {
        !matches!(self.function.portion, Portion::Partition { .. })
    }

    /// Whether the two are alike in all but their expressions.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let mut pairs = self.inputs.iter().zip(&other.inputs);
        self.function == other.function && pairs.all(|(ours, theirs)| ours.schema == theirs.schema)
    }
}

/// What follows the name in a plan.
impl fmt::Display for Apply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for input in self.inputs.iter().filter(|input| !input.keys.is_empty()) {
            write!(f, "[{}], ", list(&input.keys, ", "))?;
        }
        let arguments = self.inputs.iter().flat_map(|input| &input.columns);
        let arguments = list(Vec::from_iter(arguments), ", ");
        let call = format!("{}({arguments})", self.function.name);
        let call = self.id.label(&call, &DataType::Null);
        write!(f, "{call}, [{}]", list(&self.output, ", "))?;
        match self.function.portion {
            Portion::Partition { barrier } => write!(f, ", {barrier}"),
            _ => Ok(()),
        }
    }
}
