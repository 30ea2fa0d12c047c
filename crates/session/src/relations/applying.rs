//! `mapInPandas`, `applyInPandas`, `cogroup` and their Arrow twins.

use std::sync::Arc;

use kindling_functions::coercion;
use kindling_plan::{Apply, ApplyInput, Attribute, ColumnId, Plan, PlanKind};
use kindling_protocol::{Error, Exception, Expression, FrameFunction, FrameId, Result};

use super::{Builder, illegal_argument};

impl Builder<'_> {
    pub(super) fn apply(
        &self,
        frames: &[(FrameId, Vec<Expression>)],
        function: FrameFunction,
    ) -> Result<Plan> {
        let (mut children, mut inputs) = (Vec::new(), Vec::new());
        for (frame, keys) in frames {
            let mut child = self.input(*frame)?;
            let schema = child.schema();
            if !keys.is_empty() {
                let outputs = [self.expressions(keys)?, child.columns()].concat();
                child = self.analyze(&self.then(&child, PlanKind::Project(outputs)))?;
            }
            if !children.is_empty() {
                child = child.renewed()?;
            }
            let mut keys = child.columns();
            let columns = keys.split_off(keys.len().saturating_sub(schema.len()));
            children.push(child);
            inputs.push(ApplyInput {
                keys,
                columns,
                schema,
            });
        }
        if let [left, right] = inputs.as_mut_slice() {
            self.match_keys(left, right)?;
        }
        let apply = Apply {
            id: ColumnId::fresh(),
            output: function.returns.iter().map(Attribute::fresh).collect(),
            function: Arc::new(function),
            inputs,
        };
        let kind = PlanKind::Apply(apply);
        Ok(Plan::new(kind, children, self.origin.clone()))
    }

    /// Gives each pair of a cogroup's keys one type, so that equal keys meet.
    fn match_keys(&self, left: &mut ApplyInput, right: &mut ApplyInput) -> Result<()> {
        let (first, second) = (left.keys.len(), right.keys.len());
        if first != second {
            return Err(illegal_argument(format!(
                "Both sides of a cogroup need as many keys, but one has {first} and the other {second}."
            )));
        }
        let semantics = self.settings().semantics;
        for (left, right) in left.keys.iter_mut().zip(&mut right.keys) {
            let types = [left.data_type(), right.data_type()];
            let Some(common) = coercion::common_type(&types, semantics) else {
                let message = format!(
                    "A cogroup cannot match keys of type {} with keys of type {}. Cast one side.",
                    types[0], types[1]
                );
                return Err(Error::plain(Exception::AnalysisException, message));
            };
            *left = left.coerce(&common, semantics);
            *right = right.coerce(&common, semantics);
        }
        Ok(())
    }
}
